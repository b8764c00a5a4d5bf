//! `sunlit kb`: makes and inspects knowledge bases.

mod collect;
mod hold_out;
mod info;
mod speed;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};

use crate::knowledge::export::{Format, export};
use crate::knowledge::{self, Lock};

/// The subcommands of `sunlit kb`.
#[derive(clap::Subcommand)]
pub enum Command {
    /// Measure solvers on folders of models and data
    Collect(Box<collect::Args>),
    /// Read ASlib scenarios, sunny-cp's files and other knowledge bases into one
    Import {
        /// Scenario folders, sunny-cp's base folders or its run and feature files, and Sunlit's bases
        #[arg(required = true)]
        paths: Vec<PathBuf>,
        /// The base to write, or to add to if it exists
        #[arg(short, long, value_name = "FILE", default_value = "kb.jsonl")]
        output: PathBuf,
    },
    /// Write a knowledge base for other tools
    Export {
        /// The base; by default the shipped one
        path: Option<PathBuf>,
        /// What to write
        #[arg(long, value_enum, default_value = "aslib")]
        format: Format,
        /// The folder to write into
        #[arg(short, long, value_name = "FOLDER")]
        output: PathBuf,
    },
    /// Copy a knowledge base without some problems, so that they can test it
    HoldOut(hold_out::Args),
    /// Describe a knowledge base
    Info(info::Args),
    /// Time reading a knowledge base and predicting from it
    Speed(speed::Args),
}

/// Runs a subcommand.
pub fn run(command: Command) -> Result<ExitCode> {
    match command {
        Command::Collect(args) => collect::run(*args)?,
        Command::Import { mut paths, output } => {
            let _lock = Lock::take(&output)?;
            let earlier = knowledge::load_earlier(&output)?.unwrap_or_default();
            if !earlier.instances.is_empty() {
                paths.insert(0, output.clone());
            }
            let base = knowledge::import(&paths)?;
            knowledge::set_aside_replaced(&earlier, &base.instances, &output)?;
            knowledge::save(&base, &output)?;
            eprintln!("{} holds {}", output.display(), info::extent(&base));
        }
        Command::Export { path, format, output } => {
            let base = knowledge::open(path)?;
            ensure!(!base.instances.is_empty(), "the knowledge base is empty");
            export(&base, format, &output)?;
        }
        Command::HoldOut(args) => hold_out::run(args)?,
        Command::Info(args) => info::run(args)?,
        Command::Speed(args) => speed::run(args)?,
    }
    Ok(ExitCode::SUCCESS)
}
