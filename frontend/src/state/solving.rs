//! A run in the page's own workers, for when there is no server.

use futures::channel::mpsc;
use js_sys::Uint8Array;
use leptos::prelude::*;
use serde::Serialize;
use sunlit_shared::event::EventLine;
use sunlit_shared::source::{FileKind, SourceFile};
use wasm_bindgen::prelude::*;

use super::Watch;
use super::controls::Controls;
use crate::host;

#[wasm_bindgen(js_namespace = sunlitHost)]
extern "C" {
    /// `js/solving/run.ts`
    type PageRun;

    #[wasm_bindgen(constructor)]
    fn new(files: JsValue, settings: JsValue, listener: JsValue) -> PageRun;
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(method)]
    fn stop(this: &PageRun);
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Settings {
    cores: usize,
    seconds: f64,
    left_out: Vec<String>,
}

/// Starts the run, and puts it on show.
pub async fn start(files: Vec<SourceFile>, controls: Controls, watch: Watch) -> Result<(), String> {
    let sources = match &files[..] {
        [file] if file.kind() == Some(FileKind::Xcsp) => {
            let text = host::ask("convertXcsp", Uint8Array::from(file.text.as_bytes())).await?;
            vec![SourceFile { name: "converted.mzn".into(), text }]
        }
        _ => files.clone(),
    };
    let (options, left_out) = (controls.options.get_untracked(), controls.choices.get_untracked().left_out);
    let settings = Settings { cores: options.cores, seconds: options.seconds, left_out };
    let (sender, events) = mpsc::unbounded();
    let listener = Closure::<dyn Fn(String, String)>::new(move |kind: String, json: String| {
        if kind == "drawings" {
            watch.additions.write().drawings = serde_json::from_str(&json).unwrap_or_default();
        } else if let Ok(line) = serde_json::from_str::<EventLine>(&json) {
            if line.account.is_some() {
                watch.additions.write().account = line.account;
            }
            // Nobody may be listening any more.
            let _ = sender.unbounded_send(line.event);
        }
    });
    let run = PageRun::new(host::to_js(&sources), host::to_js(&settings), listener.into_js_value());
    let names: Vec<_> = files.iter().map(|file| &*file.name).collect();
    watch.host(names.join(", "), files, events, move || run.stop());
    Ok(())
}
