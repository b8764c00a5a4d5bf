//! The instance features of Amadini, Gabbrielli and Mauro, "An Enhanced Features Extractor for a
//! Portfolio of Constraint Solvers" (SAC 2014).
//!
//! One pass over the constraints fills a tally, from which each group takes its values.

mod catalogue;
mod constraints;
mod distribution;
mod domains;
mod globals;
mod graphs;
mod objective;
mod solving;
mod tally;
mod variables;

use std::collections::BTreeMap;

pub use catalogue::{CATALOGUE, Feature, Group, MZN2FEAT_ONLY};
use serde::{Deserialize, Serialize};
use tally::Tally;

use crate::flatzinc::Model;

/// The value of a feature that does not apply or could not be computed.
pub const MISSING: f64 = -1.0;

/// Finite values by name, in alphabetical order.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Features(BTreeMap<String, f64>);

impl Features {
    /// The value of one feature.
    pub fn get(&self, name: &str) -> Option<f64> {
        self.0.get(name).copied()
    }

    /// Every name and value.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, f64)> + Clone {
        self.0.iter().map(|(name, &value)| (name.as_str(), value))
    }

    /// Sets a feature. What is not a number becomes [`MISSING`], and an infinity the nearest finite value.
    pub fn set(&mut self, name: impl Into<String>, value: f64) {
        let finite = if value.is_nan() { MISSING } else { value.clamp(f64::MIN, f64::MAX) };
        // Adding zero turns -0 into 0.
        self.0.insert(name.into(), finite + 0.0);
    }
}

impl<Name: Into<String>> FromIterator<(Name, f64)> for Features {
    fn from_iter<I: IntoIterator<Item = (Name, f64)>>(values: I) -> Self {
        let mut features = Self::default();
        for (name, value) in values {
            features.set(name, value);
        }
        features
    }
}

/// Whose definitions to follow where the two differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Convention {
    /// The paper's.
    Paper,
    /// Those of the mzn2feat program, slips included, on which sunny-cp's knowledge bases rest.
    Mzn2feat,
}

impl Convention {
    /// The value of a feature that does not apply.
    fn undefined(self) -> f64 {
        match self {
            Self::Paper => MISSING,
            Self::Mzn2feat => 0.0,
        }
    }

    fn ratio(self, numerator: f64, denominator: f64) -> f64 {
        if denominator == 0.0 { self.undefined() } else { numerator / denominator }
    }
}

/// The 120 static features that need no graph.
pub fn one_pass(model: &Model) -> Features {
    from_tally(model, &Tally::of(model, Convention::Paper))
}

/// All 144 static features.
pub fn all_static(model: &Model) -> Features {
    let mut features = one_pass(model);
    graphs::describe(model, &mut features);
    features
}

fn from_tally(model: &Model, tally: &Tally) -> Features {
    let mut features = Features::default();
    let spread = variables::describe(model, tally, &mut features);
    domains::describe(model, tally, &mut features);
    constraints::describe(model, tally, &mut features);
    globals::describe(tally, &mut features);
    solving::describe(model, tally.convention, &mut features);
    objective::describe(model, tally, &spread, &mut features);
    features
}

#[cfg(test)]
mod tests;
