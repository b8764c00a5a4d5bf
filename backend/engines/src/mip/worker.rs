//! One search of the whole program, and what it proves.
//!
//! The program takes `<` for `<=`, so its bounds hold for the model. A solution counts only once it is checked.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use anyhow::Result;
use sunlit_model::flatzinc::{Goal, Type};
use sunlit_model::mip::{Linearised, MAX_MARGIN, Program};
use sunlit_model::objective::Objective;

use super::backend::{Backend, Finish, Halt, Listener, Orders};
use super::exchange::{Exchange, solve};
use crate::member::{Ending, Link, PreparedJob, Report};

/// The share by which a cost that was computed in floating point may be off.
const ROUNDING: f64 = 1e-6;
/// For a bound that they do not have, solvers give a number at least this large.
const NO_BOUND: f64 = 1e15;
const BETWEEN_BOUNDS: Duration = Duration::from_millis(100);
/// Beyond this, no tolerance that the solvers take keeps a big-M shut.
const MAX_TRUSTED_COEFFICIENT: f64 = 1e9;

struct Worker<'a> {
    task: &'a PreparedJob,
    link: &'a Link,
    backend: &'a dyn Backend,
    linearised: &'a Linearised,
    exchange: Exchange<'a>,
    has_whole_objective: bool,
    /// Whether what the solver proves of the present program holds for the model.
    is_proving: bool,
    /// No solution that is better than the exchange's best costs less.
    bound: f64,
    told: Option<(Objective, Instant)>,
}

pub fn run(
    task: &PreparedJob,
    link: &Link,
    backend: &dyn Backend,
    orders: Orders,
    linearised: &Linearised,
) -> Result<Ending> {
    let (model, program) = (&task.model, &linearised.program);
    let exchange = Exchange::new(task, link, backend, &orders, linearised);
    let has_whole_objective = model.goal.objective().is_none_or(|term| model.type_of(term) != Type::Float);
    let (given, is_proving) = (exchange.best, program.largest_coefficient() <= MAX_TRUSTED_COEFFICIENT);
    let cutoff = given.map(|given| linearised.cost(given) - if has_whole_objective { 0.5 } else { 0.0 });
    // A hint is as good as the bound, and a solver drops a start that is beyond its cutoff.
    let orders = Orders { cutoff: cutoff.filter(|_| task.job.hint.is_none()), ..orders };
    let bound = f64::NEG_INFINITY;
    let mut worker =
        Worker { task, link, backend, linearised, exchange, has_whole_objective, is_proving, bound, told: None };
    link.report(Report::Ready);

    let finish = worker.search(program, &orders)?;
    link.statistic("nodes", finish.nodes);
    match finish.halt {
        Halt::Infeasible if is_proving => return Ok(Ending::Exhausted(given)),
        Halt::Unbounded => return worker.weigh_unboundedness(&orders),
        Halt::Optimal if !task.job.solver.may_stop_at_a_gap() => {
            worker.raise_bound(finish.best.map_or(finish.bound, |best| program.cost_of(&best)));
        }
        _ => worker.raise_bound(finish.bound),
    }
    if finish.halt == Halt::Optimal && !worker.is_done() && program.has_strict_rows() {
        worker.is_proving = false;
        worker.search(&program.clone().with_margin(MAX_MARGIN), &Orders { cutoff: None, ..orders })?;
    }
    if worker.is_done() && model.goal != Goal::Satisfy {
        return Ok(Ending::Exhausted(worker.exchange.best));
    }
    worker.tell_bound();
    Ok(Ending::Stopped)
}

impl Worker<'_> {
    fn search(&mut self, program: &Program, orders: &Orders) -> Result<Finish> {
        let finish = solve(self.backend, program, orders, self)?;
        // No callback tells of a solution that presolving or the simplex method found.
        finish.best.iter().for_each(|best| self.solution(best));
        Ok(finish)
    }

    /// An unbounded relaxation means an unbounded model only if there is a solution, which is sought without costs.
    fn weigh_unboundedness(&mut self, orders: &Orders) -> Result<Ending> {
        let mut program = self.linearised.program.clone();
        program.columns.iter_mut().for_each(|column| column.cost = 0.0);
        let was_proving = std::mem::replace(&mut self.is_proving, false);
        let halt = self.search(&program, &Orders { cutoff: None, ..orders.clone() })?.halt;
        let is_open = |end: f64, cost: f64| cost != 0.0 && end.is_infinite();
        let columns = &self.linearised.program.columns;
        let has_open_cost = columns.iter().any(|c| is_open(if c.cost > 0.0 { c.low } else { c.high }, c.cost));
        Ok(match halt {
            Halt::Infeasible if was_proving => Ending::Exhausted(None),
            Halt::Optimal if was_proving && has_open_cost && self.exchange.has_sent && orders.cutoff.is_none() => {
                Ending::Unbounded
            }
            _ => Ending::Stopped,
        })
    }

    fn raise_bound(&mut self, bound: f64) {
        if self.is_proving && bound.abs() < NO_BOUND {
            self.bound = self.bound.max(bound);
        }
    }

    /// Whether nothing is left to look for.
    fn is_done(&self) -> bool {
        let Some(best) = self.exchange.best.map(|best| self.linearised.cost(best)) else {
            return self.exchange.has_sent;
        };
        best - self.bound <= if self.has_whole_objective { 0.5 } else { ROUNDING * best.abs().max(1.0) }
    }

    fn tell_bound(&mut self) {
        let Some(sense) = self.task.model.goal.sense().filter(|_| self.bound.is_finite()) else { return };
        let safe = self.bound - ROUNDING * self.bound.abs().max(1.0);
        let bound = match self.has_whole_objective {
            true => Objective::Int(self.linearised.objective(safe.ceil()) as i64),
            false => Objective::Float(self.linearised.objective(safe)),
        };
        let bound = sense.best(self.exchange.best.into_iter().chain([bound])).unwrap_or(bound);
        if self.told.is_none_or(|(told, _)| sense.is_better(told, bound)) {
            self.link.report(Report::Bound(bound));
            self.told = Some((bound, Instant::now()));
        }
    }
}

impl Listener for Worker<'_> {
    fn solution(&mut self, values: &[f64]) {
        self.exchange.send(values);
    }

    fn offer(&mut self) -> Option<Vec<f64>> {
        self.exchange.receive()
    }

    fn progress(&mut self, bound: f64) -> ControlFlow<()> {
        self.raise_bound(bound);
        if self.told.is_none_or(|(_, when)| when.elapsed() >= BETWEEN_BOUNDS) {
            self.tell_bound();
        }
        if self.is_done() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
