//! `sunlit profile`: says where a model's size comes from.

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{Context, Result};
use sunlit_runner::Request;
use sunlit_runner::environment::{Environment, Locations};

use crate::flags::ModelArgs;

#[derive(clap::Args)]
pub struct Args {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Hold converted XCSP to the server's check of submitted text
    #[arg(long, hide = true)]
    confined: bool,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    environment: Locations,
}

pub fn run(args: Args) -> Result<ExitCode> {
    let mut request = Request::default();
    (request.model, request.is_confined) = (args.model.into(), args.confined);
    let profile = request.profile_in(&Environment::load(&args.environment)?)?;
    let text = if args.json { serde_json::to_string_pretty(&profile)? + "\n" } else { profile.to_string() };
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error).context("cannot write the profile"),
        _ => Ok(ExitCode::SUCCESS),
    }
}
