//! The hidden subcommands that a run's child processes execute.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;

use crate::{member, minizinc, process};

#[derive(clap::Subcommand)]
pub enum Internal {
    #[command(hide = true)]
    Member { job: PathBuf },
    #[command(hide = true)]
    Relay {
        folder: PathBuf,
        #[arg(allow_hyphen_values = true)]
        arguments: Vec<PathBuf>,
    },
    #[command(hide = true)]
    Janitor { folder: PathBuf },
}

pub fn run(command: Internal) -> Result<ExitCode> {
    match command {
        Internal::Member { job } => member::serve(&job)?,
        Internal::Relay { folder, arguments } => minizinc::relay(&folder, &arguments)?,
        Internal::Janitor { folder } => process::sweep_when_abandoned(&folder)?,
    }
    Ok(ExitCode::SUCCESS)
}
