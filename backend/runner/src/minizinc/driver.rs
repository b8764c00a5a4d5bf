//! One MiniZinc process that compiles the model and then prints its solutions.
//!
//! MiniZinc believes that it runs a solver. That "solver" is our relay, which hands us the FlatZinc
//! and repeats the solutions that we write to a pipe. The output is therefore MiniZinc's own,
//! checker reports included, and no second MiniZinc has to start.

use std::ffi::OsString;
use std::fs::{self, File, OpenOptions};
use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{ChildStdout, Stdio};

use anyhow::{Context, Result};
use sunlit_system::lines::whole_line;
use sunlit_system::process::{self, Group, Workspace};

use super::{Library, MiniZinc};
use crate::input::Source;

const FLAT_FILE: &str = "neutral.fzn";
const PIPE: &str = "solutions";
// These stand in for MiniZinc's markers, which a model's own output may imitate.
const FLATTENED: &str = "% sunlit-5f1c9e-flattened";
const SEPARATOR: &str = "sunlit-5f1c9e-solution-ends";
const UNSATISFIABLE: &str = "sunlit-5f1c9e-unsatisfiable";

/// How far the compiler got.
#[derive(Debug, PartialEq, Eq)]
pub enum Compiled {
    /// It wrote this FlatZinc file, and waits for solutions.
    Flat(PathBuf),
    /// It found that there is no solution.
    Unsatisfiable,
    /// It exited.
    Failed,
}

/// The conversation with a running MiniZinc.
pub struct Driver {
    folder: PathBuf,
    json_stream: bool,
    output: BufReader<ChildStdout>,
    solutions: File,
}

impl Driver {
    /// Starts compiling. `flags` choose the form of the output. The group's standard error is piped.
    pub fn start(
        minizinc: &MiniZinc,
        source: &Source,
        library: Library,
        flags: &[OsString],
        workspace: &Workspace,
    ) -> Result<(Group, Self)> {
        let folder = tempfile::tempdir_in(workspace.path()).context("cannot make a temporary folder")?.keep();
        let solutions = process::create_pipe(&folder.join(PIPE)).context("cannot make a pipe")?;
        let relay = [process::own_program()?, "relay".into(), folder.clone()];
        let mut command = minizinc.compiler(source, library, &relay, workspace)?;
        command
            .args(["--intermediate", "--non-unique", "--soln-sep", SEPARATOR, "--unsat-msg", UNSATISFIABLE])
            .args(flags);
        let command = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut group = Group::spawn(command).with_context(|| format!("cannot start {}", minizinc.path.display()))?;
        let output = BufReader::new(group.child.stdout.take().expect("piped above"));
        let json_stream = flags.iter().any(|flag| flag == "--json-stream");
        Ok((group, Self { folder, json_stream, output, solutions }))
    }

    /// Waits for the compile to end, passing on what MiniZinc prints meanwhile.
    pub fn compiled(&mut self, mut printed: impl FnMut(String)) -> Result<Compiled> {
        while let Some(line) = whole_line(&mut self.output)? {
            let marker = [FLATTENED, UNSATISFIABLE].into_iter().find_map(|marker| Some((marker, line.find(marker)?)));
            if let Some((_, start @ 1..)) = marker.filter(|_| !self.json_stream) {
                printed(format!("{}\n", &line[..start]));
            }
            match marker {
                Some((FLATTENED, _)) => {
                    // With only the writing end held, a write fails once the relay is gone.
                    self.solutions = process::open_pipe(&self.folder.join(PIPE), OpenOptions::new().write(true))?;
                    return Ok(Compiled::Flat(self.folder.join(FLAT_FILE)));
                }
                Some(_) => return Ok(Compiled::Unsatisfiable),
                None if self.is_message(&line, "status") && line.contains("UNSATISFIABLE") => {
                    return Ok(Compiled::Unsatisfiable);
                }
                None => printed(line),
            }
        }
        Ok(Compiled::Failed)
    }

    fn is_message(&self, line: &str, kind: &str) -> bool {
        self.json_stream && line.strip_prefix("{\"type\": \"").is_some_and(|rest| rest.starts_with(kind))
    }

    /// Gives MiniZinc solutions in FlatZinc's form.
    pub fn send(&mut self, solutions: &[String]) -> io::Result<()> {
        let parts = solutions.iter().flat_map(|assignments| [assignments, "----------\n"]);
        self.solutions.write_all(parts.collect::<String>().as_bytes())
    }

    /// The model's output for the next solution that was sent: text without the separator, or lines of
    /// the JSON stream. If MiniZinc ends instead, the error holds what it printed.
    pub fn next_text(&mut self) -> Result<String, String> {
        let mut text = String::new();
        while let Ok(Some(line)) = whole_line(&mut self.output) {
            if line.trim_end() == SEPARATOR {
                return Ok(text);
            }
            text += &line;
            if self.is_message(&line, "solution") {
                return Ok(text);
            }
        }
        Err(text)
    }
}

/// The relay's whole life. MiniZinc gives it flags and the FlatZinc file, as it would a solver.
pub fn relay(folder: &Path, arguments: &[PathBuf]) -> Result<()> {
    let is_flat =
        |argument: &&PathBuf| argument.extension().is_some_and(|extension| extension == "fzn" || extension == "json");
    let flat = arguments.iter().rfind(is_flat).context("MiniZinc gave no FlatZinc file")?;
    let kept = folder.join(FLAT_FILE);
    fs::hard_link(flat, &kept).or_else(|_| fs::copy(flat, &kept).map(drop)).context("cannot keep the FlatZinc")?;
    let mut solutions = process::open_pipe(&folder.join(PIPE), OpenOptions::new().read(true))?;
    let mut minizinc = io::stdout().lock();
    writeln!(minizinc, "{FLATTENED}")?;
    // Not `io::copy`, whose splicing would lock the pipe that MiniZinc reads while it waits.
    let mut chunk = vec![0; 1 << 16];
    while let length @ 1.. = solutions.read(&mut chunk)? {
        minizinc.write_all(&chunk[..length])?;
    }
    Ok(())
}
