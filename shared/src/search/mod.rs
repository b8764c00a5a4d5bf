//! Synthesises a search from a model's structure, after CP-AS (Elsayed and Michel, 2010).
//!
//! `structure` finds the decisions and what ties them, `rules` recommend ways of branching, `plan`
//! composes those into one complete search, `symmetry` adds what may be broken, and `explain` puts
//! it all in the model's own names.

mod explain;
mod plan;
mod recommendation;
mod rules;
mod structure;
mod symmetry;
#[cfg(test)]
mod tests;

pub use explain::{BrokenSymmetry, Ranked, Synthesis, restore_names};

use crate::flatzinc::Model;
use plan::Plan;
use structure::Structure;

/// Explains the search that [`apply`] would give the model.
pub fn synthesize(model: &Model) -> Synthesis {
    let structure = Structure::of(model);
    let plan = Plan::compose(&structure);
    explain::explain(model, &plan, &symmetry::find(&structure, &plan))
}

/// Replaces the model's search by the synthesised one, and breaks symmetries unless every solution
/// is to be kept. Variables and constraints are only appended.
///
/// Breaking keeps satisfiability and the optimum, also under any bound on the objective. It does not
/// keep them under other constraints that are added later.
pub fn apply(model: &mut Model, keep_all_solutions: bool) {
    let structure = Structure::of(model);
    let plan = Plan::compose(&structure);
    let breakers = if keep_all_solutions { Vec::new() } else { symmetry::find(&structure, &plan) };
    model.search = plan.annotations(keep_all_solutions);
    for breaker in breakers {
        breaker.post(model);
    }
}
