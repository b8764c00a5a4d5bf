//! Finding out whether a solver really starts.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use sunlit_engines::solver::{MipLibrary, Outside};
use sunlit_system::tool::{self, PATIENCE, TimedOut};

use crate::cache::Cache;

const MODEL: &str = "var 1..9: x; var 1..9: y; constraint 2 * x + 3 * y = 7; solve minimize x;\n";
const OLDEST_ORTOOLS: [u32; 2] = [9, 15];

/// Prints the version and the file of the library in the `ortools` package whose name begins with the argument.
const FIND_LIBRARY: &str = "import ctypes, pathlib, sys, ortools
file = min(pathlib.Path(ortools.__path__[0], '.libs').glob(sys.argv[1] + '.*'))
library = ctypes.CDLL(str(file))
print('.'.join(str(getattr(library, name)()) for name in sys.argv[2:]), file)";

/// A tryout that the deadline cut short, which says nothing about the solver.
#[derive(Debug, thiserror::Error)]
#[error("it gave no answer in the time that this run had for trying it; `sunlit solvers` waits longer")]
pub struct Untried;

/// Tries solvers, unless it remembers the answer.
pub struct Tryout<'a> {
    pub cache: &'a Cache,
    pub deadline: Option<Instant>,
}

impl Tryout<'_> {
    fn output(&self, command: &mut Command) -> Result<String> {
        let left = self.deadline.map_or(PATIENCE, |deadline| deadline.saturating_duration_since(Instant::now()));
        tool::output(command, left.min(PATIENCE))
            .map_err(|error| if left < PATIENCE && error.is::<TimedOut>() { error.context(Untried) } else { error })
    }

    /// Compiles and solves a tiny model, as a member would.
    pub fn outside(&self, solver: &Outside, options: &[String]) -> Result<()> {
        let question = ("solver", &solver.minizinc, &solver.configuration, &solver.program, &solver.arguments, options);
        self.cache.answer((question, env::var_os(sunlit_system::process::LIBRARY_PATH)), |watched| {
            watched.extend([solver.minizinc.clone(), solver.configuration.clone(), solver.program.clone()]);
            let folder = tempfile::tempdir()?;
            let (model, flatzinc) = (folder.path().join("probe.mzn"), folder.path().join("probe.fzn"));
            fs::write(&model, MODEL)?;
            self.output(&mut solver.compiler(&model, &flatzinc))?;
            let answer = self.output(solver.solver(options).arg(&flatzinc))?;
            let said = tool::complaint(&answer).unwrap_or_else(|| "nothing".into());
            let is_right = answer.lines().any(|line| line.replace(' ', "") == "x=2;");
            ensure!(is_right, "it did not solve a trivial model, and said: {said}");
            Ok(())
        })
    }

    /// The version and the file of a library that comes with this interpreter's `ortools`, if it loads.
    pub fn library(&self, python: &Path, library: MipLibrary) -> Result<(String, PathBuf)> {
        let version_parts = match library {
            MipLibrary::Scip => ["SCIPmajorVersion", "SCIPminorVersion", "SCIPtechVersion"],
            _ => ["Highs_versionMajor", "Highs_versionMinor", "Highs_versionPatch"],
        };
        let ortools = self.ortools(python)?;
        self.cache.answer((library.stem(), python, ortools, env::var_os("PYTHONPATH")), |watched| {
            watched.extend(self.package_folders(python)?);
            let mut command = Command::new(python);
            command.args(["-c", FIND_LIBRARY, library.stem()]).args(version_parts).current_dir("/");
            let missing = || format!("the ortools of {} has no {} that loads", python.display(), library.stem());
            let answer = self.output(&mut command).with_context(missing)?;
            let (version, file) = answer.trim().split_once(' ').with_context(missing)?;
            watched.push(file.into());
            Ok((version.into(), file.into()))
        })
    }

    /// Installing or removing a package changes the folder that holds it.
    fn package_folders(&self, python: &Path) -> Result<Vec<PathBuf>> {
        let script = "import site, sys; print(*sys.path, site.getusersitepackages(), sep='\\n')";
        let folders = self.output(Command::new(python).args(["-c", script]).current_dir("/"))?;
        Ok(folders.lines().map(PathBuf::from).collect())
    }

    /// The version of `ortools` that this interpreter loads, if it is recent enough.
    pub fn ortools(&self, python: &Path) -> Result<String> {
        let ask = |script: &str| self.output(Command::new(python).args(["-c", script]).current_dir("/"));
        self.cache.answer(("ortools", python, env::var_os("PYTHONPATH")), |watched| {
            watched.push(python.into());
            watched.extend(self.package_folders(python)?);
            let version = ask("import ortools; print(ortools.__version__)");
            let version = version.with_context(|| format!("{} has no ortools", python.display()))?.trim().to_owned();
            let numbers: Vec<u32> = version.split('.').map_while(|number| number.parse().ok()).collect();
            ensure!(numbers[..] >= OLDEST_ORTOOLS[..], "{} has ortools {version}, older than 9.15", python.display());
            ask("from ortools.sat.python import cp_model_helper")?;
            Ok(version)
        })
    }
}
