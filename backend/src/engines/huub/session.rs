//! What the complete search and the neighbourhood search share: a loaded task, and its reports.

use std::ops::Range;

use anyhow::ensure;
use huub::actions::IntDecisionActions;
use huub::solver::branchers::WarmStartBrancher;
use huub::solver::{IntLitMeaning, SearchStrategy, View};
use sunlit_shared::flatzinc::{Domain, Term, Type, Value, VarId};
use sunlit_shared::lower::{Lowered, lower};
use sunlit_shared::objective::{Objective, Sense};

use super::branching::calls;
use super::instance::{Instance, Outcome};
use super::propagators::Restriction;
use super::support::{Confinement, MAX_MAGNITUDE, confine, supports};
use crate::member::{Ending, Link, Report, Task};

/// The solver tries an integer's least value first, so vast domains are opened in these steps.
const RADII: [i64; 4] = [1 << 10, 1 << 20, 1 << 32, 1 << 48];

/// A domain that reaches this far is vast.
const VAST: i64 = 1 << 40;

/// The reported values leave little to search for, only what lowering added.
const REPLAY_CONFLICTS: u64 = 1000;

/// A task, lowered for Huub.
pub struct Problem {
    /// The model that Huub sees.
    pub lowered: Lowered,
    /// Whether domains had to be narrowed, which the supervisor cannot know.
    confinement: Option<Confinement>,
    reported: Vec<VarId>,
}

impl Problem {
    /// Lowers the task's model.
    pub fn new(task: Task) -> anyhow::Result<Self> {
        let float = task.model.variables.iter().find(|variable| variable.domain.ty() == Type::Float);
        ensure!(float.is_none(), "Huub takes no float variables");
        let mut lowered = lower(task.model, &supports)?;
        let confinement = confine(&mut lowered.model)?;
        Ok(Self { lowered, confinement, reported: task.reported })
    }

    /// What an objective costs: less is always better.
    pub fn cost(&self, objective: Objective) -> i64 {
        let value = match objective {
            Objective::Int(value) => value,
            Objective::Float(value) => value as i64,
        };
        self.oriented(value.clamp(-MAX_MAGNITUDE - 1, MAX_MAGNITUDE + 1))
    }

    /// The objective that costs this much.
    pub fn objective(&self, cost: i64) -> Objective {
        Objective::Int(self.oriented(cost))
    }

    /// Whether Huub's proof that nothing costs less, or that there is no solution, holds for the task.
    pub fn trusts(&self, cost: Option<i64>) -> bool {
        let beyond = cost.map(|cost| self.objective(cost));
        self.confinement.as_ref().is_none_or(|narrowed| narrowed.is_harmless(beyond))
    }

    /// How a search ends that has found nothing more.
    pub fn exhausted(&self, cost: Option<i64>) -> Ending {
        if self.trusts(cost) { Ending::Exhausted(cost.map(|cost| self.objective(cost))) } else { Ending::Stopped }
    }

    fn oriented(&self, value: i64) -> i64 {
        if self.lowered.model.goal.sense() == Some(Sense::Maximize) { -value } else { value }
    }
}

/// A problem in a solver. A solution is the values of the terms that the instance watches.
pub struct Session<'a> {
    /// The problem.
    pub problem: &'a Problem,
    /// The solver.
    pub instance: Instance,
    /// The way to the supervisor.
    pub link: &'a Link,
    reported: Vec<Term>,
    objective: Range<usize>,
    vast: Vec<View<i64>>,
    radii: &'static [i64],
}

impl<'a> Session<'a> {
    /// `None` if loading shows that there is no solution.
    pub fn new(problem: &'a Problem, restarts: bool, link: &'a Link) -> Option<Self> {
        let model = &problem.lowered.model;
        let mut instance = Instance::load(model, restarts, link).ok()?;
        let reported = problem.lowered.terms_behind(&problem.reported);
        instance.watch(&reported);
        let objective = instance.watch(model.goal.objective().as_slice());
        let is_vast = |&id: &VarId| {
            let Domain::Int(values) = &model.variable(id).domain else { return false };
            values.bounds().is_some_and(|(low, high)| low < -VAST || high > VAST) && values.len() > VAST as u64
        };
        let vast: Vec<_> = model.var_ids().filter(is_vast).map(|id| instance.view(id)).collect();
        let radii = if vast.is_empty() { &[][..] } else { &RADII };
        Some(Self { problem, instance, link, reported, objective, vast, radii })
    }

    /// Starts the next search from the model's `warm_start` annotations.
    pub fn warm_start(&mut self) {
        let mut wishes = Vec::new();
        for call in calls(&self.problem.lowered.model.search) {
            let ("warm_start" | "warm_start_int" | "warm_start_bool", [terms, values]) = call else { continue };
            let pairs = terms.terms().zip(values.terms()).filter_map(|(term, value)| term.var().zip(value.int()));
            for (id, value) in pairs.filter(|(_, value)| value.unsigned_abs() <= MAX_MAGNITUDE as u64) {
                wishes.push(self.instance.view(id).lit(&mut self.instance.solver, IntLitMeaning::Eq(value)));
            }
        }
        WarmStartBrancher::new_in(&mut self.instance.solver, wishes);
    }

    /// As [`Instance::solve`], but it looks among small values of vast domains first.
    pub fn solve(&mut self, assumptions: &[View<bool>], conflicts: u64) -> Outcome {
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

    /// Makes the solver find a solution that was reported elsewhere. It then prefers these values.
    pub fn replay(&mut self, values: &[Value]) -> Outcome {
        let values = self.problem.lowered.sink(&self.problem.reported, values);
        let known = values.iter().zip(0..self.reported.len()).filter_map(|(value, position)| {
            Some((self.instance.watched(position), value.as_int()?.clamp(-MAX_MAGNITUDE, MAX_MAGNITUDE)))
        });
        let restriction = Restriction { values: known.collect(), precedences: Vec::new() };
        self.instance.solver.set_search_strategy(SearchStrategy::Sat);
        let switch = self.instance.restrict(restriction);
        let outcome = self.instance.solve([switch], REPLAY_CONFLICTS);
        self.instance.lift_restriction();
        outcome
    }

    /// The terms that make up a reported solution.
    pub fn reported(&self) -> &[Term] {
        &self.reported
    }

    /// What a solution costs; 0 without an objective.
    pub fn cost(&self, solution: &[i64]) -> i64 {
        solution[self.objective.clone()].first().map_or(0, |&value| self.problem.oriented(value))
    }

    /// Sends a solution to the supervisor.
    pub fn report(&self, solution: &[i64]) {
        let Problem { lowered, reported, .. } = self.problem;
        let value = |(&term, &value): (&Term, &i64)| match lowered.model.type_of(term) {
            Type::Bool => Value::Bool(value != 0),
            _ => Value::Int(value),
        };
        let values: Vec<Value> = self.reported.iter().zip(solution).map(value).collect();
        let objective = solution[self.objective.clone()].first().map(|&value| Objective::Int(value));
        self.link.solution(objective, &lowered.raise(reported, &values));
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
