//! The menu of projects.

use leptos::prelude::*;

use super::{ask, once};
use crate::project::Project;
use crate::project::store::{self, Stored};
use crate::state::{App, Projects};
use crate::{files, format};

const MENU: &str = "projects";

/// What the file picker is opened for.
#[derive(Clone, Copy, PartialEq)]
pub enum Picking {
    Files,
    Folder,
    /// Files that join the open project, whatever they are.
    Additions,
}

#[component]
pub fn ProjectMenu(pick: impl Fn(Picking) + Copy + 'static) -> impl IntoView {
    let projects = App::get().workspace.projects;
    let name = Memo::new(move |_| projects.current.read().name.clone());
    let rename = move || {
        if let Some(new) = ask("A new name for the project:", &name.get()).filter(|new| *new != name.get()) {
            projects.change(|project| project.name = store::free_name(&new));
        }
    };
    view! {
        <button class="project" aria-label="Projects" title=name popovertarget=MENU on:click=move |_| projects.list_again()>
            <span>{name}</span>
        </button>
        <div id=MENU class="menu" popover="auto">
            <div class="commands">
                {command("New", move || projects.open_untouched(Project::blank()))}
                {command("Rename project", rename)}
                {command("Duplicate", move || projects.duplicate())}
                {command("Open a folder", move || pick(Picking::Folder))}
                {command("Add files", move || pick(Picking::Additions))}
                {command("Download as zip", move || projects.current.with(files::download_project))}
            </div>
            <ul aria-label="Kept in this browser">
                {move || projects.all().into_iter().map(|stored| row(projects, stored)).collect_view()}
            </ul>
        </div>
    }
}

/// A button that also closes the menu.
fn command(label: &'static str, action: impl Fn() + 'static) -> AnyView {
    view! { <button popovertarget=MENU popovertargetaction="hide" on:click=once(action)>{label}</button> }.into_any()
}

fn row(projects: Projects, Stored { id, saved, project, .. }: Stored) -> impl IntoView {
    let details =
        format!("{} · {}", format::count(project.files.len(), "file"), format::moment((saved / 1000.0) as u64));
    let (is_open, own, delete) = (id == projects.id.get(), id.clone(), format!("Delete {}", project.name));
    view! {
        <li class:active=is_open>
            <button
                class="entry"
                aria-label=project.name.clone()
                aria-current=is_open.to_string()
                popovertarget=MENU
                popovertargetaction="hide"
                on:click=move |_| projects.switch_to(&own)
            >
                <span>{project.name.clone()}</span>
                <small>{details}</small>
            </button>
            <button class="quiet" aria-label=delete on:click=once(move || projects.delete(&id))>"×"</button>
        </li>
    }
}
