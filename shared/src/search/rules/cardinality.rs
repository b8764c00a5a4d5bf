//! Cardinality: fix what is counted, and the counts follow.

use super::Rule;
use super::global::Scope;
use crate::flatzinc::Predicate::{GlobalCardinality, GlobalCardinalityLowUp};
use crate::search::recommendation::{Recommendation, VariableChoice};
use crate::search::structure::Structure;

pub const RULE: Rule = Rule { name: "cardinality", priority: 2, recommend };

fn recommend(structure: &Structure) -> Vec<Recommendation> {
    let scope = Scope::of(structure, &[GlobalCardinality, GlobalCardinalityLowUp]);
    Vec::from_iter(scope.recommend(structure, VariableChoice::DomWDeg, None, "what is counted before the counts"))
}
