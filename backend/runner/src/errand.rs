//! Work on a model that MiniZinc does alone: checking it, describing it, or compiling it into the user's files.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::Stdio;
use std::thread;

use anyhow::{Context, Result, bail};
use sunlit_model::source::known_ending;
use sunlit_system::files;
use sunlit_system::process::{self, Group, Workspace};

use crate::environment::Environment;
use crate::input::{FileKind, Inputs, Source, Staged};
use crate::minizinc::Library;
use crate::request::Request;

/// One run of MiniZinc on a request's model, with the form of output, the seed and the time limit that it asks for.
#[derive(Debug)]
#[non_exhaustive]
pub struct Errand {
    /// The flags that say what to do, such as `--compile`. Paths in them must be absolute.
    pub flags: Vec<OsString>,
    /// The solver of MiniZinc's whose library is used, in place of the neutral one.
    pub solver: Option<String>,
}

impl Errand {
    /// An errand with the library of `solver`, or else the neutral one.
    pub fn new(flags: Vec<OsString>, solver: Option<String>) -> Self {
        Self { flags, solver }
    }

    /// Passes on what MiniZinc prints, and says whether it succeeded.
    pub fn run(
        &self,
        request: &Request,
        environment: &Environment,
        (output, errors): (impl Write, impl Write + Send),
    ) -> Result<bool> {
        let (minizinc, workspace) = (environment.minizinc()?, Workspace::new()?);
        let Staged::Source(mut source) = request.model.stage(workspace.path())? else {
            bail!("{} is FlatZinc, so there is nothing to compile or check", request.model.title());
        };
        // Nothing is solved, so the user's library is taken as it is.
        let library = source.library.take();
        let mut command = match &self.solver {
            Some(solver) => minizinc.compiler_for(solver.as_ref(), &source, &workspace),
            None => minizinc.compiler(&source, Library::Neutral, std::slice::from_ref(&minizinc.path), &workspace)?,
        };
        let limit = request.options.tuning.time_limit.filter(|&milliseconds| milliseconds > 0);
        command
            .args(request.output.minizinc_flags(request.model.kind()?))
            .args(request.options.seed_flags())
            .args(library.into_iter().flat_map(|library| ["-G".into(), library]))
            .args(limit.into_iter().flat_map(|limit| ["--time-limit".into(), limit.to_string()]))
            .arg("--output-base")
            .arg(output_base(&request.model)?)
            .args(&self.flags);
        let command = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut group = Group::spawn(command).with_context(|| format!("cannot start {}", minizinc.path.display()))?;
        let (printed, said) = group.child.stdout.take().zip(group.child.stderr.take()).expect("piped above");
        let passed = thread::scope(|scope| {
            // A closed standard error is no reason to fail.
            scope.spawn(|| pass_on(said, &source, errors).ok());
            pass_on(printed, &source, output).inspect_err(|_| group.kill())
        });
        passed.context("cannot write the output")?;
        let status = group.wait()?;
        if status.code().is_none() {
            bail!("MiniZinc failed: {}", process::describe_exit(status));
        }
        Ok(status.success())
    }
}

/// MiniZinc names its files after the first model, of which it may be given only a copy.
fn output_base(inputs: &Inputs) -> Result<PathBuf> {
    let is_model = |file: &&PathBuf| matches!(FileKind::of(file), Some(FileKind::Model | FileKind::Xcsp));
    let mut named = inputs.models.iter().chain(&inputs.files).filter(|&file| Some(file) != inputs.piped.as_ref());
    let base = named.find(is_model).map_or("mznout".into(), |model| {
        let (name, ending) = (files::name(model), known_ending(model).map_or("", |(ending, _)| ending));
        model.with_file_name(&name[..name.len() - ending.len()])
    });
    Ok(std::path::absolute(base)?)
}

fn pass_on(from: impl Read, source: &Source, mut to: impl Write) -> io::Result<()> {
    let (mut from, mut line) = (BufReader::new(from), Vec::new());
    while from.read_until(b'\n', &mut line)? > 0 {
        to.write_all(source.restore_paths(&String::from_utf8_lossy(&line)).as_bytes())?;
        line.clear();
    }
    to.flush()
}
