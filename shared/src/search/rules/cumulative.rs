//! Cumulative resources: build the schedule from left to right.

use super::Rule;
use super::global::{Scope, least};
use crate::flatzinc::Predicate::{Cumulative, CumulativeOpt};
use crate::search::recommendation::{Recommendation, ValueChoice, VariableChoice};
use crate::search::structure::Structure;

pub const RULE: Rule = Rule { name: "cumulative", priority: 1, recommend };

fn recommend(structure: &Structure) -> Vec<Recommendation> {
    let energy = |resource: &_, task| least(structure, resource, 1, task) * least(structure, resource, 2, task);
    let scope = Scope::weighted(structure, structure.globals_of(&[Cumulative, CumulativeOpt]), 0, energy);
    let advice = "earliest start, then greatest energy";
    Vec::from_iter(scope.recommend(structure, VariableChoice::Smallest, Some(ValueChoice::Min), advice))
}
