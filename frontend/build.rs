//! Gives the wasm module the catalogue of solvers, as JSON so that it needs no reader of TOML.

use std::error::Error;
use std::path::Path;
use std::{env, fs};

const CATALOGUE: &str = "../backend/runner/src/solvers/catalogue.toml";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed={CATALOGUE}");
    let catalogue: serde_json::Value = toml::from_str(&fs::read_to_string(CATALOGUE)?)?;
    fs::write(Path::new(&env::var("OUT_DIR")?).join("catalogue.json"), catalogue.to_string())?;
    // Stripping a wasm module must leave the list of its features, which wasm-bindgen reads.
    if env::var("CARGO_CFG_TARGET_ARCH")? == "wasm32" {
        println!("cargo::rustc-link-arg-bins=--keep-section=target_features");
    }
    Ok(())
}
