//! Extends a shared solution to every variable, since CP-SAT adopts only a complete hint at once.

use sunlit_model::check::Derivation;
use sunlit_model::flatzinc::{Model, Term, Value, VarId};
use sunlit_model::lower::Lowered;

/// The values of a lowered model's integers and Booleans in a solution of the original.
pub fn extend(original: &Model, lowered: &Lowered, reported: &[VarId], values: &[Value]) -> Vec<(Term, i64)> {
    if values.len() != reported.len() {
        return Vec::new();
    }
    let (variables, values) = derive(original, reported.iter().copied(), values.to_vec());
    let behind = lowered.terms_behind(&variables).into_iter().filter_map(|term| term.var());
    let (variables, values) = derive(&lowered.model, behind, lowered.sink(&variables, &values));
    variables.into_iter().zip(values).filter_map(|(id, value)| Some((id.into(), value.as_int()?))).collect()
}

/// These values of these variables, and all that follow from them in the model.
fn derive(model: &Model, variables: impl Iterator<Item = VarId>, values: Vec<Value>) -> (Vec<VarId>, Vec<Value>) {
    let mut known = vec![None; model.variables.len()];
    for (id, value) in variables.zip(values) {
        known[id.index()] = Some(value);
    }
    if known.contains(&None) {
        let derivation = Derivation::new(model);
        let given: Option<Vec<_>> = derivation.reported().iter().map(|id| known[id.index()].clone()).collect();
        if let Some(all) = given.and_then(|given| derivation.complete(model, &given).ok()) {
            known = all.into_iter().map(Some).collect();
        }
    }
    (0..).map(VarId).zip(known).filter_map(|(id, value)| Some((id, value?))).unzip()
}
