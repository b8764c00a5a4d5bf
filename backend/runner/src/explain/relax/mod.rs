//! Solves an unsatisfiable model without as few of its constraints as possible.

mod fewest;
mod round;
mod weights;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use sunlit_model::flatzinc::{Model, Value};
use sunlit_portfolio::conflict::{Conflict, Relaxation};
use sunlit_system::process::Group;

use self::fewest::{Fewest, Found};
use super::candidates::{Candidates, guarded_inputs};
use super::compile::Refused;
use super::guards;
use super::limit::Limit;
use super::solving::Solving;
use super::sources::{Place, Sources};
use crate::input::{FileKind, Staged};
use crate::minizinc::{Driver, Library};
use crate::request::{OutputMode, Request};
use crate::source_check::{Checker, ModelText};

/// The time for the model's own objective when the run has no limit.
const OBJECTIVE_TIME: Duration = Duration::from_secs(5);
/// The time for finding out exactly what a solution breaks, even after the limit.
const EXACTNESS_TIME: Duration = Duration::from_secs(5);
/// The search leaves this, and as long as the compile took, for checking and printing its solution.
const RESERVE: Duration = Duration::from_millis(1500);
/// It leaves at most this share of its time.
const MAX_RESERVE: f64 = 0.25;

/// A solution of the model without some of its constraints.
pub struct Relaxed {
    pub relaxation: Relaxation,
    /// A flat model of which it is a solution, with the user's goal and output.
    pub model: Model,
    pub values: Vec<Value>,
    pub finder: Option<String>,
    /// Whether more time could not improve it.
    pub is_settled: bool,
    /// It prints the solution, and ends with the thread that relaxed.
    pub minizinc: Option<(Group, Driver)>,
    /// It checks the solution against the source without the broken constraints.
    pub checker: Option<Checker>,
}

/// One attempt to relax a model, and what it has to say besides its solution.
pub struct Relaxer<'a> {
    request: &'a Request,
    solving: &'a Solving,
    /// If it was asked for, or is why there is no solution even so.
    pub conflict: Option<Conflict>,
    pub warnings: Vec<String>,
}

/// Refuses options that contradict relaxing, and names that no constraint has.
pub fn validate(request: &Request) -> Result<()> {
    let (options, study) = (&request.options, &request.options.study);
    let contradictions = [
        ("--lower-bound", options.lower_bound.is_some()),
        ("--upper-bound", options.upper_bound.is_some()),
        ("--resume", options.resume.is_some()),
        ("--start-from", study.start_from.is_some()),
        ("--stall", study.stall.is_some()),
        ("--target", study.target.is_some()),
        ("--diverse", study.diverse.is_some()),
        ("--deterministic", study.deterministic),
        ("--output-mode xcsp", request.output.output_mode == OutputMode::Xcsp),
    ];
    if let Some((flag, _)) = contradictions.iter().find(|(_, is_given)| *is_given) {
        bail!("--relax cannot be used with {flag}");
    } else if request.breakable.is_empty() {
        return Ok(());
    }
    let sources = Sources::read(&request.model)?;
    let written: Vec<_> = sources.places(true).iter().map(|place| sources.culprit(place)).collect();
    weights::validate(&request.breakable, &written)
}

impl<'a> Relaxer<'a> {
    pub fn new(request: &'a Request, solving: &'a Solving) -> Self {
        Self { request, solving, conflict: None, warnings: Vec::new() }
    }

    /// `is_refuted` says whether the model is known to have no solution, and `is_timed` whether the user set the limit.
    pub fn relax(&mut self, is_refuted: bool, is_timed: bool, limit: &Limit) -> Result<Relaxed> {
        let (began, request, solving) = (Instant::now(), self.request, self.solving);
        let sources = Sources::read(&request.model)?;
        let mut places = sources.places(true);
        let (candidates, minizinc) = match request.model.kind()? {
            FileKind::FlatZinc => (Candidates::of_flat(solving, &request.model, &sources, limit)?, None),
            kind => self.compile(kind, &sources, &mut places, limit)?,
        };
        let computed = request
            .breakable
            .iter()
            .filter(|entry| weights::validate(std::slice::from_ref(entry), &candidates.culprits).is_err());
        self.warnings.extend(computed.map(|entry| format!("with this data, \"{}\" names no constraint", entry.name)));
        let weights = weights::weights(&request.breakable, &candidates.culprits);
        let reserve = (RESERVE + began.elapsed()).min(limit.left().mul_f64(MAX_RESERVE));
        let limit = limit.within(limit.left().saturating_sub(reserve));

        let mut fewest = Fewest::new(solving, &candidates, &weights, &limit);
        let found = fewest.search(is_refuted);
        self.conflict = fewest.explanation.filter(|_| request.explain || fewest.is_hopeless);
        let Found { mut round, is_minimal, is_exact } = found?.context(if fewest.is_hopeless {
            "what may not be broken has no solution by itself"
        } else {
            "none was found in the time allowed"
        })?;
        if !is_minimal && !is_exact && !round.switch_on_what_holds(solving, &Limit::grace(EXACTNESS_TIME))? {
            self.warnings.push("there was no time to make sure that each listed constraint is broken".into());
        }
        let limit = if is_timed { limit } else { limit.within(OBJECTIVE_TIME) };
        let is_settled = is_minimal && round.improve_objective(solving, &limit)?;

        let broken = round.broken();
        let weight = broken.iter().filter_map(|&member| weights[member]).map(u64::from).sum();
        let relaxation = Relaxation::new(candidates.described(&broken), weight, is_minimal);
        let excused = broken.iter().map(|&member| (candidates.parts[member], &candidates.culprits[member].indices[..]));
        let needs_source = minizinc.is_some() && (!request.options.no_source_check || request.options.needs_names());
        let checker = needs_source.then(|| self.checker(&sources, &places, &guards::excuses(excused))).transpose()?;
        let (values, finder) = round.best.context("the round has no solution")?;
        Ok(Relaxed { relaxation, model: round.model, values, finder, is_settled, minizinc, checker })
    }

    fn output_model(&self) -> PathBuf {
        self.solving.workspace.path().join("relaxed.ozn")
    }

    /// Takes those out of `places` that MiniZinc cannot make conditional.
    fn compile(
        &mut self,
        kind: FileKind,
        sources: &Sources,
        places: &mut Vec<Place>,
        limit: &Limit,
    ) -> Result<(Candidates, Option<(Group, Driver)>)> {
        let mut flags = [self.request.output.minizinc_flags(kind), self.request.options.seed_flags()].concat();
        flags.extend(["--ozn".into(), self.output_model().into()]);
        loop {
            let error = match Candidates::guarded(self.solving, sources, places, &flags, limit) {
                Ok(compiled) => return Ok(compiled),
                Err(error) => error,
            };
            let complaint = error.downcast_ref().map_or("", |Refused(complaint)| complaint);
            let rigid: Vec<_> = places.extract_if(.., |place| sources.is_named_in(place, complaint)).collect();
            if rigid.is_empty() {
                return Err(error);
            }
            let rigid = rigid.iter().map(|place| sources.culprit(place));
            self.warnings
                .extend(rigid.map(|part| format!("MiniZinc cannot make this conditional, so it holds: {part}")));
        }
    }

    fn checker(&self, sources: &Sources, places: &[Place], excuses: &str) -> Result<Checker> {
        let Solving { environment, workspace, .. } = self.solving;
        let inputs = guarded_inputs(self.solving, sources, places, excuses)?;
        let Staged::Source(source) = inputs.stage(&self.solving.folder()?.keep())? else { bail!("it has no source") };
        let minizinc = environment.minizinc()?;
        Ok(Checker {
            text: Arc::new(ModelText::read(&source)),
            compiler: minizinc.compiler(&source, Library::Neutral, std::slice::from_ref(&minizinc.path), workspace)?,
            source,
            output_model: self.output_model(),
            folder: workspace.path().into(),
            environment: environment.clone(),
        })
    }
}
