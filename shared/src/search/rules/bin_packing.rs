//! Bin packing: place big items first, and finish one packing before the next.

use super::Rule;
use super::global::{Scope, least};
use crate::flatzinc::Predicate::BinPackingLoad;
use crate::search::recommendation::{Recommendation, VariableChoice};
use crate::search::structure::Structure;

pub const RULE: Rule = Rule { name: "bin packing", priority: 1, recommend };

fn recommend(structure: &Structure) -> Vec<Recommendation> {
    let size = |packing: &_, item| least(structure, packing, 2, item);
    let scope = Scope::weighted(structure, structure.globals_of(&[BinPackingLoad]), 1, size);
    Vec::from_iter(scope.recommend(structure, VariableChoice::FirstFail, None, "fewest bins left, then biggest item"))
}
