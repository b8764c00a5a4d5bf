//! Interval arithmetic in floats, for integers and floats alike. Whoever stores a result rounds it outwards.

use crate::flatzinc::{Domain, IntSet, Model, Term};
use crate::linear::number;

/// Up to here every integer is a float.
const EXACT: f64 = (1_u64 << 53) as f64;

/// The numbers from `low` to `high`; either may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const ALL: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);
    pub const EMPTY: Self = Self::new(f64::INFINITY, f64::NEG_INFINITY);

    pub const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    pub const fn at_least(low: f64) -> Self {
        Self::new(low, f64::INFINITY)
    }

    pub const fn at_most(high: f64) -> Self {
        Self::new(f64::NEG_INFINITY, high)
    }

    pub const fn within(magnitude: f64) -> Self {
        Self::new(-magnitude, magnitude)
    }

    pub fn of_int(value: i64) -> Self {
        let value = value as f64;
        if value.abs() < EXACT { Self::new(value, value) } else { Self::new(value.next_down(), value.next_up()) }
    }

    pub fn of_set(set: &IntSet) -> Self {
        let Some((low, high)) = set.bounds() else { return Self::EMPTY };
        Self::new(
            if low == i64::MIN { f64::NEG_INFINITY } else { Self::of_int(low).low },
            if high == i64::MAX { f64::INFINITY } else { Self::of_int(high).high },
        )
    }

    /// For a set variable, the span of its possible elements.
    pub fn of_domain(domain: &Domain) -> Self {
        match domain {
            Domain::Bool => Self::new(0.0, 1.0),
            Domain::Int(values) | Domain::Set(values) => Self::of_set(values),
            Domain::Float(low, high) => Self::new(*low, *high),
        }
    }

    /// The declared bounds of a variable, or the value of a number.
    pub fn of_term(model: &Model, term: Term) -> Self {
        match term {
            Term::Var(id) => Self::of_domain(&model.variable(id).domain),
            constant => Self::new(number(constant), number(constant)),
        }
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    /// The largest absolute value.
    pub fn magnitude(self) -> f64 {
        self.high.max(-self.low).max(0.0)
    }

    /// The smallest absolute value.
    pub fn distance_from_zero(self) -> f64 {
        self.low.max(-self.high).max(0.0)
    }

    /// The largest absolute value of an end that is not infinite.
    pub fn finite_magnitude(self) -> f64 {
        [self.low, self.high].into_iter().filter(|end| end.is_finite()).map(f64::abs).fold(0.0, f64::max)
    }

    pub fn meet(self, other: Self) -> Self {
        Self::new(self.low.max(other.low), self.high.min(other.high))
    }

    pub fn hull(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    pub fn negated(self) -> Self {
        Self::new(-self.high, -self.low)
    }

    pub fn times(self, other: Self) -> Self {
        // An infinite end stands for large numbers, and zero times any of those is zero.
        let product = |a: f64, b: f64| if a == 0.0 || b == 0.0 { 0.0 } else { a * b };
        let corners = [self.low, self.high].map(|a| [other.low, other.high].map(|b| product(a, b)));
        corners.as_flattened().iter().fold(Self::EMPTY, |hull, &corner| hull.hull(Self::new(corner, corner)))
    }

    /// Everything, if the divisor may be zero.
    pub fn divided_by(self, other: Self) -> Self {
        if other.distance_from_zero() > 0.0 {
            self.times(Self::new(1.0 / other.high, 1.0 / other.low))
        } else {
            Self::ALL
        }
    }
}
