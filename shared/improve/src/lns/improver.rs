//! The loop that improves a solution: draw a neighbourhood, search it, and learn from how that went.

use sunlit_repair::Budget;

use super::bandit::Bandit;
use super::findings::Findings;
use super::host::{Host, SecondSolver};
use super::neighbourhood::{Kept, Neighbourhood, Values, neighbourhoods};
use super::pool::Pool;
use super::repair::{Repair, Repairer, Solution, Tactic};
use super::scale::Scale;
use super::shape::Shape;
use super::walk::Walk;

/// What a step's budget is multiplied by. Some models want many small steps, and some a few deep ones.
const EFFORTS: [f64; 3] = [0.2, 1.0, 5.0];
/// A step's budget of work: this for each conflict, and some dives through the whole model.
const WORK_PER_CONFLICT: f64 = 3000.0;
const DIVES: f64 = 50.0;
/// The time that the second solver gets for one neighbourhood.
const SECOND_SECONDS: f64 = 0.15;
/// A kind of neighbourhood is charged no more than this for that time, which would else bar it for long.
const SECOND_CHARGE: f64 = 0.02;
/// The least time between two reports, and what is added for each constraint that the supervisor must check.
const REPORT_SECONDS: f64 = 0.02;
const REPORT_SECONDS_PER_CONSTRAINT: f64 = 1e-6;
/// A new descent starts from a solution that has been changed in up to this many neighbourhoods.
const MOST_CROSSINGS: usize = 12;

/// What the user may set.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Tuning {
    /// The budget of a middling step, unless the search has stalled.
    pub conflicts: u64,
    /// How often a stalled search settles for a solution that is no better, from 0 to 1.
    pub sideways: f64,
    /// It gives up after this many neighbourhoods.
    pub iterations: u64,
    /// How many good solutions are kept to start new descents from. With none, there is only one descent.
    pub pool: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { conflicts: 100, sideways: 0.9, iterations: u64::MAX, pool: 6 }
    }
}

/// Who searches a neighbourhood.
#[derive(Clone, Copy, PartialEq)]
enum Method {
    Own(Tactic),
    Second,
}

pub struct Improver<'a> {
    repairer: Repairer<'a>,
    second: Option<Box<dyn SecondSolver + 'a>>,
    host: &'a dyn Host,
    tuning: Tuning,
    shape: Shape<'a>,
    walk: Walk,
    pool: Pool,
    /// `None` is the whole problem.
    kinds: Bandit<Option<Neighbourhood>>,
    methods: Bandit<Method>,
    /// Each with how much it widens every kind of neighbourhood.
    efforts: Bandit<(f64, Scale)>,
    /// The same for the second solver.
    second_reach: Scale,
    /// The least cost that the supervisor knows of, and when it was last told of one.
    reported: i64,
    reported_at: f64,
    steps: u64,
}

impl<'a> Improver<'a> {
    /// `reported` is the least cost that the supervisor knows of.
    pub fn new(
        repairer: Repairer<'a>,
        second: Option<Box<dyn SecondSolver + 'a>>,
        host: &'a dyn Host,
        tuning: Tuning,
        findings: &'a Findings,
        (first, reported): (Solution, i64),
    ) -> Self {
        let model = &repairer.problem.lowered.model;
        let shape = Shape::of(model, &repairer.problem.terms, findings);
        let kinds = neighbourhoods(model, &shape, Values(&first.values));
        let methods = [
            (Method::Second, second.is_some() && !kinds.is_empty()),
            (Method::Own(Tactic::Near), true),
            (Method::Own(Tactic::Early), true),
            (Method::Own(Tactic::Annotated), !repairer.annotated.is_empty()),
            (Method::Own(Tactic::Greedy), shape.costs.len() > 1),
        ];
        let mut methods = Bandit::new(methods.into_iter().filter_map(|(method, suits)| suits.then_some(method)));
        if methods[0] == Method::Second {
            // It takes long to start, and the first gains are easy.
            methods.record(0, SECOND_SECONDS / 2.0, 0.0);
        }
        Self {
            walk: Walk::new(first),
            pool: Pool::new(tuning.pool),
            kinds: Bandit::new(kinds.into_iter().map(Some).chain([None])),
            efforts: Bandit::new(EFFORTS.map(|effort| (effort, Scale::new(libm::cbrt(effort))))),
            second_reach: Scale::new(1.5),
            reported_at: f64::MIN,
            steps: 0,
            repairer,
            second,
            host,
            tuning,
            shape,
            methods,
            reported,
        }
    }

    /// Searches one neighbourhood. False once the steps are used up, or it sees that nothing is better.
    pub fn advance(&mut self) -> bool {
        self.steps += 1;
        let goes_on = self.steps <= self.tuning.iterations && {
            self.take_offer();
            if self.walk.is_stuck() && self.tuning.pool > 0 {
                self.descend_anew();
            }
            !self.step()
        };
        if !goes_on {
            self.report();
        }
        goes_on
    }

    fn clock(&self) -> f64 {
        self.host.seconds() + self.second.as_ref().map_or(0.0, |second| second.seconds())
    }

    fn take_offer(&mut self) {
        let (problem, Some(offer)) = (self.repairer.problem, self.host.take_offer()) else { return };
        let cost = problem.cost(offer.objective);
        self.reported = self.reported.min(cost);
        if cost < self.walk.best.cost
            && let Some(solution) = self.repairer.complete(&problem.sink(&offer.values))
        {
            self.walk.restart_at(solution);
        }
    }

    fn report(&mut self) {
        if self.walk.best.cost < self.reported {
            self.repairer.report(self.host, &self.walk.best);
            (self.reported, self.reported_at) = (self.walk.best.cost, self.clock());
        }
    }

    /// Keeps the best of a descent that is stuck, and starts the next from a cross of two good solutions.
    fn descend_anew(&mut self) {
        self.report();
        let Self { repairer, pool, walk, shape, kinds, .. } = self;
        pool.add(walk.best.clone(), &shape.groups[0]);
        let Some((parent, mate)) = pool.draw(&mut repairer.rng).zip(pool.draw(&mut repairer.rng)) else { return };
        let budget = budget(self.tuning.conflicts as f64, 1.0, parent);
        let mut child = parent.clone();
        for _ in 0..repairer.rng.usize(1..=MOST_CROSSINGS) {
            if let Some(kind) = kinds.any(&mut repairer.rng) {
                let kept = kind.draw(1.0, shape, Values(&child.values), &mut repairer.rng);
                child = repairer.cross(&kept, &child, mate, budget).unwrap_or(child);
            }
        }
        walk.descend_from(child);
    }

    /// Searches one neighbourhood. Returns whether that was the whole problem, and it is searched out.
    fn step(&mut self) -> bool {
        let rng = &mut self.repairer.rng;
        let (mut kind, method, started) = (self.kinds.choose(rng), self.methods.choose(rng), self.clock());
        let constraints = self.repairer.problem.lowered.model.constraints.len() as f64;
        let is_due = started > self.reported_at + REPORT_SECONDS + constraints * REPORT_SECONDS_PER_CONSTRAINT;
        if is_due || self.methods[method] == Method::Second {
            self.report();
        }
        let (repair, effort) = match self.methods[method] {
            Method::Own(tactic) => {
                let effort = self.efforts.choose(&mut self.repairer.rng);
                (self.search(kind, tactic, effort), Some(effort))
            }
            Method::Second => {
                if self.kinds[kind].is_none() {
                    kind = self.repairer.rng.usize(..kind);
                }
                (self.hand_over(kind), None)
            }
        };
        let (reward, seconds) = (self.walk.step(repair.found), (self.clock() - started).max(1e-5));
        self.methods.record(method, seconds, reward);
        self.kinds.record(kind, if effort.is_some() { seconds } else { seconds.min(SECOND_CHARGE) }, reward);
        effort.into_iter().for_each(|effort| self.efforts.record(effort, seconds, reward));
        if self.second.is_none() {
            self.methods.retain(|&method| method != Method::Second);
        }
        self.kinds[kind].is_none() && repair.searched_out
    }

    /// Searches a neighbourhood with the repair solver.
    fn search(&mut self, kind: usize, tactic: Tactic, effort: usize) -> Repair {
        let Self { repairer, shape, walk, .. } = self;
        let ((effort, width), kind, current) = (&mut self.efforts[effort], &mut self.kinds[kind], &walk.current);
        let granted = budget(self.tuning.conflicts as f64 * walk.patience(), *effort, current);
        let mut left = granted;
        let Some(kind) = kind else {
            let best = self.pool.best().filter(|pooled| pooled.cost < walk.best.cost).unwrap_or(&walk.best);
            repairer.enter(&Kept::default(), best, best.cost - 1);
            return repairer.descend(best.cost, tactic, &shape.costs, &mut left);
        };

        let kept = kind.draw(width.value(), shape, Values(&current.values), &mut repairer.rng);
        let slack = walk.slack(self.tuning.sideways, &mut repairer.rng);
        let ceiling = current.cost.saturating_add(slack.unwrap_or(-1)).min(i64::MAX / 2);
        repairer.enter(&kept, current, ceiling);
        let mut repair = repairer.descend(current.cost, tactic, &shape.costs, &mut left);
        if repair.searched_out || repair.found.is_none() {
            let was_idle = left.conflicts > granted.conflicts / 10 * 9 && left.work > granted.work / 4 * 3;
            let is_trivial = was_idle && repair.searched_out && repair.found.is_none();
            for _ in 0..=usize::from(is_trivial) {
                kind.adapt(repair.searched_out);
                width.adapt(repair.searched_out, 30.0);
            }
        }
        if slack.is_some() && repair.found.is_none() && repairer.dislodge(&kept.freed, current) {
            let mut retry = Budget { conflicts: granted.conflicts / 2, ..granted };
            repair.found = repairer.descend(ceiling + 1, tactic, &shape.costs, &mut retry).found;
        }
        repair
    }

    /// Has the second solver search a neighbourhood. If it fails, the search goes on without it.
    fn hand_over(&mut self, kind: usize) -> Repair {
        let Self { repairer, walk, second_reach, .. } = self;
        let (Some(kind), Some(second)) = (&mut self.kinds[kind], &mut self.second) else { return Repair::default() };
        let width = second_reach.value() * kind.second_reach.value();
        let kept = kind.draw(width, &self.shape, Values(&walk.current.values), &mut repairer.rng);
        repairer.enter(&kept, &walk.current, walk.current.cost);
        match repairer.hand_over(second.as_mut(), &kept, &walk.current, SECOND_SECONDS * walk.patience()) {
            Some(repair) => {
                kind.second_reach.adapt(repair.searched_out, 100.0);
                second_reach.adapt(repair.searched_out, 100.0);
                repair
            }
            None => {
                self.second = None;
                Repair::default()
            }
        }
    }
}

/// What a step around `solution` may use, if a middling one may have `conflicts`.
fn budget(conflicts: f64, effort: f64, solution: &Solution) -> Budget {
    let (conflicts, dives) = ((conflicts * effort).ceil(), DIVES * effort.sqrt() * solution.values.len() as f64);
    Budget { conflicts: conflicts as u64, work: (conflicts * WORK_PER_CONFLICT + dives) as u64 }
}
