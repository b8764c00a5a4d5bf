//! What to solve and how, as plain data.

mod breakable;
mod client;
mod compile;
mod options;
mod printing;
mod study;
pub(crate) mod validation;

use std::path::PathBuf;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use sunlit_model::objective::Objective;

pub use self::breakable::Breakable;
pub use self::compile::CompileOptions;
pub use self::options::{PortfolioOptions, RunOptions};
pub use self::printing::{OutputMode, PrintOptions};
pub use self::study::StudyOptions;
use crate::input::Inputs;

/// What to solve and how. The methods set the usual options, and the fields hold all of them.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
#[must_use]
pub struct Request {
    /// The model and its data.
    pub model: Inputs,
    /// How to solve it.
    pub options: RunOptions,
    /// The form in which solutions are printed.
    pub output: PrintOptions,
    /// If there is no solution, look for a small set of constraints that conflict.
    pub explain: bool,
    /// If there is no solution, give one that breaks as few constraints as it can.
    #[serde(default)]
    pub relax: bool,
    /// The only constraints that it may break. Naming any implies `relax`.
    #[serde(default)]
    pub breakable: Vec<Breakable>,
    /// Hold the MiniZinc that an XCSP instance becomes to the server's check of submitted text.
    pub is_confined: bool,
}

impl Request {
    /// Solves these model, data and checker files, or this one FlatZinc or XCSP file.
    pub fn new(files: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self::default().files(files)
    }

    /// Adds files.
    pub fn files(mut self, files: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        self.model.files.extend(files.into_iter().map(Into::into));
        self
    }

    /// Adds data as MiniZinc text, such as `n = 8`.
    pub fn data(mut self, assignments: impl Into<String>) -> Self {
        self.model.assignments.push(assignments.into());
        self
    }

    /// Uses this many cores.
    pub fn cores(mut self, cores: usize) -> Self {
        self.options.tuning.parallel = Some(cores);
        self
    }

    /// Stops after this long, compiling included.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        // Zero would mean no limit.
        self.options.tuning.time_limit = Some(limit.as_millis().clamp(1, i64::MAX as u128) as u64);
        self
    }

    /// Chooses among these solvers only.
    pub fn portfolio(mut self, solvers: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.options.tuning.portfolio = Some(solvers.into_iter().map(Into::into).collect());
        self
    }

    /// Seeds the solvers' random choices.
    pub fn seed(mut self, seed: i64) -> Self {
        self.options.random_seed = Some(seed);
        self
    }

    /// Prints solutions in this form.
    pub fn output_mode(mut self, mode: OutputMode) -> Self {
        self.output.output_mode = mode;
        self
    }

    /// Does not give the final solution back to the model as data, which saves a compile.
    pub fn without_source_check(mut self) -> Self {
        self.options.no_source_check = true;
        self
    }

    /// Stops after this long without a better solution or bound.
    pub fn stall(mut self, patience: Duration) -> Self {
        self.options.study.stall = Some(patience.as_secs_f64());
        self
    }

    /// Stops at a solution whose objective is this good.
    pub fn target(mut self, value: Objective) -> Self {
        self.options.study.target = Some(value);
        self
    }

    /// Starts from a saved run, or a solution as dzn or JSON, which may be for other data.
    pub fn start_from(mut self, file: impl Into<PathBuf>) -> Self {
        self.options.study.start_from = Some(file.into());
        self
    }

    /// Changes as few of the start's values as possible.
    pub fn fewest_changes(mut self) -> Self {
        self.options.study.fewest_changes = true;
        self
    }

    /// Keeps these values of the start, such as `shift[.., 1..7]`.
    pub fn keep(mut self, values: impl Into<String>) -> Self {
        self.options.study.keep.push(values.into());
        self
    }

    /// Finds this many solutions that differ as much as they can, within the share `gap` of the best.
    pub fn diverse(mut self, count: usize, gap: f64) -> Self {
        (self.options.study.diverse, self.options.tuning.gap) = (Some(count), Some(gap));
        self
    }

    /// Gives the same answer on every run, after at most this much work on each core. A unit takes a few seconds.
    pub fn deterministic(mut self, work_limit: Option<f64>) -> Self {
        (self.options.study.deterministic, self.options.study.work_limit) = (true, work_limit);
        self
    }

    /// If there is no solution, looks for a small set of constraints that conflict.
    pub fn explained(self) -> Self {
        Self { explain: true, ..self }
    }

    /// If there is no solution, gives one that breaks as few constraints as it can, and lists them in the account.
    pub fn relaxed(self) -> Self {
        Self { relax: true, ..self }
    }

    /// The same, but breaks only the constraints that are named like this, each iteration at this weight.
    pub fn may_break(mut self, name: impl Into<String>, weight: u32) -> Self {
        self.breakable.push(Breakable { name: name.into(), weight });
        self
    }

    pub(crate) fn relaxes(&self) -> bool {
        self.relax || !self.breakable.is_empty()
    }
}
