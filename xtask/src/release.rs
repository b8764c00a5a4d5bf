//! The optimised program.

use std::path::PathBuf;

use anyhow::Result;
use xshell::{Shell, cmd};

use crate::tools;

const EXAMPLE: &str = "static/examples/jobshop.mzn";

/// Builds it and returns its path.
pub fn build(sh: &Shell) -> Result<PathBuf> {
    cmd!(sh, "cargo build --release --locked").run()?;
    Ok(tools::target_folder(sh).join("release/sunlit"))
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
