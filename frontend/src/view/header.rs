//! The bar at the top: projects, examples, files, sharing and the theme.

use leptos::html::Input;
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen_futures::JsFuture;
use web_sys::{HtmlInputElement, HtmlSelectElement};

use super::projects::{Picking, ProjectMenu};
use crate::examples::EXAMPLES;
use crate::project::folder_and_name;
use crate::state::App;
use crate::{files, host, share};

#[component]
pub fn Header() -> impl IntoView {
    let app @ App { workspace, .. } = App::get();
    let (picker, picking) = (NodeRef::<Input>::new(), StoredValue::new(Picking::Files));
    let pick = move |what: Picking| {
        if let Some(picker) = picker.get_untracked() {
            picking.set_value(what);
            let _ = picker.toggle_attribute_with_force("webkitdirectory", what == Picking::Folder);
            picker.click();
        }
    };
    let open = move |event| {
        let picker: HtmlInputElement = event_target(&event);
        picker.files().into_iter().for_each(|files| app.open(&files, picking.get_value() == Picking::Additions));
        // So that the same file can be chosen again.
        picker.set_value("");
    };
    let open_example = move |event| {
        let menu: HtmlSelectElement = event_target(&event);
        if let Some(example) = EXAMPLES.iter().find(|example| example.title == menu.value()) {
            workspace.projects.open_untouched(example.project());
        }
        menu.set_value("");
    };
    let download =
        move |_| files::download(folder_and_name(&workspace.active_path()).1, &*workspace.active_file().text);
    view! {
        <header>
            <h1><img src="icon.svg" alt="" />"Sunlit" <span>"playground"</span></h1>
            <ProjectMenu pick />
            <nav aria-label="Files">
                <select aria-label="Examples" on:change=open_example>
                    <option value="" hidden>"Examples"</option>
                    {EXAMPLES.iter().map(|example| view! { <option>{example.title}</option> }).collect_view()}
                </select>
                <input type="file" multiple hidden node_ref=picker on:change=open />
                <button on:click=move |_| pick(Picking::Files)>"Open"</button>
                <button title="Download the file on show" on:click=download>"Download"</button>
                <button title="Copy a link that holds this project" on:click=move |_| spawn_local(copy_link(app))>"Share"</button>
            </nav>
            <button class="quiet theme" aria-label="Switch between light and dark" on:click=|_| host::switch_theme() />
        </header>
    }
}

async fn copy_link(App { notices, workspace, .. }: App) {
    let fragment = match workspace.projects.current.with_untracked(share::fragment) {
        Ok(fragment) => fragment,
        Err(cause) => return notices.fail(cause),
    };
    let address = window().location().href().unwrap_or_default();
    let link = format!("{}{fragment}", address.split('#').next().unwrap_or_default());
    // A page that came over plain HTTP from another machine has no clipboard.
    if window().is_secure_context() && JsFuture::from(window().navigator().clipboard().write_text(&link)).await.is_ok()
    {
        notices.tell("Copied a link that holds this project.");
    } else {
        let _ = window().prompt_with_message_and_default("This link holds the project:", &link);
    }
}
