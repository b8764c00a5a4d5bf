//! The non-linear constraints of a program, in the text that SCIP's parser reads.
//!
//! SCIP has sums, products, powers with a constant exponent, `exp`, `log`, `sin` and `cos`. The other functions are
//! written with these.

use std::f64::consts::{FRAC_PI_2, LN_2, LN_10, PI};

use anyhow::{Result, bail};
use sunlit_model::flatzinc::Predicate::*;
use sunlit_model::mip::{Leftover, Program};

/// All of them. The variable of column `n` is called `xn`.
pub fn written(program: &Program) -> Result<Vec<String>> {
    let mut constraints = Vec::new();
    for leftover in &program.leftovers {
        let (zero, range) = equation(program, leftover)?;
        let result = name(leftover.columns[leftover.columns.len() - 1]);
        let within = range.map(|(low, high)| format!("{low:?} <= {result} <= {high:?}"));
        constraints.extend(within.into_iter().chain([format!("{zero} == 0")]));
    }
    Ok(constraints.iter().map(|constraint| format!("[nonlinear] <curve>: {constraint};")).collect())
}

fn name(column: usize) -> String {
    format!("<x{column}>")
}

/// An expression that is zero where the constraint holds, with the range of the result if that is needed too.
fn equation(program: &Program, leftover: &Leftover) -> Result<(String, Option<(f64, f64)>)> {
    let names: Vec<_> = leftover.columns.iter().map(|&column| name(column)).collect();
    let column = |position: usize| program.columns[leftover.columns[position]];
    let sinh = |x, y| format!("0.5*exp({x}) - 0.5*exp(-{x}) - {y}");
    let cosh = |x, y| format!("0.5*exp({x}) + 0.5*exp(-{x}) - {y}");
    let tanh = |x, y| format!("(1 - {y})*exp(2*{x}) - {y} - 1");
    let tan = |x, y| format!("sin({x}) - {y}*cos({x})");
    let zero = match (leftover.predicate, &names[..]) {
        (FloatTimes | IntTimes, [x, y, z]) => format!("{x}*{y} - {z}"),
        (FloatDiv, [x, y, z]) => format!("{z}*{y} - {x}"),
        (FloatPow, [x, _, z]) if column(1).low == column(1).high => format!("{x}^({:?}) - {z}", column(1).low),
        (FloatPow, [x, y, z]) if column(0).low > 0.0 => format!("exp({y}*log({x})) - {z}"),
        (FloatPow, _) => bail!("`float_pow` with a variable exponent needs a base whose lower bound is above zero"),
        (FloatSqrt, [x, y]) => format!("{x}^0.5 - {y}"),
        (FloatExp, [x, y]) => format!("exp({x}) - {y}"),
        (FloatLn, [x, y]) => format!("log({x}) - {y}"),
        (FloatLog2, [x, y]) => format!("log({x}) - {LN_2}*{y}"),
        (FloatLog10, [x, y]) => format!("log({x}) - {LN_10}*{y}"),
        (FloatSin, [x, y]) | (FloatAsin, [y, x]) => format!("sin({x}) - {y}"),
        (FloatCos, [x, y]) | (FloatAcos, [y, x]) => format!("cos({x}) - {y}"),
        (FloatTan, [x, y]) | (FloatAtan, [y, x]) => tan(x, y),
        (FloatSinh, [x, y]) | (FloatAsinh, [y, x]) => sinh(x, y),
        (FloatCosh, [x, y]) | (FloatAcosh, [y, x]) => cosh(x, y),
        (FloatTanh, [x, y]) | (FloatAtanh, [y, x]) => tanh(x, y),
        (other, _) => bail!("it does not know the constraint `{}`", other.name()),
    };
    let range = match leftover.predicate {
        FloatAsin | FloatAtan => Some((-FRAC_PI_2, FRAC_PI_2)),
        FloatAcos => Some((0.0, PI)),
        FloatAcosh => Some((0.0, f64::MAX.ln())),
        _ => None,
    };
    Ok((zero, range))
}
