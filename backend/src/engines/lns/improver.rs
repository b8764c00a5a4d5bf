//! The loop that improves a solution.

use std::ops::Range;

use fastrand::Rng;
use huub::solver::{IntLitMeaning, SearchStrategy, View};
use sunlit_shared::flatzinc::{Term, VarId};

use super::bandit::Bandit;
use super::neighbourhood::{Kept, Neighbourhood, Values, neighbourhoods};
use super::pace::{Pace, cpu_seconds};
use super::shape::Shape;
use crate::engines::huub::instance::Outcome;
use crate::engines::huub::propagators::Restriction;
use crate::engines::huub::session::Session;

/// The budget of a neighbourhood grows each time that this many in a row have brought nothing.
const PATIENCE: u64 = 150;

/// After this many fruitless neighbourhoods, some look for another solution of the same cost.
const PLATEAU: u64 = 10;

/// What the user may set.
#[derive(Clone, Copy)]
pub struct Tuning {
    /// The budget of a neighbourhood, unless conflicts are slow or the search has stalled.
    pub conflicts: u64,
    /// How often a stalled search moves sideways, from 0 to 1.
    pub sideways: f64,
    /// It gives up after this many neighbourhoods.
    pub iterations: u64,
}

pub struct Improver<'a, 'b> {
    session: &'a mut Session<'b>,
    shape: Shape,
    /// Where in a solution the model's variables are.
    variables: Range<usize>,
    current: Vec<i64>,
    /// Only solutions that cost less are reported. It is `current`'s cost unless that is unknown to us.
    pub best: i64,
    rng: Rng,
    /// Neighbourhoods since the last improvement.
    stall: u64,
}

impl<'a, 'b> Improver<'a, 'b> {
    pub fn new(session: &'a mut Session<'b>, variables: Range<usize>, current: Vec<i64>, best: i64, seed: u64) -> Self {
        let shape = Shape::of(&session.problem.lowered.model, session.reported());
        let times = shape.resources.iter().flat_map(|resource| &resource.tasks).flat_map(|task| [task[0], task[1]]);
        let mut times: Vec<_> = times.filter_map(Term::var).collect();
        times.sort_unstable();
        times.dedup();
        let times = times.into_iter().map(|id| session.instance.view(id)).collect();
        session.instance.allow_precedences(times);
        Self { session, shape, variables, current, best, rng: Rng::with_seed(seed), stall: 0 }
    }

    fn values(&self) -> Values<'_> {
        Values(&self.current[self.variables.clone()])
    }

    fn view(&self, term: Term) -> View<i64> {
        let watched = |id: VarId| self.session.instance.watched(self.variables.start + id.index());
        term.var().map_or_else(|| term.int().unwrap_or(0).into(), watched)
    }

    fn restriction(&self, kept: &Kept) -> Restriction {
        Restriction {
            values: kept.values.iter().map(|&id| (self.view(id.into()), self.values().of(id))).collect(),
            precedences: kept.precedences.iter().map(|terms| terms.map(|term| self.view(term))).collect(),
        }
    }

    fn take_offer(&mut self) {
        let Some(offer) = self.session.link.take_incumbent() else { return };
        let cost = self.session.problem.cost(offer.objective);
        if cost < self.best {
            if let Outcome::Solution(solution) = self.session.replay(&offer.values) {
                self.current = solution;
            }
            (self.best, self.stall) = (cost, 0);
        }
    }

    /// Searches a neighbourhood for better and better solutions. Returns whether it was searched out.
    ///
    /// After each it asks for twice the gain, until that fails.
    fn descend(&mut self, kept: &Kept, conflicts: u64) -> bool {
        let restriction = self.restriction(kept);
        let switch = self.session.instance.restrict(restriction);
        let (mut leap, mut overreached) = (0_i64, false);
        let limit = self.session.instance.conflicts().saturating_add(conflicts);
        while let left @ 1.. = limit.saturating_sub(self.session.instance.conflicts()) {
            let reach = leap.min((self.best - self.session.instance.least_cost) / 2);
            let better = self.session.instance.cheaper_than(self.best - reach);
            match self.session.instance.solve([better, switch], left) {
                Outcome::Solution(solution) => {
                    let cost = self.session.cost(&solution);
                    leap = if overreached { leap / 2 } else { (self.best - cost).saturating_mul(2) };
                    self.session.report(&solution);
                    (self.current, self.best) = (solution, cost);
                }
                Outcome::Refuted if reach > 0 => (leap, overreached) = (reach / 4, true),
                outcome => return matches!(outcome, Outcome::Refuted),
            }
        }
        false
    }

    /// Looks for a different solution that is no worse.
    fn step_sideways(&mut self, kept: &Kept, conflicts: u64) {
        let Some(&moved) = self.rng.choice(&kept.freed) else { return };
        let (restriction, position) = (self.restriction(kept), self.variables.start + moved.index());
        let instance = &mut self.session.instance;
        let differs = instance.literal(position, IntLitMeaning::NotEq(self.current[position]));
        let assumptions = [instance.cheaper_than(self.best + 1), instance.restrict(restriction), differs];
        if let Outcome::Solution(solution) = instance.solve(assumptions, conflicts) {
            if self.session.cost(&solution) < self.best {
                self.best = self.session.cost(&solution);
                self.session.report(&solution);
            }
            self.current = solution;
        }
    }

    /// Runs until it gives up. Returns true if it happens to prove that nothing is better.
    pub fn run(&mut self, tuning: Tuning, has_search: bool) -> bool {
        let mut kinds: Vec<Neighbourhood> =
            neighbourhoods(&self.session.problem.lowered.model, &self.shape, self.values());
        let strategies = [SearchStrategy::Sat, SearchStrategy::Branchers];
        // The last option is the whole problem.
        let (mut by_kind, mut by_strategy) = (Bandit::new(kinds.len() + 1), Bandit::new(1 + usize::from(has_search)));
        let (mut pace, mut imposed) = (Pace::default(), None);
        for _ in 0..tuning.iterations {
            self.take_offer();
            if self.best <= self.session.instance.least_cost {
                return true;
            }
            if imposed.replace(self.best) != Some(self.best) {
                let no_worse = self.session.instance.cheaper_than(self.best + 1);
                if self.session.instance.solver.add_clause([no_worse]).is_err() {
                    return true;
                }
            }
            let (started, before) = (cpu_seconds(), self.best);
            let (option, strategy) = (by_kind.choose(), by_strategy.choose());
            self.session.instance.solver.set_search_strategy(strategies[strategy].clone());
            let conflicts = pace.affordable().min(tuning.conflicts).saturating_mul(1 + self.stall / PATIENCE);
            let conflicts_before = self.session.instance.conflicts();
            let solution = Values(&self.current[self.variables.clone()]);
            let kept =
                kinds.get(option).map(|kind| kind.draw(&self.shape, solution, &mut self.rng)).unwrap_or_default();
            if self.stall > PLATEAU && !kept.freed.is_empty() && self.rng.f64() < tuning.sideways {
                self.step_sideways(&kept, conflicts);
            } else {
                let searched_out = self.descend(&kept, conflicts);
                if searched_out && kept.values.is_empty() && kept.precedences.is_empty() {
                    return true;
                }
                // A search that was cut short, or that paid, is no reason to shrink.
                let tells_size = searched_out || (before == self.best && self.session.link.offered().is_none());
                if let Some(kind) = kinds.get_mut(option).filter(|_| tells_size) {
                    kind.adapt(searched_out);
                }
            }
            self.stall = if self.best < before { 0 } else { self.stall + 1 };
            let seconds = (cpu_seconds() - started).max(1e-5);
            let reward = pace.record(seconds, self.session.instance.conflicts() - conflicts_before, before - self.best);
            by_kind.record(option, seconds, reward);
            by_strategy.record(strategy, seconds, reward);
        }
        false
    }
}
