//! Rewrites and repairs that let solvers answer a model with floats within our tolerances.

mod definitions;
mod fraction;
mod functions;
mod margins;
mod repair;
mod scaled;
#[cfg(test)]
mod tests;

pub(crate) use fraction::Fraction;
pub use functions::reduce_functions;
pub use margins::add_margins;
pub use repair::repair;
pub use scaled::{Scaled, Unscalable};

use crate::flatzinc::kind::Kind;
use crate::flatzinc::{Constraint, Control, Model, Predicate, Type};
use crate::linear::{Relation, Row};

/// Whether any variable, constraint or objective of the model is about floats.
pub fn occur_in(model: &Model) -> bool {
    model.variables.iter().any(|variable| variable.domain.ty() == Type::Float)
        || model.constraints.iter().any(|constraint| constraint.predicate.has_floats())
        || model.goal.objective().is_some_and(|objective| model.type_of(objective) == Type::Float)
}

/// Whether it is a function of floats that is not even piecewise linear.
pub fn is_nonlinear(constraint: &Constraint) -> bool {
    use Predicate::*;
    let is_variable = |position| constraint.term(position).var().is_some();
    match constraint.predicate {
        FloatTimes => is_variable(0) && is_variable(1),
        FloatDiv => is_variable(1),
        FloatAbs | FloatMax | FloatMin | ArrayFloatElement | ArrayVarFloatElement => false,
        other => matches!(other.kind(), Kind::Float(_)) && Row::of(constraint).is_none(),
    }
}

/// Whether it may ask for `<` or `!=` between floats, as a reified comparison does on one of its sides.
pub(crate) fn is_strict(constraint: &Constraint) -> bool {
    Row::of(constraint).is_some_and(|row| {
        let is_weak = matches!(row.relation, Relation::Equal | Relation::AtMost);
        row.is_float && (!is_weak || matches!(constraint.control, Control::Reified(_)))
    })
}
