//! The project that is open, and the others that the browser keeps.

use gloo_events::{EventListener, EventListenerOptions};
use gloo_storage::{SessionStorage, Storage};
use leptos::prelude::*;

use super::Notices;
use crate::examples::EXAMPLES;
use crate::project::Project;
use crate::project::store::{self, Stored};

/// Each tab remembers its own project.
const OPEN_KEY: &str = "sunlit.open.1";

#[derive(Clone, Copy)]
pub struct Projects {
    pub id: RwSignal<String>,
    /// The open one. Only [`Projects::change`] writes to it.
    pub current: RwSignal<Project>,
    /// False while the browser has no room for it.
    pub is_saved: RwSignal<bool>,
    /// Notified when the open project has been put in place, and not edited here.
    pub loaded: Trigger,
    listing: Trigger,
    /// Which stored version the open project began from.
    version: StoredValue<f64>,
    is_edited_here: StoredValue<bool>,
    notices: Notices,
}

impl Projects {
    /// Opens this tab's project, or else the latest, or else the first example.
    pub fn restore(notices: Notices) -> Self {
        let projects = Self {
            id: RwSignal::default(),
            current: RwSignal::new(Project::blank()),
            is_saved: RwSignal::new(true),
            loaded: Trigger::new(),
            listing: Trigger::new(),
            version: StoredValue::new(0.0),
            is_edited_here: StoredValue::new(false),
            notices,
        };
        let own = || store::load(&SessionStorage::get::<String>(OPEN_KEY).ok()?);
        match store::migrate().or_else(own).or_else(|| store::all().into_iter().next()) {
            Some(stored) => projects.show(stored),
            None => projects.open_untouched(EXAMPLES[0].project()),
        }
        EventListener::new(&window(), "storage", move |_| projects.hear_other_tab()).forget();
        let warn = move |event: &web_sys::Event| {
            if !projects.is_saved.get_untracked() {
                event.prevent_default();
            }
        };
        EventListener::new_with_options(
            &window(),
            "beforeunload",
            EventListenerOptions::enable_prevent_default(),
            warn,
        )
        .forget();
        projects
    }

    /// Every stored project, the latest first.
    pub fn all(self) -> Vec<Stored> {
        self.listing.track();
        store::all()
    }

    /// Has [`Projects::all`] read again.
    pub fn list_again(self) {
        self.listing.notify();
    }

    /// Changes the open project, and saves it.
    pub fn change(self, change: impl FnOnce(&mut Project)) {
        self.current.update(change);
        self.is_edited_here.set_value(true);
        if self.version_of_other_tab().is_some() { self.part_from_other_tab() } else { self.save() }
    }

    /// Opens a project beside those that there are.
    pub fn open(self, project: Project) -> Result<(), String> {
        project.check().map_err(|cause| format!("That cannot be opened: {cause}."))?;
        self.open_as(project, false);
        Ok(())
    }

    /// Opens an example or a blank, which is kept only once it has been changed.
    pub fn open_untouched(self, project: Project) {
        self.open_as(project, true);
    }

    pub fn switch_to(self, id: &str) {
        if let Some(stored) = store::load(id).filter(|_| id != self.id.get_untracked()) {
            self.leave();
            self.show(stored);
        }
    }

    pub fn duplicate(self) {
        let copy = self.current.get_untracked();
        self.change(|_| ());
        self.add(copy, false);
    }

    /// Deletes a project, with an offer to undo that.
    pub fn delete(self, id: &str) {
        let is_open = id == self.id.get_untracked();
        let Some(stored) = (if is_open { Some(self.stored()) } else { store::load(id) }) else { return };
        store::delete(id);
        self.list_again();
        if is_open {
            self.is_saved.set(true);
            match store::all().into_iter().next() {
                Some(next) => self.show(next),
                None => self.add(Project::blank(), true),
            }
        }
        self.offer_back(format!("Deleted {}.", stored.project.name), stored);
    }

    fn offer_back(self, text: String, stored: Stored) {
        self.notices.offer_undo(text, move || {
            self.leave();
            let has_changed = store::load(&stored.id).is_some_and(|now| now.saved > stored.saved);
            if has_changed {
                return self.add(stored.project.clone(), false);
            }
            store::save(&stored);
            self.show(stored.clone());
        });
    }

    fn open_as(self, project: Project, is_untouched: bool) {
        let is_twin = |other: &Project| other.files == project.files && other.roles() == project.roles();
        match store::all().into_iter().find(|stored| is_twin(&stored.project)) {
            Some(twin) => {
                self.leave_for(&twin.id);
                self.show(twin);
            }
            None => {
                self.leave();
                self.add(project, is_untouched);
            }
        }
    }

    fn add(self, mut project: Project, is_untouched: bool) {
        project.name = store::free_name(&project.name);
        let stored = Stored { id: store::new_id(), saved: js_sys::Date::now(), is_untouched, project };
        store::save(&stored);
        self.show(stored);
    }

    fn leave(self) {
        self.leave_for("");
    }

    fn leave_for(self, next: &str) {
        let id = self.id.get_untracked();
        if !self.is_saved.get_untracked() {
            let stored = self.stored();
            self.offer_back(format!("Closed {}, which the browser has no room for.", stored.project.name), stored);
        } else if id != next && store::load(&id).is_some_and(|stored| stored.is_untouched) {
            store::delete(&id);
        }
    }

    fn show(self, Stored { id, saved, project, .. }: Stored) {
        let version = store::load(&id).map(|stored| stored.saved);
        self.is_saved.set(version == Some(saved));
        self.version.set_value(version.unwrap_or_default());
        self.is_edited_here.set_value(false);
        self.current.set(project);
        self.take_id(id);
    }

    fn take_id(self, id: String) {
        // Without it, a reload opens the latest project.
        let _ = SessionStorage::set(OPEN_KEY, &id);
        self.id.set(id);
        self.loaded.notify();
        self.list_again();
    }

    fn stored(self) -> Stored {
        let saved = js_sys::Date::now().max(self.version.get_value() + 1.0);
        Stored { id: self.id.get_untracked(), saved, is_untouched: false, project: self.current.get_untracked() }
    }

    fn save(self) {
        let stored = self.stored();
        let is_saved = store::save(&stored);
        if is_saved {
            self.version.set_value(stored.saved);
        }
        self.is_saved.set(is_saved);
    }

    fn version_of_other_tab(self) -> Option<Stored> {
        store::load(&self.id.get_untracked()).filter(|stored| stored.saved != self.version.get_value())
    }

    /// A tab that has only looked follows the other. One that has edited keeps its version.
    fn hear_other_tab(self) {
        self.list_again();
        let Some(theirs) = self.version_of_other_tab() else { return };
        if self.is_edited_here.get_value() && theirs.project.files != self.current.read_untracked().files {
            self.part_from_other_tab();
        } else {
            let is_edited_here = self.is_edited_here.get_value();
            self.show(theirs);
            self.is_edited_here.set_value(is_edited_here);
        }
    }

    fn part_from_other_tab(self) {
        let old = self.current.read_untracked().name.clone();
        let new = store::free_name(&old);
        self.notices.warn(format!("Another tab has changed {old}. This tab’s version is now the project {new}."));
        self.current.write().name = new;
        self.take_id(store::new_id());
        self.save();
    }
}
