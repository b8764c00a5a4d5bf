//! Puts the catalogue's facts, MiniZinc's list and the user's settings together.

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, bail, ensure};
use sunlit_engines::solver::{Engine, MipLibrary, Solver};
use sunlit_model::capability::Capabilities;

use super::known::{Builtin, Entry, KNOWN};
use super::tryout::{Tryout, Untried};
use super::{Catalogue, Unusable};
use crate::minizinc::{Configuration, MiniZinc};
use crate::settings::{Settings, SolverSettings};

/// Where solvers may come from.
pub struct Machine<'a> {
    pub minizinc: Option<MiniZinc>,
    pub own_python: PathBuf,
    pub tryout: Tryout<'a>,
}

/// A solver before the user's changes: facts, and one of MiniZinc's listings if it has any.
#[derive(Clone, Copy)]
struct Origin<'a> {
    entry: &'static Entry,
    listed: Option<&'a Configuration>,
}

/// Tries out every solver. An error is a mistake in the settings.
pub fn discover(machine: &Machine, settings: &Settings) -> Result<Catalogue> {
    let origins = origins(machine);
    let find = |id: &str| origins.iter().find(|(other, _)| other.eq_ignore_ascii_case(id)).map(|(_, origin)| *origin);
    let mut wanted: Vec<_> = origins.iter().map(|(id, origin)| (id, *origin, None)).collect();
    for (id, changes) in &settings.solvers {
        let origin = match (changes.base.as_ref(), &changes.program) {
            (_, Some(_)) => Origin { entry: &KNOWN.unknown, listed: None },
            (base, None) => find(base.unwrap_or(id)).with_context(|| {
                let advice = if base.is_some() { "" } else { "; a new one needs `base` or `program`" };
                format!("[solvers.{id}]: there is no solver `{}`{advice}", base.unwrap_or(id))
            })?,
        };
        match wanted.iter_mut().find(|(other, ..)| other.eq_ignore_ascii_case(id)) {
            Some(slot) => *slot = (slot.0, origin, Some(changes)),
            None => wanted.push((id, origin, Some(changes))),
        }
    }

    let mut catalogue = Catalogue::default();
    for (id, origin, changes) in wanted {
        let unchanged = SolverSettings::default();
        let own = changes.unwrap_or(&unchanged);
        let changed = |capabilities| with_changes(capabilities, own).with_context(|| format!("[solvers.{id}]"));
        let lacking =
            origin.entry.variant_of.as_ref().filter(|&base| catalogue.usable.iter().all(|solver| solver.id != *base));
        let started =
            lacking.map_or_else(|| machine.start(origin, own, settings), |base| Err(anyhow!("it needs `{base}`")));
        match started {
            Ok(Started { engine, version, capabilities, library }) => catalogue.usable.push(Solver {
                id: id.clone(),
                version,
                engine,
                capabilities: changed(capabilities)?,
                free_search: own.free_search.unwrap_or(origin.entry.free_search),
                synthesized_search: own.synthesized_search.unwrap_or(origin.entry.synthesized_search),
                options: [library.as_slice(), &origin.entry.options, &own.options].concat(),
                wait: own.wait,
                restart: own.restart,
                max_restarts: own.max_restarts,
            }),
            Err(error) if origin.entry.from_setup || origin.listed.is_some() || changes.is_some() => {
                let version = origin.listed.map(|listed| listed.version.clone());
                let version = version.filter(|version| !version.contains("unknown"));
                let is_wanted = own.enabled != Some(false) && (origin.entry.from_setup || changes.is_some());
                catalogue.unusable.push(Unusable { id: id.clone(), version, reason: format!("{error:#}"), is_wanted });
            }
            Err(_) => {}
        }
    }
    lend_cp_sat(&mut catalogue.usable);
    Ok(catalogue)
}

/// The neighbourhood search hands some of its work to CP-SAT. The user's own options come later, and so count more.
fn lend_cp_sat(solvers: &mut [Solver]) {
    let option = solvers.iter().find_map(|solver| match &solver.engine {
        Engine::CpSat { python } => Some(format!("python={}", python.to_str()?)),
        _ => None,
    });
    let is_ours =
        |solver: &Solver| solver.engine == Engine::Lns && !solver.is_local_search() && solver.mip_library().is_none();
    for solver in solvers.iter_mut().filter(|solver| is_ours(solver)) {
        solver.options.splice(..0, option.clone());
    }
}

/// Every solver that has an entry, then those that only MiniZinc knows. Of namesakes the first counts.
fn origins<'a>(machine: &'a Machine) -> Vec<(String, Origin<'a>)> {
    let mut origins: Vec<_> =
        KNOWN.solver.iter().map(|entry| (entry.id.clone(), Origin { entry, listed: None })).collect();
    for listed in machine.minizinc.iter().flat_map(|minizinc| &minizinc.configurations) {
        if listed.is_graphical || KNOWN.never.contains(&listed.short_id()) {
            continue;
        }
        let (entry, id) = (KNOWN.entry_for(listed), member_id(listed));
        if origins.iter().all(|(other, _)| *other != id) {
            origins.push((id.clone(), Origin { entry, listed: None }));
        }
        // A variant of a built-in engine sets parameters that MiniZinc's copy would not take.
        let is_variant = |entry: &Entry| entry.builtin.is_none() && entry.base().id == id;
        for (_, origin) in origins.iter_mut().filter(|(other, origin)| *other == id || is_variant(origin.entry)) {
            origin.listed = origin.listed.or(Some(listed));
        }
    }
    origins
}

/// What a portfolio calls a solver of MiniZinc's.
pub(super) fn member_id(listed: &Configuration) -> String {
    let entry = KNOWN.entry_for(listed);
    if entry.id.is_empty() { listed.short_id() } else { entry.id.clone() }
}

/// An engine that works.
struct Started {
    engine: Engine,
    version: String,
    capabilities: Capabilities,
    /// The option that names its library.
    library: Option<String>,
}

impl Machine<'_> {
    fn start(&self, origin: Origin, own: &SolverSettings, settings: &Settings) -> Result<Started> {
        ensure!(own.enabled != Some(false), "it is turned off in the settings");
        let entry = origin.entry;
        let plain = |engine, version: Option<String>| Started {
            engine,
            version: version.unwrap_or_default(),
            capabilities: entry.capabilities.clone(),
            library: None,
        };
        if let Some(program) = &own.program {
            let found = which::which(program).map_err(|_| anyhow!("{} is not a program", program.display()))?;
            return Ok(plain(Engine::Protocol { program: found }, None));
        }
        match entry.builtin {
            Some(Builtin::Huub) => Ok(plain(Engine::Huub, entry.version.clone())),
            Some(Builtin::Lns) => Ok(plain(Engine::Lns, entry.version.clone())),
            Some(Builtin::CpSat) => match self.python(settings) {
                Ok((python, version)) => Ok(plain(Engine::CpSat { python }, Some(version))),
                Err(_) if origin.listed.is_some() => self.start_listed(origin, own),
                Err(error) => Err(error),
            },
            None => match entry.library {
                Some(library) => self.start_library(library, origin, own, settings),
                None => self.start_listed(origin, own),
            },
        }
    }

    /// A library with MiniZinc's link to fall back on, or whichever of the two there is.
    fn start_library(
        &self,
        library: MipLibrary,
        origin: Origin,
        own: &SolverSettings,
        settings: &Settings,
    ) -> Result<Started> {
        let linked = self.start_listed(origin, own);
        let found = self.python(settings).and_then(|(python, _)| {
            self.tryout.library(&python, library).map_err(|error| {
                if error.is::<Untried>() { anyhow!(Untried) } else { anyhow!("{error:#}; run `sunlit setup`") }
            })
        });
        match found {
            Ok((version, file)) => Ok(Started {
                engine: linked.map_or(Engine::Lns, |linked| linked.engine),
                version: origin.entry.version.clone().unwrap_or(version),
                capabilities: origin.entry.capabilities.clone(),
                library: Some(format!("{}={}", library.stem(), file.display())),
            }),
            Err(error) => linked.or(Err(error)),
        }
    }

    fn start_listed(&self, Origin { entry, listed }: Origin, own: &SolverSettings) -> Result<Started> {
        let advice = if entry.from_setup { "; run `sunlit setup`" } else { "" };
        let minizinc = self.minizinc.as_ref().with_context(|| format!("it needs MiniZinc{advice}"))?;
        let listed = listed.with_context(|| format!("{} does not have it{advice}", minizinc.path.display()))?;
        let is_given = |flag: &&String| own.options.iter().any(|option| option.starts_with(*flag));
        if let Some(flag) = listed.required_flags.iter().find(|flag| !is_given(flag)) {
            bail!("it is not installed, or needs {flag} among its options");
        }
        let outside = super::listed::describe(minizinc, listed, entry.base())?;
        match self.tryout.outside(&outside, &own.options) {
            // Those that `sunlit setup` installs are known not to lie, and one that fails to start costs only itself.
            Err(error) if error.is::<Untried>() => ensure!(entry.base().from_setup, Untried),
            tried => tried?,
        }
        let mut capabilities = entry.listed_capabilities.as_ref().unwrap_or(&entry.capabilities).clone();
        capabilities.parallel &= outside.takes("-p");
        capabilities.all_solutions &= outside.takes("-a");
        Ok(Started {
            engine: Engine::Outside(Box::new(outside)),
            version: listed.version.clone(),
            capabilities,
            library: None,
        })
    }

    /// The interpreter for CP-SAT and its version of `ortools`: the user's choice, else ours, else PATH's.
    fn python(&self, settings: &Settings) -> Result<(PathBuf, String)> {
        let own = self.own_python.join("bin/python");
        let is_meant = settings.python.is_some() || own.exists();
        let tried_out = |python: PathBuf| {
            let found = which::which(&python).map_err(|_| anyhow!("{} is not a program", python.display()))?;
            match self.tryout.ortools(&found) {
                // Only a Python that is meant for CP-SAT can be expected to have it.
                Err(error) if error.is::<Untried>() && is_meant => Ok((found, String::new())),
                tried => tried.map(|version| (found, version)),
            }
        };

        match &settings.python {
            Some(named) => tried_out(named.clone()),
            None if own.exists() => tried_out(own).map_err(|error| anyhow!("{error:#}; run `sunlit setup`")),
            None => tried_out("python3".into()).map_err(|error| {
                if error.is::<Untried>() {
                    anyhow!(Untried)
                } else {
                    anyhow!("no Python has ortools 9.15; run `sunlit setup`")
                }
            }),
        }
    }
}

fn with_changes(capabilities: Capabilities, own: &SolverSettings) -> Result<Capabilities> {
    let mut fields = serde_json::to_value(capabilities)?;
    for (name, value) in &own.capabilities {
        let field = fields.get_mut(name).with_context(|| format!("there is no capability `{name}`"))?;
        *field = serde_json::to_value(value)?;
    }
    serde_json::from_value(fields).context("`capabilities`")
}
