//! The command line: one file for each subcommand.

mod batch;
mod bench;
mod call;
mod completions;
mod convert;
mod doctor;
mod evaluate;
mod features;
mod internal;
mod kb;
mod profile;
mod register;
mod schedule;
mod search;
mod serve;
mod setup;
mod solve;
mod solvers;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use serde::de::DeserializeOwned;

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
    /// Print the features of instances, as the mzn2feat paper defines them
    Features(features::Args),
    /// Translate an XCSP instance to MiniZinc, on standard output
    Convert(convert::Args),
    /// Show the plan that a solve would follow, and the known instances behind it
    Schedule(Box<schedule::Args>),
    /// Explain the search that is synthesised for a model, and print it as an annotation
    Search(Box<search::Args>),
    /// Show which lines of a model make it large, and what may make it slow
    Profile(Box<profile::Args>),
    /// Make, convert and describe knowledge bases
    #[command(subcommand)]
    Kb(kb::Command),
    /// Cross-validate selectors on a knowledge base or an ASlib scenario, by simulation
    Evaluate(evaluate::Args),
    /// Serve the playground and its API
    Serve(serve::Args),
    /// Install MiniZinc and the solvers into the data folder
    Setup(setup::Args),
    /// List the solvers that work here, and why the others do not
    Solvers(solvers::Args),
    /// Make `minizinc --solver sunlit`, the IDE and MiniZinc Python find Sunlit
    Register(register::Args),
    /// Say what is missing or broken, and how to mend it
    Doctor(doctor::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
    #[command(flatten)]
    Internal(internal::Internal),
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    sunlit_system::process::become_sunlit();
    let result = arguments().and_then(|arguments| match Cli::try_parse_from(arguments) {
        Ok(cli) => match cli.command {
            Command::Solve(args) => solve::run(*args),
            Command::Internal(command) => internal::run(command),
            Command::Batch(args) => batch::run(args),
            Command::Bench(args) => bench::run(args),
            Command::Features(args) => features::run(args),
            Command::Convert(args) => convert::run(args),
            Command::Schedule(args) => schedule::run(*args),
            Command::Search(args) => search::run(*args),
            Command::Profile(args) => profile::run(*args),
            Command::Kb(command) => kb::run(command),
            Command::Evaluate(args) => evaluate::run(args),
            Command::Serve(args) => serve::run(args),
            Command::Setup(args) => setup::run(args),
            Command::Solvers(args) => solvers::run(args),
            Command::Register(args) => register::run(args),
            Command::Doctor(args) => doctor::run(args),
            Command::Completions(args) => completions::run(args, &Cli::command()),
        },
        Err(error) => error.exit(),
    });
    result.unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::FAILURE
    })
}

/// The process's arguments, with those of `solve` in the spelling that clap reads.
fn arguments() -> anyhow::Result<Vec<OsString>> {
    let mut arguments: Vec<OsString> = std::env::args_os().collect();
    if arguments.get(1).is_some_and(|command| command == "solve") {
        let typed = arguments.split_off(2);
        arguments.extend(solve::plain_arguments(typed)?);
    }
    Ok(arguments)
}

/// The variant of an enum that has this name in JSON. The error lists the names.
fn by_name<T: DeserializeOwned>(name: &str) -> Result<T, serde_json::Error> {
    serde_json::from_value(name.trim().to_lowercase().into())
}
