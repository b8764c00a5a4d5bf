//! The search figures of docs/benchmarks.md. Finished runs are kept in `target/search-bench`, so an interrupted
//! one carries on. `SUNLIT` may name a program that is already built.

mod challenge;
mod classics;

use anyhow::{Result, bail};
use xshell::Shell;

use crate::{release, tools};

const MODELS: &str = "benchmarks/search";
/// The values of `--search`: no search, the author's and ours.
const SEARCHES: [&str; 3] = ["none", "model", "synthesized"];

/// `$SUNLIT` names a program that is already built.
pub fn run(sh: &Shell, args: &[String]) -> Result<()> {
    let results = sh.create_dir(tools::target_folder(sh).join("search-bench"))?;
    let sunlit = || release::named_or_built(sh);
    match args.split_first().map(|(name, folders)| (name.as_str(), folders)) {
        Some(("classics", [])) => classics::run(sh, &sunlit()?, &results),
        Some(("challenge", folders @ [_, ..])) => challenge::race(sh, &sunlit()?, &results, folders),
        Some(("overhead", folders @ [_, ..])) => challenge::overhead(sh, &sunlit()?, folders),
        _ => bail!("usage: cargo xtask search-bench classics | challenge FOLDER... | overhead FOLDER..."),
    }
}
