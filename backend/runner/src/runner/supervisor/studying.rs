//! Carries out a study: each stage is a search of its own, whose solutions are shown as those of the user's model.

use std::sync::Arc;
use std::sync::mpsc::Receiver;

use anyhow::{Result, anyhow};
use sunlit_portfolio::account::{Account, Stop};
use sunlit_portfolio::checks::Opinion;
use sunlit_portfolio::event::{Event, EventKind, Outcome, Verdict};
use sunlit_portfolio::run::Input;
use sunlit_system::files;

use super::Supervisor;
use crate::runner::gate::Permit;
use crate::runner::inbox::Message;
use crate::runner::problem::{FlatProblem, Solution};
use crate::runner::reporting::Notice;
use crate::runner::setup::Setup;
use crate::runner::vetting::Vetter;
use crate::study::{Conclusion, Purpose, Stage, Stages, Study, Variant};

/// What the supervisor keeps for a study. It stays empty in an ordinary run.
#[derive(Default)]
pub struct Studying {
    /// A study whose model is loaded, with the solution to resume from.
    pub waiting: Option<(Box<Study>, Option<Solution>)>,
    pub stage: Option<RunningStage>,
    /// The last solution that was shown.
    shown: Option<Arc<Solution>>,
    pub account: Account,
    /// Those of `--diverse`, which are printed once the best has been checked.
    pub alternatives: Vec<Arc<Solution>>,
    /// On the proof of the last stage that the verdict rests on.
    pub opinion: Option<Opinion>,
    /// What a deterministic run may still do on each core, and how many attempts it has made.
    pub work_left: Option<f64>,
    pub attempts: usize,
    /// How many variants of the model have been written.
    models: usize,
}

impl Studying {
    pub fn forget_results(&mut self) {
        *self = Self { attempts: self.attempts, models: self.models, ..Self::default() };
    }
}

pub struct RunningStage {
    pub plan: Stage,
    /// That of its model, or 0 for the user's.
    pub number: usize,
    /// The user's model.
    base: Arc<FlatProblem>,
    /// When its share of the time is used up.
    pub share_ends: Option<f64>,
    /// How many solutions it was given.
    given: u64,
}

impl RunningStage {
    /// Whether it may end early, with this many solutions.
    pub fn has_enough(&self, solutions: u64) -> bool {
        solutions > if self.plan.insists { self.given } else { 0 }
    }
}

/// The supervisor, as a study sees it.
struct Conductor<'s, 'a> {
    run: &'s mut Supervisor<'a>,
    inbox: &'s Receiver<Message>,
    base: Arc<FlatProblem>,
    setup: Arc<Setup>,
    /// When the last stage must end.
    end: Option<f64>,
}

impl Supervisor<'_> {
    /// Carries out the study that is waiting, if any, and leaves its verdict and best solution to be checked.
    pub(super) fn conduct_study(&mut self, inbox: &Receiver<Message>) {
        let Some((study, resumed)) = self.studying.waiting.take().filter(|_| !self.run.is_finished()) else { return };
        let Some((base, _)) = self.loaded.take() else { return };
        let (setup, end) = (self.setup.clone(), self.study_end());
        self.tell(EventKind::Compiled { sense: base.model.goal.sense() });
        study.warnings().for_each(|warning| self.warn(warning.clone()));
        if study.ranks_solutions() {
            self.notices.send(Notice::Ranked);
        }
        self.studying.work_left = setup.options.study.work_limit;
        let mut conductor = Conductor { run: self, inbox, base: base.clone(), setup: setup.clone(), end };
        let conclusion = study.conduct(&base.model, resumed.map(|solution| solution.assignment), &mut conductor);
        let Conclusion { mut verdict, solutions, mut account } = conclusion
            .unwrap_or_else(|error| Conclusion::bare(Verdict::bare(Outcome::Error, Some(format!("{error:#}")))));

        self.begin_again(setup);
        let shown = self.studying.shown.take();
        let is_checked = shown.as_ref().is_some_and(|shown| shown.checked);
        let solutions: Vec<_> = solutions.iter().map(|values| Arc::new(base.solution_in(values, is_checked))).collect();
        self.best = solutions.last().cloned();
        self.studying.alternatives = if account.alternatives.is_some() { solutions } else { Vec::new() };
        // The flat model has lost most names. One call that makes many goals, in a comprehension, names none.
        let written = self.compiler.as_ref().map(|compiler| compiler.text.goals());
        if let Some(written) = written.filter(|written| written.len() == account.goals.len()) {
            account.goals.iter_mut().zip(written).for_each(|(goal, name)| goal.name = Some(name));
        }
        self.studying.account = account;
        if !matches!(verdict.outcome, Outcome::Optimal | Outcome::Unsatisfiable) {
            (self.studying.opinion, verdict.solver) = (None, self.finder.clone());
        }
        self.loaded = Some((base.clone(), Vetter::new(base)));
        self.feed(Input::Concluded(verdict), None);
    }

    /// Ends every attempt and forgets every answer.
    fn begin_again(&mut self, setup: Arc<Setup>) {
        let step = self.run.start_over_with(setup.config.clone(), setup.wants_opinions());
        self.apply(step, None);
        self.members.stop_all();
        self.setup = setup;
        (self.loaded, self.solver_of, self.best, self.solutions, self.verdict) = Default::default();
        self.studying.stage = None;
    }

    pub(super) fn tell(&mut self, kind: EventKind) {
        let time = self.clock.now();
        self.announce(Event { time, kind }, None);
    }

    /// Passes on an event with its solution, if any. Those of a stage are put in the terms of the user's model.
    pub(super) fn announce(&mut self, mut event: Event, mut solution: Option<(Arc<Solution>, Option<Permit>)>) {
        if matches!(event.kind, EventKind::Compiled { .. } | EventKind::Solution { .. } | EventKind::Bound { .. }) {
            self.progressed = event.time;
        }
        if let Some(RunningStage { plan: Stage { purpose, .. }, base, .. }) = &self.studying.stage {
            match (&mut event.kind, &mut solution) {
                (EventKind::Solution { objective, solver, .. }, Some((solution, _))) => {
                    let own = Arc::new(base.solution_in(&solution.assignment, solution.checked));
                    let is_known = self.studying.shown.as_ref().is_some_and(|shown| shown.values == own.values);
                    if let Some(value) = solution.objective.filter(|_| *purpose != Purpose::Model) {
                        self.notices.send(Notice::Log(event.time, format!("{solver} took {purpose} to {value}")));
                    }
                    if is_known || *purpose == Purpose::Distance {
                        return;
                    }
                    (*objective, *solution, self.studying.shown) = (own.objective, own.clone(), Some(own));
                }
                (EventKind::Bound { solver, value }, _) if *purpose != Purpose::Model => {
                    return self
                        .notices
                        .send(Notice::Log(event.time, format!("{solver} bounded {purpose} by {value}")));
                }
                (EventKind::Compiled { .. }, _) => return,
                _ => {}
            }
        }
        if let EventKind::Solution { solver, .. } = &event.kind {
            self.finder = Some(solver.clone());
        }
        self.notices.send(Notice::Event(event));
        if let Some((solution, permit)) = solution {
            self.notices.send(Notice::Solution(solution, permit));
        }
    }
}

impl Conductor<'_, '_> {
    fn load(&mut self, variant: &Variant, setup: &Setup) -> Result<Arc<FlatProblem>> {
        if variant.model == self.base.model {
            return Ok(self.base.clone());
        }
        let folder = self.run.workspace.path();
        let file = |count: usize| folder.join(format!("stage-{count}.fzn"));
        let count = &mut self.run.studying.models;
        std::fs::remove_file(file(*count)).ok();
        *count += 1;
        files::write(&file(*count), variant.model.to_string())?;
        FlatProblem::load(&file(*count), &setup.options, folder).map(Arc::new)
    }
}

impl Stages for Conductor<'_, '_> {
    fn solve(&mut self, variant: &mut Variant, plan: Stage) -> Result<Verdict> {
        let now = self.run.clock.now();
        let share = self.end.map(|end| (end - now).max(0.0) * plan.share).into_iter().chain(plan.most).reduce(f64::min);
        // A deterministic stage has its share in work.
        let share_ends = if self.setup.options.study.deterministic { self.end } else { share.map(|share| now + share) };
        let setup = self.setup.for_stage(plan.purpose, if plan.insists { self.end } else { share_ends });
        let problem = self.load(variant, &setup)?;
        let start = variant.solution.as_deref().map(|values| problem.check(problem.reported(values)));
        let start =
            start.transpose().map_err(|violation| anyhow!("a solution was lost between stages: {violation}"))?;

        let number = if Arc::ptr_eq(&problem, &self.base) { 0 } else { self.run.studying.models };
        let Self { run, inbox, base, .. } = self;
        run.begin_again(Arc::new(setup));
        run.studying.stage =
            Some(RunningStage { plan, number, base: base.clone(), share_ends, given: start.iter().count() as u64 });
        let stop_before = run.stop;
        let opinion = if run.setup.options.study.deterministic {
            run.search_in_rounds(inbox, problem, start)?
        } else {
            run.begin_search(problem, start);
            while run.verdict.is_none() {
                run.turn(inbox);
            }
            run.run.second_opinion()
        };
        match plan.purpose {
            // The time that a repair does not get goes to the search that follows.
            Purpose::Repair => run.stop = stop_before,
            Purpose::Distance => {}
            _ => run.studying.opinion = opinion,
        }
        variant.solution = run.best.as_ref().map(|best| best.assignment.clone());
        Ok(run.verdict.clone().expect("the search has ended"))
    }

    fn is_over(&mut self) -> bool {
        let stop = if self.run.interrupted.is_some() {
            Some(Stop::Interrupted)
        } else if self.run.studying.work_left.is_some_and(|left| left <= 0.0) {
            Some(Stop::WorkLimit)
        } else {
            self.run.is_past(self.end).then_some(Stop::TimeLimit)
        };
        self.run.stop = stop.or(self.run.stop);
        stop.is_some()
    }

    fn is_limited(&self) -> bool {
        self.end.is_some() || self.run.studying.work_left.is_some()
    }
}
