//! Stands between an engine and the supervisor when the model has floats.
//!
//! The engine may be given integers in their place. Its solutions are checked here, repaired if they just miss, and
//! held back if that fails: tolerances are no lies, and the engine's bounds still count.

use std::sync::{Mutex, MutexGuard};

use anyhow::{Result, bail};
use sunlit_model::check::{self, Derivation, Violation};
use sunlit_model::flatzinc::{Model, Value};
use sunlit_model::floats::{self, Scaled};
use sunlit_model::objective::Objective;
use sunlit_model::trust::Demands;

use crate::member::{Ending, Job, Report, decode_values, encode_values};

/// A solution stays optimal if its repair costs at most this share of the objective, or of 1.
const SLIGHT_REPAIR: f64 = 1e-6;

pub struct Mediator {
    model: Model,
    derivation: Derivation,
    /// What the engine is given instead, if anything.
    scaled: Option<(Scaled, Derivation)>,
    history: Mutex<History>,
}

#[derive(Default)]
struct History {
    /// The objective of the engine's best solution or bound, as it sees it and as the supervisor does.
    best: Option<(Objective, Objective)>,
    has_passed_one: bool,
    /// Why a solution was last held back.
    withheld: Option<Violation>,
}

impl Mediator {
    /// `None` where there is nothing to mediate. Local search moves floats as they are.
    pub fn of(model: &Model, job: &Job) -> Option<Self> {
        floats::occur_in(model).then(|| {
            let demands = (!job.solver.is_local_search()).then(|| Demands::of(model));
            let scaled = demands.as_ref().and_then(|demands| demands.scaled_for(&job.solver.capabilities));
            Self {
                model: model.clone(),
                derivation: Derivation::new(model),
                scaled: scaled.map(|scaled| (scaled.clone(), Derivation::new(&scaled.model))),
                history: Mutex::default(),
            }
        })
    }

    fn history(&self) -> MutexGuard<'_, History> {
        self.history.lock().expect("no holder panics")
    }

    /// Turns the job and its model into those of the engine.
    pub fn pose(&self, job: &mut Job, model: &mut Model) {
        let Some((scaled, _)) = &self.scaled else { return job.bound.into_iter().for_each(|own| self.note(own, own)) };
        model.clone_from(&scaled.model);
        let hint = job.hint.take().and_then(|hint| self.sink(&hint));
        if let Some(given) = job.bound {
            let of_hint = hint.as_ref().filter(|(objective, ..)| *objective == Some(given));
            let own = of_hint.and_then(|(_, own, _)| *own).unwrap_or_else(|| scaled.sink_objective(given));
            self.note(own, given);
            job.bound = Some(own);
        }
        job.hint = hint.map(|(.., values)| values);
    }

    /// Another member's solution as the engine takes it.
    pub fn inward(&self, objective: Objective, values: String) -> Option<(Objective, String)> {
        if self.scaled.is_none() {
            return Some((objective, values));
        }
        let (_, own, values) = self.sink(&values)?;
        self.note(own?, objective);
        Some((own?, values))
    }

    /// A solution's objective, and its objective and values in the scaled model.
    fn sink(&self, values: &str) -> Option<(Option<Objective>, Option<Objective>, String)> {
        let (scaled, own) = self.scaled.as_ref()?;
        let solution = self.derivation.complete(&self.model, &decode_values(values).ok()?).ok()?;
        let sunk = scaled.sink(&solution).filter(|sunk| check::verify(&scaled.model, sunk).is_ok())?;
        Some((self.model.objective_of(&solution), scaled.model.objective_of(&sunk), reported(own, &sunk)))
    }

    fn note(&self, own: Objective, outer: Objective) {
        let best = &mut self.history().best;
        if self.model.goal.sense().is_some_and(|sense| sense.improves(own, best.map(|(own, _)| own))) {
            *best = Some((own, outer));
        }
    }

    /// What the supervisor is to hear of the engine's report.
    pub fn outward(&self, report: Report) -> Option<Report> {
        match report {
            Report::Bound(bound) => Some(Report::Bound(self.raise_bound(bound))),
            Report::Solution { objective: own, values } => {
                // The supervisor deals with what is wrong for other reasons than floats.
                let Some(solution) = self.raise(&values) else {
                    return Some(Report::Solution { objective: own, values });
                };
                let solution =
                    self.mend(solution).map_err(|violation| self.history().withheld = Some(violation)).ok()?;
                let objective = self.model.objective_of(&solution);
                own.zip(objective).into_iter().for_each(|(own, outer)| self.note(own, outer));
                self.history().has_passed_one = true;
                Some(Report::Solution { objective, values: reported(&self.derivation, &solution) })
            }
            other => Some(other),
        }
    }

    fn raise(&self, values: &str) -> Option<Vec<Value>> {
        let values = decode_values(values).ok()?;
        match &self.scaled {
            Some((scaled, own)) => scaled.raise(&self.model, &own.complete(&scaled.model, &values).ok()?),
            None => self.derivation.complete(&self.model, &values).ok(),
        }
    }

    /// Fails only on a violation that is about floats.
    fn mend(&self, solution: Vec<Value>) -> Result<Vec<Value>, Violation> {
        let is_about_floats = |violation: &Violation| match violation {
            Violation::Constraint { index, .. } => self.model.constraints[*index].predicate.has_floats(),
            Violation::Domain { value, .. } => matches!(Value::parse(value), Some(Value::Float(_))),
            Violation::Count { .. } => false,
        };
        let Some(violation) = check::verify(&self.model, &solution).err().filter(is_about_floats) else {
            return Ok(solution);
        };
        let repaired = floats::repair(&self.model, &solution);
        repaired.filter(|repaired| check::verify(&self.model, repaired).is_ok()).ok_or(violation)
    }

    /// A bound that is the best solution's objective stays so, through scaling and a slight repair.
    fn raise_bound(&self, bound: Objective) -> Objective {
        let best = self.history().best.filter(|&(own, _)| own == bound).map(|(_, outer)| outer);
        let Some((scaled, _)) = &self.scaled else {
            let slight = SLIGHT_REPAIR * bound.as_f64().abs().max(1.0);
            return best.filter(|outer| (outer.as_f64() - bound.as_f64()).abs() <= slight).unwrap_or(bound);
        };
        best.filter(|&outer| scaled.stands_for(bound, outer)).unwrap_or_else(|| scaled.raise_bound(bound))
    }

    /// What the engine's ending establishes.
    pub fn ending(&self, ending: Ending) -> Result<Ending> {
        let (best, withheld, has_passed_one) = {
            let history = self.history();
            (history.best, history.withheld.clone(), history.has_passed_one)
        };
        Ok(match (ending, withheld) {
            (_, Some(violation)) if !has_passed_one && best.is_none() => {
                bail!("it found no solution within the tolerances: {violation}")
            }
            (Ending::Exhausted(Some(bound)), _) => Ending::Exhausted(Some(self.raise_bound(bound))),
            (Ending::Exhausted(None), None) => Ending::Exhausted(best.map(|(own, _)| self.raise_bound(own))),
            (_, Some(_)) => Ending::Stopped,
            (ending, None) => ending,
        })
    }
}

fn reported(derivation: &Derivation, solution: &[Value]) -> String {
    encode_values(derivation.reported().iter().map(|id| &solution[id.index()]))
}
