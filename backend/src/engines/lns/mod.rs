//! Large neighbourhood search: keep most of the best solution, and solve for the rest.
//!
//! Every neighbourhood is one call of the same incremental Huub solver. Each kind of neighbourhood
//! adapts its size to what a small budget of conflicts can search, and gets time by what it earns.

mod bandit;
mod graph;
mod improver;
mod neighbourhood;
mod pace;
mod shape;
#[cfg(test)]
mod tests;

use huub::actions::BrancherInitActions;
use improver::{Improver, Tuning};
use sunlit_shared::flatzinc::Term;

use super::huub::branching::Annotated;
use super::huub::complete::{Alternation, satisfy};
use super::huub::instance::Outcome;
use super::huub::options::Options;
use super::huub::session::{Problem, Session};
use crate::member::{Ending, Link, Task, decode_values};

/// The conflicts of each turn of the model's search and the solver's own, until there is a solution.
const FIRST_TURNS: u64 = 500;

/// Improves the best solution known, its own or another member's, until it is stopped.
pub fn run(task: Task, link: &Link) -> anyhow::Result<Ending> {
    let job = task.job.clone();
    let mut options = Options::new(&job.solver.options);
    let tuning = Tuning {
        conflicts: options.take("conflicts", 100_u64)?.max(1),
        sideways: options.take("sideways", 0.3)?,
        iterations: options.take("iterations", u64::MAX)?,
    };
    options.finish()?;

    let problem = Problem::new(task)?;
    let (model, seed) = (&problem.lowered.model, job.seed.unwrap_or(0));
    let mut bound = job.bound.map(|bound| problem.cost(bound));
    let Some(mut session) = Session::new(&problem, true, link) else { return Ok(problem.exhausted(bound)) };
    let variables = session.instance.watch(&model.var_ids().map(Term::Var).collect::<Vec<_>>());
    session.warm_start();
    let annotated = Annotated::new(&mut session.instance, &model.search, seed);
    let has_search = !annotated.is_empty();
    session.instance.solver.push_brancher(Box::new(annotated));
    session.ready();

    let mut search = Alternation::new(Some(FIRST_TURNS), has_search.then_some(FIRST_TURNS));
    if session.instance.cost.is_none() {
        return Ok(satisfy(&mut session, search, false));
    }
    let mut known = job.hint.as_deref().and_then(|hint| decode_values(hint).ok());
    let first = loop {
        if let Some(offer) = link.take_incumbent() {
            bound = bound.into_iter().chain([problem.cost(offer.objective)]).min();
            known = Some(offer.values);
        }
        if let Some(Outcome::Solution(solution)) = known.take().map(|values| session.replay(&values)) {
            break solution;
        }
        let conflicts = search.apply(&mut session);
        let better = bound.map(|bound| session.instance.cheaper_than(bound));
        match session.solve(better.as_slice(), conflicts) {
            Outcome::Solution(solution) => break solution,
            Outcome::Refuted => return Ok(problem.exhausted(bound)),
            Outcome::Interrupted => {}
        }
    };
    let cost = session.cost(&first);
    if bound.is_none_or(|bound| cost < bound) {
        session.report(&first);
    }
    let mut improver = Improver::new(&mut session, variables, first, cost.min(bound.unwrap_or(cost)), seed);
    let ending =
        if improver.run(tuning, has_search) { problem.exhausted(Some(improver.best)) } else { Ending::Stopped };
    session.report_statistics();
    Ok(ending)
}
