//! Objective values and the direction in which they improve.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// A float objective that is within this share of a bound has met it.
const OPTIMALITY_TOLERANCE: f64 = 1e-6;
/// A solution that uses the tolerances may beat a float bound by this share of it, or of 1.
const BOUND_TOLERANCE: f64 = 1e-4;

/// A value of the objective. Integers stay exact: they never pass through a float.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(untagged)]
pub enum Objective {
    /// Of an integer objective.
    Int(i64),
    /// Of a float objective; always finite.
    Float(f64),
}

impl Objective {
    /// The nearest float, for scores and plots.
    pub fn as_f64(self) -> f64 {
        match self {
            Self::Int(value) => value as f64,
            Self::Float(value) => value,
        }
    }

    /// The distance to a proven `bound`, as a share of the larger of the two magnitudes.
    pub fn gap(self, bound: Self) -> f64 {
        let (value, bound) = (self.as_f64(), bound.as_f64());
        if value == bound { 0.0 } else { (value - bound).abs() / value.abs().max(bound.abs()) }
    }
}

impl PartialEq for Objective {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Objective {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => Some(a.cmp(b)),
            _ => self.as_f64().partial_cmp(&other.as_f64()),
        }
    }
}

/// FlatZinc's syntax. Floats read back exactly.
impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Int(value) => value.fmt(f),
            Self::Float(value) => {
                // Some FlatZinc readers insist on a decimal point before the exponent.
                let text = format!("{value:?}");
                match text.split_once('e') {
                    Some((digits, power)) if !digits.contains('.') => write!(f, "{digits}.0e{power}"),
                    _ => f.write_str(&text),
                }
            }
        }
    }
}

impl FromStr for Objective {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let float = || text.parse().ok().filter(|float: &f64| float.is_finite()).map(Self::Float);
        text.parse().ok().map(Self::Int).or_else(float).ok_or_else(|| format!("`{text:.40}` is not a number"))
    }
}

/// Which way the objective improves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Sense {
    /// Smaller is better.
    Minimize,
    /// Larger is better.
    Maximize,
}

impl Sense {
    /// Whether `candidate` is strictly better than `other`.
    pub fn is_better(self, candidate: Objective, other: Objective) -> bool {
        match self {
            Self::Minimize => candidate < other,
            Self::Maximize => candidate > other,
        }
    }

    /// Whether `candidate` is strictly better than `best`, or there is no `best` yet.
    pub fn improves(self, candidate: Objective, best: Option<Objective>) -> bool {
        best.is_none_or(|best| self.is_better(candidate, best))
    }

    /// Whether a solution worth `best` is optimal, given that nothing beats `bound`. Floats have a tolerance.
    pub fn meets(self, best: Objective, bound: Objective) -> bool {
        let is_float = matches!((best, bound), (Objective::Float(_), _) | (_, Objective::Float(_)));
        let is_reached = !self.is_better(bound, best) || is_float && best.gap(bound) <= OPTIMALITY_TOLERANCE;
        is_reached && !self.disproves(best, bound)
    }

    /// Whether a solution worth `best` beats a supposed `bound` by more than the tolerances of floats explain.
    pub fn disproves(self, best: Objective, bound: Objective) -> bool {
        let is_float = matches!((best, bound), (Objective::Float(_), _) | (_, Objective::Float(_)));
        let excess = (best.as_f64() - bound.as_f64()).abs() / bound.as_f64().abs().max(1.0);
        self.is_better(best, bound) && !(is_float && excess <= BOUND_TOLERANCE)
    }

    /// The best of the values.
    pub fn best(self, values: impl IntoIterator<Item = Objective>) -> Option<Objective> {
        values.into_iter().reduce(|best, value| if self.is_better(value, best) { value } else { best })
    }
}

#[cfg(test)]
mod tests {
    use super::Objective::{Float, Int};
    use super::*;

    #[test]
    fn only_floats_have_a_tolerance_against_a_bound() {
        let judge = |best, bound| (Sense::Minimize.meets(best, bound), Sense::Minimize.disproves(best, bound));
        assert_eq!(judge(Float(-1e-9), Float(0.0)), (true, false));
        assert_eq!(judge(Float(100.00001), Float(100.0)), (true, false));
        assert_eq!(judge(Float(2e-8), Float(1e-8)), (false, false));
        assert_eq!(judge(Float(99.9), Float(100.0)), (false, true));
        assert_eq!(judge(Int(1_000_000_001), Int(1_000_000_000)), (false, false));
        assert_eq!(judge(Int(999_999_999), Int(1_000_000_000)), (false, true));
    }
}
