//! The files in the editor.

use gloo_events::EventListener;
use gloo_storage::{LocalStorage as Browser, Storage};
use gloo_timers::callback::Timeout;
use leptos::prelude::*;
use sunlit_shared::source::{self, FileKind, SourceFile};

use super::Notices;
use crate::examples::EXAMPLES;
use crate::host::{self, Location};

const STORAGE_KEY: &str = "sunlit.files.1";
const SAVE_AFTER_MILLISECONDS: u32 = 300;

/// There is always at least one file, and names are valid and distinct.
#[derive(Clone, Copy)]
pub struct Workspace {
    pub files: RwSignal<Vec<SourceFile>>,
    /// The position of the file on show. It is set again whenever that file changes other than by typing.
    pub active: RwSignal<usize>,
    /// A line and column that the editor should go to.
    pub cursor: RwSignal<Option<(usize, usize)>>,
    notices: Notices,
}

impl Workspace {
    /// The files of the last visit, or else the first example. From now on every change is saved.
    pub fn restore(notices: Notices) -> Self {
        let saved = Browser::get::<Vec<SourceFile>>(STORAGE_KEY).ok().filter(|files| check(files).is_ok());
        let files = RwSignal::new(saved.unwrap_or_else(|| EXAMPLES[0].files()));
        let unsaved = StoredValue::new(false);
        let save = move || {
            // A tab that has changed nothing must not overwrite the work of another.
            if unsaved.try_update_value(std::mem::take) == Some(true)
                && files.with_untracked(|files| Browser::set(STORAGE_KEY, files)).is_err()
            {
                notices.fail("The browser has no room for these files, so a reload will lose them. Download them.");
            }
        };
        let schedule_save = move |(): &(), _: Option<&()>, _: Option<Timeout>| {
            unsaved.set_value(true);
            Timeout::new(SAVE_AFTER_MILLISECONDS, save)
        };
        Effect::watch(move || files.track(), schedule_save, false);
        EventListener::new(&window(), "pagehide", move |_| save()).forget();
        Self { files, active: RwSignal::new(0), cursor: RwSignal::new(None), notices }
    }

    /// The file on show.
    pub fn active_file(self) -> SourceFile {
        let active = self.active.get();
        self.files.with_untracked(|files| files[active].clone())
    }

    /// Takes in what was typed.
    pub fn edit(self, text: String) {
        self.files.update(|files| files[self.active.get_untracked()].text = text);
    }

    /// Puts other files in place of all. If that loses any of the user's work, it can be undone.
    pub fn replace(self, files: Vec<SourceFile>) -> Result<(), String> {
        self.change(files, 0)
    }

    /// A model starts afresh, and data joins the files that are there.
    pub fn take_in(self, mut opened: Vec<SourceFile>) -> Result<(), String> {
        let is_data = |file: &SourceFile| file.kind() == Some(FileKind::Data);
        // The compiler knows only endings in lower case.
        for SourceFile { name, .. } in &mut opened {
            let ending = source::known_ending(name.as_ref()).map_or("", |(ending, _)| ending);
            name.replace_range(name.len() - ending.len().., ending);
        }
        opened.sort_by_key(is_data);
        match opened.first() {
            None => Ok(()),
            Some(first) if !is_data(first) => self.replace(opened),
            Some(_) => {
                let mut files = self.files.get_untracked();
                files.retain(|file| opened.iter().all(|new| new.name != file.name));
                let first_new = files.len();
                self.change([files, opened].concat(), first_new)
            }
        }
    }

    /// Adds an empty file.
    pub fn add(self, name: String) -> Result<(), String> {
        let mut files = self.files.get_untracked();
        let position = files.len();
        files.push(SourceFile { name, text: String::new() });
        self.change(files, position)
    }

    /// Renames the file on show.
    pub fn rename(self, name: String) -> Result<(), String> {
        let (mut files, active) = (self.files.get_untracked(), self.active.get_untracked());
        files[active].name = name;
        self.change(files, active)
    }

    /// Closes a file. The last one leaves an empty model.
    pub fn close(self, position: usize) {
        let mut files = self.files.get_untracked();
        files.remove(position);
        if files.is_empty() {
            files.push(SourceFile { name: "model.mzn".into(), text: String::new() });
        }
        self.notices.report(self.change(files, position.saturating_sub(1)));
    }

    /// Shows a place in one of the files.
    pub fn reveal(self, location: &Location) {
        if let Some(position) =
            self.files.with_untracked(|files| files.iter().position(|file| file.name == location.filename))
        {
            self.active.set(position);
            self.cursor.set(Some((location.first_line, location.first_column)));
        }
    }

    /// Puts a search annotation on the solve item, and more items after it. The editor can undo it.
    pub fn insert_search(self, annotation: &str, items: &str) -> Result<(), String> {
        let mut files = self.files.get_untracked();
        let annotate = |(position, file): (usize, &SourceFile)| {
            let is_model = file.kind() == Some(FileKind::Model);
            Some((position, is_model.then(|| host::with_search(&file.text, annotation))??))
        };
        let (position, mut text) =
            files.iter().enumerate().find_map(annotate).ok_or("No .mzn file has a solve item.")?;
        let unchanged_lines =
            text.lines().zip(files[position].text.lines()).take_while(|(new, old)| new == old).count();
        if !items.is_empty() {
            text = format!("{}\n\n{}\n", text.trim_end(), items.trim_end());
        }
        files[position].text = text;
        self.files.set(files);
        self.active.set(position);
        self.cursor.set(Some((unchanged_lines + 1, 1)));
        Ok(())
    }

    fn change(self, files: Vec<SourceFile>, active: usize) -> Result<(), String> {
        check(&files)?;
        let before = self.files.get_untracked();
        let examples: Vec<SourceFile> = EXAMPLES.iter().flat_map(|example| example.files()).collect();
        let survives = |old: &SourceFile| files.iter().chain(&examples).any(|file| file.text == old.text);
        if let Some(lost) = before.iter().find(|old| !old.text.trim().is_empty() && !survives(old)) {
            self.notices.offer_undo(format!("Closed {}.", lost.name), before.clone());
        }
        self.files.set(files);
        self.active.set(active);
        Ok(())
    }
}

fn check(files: &[SourceFile]) -> Result<(), String> {
    SourceFile::check_names(files).map_err(|cause| format!("That cannot be done: {cause}."))
}
