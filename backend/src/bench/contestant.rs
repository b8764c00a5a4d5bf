//! Who takes part in a race.

use std::hash::BuildHasher;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use sunlit_system::{files, process};

/// A named way of solving an instance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Contestant {
    /// Its name in reports.
    pub name: String,
    /// What it runs.
    #[serde(flatten)]
    pub program: Program,
}

/// What a contestant runs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Program {
    /// `sunlit solve` with these arguments.
    Sunlit(Vec<String>),
    /// This command, which prints MiniZinc's JSON stream.
    Command(Vec<String>),
}

impl Program {
    /// A digest of the program's file, which tells one build from another.
    pub(super) fn build(&self) -> Result<String> {
        let file = match self {
            Self::Sunlit(_) => process::own_program()?,
            Self::Command(words) => which::which(&words[0])?,
        };
        Ok(format!("{:016x}", rustc_hash::FxBuildHasher.hash_one(files::read(&file)?)))
    }
}

impl Contestant {
    /// One member alone, on all the cores. `ID@N` has N threads, however many cores there are.
    pub fn member(id: &str) -> Self {
        let words = match id.split_once('@') {
            Some((solver, threads)) => vec!["--portfolio", solver, "--parallel", threads],
            None => vec!["--portfolio", id],
        };
        Self { name: id.into(), program: Program::Sunlit(words.into_iter().map(String::from).collect()) }
    }

    /// Reads `NAME=ARGUMENTS`, or a bare name for no arguments.
    pub fn sunlit(text: &str) -> Result<Self> {
        let (name, words) = split(text)?;
        Ok(Self { name, program: Program::Sunlit(words) })
    }

    /// Reads `NAME=COMMAND`.
    pub fn command(text: &str) -> Result<Self> {
        let (name, words) = split(text)?;
        ensure!(!words.is_empty(), "expected NAME=COMMAND");
        Ok(Self { name, program: Program::Command(words) })
    }
}

fn split(text: &str) -> Result<(String, Vec<String>)> {
    let (name, line) = text.split_once('=').unwrap_or((text, ""));
    let name = name.trim();
    ensure!(!name.is_empty() && !name.starts_with('-'), "expected a name first, as in `paper=--policy sunny`");
    Ok((name.into(), shlex::split(line).context("a quote is not closed")?))
}
