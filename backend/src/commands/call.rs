//! `sunlit call`: one call of the Python package. Its flags are those of `solve`, and the rest comes on standard input.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, anyhow, bail};
use clap::ValueEnum;
use serde::Deserialize;
use serde_json::json;
use sunlit_portfolio::api::Options;
use sunlit_runner::binding::{Binding, Given, Misfit};
use sunlit_runner::environment::Environment;
use sunlit_runner::input::FileKind;
use sunlit_runner::request::OutputMode;
use sunlit_runner::{Request, Runner};
use sunlit_system::files;
use sunlit_system::process::{self, Workspace};

use crate::features::{Extractor, SetName};
use crate::flags;
use crate::report::messages::Messages;

#[derive(Deserialize)]
struct Input {
    task: Task,
    /// Parts of the model that have no file.
    texts: Vec<String>,
    data: Vec<(String, Given)>,
    start: Option<Vec<(String, Given)>>,
    /// Read later, so that a mistake in them is told from any other.
    options: serde_json::Map<String, serde_json::Value>,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Task {
    Solve,
    Profile,
    Schedule,
    Features(String),
}

/// The failures that the caller has an exception of its own for, besides [`Misfit`].
#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("{0:#}")]
    Option(anyhow::Error),
    #[error("{0:#}")]
    Setup(anyhow::Error),
}

pub fn run(words: &[OsString]) -> Result<ExitCode> {
    let input = serde_json::from_str(&io::read_to_string(io::stdin())?).context("cannot read the call")?;
    let workspace = Workspace::new()?;
    let messages = Messages::new(workspace.path());
    let Err(error) = answer(input, words, workspace.path(), &messages) else {
        return Ok(ExitCode::SUCCESS);
    };
    let kind = match error.downcast_ref() {
        Some(Fault::Option(_)) => "option",
        Some(Fault::Setup(_)) => "setup",
        None if error.is::<Misfit>() => "data",
        None => "other",
    };
    messages.send(&json!({"type": "failure", "kind": kind, "message": format!("{error:#}")}))?;
    Ok(ExitCode::FAILURE)
}

fn answer(input: Input, words: &[OsString], folder: &Path, messages: &Messages) -> Result<()> {
    let Input { task, texts, data, start, options } = input;
    let write = |name: &str, text: String| -> Result<PathBuf> {
        files::write(&folder.join(name), text)?;
        Ok(folder.join(name))
    };
    let (request, locations) =
        flags::child_request(words).map_err(|error| Fault::Option(anyhow!(first_line(&error))))?;
    let mut request = request.with_options(read_options(options).map_err(Fault::Option)?);
    for (text, number) in texts.into_iter().zip(1..) {
        request.model.files.push(write(&format!("text-{number}.mzn"), text)?);
    }
    let environment = Environment::load(&locations)?;
    if request.model.kind()? != FileKind::FlatZinc {
        environment.minizinc().map_err(Fault::Setup)?;
    }
    let output = &mut request.output;
    (output.json_stream, output.events) = (true, false);
    (output.output_mode, output.only_sections, output.not_sections) = Default::default();
    match Binding::of(&request.model, folder)? {
        Some(binding) => {
            let data = match binding.data(data) {
                // The compile reports it, with its place.
                Err(_) if binding.has_mistake(&environment.minizinc()?) => String::new(),
                data => data?,
            };
            request.model.files.push(write("python-data.dzn", data)?);
            if let Some(start) = start {
                request.options.study.start_from = Some(write("start_from", binding.start(start)?)?);
            }
            if matches!(task, Task::Solve) {
                request.model.files.push(write("python-output.mzn", binding.output_item())?);
            }
        }
        None if !data.is_empty() || start.is_some() => bail!("FlatZinc and XCSP take no values from Python"),
        None => (request.output.output_mode, request.output.output_objective) = (OutputMode::Json, true),
    }
    request.validate_study().map_err(Fault::Option)?;

    let answer = match task {
        Task::Solve => return solve(request, &environment, messages),
        Task::Profile => json!(request.profile_in(&environment)?),
        Task::Schedule => json!(sunlit_runner::preview(&request.model, request.options.tuning, None, &environment)?),
        Task::Features(set) => {
            let set = SetName::from_str(&set, false).map_err(|cause| Fault::Option(anyhow!(cause)))?;
            let warn = |message| messages.send(&json!({"type": "warning", "message": message})).unwrap_or_default();
            json!(Extractor::named(set, None, &environment)?.extract(&request.model.into(), warn)?)
        }
    };
    Ok(messages.send(&json!({"type": "answer", "answer": answer}))?)
}

/// Each is tried by itself first, because serde does not say which field it has refused.
fn read_options(options: serde_json::Map<String, serde_json::Value>) -> Result<Options> {
    for (name, value) in &options {
        serde_json::from_value::<Options>(json!({name: value})).with_context(|| name.clone())?;
    }
    Ok(serde_json::from_value(options.into())?)
}

fn solve(request: Request, environment: &Environment, messages: &Messages) -> Result<()> {
    let runner = Runner::new(request);
    let (unheard, signalled) = (runner.remote(), runner.remote());
    process::on_closed_output(move || unheard.stop());
    process::on_signals(move |_| signalled.stop())?;
    runner.run(environment, vec![Box::new(messages.clone())]).map(drop)
}

/// The rest is about the command line.
fn first_line(error: &anyhow::Error) -> String {
    format!("{error:#}").lines().take(1).collect()
}
