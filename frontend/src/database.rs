//! The browser's IndexedDB, for what is too large for its local storage.

use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

use crate::host::from_js;

#[wasm_bindgen(js_namespace = ["sunlitHost", "database"])]
extern "C" {
    #[wasm_bindgen(catch)]
    async fn set(key: &str, value: &JsValue) -> Result<JsValue, JsValue>;

    #[wasm_bindgen(catch)]
    async fn del(key: &str) -> Result<JsValue, JsValue>;

    #[wasm_bindgen(catch, js_name = startingWith)]
    async fn starting_with(prefix: &str) -> Result<JsValue, JsValue>;
}

pub async fn put(key: &str, value: &JsValue) -> Result<(), String> {
    from_js(set(key, value).await)
}

pub async fn delete(key: &str) -> Result<(), String> {
    from_js(del(key).await)
}

/// The values of the keys that begin so.
pub async fn all<T: DeserializeOwned>(prefix: &str) -> Result<Vec<T>, String> {
    from_js(starting_with(prefix).await)
}
