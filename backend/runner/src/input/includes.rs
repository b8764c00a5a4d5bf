//! Finds the files that a model includes.

use std::path::{Path, PathBuf};

pub use sunlit_model::source::outline::included_names;

use super::tokens::Token;

/// The user's own file that `name` stands for in `includer`, if it is not one of MiniZinc's.
pub fn resolve(name: Token<'_>, includer: &Path, folders: &[PathBuf]) -> Option<PathBuf> {
    let places = includer.parent().into_iter().chain(folders.iter().map(PathBuf::as_path));
    places.map(|place| place.join(name.text.trim_matches('"'))).find(|path| path.is_file())
}
