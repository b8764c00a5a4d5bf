//! The neutral library as a MiniZinc solver configuration.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::json;
use sunlit_model::library;
use sunlit_system::process::Workspace;
use sunlit_system::{files, tool};

use super::MiniZinc;
use crate::input::{JsonData, Source};

/// Which definitions of the global constraints a compile uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Library {
    /// Ours, which keeps them whole.
    Neutral,
    /// Ours, with the FlatZinc as JSON, in which a domain with holes is written by its ranges.
    NeutralJson,
    /// MiniZinc's decompositions, corrected where they are wrong: the way round a compiler that crashes with ours.
    Standard,
}

impl MiniZinc {
    /// Writes the neutral library into `folder`, with the solvers' own include files so that models
    /// which use their annotations still compile.
    pub fn install_library(&self, folder: &Path, library: Library) -> Result<()> {
        let files: Vec<_> = match library {
            Library::Neutral | Library::NeutralJson => library::neutral().collect(),
            Library::Standard => library::corrected_standard().collect(),
        };
        let install = || -> std::io::Result<()> {
            fs::create_dir_all(folder)?;
            for include in self.solver_includes() {
                fs::write(folder.join(include.file_name().unwrap_or_default()), fs::read(&include)?)?;
            }
            files.iter().try_for_each(|(name, text)| {
                let file = folder.join(name);
                fs::create_dir_all(file.parent().unwrap_or(folder))?;
                fs::write(file, text)
            })
        };
        install().with_context(|| format!("cannot write the MiniZinc library to {}", folder.display()))
    }

    /// A command that compiles `source` for a solver whose program is `solver`.
    pub(crate) fn compiler(
        &self,
        source: &Source,
        library: Library,
        solver: &[PathBuf],
        workspace: &Workspace,
    ) -> Result<Command> {
        let (ours, users) = self.libraries(source, library);
        let folder = workspace.path().join(format!("{ours:?}"));
        self.install_library(&folder, ours)?;
        let configuration = json!({
            "id": "org.sunlit.neutral",
            "name": "Sunlit's neutral library",
            "version": env!("CARGO_PKG_VERSION"),
            "mznlib": folder,
            "executable": solver,
            "inputType": if library == Library::NeutralJson { "JSON" } else { "FZN" },
            "stdFlags": ["-a", "-i", "-s"],
        });
        let file = folder.with_extension("msc");
        files::write(&file, configuration.to_string())?;
        let mut command = self.compiler_for(file.as_ref(), source, workspace);
        if let Some(users) = users {
            command.arg("-G").arg(users).arg("-I").arg(folder);
        }
        Ok(command)
    }

    /// The library of ours to use in place of `usual`, and the user's that lies over it.
    ///
    /// `-G` alone would bring back the decompositions that are wrong. A solver's own library is left for when that
    /// solver starts, since its constraints could not be checked.
    fn libraries<'a>(&self, source: &'a Source, usual: Library) -> (Library, Option<&'a OsStr>) {
        let Some(named) = source.library.as_deref() else { return (usual, None) };
        let is_named = |folder: &Path| {
            folder.canonicalize().is_ok_and(|real| self.library.join(named).canonicalize().is_ok_and(|own| own == real))
        };
        if self.solver_includes().iter().filter_map(|include| include.parent()).any(is_named) {
            (usual, None)
        } else {
            (Library::Standard, Some(named).filter(|_| !is_named(&self.library.join("std"))))
        }
    }

    /// A command that compiles `source` for the solver with this id or solver file.
    pub(crate) fn compiler_for(&self, solver: &OsStr, source: &Source, workspace: &Workspace) -> Command {
        let mut command = self.command();
        workspace.enlist(&mut command).arg("--solver").arg(solver).args(&source.arguments);
        if let Some(folder) = &source.working_folder {
            command.current_dir(folder);
        }
        command
    }

    /// After a failed compile: the place of a value in the JSON data that has the wrong type.
    pub(crate) fn mistyped_data(&self, source: &Source, workspace: &Workspace) -> Option<String> {
        let data = JsonData::of(source)?;
        let mut command =
            self.compiler(&data.rest, Library::Neutral, std::slice::from_ref(&self.path), workspace).ok()?;
        data.misfit(&tool::output(command.arg("--model-types-only"), tool::PATIENCE).ok()?)
    }
}
