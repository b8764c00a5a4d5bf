//! The open project's files, in the editor.

use leptos::prelude::*;
use sunlit_shared::search::Synthesis;
use sunlit_shared::source::{FileKind, SourceFile};

use super::{Notices, Projects};
use crate::host::Location;
use crate::project::{Project, Role, folded};

#[derive(Clone, Copy)]
pub struct Workspace {
    pub projects: Projects,
    /// The problem to solve: the chosen files and their includes, under plain names.
    pub files: Memo<Vec<SourceFile>>,
    /// A line and column that the editor should go to.
    pub cursor: RwSignal<Option<(usize, usize)>>,
    /// The path of the file on show. It is set again whenever that file changes other than by typing.
    active: RwSignal<String>,
    notices: Notices,
}

impl Workspace {
    pub fn restore(notices: Notices) -> Self {
        let projects = Projects::restore(notices);
        let files = Memo::new(move |_| projects.current.with(Project::problem));
        Self { projects, files, cursor: RwSignal::new(None), active: RwSignal::default(), notices }
    }

    /// The path of the file on show.
    pub fn active_path(self) -> String {
        self.with_active(|file| file.name.clone())
    }

    /// The file on show, under the name that it has in [`Workspace::files`].
    pub fn active_file(self) -> SourceFile {
        self.with_active(|file| SourceFile { name: folded(&file.name), text: file.text.clone() })
    }

    fn with_active<T>(self, read: impl FnOnce(&SourceFile) -> T) -> T {
        self.projects.loaded.track();
        let project = self.projects.current.read_untracked();
        let first_chosen = || project.roles().iter().position(|&role| role == Role::Chosen);
        read(&project.files[project.position(&self.active.read()).or_else(first_chosen).unwrap_or(0)])
    }

    pub fn show(self, path: String) {
        self.active.set(path);
    }

    /// Takes in what was typed in the file of this name.
    pub fn edit(self, name: &str, text: String) {
        self.projects.change(|project| {
            if let Some(file) = project.files.iter_mut().find(|file| folded(&file.name) == name) {
                file.text = text;
            }
        });
    }

    /// Opens the files of a run as a project.
    pub fn open_problem(self, files: Vec<SourceFile>) -> Result<(), String> {
        self.projects.open(Project::of_problem(files))
    }

    /// Adds files to the project. If one takes the place of another, that can be undone.
    pub fn take_in(self, files: Vec<SourceFile>) -> Result<(), String> {
        let Some(first) = files.first().map(|file| file.name.clone()) else { return Ok(()) };
        let replaced = self.change(|project| {
            let mut replaced = Vec::new();
            for file in files {
                replaced.extend(project.put(file.clone()).filter(|old| *old != file));
            }
            project.want(&first, true);
            replaced
        })?;
        self.show(first);
        self.offer_back("Replaced", replaced);
        Ok(())
    }

    /// Adds an empty file.
    pub fn add(self, path: String) -> Result<(), String> {
        self.change(|project| {
            project.files.push(SourceFile { name: path.clone(), text: String::new() });
            project.want(&path, true);
        })?;
        self.show(path);
        Ok(())
    }

    /// Renames the file on show, or moves it.
    pub fn rename(self, path: String) -> Result<(), String> {
        let old = untrack(|| self.active_path());
        self.change(|project| project.rename_file(&old, &path))?;
        self.show(path);
        Ok(())
    }

    /// Removes a file, with an offer to undo that.
    pub fn remove(self, path: &str) {
        let removed = self.change(|project| project.remove(path));
        self.active.notify();
        self.notices.report(removed.map(|file| self.offer_back("Removed", Vec::from_iter(file))));
    }

    pub fn choose(self, path: &str, is_chosen: bool) {
        self.show(untrack(|| self.active_path()));
        self.projects.change(|project| project.want(path, is_chosen));
    }

    /// Shows a place in one of the files.
    pub fn reveal(self, location: &Location) {
        let path = |project: &Project| {
            project.files.iter().map(|file| &file.name).find(|path| folded(path) == location.filename).cloned()
        };
        if let Some(path) = self.projects.current.with_untracked(path) {
            self.show(path);
            self.cursor.set(Some((location.first_line, location.first_column)));
        }
    }

    /// Adds the search to the problem's solve item. The editor can undo it.
    pub fn insert_search(self, synthesis: &Synthesis) -> Result<(), String> {
        let project = self.projects.current.get_untracked();
        let annotate = |(file, role): (SourceFile, Role)| {
            let is_used = file.kind() == Some(FileKind::Model) && role.is_used();
            Some((is_used.then(|| synthesis.insert_into(&file.text))??, file))
        };
        let roles = project.roles();
        let (text, file) =
            project.files.into_iter().zip(roles).find_map(annotate).ok_or("No .mzn file has a solve item.")?;
        if text == file.text {
            self.notices.tell("The model has this search already.");
            return Ok(());
        }
        let unchanged_lines = text.lines().zip(file.text.lines()).take_while(|(new, old)| new == old).count();
        self.edit(&folded(&file.name), text);
        self.show(file.name);
        self.cursor.set(Some((unchanged_lines + 1, 1)));
        Ok(())
    }

    /// Makes the change unless it leaves no valid project.
    fn change<T>(self, change: impl FnOnce(&mut Project) -> T) -> Result<T, String> {
        let mut changed = self.projects.current.get_untracked();
        let result = change(&mut changed);
        changed.check().map_err(|cause| format!("That cannot be done: {cause}."))?;
        self.projects.change(|project| *project = changed);
        Ok(result)
    }

    /// Undoing puts back only these files, so that it loses no later work.
    fn offer_back(self, what: &str, mut lost: Vec<SourceFile>) {
        lost.retain(|file| !file.text.trim().is_empty());
        if lost.is_empty() {
            return;
        }
        let (id, names) = (self.projects.id.get_untracked(), lost.iter().map(|file| file.name.as_str()));
        self.notices.offer_undo(format!("{what} {}.", names.collect::<Vec<_>>().join(", ")), move || {
            self.projects.switch_to(&id);
            self.notices.report(match self.projects.id.get_untracked() == id {
                true => self.take_in(lost.clone()),
                false => self.projects.open(Project::of_files(lost.clone())),
            });
        });
    }
}
