//! A project: named files in folders, of which some are chosen to be solved.

mod problem;
pub mod store;

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use sunlit_shared::source::{FileKind, SourceFile};

pub use self::problem::{Role, folded, unfolded};

const MOST_FILES: usize = 500;

/// There is always at least one file, and their paths are valid and distinct.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Project {
    pub name: String,
    /// Their names are paths, with `/` after a folder.
    pub files: Vec<SourceFile>,
    /// The paths of the files to solve. Of two that cannot go together, the earlier is used.
    wanted: Vec<String>,
}

impl Project {
    /// A project in which every file is wanted.
    pub fn new(name: impl Into<String>, files: Vec<SourceFile>) -> Self {
        Self { name: name.into(), wanted: files.iter().map(|file| file.name.clone()).collect(), files }
    }

    /// A project that is called after its first model.
    pub fn of_files(files: Vec<SourceFile>) -> Self {
        let first = files.iter().find(|file| file.kind() != Some(FileKind::Data)).or(files.first());
        let name = first.and_then(|file| folder_and_name(&file.name).1.split('.').next());
        Self::new(name.unwrap_or_default().to_owned(), files)
    }

    pub fn blank() -> Self {
        Self::new("Untitled", vec![SourceFile { name: "model.mzn".into(), text: String::new() }])
    }

    pub fn position(&self, path: &str) -> Option<usize> {
        self.files.iter().position(|file| file.name == path)
    }

    /// Adds a file, to be solved. Gives the one that it replaces.
    pub fn put(&mut self, file: SourceFile) -> Option<SourceFile> {
        self.want(&file.name, true);
        match self.position(&file.name) {
            Some(position) => Some(std::mem::replace(&mut self.files[position], file)),
            None => {
                self.files.push(file);
                None
            }
        }
    }

    /// Takes a file out. The last one leaves an empty model.
    pub fn remove(&mut self, path: &str) -> Option<SourceFile> {
        let file = self.files.remove(self.position(path)?);
        self.wanted.retain(|other| other != path);
        if self.files.is_empty() {
            *self = Self::new(self.name.clone(), Self::blank().files);
        }
        Some(file)
    }

    pub fn rename_file(&mut self, old: &str, new: &str) {
        let paths = self.files.iter_mut().map(|file| &mut file.name).chain(&mut self.wanted);
        paths.filter(|path| *path == old).for_each(|path| new.clone_into(path));
    }

    /// Chooses a file in place of its rivals, or leaves it out with nothing in its place.
    pub fn want(&mut self, path: &str, is_wanted: bool) {
        if is_wanted {
            self.wanted.retain(|other| other != path);
            self.wanted.insert(0, path.into());
        } else {
            let roles = self.roles();
            let stays =
                |other: &&String| *other != path && self.position(other).is_some_and(|at| roles[at] != Role::LeftOut);
            self.wanted = self.wanted.iter().filter(stays).cloned().collect();
        }
    }

    /// Says why this is no project, if it is none.
    pub fn check(&self) -> Result<(), String> {
        if !(1..=MOST_FILES).contains(&self.files.len()) {
            return Err(format!("a project has from 1 to {MOST_FILES} files"));
        }
        let mut paths = BTreeSet::new();
        for SourceFile { name, .. } in &self.files {
            check_path(name)?;
            if !paths.insert(folded(name).to_lowercase()) {
                return Err(format!("two files are called `{name}`"));
            }
        }
        Ok(())
    }
}

/// Says why no file of a project can have this path, if none can.
pub fn check_path(path: &str) -> Result<(), String> {
    if path.split('/').any(|part| part.is_empty() || part.starts_with('.')) {
        return Err(format!("`{path:.60}` has a folder or a name that is empty or begins with a dot"));
    }
    SourceFile::check_names(&[SourceFile { name: folded(path), text: String::new() }]).map_err(|cause| unfolded(&cause))
}

/// The folder is empty at the top of the project.
pub fn folder_and_name(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap_or(("", path))
}
