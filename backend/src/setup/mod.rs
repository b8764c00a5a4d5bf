//! Equips the data folder with MiniZinc, its solvers and CP-SAT, without root.
//!
//! Each part is built in a scratch folder and renamed into place, so an interrupted installation
//! leaves either all of a part or none of it.

mod apt;
mod archive;
mod minizinc;
mod python;

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use sunlit_engines::solver::Engine;
use sunlit_runner::environment::Environment;

/// How long one download or installation may take.
const STEP_LIMIT: Duration = Duration::from_secs(30 * 60);
const MINIZINC_BY_HAND: &str = "install the MiniZinc bundle (2.10 or later) from minizinc.org, and put it on PATH";
const PYTHON_BY_HAND: &str = "run `python3 -m pip install 'ortools==9.15.6755'`";

/// What the parts of one installation share.
struct Site<'a> {
    environment: &'a Environment,
    scratch: PathBuf,
    say: &'a dyn Fn(&str),
}

/// Installs what is missing or has known errors, telling `say` of each step. One part's failure does not stop the other.
pub fn install(environment: &Environment, say: &dyn Fn(&str)) -> Result<()> {
    let home = environment.home();
    let lock = fs::create_dir_all(home).and_then(|()| File::create(home.join("setup.lock")));
    let lock = lock.with_context(|| format!("cannot write to {}; SUNLIT_HOME names another folder", home.display()))?;
    if lock.try_lock().is_err() {
        say("Waiting for another `sunlit setup` to finish");
        lock.lock()?;
    }
    let site = Site { environment, scratch: home.join("setup.partial"), say };
    remove(&site.scratch)?;
    let missing = Missing::at(&site)?;
    let flawed = environment.minizinc().ok().filter(|found| found.version.has_known_errors());
    let flawed = flawed.filter(|_| !missing.minizinc && environment.settings.minizinc.is_none());
    let mut failures = Vec::new();
    let mut attempt = |name, outcome: Result<()>, by_hand| {
        failures.extend(outcome.err().map(|error| format!("cannot install {name}: {error:#}\nInstead, {by_hand}.")));
    };
    if missing.minizinc {
        attempt("MiniZinc", minizinc::install(&site), MINIZINC_BY_HAND);
    }
    if let Some(flawed) = &flawed
        && let Err(error) = minizinc::upgrade(&site)
    {
        let version = flawed.version;
        say(&format!(
            "MiniZinc {version} stays, although it has known errors: {error:#}\nTo replace it, {MINIZINC_BY_HAND}."
        ));
    }
    if missing.cp_sat {
        attempt("CP-SAT", python::install(&site), PYTHON_BY_HAND);
    }
    remove(&site.scratch)?;
    if !failures.is_empty() {
        bail!(failures.join("\n"));
    }
    if missing != Missing::default() {
        ensure!(Missing::at(&site)? == Missing::default(), "a solver was installed, but does not start");
    } else if flawed.is_none() {
        say("Nothing is missing");
    }
    Ok(())
}

/// The parts to install. Where the user named a program of their own, ours would go unused.
#[derive(Default, PartialEq)]
struct Missing {
    minizinc: bool,
    cp_sat: bool,
}

impl Missing {
    fn at(site: &Site) -> Result<Self> {
        let plain = site.fresh_environment();
        let catalogue = plain.catalogue()?;
        let has_minizinc = minizinc::require_solvers(&catalogue).is_ok();
        let has_cp_sat = catalogue.usable.iter().any(|solver| matches!(solver.engine, Engine::CpSat { .. }));
        Ok(Self {
            minizinc: !has_minizinc && plain.settings.minizinc.is_none(),
            cp_sat: !has_cp_sat && plain.settings.python.is_none(),
        })
    }
}

impl Site<'_> {
    /// The environment without the user's changes to solvers, and with nothing remembered.
    fn fresh_environment(&self) -> Environment {
        let mut plain = self.environment.clone().refreshing();
        plain.settings.solvers.clear();
        plain
    }

    /// Undoes the last [`publish`](Self::publish).
    fn withdraw(&self, place: &Path) -> Result<()> {
        let (old, failed) = (self.scratch.join("old"), self.scratch.join("failed"));
        remove(&failed)?;
        fs::rename(place, failed)?;
        if old.exists() {
            fs::rename(old, place).with_context(|| format!("cannot restore {}", place.display()))?;
        }
        Ok(())
    }

    /// Puts a finished folder where it belongs, in place of an earlier one.
    fn publish(&self, draft: &Path, place: &Path) -> Result<()> {
        let old = self.scratch.join("old");
        remove(&old)?;
        if place.exists() {
            fs::rename(place, &old)?;
        }
        fs::rename(draft, place).with_context(|| format!("cannot create {}", place.display()))
    }
}

fn remove(folder: &Path) -> Result<()> {
    match fs::remove_dir_all(folder) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        removed => removed.with_context(|| format!("cannot remove {}", folder.display())),
    }
}
