//! The files that make up a problem, in any order and however they were saved.

mod any_paths;
pub mod confinement;
mod exponents;
pub mod includes;
mod json_types;
mod staging;

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

pub(crate) use json_types::JsonData;
pub use staging::{Source, Staged};
pub(crate) use sunlit_model::source::brackets;
pub use sunlit_model::source::{FileKind, tokens};

use sunlit_system::files;

/// What MiniZinc's messages call a model that came on standard input.
pub(crate) const PIPED_NAME: &str = "stdin";

/// A model and its data.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Inputs {
    /// Model (.mzn), data (.dzn, .json) and checker (.mzc) files in any order, or one FlatZinc or XCSP file.
    #[serde(with = "any_paths")]
    pub files: Vec<PathBuf>,
    /// A model file.
    #[serde(with = "any_paths")]
    pub models: Vec<PathBuf>,
    /// A data file.
    #[serde(with = "any_paths")]
    pub data: Vec<PathBuf>,
    /// A solution checker.
    #[serde(with = "any_paths")]
    pub checkers: Vec<PathBuf>,
    /// Data on the command line, such as 'n = 8'.
    pub assignments: Vec<String>,
    /// A folder in which to look for included files.
    #[serde(with = "any_paths")]
    pub search_folders: Vec<PathBuf>,
    /// An argument for the MiniZinc compiler, such as -O2.
    pub compiler_flags: Vec<OsString>,
    /// The library of global constraints that MiniZinc's `-G` names: a folder of its own, or an absolute path.
    #[serde(default)]
    pub library: Option<OsString>,
    /// Data on the command line as JSON, such as `{"n": 8}`.
    #[serde(default)]
    pub json_data: Vec<String>,
    /// The one of `files` that holds what came on standard input, and that messages call `stdin`.
    #[serde(default)]
    pub piped: Option<PathBuf>,
}

impl Inputs {
    /// These files, with no other option.
    pub fn of_files(files: Vec<PathBuf>) -> Self {
        Self { files, ..Self::default() }
    }

    fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.models.iter().chain(&self.files).chain(&self.data).chain(&self.checkers)
    }

    /// The files' names, as a title.
    pub fn title(&self) -> String {
        self.paths().map(|path| files::name(path)).collect::<Vec<_>>().join(" ")
    }

    /// Refuses to have `file` written if it is one of these.
    pub fn ensure_spared_by(&self, file: &Path) -> Result<()> {
        let Ok(target) = file.canonicalize() else { return Ok(()) };
        let is_input = self.paths().any(|input| input.canonicalize().is_ok_and(|input| input == target));
        ensure!(!is_input, "{} is one of the files to solve, so it is left alone: write elsewhere", file.display());
        Ok(())
    }

    /// The kind of the problem's main file, having checked that the files exist and belong together.
    pub fn kind(&self) -> Result<FileKind> {
        let mut kinds = Vec::new();
        for path in self.paths() {
            let shown = path.display();
            let metadata = fs::metadata(path).with_context(|| format!("cannot read {shown}"))?;
            ensure!(!metadata.is_dir(), "{shown} is a folder; name the model and data files in it");
            let Some(kind) = FileKind::of(path) else {
                bail!("cannot tell what {shown} holds: its name should end in .mzn, .dzn, .json, .mzc, .fzn or .xml");
            };
            if matches!(kind, FileKind::FlatZinc | FileKind::Xcsp) {
                let is_alone = self.paths().count() == 1 && self.assignments.is_empty() && self.json_data.is_empty();
                ensure!(is_alone, "{shown} is a whole problem, and takes no other file or data");
                return Ok(kind);
            }
            kinds.push(kind);
        }
        ensure!(kinds.contains(&FileKind::Model), "no model was given: name a .mzn, .fzn or XCSP file");
        Ok(FileKind::Model)
    }
}
