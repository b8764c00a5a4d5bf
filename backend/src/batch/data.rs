//! The data files of a batch, and their names.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use walkdir::{DirEntry, WalkDir};

/// The data files by name: those given, and every .dzn and .json file under the folders given, except
/// hidden ones and what batches have written.
pub fn data_files(given: &[PathBuf]) -> Result<BTreeMap<String, PathBuf>> {
    let (mut files, mut seen) = (BTreeMap::new(), BTreeSet::new());
    for root in given {
        let wanted = |entry: &DirEntry| {
            let hidden = entry.file_name().to_string_lossy().starts_with('.');
            entry.depth() == 0 || !(hidden || entry.path().join(super::PROGRESS_FILE).exists())
        };
        for entry in WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter().filter_entry(wanted) {
            let entry = entry.with_context(|| format!("cannot open {}", root.display()))?;
            let path = entry.path();
            if entry.file_type().is_dir() || entry.depth() > 0 && !is_data(path) {
                continue;
            }
            ensure!(is_data(path), "{} is not a .dzn or .json file", path.display());
            if !seen.insert(path.canonicalize()?) {
                continue;
            }
            // Several folders are told apart by their own names.
            let parts = entry.depth() + usize::from(entry.depth() == 0 || given.len() > 1);
            let absolute = std::path::absolute(path)?;
            let mut name: Vec<_> = absolute.iter().rev().take(parts).map(|part| part.to_string_lossy()).collect();
            name.reverse();
            name.retain(|part| part != ".." && part != "/");
            if let Some(other) = files.insert(name.join("/"), path.to_owned()) {
                bail!(
                    "{} and {} would have the same name: give their common folder instead",
                    other.display(),
                    path.display()
                );
            }
        }
    }
    ensure!(!files.is_empty(), "there is no .dzn or .json file in {}", given[0].display());
    Ok(files)
}

fn is_data(path: &Path) -> bool {
    path.extension().is_some_and(|extension| ["dzn", "json"].iter().any(|known| extension.eq_ignore_ascii_case(known)))
}
