//! Flags for the one compile whose result is solved.

use std::ffi::OsString;

use serde::{Deserialize, Serialize};

/// MiniZinc's flags that leave the model's meaning alone. The compiles that check a result do without them.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
#[serde(default)]
pub struct CompileOptions {
    /// How to optimise, such as `-O2`. They are dropped once the compiler's optimiser is under suspicion.
    pub optimising: Vec<OsString>,
    /// What to say meanwhile, such as `-Werror`.
    pub reporting: Vec<OsString>,
}
