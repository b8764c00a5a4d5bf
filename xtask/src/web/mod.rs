//! The playground: building it, serving it and checking it.

mod toolchain;

use std::fs::File;
use std::time::SystemTime;

use anyhow::Result;
use xshell::{Shell, cmd};

use self::toolchain::{TARGET, Toolchain};
use crate::{release, tools};

/// Installs the wasm toolchain and the npm packages, unless they are there.
pub fn prepare(sh: &Shell) -> Result<()> {
    Toolchain::install(sh)?;
    install_packages(sh)
}

/// [`prepare`], and the browsers.
pub fn prepare_browser(sh: &Shell) -> Result<()> {
    prepare(sh)?;
    let mut unnamed = [("CHROMIUM", "chromium"), ("FIREFOX", "firefox-esr")]
        .into_iter()
        .filter(|(name, _)| sh.var_os(name).is_none());
    unnamed.try_for_each(|(_, program)| tools::require(sh, program, &[program]))
}

fn install_packages(sh: &Shell) -> Result<()> {
    tools::require(sh, "npm", &["nodejs", "npm"])?;
    let (wanted, receipt) = (sh.read_file("frontend/package-lock.json")?, "frontend/node_modules/.receipt");
    if !sh.read_file(receipt).is_ok_and(|installed| installed == wanted) {
        cmd!(sh, "npm --prefix frontend ci --no-audit --no-fund").run()?;
        sh.write_file(receipt, wanted)?;
    }
    Ok(())
}

/// Builds the site into `dist`. The next release build embeds it.
pub fn build(sh: &Shell) -> Result<()> {
    install_packages(sh)?;
    Toolchain::install(sh)?.run(cmd!(sh, "trunk build --locked"))?;
    // The backend's build script watches this file for as long as there is no `dist` to watch.
    Ok(File::open(sh.current_dir().join("Trunk.toml"))?.set_modified(SystemTime::now())?)
}

/// From a fresh clone to a running playground.
pub fn serve(sh: &Shell, args: &[String]) -> Result<()> {
    build(sh)?;
    let sunlit = release::build(sh)?;
    cmd!(sh, "{sunlit} setup").run()?;
    Ok(cmd!(sh, "{sunlit} serve {args...}").run()?)
}

/// Clippy for wasm32, and JavaScript's linter and type checker.
pub fn lint(sh: &Shell) -> Result<()> {
    cmd!(sh, "npm --prefix frontend run --silent lint").run()?;
    let packages = ["model", "portfolio", "improve", "exchange", "picture", "browser", "shared", "frontend"]
        .map(|name| format!("--package=sunlit-{name}"));
    let clippy = cmd!(sh, "cargo clippy --locked --target {TARGET} --profile web {packages...} -- -D warnings");
    Toolchain::install(sh)?.run(clippy)
}

/// The tests in Chromium and Firefox, on the built site. They need the debug build of the program, and its solvers.
pub fn test(sh: &Shell) -> Result<()> {
    build(sh)?;
    let sunlit = tools::target_folder(sh).join("debug/sunlit");
    Ok(cmd!(sh, "npm --prefix frontend test --silent").env("SUNLIT", sunlit).run()?)
}

/// Measures the page's speed and size.
pub fn bench(sh: &Shell) -> Result<()> {
    prepare_browser(sh)?;
    build(sh)?;
    Ok(cmd!(sh, "npm --prefix frontend run --silent bench").run()?)
}
