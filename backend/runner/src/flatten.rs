//! Compiling a problem only to look at it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::sync::mpsc;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use sunlit_model::flatzinc::{Arg, Constraint, Model, Predicate, Term, Type};
use sunlit_model::objective::Objective;
use sunlit_model::search;
use sunlit_system::files::read_flatzinc;
use sunlit_system::lines;
use sunlit_system::process::{self, Group, Workspace};

use crate::environment::Environment;
use crate::input::{Inputs, Source, Staged};
use crate::minizinc::Library;

/// A problem as neutral FlatZinc.
pub struct Flat {
    /// The flat model.
    pub model: Model,
    /// Its file, which lasts as long as this value.
    pub path: PathBuf,
    /// The CPU time that compiling took.
    pub seconds: f64,
    /// What was compiled, if anything.
    pub(crate) source: Option<Source>,
    _workspace: Workspace,
}

/// A problem as a neutral FlatZinc file that has not been read.
pub struct FlatFile {
    /// The file, which lasts as long as this value.
    pub path: PathBuf,
    /// The CPU time that compiling took.
    pub seconds: f64,
    source: Option<Source>,
    workspace: Workspace,
}

/// Flattens a MiniZinc, FlatZinc or XCSP problem with the neutral library, in at most `limit` of CPU time.
pub fn flatten(args: &Inputs, environment: &Environment, limit: Option<Duration>) -> Result<Flat> {
    let FlatFile { path, seconds, source, workspace } = flatten_to_file(args, environment, limit)?;
    Ok(Flat { model: read_flatzinc(&path)?, path, seconds, source, _workspace: workspace })
}

/// As [`flatten`], without reading the result.
pub fn flatten_to_file(args: &Inputs, environment: &Environment, limit: Option<Duration>) -> Result<FlatFile> {
    let workspace = Workspace::new()?;
    let (path, seconds, source) = match args.stage(workspace.path())? {
        Staged::FlatZinc(path) => (path, 0.0, None),
        Staged::Source(source) => {
            let path = workspace.path().join("neutral.fzn");
            let seconds = compile(&source, &path, None, environment, &workspace, limit)?;
            (path, seconds, Some(source))
        }
    };
    Ok(FlatFile { path, seconds, source, workspace })
}

/// Like [`flatten`], but every array that the model declares keeps its name and shape.
pub fn flatten_with_names(args: &Inputs, environment: &Environment) -> Result<Flat> {
    let mut args = args.clone();
    args.compiler_flags.extend(["--output-mode", "dzn"].map(Into::into));
    let workspace = Workspace::new()?;
    let Staged::Source(source) = args.stage(workspace.path())? else { return flatten(&args, environment, None) };
    let (path, ozn) = (workspace.path().join("neutral.fzn"), workspace.path().join("neutral.ozn"));
    let seconds = compile(&source, &path, Some(&ozn), environment, &workspace, None)?;
    let mut model = read_flatzinc(&path)?;
    search::restore_names(&mut model, &fs::read_to_string(ozn).context("cannot read MiniZinc's output model")?);
    Ok(Flat { model, path, seconds, source: Some(source), _workspace: workspace })
}

pub(crate) fn compile(
    source: &Source,
    output: &Path,
    ozn: Option<&Path>,
    environment: &Environment,
    workspace: &Workspace,
    limit: Option<Duration>,
) -> Result<f64> {
    let minizinc = environment.minizinc()?;
    let mut command = minizinc.compiler(source, Library::Neutral, std::slice::from_ref(&minizinc.path), workspace)?;
    command.args(["--compile", "--fzn"]).arg(output);
    match ozn {
        Some(ozn) => command.arg("--ozn").arg(ozn),
        None => command.arg("--no-output-ozn"),
    };
    let command = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::piped());
    let mut compiler = Group::spawn(command).with_context(|| format!("cannot start {}", minizinc.path.display()))?;
    let errors = compiler.child.stderr.take().expect("piped above");
    let complaint = std::thread::spawn(move || lines::tail(errors));
    let (exited, exit) = mpsc::channel();
    compiler.on_exit(move || exited.send(()).unwrap_or_default());
    let limit = limit.map_or(f64::INFINITY, |limit| limit.as_secs_f64());
    while let Err(mpsc::RecvTimeoutError::Timeout) = exit.recv_timeout(Duration::from_millis(250)) {
        ensure!(compiler.usage().cpu_seconds <= limit, "flattening did not finish in {limit:.1} s");
    }
    let seconds = compiler.usage().cpu_seconds;
    let status = compiler.wait()?;
    let complaint = source.restore_paths(complaint.join().unwrap_or_default().trim());
    if !status.success() {
        let cause = minizinc.mistyped_data(source, workspace).unwrap_or_else(|| process::describe_exit(status));
        bail!("MiniZinc could not compile the model: {cause}\n{complaint}");
    }
    Ok(seconds)
}

/// Constrains the objective to these bounds.
pub(crate) fn bound_objective(model: &mut Model, lower: Option<Objective>, upper: Option<Objective>) -> Result<()> {
    for (bound, is_lower) in [(lower, true), (upper, false)] {
        let Some(bound) = bound else { continue };
        let Some(objective) = model.goal.objective() else { bail!("an initial bound needs a model with an objective") };
        let (predicate, bound) = match (model.type_of(objective), bound) {
            (Type::Int, Objective::Int(value)) => (Predicate::IntLe, Term::Int(value)),
            (ty, bound) => {
                ensure!(ty == Type::Float, "the objective is an integer, and the initial bound {bound} is not");
                (Predicate::FloatLe, Term::Float(bound.as_f64()))
            }
        };
        let ordered = if is_lower { [bound, objective] } else { [objective, bound] };
        model.constraints.push(Constraint::new(predicate, ordered.map(Arg::Term)));
    }
    Ok(())
}
