//! The files that make up a problem, in any order and however they were saved.

mod any_paths;
pub mod confinement;
mod exponents;
pub mod includes;
mod json_types;
mod staging;

use std::ffi::OsString;
use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

pub(crate) use json_types::JsonData;
pub use staging::{Source, Staged};
pub(crate) use sunlit_model::source::brackets;
pub use sunlit_model::source::{FileKind, tokens};

use sunlit_system::files;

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
                let is_alone = self.paths().count() == 1 && self.assignments.is_empty();
                ensure!(is_alone, "{shown} is a whole problem, and takes no other file or data");
                return Ok(kind);
            }
            kinds.push(kind);
        }
        ensure!(kinds.contains(&FileKind::Model), "no model was given: name a .mzn, .fzn or XCSP file");
        Ok(FileKind::Model)
    }
}
