//! The optimised program.

use std::path::{Path, PathBuf};

use anyhow::Result;
use xshell::{Shell, cmd};

use crate::tools;

const EXAMPLE: &str = "static/examples/jobshop.mzn";

/// Builds it and returns its path.
pub fn build(sh: &Shell) -> Result<PathBuf> {
    cmd!(sh, "cargo build --release --locked").run()?;
    Ok(tools::target_folder(sh).join("release/sunlit"))
}

/// The program that `$SUNLIT` names, or else a new build.
pub fn named_or_built(sh: &Shell) -> Result<PathBuf> {
    sh.var_os("SUNLIT").map_or_else(|| build(sh), |path| Ok(std::path::absolute(path)?))
}

/// `cargo install --git` of the checkout, into `root`. It shares the compiled dependencies with [`build`].
pub fn install_last_commit(sh: &Shell, root: &Path) -> Result<()> {
    let (checkout, target) = (sh.current_dir(), tools::target_folder(sh));
    // Cargo cannot tell the commit's crates from the checkout's, and would take either for the other.
    let forget_our_crates = || cmd!(sh, "cargo clean --release --locked --workspace").run();
    forget_our_crates()?;
    let install = cmd!(sh, "cargo install --git file://{checkout} --locked sunlit --force --root {root}");
    let installed = install.env("CARGO_TARGET_DIR", target).run();
    forget_our_crates()?;
    Ok(installed?)
}

/// From a fresh clone to a solved model.
pub fn try_out(sh: &Shell, args: &[String]) -> Result<()> {
    let sunlit = build(sh)?;
    cmd!(sh, "{sunlit} setup").run()?;
    if args.is_empty() {
        return Ok(cmd!(sh, "{sunlit} solve {EXAMPLE} --time-limit 20000").run()?);
    }
    let _callers_folder = sh.push_dir(std::env::current_dir()?);
    Ok(cmd!(sh, "{sunlit} solve {args...}").run()?)
}
