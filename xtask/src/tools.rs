//! The programs that the checks need besides Rust.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

/// The linter, the type checker, the wheel's builder, and the clients that the tests try.
const PYTHON_PACKAGES: &[&str] =
    &["ruff==0.17.*", "mypy==2.5.*", "pandas-stubs==3.1.*", "maturin==1.16.*", "minizinc==0.10.*"];
/// Only their type stubs are read, so their large dependencies are left out.
const PYTHON_STUBS: [&str; 2] = ["ortools==9.15.*", "pyvrp==0.14.*"];

/// Where Cargo puts what it builds.
pub fn target_folder(sh: &Shell) -> PathBuf {
    sh.current_dir().join(sh.var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

/// Whether the shell would find `program`.
pub fn is_on_path(sh: &Shell, program: &str) -> bool {
    cmd!(sh, "sh -c 'command -v $0' {program}").read().is_ok()
}

/// Makes sure that `program` is on PATH, which Debian's `packages` would see to.
pub fn require(sh: &Shell, program: &str, packages: &[&str]) -> Result<()> {
    if is_on_path(sh, program) { Ok(()) } else { install(sh, packages) }
}

/// Installs Debian packages, which only root may.
fn install(sh: &Shell, packages: &[&str]) -> Result<()> {
    let may_install = is_on_path(sh, "apt-get") && cmd!(sh, "id -u").read()? == "0";
    ensure!(may_install, "it needs what `apt-get install {}` installs", packages.join(" "));
    let _unattended = sh.push_env("DEBIAN_FRONTEND", "noninteractive");
    // One unreachable archive fails the update, although the others may have all that we need.
    cmd!(sh, "apt-get -qq update").ignore_status().run()?;
    Ok(cmd!(sh, "apt-get -qq install --yes --no-install-recommends {packages...}").ignore_stdout().run()?)
}

/// The interpreter of a private environment that has [`PYTHON_PACKAGES`].
pub fn python(sh: &Shell) -> Result<PathBuf> {
    let folder = target_folder(sh).join("python-tools");
    let (python, receipt) = (folder.join("bin/python"), folder.join("receipt"));
    let wanted = format!("{PYTHON_PACKAGES:?} {PYTHON_STUBS:?}");
    if python.exists() && sh.read_file(&receipt).is_ok_and(|installed| installed == wanted) {
        return Ok(python);
    }
    if cmd!(sh, "python3 -c 'import ensurepip'").quiet().ignore_stderr().run().is_err() {
        install(sh, &["python3-venv"])?;
    }
    cmd!(sh, "python3 -m venv --clear {folder}").run()?;
    cmd!(sh, "{python} -m pip install --quiet --no-compile {PYTHON_PACKAGES...}").run()?;
    cmd!(sh, "{python} -m pip install --quiet --no-compile --no-deps {PYTHON_STUBS...}").run()?;
    sh.write_file(receipt, wanted)?;
    Ok(python)
}
