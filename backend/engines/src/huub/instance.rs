//! One incremental Huub solver for a model.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Once;

use huub::actions::{BrancherInitActions, IntDecisionActions, IntInspectionActions, PostingActions};
use huub::lower::LoweringMap;
use huub::solver::{IntLitMeaning, Solver, Status, TerminationSignal, Valuation, View};
use sunlit_model::flatzinc::{Goal, Model, Term, VarId};
use sunlit_model::objective::Sense;

use super::propagators::{OneCycle, Restriction, TaskViews, Timetable};
use super::translate::{Infeasible, translate};
use crate::member::Link;

/// How one call of the solver ended.
pub enum Outcome {
    /// With the values of the [watched](Instance::watch) variables.
    Solution(Vec<i64>),
    /// No solution meets the assumptions.
    Refuted,
    /// The budget is spent, or a solution is on offer.
    Interrupted,
}

/// The solver calls back about once in ten steps. This many calls count as a conflict, since
/// a conflict that learns a very long clause is not announced.
const POLLS_PER_CONFLICT: u64 = 50;

/// Switches off chronological backtracking in CaDiCaL, the SAT solver inside Huub.
///
/// With it, a learned unit can take effect above the root. What Huub derives from the unit then seems to belong to
/// that level until CaDiCaL asks why, and a conflict among such literals runs its analysis off the trail.
fn backjump_fully() {
    static ONCE: Once = Once::new();
    #[expect(
        unsafe_code,
        reason = "Huub does not pass this option on, but CaDiCaL also reads it from the environment"
    )]
    // SAFETY: Rust's own uses of the environment are locked against this. The only foreign code in a process with Huub
    // that reads it is CaDiCaL's constructor, and every call of that waits here first.
    ONCE.call_once(|| unsafe { std::env::set_var("CADICAL_CHRONO", "0") });
}

/// A solver, and the way from a model's variables to its own.
pub struct Instance {
    /// The solver.
    pub solver: Solver,
    /// The objective, negated if it is to be maximised.
    pub cost: Option<View<i64>>,
    /// No solution costs less.
    pub least_cost: i64,
    views: Vec<huub::model::View<i64>>,
    map: LoweringMap,
    watched: Vec<View<i64>>,
    /// What the current call may still spend, in polls.
    budget: Rc<Cell<u64>>,
}

impl Instance {
    /// Loads a lowered model. A solution on offer on `link` interrupts the solver.
    pub fn load(model: &Model, restarts: bool, seed: Option<u64>, link: &Link) -> Result<Self, Infeasible> {
        let mut translation = translate(model, seed)?;
        let views: Vec<_> = model.var_ids().map(|id| translation.int(id.into())).collect();
        let cost = match model.goal {
            Goal::Satisfy => None,
            Goal::Optimize(Sense::Minimize, objective) => Some(translation.int(objective)),
            Goal::Optimize(Sense::Maximize, objective) => Some(-translation.int(objective)),
        };
        backjump_fully();
        let lowered = translation.model.lower().restart(restarts).to_solver();
        let (mut solver, map): (Solver, _) = lowered.map_err(|_| Infeasible)?;
        for clause in translation.clauses {
            let lits: Vec<_> = clause.iter().map(|&lit| map.get(&mut solver, lit)).collect();
            solver.add_clause(lits)?;
        }
        for successors in translation.circuits {
            let successors = successors.into_iter().map(|successor| map.get(&mut solver, successor)).collect();
            PostingActions::add_propagator(&mut solver, Box::new(OneCycle::new(successors)));
        }
        for (tasks, capacity) in translation.resources {
            let tasks = tasks.into_iter().map(|task| task.map(|view| map.get(&mut solver, view)));
            let tasks = tasks.map(|[start, duration, demand]| TaskViews { start, duration, demand }).collect();
            let timetable = Timetable::new(tasks, map.get(&mut solver, capacity));
            PostingActions::add_propagator(&mut solver, Box::new(timetable));
        }
        let cost = cost.map(|cost| map.get(&mut solver, cost));
        let least_cost = cost.map_or(0, |cost| cost.min(&solver));

        let budget = Rc::new(Cell::new(0_u64));
        let (on_conflict, on_poll, link) = (Rc::clone(&budget), Rc::clone(&budget), link.clone());
        solver.set_learn_callback(Some(move |_: &mut dyn Iterator<Item = _>| {
            on_conflict.set(on_conflict.get().saturating_sub(POLLS_PER_CONFLICT));
        }));
        solver.set_terminate_callback(Some(move || {
            on_poll.set(on_poll.get().saturating_sub(1));
            let stop = on_poll.get() == 0 || link.offered().is_some();
            if stop { TerminationSignal::Terminate } else { TerminationSignal::Continue }
        }));
        Ok(Self { solver, cost, least_cost, views, map, watched: Vec::new(), budget })
    }

    /// A variable, with Booleans as 0 and 1.
    pub fn view(&mut self, id: VarId) -> View<i64> {
        self.map.get(&mut self.solver, self.views[id.index()])
    }

    /// A variable that a brancher may look at.
    pub fn branchable(&mut self, id: VarId) -> View<i64> {
        let view = self.view(id);
        self.solver.ensure_decidable(view);
        view
    }

    /// Adds terms to those whose values make up a solution, and returns where in it they are.
    pub fn watch(&mut self, terms: &[Term]) -> std::ops::Range<usize> {
        let start = self.watched.len();
        for &term in terms {
            let view = term.var().map_or_else(|| term.int().unwrap_or(0).into(), |id| self.view(id));
            self.watched.push(view);
        }
        start..self.watched.len()
    }

    /// A literal about the watched term at `position`.
    pub fn literal(&mut self, position: usize, meaning: IntLitMeaning) -> View<bool> {
        self.watched[position].lit(&mut self.solver, meaning)
    }

    /// The term watched at `position`.
    pub fn watched(&self, position: usize) -> View<i64> {
        self.watched[position]
    }

    /// Searches with these variables at these values, for this call only.
    pub fn solve_with(&mut self, values: Vec<(View<i64>, i64)>, conflicts: u64) -> Outcome {
        // A propagator may only set what the solver observes, which a Boolean that is only in clauses is not.
        values.iter().for_each(|&(view, _)| self.solver.ensure_decidable(view));
        let (switch, values) = (self.solver.new_bool_decision().into(), Rc::new(RefCell::new(values)));
        PostingActions::add_propagator(&mut self.solver, Box::new(Restriction { switch, values: Rc::clone(&values) }));
        let outcome = self.solve([switch], conflicts);
        // Huub never drops a propagator.
        values.take();
        self.solver.add_clause([!switch]).expect("a literal is not an empty clause");
        outcome
    }

    /// The literal that says the cost is below `limit`.
    pub fn cheaper_than(&mut self, limit: i64) -> View<bool> {
        self.cost.map_or(true.into(), |cost| cost.lit(&mut self.solver, IntLitMeaning::Less(limit)))
    }

    /// The conflicts so far.
    pub fn conflicts(&self) -> u64 {
        self.solver.solver_statistics().conflicts
    }

    /// Searches under the assumptions for about `conflicts` conflicts, keeping what it learns.
    pub fn solve(&mut self, assumptions: impl IntoIterator<Item = View<bool>>, conflicts: u64) -> Outcome {
        self.budget.set(conflicts.saturating_mul(POLLS_PER_CONFLICT).saturating_add(self.views.len() as u64 / 4));
        let mut values = Vec::new();
        let keep = |solution: huub::solver::Solution<'_>| {
            values = self.watched.iter().map(|view| Valuation::val(view, solution)).collect();
        };
        match self.solver.solve_assuming(assumptions, keep, |_| {}) {
            Status::Satisfied | Status::Complete => Outcome::Solution(values),
            Status::Unsatisfiable => Outcome::Refuted,
            Status::Unknown => Outcome::Interrupted,
        }
    }
}
