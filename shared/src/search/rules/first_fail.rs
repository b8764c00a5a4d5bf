//! First fail: the default, for every decision that no better rule takes.

use super::Rule;
use crate::search::recommendation::{Recommendation, VariableChoice};
use crate::search::structure::Structure;

pub const RULE: Rule = Rule { name: "first fail", priority: 7, recommend };

/// A recommendation that fits worse than this does more harm than good, by splitting the search.
const SCORE: f64 = 0.25;

fn recommend(structure: &Structure) -> Vec<Recommendation> {
    Vec::from_iter((!structure.arrays.is_empty()).then(|| Recommendation {
        score: SCORE,
        variables: structure.decisions().collect(),
        variable_choice: VariableChoice::DomWDeg,
        value_choice: None,
        reason: "the default: fewest values for the most failures".into(),
    }))
}
