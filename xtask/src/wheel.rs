//! The Python package.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

use crate::{dist, release, tools, web};

const PACKAGE: &str = "backend/python";
const TEST_PACKAGES: [&str; 3] = ["pytest==9.*", "pandas==3.*", "openapi-python-client==0.29.*"];

/// Builds the page, then the program that embeds it, and a wheel that carries that.
pub fn build(sh: &Shell) -> Result<()> {
    web::build(sh)?;
    pack(sh, &release::build(sh)?, "release").map(drop)
}

/// Puts a program into the one wheel of `target/dist`, whose native module is built with this Cargo profile.
pub fn pack(sh: &Shell, program: &Path, profile: &str) -> Result<PathBuf> {
    let (python, output) = (tools::python(sh)?, tools::target_folder(sh).join("dist"));
    sh.create_dir(&output)?;
    let wheels = || -> Result<Vec<_>> {
        Ok(sh.read_dir(&output)?.into_iter().filter(|file| file.extension().is_some_and(|end| end == "whl")).collect())
    };
    wheels()?.iter().try_for_each(|earlier| sh.remove_path(earlier))?;

    let carried = Path::new(PACKAGE).join("carried");
    sh.remove_path(&carried)?;
    sh.create_dir(carried.join("scripts"))?;
    cmd!(sh, "strip {program} -o {carried}/scripts/sunlit").run()?;
    let licences = carried.join("data/share/doc/sunlit");
    sh.write_file(licences.join("THIRD-PARTY"), dist::third_party(sh, &["sunlit", "sunlit-python"])?)?;
    sh.copy_file("LICENSE", &licences)?;

    let maturin = cmd!(sh, "{python} -m maturin build --locked --strip --manifest-path {PACKAGE}/Cargo.toml");
    maturin.args(["--profile", profile, "--out"]).arg(&output).run()?;
    sh.remove_path(&carried)?;
    let wheel = wheels()?.pop().context("maturin made no wheel")?;
    println!("{}", wheel.display());
    Ok(wheel)
}

/// Installs the wheel into a fresh environment outside the checkout, and tests it there.
///
/// It carries the program that `SUNLIT` names, or else the release build, which the `ship` step has made.
pub fn test(sh: &Shell) -> Result<()> {
    // Building the page again would make Cargo build the program again.
    if !sh.path_exists("dist/index.html") {
        web::build(sh)?;
    }
    let program = match sh.var_os("SUNLIT") {
        Some(program) => std::path::absolute(program)?,
        None => release::build(sh)?,
    };
    let (wheel, tests) = (pack(sh, &program, "dev")?, sh.current_dir().join(PACKAGE).join("tests"));
    let folder = sh.create_temp_dir()?;
    let _outside = sh.push_dir(folder.path());
    cmd!(sh, "python3 -m venv environment").run()?;
    let python = folder.path().join("environment/bin/python");
    cmd!(sh, "{python} -m pip install --quiet --no-compile {wheel} {TEST_PACKAGES...}").run()?;
    cmd!(sh, "{python} -c 'import sunlit; sunlit.setup()'").run()?;
    Ok(cmd!(sh, "{python} -m pytest --quiet {tests}").run()?)
}
