//! The bar at the top: examples, files, sharing and the theme.

use gloo_storage::{LocalStorage, Storage};
use leptos::html::Input;
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen_futures::JsFuture;
use web_sys::{HtmlInputElement, HtmlSelectElement};

use crate::examples::EXAMPLES;
use crate::state::App;
use crate::{files, share};

const THEME_KEY: &str = "sunlit.theme";

#[component]
pub fn Header() -> impl IntoView {
    let app @ App { notices, workspace, .. } = App::get();
    let picker = NodeRef::<Input>::new();
    let open = move |event| {
        let picker: HtmlInputElement = event_target(&event);
        picker.files().into_iter().for_each(|files| app.open(files));
        // So that the same file can be chosen again.
        picker.set_value("");
    };
    let open_example = move |event| {
        let menu: HtmlSelectElement = event_target(&event);
        if let Some(example) = EXAMPLES.iter().find(|example| example.title == menu.value()) {
            notices.report(workspace.replace(example.files()));
        }
    };
    let example_on_show =
        move || workspace.files.with(|files| crate::examples::find(files).map_or("", |example| example.title));
    let download = move |_| {
        let file = workspace.active_file();
        files::download(&file.name, &file.text);
    };
    view! {
        <header>
            <h1><img src="icon.svg" alt="" />"Sunlit" <span>"playground"</span></h1>
            <nav aria-label="Files">
                <select aria-label="Examples" on:change=open_example prop:value=example_on_show>
                    <option value="" hidden>"Examples"</option>
                    {EXAMPLES.iter().map(|example| view! { <option>{example.title}</option> }).collect_view()}
                </select>
                <input type="file" multiple hidden node_ref=picker on:change=open />
                <button on:click=move |_| picker.get().iter().for_each(|picker| picker.click())>"Open"</button>
                <button title="Download the file on show" on:click=download>"Download"</button>
                <button title="Copy a link that holds these files" on:click=move |_| spawn_local(copy_link(app))>"Share"</button>
            </nav>
            <ThemeSwitch />
        </header>
    }
}

async fn copy_link(App { notices, workspace, .. }: App) {
    let fragment = match workspace.files.with_untracked(|files| share::fragment(files)) {
        Ok(fragment) => fragment,
        Err(cause) => return notices.fail(cause),
    };
    let address = window().location().href().unwrap_or_default();
    let link = format!("{}{fragment}", address.split('#').next().unwrap_or_default());
    // A page that came over plain HTTP from another machine has no clipboard.
    if window().is_secure_context() && JsFuture::from(window().navigator().clipboard().write_text(&link)).await.is_ok()
    {
        notices.tell("Copied a link that holds these files.");
    } else {
        let _ = window().prompt_with_message_and_default("This link holds the files:", &link);
    }
}

/// Overrides the system's choice of light or dark.
#[component]
fn ThemeSwitch() -> impl IntoView {
    let is_reversed = RwSignal::new(LocalStorage::get(THEME_KEY).unwrap_or(false));
    Effect::new(move || {
        let _ = LocalStorage::set(THEME_KEY, is_reversed.get());
        if let Some(root) = document().document_element() {
            let _ = root.toggle_attribute_with_force("data-reversed", is_reversed.get());
        }
    });
    view! {
        <button class="quiet theme" aria-label="Switch between light and dark" on:click=move |_| is_reversed.update(|on| *on = !*on) />
    }
}
