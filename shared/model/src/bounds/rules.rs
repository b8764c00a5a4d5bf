//! What each constraint implies about the bounds of its variables.

use super::ranges::Narrowing;
use super::{Contradiction, Interval};
use crate::check::ABSOLUTE_TOLERANCE;
use crate::flatzinc::Predicate::*;
use crate::flatzinc::{Constraint, Term, Type};
use crate::linear::{Relation, Row, gcd, number};

type Narrowed = Result<(), Contradiction>;

pub fn apply(at: &mut Narrowing<'_>, constraint: &Constraint) -> Narrowed {
    if constraint.control.term().is_some_and(|control| control != Term::Bool(true)) {
        return Ok(());
    }
    if let Some(row) = Row::of(constraint) {
        return match row.relation {
            Relation::Equal if !row.is_float && !is_divisible(row) => Err(Contradiction),
            Relation::Equal => at_most(at, row, 1.0, 0.0).and_then(|()| at_most(at, row, -1.0, 0.0)),
            Relation::Below if !row.is_float => at_most(at, row, 1.0, -1.0),
            Relation::AtMost | Relation::Below => at_most(at, row, 1.0, 0.0),
            Relation::NotEqual => Ok(()),
        };
    }
    let (term, array) = (|position| constraint.term(position), |position| constraint.array(position));
    let up_to_length = |position| Interval::new(0.0, array(position).len() as f64);
    match constraint.predicate {
        IntAbs | FloatAbs => {
            let x = at.get(term(0));
            at.narrow(term(1), Interval::new(x.distance_from_zero(), x.magnitude()))?;
            at.narrow(term(0), Interval::within(at.get(term(1)).high))
        }
        IntTimes | FloatTimes => product(at, term(0), term(1), term(2)),
        FloatDiv => product(at, term(2), term(1), term(0)),
        FloatSqrt => rising(at, term(0), term(1), 0.0, libm::sqrt, |y| y.max(0.0) * y.max(0.0)),
        FloatExp => rising(at, term(0), term(1), f64::NEG_INFINITY, libm::exp, |y| libm::log(y.max(0.0))),
        FloatLn => rising(at, term(0), term(1), 0.0, libm::log, libm::exp),
        FloatLog2 => rising(at, term(0), term(1), 0.0, libm::log2, libm::exp2),
        FloatLog10 => rising(at, term(0), term(1), 0.0, libm::log10, libm::exp10),
        FloatSinh => rising(at, term(0), term(1), f64::NEG_INFINITY, libm::sinh, libm::asinh),
        FloatAsinh => rising(at, term(0), term(1), f64::NEG_INFINITY, libm::asinh, libm::sinh),
        FloatSin | FloatCos | FloatTanh => at.narrow(term(1), Interval::within(1.0)),
        FloatAsin | FloatAcos | FloatAtan => at.narrow(term(1), Interval::within(std::f64::consts::PI)),
        FloatCosh => at.narrow(term(1), Interval::new(1.0, libm::cosh(at.get(term(0)).magnitude()))),
        FloatPow => {
            let (base, exponent) = (at.get(term(0)), at.get(term(1)));
            let corners = [base.distance_from_zero(), base.magnitude()]
                .map(|base| libm::pow(base, exponent.low).max(libm::pow(base, exponent.high)));
            let largest = corners[0].max(corners[1]);
            at.narrow(term(2), Interval::new(if base.low >= 0.0 { 0.0 } else { -largest }, largest))
        }
        IntDiv => quotient(at, term(0), term(1), term(2)),
        IntMod => {
            let below_divisor = Interval::within(at.get(term(1)).magnitude());
            at.narrow(term(2), at.get(term(0)).hull(Interval::within(0.0)).meet(below_divisor))
        }
        IntPow => {
            let base = at.get(term(0));
            let largest = libm::pow(base.magnitude().max(1.0), at.get(term(1)).high.max(0.0));
            at.narrow(term(2), Interval::new(if base.low >= 0.0 { 0.0 } else { -largest }, largest))
        }
        IntMax | FloatMax => extreme(at, term(2), &[term(0), term(1)], |range| range),
        IntMin | FloatMin => extreme(at, term(2), &[term(0), term(1)], Interval::negated),
        ArrayIntMaximum => extreme(at, term(0), array(1), |range| range),
        ArrayIntMinimum => extreme(at, term(0), array(1), Interval::negated),
        ArrayIntElement | ArrayVarIntElement | ArrayFloatElement | ArrayVarFloatElement => {
            at.narrow(term(0), up_to_length(1).meet(Interval::at_least(1.0)))?;
            at.narrow(term(2), at.hull(array(1).iter().copied()))
        }
        ArrayBoolElement | ArrayVarBoolElement | ArraySetElement | ArrayVarSetElement => {
            at.narrow(term(0), up_to_length(1).meet(Interval::at_least(1.0)))
        }
        SetIn => at.narrow(term(0), at.get(term(1))),
        SetCard => {
            let span = at.get(term(0));
            at.narrow(term(1), Interval::new(0.0, (span.high - span.low + 1.0).max(0.0)))
        }
        Count => at.narrow(term(2), up_to_length(0)),
        Among | Nvalue => at.narrow(term(0), up_to_length(1)),
        Member => at.narrow(term(1), at.hull(array(0).iter().copied())),
        Table => array(0).iter().enumerate().try_for_each(|(column, &x)| {
            at.narrow(x, at.hull(array(1).iter().copied().skip(column).step_by(array(0).len())))
        }),
        AllEqual => {
            let common = array(0).iter().fold(Interval::ALL, |common, &x| common.meet(at.get(x)));
            array(0).iter().try_for_each(|&x| at.narrow(x, common))
        }
        Increasing => {
            let pairs = array(0).windows(2);
            pairs.clone().try_for_each(|pair| at.narrow(pair[1], Interval::at_least(at.get(pair[0]).low)))?;
            pairs.rev().try_for_each(|pair| at.narrow(pair[0], Interval::at_most(at.get(pair[1]).high)))
        }
        _ => Ok(()),
    }
}

/// Whether an integer equation's constant is a multiple of its coefficients' common divisor.
fn is_divisible(row: Row<'_>) -> bool {
    let (mut divisor, mut constant) = (0, Some(0_i128));
    for (coefficient, term) in row.terms() {
        let coefficient = i128::from(coefficient.int().unwrap_or(0));
        match term.int() {
            Some(value) => constant = constant.and_then(|sum| sum.checked_add(coefficient * i128::from(value))),
            None => divisor = gcd(divisor, coefficient.unsigned_abs()),
        }
    }
    constant.is_none_or(|constant| constant.unsigned_abs().is_multiple_of(divisor))
}

/// `sign * sum <= limit`: each term is at most what the least of the others leaves.
fn at_most(at: &mut Narrowing<'_>, row: Row<'_>, sign: f64, limit: f64) -> Narrowed {
    let terms = row.terms().map(|(coefficient, term)| (sign * number(coefficient), term)).filter(|&(c, _)| c != 0.0);
    let least = |at: &Narrowing<'_>, c: f64, term| c * if c > 0.0 { at.get(term).low } else { at.get(term).high };
    let (mut sum, mut size, mut count, mut open) = (0.0, 0.0, 0.0, 0);
    for (coefficient, term) in terms.clone() {
        let least = least(at, coefficient, term);
        if least.is_finite() {
            (sum, size, count) = (sum + least, size + least.abs(), count + 1.0);
        } else {
            open += 1;
        }
    }
    let rounding = (count + 2.0) * f64::EPSILON * size + if row.is_float { ABSOLUTE_TOLERANCE } else { 0.0 };
    // Nothing is narrowed until all is read: a variable may occur twice, with opposite signs.
    let limits: Vec<_> = terms
        .filter(|(_, term)| term.var().is_some())
        .filter_map(|(coefficient, term)| {
            let own = least(at, coefficient, term);
            let others = match open {
                0 => sum - own,
                1 if !own.is_finite() => sum,
                _ => return None,
            };
            let end = (limit + rounding - others) / coefficient;
            Some((term, if coefficient > 0.0 { Interval::at_most(end) } else { Interval::at_least(end) }))
        })
        .collect();
    limits.into_iter().try_for_each(|(term, limits)| at.narrow(term, limits))
}

fn product(at: &mut Narrowing<'_>, x: Term, y: Term, z: Term) -> Narrowed {
    at.narrow(z, at.get(x).times(at.get(y)))?;
    if x == y {
        at.narrow(z, Interval::at_least(0.0))?;
        return at.narrow(x, Interval::within(at.get(z).high.max(0.0).sqrt()));
    }
    for (factor, other) in [(x, y), (y, x)] {
        let (result, divisor) = (at.get(z), at.get(other));
        at.narrow(factor, result.divided_by(divisor))?;
        if at.model.type_of(z) == Type::Int && result.distance_from_zero() > 0.0 {
            at.narrow(factor, Interval::within(result.magnitude()))?;
        }
    }
    Ok(())
}

/// `y` is a rising function of `x`, which is at least `least`.
fn rising(at: &mut Narrowing<'_>, x: Term, y: Term, least: f64, up: fn(f64) -> f64, back: fn(f64) -> f64) -> Narrowed {
    let argument = at.get(x);
    at.narrow(y, Interval::new(up(argument.low.max(least)), up(argument.high.max(least))))?;
    let result = at.get(y);
    at.narrow(x, Interval::new(back(result.low - ABSOLUTE_TOLERANCE), back(result.high + ABSOLUTE_TOLERANCE)))
}

/// Division that rounds towards zero.
fn quotient(at: &mut Narrowing<'_>, x: Term, y: Term, z: Term) -> Narrowed {
    let (dividend, divisor) = (at.get(x), at.get(y));
    let ratio = dividend.divided_by(divisor).hull(Interval::within(0.0));
    at.narrow(z, ratio.meet(Interval::within(dividend.magnitude())))?;
    at.narrow(x, Interval::within((at.get(z).magnitude() + 1.0) * divisor.magnitude().max(1.0)))
}

/// `result` is the largest of the items, as seen through `mirror`.
fn extreme(at: &mut Narrowing<'_>, result: Term, items: &[Term], mirror: fn(Interval) -> Interval) -> Narrowed {
    let ranges = items.iter().map(|&item| mirror(at.get(item)));
    let Some(largest) = ranges.reduce(|a, b| Interval::new(a.low.max(b.low), a.high.max(b.high))) else {
        return Ok(());
    };
    at.narrow(result, mirror(largest))?;
    let ceiling = mirror(Interval::at_most(mirror(at.get(result)).high));
    items.iter().try_for_each(|&item| at.narrow(item, ceiling))
}
