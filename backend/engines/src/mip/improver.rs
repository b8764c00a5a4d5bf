//! Neighbourhood search as a member: it gives [`FixAndOptimise`] a solver, a clock and the other members' solutions.

use std::ops::ControlFlow;
use std::path::Path;

use anyhow::{Result, bail};
use sunlit_improve::mip_lns::FixAndOptimise;
use sunlit_model::mip::{MAX_MARGIN, Program};
use sunlit_system::process::own_cpu_seconds;

use super::backend::{Halt, Listener, Orders};
use super::dive::Diver;
use super::exchange::{Exchange, solve};
use super::highs::Highs;
use super::{linear_only, parameters, without_conditions};
use crate::member::{Ending, Link, PreparedJob, Report};
use crate::solver::MipLibrary;

/// What pays in a search of the whole program, and costs a small one most of its time.
const LEAN: [(&str, &str); 4] = [
    ("mip_allow_restart", "false"),
    ("mip_detect_symmetry", "false"),
    ("mip_heuristic_run_feasibility_jump", "false"),
    ("mip_heuristic_run_root_reduced_cost", "false"),
];

/// The search of a neighbourhood ends once it has this share of all that it may gain.
const ENOUGH: f64 = 0.8;
/// A solution within this share of the relaxation is not worth a dive.
const NEAR: f64 = 0.03;
/// A neighbourhood with this many coefficients gets twice the time of the smallest.
const SIZEABLE: f64 = 10_000.0;

struct Improver<'a> {
    link: &'a Link,
    highs: &'a Highs,
    program: &'a Program,
    orders: Orders,
    exchange: Exchange<'a>,
}

/// Builds a solution and improves it, or another member's, until it is stopped or has solved the whole program.
pub fn run(task: &PreparedJob, link: &Link, file: &Path) -> Result<Ending> {
    if let Some(reason) = task.job.solver.refusal(&task.model) {
        bail!(reason);
    }
    let theirs = parameters::parse(MipLibrary::Highs, &task.job.solver.own_options())?;
    let (highs, linearised) = (Highs::load(file)?, without_conditions(task)?);
    linear_only(&linearised)?;
    let program = linearised.program.clone().with_margin(MAX_MARGIN);
    let lean = LEAN.iter().map(|&(name, value)| (name.into(), value.into()));
    let orders = Orders::new(&task.job, &program, lean.chain(theirs).collect());
    let exchange = Exchange::new(task, link, &highs, &orders, &linearised);
    let mut search = FixAndOptimise::new(&program, task.job.seed.unwrap_or(0));
    link.report(Report::Ready);

    let mut diver = Diver::new(&highs, &program, &orders.plain())?;
    let Some((optimum, cuts)) = diver.root().filter(|_| program.has_integers()) else { return Ok(Ending::Stopped) };
    search.set_relaxation(optimum.clone());
    let mut tightened = program.clone();
    tightened.rows.extend(cuts);
    let mut improver = Improver { link, highs: &highs, program: &tightened, orders, exchange };
    if let Some(start) = improver.start(diver, optimum)? {
        improver.improve(&mut search, start)?;
    }
    Ok(Ending::Stopped)
}

impl Improver<'_> {
    /// A first solution: the better of another member's and a dive's, or else the solver's own.
    fn start(&mut self, diver: Diver<'_>, optimum: Vec<f64>) -> Result<Option<Vec<f64>>> {
        let (program, given) = (self.program, self.exchange.receive());
        let least = program.cost_of(&optimum);
        if given.as_ref().is_some_and(|given| program.cost_of(given) - least <= NEAR * least.abs()) {
            return Ok(given);
        }
        let dived = diver.dive(optimum, &mut fastrand::Rng::with_seed(self.orders.seed.into()));
        let starts = dived.filter(|values| self.exchange.send(values)).into_iter().chain(given);
        if let Some(start) = starts.min_by(|a, b| program.cost_of(a).total_cmp(&program.cost_of(b))) {
            return Ok(Some(start));
        }
        let mut first = FirstSolution { link: self.link, is_found: false };
        let found = solve(self.highs, program, &self.orders.plain(), &mut first)?.best;
        Ok(found.filter(|values| self.exchange.send(values)).or_else(|| self.exchange.receive()))
    }

    fn improve(&mut self, search: &mut FixAndOptimise<'_>, mut current: Vec<f64>) -> Result<()> {
        loop {
            let cost = self.program.cost_of(&current);
            if let Some(other) = self.exchange.receive().filter(|other| self.program.cost_of(other) < cost) {
                current = other;
                continue;
            }
            let began = own_cpu_seconds();
            let fixed = search.propose(&current);
            let start = current.iter().zip(&fixed).filter(|(_, fixed)| fixed.is_none()).map(|(&value, _)| value);
            self.orders.seed += 1;
            let rest = self.program.rest(&fixed);
            let size = rest.rows.iter().map(|row| row.terms.len()).sum::<usize>() as f64;
            let (start, ends) = (Some(start.collect()), began + search.seconds() * (1.0 + size / SIZEABLE));
            let mut step = Step { program: &rest, start, ends, before: cost, best: cost, has_enough: false };
            let finish = solve(self.highs, &rest, &self.orders, &mut step)?;
            let mut gain = 0.0;
            if let Some(found) = finish.best.filter(|found| rest.cost_of(found) < cost - 1e-9 * cost.abs().max(1.0)) {
                let mut found = found.into_iter();
                let whole: Vec<_> = fixed.iter().filter_map(|value| value.or_else(|| found.next())).collect();
                if self.exchange.send(&whole) {
                    (gain, current) = (cost - self.program.cost_of(&whole), whole);
                }
            }
            if finish.halt == Halt::Optimal && rest.columns.len() == fixed.len() {
                return Ok(());
            }
            search.record(own_cpu_seconds() - began, gain, finish.halt != Halt::Interrupted || step.has_enough);
        }
    }
}

/// Follows the search of one neighbourhood. Its time is CPU time, so that neither load nor a suspension counts.
struct Step<'a> {
    program: &'a Program,
    start: Option<Vec<f64>>,
    ends: f64,
    before: f64,
    best: f64,
    has_enough: bool,
}

impl Listener for Step<'_> {
    fn solution(&mut self, values: &[f64]) {
        self.best = self.program.cost_of(values);
    }

    fn offer(&mut self) -> Option<Vec<f64>> {
        self.start.take()
    }

    fn progress(&mut self, bound: f64) -> ControlFlow<()> {
        self.has_enough |= self.best < self.before && self.before - self.best >= ENOUGH * (self.before - bound);
        if self.has_enough || own_cpu_seconds() >= self.ends {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

/// Ends a search once it or another member has a solution.
struct FirstSolution<'a> {
    link: &'a Link,
    is_found: bool,
}

impl Listener for FirstSolution<'_> {
    fn solution(&mut self, _: &[f64]) {
        self.is_found = true;
    }

    fn progress(&mut self, _: f64) -> ControlFlow<()> {
        if self.is_found || self.link.offered().is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
