//! The search that Sunlit synthesises for the model.

use leptos::prelude::*;
use sunlit_shared::search::{Ranked, Synthesis};

use super::{analysis, empty, table};
use crate::state::{App, Progress};

#[component]
pub fn Search() -> impl IntoView {
    analysis("search", |synthesis: Synthesis| {
        if synthesis.annotation.is_empty() {
            return empty("The model has no variable to search on.");
        }
        let Synthesis { ranking, symmetries, annotation, constraints, notes, model_has_search } = synthesis;
        let lead = match model_has_search {
            true => "The model has a search of its own, which Sunlit keeps. From its structure, Sunlit would suggest:",
            false => "The model has no search annotation. From its structure, Sunlit suggests:",
        };
        let symmetry = (!constraints.is_empty()).then(|| {
            view! {
                <h3>"Symmetry"</h3>
                <ul class="plain">{symmetries.into_iter().map(|symmetry| view! { <li>{symmetry.description}</li> }).collect_view()}</ul>
                <pre>{constraints.clone()}</pre>
                {insert_button("Insert both", annotation.clone(), constraints)}
            }
        });
        view! {
            <p class="lead">{lead}</p>
            <pre>{annotation.clone()}</pre>
            {insert_button("Insert into the model", annotation, String::new())}
            {symmetry}
            {notes.into_iter().map(|note| view! { <p class="note">{note}</p> }).collect_view()}
            <h3>"How the rules ranked"</h3>
            {table(&["Score", "Variables", "Rule and reason", "Choices"], ranking.into_iter().take(50).map(row))}
        }
        .into_any()
    })
}

fn insert_button(label: &'static str, annotation: String, items: String) -> impl IntoView {
    let App { workspace, preview, notices, .. } = App::get();
    view! {
        <button disabled=move || preview.progress.get() != Progress::Ready on:click=move |_| notices.report(workspace.insert_search(&annotation, &items))>
            {label}
        </button>
    }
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
