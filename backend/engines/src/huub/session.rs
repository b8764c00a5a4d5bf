//! A task loaded into Huub, and its reports.

use std::ops::Range;

use huub::actions::IntDecisionActions;
use huub::solver::branchers::WarmStartBrancher;
use huub::solver::{IntLitMeaning, SearchStrategy, View};
use sunlit_model::flatzinc::{Domain, Value, VarId};
use sunlit_model::integer::IntegerModel;

use super::instance::{Instance, Outcome};
use crate::member::{Ending, Link, Report};
use crate::strategy::warm_starts;

/// The solver tries an integer's least value first, so vast domains are opened in these steps.
const RADII: [i64; 4] = [1 << 10, 1 << 20, 1 << 32, 1 << 48];

/// A domain that reaches this far is vast.
const VAST: i64 = 1 << 40;

/// The reported values leave little to search for, only what lowering added.
const REPLAY_CONFLICTS: u64 = 1000;

/// A unit of work, roughly a second, is this many conflicts or this many calls of propagators.
const UNIT_OF_WORK: (f64, f64) = (10_000.0, 2_000_000.0);
/// Work is counted after at most this many conflicts.
const COUNTED_TURN: u64 = 200;

/// A problem in a solver. A solution is the values of the terms that the instance watches.
pub struct Session<'a> {
    /// The problem.
    pub problem: &'a IntegerModel,
    /// The solver.
    pub instance: Instance,
    /// The way to the supervisor.
    pub link: &'a Link,
    /// The units of work after which the search ends.
    pub work_limit: f64,
    objective: Range<usize>,
    vast: Vec<View<i64>>,
    radii: &'static [i64],
}

impl<'a> Session<'a> {
    /// `None` if loading shows that there is no solution.
    pub fn new(problem: &'a IntegerModel, restarts: bool, seed: Option<u64>, link: &'a Link) -> Option<Self> {
        let model = &problem.lowered.model;
        let mut instance = Instance::load(model, restarts, seed, link).ok()?;
        instance.watch(&problem.terms);
        let objective = instance.watch(model.goal.objective().as_slice());
        let is_vast = |&id: &VarId| {
            let Domain::Int(values) = &model.variable(id).domain else { return false };
            values.bounds().is_some_and(|(low, high)| low < -VAST || high > VAST) && values.len() > VAST as u64
        };
        let vast: Vec<_> = model.var_ids().filter(is_vast).map(|id| instance.view(id)).collect();
        let radii = if vast.is_empty() { &[][..] } else { &RADII };
        Some(Self { problem, instance, link, work_limit: f64::INFINITY, objective, vast, radii })
    }

    /// Starts the next search from the model's `warm_start` annotations.
    pub fn warm_start(&mut self) {
        let wish = |(id, value)| self.instance.view(id).lit(&mut self.instance.solver, IntLitMeaning::Eq(value));
        let wishes: Vec<_> = warm_starts(&self.problem.lowered.model.search).map(wish).collect();
        WarmStartBrancher::new_in(&mut self.instance.solver, wishes);
    }

    /// As [`Instance::solve`], but it looks among small values of vast domains first.
    pub fn solve(&mut self, assumptions: &[View<bool>], conflicts: u64) -> Outcome {
        let conflicts = if self.work_limit.is_finite() { conflicts.min(COUNTED_TURN) } else { conflicts };
        while let [radius, wider @ ..] = self.radii {
            let sides = [IntLitMeaning::GreaterEq(-radius), IntLitMeaning::Less(*radius)];
            let near = self.vast.iter().flat_map(|view| sides.map(|side| view.lit(&mut self.instance.solver, side)));
            let all: Vec<_> = assumptions.iter().copied().chain(near).collect();
            match self.instance.solve(all, conflicts) {
                Outcome::Refuted => self.radii = wider,
                outcome => return outcome,
            }
        }
        self.instance.solve(assumptions.iter().copied(), conflicts)
    }

    /// Whether it has done all the work that it may.
    pub fn is_spent(&self) -> bool {
        let counters = self.instance.solver.solver_statistics();
        counters.conflicts as f64 / UNIT_OF_WORK.0 + counters.cp_propagator_calls as f64 / UNIT_OF_WORK.1
            >= self.work_limit
    }

    /// Makes the solver find a solution that was reported elsewhere. It then prefers these values.
    pub fn replay(&mut self, values: &[Value]) {
        let watched = (0..self.problem.terms.len()).map(|position| self.instance.watched(position));
        let known = watched.zip(self.problem.sink(values)).collect();
        self.instance.solver.set_search_strategy(SearchStrategy::Sat);
        self.instance.solve_with(known, REPLAY_CONFLICTS);
    }

    /// What a solution costs; 0 without an objective.
    pub fn cost(&self, solution: &[i64]) -> i64 {
        solution[self.objective.clone()].first().map_or(0, |&value| self.problem.oriented(value))
    }

    /// Sends a solution to the supervisor.
    pub fn report(&self, solution: &[i64]) {
        let (objective, values) = self.problem.raise(self.cost(solution), solution.iter().copied());
        self.link.solution(objective, &values);
    }

    /// Tells the supervisor that the search begins.
    pub fn ready(&self) {
        self.link.report(Report::Ready);
    }

    /// Sends the solver's counters.
    pub fn report_statistics(&self) {
        let (counters, sizes) = (self.instance.solver.solver_statistics(), self.instance.solver.init_statistics());
        self.link.statistic("nodes", counters.sat_search_directives + counters.user_search_directives);
        self.link.statistic("failures", counters.conflicts);
        self.link.statistic("restarts", counters.restarts);
        self.link.statistic("propagations", counters.cp_propagator_calls);
        self.link.statistic("peakDepth", counters.peak_depth);
        self.link.statistic("intVariables", sizes.int_decisions);
        self.link.statistic("boolVariables", sizes.bool_decisions);
        self.link.statistic("propagators", sizes.propagators);
    }
}

/// How a search ends that has found nothing cheaper than `cost`.
pub fn exhausted(problem: &IntegerModel, cost: Option<i64>) -> Ending {
    if problem.trusts(cost) { Ending::Exhausted(cost.map(|cost| problem.objective(cost))) } else { Ending::Stopped }
}
