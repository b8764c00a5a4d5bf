//! Studies: the buttons that ask for them, and what they found.

use leptos::prelude::*;
use sunlit_shared::account::{Account, ChangedValue};
use sunlit_shared::api::DEFAULT_PORT;
use sunlit_shared::conflict::Culprit;
use sunlit_shared::event::Outcome;

use super::{once, table};
use crate::host::{self, Editor, Location};
use crate::project::unfolded;
use crate::share;
use crate::state::{App, Phase, Study};

/// A longer list is of no more help, and slower to draw.
const MOST_LISTED: usize = 100;

/// Takes the project to a server on the user's own machine.
#[component]
pub fn ServerLink() -> impl IntoView {
    let project = App::get().workspace.projects.current;
    let link =
        move || format!("http://localhost:{DEFAULT_PORT}/{}", share::fragment(&*project.read()).unwrap_or_default());
    view! { <a href=link>"Open this model in “sunlit serve”."</a> }
}

/// What can be asked next, about the files in the editor.
#[component]
pub fn NextSteps() -> impl IntoView {
    let app @ App { watch, server, .. } = App::get();
    let outcome = Memo::new(move |_| {
        let outcome = watch.timeline.read().verdict.as_ref().map(|verdict| verdict.outcome);
        outcome.filter(|_| watch.phase.get() == Phase::Over)
    });
    let button = move |label: &'static str, hint: &'static str, study: Study| {
        view! { <button title=hint on:click=once(move || app.study(Some(study.clone())))>{label}</button> }
    };
    move || {
        let (outcome, has_server) = (outcome.get()?, server.read().info().is_some());
        let has_none = outcome == Outcome::Unsatisfiable;
        if !has_server {
            let text = match outcome {
                Outcome::Unsatisfiable => "Explaining why, and relaxing constraints, need a server.",
                Outcome::Satisfied | Outcome::Optimal => {
                    "With a server, one run can start from the solution of another."
                }
                _ => return None,
            };
            return Some(view! { <p class="footnote">{text} " " <ServerLink /></p> }.into_any());
        }
        let start =
            |fewest_changes| Some(Study::Start { values: watch.additions.read().values.clone()?, fewest_changes });
        let buttons = [
            ("Relax", "Find a solution that breaks as few constraints as it can", has_none.then_some(Study::Relax)),
            ("Start from this", "Solve the files in the editor, beginning with this solution", start(false)),
            ("Change it least", "Solve the files in the editor with the fewest changes to this solution", start(true)),
        ];
        let buttons: Vec<_> =
            buttons.into_iter().filter_map(|(label, hint, study)| Some(button(label, hint, study?))).collect();
        (!buttons.is_empty()).then(|| view! { <div class="actions next">{buttons}</div> }.into_any())
    }
}

/// What the run's study found.
#[component]
pub fn Findings() -> impl IntoView {
    let app @ App { watch, .. } = App::get();
    let account =
        Memo::new(move |_| watch.additions.read().account.clone().filter(|_| watch.phase.get() == Phase::Over));
    move || {
        let account = account.get()?;
        // The lines that are indented list what the tables have.
        let headlines = account.findings().into_iter().filter(|line| !line.starts_with(' '));
        let headlines = headlines.map(|line| view! { <p class="note">{line}</p> }).collect_view();
        Some(view! { {headlines} {broken(app, &account)} {changed(&account)} })
    }
}

fn broken(app: App, account: &Account) -> Option<AnyView> {
    let row = |culprit: &Culprit| {
        let Culprit { file, line, column, end_line, end_column, name, indices, text } = culprit.clone();
        let place = format!("{}:{line}", unfolded(&file));
        let at = Location {
            filename: file,
            first_line: line,
            first_column: column,
            last_line: end_line,
            last_column: end_column,
        };
        view! {
            <tr>
                <td><code>{name.unwrap_or(text)}</code></td>
                <td>{indices.join(", ")}</td>
                <td><button class="link" hidden=line == 0 on:click=move |_| app.workspace.reveal(&at)>{place}</button></td>
            </tr>
        }
    };
    let culprits = &account.relaxed.as_ref().filter(|relaxed| !relaxed.constraints.is_empty())?.constraints;
    Some(table(&["Broken", "For", "Where"], culprits.iter().take(MOST_LISTED).map(row)))
}

fn changed(account: &Account) -> Option<AnyView> {
    let row = |change: &ChangedValue| {
        let ChangedValue { name, from, to, .. } = change.clone();
        view! { <tr><td><code>{name}</code></td><td>{from}</td><td>{to}</td></tr> }
    };
    let values = &account.changes.as_ref().filter(|changes| !changes.values.is_empty())?.values;
    let list = table(&["Value", "Was", "Is"], values.iter().take(MOST_LISTED).map(row));
    let summary =
        if values.len() > MOST_LISTED { format!("The first {MOST_LISTED} changes") } else { "The changes".into() };
    Some(view! { <details class="changes"><summary>{summary}</summary>{list}</details> }.into_any())
}

/// Shows the profile in the editor's margin, or hides it.
#[component]
pub fn ProfileButton() -> impl IntoView {
    let App { profiling, server, workspace, notices, .. } = App::get();
    let is_current =
        move || profiling.shown.read().as_ref().is_some_and(|(files, _)| *files == *workspace.files.read());
    let press = move || {
        if server.read_untracked().info().is_none() {
            notices.tell("The profile needs a server. Start “sunlit serve”, or run “sunlit profile” on the files.");
        } else if untrack(is_current) {
            profiling.shown.set(None);
        } else {
            profiling.ask(workspace.files.get_untracked());
        }
    };
    view! {
        <button class="link profile" title="Show which lines make the model large" disabled=move || profiling.is_waiting.get() on:click=once(press)>
            {move || if is_current() { "Hide profile" } else { "Profile" }}
        </button>
    }
}

/// Puts the profile of the file on show in the margin. Once the file is edited, the editor moves it along.
pub fn fill_margin(app: App, editor: &Editor) {
    let (file, shown) = (app.workspace.active_file(), app.profiling.shown.read());
    match &*shown {
        None => editor.weigh(host::to_js(&[(); 0]), 0),
        Some((files, profile)) if files.contains(&file) => {
            let lines: Vec<_> = profile.lines.iter().filter(|cost| cost.file == file.name && cost.line > 0).collect();
            editor.weigh(host::to_js(&lines), profile.variables + profile.constraints);
        }
        Some(_) => {}
    }
}
