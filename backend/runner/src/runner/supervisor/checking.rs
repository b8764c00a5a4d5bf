//! When the best solution is checked against the source, and what follows if it fails.
//!
//! The verdict waits for the check. With a time limit, the search ends early enough for it, unless that would cost too
//! much of the run. A solution that has stood for long is checked beside the search.

use std::sync::Arc;
use std::thread;

use anyhow::{Context, Result};
use sunlit_model::flatzinc::Type;
use sunlit_portfolio::checks::Check;
use sunlit_portfolio::event::{Outcome, Verdict};
use sunlit_portfolio::run::Input;

use super::Supervisor;
use super::locating::Locating;
use crate::runner::inbox::Message;
use crate::runner::problem::{FlatProblem, Solution};
use crate::runner::recipe::Optimisation;
use crate::runner::reporting::assignments;
use crate::source_check::{Checker, Claimed, Finding, Review, Steps};

/// The seconds in which MiniZinc prints a solution as data.
const PRINTING: f64 = 0.1;
/// Floats may take a second compile and a search.
const FLOAT_FACTOR: f64 = 3.0;
/// How much longer than expected a check may take without being cut off by the time limit.
const MARGIN: f64 = 1.3;
/// The share of a time limit that the search gives up for the check.
const SHARE: f64 = 0.1;
/// The same with a MiniZinc that has known errors, or for a check of at most [`BRIEF`] seconds.
const GENEROUS_SHARE: f64 = 0.3;
const BRIEF: f64 = 0.5;
/// A solution is checked beside the search once it has stood for this many times as long as that takes.
const STANDING: f64 = 10.0;
/// The seconds for which an interrupted run waits for a brief check.
const GRACE: f64 = 1.0;
/// A check is given up after these seconds, and this many times what it should take.
const PATIENCE: (f64, f64) = (20.0, 5.0);

/// The checks of one compile's solutions.
#[derive(Default)]
pub struct SourceChecks {
    /// How long the next should take: as long as the last, or else as the compile.
    expected: f64,
    checker: Option<Arc<Checker>>,
    pub running: Option<Running>,
    last: Option<(Arc<Solution>, Check)>,
    pub best_since: f64,
    pub locating: Locating,
}

/// A check on a thread of its own. Dropping it ends its processes.
pub struct Running {
    /// `None` where no solution is looked at, as in the review of a refutation.
    solution: Option<Arc<Solution>>,
    pub steps: Steps,
    began: f64,
}

impl Drop for Running {
    fn drop(&mut self) {
        self.steps.cancel();
    }
}

impl SourceChecks {
    pub fn new(problem: &FlatProblem, compile_seconds: f64) -> Self {
        let has_floats = problem.model.variables.iter().any(|variable| variable.domain.ty() == Type::Float);
        Self { expected: PRINTING + compile_seconds * if has_floats { FLOAT_FACTOR } else { 1.0 }, ..Self::default() }
    }

    fn result_for(&self, solution: &Arc<Solution>) -> Option<&Check> {
        self.last.as_ref().filter(|(checked, _)| Arc::ptr_eq(checked, solution)).map(|(_, check)| check)
    }

    fn is_checking(&self, solution: &Arc<Solution>) -> bool {
        let running = self.running.as_ref().and_then(|running| running.solution.as_ref());
        running.is_some_and(|running| Arc::ptr_eq(running, solution))
    }
}

impl Supervisor<'_> {
    fn is_checked(&self) -> bool {
        self.compiler.is_some() && !self.setup.options.no_source_check
    }

    /// The best solution, if it is to be checked.
    fn checkable(&self) -> Option<Arc<Solution>> {
        self.best.clone().filter(|_| self.is_checked())
    }

    /// The seconds that the search leaves for the check, if it can spare them.
    pub(super) fn check_reserve(&self) -> Option<f64> {
        let (limit, reserve) = (self.setup.config.time_limit?, self.checks.expected * MARGIN);
        let is_generous = reserve <= BRIEF || self.compiler.as_ref()?.has_known_errors;
        let share = if is_generous { GENEROUS_SHARE } else { SHARE };
        (self.is_checked() && reserve <= limit * share).then_some(reserve)
    }

    /// When the stages of a study must end. None of their solutions is checked beside the search.
    pub(super) fn study_end(&self) -> Option<f64> {
        let (limit, reserve) = (self.setup.config.time_limit?, self.checks.expected * MARGIN);
        Some(limit - if self.is_checked() && reserve <= limit * GENEROUS_SHARE { reserve } else { 0.0 })
    }

    /// Starts a check that is due, and gives up one that is overdue.
    pub(super) fn tend_check(&mut self) {
        let Some(best) = self.checkable() else { return };
        let (now, expected) = (self.clock.now(), self.checks.expected);
        if self.checks.running.as_ref().is_some_and(|running| now > running.began + PATIENCE.0 + PATIENCE.1 * expected)
        {
            self.give_up_check("it took too long");
        }
        if self.checks.result_for(&best).is_some() || self.checks.is_checking(&best) {
            return;
        }
        let (stood, left) = (now - self.checks.best_since, self.end().map(|end| end - now));
        // If the search cannot stop for it, an early one finds most faults and may show that it can after all.
        let is_trial = self.checks.last.is_none();
        let is_last_chance = left.is_some_and(|left| left < 2.0 * expected * MARGIN) && stood > expected;
        let fits_beside = self.check_reserve().is_none() && left.is_some_and(|left| left > expected);
        let is_due = stood > STANDING * expected || (fits_beside && (is_trial || is_last_chance));
        let is_final = self.verdict.is_some() || self.run.is_challenging();
        if (is_final && self.check_deadline().is_none_or(|end| now < end)) || (is_due && self.checks.running.is_none())
        {
            self.start_check(best);
        }
    }

    /// When the verdict stops waiting.
    pub(super) fn check_deadline(&self) -> Option<f64> {
        let grace = if self.checks.expected <= GRACE { GRACE } else { 0.0 };
        self.interrupted.map(|time| time + grace).into_iter().chain(self.end()).reduce(f64::min)
    }

    /// What the check of the best solution came to, once there is no more to wait for.
    pub(super) fn source_check(&mut self) -> Option<Check> {
        let reason = match self.checkable() {
            None if self.setup.options.no_source_check => "it is switched off",
            None => "the input is FlatZinc",
            Some(_) if self.interrupted.is_some() && self.is_past(self.check_deadline()) && !self.has_result() => {
                "the run was interrupted"
            }
            Some(best) => {
                let is_late = self.is_past(self.check_deadline());
                let late = || is_late.then(|| Check::NotMade("the time limit left too little time".into()));
                let check = self.checks.result_for(&best).cloned().or_else(late)?;
                if let Check::NotMade(reason) = &check {
                    self.warn(format!("the solution is not checked against the source: {reason}"));
                }
                return Some(check);
            }
        };
        Some(Check::NotMade(reason.into()))
    }

    fn has_result(&self) -> bool {
        self.best.as_ref().is_some_and(|best| self.checks.result_for(best).is_some())
    }

    fn start_check(&mut self, solution: Arc<Solution>) {
        let Some((problem, _)) = &self.loaded else { return };
        let (problem, checked) = (problem.clone(), solution.clone());
        let started = self.start_job(Some(solution.clone()), move |checker, steps| {
            let (model, objective) = (&problem.model, checked.objective);
            let finding =
                checker.check(&Claimed { model, assignments: assignments(model, &checked), objective }, steps);
            Message::Checked(checked, finding)
        });
        if let Err(error) = started {
            self.checks.last = Some((solution, Check::NotMade(format!("{error:#}"))));
        }
    }

    pub(super) fn start_review(&mut self) -> Result<()> {
        self.start_job(None, |checker, steps| Message::Reviewed(checker.review(steps)))
    }

    pub(super) fn start_job(
        &mut self,
        solution: Option<Arc<Solution>>,
        job: impl FnOnce(&Checker, &Steps) -> Message + Send + 'static,
    ) -> Result<()> {
        let known =
            self.checks.checker.as_ref().or(self.compiler.as_ref().and_then(|compiler| compiler.namer.as_ref()));
        let checker = match known {
            Some(checker) => checker.clone(),
            None => Arc::new(self.compiler.as_ref().context("MiniZinc has ended")?.checker(self)?),
        };
        let (steps, remote) = (Steps::default(), self.remote.clone());
        self.checks.checker = Some(checker.clone());
        self.checks.running = Some(Running { solution, steps: steps.clone(), began: self.clock.now() });
        thread::spawn(move || remote.send(job(&checker, &steps)));
        Ok(())
    }

    pub(super) fn give_up_check(&mut self, reason: &str) {
        if let Some(solution) = self.checks.running.as_ref().and_then(|running| running.solution.clone()) {
            self.note_check(solution, Check::NotMade(reason.into()));
        }
    }

    fn note_check(&mut self, solution: Arc<Solution>, check: Check) {
        let Some(running) = self.checks.running.take() else { return };
        let seconds = self.clock.now() - running.began;
        self.log(format!("source check, after {seconds:.2} s: {check}"));
        (self.checks.expected, self.checks.last) = (seconds.max(PRINTING), Some((solution, check)));
    }

    pub(super) fn take_finding(&mut self, solution: Arc<Solution>, finding: Finding) -> Result<()> {
        match finding {
            _ if !self.checks.is_checking(&solution) => {}
            Finding::Passed => self.note_check(solution, Check::Passed),
            Finding::Undecided(reason) => self.note_check(solution, Check::NotMade(reason)),
            Finding::Failed(reason) => return self.withdraw(&reason),
        }
        Ok(())
    }

    /// The flat model is not the user's, so nothing that was found or proved about it counts.
    fn withdraw(&mut self, reason: &str) -> Result<()> {
        let recipe = self.compiler.as_ref().context("MiniZinc has ended")?.recipe;
        let has_time = self.interrupted.is_none() && !self.is_past(self.end());
        let goes_on = has_time && !self.has_withdrawn && recipe.optimisation != Optimisation::Off;
        let sequel = if goes_on { "; the run goes on from a compile without optimisations" } else { "" };
        self.warn(format!("the solutions so far are withdrawn, as the model was compiled wrongly: {reason}{sequel}"));
        self.start_over();
        if goes_on {
            return self.compile_again(recipe.unoptimised());
        }
        self.conclude(Outcome::Unknown, Some("no more is claimed: the last solution failed in the source".into()));
        Ok(())
    }

    pub(super) fn take_review(&mut self, review: Review) -> Result<()> {
        self.checks = SourceChecks::default();
        let recipe = self.compiler.as_ref().context("MiniZinc has ended")?.recipe;
        let doubt = match review {
            Review::Vanishes if recipe.optimisation == Optimisation::Usual => {
                self.warn("MiniZinc may have rounded floats, so the model is compiled without optimisations".into());
                return self.compile_again(recipe.unoptimised());
            }
            Review::Vanishes => Some("MiniZinc's contradiction may be owed to the rounding of floats".into()),
            Review::Doubtful(reason) => Some(reason),
            Review::Stands => None,
        };
        let outcome = if doubt.is_some() { Outcome::Unknown } else { Outcome::Unsatisfiable };
        self.conclude(outcome, doubt.map(|reason| format!("no more is claimed: {reason}")));
        Ok(())
    }

    pub(super) fn conclude(&mut self, outcome: Outcome, message: Option<String>) {
        self.feed(Input::Concluded(Verdict::bare(outcome, message)), None);
    }
}
