//! Rust for wasm32, Trunk and wasm-bindgen. What the user lacks goes into their cache folder, for every checkout.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use xshell::{Cmd, Shell, cmd};

use crate::tools::{self, is_on_path};

pub const TARGET: &str = "wasm32-unknown-unknown";
/// For those whose own Rust cannot get the target.
const CONDA_RUST: &str = "1.96";
const TRUNK: &str = "0.21";

/// The environment in which the tools are found.
pub struct Toolchain {
    path: OsString,
    target_folder: PathBuf,
}

impl Toolchain {
    pub fn install(sh: &Shell) -> Result<Self> {
        let home = sh.var_os("HOME").map(|home| Path::new(&home).join(".cache"));
        let cache = sh.var_os("XDG_CACHE_HOME").map(PathBuf::from).or(home).context("HOME is not set")?.join("sunlit");
        let own = [wasm_bindgen(sh, &cache).map(Some)?, rust(sh, &cache)?, trunk(sh, &cache)?];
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

/// The installation to use in place of the user's Rust, if that will not do.
fn rust(sh: &Shell, cache: &Path) -> Result<Option<PathBuf>> {
    let has_target =
        || cmd!(sh, "rustc --print target-libdir --target {TARGET}").read().is_ok_and(|folder| sh.path_exists(folder));
    let root = cache.join(format!("rust-{CONDA_RUST}"));
    if !has_target() && !root.join("bin/cargo").exists() && is_on_path(sh, "rustup") {
        cmd!(sh, "rustup target add {TARGET}").ignore_status().run()?;
    }
    if has_target() {
        return Ok(None);
    }
    if !root.join("bin/cargo").exists() {
        ensure!(
            is_on_path(sh, "micromamba"),
            "the page needs Rust's {TARGET} target: add it with rustup, or put micromamba on PATH to get it from conda-forge"
        );
        from_conda(sh, &root, &[format!("rust={CONDA_RUST}"), format!("rust-std-{TARGET}={CONDA_RUST}")])?;
    }
    Ok(Some(root))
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

fn from_conda(sh: &Shell, root: &Path, packages: &[String]) -> Result<()> {
    let created = cmd!(sh, "micromamba create --yes --quiet --prefix {root} --channel conda-forge {packages...}").run();
    // Half an installation would pass for a whole one next time.
    Ok(created.inspect_err(|_| drop(sh.remove_path(root)))?)
}
