//! Predicates on floats. Equalities and weak inequalities have a tolerance; strict ones have none.

#![deny(clippy::wildcard_enum_match_arm)]

use super::assignment::Assignment;
use crate::flatzinc::kind::Kind;
use crate::flatzinc::kind::OnFloats::{self, *};
use crate::flatzinc::{Constraint, Model, Term, Value, VarId};
use crate::linear::{Relation, Row, number};

/// How far a float comparison may be off, whatever the size of its terms.
pub const ABSOLUTE_TOLERANCE: f64 = 1e-6;
/// How much further it may be off, as a share of its largest term.
pub const RELATIVE_TOLERANCE: f64 = 1e-9;
/// A row with a smaller coefficient has its absolute tolerance scaled down, or that term would not count.
const SMALL_COEFFICIENT: f64 = 1e-3;

pub fn is_close(a: f64, b: f64) -> bool {
    let distance = (a - b).abs();
    distance.is_finite() && distance <= ABSOLUTE_TOLERANCE + RELATIVE_TOLERANCE * a.abs().max(b.abs())
}

/// Whether the predicate may be taken to have this truth value. Near a boundary it may have both.
pub fn can_be(wanted: bool, predicate: OnFloats, at: Assignment<'_>, constraint: &Constraint) -> bool {
    let Some(expected) = evaluate(predicate, at, constraint) else {
        return Row::of(constraint).is_some_and(|row| row_can_be(wanted, at, row));
    };
    let result = at.float(constraint.term(constraint.args.len() - 1));
    if wanted { is_close(expected, result) } else { expected != result }
}

/// How far a sum of these coefficients and values may be off.
pub fn tolerance(terms: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (mut largest, mut smallest) = (0.0_f64, SMALL_COEFFICIENT);
    for (coefficient, value) in terms.filter(|&(coefficient, _)| coefficient != 0.0) {
        (largest, smallest) = (largest.max((coefficient * value).abs()), smallest.min(coefficient.abs()));
    }
    ABSOLUTE_TOLERANCE * smallest / SMALL_COEFFICIENT + RELATIVE_TOLERANCE * largest
}

/// The value that an equation leaves to a variable, or a function to its result.
pub fn solve(model: &Model, values: &[Value], constraint: &Constraint, id: VarId) -> Option<f64> {
    let (at, Kind::Float(predicate)) = (Assignment { model, values }, constraint.predicate.kind()) else { return None };
    let solved = || {
        let (terms, is_own) = (Row::of(constraint)?.terms(), |&(_, term): &(Term, Term)| term == Term::Var(id));
        let others = terms.clone().filter(|pair| !is_own(pair)).map(|(weight, term)| number(weight) * at.float(term));
        Some(others.sum::<f64>() / -number(terms.clone().find(is_own)?.0))
    };
    evaluate(predicate, at, constraint).or_else(solved).filter(|value| value.is_finite())
}

fn row_can_be(wanted: bool, at: Assignment<'_>, row: Row<'_>) -> bool {
    let terms = row.terms().map(|(coefficient, term)| (number(coefficient), at.float(term)));
    let sum: f64 = terms.clone().map(|(coefficient, value)| coefficient * value).sum();
    // A comparison with `infinity` has an answer; a sum that overflows has none.
    let has_infinity = || row.terms().any(|(_, term)| number(term).is_infinite());
    let tolerance = if sum.is_finite() { tolerance(terms) } else { 0.0 };
    (sum.is_finite() || (sum.is_infinite() && has_infinity()))
        && match (row.relation, wanted) {
            (Relation::Equal, true) | (Relation::NotEqual, false) => sum.abs() <= tolerance,
            (Relation::Equal, false) | (Relation::NotEqual, true) => sum != 0.0,
            (Relation::AtMost, true) => sum <= tolerance,
            (Relation::AtMost, false) => sum > 0.0,
            (Relation::Below, true) => sum < 0.0,
            (Relation::Below, false) => sum >= -tolerance,
        }
}

/// What the last argument should be; not finite where it is undefined. `None` for a linear row.
fn evaluate(predicate: OnFloats, at: Assignment<'_>, constraint: &Constraint) -> Option<f64> {
    if let ArrayFloatElement | ArrayVarFloatElement = predicate {
        return Some(at.element(constraint.term(0), constraint.array(1)).map_or(f64::NAN, |term| at.float(term)));
    }
    function(predicate, || at.float(constraint.term(0)), || at.float(constraint.term(1)))
}

/// The value of a function of one or two floats; `None` for the other predicates.
pub fn function(predicate: OnFloats, x: impl Fn() -> f64, y: impl Fn() -> f64) -> Option<f64> {
    Some(match predicate {
        FloatAbs => x().abs(),
        FloatSqrt => libm::sqrt(x()),
        FloatExp => libm::exp(x()),
        FloatLn => libm::log(x()),
        FloatLog2 => libm::log2(x()),
        FloatLog10 => libm::log10(x()),
        FloatSin => libm::sin(x()),
        FloatCos => libm::cos(x()),
        FloatTan => libm::tan(x()),
        FloatAsin => libm::asin(x()),
        FloatAcos => libm::acos(x()),
        FloatAtan => libm::atan(x()),
        FloatSinh => libm::sinh(x()),
        FloatCosh => libm::cosh(x()),
        FloatTanh => libm::tanh(x()),
        FloatAsinh => libm::asinh(x()),
        FloatAcosh => libm::acosh(x()),
        FloatAtanh => libm::atanh(x()),
        FloatTimes => x() * y(),
        FloatDiv => x() / y(),
        FloatPow => libm::pow(x(), y()),
        FloatMax => x().max(y()),
        FloatMin => x().min(y()),
        ArrayFloatElement | ArrayVarFloatElement => return None,
        Int2Float | FloatEq | FloatLe | FloatLt | FloatNe | FloatPlus | FloatLinEq | FloatLinLe | FloatLinLt
        | FloatLinNe => return None,
    })
}
