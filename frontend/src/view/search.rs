//! The search that Sunlit synthesises for the model.

use leptos::prelude::*;
use sunlit_shared::search::{Ranked, Synthesis};

use super::{about_model, empty, table};
use crate::state::{App, Preview, Progress};

#[component]
pub fn Search() -> impl IntoView {
    let files = App::get().workspace.files;
    about_model(move || Preview::search(files.get_untracked()), suggestion)
}

fn suggestion(synthesis: Synthesis) -> AnyView {
    if synthesis.annotation.is_empty() {
        return empty("The model has no variable to search on.");
    }
    let App { workspace, preview, notices, .. } = App::get();
    let Synthesis { ranking, symmetries, annotation, constraints, notes, model_has_search } = synthesis.clone();
    let lead = match model_has_search {
        true => "The model has annotations of its own, which stay. Before them, for any data, Sunlit would put:",
        false => "The model has no search annotation. From its structure, for any data, Sunlit suggests:",
    };
    let symmetry = (!constraints.is_empty()).then(|| {
        view! {
            <h3>"Symmetry, in this data only"</h3>
            <ul class="plain">{symmetries.into_iter().map(|symmetry| view! { <li>{symmetry.description}</li> }).collect_view()}</ul>
            <pre>{constraints}</pre>
        }
    });
    view! {
        <p class="lead">{lead}</p>
        <pre>{annotation}</pre>
        <button disabled=move || preview.progress.get() != Progress::Ready on:click=move |_| notices.report(workspace.insert_search(&synthesis))>
            "Insert into the model"
        </button>
        {symmetry}
        {notes.into_iter().map(|note| view! { <p class="note">{note}</p> }).collect_view()}
        <h3>"How the rules ranked"</h3>
        {table(&["Score", "Variables", "Rule and reason", "Choices"], ranking.into_iter().take(50).map(row))}
    }
    .into_any()
}

fn row(ranked: Ranked) -> impl IntoView {
    view! {
        <tr class:unused=!ranked.used title=(!ranked.used).then_some("Better rules cover these variables")>
            <td>{format!("{:.2}", ranked.score)}</td>
            <td><code>{ranked.variables}</code></td>
            <td>{ranked.rule}<small>{ranked.reason}</small></td>
            <td><code>{ranked.variable_choice}</code><br /><code>{ranked.value_choice}</code></td>
        </tr>
    }
}
