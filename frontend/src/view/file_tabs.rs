//! The project's files by folder: tabs while they are few, and a list beside the text when they are many.

use leptos::prelude::*;

use super::{ask, once};
use crate::project::{Role, folder_and_name};
use crate::state::{App, Workspace};

/// A path and its file's role.
type Tab = (String, Role);

#[component]
pub fn FileTabs() -> impl IntoView {
    let App { workspace, notices, .. } = App::get();
    let tabs = Memo::new(move |_| {
        let project = workspace.projects.current.read();
        let mut tabs: Vec<Tab> = project.files.iter().map(|file| file.name.clone()).zip(project.roles()).collect();
        tabs.sort_by(|(a, _), (b, _)| folder_and_name(a).0.cmp(folder_and_name(b).0));
        tabs
    });
    let active = Memo::new(move |_| workspace.active_path());
    let add = move |_| {
        if let Some(path) = ask("A name for the new file, such as week2.dzn or parts/rules.mzn:", "data.dzn") {
            notices.report(workspace.add(path));
        }
    };
    let rename = move |_| {
        if let Some(path) = ask("A new name for the file. A folder before it moves the file there:", &active.get()) {
            notices.report(workspace.rename(path));
        }
    };
    let folders = move || {
        let tabs = tabs.get();
        // A model with one file of data leaves nothing to choose.
        let has_choice = tabs.len() > 2 || tabs.iter().any(|(_, role)| *role == Role::LeftOut);
        let folder = |tabs: &[Tab]| {
            let name = folder_and_name(&tabs[0].0).0;
            let heading = (!name.is_empty())
                .then(|| view! { <span class="folder" title=name.to_owned()>{format!("{name}/")}</span> });
            (heading, tabs.iter().map(|own| tab(workspace, own.clone(), active, has_choice)).collect_view())
        };
        tabs.chunk_by(|(a, _), (b, _)| folder_and_name(a).0 == folder_and_name(b).0).map(folder).collect_view()
    };
    view! {
        <div class="tabs files">
            <div class="list">{folders}</div>
            <div class="tools">
                <button aria-label="New file" title="New file" on:click=add>"+"</button>
                <button title="Rename or move the file on show" on:click=rename>"Rename"</button>
            </div>
        </div>
    }
}

fn tab(workspace: Workspace, (path, role): Tab, active: Memo<String>, has_choice: bool) -> impl IntoView {
    let (name, solve, remove) =
        (folder_and_name(&path).1.to_owned(), format!("Solve with {path}"), format!("Remove {path}"));
    let hint = match role {
        Role::Chosen => path.clone(),
        Role::LeftOut => format!("{path} is left out"),
        Role::Included => format!("{path} is included by the model"),
        Role::Spare => format!("{path} is included only by models that are left out"),
    };
    let own = path.clone();
    let is_active = Memo::new(move |_| *active.read() == own);
    let tick = (has_choice && matches!(role, Role::Chosen | Role::LeftOut)).then(|| {
        let path = path.clone();
        let choose = move |event| workspace.choose(&path, event_target_checked(&event));
        view! { <input type="checkbox" aria-label=solve.clone() title=solve prop:checked={role == Role::Chosen} on:change=choose /> }
    });
    let (shown, removed) = (path.clone(), path.clone());
    view! {
        <span class="file" class:active=is_active class:unused=!role.is_used()>
            {tick}
            <button class="name" aria-label=path title=hint aria-current=move || is_active.get().to_string() on:click=move |_| workspace.show(shown.clone())>
                {name}
            </button>
            <button class="close" aria-label=remove on:click=once(move || workspace.remove(&removed))>"×"</button>
        </span>
    }
}
