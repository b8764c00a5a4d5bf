//! The editor, with its tabs and its list of problems.

use leptos::html::Div;
use leptos::prelude::*;
use sunlit_shared::objective::Sense;
use wasm_bindgen::closure::Closure;

use super::file_tabs::FileTabs;
use super::study::{ProfileButton, fill_margin};
use crate::format::count;
use crate::host::{self, Editor, Remark, RemarkKind};
use crate::project::{folded, unfolded};
use crate::state::{App, Progress};

/// A longer list is of no more help, and slower to draw.
const MOST_PROBLEMS: usize = 100;

#[component]
pub fn EditorPane() -> impl IntoView {
    let app @ App { workspace, .. } = App::get();
    let (frame, editor) = (NodeRef::<Div>::new(), RwSignal::new_local(None::<Editor>));
    let problems = Memo::new(move |_| app.problems().into_iter().take(MOST_PROBLEMS).collect::<Vec<_>>());
    frame.on_load(move |frame| {
        let on_edit = Closure::<dyn Fn(String, String)>::new(move |name: String, text| workspace.edit(&name, text))
            .into_js_value();
        editor.set(Some(Editor::new(&frame, &on_edit)));
    });
    // One effect, because the marks and the cursor must follow the text that they are for.
    Effect::new(move || {
        let (file, cursor) = (workspace.active_file(), workspace.cursor.get());
        let is_here = |problem: &Remark| problem.location.as_ref().is_some_and(|at| at.filename == file.name);
        let marks: Vec<Remark> = problems.get().into_iter().filter(is_here).collect();
        if let Some(editor) = &*editor.read() {
            let project = workspace.projects.id.get();
            editor.show(&project, &file.name, &file.text);
            editor.retain(
                &project,
                workspace.projects.current.read_untracked().files.iter().map(|file| folded(&file.name)).collect(),
            );
            editor.mark(host::to_js(&marks));
            fill_margin(app, editor);
            if let Some((line, column)) = cursor {
                editor.reveal(line, column);
                *workspace.cursor.write_untracked() = None;
            }
        }
    });
    view! {
        <section class="card editor" aria-label="Model">
            <FileTabs />
            <div class="text" node_ref=frame />
            <ul class="problems" aria-label="Problems" aria-live="polite">
                {move || problems.get().into_iter().map(|problem| problem_row(app, problem)).collect_view()}
            </ul>
            <Status />
        </section>
    }
}

fn problem_row(app: App, Remark { kind, message, location }: Remark) -> impl IntoView {
    let (label, class) = match kind {
        RemarkKind::Error => ("Error", "badge bad"),
        RemarkKind::Warning => ("Warning", "badge caution"),
        RemarkKind::Conflict => ("Conflict", "badge caution"),
    };
    let place = location.map(|at| {
        let text = format!("{}:{}", unfolded(&at.filename), at.first_line);
        view! { <button class="link" on:click=move |_| app.workspace.reveal(&at)>{text}</button> }
    });
    view! { <li><span class=class>{label}</span> {place} <span class="message">{message}</span></li> }
}

#[component]
fn Status() -> impl IntoView {
    let preview = App::get().preview;
    let status = move || match (preview.progress.get(), preview.model.get()) {
        (Progress::Ready, Some(model)) => {
            let goal = match model.sense {
                None => "any solution",
                Some(Sense::Minimize) => "minimising",
                Some(Sense::Maximize) => "maximising",
            };
            (
                "ready",
                format!("{} · {} · {goal}", count(model.variables, "variable"), count(model.constraints, "constraint")),
            )
        }
        (Progress::Empty, _) => ("empty", "Nothing to compile yet".into()),
        (Progress::NoCompiler, _) => ("failed", "MiniZinc’s compiler could not be downloaded".into()),
        (Progress::Failed, _) => ("failed", "The model does not compile".into()),
        (Progress::LoadingCompiler, _) => ("busy", "Loading MiniZinc’s compiler…".into()),
        _ => ("busy", "Compiling in the browser…".into()),
    };
    let retry = move || {
        (preview.progress.get() == Progress::NoCompiler)
            .then(|| view! { <button class="link" on:click=move |_| preview.retry.notify()>"Try again"</button> })
    };
    view! { <p class="status" data-state=move || status().0>{move || status().1} {retry} <ProfileButton /></p> }
}
