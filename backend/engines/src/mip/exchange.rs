//! Solutions on their way between a program and the run.

use std::ops::ControlFlow;

use anyhow::Result;
use sunlit_model::check::{self, Derivation};
use sunlit_model::flatzinc::Value;
use sunlit_model::floats;
use sunlit_model::mip::{Linearised, Program};
use sunlit_model::objective::Objective;
use sunlit_system::process::own_cpu_seconds;

use super::backend::{Backend, FINEST_TOLERANCE, Finish, Halt, Listener, Orders};
use crate::member::{Link, PreparedJob, decode_values};

/// The margins by which strict rows are made to hold in a solution that is mended, until one fits.
const MARGINS: [f64; 2] = [1e-7, 1e-8];
/// The CPU seconds that finding the auxiliary columns of another member's solution may take.
const COMPLETION_SECONDS: f64 = 1.0;

pub struct Exchange<'a> {
    task: &'a PreparedJob,
    link: &'a Link,
    backend: &'a dyn Backend,
    orders: Orders,
    linearised: &'a Linearised,
    derivation: Option<Derivation>,
    hint: Option<Vec<Value>>,
    /// The best of the job's bound and the solutions that have passed through here.
    pub best: Option<Objective>,
    pub has_sent: bool,
}

impl<'a> Exchange<'a> {
    pub fn new(
        task: &'a PreparedJob,
        link: &'a Link,
        backend: &'a dyn Backend,
        orders: &Orders,
        linearised: &'a Linearised,
    ) -> Self {
        let hint = task.job.hint.as_deref().and_then(|hint| decode_values(hint).ok());
        let best = task.job.bound.filter(|_| task.model.goal.sense().is_some());
        Self { task, link, backend, orders: orders.plain(), linearised, derivation: None, hint, best, has_sent: false }
    }

    /// Checks a solver's solution, mends it if need be, and reports it if it is the best. False if it is none.
    pub fn send(&mut self, columns: &[f64]) -> bool {
        let margins = if self.linearised.program.has_strict_rows() { &MARGINS[..] } else { &[0.0] };
        let mended = || margins.iter().find_map(|&margin| self.checked(&self.mend(columns, margin)?));
        let Some(solution) = self.checked(columns).or_else(|| self.repaired(columns)).or_else(mended) else {
            return false;
        };
        let objective = self.task.model.objective_of(&solution);
        if self.note(objective) {
            let values: Vec<_> = self.task.reported.iter().map(|id| solution[id.index()].clone()).collect();
            self.link.solution(objective, &values);
            self.has_sent = true;
        }
        true
    }

    /// Whether a solution of this worth is news.
    fn note(&mut self, objective: Option<Objective>) -> bool {
        let Some((sense, objective)) = self.task.model.goal.sense().zip(objective) else { return !self.has_sent };
        let is_better = sense.improves(objective, self.best);
        self.best = sense.best(self.best.into_iter().chain([objective]));
        is_better
    }

    fn checked(&self, columns: &[f64]) -> Option<Vec<Value>> {
        Some(self.linearised.solution(columns)).filter(|solution| check::verify(&self.task.model, solution).is_ok())
    }

    /// Mending would take a global search if some constraint is not linear.
    fn repaired(&self, columns: &[f64]) -> Option<Vec<Value>> {
        let (model, has_curves) = (&self.task.model, !self.linearised.program.leftovers.is_empty());
        let repaired = has_curves.then(|| floats::repair(model, &self.linearised.solution(columns)))?;
        repaired.filter(|solution| check::verify(model, solution).is_ok())
    }

    /// The best values of the continuous columns, once the integers are whole.
    fn mend(&self, columns: &[f64], margin: f64) -> Option<Vec<f64>> {
        let program = &self.linearised.program;
        let whole = program.columns.iter().zip(columns).map(|(column, x)| column.is_integer.then_some(x.round()));
        let orders = Orders { tolerance: FINEST_TOLERANCE, ..self.orders.plain() };
        self.complete(program.clone().with_margin(margin), whole, &orders)
    }

    fn complete(
        &self,
        mut program: Program,
        known: impl Iterator<Item = Option<f64>>,
        orders: &Orders,
    ) -> Option<Vec<f64>> {
        for (column, value) in program.columns.iter_mut().zip(known) {
            value.into_iter().for_each(|value| (column.low, column.high) = (value, value));
        }
        // This may be inside a callback, and HiGHS ends the scheduler of its thread with every instance.
        let backend = self.backend;
        let aside =
            || solve(backend, &program, orders, &mut CpuLimit(own_cpu_seconds() + COMPLETION_SECONDS)).ok()?.best;
        std::thread::scope(|scope| scope.spawn(aside).join().ok())?
    }

    /// The columns of the latest solution from elsewhere, unless it has been taken.
    pub fn receive(&mut self) -> Option<Vec<f64>> {
        let (model, hint, offer) = (&self.task.model, self.hint.take(), self.link.take_incumbent());
        let (is_offer, values) = (offer.is_some(), offer.map(|offer| offer.values).or(hint)?);
        let derivation = self.derivation.get_or_insert_with(|| Derivation::new(model));
        // A hint may be meant for other data.
        let solution =
            derivation.complete(model, &values).ok().filter(|values| check::verify(model, values).is_ok())?;
        if is_offer {
            self.note(model.objective_of(&solution));
        }
        let known = self.linearised.columns(&solution);
        if let Some(columns) = known.iter().copied().collect() {
            return Some(columns);
        }
        // Floats from elsewhere fit the checker's tolerance, and perhaps not the solver's.
        let program = &self.linearised.program;
        let whole = program.columns.iter().zip(known).map(|(column, value)| value.filter(|_| column.is_integer));
        self.complete(program.clone(), whole, &self.orders)
    }
}

/// Solves a program, even one with no columns, which solvers do not take.
pub fn solve(backend: &dyn Backend, program: &Program, orders: &Orders, listener: &mut dyn Listener) -> Result<Finish> {
    if !program.columns.is_empty() {
        return backend.solve(program, orders, listener);
    }
    let holds = program.rows.iter().all(|row| row.low <= orders.tolerance && -row.high <= orders.tolerance);
    let halt = if holds { Halt::Optimal } else { Halt::Infeasible };
    Ok(Finish { halt, best: holds.then(Vec::new), bound: program.offset, nodes: 0 })
}

/// Ends a search when the process has used so many CPU seconds.
struct CpuLimit(f64);

impl Listener for CpuLimit {
    fn progress(&mut self, _: f64) -> ControlFlow<()> {
        if own_cpu_seconds() < self.0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}
