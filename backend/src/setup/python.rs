//! Installs CP-SAT: its makers' `ortools` package, in a Python environment of its own.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use sunlit_system::tool;

use super::apt::Unpacked;
use super::archive::Archive;
use super::{STEP_LIMIT, Site};

/// Installed without its dependencies, which serve a modelling layer that the engine does not import.
const PACKAGE: &str = "ortools==9.15.6755";
/// Succeeds on the interpreters that `ortools` is built for.
const IS_SUITABLE: &str = "import sys, venv; sys.exit(not (3, 9) <= sys.version_info[:2] <= (3, 14))";

pub fn install(site: &Site) -> Result<()> {
    let (draft, place) = (site.scratch.join("python"), site.environment.own_python());
    (site.say)(&format!("Installing CP-SAT into {}", place.display()));
    let has = |module: &str| python("python3", &["-c", &format!("import {module}\n{IS_SUITABLE}")], None).is_ok();
    let own = draft.join("bin/python");
    let installer = if has("pip") {
        python("python3", &["-m", "venv", "--without-pip"], Some(&draft))?;
        "python3".into()
    } else if has("ensurepip") {
        python("python3", &["-m", "venv"], Some(&draft))?;
        own.clone()
    } else {
        let interpreter = install_interpreter(site)?;
        python(&interpreter, &["-m", "venv", "--without-pip"], Some(&draft))?;
        interpreter
    };
    let packages = python(&own, &["-c", "import sysconfig; print(sysconfig.get_path('platlib'))"], None)?;
    let install = "-m pip install --quiet --no-user --no-input --no-deps --only-binary :all:".split(' ');
    let arguments: Vec<&str> = install.chain([PACKAGE, "--target"]).collect();
    python(installer, &arguments, Some(Path::new(packages.trim_end_matches('\n'))))?;
    site.publish(&draft, &place)
}

/// For a host whose Python is absent, unsuitable or unable to install packages.
fn install_interpreter(site: &Site) -> Result<PathBuf> {
    let (draft, place) = (site.scratch.join("python-base"), site.environment.home().join("python-base"));
    (site.say)(&format!("No Python with pip was found; installing one into {}", place.display()));
    let archive = Archive::find(&site.environment.settings.setup)?;
    let source = archive.source_line(archive.steady_suite());
    let unpacked = Unpacked::fetch(site, &source, &["python3", "python3-pip"], draft.clone())?;
    unpacked.adopt("python3", &place, &["libpthread.so.0", "libdl.so.2", "librt.so.1", "libstdc++.so.6"])?;
    site.publish(&draft, &place)?;
    Ok(place.join("usr/bin/python3"))
}

fn python(interpreter: impl AsRef<Path>, arguments: &[&str], path: Option<&Path>) -> Result<String> {
    // `-m` and `-c` would import from the current folder.
    tool::output(Command::new(interpreter.as_ref()).current_dir("/").args(arguments).args(path), STEP_LIMIT)
}
