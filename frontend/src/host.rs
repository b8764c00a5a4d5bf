//! The parts of the page that are written in JavaScript: the editor, the compiler and the worker.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sunlit_shared::source::SourceFile;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = sunlitHost)]
extern "C" {
    /// CodeMirror.
    pub type Editor;

    #[wasm_bindgen(constructor)]
    pub fn new(parent: &web_sys::HtmlElement, on_edit: &JsValue) -> Editor;

    /// Changes from light to dark or back, and remembers which it is.
    #[wasm_bindgen(js_name = switchTheme)]
    pub fn switch_theme();

    /// Resolves once MiniZinc's wasm is ready.
    #[wasm_bindgen(catch, js_name = loadCompiler)]
    pub async fn load_compiler() -> Result<JsValue, JsValue>;

    #[wasm_bindgen(catch, js_name = flatten)]
    async fn flatten_files(files: JsValue) -> Result<JsValue, JsValue>;

    #[wasm_bindgen(catch, js_name = flattenWithNames)]
    async fn flatten_files_with_names(files: JsValue) -> Result<JsValue, JsValue>;

    #[wasm_bindgen(catch, js_name = callEngine)]
    async fn call_engine(method: &str, argument: JsValue) -> Result<JsValue, JsValue>;
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(method)]
    pub fn show(this: &Editor, project: &str, name: &str, text: &str);

    #[wasm_bindgen(method)]
    pub fn retain(this: &Editor, project: &str, names: Vec<String>);

    #[wasm_bindgen(method)]
    pub fn mark(this: &Editor, problems: JsValue);

    #[wasm_bindgen(method)]
    pub fn weigh(this: &Editor, costs: JsValue, total: usize);

    #[wasm_bindgen(method)]
    pub fn reveal(this: &Editor, line: usize, column: usize);
}

/// A stretch of a file, as MiniZinc gives it: from 1, with both ends included.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Location {
    pub filename: String,
    pub first_line: usize,
    pub first_column: usize,
    pub last_line: usize,
    pub last_column: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum RemarkKind {
    Error,
    Warning,
    /// One of the constraints that cannot all hold.
    Conflict,
}

/// Something to list under the editor, and to mark in it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Remark {
    pub kind: RemarkKind,
    pub message: String,
    pub location: Option<Location>,
}

/// What the compiler made of a model.
#[derive(Deserialize)]
pub struct Flattened {
    /// Undefined after an error. It goes on to the worker without being copied into this module.
    #[serde(with = "serde_wasm_bindgen::preserve")]
    pub flat: JsValue,
    pub problems: Vec<Remark>,
}

impl Flattened {
    /// A model that needed no compiling.
    pub fn ready(flat_zinc: &str, ozn: &str) -> Self {
        #[derive(Serialize)]
        #[serde(rename_all = "camelCase")]
        struct Flat<'a> {
            flat_zinc: &'a str,
            ozn: &'a str,
        }
        Self { flat: to_js(&Flat { flat_zinc, ozn }), problems: Vec::new() }
    }
}

/// A value as JavaScript's plain objects.
pub fn to_js(value: &(impl Serialize + ?Sized)) -> JsValue {
    serde_wasm_bindgen::to_value(value).expect("the page's own types have no number that JavaScript lacks")
}

/// What a call of JavaScript gave or threw.
pub fn from_js<T: DeserializeOwned>(result: Result<JsValue, JsValue>) -> Result<T, String> {
    let value = result.map_err(|error| match error.dyn_into::<js_sys::Error>() {
        Ok(error) => error.message().into(),
        Err(other) => format!("{other:?}"),
    })?;
    serde_wasm_bindgen::from_value(value).map_err(|error| error.to_string())
}

/// Flattens with MiniZinc's wasm, which gives up whatever it was flattening before.
pub async fn flatten(files: &[SourceFile]) -> Result<Flattened, String> {
    from_js(flatten_files(to_js(files)).await)
}

/// Flattens so that every variable that the model declares keeps its name, whatever the model prints.
pub async fn flatten_with_names(files: &[SourceFile]) -> Result<Flattened, String> {
    from_js(flatten_files_with_names(to_js(files)).await)
}

/// Calls one of the methods in `js/worker.ts`.
pub async fn ask<T: DeserializeOwned>(method: &str, argument: impl Into<JsValue>) -> Result<T, String> {
    from_js(call_engine(method, argument.into()).await)
}
