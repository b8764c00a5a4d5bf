//! The command line: one file for each subcommand.

mod batch;
mod bench;
mod convert;
mod evaluate;
mod internal;
mod kb;
mod schedule;
mod setup;
mod solve;
mod solvers;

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
enum Command {
    /// Solve a model with the portfolio
    Solve(Box<solve::Args>),
    /// Solve one model with many data files
    Batch(batch::Args),
    /// Race solvers and policies on a set of instances
    Bench(bench::Args),
    /// Translate an XCSP instance to MiniZinc, on standard output
    Convert(convert::Args),
    /// Show the plan that a solve would follow, and the known instances behind it
    Schedule(Box<schedule::Args>),
    /// Make, convert and describe knowledge bases
    #[command(subcommand)]
    Kb(kb::Command),
    /// Cross-validate selectors on a knowledge base or an ASlib scenario, by simulation
    Evaluate(evaluate::Args),
    /// Install MiniZinc and the solvers into the data folder
    Setup(setup::Args),
    /// List the solvers that work here, and why the others do not
    Solvers(solvers::Args),
    #[command(flatten)]
    Internal(internal::Internal),
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    crate::process::become_sunlit();
    let result: anyhow::Result<ExitCode> = match Cli::try_parse() {
        Ok(cli) => match cli.command {
            Command::Solve(args) => solve::run(*args),
            Command::Internal(command) => internal::run(command),
            Command::Batch(args) => batch::run(args),
            Command::Bench(args) => bench::run(args),
            Command::Convert(args) => convert::run(args),
            Command::Schedule(args) => schedule::run(*args),
            Command::Kb(command) => kb::run(command),
            Command::Evaluate(args) => evaluate::run(args),
            Command::Setup(args) => setup::run(args),
            Command::Solvers(args) => solvers::run(args),
        },
        Err(error) => error.exit(),
    };
    result.unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::FAILURE
    })
}
