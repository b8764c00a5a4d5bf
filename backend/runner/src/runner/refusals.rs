//! Which solvers are kept from a model before any starts, and why.

use std::collections::BTreeMap;

use sunlit_engines::cost;
use sunlit_engines::solver::Solver;
use sunlit_model::capability::Family;

use super::problem::FlatProblem;
use super::setup::Setup;

/// The bytes into which one solver may expand the global constraints, unless `--memory-limit` allows more.
const MAX_EXPANSION: u64 = 3 << 29;

/// The reasons, by solver.
pub fn refusals(problem: &FlatProblem, setup: &Setup) -> BTreeMap<String, String> {
    let refusal = |solver: &Solver| {
        let reason = problem.demands_on(solver).refusal(&solver.capabilities);
        Some((solver.id.clone(), reason.or_else(|| solver.refusal(&problem.model))?))
    };
    let mut refusals: BTreeMap<_, _> = setup.solvers.iter().filter_map(refusal).collect();
    let able = setup.solvers.iter().filter(|solver| !refusals.contains_key(&solver.id));
    let expansions: Vec<_> = able.map(|solver| (solver, cost::expansion(solver, &problem.model))).collect();

    let tuning = &setup.options.tuning;
    let granted = if tuning.memory_limit.is_some() { setup.memory_limit } else { 0 };
    // Where the choice of solvers is ours, one that can prove stays, if the machine can hold it.
    let provers = expansions.iter().filter(|(solver, _)| solver.capabilities.family != Family::Local);
    let needed = provers.map(|&(_, bytes)| bytes).min().filter(|_| tuning.portfolio.is_none());
    let allowed = MAX_EXPANSION.max(granted).max(needed.unwrap_or(0).min(setup.memory_limit));
    refusals.extend(expansions.into_iter().filter(|&(_, bytes)| bytes > allowed).map(|(solver, bytes)| {
        let megabytes = (bytes >> 20).next_multiple_of(100);
        let reason = format!("it would expand the constraints to about {megabytes} MB, which --memory-limit can allow");
        (solver.id.clone(), reason)
    }));
    refusals
}
