//! Files coming from the user's disk, and going to it.

use gloo_file::{Blob, BlobContents, ObjectUrl};
use gloo_timers::callback::Timeout;
use js_sys::{Promise, Uint8Array};
use leptos::prelude::document;
use serde::Deserialize;
use sunlit_shared::encoding;
use sunlit_shared::record::SavedRun;
use sunlit_shared::source::{self, FileKind, SourceFile};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use crate::host;
use crate::project::{Project, check_path};

const LARGEST_FILE_MB: u64 = 128;

#[wasm_bindgen(js_namespace = sunlitHost)]
extern "C" {
    #[wasm_bindgen(js_name = gather)]
    fn gather_files(chosen: &JsValue) -> Promise;

    fn zip(files: JsValue) -> Vec<u8>;
}

/// The files that were chosen or dropped, with folders and zip archives unpacked.
#[derive(Deserialize)]
pub struct Gathered {
    /// The name of the folder or archive that they came in.
    pub folder: Option<String>,
    pub entries: Vec<Entry>,
}

#[derive(Deserialize)]
pub struct Entry {
    pub path: String,
    #[serde(with = "serde_wasm_bindgen::preserve")]
    blob: web_sys::Blob,
}

/// What a file turned out to be.
pub enum Opened {
    Source(SourceFile),
    Run(Box<SavedRun>),
    KnowledgeBase(Vec<u8>),
}

/// Begins at once, because the browser empties a `FileList` or a `DataTransfer` after its event.
pub fn gather(chosen: &JsValue) -> impl Future<Output = Result<Gathered, String>> + use<> {
    let gathering = JsFuture::from(gather_files(chosen));
    async { host::from_js(gathering.await) }
}

/// Reads a file that was chosen or dropped.
pub async fn open(Entry { path, blob }: &Entry) -> Result<Opened, String> {
    let (mut name, blob) = (path.clone(), Blob::from(blob.clone()));
    if blob.size() > LARGEST_FILE_MB << 20 {
        return Err(format!("it is over {LARGEST_FILE_MB} MB, which is too large for the page"));
    }
    let bytes = gloo_file::futures::read_as_bytes(&blob).await.map_err(|error| error.to_string())?;
    if name.to_lowercase().ends_with(".jsonl") {
        return Ok(Opened::KnowledgeBase(bytes));
    }
    let mut text = encoding::decode(&bytes).replace("\r\n", "\n").replace('\r', "\n");
    match FileKind::of(&name) {
        None => return Err("its name must end in .mzn, .dzn, .json, .fzn, .xml, .jsonl or .zip".into()),
        Some(FileKind::Data) if is_record(&text) => {
            return SavedRun::from_json(&text).map(|run| Opened::Run(run.into())).map_err(|error| error.to_string());
        }
        // A compressed instance cannot be edited as it is, so it opens as its MiniZinc.
        Some(FileKind::Xcsp) if !text.trim_start().starts_with('<') => {
            text = host::ask("convertXcsp", Uint8Array::from(&bytes[..])).await?;
            name += ".mzn";
        }
        Some(FileKind::Xcsp) if !text.contains("<instance") => return Err("it is XML, but not XCSP".into()),
        Some(_) if text.contains('\0') => return Err("it is not text".into()),
        Some(_) => {}
    }
    // The compiler knows only endings in lower case.
    let ending = source::known_ending(name.as_ref()).map_or("", |(ending, _)| ending);
    name.replace_range(name.len() - ending.len().., ending);
    check_path(&name).map(|()| Opened::Source(SourceFile { name, text }))
}

/// Both a saved run and a model's data are JSON.
fn is_record(text: &str) -> bool {
    #[derive(Deserialize)]
    struct Probe {
        #[serde(rename = "format")]
        _format: u32,
        events: Vec<Typed>,
    }
    #[derive(Deserialize)]
    struct Typed {
        #[serde(rename = "type")]
        _type: String,
    }
    serde_json::from_str::<Probe>(text).is_ok_and(|probe| !probe.events.is_empty())
}

/// Has the browser save all of the project's files, in a zip archive.
pub fn download_project(project: &Project) {
    download(&format!("{}.zip", project.name), &zip(host::to_js(&project.files))[..]);
}

/// Has the browser save `contents` under `name`.
pub fn download(name: &str, contents: impl BlobContents) {
    let url = ObjectUrl::from(Blob::new_with_options(contents, Some("application/octet-stream")));
    if let Ok(link) = document().create_element("a")
        && link.set_attribute("href", &url).and(link.set_attribute("download", name)).is_ok()
    {
        link.unchecked_into::<web_sys::HtmlElement>().click();
    }
    Timeout::new(60_000, move || drop(url)).forget();
}
