//! The hidden subcommands that a run's child processes and the Python package execute.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use sunlit_runner::minizinc;
use sunlit_system::process;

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
    #[command(hide = true)]
    SolveRequest { json: String },
    #[command(hide = true)]
    Call { words: Vec<OsString> },
}

pub fn run(command: Internal) -> Result<ExitCode> {
    match command {
        Internal::Member { job } => sunlit_engines::serve(&job)?,
        Internal::Relay { folder, arguments } => minizinc::relay(&folder, &arguments)?,
        Internal::Janitor { folder } => process::sweep_when_abandoned(&folder)?,
        Internal::Call { words } => return super::call::run(&words),
        Internal::SolveRequest { json } => return super::solve::solve_request(serde_json::from_str(&json)?),
    }
    Ok(ExitCode::SUCCESS)
}
