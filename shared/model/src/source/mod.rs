//! The files that make up a problem.

#[doc(hidden)]
pub mod brackets;
#[doc(hidden)]
pub mod floats;
pub mod outline;
#[doc(hidden)]
pub mod tokens;

use std::collections::BTreeSet;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::xcsp;

const MOST_FILES: usize = 64;
const LONGEST_NAME: usize = 200;

/// What a file holds, by its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    /// `.mzn`
    Model,
    /// `.mzc` or `.mzc.mzn`
    Checker,
    /// `.dzn` or `.json`
    Data,
    /// `.fzn` or `.fzn.json`
    FlatZinc,
    /// `.xml`, possibly compressed
    Xcsp,
}

const ENDINGS: [(&str, FileKind); 7] = [
    (".mzc.mzn", FileKind::Checker),
    (".mzc", FileKind::Checker),
    (".mzn", FileKind::Model),
    (".fzn.json", FileKind::FlatZinc),
    (".fzn", FileKind::FlatZinc),
    (".dzn", FileKind::Data),
    (".json", FileKind::Data),
];

/// The ending by which MiniZinc knows the file, in lower case, and the kind that it stands for.
pub fn known_ending(path: &Path) -> Option<(&'static str, FileKind)> {
    let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
    ENDINGS.into_iter().find(|(ending, _)| name.ends_with(ending))
}

impl FileKind {
    /// The kind that a file's name stands for, in any letter case.
    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        let is_xcsp = xcsp::is_xcsp_name(&path.as_ref().to_string_lossy());
        known_ending(path.as_ref()).map(|(_, kind)| kind).or(is_xcsp.then_some(Self::Xcsp))
    }
}

/// A file that is held in memory: in the playground, or in a request to the server.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct SourceFile {
    /// Without a folder. Its ending says what it holds.
    pub name: String,
    /// The contents.
    pub text: String,
}

impl SourceFile {
    /// What it holds.
    pub fn kind(&self) -> Option<FileKind> {
        FileKind::of(&self.name)
    }

    /// Says why these files cannot stand together in one folder, if they cannot.
    ///
    /// No accepted name is a path, a flag, or one of MiniZinc's parameter or solver files.
    pub fn check_names(files: &[Self]) -> Result<(), String> {
        if !(1..=MOST_FILES).contains(&files.len()) {
            return Err(format!("a problem has from 1 to {MOST_FILES} files"));
        }
        let is_plain = |letter: char| !letter.is_control() && !"/\\:\"<>|*?".contains(letter);
        let mut names = BTreeSet::new();
        for file @ Self { name, .. } in files {
            if name.len() > LONGEST_NAME || name.starts_with(['.', '-', ' ']) || !name.chars().all(is_plain) {
                return Err(format!(
                    "`{name:.60}` is not a plain file name: it must have no folder, begin with neither a dot nor a \
                     dash, and be at most {LONGEST_NAME} bytes long"
                ));
            } else if file.kind().is_none() {
                return Err(format!("`{name}` must end in .mzn, .dzn, .json, .fzn or .xml"));
            } else if !names.insert(name.to_lowercase()) {
                return Err(format!("two files are called `{name}`"));
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_accepted(name: &str) -> bool {
        SourceFile::check_names(&[SourceFile { name: name.into(), text: String::new() }]).is_ok()
    }

    #[test]
    fn ordinary_names_are_accepted() {
        for name in ["tournée (2).MZN", "week 1.json", "a..b.fzn", "queens.xml"] {
            assert!(is_accepted(name), "{name}");
        }
    }

    #[test]
    fn paths_flags_and_configuration_files_are_not() {
        let paths = ["../a.mzn", "/a.mzn", "a/b.mzn", "a\\b.mzn", "..", ".a.mzn", "", "a\0.mzn", "cmd:a.dzn"];
        for name in paths.into_iter().chain(["-I.mzn", "--solver=a.mzn", "a.mpc", "a.msc", "a.sh", "mzn"]) {
            assert!(!is_accepted(name), "{name:?}");
        }
        assert!(!is_accepted(&format!("{}.mzn", "a".repeat(300))));
    }
}
