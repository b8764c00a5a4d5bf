//! Checking a solution against a model, without search and independently of every solver.
//!
//! Integers, Booleans and sets are evaluated exactly. Floats are compared within
//! [`ABSOLUTE_TOLERANCE`] and [`RELATIVE_TOLERANCE`].
//!
//! Sums never overflow, and a result beyond 64 bits is a violation. Predicates mean what they mean in MiniZinc
//! 2.9's standard library. `div` and `mod` round towards zero, an index out of range makes an element constraint
//! false, sets are ordered as sorted lists, a task of no duration uses no resource, and there is no circuit of one
//! node.

mod assignment;
mod derivation;
mod floats;
mod functions;
mod globals;
mod relations;
#[cfg(test)]
mod tests;

use assignment::Assignment;
pub use derivation::Derivation;
pub(crate) use derivation::solve_int;
pub use floats::{ABSOLUTE_TOLERANCE, RELATIVE_TOLERANCE};
pub(crate) use floats::{function as float_function, solve as solve_float, tolerance as float_tolerance};
pub(crate) use functions::{power, result_position};

use crate::flatzinc::kind::Kind;
use crate::flatzinc::{Constraint, Control, Domain, Model, Predicate, Value, VarId};

/// How much of a model a solution was checked against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coverage {
    /// Every domain and constraint.
    Full,
    /// All but the constraints whose predicate is unknown.
    Partial,
}

/// Why some values are not a solution.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Violation {
    /// There is not one value for each variable.
    #[error("expected {expected} values, found {found}")]
    Count {
        /// How many variables there are.
        expected: usize,
        /// How many values there are.
        found: usize,
    },
    /// A value has the wrong type or lies outside its domain.
    #[error("{variable} = {value:.60} is outside its domain")]
    Domain {
        /// The variable's name.
        variable: String,
        /// Its value, as FlatZinc.
        value: String,
    },
    /// A constraint does not hold.
    #[error("constraint {} ({description}) does not hold", index + 1)]
    Constraint {
        /// Its position in [`Model::constraints`].
        index: usize,
        /// Its predicate and first variables.
        description: String,
    },
}

impl Violation {
    fn of_domain(model: &Model, id: VarId, value: &Value) -> Self {
        Self::Domain { variable: model.variable(id).name.to_string(), value: value.to_string() }
    }

    fn of_constraint(model: &Model, index: usize) -> Self {
        let constraint = &model.constraints[index];
        let mut description = format!("{}{}", model.predicate_name(constraint.predicate), constraint.control.suffix());
        for (position, id) in constraint.variables().take(4).enumerate() {
            description += if position == 0 { " on " } else { ", " };
            description += if position == 3 { "..." } else { &model.variable(id).name };
        }
        Self::Constraint { index, description }
    }
}

/// Checks one value per variable against every domain and constraint.
pub fn verify(model: &Model, values: &[Value]) -> Result<Coverage, Violation> {
    if values.len() != model.variables.len() {
        return Err(Violation::Count { expected: model.variables.len(), found: values.len() });
    }
    for (id, value) in model.var_ids().zip(values) {
        if !admits(&model.variable(id).domain, value) {
            return Err(Violation::of_domain(model, id, value));
        }
    }
    let mut coverage = Coverage::Full;
    for (index, constraint) in model.constraints.iter().enumerate() {
        match holds(model, constraint, values) {
            Some(true) => {}
            Some(false) => return Err(Violation::of_constraint(model, index)),
            None => coverage = Coverage::Partial,
        }
    }
    Ok(coverage)
}

/// Whether a constraint holds, given one value per variable; `None` if its predicate is unknown.
pub fn holds(model: &Model, constraint: &Constraint, values: &[Value]) -> Option<bool> {
    if matches!(constraint.predicate, Predicate::Unknown(_)) {
        return None;
    }
    let assignment = Assignment { model, values };
    let wanted = match constraint.control {
        Control::Always => true,
        Control::Reified(control) => assignment.bool(control),
        Control::Implied(control) if assignment.bool(control) => true,
        Control::Implied(_) => return Some(true),
    };
    Some(if let Kind::Float(predicate) = constraint.predicate.kind() {
        floats::can_be(wanted, predicate, assignment, constraint)
    } else {
        relations::is_true(assignment, constraint) == wanted
    })
}

fn admits(domain: &Domain, value: &Value) -> bool {
    match (domain, value) {
        (Domain::Bool, Value::Bool(_)) => true,
        (Domain::Int(values), Value::Int(value)) => values.contains(*value),
        (Domain::Float(low, high), Value::Float(value)) => {
            floats::is_close(*value, value.max(*low)) && floats::is_close(*value, value.min(*high))
        }
        (Domain::Set(universe), Value::Set(value)) => value.is_subset(universe),
        _ => false,
    }
}
