//! Writes rare functions of floats with the common ones.

use crate::bounds::Interval;
use crate::flatzinc::Predicate::*;
use crate::flatzinc::{Arg, Constraint, Control, Domain, Model, Predicate, Term, VarId};

/// The highest power that is multiplied out.
const MAX_POWER: f64 = 1024.0;

/// Writes powers and inverse hyperbolic functions with products, roots, `exp`, `ln` and the direct ones, where that
/// keeps every solution.
pub fn reduce_functions(model: &mut Model) {
    for constraint in std::mem::take(&mut model.constraints) {
        let term = |position| constraint.term(position);
        let reduced = match (constraint.predicate, constraint.control) {
            (FloatPow, Control::Always) => power(model, term(0), term(1)).map(|power| (FloatEq, power, term(2))),
            (FloatAsinh, Control::Always) => Some((FloatSinh, term(1), term(0))),
            (FloatAtanh, Control::Always) => Some((FloatTanh, term(1), term(0))),
            (FloatAcosh, Control::Always) => {
                model.constraints.push(Constraint::new(FloatLe, [Term::Float(0.0), term(1)].map(Arg::from)));
                Some((FloatCosh, term(1), term(0)))
            }
            _ => None,
        };
        let pair = |(predicate, x, y): (Predicate, Term, Term)| Constraint::new(predicate, [x, y].map(Arg::from));
        model.constraints.push(reduced.map_or(constraint, pair));
    }
}

fn power(model: &mut Model, base: Term, exponent: Term) -> Option<Term> {
    match exponent {
        Term::Float(exponent) if exponent.abs() <= MAX_POWER && (exponent * 16.0).fract() == 0.0 => {
            Some(multiply_out(model, base, exponent))
        }
        _ if Interval::of_term(model, base).low > 0.0 => {
            let logarithm = apply(model, FloatLn, &[base]);
            let product = apply(model, FloatTimes, &[logarithm, exponent]);
            Some(apply(model, FloatExp, &[product]))
        }
        _ => None,
    }
}

/// By squaring, and by square roots for the fraction.
fn multiply_out(model: &mut Model, base: Term, exponent: f64) -> Term {
    match exponent {
        0.0 => Term::Float(1.0),
        1.0 => base,
        ..0.0 => {
            let divisor = multiply_out(model, base, -exponent);
            let quotient = unbounded(model);
            model
                .constraints
                .push(Constraint::new(FloatTimes, [quotient.into(), divisor, Term::Float(1.0)].map(Arg::from)));
            quotient.into()
        }
        _ if exponent.fract() != 0.0 => {
            let root = apply(model, FloatSqrt, &[base]);
            multiply_out(model, root, 2.0 * exponent)
        }
        _ => {
            let half = multiply_out(model, base, (exponent / 2.0).floor());
            let square = apply(model, FloatTimes, &[half, half]);
            if exponent % 2.0 == 0.0 { square } else { apply(model, FloatTimes, &[square, base]) }
        }
    }
}

fn unbounded(model: &mut Model) -> VarId {
    model.introduce(Domain::Float(f64::NEG_INFINITY, f64::INFINITY))
}

fn apply(model: &mut Model, function: Predicate, arguments: &[Term]) -> Term {
    let result = Term::Var(unbounded(model));
    let arguments: Vec<_> = arguments.iter().chain([&result]).map(|&term| Arg::from(term)).collect();
    model.constraints.push(Constraint::new(function, arguments));
    result
}
