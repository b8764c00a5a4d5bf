//! Which checks the result of a run has passed.

use std::fmt;

use serde::{Deserialize, Serialize};

/// What stands behind a result. A field is `None` where there was nothing of its kind to check.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
#[serde(default)]
pub struct Checks {
    /// The final solution, against every domain and constraint of the flat model.
    pub flat_model: Option<Check>,
    /// The final solution, as data for the user's own model.
    pub source: Option<Check>,
    /// What another solver made of a solver's proof.
    pub second_opinion: Option<Opinion>,
}

/// A check of the final solution. One that fails withdraws the solution, so it is never part of a result.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
#[serde(rename_all = "snake_case")]
pub enum Check {
    /// The solution is one.
    Passed,
    /// Why it is not known.
    NotMade(String),
}

/// A second opinion on a proof.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
#[serde(rename_all = "snake_case")]
pub enum Opinion {
    /// This solver proved the same.
    ConfirmedBy(String),
    /// This solver searched for a while, and found nothing against it.
    NotRefutedBy(String),
    /// Why there is none.
    NotGiven(String),
}

impl Checks {
    /// Each check in words, under its name as a statistic.
    pub fn described(&self) -> impl Iterator<Item = (&'static str, String)> + use<> {
        let checks = [
            ("flatCheck", self.flat_model.as_ref().map(Check::to_string)),
            ("sourceCheck", self.source.as_ref().map(Check::to_string)),
            ("secondOpinion", self.second_opinion.as_ref().map(Opinion::to_string)),
        ];
        checks.into_iter().filter_map(|(name, words)| Some((name, words?)))
    }
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Passed => f.write_str("passed"),
            Self::NotMade(reason) => write!(f, "not made: {reason}"),
        }
    }
}

impl fmt::Display for Opinion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ConfirmedBy(solver) => write!(f, "confirmed by {solver}"),
            Self::NotRefutedBy(solver) => write!(f, "not refuted by {solver}"),
            Self::NotGiven(reason) => write!(f, "not given: {reason}"),
        }
    }
}
