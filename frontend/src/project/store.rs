//! The projects in the browser's local storage, each under a key of its own.
//!
//! A write there is done when it returns, so no reload can come between a key and its saving.

use gloo_storage::{LocalStorage, Storage};
use serde::{Deserialize, Serialize};

use super::Project;

/// Names this version of the format.
const PREFIX: &str = "sunlit.project.1.";
/// Release 0.1 kept one list of files.
const RELEASED_KEY: &str = "sunlit.files.1";
/// No browser's local storage takes more.
const LARGEST_BYTES: usize = 16 << 20;

#[derive(Clone, Serialize, Deserialize)]
pub struct Stored {
    pub id: String,
    /// When it was last saved, in milliseconds since 1970. It also tells one tab's version from another's.
    pub saved: f64,
    /// An example or a blank that nobody has changed is not kept once it is left.
    pub is_untouched: bool,
    pub project: Project,
}

pub fn new_id() -> String {
    format!("{:x}", (js_sys::Math::random() * 2f64.powi(53)) as u64)
}

pub fn load(id: &str) -> Option<Stored> {
    LocalStorage::get(format!("{PREFIX}{id}")).ok().filter(|stored: &Stored| stored.project.check().is_ok())
}

/// Says whether there was room.
pub fn save(stored: &Stored) -> bool {
    stored.project.files.iter().map(|file| file.text.len()).sum::<usize>() <= LARGEST_BYTES
        && LocalStorage::set(format!("{PREFIX}{}", stored.id), stored).is_ok()
}

pub fn delete(id: &str) {
    LocalStorage::delete(format!("{PREFIX}{id}"));
}

/// Every project, the latest first.
pub fn all() -> Vec<Stored> {
    let keys = (0..LocalStorage::length()).filter_map(|position| LocalStorage::raw().key(position).ok()?);
    let mut all: Vec<Stored> = keys.filter_map(|key| load(key.strip_prefix(PREFIX)?)).collect();
    all.sort_by(|a, b| b.saved.total_cmp(&a.saved));
    all
}

/// `name`, with a number after it if another project has it.
pub fn free_name(name: &str) -> String {
    let taken: Vec<String> = all().into_iter().map(|stored| stored.project.name).collect();
    let numbered = (2..).map(|number| format!("{name} {number}"));
    std::iter::once(name.to_owned()).chain(numbered).find(|name| !taken.contains(name)).unwrap_or_default()
}

/// Makes a project of the files that release 0.1 left, and gives it.
pub fn migrate() -> Option<Stored> {
    let mut project = Project::of_files(LocalStorage::get(RELEASED_KEY).ok()?);
    project.check().ok()?;
    project.name = free_name(&project.name);
    let stored = Stored { id: new_id(), saved: js_sys::Date::now(), is_untouched: false, project };
    // There may be no room for both.
    LocalStorage::delete(RELEASED_KEY);
    if !save(&stored) {
        let _ = LocalStorage::set(RELEASED_KEY, &stored.project.files);
    }
    Some(stored)
}
