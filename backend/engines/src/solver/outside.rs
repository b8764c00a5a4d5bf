//! How a solver of the user's MiniZinc is compiled for and started.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde::{Deserialize, Serialize};
pub use sunlit_exchange::AcceptedSearch;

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
