//! Finds the lines of the source from which flat constraints come.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Result, ensure};
use sunlit_model::flatzinc::{Annotation, Constraint, Predicate};
use sunlit_model::floats::is_nonlinear;

use super::trial::Trial;
use super::{Checker, Steps};

/// The most places that are named.
const MAX_PLACES: usize = 5;

impl Checker {
    /// One line for each place in the user's files where one of these functions is used in a non-linear way.
    pub fn locate(&self, functions: &[Predicate], steps: &Steps) -> Result<Vec<String>> {
        ensure!(self.text.is_unchanged(), "the model's files cannot be read again as they were");
        let folder = tempfile::tempdir_in(&self.folder)?;
        let model = Trial { checker: self, folder: folder.path(), steps }.with_paths()?;
        let uses = model.constraints.iter().filter(|used| functions.contains(&used.predicate) && is_nonlinear(used));
        let places: BTreeSet<_> = uses.filter_map(|used| Some((self.place_of(used)?, used.predicate.name()))).collect();
        let describe = |((file, line), name)| self.source.restore_paths(&format!("`{name}` comes from {file}:{line}"));
        Ok(places.into_iter().take(MAX_PLACES).map(describe).collect())
    }

    /// The innermost frame of its path that is in one of the user's files. A frame begins `file|line|column|`.
    fn place_of<'a>(&self, constraint: &'a Constraint) -> Option<(&'a str, usize)> {
        let mut calls = constraint.annotations.iter().filter_map(Annotation::as_call);
        let (_, [Annotation::Text(path)]) = calls.find(|&(name, _)| name == "mzn_path")? else { return None };
        path.rsplit(';').find_map(|frame| {
            let [file, line, column, _] = frame.splitn(4, '|').collect::<Vec<_>>()[..] else { return None };
            let line = line.parse().ok()?;
            self.text.item_at(Path::new(file), line, column.parse().ok()?).map(|_| (file, line))
        })
    }
}
