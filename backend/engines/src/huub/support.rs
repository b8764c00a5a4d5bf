//! Which constraints go to Huub whole.
//!
//! They are the linear ones, clauses, element, minimum, maximum, product, division, absolute value,
//! `all_different`, `table`, `disjunctive` with fixed durations, and `diffn` over many fixed sizes.
//! `cumulative` and circuits go to our own propagators. Huub's precedence chains do no better than their decompositions.

use sunlit_model::flatzinc::{Constraint, Control, Model, Predicate};

use crate::confine::{MAX_MAGNITUDE, bounds, magnitude};

/// Huub makes a literal for each value between the bounds of a table's column.
const MAX_COLUMN_SPAN: u64 = 100_000;

/// Below this, a literal for each way in which two boxes can be apart serves Huub at least as well.
const MANY_BOXES: usize = 100;

/// Whether [`translate`](super::translate) takes the constraint as it is.
pub fn supports(model: &Model, constraint: &Constraint) -> bool {
    use Predicate::*;
    let at_least = |position, least| constraint.array(position).iter().all(|&x| bounds(model, x).0 >= least);
    let is_fixed_size =
        |position| constraint.array(position).iter().all(|&x| matches!(bounds(model, x), (d @ 1.., e) if d == e));
    let length = |position| constraint.array(position).len();
    match (constraint.predicate, constraint.control) {
        (IntEq | IntNe | IntLe | IntLt | IntLinEq | IntLinLe | IntLinNe | BoolClause, _) => true,
        (SetIn, Control::Always | Control::Reified(_)) => true,
        (_, Control::Reified(_) | Control::Implied(_)) => false,
        (Bool2Int | BoolEq | BoolNot | IntAbs | IntTimes | AllDifferent, _) => true,
        // Its propagator multiplies the quotient by the divisor without checking for overflow.
        (IntDiv, _) => {
            let [divisor, quotient] = [1, 2].map(|position| magnitude(model, constraint.term(position)));
            divisor.saturating_mul(quotient.saturating_add(1)) <= MAX_MAGNITUDE as u64
        }
        (ArrayIntElement | ArrayVarIntElement | ArrayVarBoolElement, _) => length(1) > 0,
        (ArrayIntMaximum | ArrayIntMinimum, _) => length(1) > 0,
        (Table, _) => {
            let spread = |column| constraint.ints(1).skip(column).step_by(length(0));
            let span = |column| spread(column).max().unwrap_or(0).abs_diff(spread(column).min().unwrap_or(0));
            (0..length(0)).all(|column| span(column) <= MAX_COLUMN_SPAN)
        }
        (Cumulative, _) => length(0) > 0 && (1..=3).all(|position| at_least(position, 0)),
        (DisjunctiveStrict, _) => length(0) > 2 && is_fixed_size(1),
        // Its propagator is wrong about some boxes that may be flat.
        (Diffn | DiffnNonstrict, _) => length(0) >= MANY_BOXES && is_fixed_size(2) && is_fixed_size(3),
        (Circuit | Subcircuit, _) => length(0) > 1,
        _ => false,
    }
}
