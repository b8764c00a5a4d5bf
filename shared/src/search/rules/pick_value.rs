//! Pick value first: with far more values than variables, choose a value and then who takes it.
//!
//! `smallest` with `indomain_min` is that search. It takes the least value that is still open and
//! offers it to each variable in turn; only when all have taken or refused it does it move on.

use super::Rule;
use crate::flatzinc::{IntSet, VarId};
use crate::search::recommendation::{Recommendation, ValueChoice, VariableChoice};
use crate::search::structure::Structure;

pub const RULE: Rule = Rule { name: "pick value first", priority: 5, recommend };

fn recommend(structure: &Structure) -> Vec<Recommendation> {
    structure.arrays.iter().filter_map(|array| by_value(structure, array)).collect()
}

fn by_value(structure: &Structure, array: &[VarId]) -> Option<Recommendation> {
    let domains: Vec<IntSet> = array.iter().map(|&id| structure.model.int_domain(id.into())).collect();
    let values = IntSet::from_ranges(domains.iter().flat_map(IntSet::ranges).copied());
    let sparsity = 1.0 - array.len() as f64 / values.len() as f64;
    (array.len() > 2 && values.is_bounded() && sparsity > 0.5).then(|| Recommendation {
        score: sparsity * structure.connectivity(array) / 2.0,
        variables: array.to_vec(),
        variable_choice: VariableChoice::Smallest,
        value_choice: Some(ValueChoice::Min),
        reason: format!(
            "the least open value, then who takes it ({} values for {} variables)",
            values.len(),
            array.len()
        ),
    })
}
