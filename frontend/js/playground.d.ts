// The module that wasm-bindgen makes from `src/bin/playground.rs`. Loading it mounts the page.
export default function init(): Promise<unknown>;
