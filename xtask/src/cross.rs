//! Rust for other targets than this machine's, and the check of the process layer for macOS.

use std::env;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use xshell::{Shell, cmd};

use crate::tools::{self, is_on_path};

/// For those whose own Rust cannot get the target.
const CONDA_RUST: &str = "1.96";
const MACOS: &str = "aarch64-apple-darwin";

pub fn prepare_macos(sh: &Shell) -> Result<()> {
    rust_for(sh, MACOS).map(drop)
}

/// Only the system crate is checked: the others have no code for one system, and the solvers' C++ needs Apple's tools.
pub fn check_macos(sh: &Shell) -> Result<()> {
    let mut clippy = cmd!(sh, "cargo clippy --locked --package sunlit-system --target {MACOS} -- -D warnings");
    if let Some(root) = rust_for(sh, MACOS)? {
        let users = sh.var_os("PATH").unwrap_or_default();
        let path = env::join_paths([root.join("bin")].into_iter().chain(env::split_paths(&users)))?;
        clippy = clippy
            .env("PATH", path)
            .env_remove("CARGO")
            .env("CARGO_TARGET_DIR", tools::target_folder(sh).join("macos"));
    }
    clippy.run()?;
    let linux_only = r#""/proc|"/sys/|os::linux|prctl"#;
    let outside = ["backend/*.rs", ":!backend/system/src/process/linux.rs"];
    let found = cmd!(sh, "git grep --untracked -nE {linux_only} -- {outside...}").ignore_status().read()?;
    ensure!(found.is_empty(), "what only Linux has belongs in backend/system/src/process/linux.rs:\n{found}");
    Ok(())
}

/// Where tools go that the user lacks, for every checkout.
pub fn cache_folder(sh: &Shell) -> Result<PathBuf> {
    let home = sh.var_os("HOME").map(|home| Path::new(&home).join(".cache"));
    Ok(sh.var_os("XDG_CACHE_HOME").map(PathBuf::from).or(home).context("HOME is not set")?.join("sunlit"))
}

/// The installation to use in place of the user's Rust, if that cannot get the target.
pub fn rust_for(sh: &Shell, target: &str) -> Result<Option<PathBuf>> {
    let has_target =
        || cmd!(sh, "rustc --print target-libdir --target {target}").read().is_ok_and(|folder| sh.path_exists(folder));
    let root = cache_folder(sh)?.join(format!("rust-{CONDA_RUST}-{target}"));
    if !has_target() && !root.join("bin/cargo").exists() && is_on_path(sh, "rustup") {
        cmd!(sh, "rustup target add {target}").ignore_status().run()?;
    }
    if has_target() {
        return Ok(None);
    }
    if !root.join("bin/cargo").exists() {
        ensure!(
            is_on_path(sh, "micromamba"),
            "this needs Rust's {target} target: add it with rustup, or put micromamba on PATH to get it from conda-forge"
        );
        from_conda(sh, &root, &[format!("rust={CONDA_RUST}"), format!("rust-std-{target}={CONDA_RUST}")])?;
    }
    Ok(Some(root))
}

pub fn from_conda(sh: &Shell, root: &Path, packages: &[String]) -> Result<()> {
    let created = cmd!(sh, "micromamba create --yes --quiet --prefix {root} --channel conda-forge {packages...}").run();
    // Half an installation would pass for a whole one next time.
    Ok(created.inspect_err(|_| drop(sh.remove_path(root)))?)
}
