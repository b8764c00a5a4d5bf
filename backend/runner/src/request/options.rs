//! The options of a run.

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use sunlit_model::objective::Objective;
use sunlit_portfolio::choices::{Mechanism, PolicyName, SearchChoice};

use super::{CompileOptions, StudyOptions};

/// What to look for. These are MiniZinc's flags, and ours that concern one run only.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RunOptions {
    /// Print every solution, or every improving one.
    pub all_solutions: bool,
    /// Print every solution of a satisfaction problem, and only the best when optimising.
    pub all_satisfaction: bool,
    /// Print improving solutions as they are found.
    pub intermediate: bool,
    /// Stop after this many solutions of a satisfaction problem; 0 for all.
    pub num_solutions: Option<u64>,
    /// Let every solver depart from the search annotations.
    pub free_search: bool,
    /// Seed the solvers' random choices.
    pub random_seed: Option<i64>,
    /// Constrain the objective to be at least this.
    pub lower_bound: Option<Objective>,
    /// Constrain the objective to be at most this.
    pub upper_bound: Option<Objective>,
    /// Follow this schedule, as `sunlit schedule --json` prints it, instead of predicting one.
    pub plan: Option<PathBuf>,
    /// Keep the run and its best solution in this file as it goes.
    pub save: Option<PathBuf>,
    /// Start from the best solution of a saved run.
    pub resume: Option<PathBuf>,
    /// Count CPU time per core instead of elapsed time, for measuring on a busy machine.
    pub cpu_clock: bool,
    /// Do not give the final solution back to the user's model as data.
    pub no_source_check: bool,
    /// Accept a proof without letting a solver of another family try to refute it.
    pub no_second_opinion: bool,
    /// Stop this many milliseconds after compiling; 0 for no limit.
    #[serde(default)]
    pub search_limit: u64,
    /// Flags for the compile whose result is solved.
    #[serde(default)]
    pub compile: CompileOptions,
    /// When to stop, where to start, and how many different solutions to look for.
    #[serde(default)]
    pub study: StudyOptions,
    /// The options that the settings file can give defaults for.
    pub tuning: PortfolioOptions,
}

impl RunOptions {
    /// How many solutions of a satisfaction problem are wanted; `u64::MAX` for all.
    pub(crate) fn wanted_solutions(&self) -> u64 {
        match self.num_solutions {
            Some(0) => u64::MAX,
            Some(count) => count,
            None if self.all_solutions || self.all_satisfaction => u64::MAX,
            None => 1,
        }
    }

    /// The search limit in seconds, at most about thirty years.
    pub(crate) fn search_seconds(&self) -> Option<f64> {
        (self.search_limit > 0).then(|| (self.search_limit as f64 / 1000.0).min(1e9))
    }

    /// The flags that seed a model's own random numbers. MiniZinc takes no negative seed.
    pub(crate) fn seed_flags(&self) -> Vec<OsString> {
        self.random_seed.into_iter().flat_map(|seed| ["-r".into(), (seed & i64::MAX).to_string().into()]).collect()
    }
}

/// How to run the portfolio. Each is also a key of the settings file's `[run]` table.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
#[serde(default, deny_unknown_fields)]
pub struct PortfolioOptions {
    /// The number of cores.
    pub parallel: Option<usize>,
    /// Stop after this many milliseconds, compiling included; 0 for no limit.
    pub time_limit: Option<u64>,
    /// The megabytes that the compiler and solvers may hold together.
    pub memory_limit: Option<u64>,
    /// The solvers to choose from.
    pub portfolio: Option<Vec<String>>,
    /// The rules by which cores are given out.
    pub policy: Option<PolicyName>,
    /// Switch off mechanisms of the default policy.
    pub without: Option<Vec<Mechanism>>,
    /// Which search the solvers are given.
    pub search: Option<SearchChoice>,
    /// Accept a proof only when a second, different solver gives it too.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub confirm: bool,
    /// Stop when the best solution is within this share of a proven bound, such as 0.01.
    pub gap: Option<f64>,
    /// The knowledge base.
    pub kb: Option<PathBuf>,
    /// Start from what earlier runs of this model have taught, and add to that.
    pub learn: Option<bool>,
    /// The number of neighbours.
    pub neighbours: Option<usize>,
    /// The solver that gets the share of the neighbours that nobody solved.
    pub backup: Option<String>,
    /// A command that is given the FlatZinc file and prints the features as a JSON object.
    pub extractor: Option<String>,
    /// A static schedule to run first, such as gecode=2,chuffed=5 (seconds).
    pub presolve: Option<Vec<String>>,
    /// Do not suspend a solver within this many seconds of its last solution.
    pub wait: Option<f64>,
    /// Restart a solver whose bound is obsolete after this many seconds without a solution.
    pub restart: Option<f64>,
    /// The most restarts of each solver.
    pub max_restarts: Option<u32>,
    /// An option for one solver, such as gecode=--decay=0.9; repeat it for more.
    pub solver_option: Option<Vec<String>>,
}

impl PortfolioOptions {
    /// These options, with the gaps filled from the settings file's `[run]` table.
    pub fn over(&self, defaults: &toml::Table) -> Result<Self> {
        let mut table = defaults.clone();
        table.extend(toml::Table::try_from(self).context("an option is out of range")?);
        table.try_into().context("in [run] of the settings file")
    }
}
