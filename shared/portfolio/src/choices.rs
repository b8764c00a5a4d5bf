//! What a user may choose about a run, under the names of the command line and the settings file.

use serde::{Deserialize, Serialize};

/// The rules by which cores are given out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
pub enum PolicyName {
    /// Solvers cooperate, and the cores follow progress
    Default,
    /// Exactly the sunny-cp 2 paper
    Sunny,
}

/// A way in which solvers cooperate under the default policy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
pub enum Mechanism {
    /// Solutions go to running solvers, and to new ones as hints
    Sharing,
    /// Proven bounds can end the run
    Bounds,
    /// Large neighbourhood search
    Lns,
    /// Short tries by another kind of solver when progress stalls
    Probes,
    /// The shared core's time follows progress
    Adaptation,
}

/// Which search a solver is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
pub enum SearchChoice {
    /// The search that Sunlit derives from the model's structure
    Synthesized,
    /// The model's own annotations
    Model,
    /// No annotations
    None,
}
