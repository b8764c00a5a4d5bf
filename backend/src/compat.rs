//! The released paths of what now lives in other crates. Nothing else in this crate depends on it.

use std::path::{Path, PathBuf};

use anyhow::Result;
use sunlit_runner::input::{FileKind, Inputs, Staged};
use sunlit_runner::request::PortfolioOptions;

use crate::flags::{ModelArgs, Tuning};

/// The code that drives each kind of solver, inside a member process.
pub mod engines {
    pub use sunlit_engines::{huub, lns, outside, run};
}

/// This machine as Sunlit sees it: the data folder, the settings, MiniZinc and the solvers.
pub mod environment {
    pub use sunlit_runner::environment::{Environment, Locations, Locations as EnvironmentArgs};
}

/// The files that make up a problem.
pub mod input {
    pub use sunlit_runner::input::{FileKind, Inputs, Source, Staged};

    pub use crate::flags::ModelArgs;
}

/// The process that runs one attempt.
pub mod member {
    pub use sunlit_engines::member::{
        Ending, Incumbent, Job, Link, PreparedJob as Task, Report, decode_values, encode_values,
    };
    pub use sunlit_engines::serve;
    pub use sunlit_portfolio::choices::SearchChoice;
}

/// MiniZinc: finding it, compiling with it and printing through it.
pub mod minizinc {
    use std::time::Duration;

    use anyhow::Result;
    use sunlit_runner::environment::Environment;
    use sunlit_runner::flatten as plain;
    pub use sunlit_runner::flatten::{Flat, FlatFile};
    pub use sunlit_runner::minizinc::{Configuration, Library, MiniZinc, Registration, Version};
    pub use sunlit_system::files::read_flatzinc;

    use crate::flags::ModelArgs;

    /// Flattens a MiniZinc, FlatZinc or XCSP problem with the neutral library, in at most `limit` of CPU time.
    pub fn flatten(args: &ModelArgs, environment: &Environment, limit: Option<Duration>) -> Result<Flat> {
        plain::flatten(&args.clone().into(), environment, limit)
    }

    /// As [`flatten`], without reading the result.
    pub fn flatten_to_file(args: &ModelArgs, environment: &Environment, limit: Option<Duration>) -> Result<FlatFile> {
        plain::flatten_to_file(&args.clone().into(), environment, limit)
    }

    /// Like [`flatten`], but every array that the model declares keeps its name and shape.
    pub fn flatten_with_names(args: &ModelArgs, environment: &Environment) -> Result<Flat> {
        plain::flatten_with_names(&args.clone().into(), environment)
    }
}

/// Child processes, signals and memory.
pub mod process {
    pub use sunlit_system::process::{
        Group, Interruption as Request, Orphans, Usage, Workspace, available_cores, available_memory, become_sunlit,
        crashed, create_pipe, describe_exit, die_with_parent, memory_limit, on_closed_output, on_signals, open_pipe,
        own_program, pause_self, set_own_program, sweep_when_abandoned, terminate,
    };
}

/// Runs a portfolio on real processes.
pub mod runner {
    use anyhow::Result;
    pub use sunlit_portfolio::choices::{Mechanism, PolicyName};
    use sunlit_portfolio::select::{Prediction, Selector};
    use sunlit_runner::environment::Environment;
    pub use sunlit_runner::{Remote, Runner};

    use crate::flags::ModelArgs;
    pub use crate::flags::{SolveFlags as Request, SolveOptions, Tuning};

    /// What a run with this tuning would predict, or else what `selector` does.
    pub fn preview(
        model: &ModelArgs,
        tuning: Tuning,
        selector: Option<Selector>,
        environment: &Environment,
    ) -> Result<Prediction> {
        sunlit_runner::preview(&model.clone().into(), tuning.into(), selector, environment)
            .map(|preview| preview.prediction)
    }
}

/// Spreads a command that can resume over a Slurm job array.
pub mod slurm {
    pub use crate::job_array::{Array, ArrayTask, ArrayTask as Task, Role, SlurmArgs};
}

/// The solvers: what each is, and which of them this machine has.
pub mod solvers {
    pub use sunlit_engines::solver::{AcceptedSearch, Engine, Outside, Solver};
    pub use sunlit_runner::solvers::{Catalogue, Unusable, known_members};
}

impl ModelArgs {
    /// These files, with no other option.
    pub fn of_files(files: Vec<PathBuf>) -> Self {
        Self { files, ..Self::default() }
    }

    /// The files' names, as a title.
    pub fn title(&self) -> String {
        Inputs::from(self.clone()).title()
    }

    /// The kind of the problem's main file, having checked that the files exist and belong together.
    pub fn kind(&self) -> Result<FileKind> {
        Inputs::from(self.clone()).kind()
    }

    /// Prepares the problem, writing what it must into `folder`.
    pub fn stage(&self, folder: &Path) -> Result<Staged> {
        Inputs::from(self.clone()).stage(folder)
    }
}

impl Tuning {
    /// These options, with the gaps filled from the settings file's `[run]` table.
    pub fn over(&self, defaults: &toml::Table) -> Result<Self> {
        PortfolioOptions::from(self.clone()).over(defaults).map(Self::from)
    }
}
