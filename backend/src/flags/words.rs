//! Turns a command line as MiniZinc reads it into one that clap reads.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::{Arg, Command};
use sunlit_system::{files, text};

use super::{parameter_file, passed};

/// The MiniZinc IDE gives its configuration by this flag.
pub const IDE_FLAG: &str = "--param-file-no-push";
/// The IDE sends an empty text for these when they are not set.
const IDE_TEXTS: [&str; 2] = ["portfolio", "kb"];
/// Besides those that are passed on, the flags whose paths count from a parameter file's folder.
const INPUTS: [&str; 4] = ["models", "data", "checkers", "search_folders"];
const LOCATIONS: [&str; 3] = ["--minizinc", "--settings", "--home"];

/// The words with parameter files read in, and with the flags that undo others carried out.
pub fn plain(typed: Vec<OsString>, command: &Command) -> Result<Vec<OsString>> {
    let mut reader = Reader { command, options: Vec::new(), folders: Vec::new(), open_files: Vec::new() };
    reader.read(typed)?;
    Ok(reader.options.into_iter().flat_map(|(_, words)| words).collect())
}

/// The words without Sunlit's flags that say where things are.
pub fn without_locations(typed: impl IntoIterator<Item = OsString>) -> Vec<OsString> {
    let (mut typed, mut kept) = (typed.into_iter(), Vec::new());
    while let Some(word) = typed.next() {
        let text = word.to_string_lossy();
        if LOCATIONS.contains(&&*text) {
            typed.next();
        } else if !text.split_once('=').is_some_and(|(name, _)| LOCATIONS.contains(&name)) {
            kept.push(word);
        }
    }
    kept
}

struct Reader<'a> {
    command: &'a Command,
    /// The words so far, under the id of their flag if they name one in full.
    options: Vec<(&'a str, Vec<OsString>)>,
    /// Relative paths count from the last.
    folders: Vec<PathBuf>,
    open_files: Vec<PathBuf>,
}

impl<'a> Reader<'a> {
    fn read(&mut self, typed: Vec<OsString>) -> Result<()> {
        let mut typed = typed.into_iter().peekable();
        while let Some(word) = typed.next() {
            let name = word.to_string_lossy();
            let is_count = |next: &OsString| next.to_str().is_some_and(|next| next.parse::<u64>().is_ok());
            let counts_lines = name == "-i" && typed.peek().is_some_and(is_count);
            let mut path =
                || typed.next().map(|path| self.placed(&path)).with_context(|| format!("{name} needs a path"));
            match &*name {
                "--" => self.options.push(("", std::iter::once(word).chain(&mut typed).collect())),
                "-" => self.push("--input-from-stdin"),
                "-i" if counts_lines => self.take("--ignore-lines".into(), &mut typed),
                "--param-file" => self.include(&path()?, true)?,
                IDE_FLAG => self.include(&path()?, false)?,
                "--push-working-directory" => {
                    let folder = path()?;
                    self.folders.push(folder);
                }
                "--pop-working-directory" => drop(self.folders.pop()),
                "-n-i" | "--no-intermediate" | "--no-intermediate-solutions" => {
                    self.undo("intermediate");
                    self.narrow_all_to("--all-satisfaction");
                }
                "--disable-all-satisfaction" => {
                    self.undo("all_satisfaction");
                    self.narrow_all_to("--intermediate");
                }
                "--unique" => self.undo("non_unique"),
                _ if !name.starts_with('-') && name.to_lowercase().ends_with(".mpc") => {
                    self.include(&self.placed(&word), true)?
                }
                _ if passed::is_long_with_one_hyphen(&name) => self.take(format!("-{name}").into(), &mut typed),
                _ => self.take(word, &mut typed),
            }
        }
        Ok(())
    }

    /// Takes a file, or a flag with its value.
    fn take(&mut self, word: OsString, rest: &mut impl Iterator<Item = OsString>) {
        let Some(arg) = self.arg_named(&word.to_string_lossy()) else { return self.options.push(("", vec![word])) };
        let id = arg.get_id().as_str();
        let Some(value) = arg.get_action().takes_values().then(|| rest.next()).flatten() else {
            return self.options.push((id, vec![word]));
        };
        let kind = arg.get_value_names().and_then(<[_]>::first).map_or("", |name| name.as_str());
        let is_passed_path = id.starts_with('-') && passed::is_path(kind, value.as_ref());
        let is_solver_file = id == "solver" && Path::new(&value).extension().is_some_and(|ending| ending == "msc");
        let words = match value.to_str() {
            Some("") if IDE_TEXTS.contains(&id) => return,
            // Gecode's flag names a sequence, and ours a time.
            Some(sequence @ ("none" | "constant" | "linear" | "luby" | "geometric")) if id == "restart" => {
                vec!["--fzn-flags".into(), format!("--restart {sequence}").into()]
            }
            _ if is_passed_path || is_solver_file || INPUTS.contains(&id) => vec![word, self.placed(&value).into()],
            _ => vec![word, value],
        };
        self.options.push((id, words));
    }

    fn arg_named(&self, word: &str) -> Option<&'a Arg> {
        let long = word.strip_prefix("--");
        let short = word.strip_prefix('-').and_then(|letter| letter.parse::<char>().ok());
        self.command.get_arguments().find(|arg| match long {
            Some(long) => arg.get_long() == Some(long) || arg.get_all_aliases().is_some_and(|all| all.contains(&long)),
            None => short.is_some() && arg.get_short() == short,
        })
    }

    fn push(&mut self, flag: &str) {
        self.take(flag.into(), &mut std::iter::empty());
    }

    fn undo(&mut self, id: &str) {
        self.options.retain(|(given, _)| *given != id);
    }

    /// `-a` stands for two flags, of which only this one is left.
    fn narrow_all_to(&mut self, flag: &str) {
        if self.options.iter().any(|(id, _)| *id == "all_solutions") {
            self.undo("all_solutions");
            self.push(flag);
        }
    }

    fn placed(&self, path: &OsStr) -> PathBuf {
        self.folders.last().map_or(path.into(), |folder| folder.join(path))
    }

    fn include(&mut self, file: &Path, counts_from_it: bool) -> Result<()> {
        let json = text::decode(&files::read(file)?);
        let real = file.canonicalize().unwrap_or(file.into());
        ensure!(!self.open_files.contains(&real), "the parameter file {} includes itself", file.display());
        let outer = self.folders.clone();
        self.folders.extend(file.parent().filter(|_| counts_from_it).map(Path::to_path_buf));
        self.open_files.push(real);
        let read = parameter_file::words(&json).and_then(|words| self.read(words));
        self.open_files.pop();
        self.folders = outer;
        read.with_context(|| format!("in the parameter file {}", file.display()))
    }
}
