//! The release archive.

use std::collections::BTreeSet;
use std::env::consts::{ARCH, OS};
use std::path::{Path, PathBuf};

use anyhow::Result;
use xshell::{Shell, cmd};

use crate::{release, tools, web};

/// Builds the page, then the program that embeds it, and packs that.
pub fn build(sh: &Shell) -> Result<()> {
    web::build(sh)?;
    pack(sh, &release::build(sh)?)
}

/// Packs a program with its manual, examples, shell completions and licences.
pub fn pack(sh: &Shell, program: &Path) -> Result<()> {
    let (name, output) = (name(), tools::target_folder(sh).join("dist"));
    let folder = output.join(&name);
    sh.remove_path(&folder)?;
    sh.create_dir(&folder)?;
    sh.copy_file(program, folder.join("sunlit"))?;
    cmd!(sh, "strip {folder}/sunlit").run()?;
    cmd!(sh, "cp -R README.md LICENSE docs static/examples {folder}").run()?;
    for shell in ["bash", "zsh", "fish"] {
        let script = cmd!(sh, "{program} completions {shell}").read()?;
        sh.write_file(folder.join("completions").join(format!("sunlit.{shell}")), script + "\n")?;
    }
    sh.write_file(folder.join("THIRD-PARTY"), third_party(sh, &["sunlit"])?)?;
    let archive = archive(sh);
    cmd!(sh, "tar -C {output} --owner 0 --group 0 -czf {archive} {name}").run()?;
    println!("{}", archive.display());
    Ok(())
}

/// Where the archive is written.
pub fn archive(sh: &Shell) -> PathBuf {
    tools::target_folder(sh).join("dist").join(name() + ".tar.gz")
}

fn name() -> String {
    format!("sunlit-{}-{ARCH}-{OS}", env!("CARGO_PKG_VERSION"))
}

/// The linked-in crates, each with its licence and the home of its source.
pub fn third_party(sh: &Shell, packages: &[&str]) -> Result<String> {
    let packages = packages.iter().map(|name| format!("--package={name}"));
    let format = "{p}  {l}  {r}";
    let tree = cmd!(sh, "cargo tree --locked {packages...} --edges normal --prefix none --format {format}").read()?;
    let crates = tree.lines().filter(|line| !line.starts_with("sunlit")).map(|line| line.trim_end_matches(" (*)"));
    let crates: Vec<&str> = crates.collect::<BTreeSet<_>>().into_iter().collect();
    Ok(format!("Sunlit is built from these crates, under these licences.\n\n{}\n", crates.join("\n")))
}
