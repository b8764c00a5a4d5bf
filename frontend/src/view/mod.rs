//! The page's components.

mod chart;
mod controls;
mod drawing;
mod editor;
mod features;
mod file_tabs;
mod header;
mod lanes;
mod projects;
mod result;
mod runs;
mod schedule;
mod search;
mod study;
mod why;

use gloo_events::{EventListener, EventListenerOptions};
use leptos::prelude::*;
use serde::de::DeserializeOwned;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{DragEvent, KeyboardEvent, MouseEvent};

use crate::state::{App, Notice, Panel};
use crate::{format, host};

const PANELS: [(Panel, &str); 5] = [
    (Panel::Why, "Why"),
    (Panel::Features, "Features"),
    (Panel::Search, "Search"),
    (Panel::Result, "Result"),
    (Panel::Runs, "Runs"),
];

/// The whole page.
#[component]
pub fn Page() -> impl IntoView {
    let app = App::provide();
    on_window("keydown", move |event: &KeyboardEvent| {
        if event.key() == "Enter" && (event.ctrl_key() || event.meta_key()) {
            app.run();
        }
    });
    view! {
        <header::Header />
        <Alerts />
        <main>
            <editor::EditorPane />
            <div class="results">
                <controls::ControlBar />
                <schedule::Schedules />
                <Panels />
            </div>
        </main>
        <DropZone />
        <Toasts />
    }
}

/// Listens for as long as the page is open, before any element hears the event.
fn on_window<E: JsCast>(name: &'static str, listener: impl Fn(&E) + 'static) {
    let options = EventListenerOptions { passive: false, ..EventListenerOptions::run_in_capture_phase() };
    EventListener::new_with_options(&window(), name, options, move |event| listener(event.unchecked_ref())).forget();
}

/// A handler for a button that the first click changes or moves, so that a double click counts once.
fn once(action: impl Fn() + 'static) -> impl Fn(MouseEvent) + 'static {
    move |event| {
        if event.detail() <= 1 {
            action();
        }
    }
}

/// What the user types in answer, unless that is nothing.
fn ask(question: &str, suggestion: &str) -> Option<String> {
    let answer = window().prompt_with_message_and_default(question, suggestion).ok()??;
    Some(answer.trim().to_owned()).filter(|answer| !answer.is_empty())
}

/// What is wrong for as long as it lasts.
#[component]
fn Alerts() -> impl IntoView {
    let App { workspace, is_server_silent, .. } = App::get();
    view! {
        <div class="alerts" role="alert">
            <p class="note caution" hidden=move || !is_server_silent.get()>
                "The server does not answer. What is on show stays, and can be saved."
            </p>
            <p class="note caution" hidden=workspace.projects.is_saved>
                "The browser has no room for this project, so a reload will lose changes. Download it, or delete others."
            </p>
        </div>
    }
}

#[component]
fn Panels() -> impl IntoView {
    let panel = App::get().panel;
    let shown = Memo::new(move |_| panel.get());
    let step = move |event: KeyboardEvent| {
        let by = match event.key().as_str() {
            "ArrowRight" => 1,
            "ArrowLeft" => PANELS.len() - 1,
            _ => return,
        };
        let position = PANELS.iter().position(|(other, _)| *other == panel.get_untracked()).unwrap_or_default();
        let (next, title) = PANELS[(position + by) % PANELS.len()];
        panel.set(next);
        if let Some(tab) = document().get_element_by_id(&format!("tab-{title}")) {
            let _ = tab.unchecked_into::<web_sys::HtmlElement>().focus();
        }
    };
    let tab = move |(own, title): (Panel, &'static str)| {
        view! {
            <button
                role="tab"
                id=format!("tab-{title}")
                aria-selected=move || (shown.get() == own).to_string()
                tabindex=move || if shown.get() == own { "0" } else { "-1" }
                on:click=move |_| panel.set(own)
            >
                {title}
            </button>
        }
    };
    view! {
        <section class="card panels">
            <div class="tabs" role="tablist" aria-label="Details" on:keydown=step>{PANELS.map(tab)}</div>
            <div class="panel" role="tabpanel" tabindex="0">
                {move || match shown.get() {
                    Panel::Why => view! { <why::Why /> }.into_any(),
                    Panel::Features => view! { <features::FeatureGroups /> }.into_any(),
                    Panel::Search => view! { <search::Search /> }.into_any(),
                    Panel::Result => view! { <result::RunResult /> }.into_any(),
                    Panel::Runs => view! { <runs::Runs /> }.into_any(),
                }}
            </div>
        </section>
    }
}

/// Takes files that are dropped anywhere, the editor included.
#[component]
fn DropZone() -> impl IntoView {
    let (app, hovering) = (App::get(), RwSignal::new(false));
    let claim = |event: &DragEvent| {
        let transfer = event.data_transfer().filter(|transfer| transfer.types().includes(&"Files".into(), 0))?;
        event.prevent_default();
        event.stop_propagation();
        Some(transfer)
    };
    on_window("dragover", move |event| hovering.set(claim(event).is_some()));
    on_window("dragleave", move |_: &DragEvent| hovering.set(false));
    on_window("drop", move |event| {
        hovering.set(false);
        if let Some(transfer) = claim(event) {
            app.open(&transfer, false);
        }
    });
    view! {
        <div class="drop-zone" hidden=move || !hovering.get()>
            "Drop a model, data, a folder, FlatZinc, XCSP, a saved run or a knowledge base"
        </div>
    }
}

#[component]
fn Toasts() -> impl IntoView {
    let notices = App::get().notices;
    let toast = move |Notice { id, text, is_error, undo }| {
        let undo = undo.map(|undo| {
            let restore = once(move || {
                notices.dismiss(id);
                undo();
            });
            view! { <button on:click=restore>"Undo"</button> }
        });
        view! {
            <div class="toast" class:bad=is_error>
                <p>{text}</p>
                {undo}
                <button class="quiet" aria-label="Dismiss" on:click=once(move || notices.dismiss(id))>"×"</button>
            </div>
        }
    };
    view! { <div class="toasts" role="status">{move || notices.shown.get().into_iter().rev().map(toast).collect_view()}</div> }
}

/// A solver's name, in its colour.
fn solver_name(solver: &str) -> impl IntoView + use<> {
    view! { <span class="solver" style=format::solver_colour(solver)>{solver.to_owned()}</span> }
}

/// What a panel shows when it has nothing else.
fn empty(text: impl Into<String>) -> AnyView {
    view! { <p class="empty">{text.into()}</p> }.into_any()
}

/// A table that scrolls sideways on a narrow screen.
fn table<Row: IntoView + 'static>(headings: &[&'static str], rows: impl IntoIterator<Item = Row>) -> AnyView {
    let headings: Vec<_> = headings.iter().map(|&heading| view! { <th scope="col">{heading}</th> }).collect();
    view! {
        <div class="scroll">
            <table>
                <thead><tr>{headings}</tr></thead>
                <tbody>{rows.into_iter().collect_view()}</tbody>
            </table>
        </div>
    }
    .into_any()
}

/// Draws what the worker says about the current model. It is asked only while the panel is open.
fn analysis<T: DeserializeOwned + Clone + 'static>(method: &'static str, draw: fn(T) -> AnyView) -> impl IntoView {
    about_model(move || host::ask::<T>(method, JsValue::UNDEFINED), draw)
}

/// Draws the answer to `question`, which is put again for each model that compiles.
fn about_model<T: Clone + 'static, Answer: Future<Output = Result<T, String>> + 'static>(
    question: impl Fn() -> Answer + 'static,
    draw: fn(T) -> AnyView,
) -> impl IntoView {
    let preview = App::get().preview;
    let answer = LocalResource::new(move || {
        preview.model.track();
        question()
    });
    move || match (preview.model.get(), answer.get()) {
        (None, _) => empty("This appears once the model compiles."),
        (_, None) => empty("Analysing the model…"),
        (_, Some(answer)) => answer.map_or_else(empty, draw),
    }
}
