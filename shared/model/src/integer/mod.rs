//! A model as the built-in solvers see it: integers only, and a cost to minimise.

pub mod confine;
pub mod strategy;

use self::confine::{Confinement, MAX_MAGNITUDE, Unfit, confine};
use crate::flatzinc::{Constraint, Model, Term, Type, Value, VarId};
use crate::lower::{Lowered, lower};
use crate::objective::{Objective, Sense};

/// A model, lowered for a built-in solver.
pub struct IntegerModel {
    /// The model that the solver sees.
    pub lowered: Lowered,
    /// Whether domains had to be narrowed, which the supervisor cannot know.
    confinement: Option<Confinement>,
    reported: Vec<VarId>,
    /// The terms of the lowered model that make up a reported solution.
    pub terms: Vec<Term>,
}

impl IntegerModel {
    /// Lowers a model whose solutions are told by the values of the `reported` variables.
    pub fn new(
        model: Model,
        reported: Vec<VarId>,
        supports: &dyn Fn(&Model, &Constraint) -> bool,
    ) -> Result<Self, Unfit> {
        if model.variables.iter().any(|variable| variable.domain.ty() == Type::Float) {
            return Err(Unfit("it takes no float variables".into()));
        }
        let mut lowered = lower(model, supports).map_err(|error| Unfit(error.to_string()))?;
        let confinement = confine(&mut lowered.model)?;
        let terms = lowered.terms_behind(&reported);
        Ok(Self { lowered, confinement, reported, terms })
    }

    /// The values of [`terms`](Self::terms) in a solution that was reported elsewhere.
    pub fn sink(&self, values: &[Value]) -> Vec<i64> {
        let sunk = self.lowered.sink(&self.reported, values);
        sunk.iter().map_while(Value::as_int).map(|value| value.clamp(-MAX_MAGNITUDE, MAX_MAGNITUDE)).collect()
    }

    /// The objective and the reported values of a solution of this cost, from the values of [`terms`](Self::terms).
    pub fn raise(&self, cost: i64, values: impl IntoIterator<Item = i64>) -> (Option<Objective>, Vec<Value>) {
        let model = &self.lowered.model;
        let typed = |(&term, value): (&Term, i64)| match model.type_of(term) {
            Type::Bool => Value::Bool(value != 0),
            _ => Value::Int(value),
        };
        let values: Vec<Value> = self.terms.iter().zip(values).map(typed).collect();
        (model.goal.sense().map(|_| self.objective(cost)), self.lowered.raise(&self.reported, &values))
    }

    /// What an objective costs: less is always better.
    pub fn cost(&self, objective: Objective) -> i64 {
        let value = match objective {
            Objective::Int(value) => value,
            Objective::Float(value) => value as i64,
        };
        self.oriented(value.clamp(-MAX_MAGNITUDE - 1, MAX_MAGNITUDE + 1))
    }

    /// The objective that costs this much.
    pub fn objective(&self, cost: i64) -> Objective {
        Objective::Int(self.oriented(cost))
    }

    /// Whether a proof that nothing costs less, or that there is no solution, holds for the model as it was given.
    pub fn trusts(&self, cost: Option<i64>) -> bool {
        let beyond = cost.map(|cost| self.objective(cost));
        self.confinement.as_ref().is_none_or(|narrowed| narrowed.is_harmless(beyond))
    }

    /// Turns an objective into a cost, and a cost into an objective.
    pub fn oriented(&self, value: i64) -> i64 {
        if self.lowered.model.goal.sense() == Some(Sense::Maximize) { -value } else { value }
    }
}
