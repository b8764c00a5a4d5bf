//! Files coming from the user's disk, and going to it.

use gloo_file::{Blob, File, ObjectUrl};
use gloo_timers::callback::Timeout;
use js_sys::Uint8Array;
use leptos::prelude::document;
use sunlit_shared::encoding;
use sunlit_shared::record::Record;
use sunlit_shared::source::{FileKind, SourceFile};
use wasm_bindgen::JsCast;

use crate::host;

const LARGEST_FILE_MB: u64 = 128;

/// What a file turned out to be.
pub enum Opened {
    Source(SourceFile),
    Run(Record),
    KnowledgeBase(Vec<u8>),
}

/// Reads a file that was chosen or dropped.
pub async fn open(file: &File) -> Result<Opened, String> {
    let name = file.name();
    if file.size() > LARGEST_FILE_MB << 20 {
        return Err(format!("it is over {LARGEST_FILE_MB} MB, which is too large for the page"));
    }
    let bytes = gloo_file::futures::read_as_bytes(file).await.map_err(|error| error.to_string())?;
    if name.to_lowercase().ends_with(".jsonl") {
        return Ok(Opened::KnowledgeBase(bytes));
    }
    let text = encoding::decode(&bytes).replace("\r\n", "\n").replace('\r', "\n");
    match FileKind::of(&name) {
        Some(FileKind::Data) if is_record(&text) => {
            Record::from_json(&text).map(Opened::Run).map_err(|error| error.to_string())
        }
        // A compressed instance cannot be edited as it is, so it opens as its MiniZinc.
        Some(FileKind::Xcsp) if !text.trim_start().starts_with('<') => {
            let text = host::ask("convertXcsp", Uint8Array::from(&bytes[..])).await?;
            Ok(Opened::Source(SourceFile { name: format!("{name}.mzn"), text }))
        }
        Some(_) => Ok(Opened::Source(SourceFile { name, text })),
        None => Err("its name must end in .mzn, .dzn, .json, .fzn, .xml or .jsonl".into()),
    }
}

/// Both a saved run and a model's data are JSON.
fn is_record(text: &str) -> bool {
    #[derive(serde::Deserialize)]
    struct Probe {
        #[serde(rename = "format")]
        _format: u32,
        events: Vec<Typed>,
    }
    #[derive(serde::Deserialize)]
    struct Typed {
        #[serde(rename = "type")]
        _type: String,
    }
    serde_json::from_str::<Probe>(text).is_ok_and(|probe| !probe.events.is_empty())
}

/// Has the browser save `text` under `name`.
pub fn download(name: &str, text: &str) {
    let url = ObjectUrl::from(Blob::new_with_options(text, Some("application/octet-stream")));
    if let Ok(link) = document().create_element("a")
        && link.set_attribute("href", &url).and(link.set_attribute("download", name)).is_ok()
    {
        link.unchecked_into::<web_sys::HtmlElement>().click();
    }
    Timeout::new(60_000, move || drop(url)).forget();
}
