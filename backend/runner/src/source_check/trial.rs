//! One compile of the user's model with a solution in it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};
use sunlit_model::flatzinc::Model;
use sunlit_model::objective::Objective;
use sunlit_system::files;

use super::complaint::{Complaint, reads_absent};
use super::items::Item;
use super::shape::{self, Floats};
use super::text::Decision;
use super::{Checker, Steps, UNOPTIMISED};

/// The model was rejected, perhaps at a known item.
pub struct Rejection<'a> {
    pub item: Option<&'a Item>,
    pub reason: String,
    /// Whether it was what the compile left that had no solution.
    pub is_residual: bool,
    /// Whether an absent value was read. In a variable it is some number, and in data undefined.
    pub reads_absent: bool,
}

pub struct Trial<'a, 'b> {
    pub checker: &'a Checker,
    /// An empty one of its own.
    pub folder: &'b Path,
    pub steps: &'b Steps,
}

impl<'a> Trial<'a, '_> {
    /// Compiles a copy in which the decisions are parameters. That keeps clear of all that MiniZinc does to variables.
    pub fn as_parameters(
        &self,
        decisions: &[&Decision],
        data: &str,
        objective: Option<Objective>,
    ) -> Result<Option<Rejection<'a>>> {
        for (file, text) in self.checker.text.with_parameters(decisions) {
            let copy = self.copy_of(&file.canonicalize()?);
            files::create_folder(copy.parent().unwrap_or(self.folder))?;
            files::write(&copy, text)?;
        }
        let arguments = self.checker.compiler.get_args().flat_map(|argument| {
            let real =
                Some(Path::new(argument)).filter(|path| path.is_absolute()).and_then(|path| path.canonicalize().ok());
            match real.map(|real| self.copy_of(&real)) {
                Some(copy) if copy.is_file() => vec![copy.into()],
                // It is a folder to search, which has followed `-I`.
                Some(copy) if copy.is_dir() => vec![copy.into(), "-I".into(), argument.into()],
                _ => vec![argument.into()],
            }
        });
        self.evaluate(arguments.collect(), data, objective, Floats::Exact)
    }

    /// Compiles the model itself, with `data` written for [`Floats::Near`].
    pub fn as_variables(&self, data: &str, objective: Option<Objective>) -> Result<Option<Rejection<'a>>> {
        self.evaluate(self.own_arguments(), &[data, shape::NEAR].concat(), objective, Floats::Near)
    }

    pub fn without_solution(&self) -> Result<Option<Rejection<'a>>> {
        self.rejection(&self.compile(self.own_arguments(), "")?)
    }

    /// MiniZinc's messages on the model with more items.
    pub fn with_items(&self, more: &str) -> Result<String> {
        self.compile(self.own_arguments(), more)
    }

    /// The flat model, in which each constraint says where it comes from.
    pub fn with_paths(&self) -> Result<Model> {
        self.compile([self.own_arguments(), vec!["--keep-paths".into()]].concat(), "")?;
        files::read_flatzinc(&self.flat())
    }

    fn own_arguments(&self) -> Vec<OsString> {
        self.checker.compiler.get_args().map(Into::into).collect()
    }

    fn copies(&self) -> PathBuf {
        self.folder.join("copies")
    }

    fn copy_of(&self, real: &Path) -> PathBuf {
        self.copies().join(real.components().skip(1).collect::<PathBuf>())
    }

    fn flat(&self) -> PathBuf {
        self.folder.join("residue.fzn")
    }

    fn evaluate(
        &self,
        arguments: Vec<OsString>,
        data: &str,
        objective: Option<Objective>,
        floats: Floats,
    ) -> Result<Option<Rejection<'a>>> {
        let stream = self.compile(arguments, data)?;
        if let Some(rejection) = self.rejection(&stream)? {
            return Ok(Some(rejection));
        }
        let what = if objective.is_some() { "a constraint or the objective's value" } else { "a constraint" };
        let reason = format!("{what} does not hold");
        let rejection = Rejection { item: None, reason, is_residual: true, reads_absent: reads_absent(&stream) };
        Ok((!self.checker.is_satisfiable(&self.flat(), objective, floats, self.steps)?).then_some(rejection))
    }

    /// Compiles the model with more items, and returns MiniZinc's messages.
    fn compile(&self, arguments: Vec<OsString>, more: &str) -> Result<String> {
        let addition = self.folder.join("sunlit_solution.mzn");
        files::write(&addition, more)?;
        let mut command = Command::new(self.checker.compiler.get_program());
        self.checker.compiler.get_current_dir().map(|folder| command.current_dir(folder));
        self.checker.enlist(&mut command).args(arguments).arg(addition).arg(UNOPTIMISED);
        command.args(["--allow-multiple-assignments", "--json-stream", "--compile", "--no-output-ozn"]);
        let (stream, succeeded) = self.steps.run(command.arg("--fzn").arg(self.flat()).stdin(Stdio::null()))?;
        ensure!(succeeded || Complaint::find(&stream).is_some(), "MiniZinc crashed in compiling it again");
        Ok(stream)
    }

    fn rejection(&self, stream: &str) -> Result<Option<Rejection<'a>>> {
        let Some(complaint) = Complaint::find(stream) else { return Ok(None) };
        ensure!(complaint.is_rejection(), "MiniZinc could not compile it again: {:.200}", complaint.message);
        let located = complaint.location().and_then(|place| {
            let copied = place.filename.strip_prefix(self.copies());
            let file = copied.map_or(place.filename.clone(), |original| Path::new("/").join(original));
            let item = self.checker.text.item_at(&file, place.first_line, place.first_column)?;
            let what =
                if item.name.is_empty() { "the constraint".into() } else { format!("the domain of `{}`", item.name) };
            Some((item, format!("{what} at {}:{}", file.display(), place.first_line)))
        });
        let (item, what) = located.unzip();
        let reason = format!("{} does not hold", what.as_deref().unwrap_or("a constraint"));
        let reason = self.checker.source.restore_paths(&reason);
        Ok(Some(Rejection { item, reason, is_residual: false, reads_absent: reads_absent(stream) }))
    }
}
