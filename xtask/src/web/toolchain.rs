//! Rust for wasm32, Trunk and wasm-bindgen. What the user lacks goes into their cache folder, for every checkout.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use xshell::{Cmd, Shell, cmd};

use crate::cross::{cache_folder, from_conda, rust_for};
use crate::tools::{self, is_on_path};

pub const TARGET: &str = "wasm32-unknown-unknown";
const TRUNK: &str = "0.21";

/// The environment in which the tools are found.
pub struct Toolchain {
    path: OsString,
    target_folder: PathBuf,
}

impl Toolchain {
    pub fn install(sh: &Shell) -> Result<Self> {
        let cache = cache_folder(sh)?;
        let own = [wasm_bindgen(sh, &cache).map(Some)?, rust_for(sh, TARGET)?, trunk(sh, &cache)?];
        let users = sh.var_os("PATH").unwrap_or_default();
        let path =
            env::join_paths(own.into_iter().flatten().map(|root| root.join("bin")).chain(env::split_paths(&users)))?;
        // Two versions of Rust would take turns to rebuild one folder.
        Ok(Self { path, target_folder: tools::target_folder(sh).join("wasm") })
    }

    pub fn run(&self, command: Cmd) -> Result<()> {
        let command = command.env("PATH", &self.path).env("CARGO_TARGET_DIR", &self.target_folder);
        // `cargo xtask` hands down its own Cargo. And Trunk takes NO_COLOR only as true or false.
        Ok(command.env_remove("CARGO").env_remove("NO_COLOR").run()?)
    }
}

/// The installation to use, unless the user has Trunk.
fn trunk(sh: &Shell, cache: &Path) -> Result<Option<PathBuf>> {
    if is_on_path(sh, "trunk") {
        return Ok(None);
    }
    let root = cache.join(format!("trunk-{TRUNK}"));
    let is_installed = || root.join("bin/trunk").exists();
    if !is_installed() && is_on_path(sh, "micromamba") {
        from_conda(sh, &root, &[format!("trunk={TRUNK}")])?;
    }
    if !is_installed() {
        cmd!(sh, "cargo install trunk --version ^{TRUNK} --locked --debug --root {root}").run()?;
    }
    Ok(Some(root))
}

/// The program must be of exactly the library's version.
fn wasm_bindgen(sh: &Shell, cache: &Path) -> Result<PathBuf> {
    let lock = sh.read_file("Cargo.lock")?;
    let version = lock.split_once("name = \"wasm-bindgen\"\n").and_then(|(_, entry)| entry.split('"').nth(1));
    let version = version.context("Cargo.lock has no wasm-bindgen")?;
    let root = cache.join(format!("wasm-bindgen-{version}"));
    if !root.join("bin/wasm-bindgen").exists() {
        let quickest = ["--debug", "--no-default-features", "--config", "profile.dev.debug=false"];
        cmd!(sh, "cargo install wasm-bindgen-cli --version {version} --bin wasm-bindgen {quickest...} --root {root}")
            .run()?;
    }
    Ok(root)
}
