//! Complete search: for one solution, for all, or for the best.

use huub::solver::{IntLitMeaning, SearchStrategy};
use sunlit_model::flatzinc::Value;

use super::instance::Outcome;
use super::session::{Session, exhausted};
use crate::member::{Ending, Report};

/// A solution that took fewer conflicts than this came easily, and so a leap is given as many.
const EASY: u64 = 100;

/// After this many easy improvements in a row, the search starts to leap.
const STREAK: u32 = 3;

/// Shares the conflicts between the model's search and the solver's own.
pub struct Alternation {
    /// The conflicts of one turn of each; `None` for no turn.
    turns: [Option<u64>; 2],
    /// Whose turn it is.
    current: usize,
    /// The count of conflicts at which it ends.
    ends_at: u64,
}

impl Alternation {
    /// Turns of these many conflicts, the model's first.
    pub fn new(annotated: Option<u64>, own: Option<u64>) -> Self {
        Self { turns: [annotated, own], current: 1, ends_at: 0 }
    }

    /// Sets the solver to the search whose turn it is, and returns the conflicts that it has left.
    pub fn apply(&mut self, session: &mut Session) -> u64 {
        let now = session.instance.conflicts();
        if now >= self.ends_at {
            self.current = if self.turns[1 - self.current].is_some() { 1 - self.current } else { self.current };
            self.ends_at = now.saturating_add(self.turns[self.current].unwrap_or(u64::MAX));
        }
        let strategy = if self.current == 0 { SearchStrategy::Branchers } else { SearchStrategy::Sat };
        session.instance.solver.set_search_strategy(strategy);
        self.ends_at - now
    }
}

/// Finds one solution, or all that differ in what they print.
pub fn satisfy(session: &mut Session, mut search: Alternation, all: bool) -> Ending {
    let outputs = &session.problem.lowered.model.outputs;
    let printed: Vec<_> = outputs.iter().flat_map(|output| output.value.terms()).copied().collect();
    let printed = session.instance.watch(if all { &printed } else { &[] });
    while !session.is_spent() {
        let conflicts = search.apply(session);
        match session.solve(&[], conflicts) {
            Outcome::Solution(solution) => {
                session.report(&solution);
                if !all {
                    return Ending::Stopped;
                }
                let differs =
                    printed.clone().map(|at| session.instance.literal(at, IntLitMeaning::NotEq(solution[at])));
                let differs: Vec<_> = differs.collect();
                if session.instance.solver.add_clause(differs).is_err() {
                    return exhausted(session.problem, None);
                }
            }
            Outcome::Refuted => return exhausted(session.problem, None),
            Outcome::Interrupted => drop(session.link.take_incumbent()),
        }
    }
    Ending::Stopped
}

/// Branch and bound, below `best` if that is given.
pub struct Descent<'a, 'b> {
    /// The solver.
    pub session: &'a mut Session<'b>,
    /// The cost of the best solution known to anyone.
    pub best: Option<i64>,
    /// Whether the solver takes on the values of solutions from elsewhere.
    pub follows: bool,
}

impl Descent<'_, '_> {
    /// Takes on a solution's values as the ones to try first.
    pub fn follow(&mut self, values: &[Value]) {
        if self.follows {
            self.session.replay(values);
        }
    }

    fn take_offer(&mut self) {
        let Some(offer) = self.session.link.take_incumbent() else { return };
        let cost = self.session.problem.cost(offer.objective);
        if self.best.is_none_or(|best| cost < best) {
            self.best = Some(cost);
            self.follow(&offer.values);
        }
    }

    fn raise_floor(&mut self, floor: i64) {
        self.session.instance.least_cost = floor;
        if self.session.problem.trusts(Some(floor)) {
            self.session.link.report(Report::Bound(self.session.problem.objective(floor)));
        }
    }

    /// Searches until nothing is better than `best`, and returns `true`, or until its work is done.
    ///
    /// While improvements come easily it asks for ever larger ones, so that a wide objective is not
    /// walked down one by one.
    pub fn run(&mut self, mut search: Alternation) -> bool {
        self.raise_floor(self.session.instance.least_cost);
        let (mut streak, mut leap, mut imposed) = (0, 0_i64, None);
        while !self.session.is_spent() {
            self.take_offer();
            let floor = self.session.instance.least_cost;
            if let Some(best) = self.best.filter(|&best| imposed != Some(best)) {
                let better = self.session.instance.cheaper_than(best);
                if best <= floor || self.session.instance.solver.add_clause([better]).is_err() {
                    return true;
                }
                imposed = Some(best);
            }
            let target = self.best.filter(|_| streak >= STREAK).map(|best| best - leap.min((best - floor) / 2));
            let target = target.filter(|&target| Some(target) != self.best);
            let assumed = target.map(|target| self.session.instance.cheaper_than(target));
            let (turn, before) = (search.apply(self.session), self.session.instance.conflicts());
            match (self.session.solve(assumed.as_slice(), if target.is_some() { EASY } else { turn }), target) {
                (Outcome::Solution(solution), _) => {
                    self.session.report(&solution);
                    let cost = self.session.cost(&solution);
                    streak = if self.session.instance.conflicts() - before < EASY { streak + 1 } else { 0 };
                    leap = self.best.map_or(0, |best| (best - cost).saturating_mul(2));
                    self.best = Some(cost);
                }
                (Outcome::Refuted, None) => return true,
                (Outcome::Refuted, Some(target)) => self.raise_floor(target),
                (Outcome::Interrupted, _) => streak = 0,
            }
        }
        false
    }
}
