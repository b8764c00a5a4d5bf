//! Runs every search that applies, and gives most of the work to those that succeed.

use sunlit_model::flatzinc::{Constraint, Model, Value};
use sunlit_model::objective::Objective;
use sunlit_model::structure::Structure;
use sunlit_model::{bounds, check};

use crate::rounds::{LAST_ROUND_ENDS, part_of_round};
use crate::search::Search;
use crate::{general, routes, schedules};

/// The work of one call, about two milliseconds.
const SLICE: u64 = 200_000;
/// Work between two checks, for each term of the model, so that checking takes a small part of the time.
const WORK_PER_CHECKED_TERM: u64 = 40;
/// How much of its credit a search keeps when a better solution is found.
const CREDIT_KEPT: f64 = 0.8;
/// The claim to work of a specialist that covers the model, and of any other search, before any success.
const CLAIMS: (f64, f64) = (1.0, 0.04);

/// Construction and local search on one model.
pub struct LocalSearch<'a> {
    model: &'a Model,
    entrants: Vec<Entrant<'a>>,
    is_solved: bool,
    best: Option<Objective>,
    work: u64,
    next_check: u64,
    check_interval: u64,
    /// How much of the round had passed at the last [`advance_at`](Self::advance_at).
    spent: f64,
}

/// What one search has done so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Effort {
    /// Which search.
    pub name: &'static str,
    /// The calls of [`LocalSearch::advance`] that went to it.
    pub slices: u64,
    /// The moves that it evaluated.
    pub moves: u64,
    /// Its solutions that were the best so far.
    pub improvements: u64,
    /// Its solutions that the checker refused.
    pub refused: u64,
}

struct Entrant<'a> {
    search: Box<dyn Search + 'a>,
    effort: Effort,
    /// Its share of the recent improvements.
    credit: f64,
    /// The entrant with the earliest turn runs next.
    turn: f64,
    has_news: bool,
}

/// Whether a search made for the model's structure [would cover it](LocalSearch::covers_model).
pub fn has_specialist(model: &Model) -> bool {
    let mut model = model.clone();
    bounds::tighten(&mut model);
    LocalSearch::new(&model, &Structure::of(&model), 0).covers_model()
}

impl<'a> LocalSearch<'a> {
    /// Builds every search that applies. The same seed and calls give the same solutions.
    pub fn new(model: &'a Model, structure: &'a Structure, seed: u64) -> Self {
        let searches = [routes::searches, schedules::searches, general::searches];
        let searches = searches.into_iter().flat_map(|of| of(model, structure, seed));
        let entrants = searches.map(|search| {
            let effort = Effort { name: search.name(), ..Effort::default() };
            Entrant { search, effort, credit: 0.0, turn: 0.0, has_news: false }
        });
        // The checker reads one entry of an element's array.
        let is_element = |constraint: &&Constraint| constraint.predicate.name().ends_with("_element");
        let terms = model.constraints.iter().filter(|c| !is_element(c)).flat_map(|constraint| &constraint.args);
        let size = model.variables.len()
            + model.constraints.len()
            + terms.map(|arg| arg.terms().len().min(1000)).sum::<usize>();
        let check_interval = WORK_PER_CHECKED_TERM * size as u64;
        let entrants = entrants.collect();
        Self { model, entrants, is_solved: false, best: None, work: 0, next_check: 0, check_interval, spent: 0.0 }
    }

    /// Searches for a few milliseconds. `spent` is the part of the time that has passed, from 0 to 1.
    ///
    /// A solution has one value per variable, passed [`check::verify`], and beats all that were returned or adopted.
    pub fn advance(&mut self, spent: f64) -> Option<Vec<Value>> {
        let entrant = self.entrants.iter_mut().min_by(|a, b| a.turn.total_cmp(&b.turn))?;
        entrant.has_news |= entrant.search.advance(SLICE, spent.clamp(0.0, 1.0));
        entrant.effort.slices += 1;
        entrant.turn += 1.0 / (entrant.credit + if entrant.search.covers_model() { CLAIMS.0 } else { CLAIMS.1 });
        self.work += SLICE;
        if self.work < self.next_check { None } else { self.flush() }
    }

    /// The same, `seconds` into a search that is meant to take `limit`. It cools in rounds that grow longer.
    pub fn advance_at(&mut self, seconds: f64, limit: f64) -> Option<Vec<Value>> {
        let now = part_of_round(seconds, limit * LAST_ROUND_ENDS);
        // The last round ends just before the run does, so its result must not be held back.
        if now < std::mem::replace(&mut self.spent, now) { self.flush() } else { self.advance(now) }
    }

    /// The better solution that [`advance`](Self::advance) is holding back to save checks, if there is one.
    pub fn flush(&mut self) -> Option<Vec<Value>> {
        let mut found = None;
        for index in 0..self.entrants.len() {
            let entrant = &mut self.entrants[index];
            if !std::mem::take(&mut entrant.has_news) {
                continue;
            }
            self.next_check = self.work + self.check_interval;
            let Some(solution) = entrant.search.solution() else { continue };
            if check::verify(self.model, &solution).is_err() {
                entrant.effort.refused += 1;
            } else if self.record(&solution) {
                found = Some((index, solution));
            }
        }
        let (finder, solution) = found?;
        for (index, entrant) in self.entrants.iter_mut().enumerate() {
            entrant.credit *= CREDIT_KEPT;
            if index == finder {
                entrant.credit += 1.0 - CREDIT_KEPT;
                entrant.effort.improvements += 1;
            } else {
                entrant.search.adopt(&solution);
            }
        }
        Some(solution)
    }

    /// Takes a checked solution from elsewhere, unless it has one as good.
    pub fn adopt(&mut self, solution: &[Value]) {
        if self.record(solution) {
            self.entrants.iter_mut().for_each(|entrant| entrant.search.adopt(solution));
        }
    }

    /// A value that no solution can beat, from a cheap argument such as the total size of the items.
    pub fn bound(&self) -> Option<Objective> {
        let sense = self.model.goal.sense()?;
        let bounds = self.entrants.iter().filter_map(|entrant| entrant.search.bound());
        bounds.reduce(|tightest, bound| if sense.is_better(tightest, bound) { bound } else { tightest })
    }

    /// Whether more search is pointless: no search applies, any solution will do, or the best one meets the bound.
    pub fn is_finished(&self) -> bool {
        self.entrants.is_empty() || (self.is_solved && self.best == self.bound())
    }

    /// Whether a search made for the model's structure covers it, so that it deserves a core.
    pub fn covers_model(&self) -> bool {
        self.entrants.iter().any(|entrant| entrant.search.covers_model())
    }

    /// What each search has done.
    pub fn efforts(&self) -> Vec<Effort> {
        self.entrants.iter().map(|entrant| Effort { moves: entrant.search.moves(), ..entrant.effort }).collect()
    }

    /// Notes a solution's objective, and returns whether it is the best so far.
    fn record(&mut self, solution: &[Value]) -> bool {
        let objective = self.model.objective_of(solution);
        let is_better = match self.model.goal.sense().zip(objective) {
            Some((sense, objective)) => sense.improves(objective, self.best),
            None => !self.is_solved,
        };
        if is_better {
            (self.is_solved, self.best) = (true, objective);
        }
        is_better
    }
}
