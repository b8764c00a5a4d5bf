//! The model's routes, schedules and assignments, for neighbourhoods that follow them.

use fastrand::Rng;
use sunlit_model::flatzinc::{IntSet, Model, Type, Value, VarId};
use sunlit_model::structure::Structure;

/// The structure of a model before it was lowered. Lowering keeps the variables' ids.
#[derive(Default)]
pub struct Findings {
    model: Model,
    structure: Structure,
}

impl Findings {
    pub fn of(model: &Model) -> Self {
        let structure = Structure::of(model);
        if structure.findings().is_empty() { Self::default() } else { Self { model: model.clone(), structure } }
    }

    /// The decisions of each finding.
    pub fn decisions(&self, solution: &[i64]) -> Vec<Vec<VarId>> {
        let all = |finding| self.related(finding, solution, 1.0, &mut Rng::with_seed(0));
        (0..self.structure.findings().len()).map(all).collect()
    }

    /// About `share` of one finding's decisions, which belong together in a solution of the lowered model.
    pub fn related(&self, finding: usize, solution: &[i64], share: f64, rng: &mut Rng) -> Vec<VarId> {
        let typed = self.model.variables.iter().zip(solution).map(|(variable, &value)| match variable.domain.ty() {
            Type::Bool => Value::Bool(value != 0),
            Type::Set => Value::Set(IntSet::empty()),
            Type::Int | Type::Float => Value::Int(value),
        });
        self.structure.findings()[finding].related(&self.model, &typed.collect::<Vec<_>>(), share, rng)
    }
}
