//! The command line: one file for each subcommand.

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// A parallel portfolio solver for MiniZinc, FlatZinc and XCSP models.
#[derive(Parser)]
#[command(name = "sunlit", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let result: anyhow::Result<ExitCode> = match Cli::try_parse() {
        Ok(cli) => match cli.command {},
        Err(error) => Err(error.into()),
    };
    result.unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::FAILURE
    })
}
