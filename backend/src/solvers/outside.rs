//! How a solver of the user's MiniZinc is compiled for and started.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::known::{AcceptedSearch, Entry};
use crate::minizinc::{Configuration, MiniZinc};

/// Everything that a member needs to run one of MiniZinc's solvers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outside {
    /// The MiniZinc that compiles for it.
    pub minizinc: PathBuf,
    /// Its solver file, or its id if it is built into MiniZinc.
    pub configuration: PathBuf,
    /// What reads its FlatZinc. This is MiniZinc only for a built-in solver, because MiniZinc would
    /// put any other in a process group that our signals do not reach.
    pub program: PathBuf,
    /// What the program is always given.
    pub arguments: Vec<String>,
    /// The standard flags that it takes, such as `-f`.
    pub flags: Vec<String>,
    /// The table of its native constraints, if one fits this version.
    pub natives: Option<String>,
    /// The file, such as `gecode.mzn`, that declares its own predicates and annotations.
    pub include: Option<String>,
    /// The search annotations that it takes.
    pub search: AcceptedSearch,
    /// Last words that stand for `=====UNSATISFIABLE=====`.
    pub refutations: Vec<String>,
}

impl Outside {
    pub(super) fn new(minizinc: &MiniZinc, listed: &Configuration, entry: &Entry) -> Result<Self> {
        let reads_text = listed.input_type.as_ref().map_or(listed.supports_fzn != Some(false), |kind| kind == "FZN");
        ensure!(reads_text, "it does not read FlatZinc text");
        let file = &listed.resolved.config_file;
        let mut arguments = listed.arguments.clone();
        let (configuration, program) = if file.as_os_str().is_empty() {
            arguments.extend(["--solver".into(), listed.id.clone()]);
            (listed.id.as_str().into(), minizinc.path.clone())
        } else {
            let name = listed.executable.as_deref().unwrap_or_default();
            let program = listed.resolved.executable.clone().or_else(|| which::which(name).ok());
            let missing = || format!("its program `{name}`, named in {}, is missing", file.display());
            (file.clone(), program.with_context(missing)?)
        };
        let asked = [
            (listed.needs_mzn_executable, "--minizinc-exe", &minizinc.path),
            (listed.needs_stdlib_dir, "--stdlib-dir", &minizinc.library),
        ];
        for (_, flag, path) in asked.into_iter().filter(|(needed, ..)| *needed) {
            arguments.extend([flag.into(), path.display().to_string()]);
        }
        arguments.extend(entry.arguments.iter().cloned());
        let fits = entry.natives_fit.iter().any(|version| listed.version.starts_with(version));
        Ok(Self {
            minizinc: minizinc.path.clone(),
            configuration,
            program,
            arguments,
            flags: listed.std_flags.clone(),
            natives: fits.then(|| entry.id.clone()),
            include: listed.include().map(|_| listed.short_id() + ".mzn"),
            search: entry.search.clone(),
            refutations: entry.refutations.clone(),
        })
    }

    /// Whether it lives inside MiniZinc.
    pub fn is_built_in(&self) -> bool {
        self.program == self.minizinc
    }

    /// Whether it takes this standard flag.
    pub fn takes(&self, flag: &str) -> bool {
        self.flags.iter().any(|taken| taken == flag)
    }

    /// The command that compiles a MiniZinc model with the solver's own library.
    pub fn compiler(&self, model: &Path, flatzinc: &Path) -> Command {
        let mut command = Command::new(&self.minizinc);
        command.arg("--solver").arg(&self.configuration);
        command.args(["--compile", "--no-output-ozn", "--fzn"]).arg(flatzinc).arg(model);
        command
    }

    /// The command that solves, still without the run's flags and the FlatZinc file.
    pub fn solver(&self, options: &[String]) -> Command {
        let mut command = Command::new(&self.program);
        command.args(&self.arguments).args(options);
        command
    }
}
