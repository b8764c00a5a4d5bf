//! Weighted sums of integers, before and after their weights are made whole.

use crate::flatzinc::VarId;
use crate::floats::Fraction;

/// A real number, and the fraction that it is, if that is known.
#[derive(Clone, Copy, Debug)]
pub struct Real {
    pub near: f64,
    pub exact: Option<Fraction>,
}

impl Real {
    pub fn read(value: f64) -> Self {
        Self { near: value, exact: Fraction::read(value) }
    }

    pub fn times(self, other: Self) -> Self {
        Self { near: self.near * other.near, exact: self.exact.zip(other.exact).and_then(|(a, b)| a.times(b)) }
    }

    pub fn plus(self, other: Self) -> Self {
        Self { near: self.near + other.near, exact: self.exact.zip(other.exact).and_then(|(a, b)| a.plus(b)) }
    }

    pub fn reciprocal(self) -> Self {
        Self { near: self.near.recip(), exact: self.exact.and_then(|exact| Fraction::ONE.over(exact)) }
    }
}

impl From<Fraction> for Real {
    fn from(exact: Fraction) -> Self {
        Self { near: exact.to_f64(), exact: Some(exact) }
    }
}

/// A sum with real weights.
#[derive(Clone, Debug)]
pub struct RealSum {
    pub terms: Vec<(Real, VarId)>,
    pub constant: Real,
    /// The magnitudes of the constant's parts, added up. Its noise grows with these, even where they cancel.
    pub constant_size: f64,
}

impl RealSum {
    pub fn constant(constant: Real) -> Self {
        Self { terms: Vec::new(), constant, constant_size: constant.near.abs() }
    }

    /// Makes each variable occur once.
    pub fn merge(&mut self) {
        self.terms.sort_by_key(|&(_, id)| id);
        self.terms.dedup_by(|later, first| {
            let is_repeat = later.1 == first.1;
            if is_repeat {
                first.0 = first.0.plus(later.0);
            }
            is_repeat
        });
    }

    pub fn numbers(&self) -> impl Iterator<Item = Real> + '_ {
        self.terms.iter().map(|&(weight, _)| weight).chain([self.constant])
    }
}

/// A sum with whole weights, none of them zero.
#[derive(Clone, Debug)]
pub struct WholeSum {
    pub terms: Vec<(i64, VarId)>,
    pub constant: i64,
    /// How far its value may be from that of the real sum, in units.
    pub slack: f64,
}
