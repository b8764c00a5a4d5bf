//! The one loop that owns the state machine: messages in, commands out.

mod checking;
mod closing;
mod compiling;
mod enumerating;
mod learning;
mod loading;
mod locating;
mod repeating;
mod resources;
mod stopping;
mod studying;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use anyhow::Result;
use sunlit_engines::member::{Job, Report, SPECIALIST, STRUCTURE};
use sunlit_engines::solver::Solver;
use sunlit_model::objective::Objective;
use sunlit_model::trust;
use sunlit_portfolio::account::Stop;
use sunlit_portfolio::event::{AttemptId, Event, EventKind, Outcome, Verdict};
use sunlit_portfolio::features::Features;
use sunlit_portfolio::run::{Command, Ending, Input, Run, Step};
use sunlit_system::process::{Group, Workspace};

use self::checking::SourceChecks;
use self::compiling::Compiler;
use self::resources::MEMORY_INTERVAL;
use self::studying::Studying;
use crate::environment::Environment;
use crate::request::Request;
use crate::runner::clock::Clock;
use crate::runner::gate::Permit;
use crate::runner::inbox::{Message, Remote};
use crate::runner::members::Members;
use crate::runner::problem::{FlatProblem, Solution};
use crate::runner::recipe::Recipe;
use crate::runner::reporting::{Notice, Notices};
use crate::runner::setup::Setup;
use crate::runner::vetting::{Candidate, Vetter};

const MAX_STATISTICS: usize = 100;
/// Between the seeds of a member's workers. Solvers give their own threads the seeds next to theirs.
const SEED_STRIDE: u64 = 1009;

pub struct Supervisor<'a> {
    request: &'a Request,
    environment: &'a Environment,
    workspace: &'a Workspace,
    setup: Arc<Setup>,
    remote: Remote,
    notices: Notices,
    compiler: Option<Compiler>,
    pub loaded: Option<(Arc<FlatProblem>, Vetter)>,
    /// Compilers whose solutions the printer may still be at.
    retired: Vec<Group>,
    /// The other ways of compiling, for a saved run that does not fit.
    untried: Vec<Recipe>,
    has_withdrawn: bool,
    run: Run,
    /// What the prediction went by.
    features: Features,
    clock: Clock,
    members: Members,
    /// The solver behind each attempt.
    solver_of: BTreeMap<AttemptId, usize>,
    /// How many solutions of a satisfaction problem each attempt has reported.
    listed: BTreeMap<AttemptId, u64>,
    has_warned_of_repeats: bool,
    /// What each solver last said of its search.
    statistics: Vec<BTreeMap<String, String>>,
    best: Option<Arc<Solution>>,
    solutions: u64,
    memory_checked: Instant,
    /// The bytes that the run held then, beyond those that this process held before it.
    memory: u64,
    memory_before: u64,
    checks: SourceChecks,
    /// The machine's verdict, which may have to wait for the check of its solution.
    verdict: Option<Verdict>,
    /// When the user asked for the end.
    interrupted: Option<f64>,
    /// When the search began, or last had a better solution or bound.
    progressed: f64,
    /// Why a search was last cut short.
    stop: Option<Stop>,
    /// Who found the last solution.
    finder: Option<String>,
    studying: Studying,
}

impl<'a> Supervisor<'a> {
    pub fn new(
        request: &'a Request,
        environment: &'a Environment,
        workspace: &'a Workspace,
        setup: Setup,
        clock: Clock,
        (remote, notices): (Remote, Notices),
    ) -> Self {
        let run = Run::new(setup.config.clone());
        Self {
            request,
            environment,
            workspace,
            run: if setup.wants_opinions() { run.with_second_opinions() } else { run },
            statistics: vec![BTreeMap::new(); setup.solvers.len()],
            setup: Arc::new(setup),
            members: Members::new(remote.clone()),
            remote,
            notices,
            compiler: None,
            loaded: None,
            features: Features::default(),
            clock,
            solver_of: BTreeMap::new(),
            listed: BTreeMap::new(),
            has_warned_of_repeats: false,
            best: None,
            solutions: 0,
            memory_checked: Instant::now(),
            memory: 0,
            memory_before: resources::own_memory(),
            checks: SourceChecks::default(),
            verdict: None,
            interrupted: None,
            progressed: 0.0,
            stop: None,
            finder: None,
            studying: Studying::default(),
            retired: Vec::new(),
            untried: Vec::new(),
            has_withdrawn: false,
        }
    }

    /// Returns once the final event has been sent.
    pub fn supervise(&mut self, inbox: Receiver<Message>) {
        self.stage();
        self.feed(Input::Tick, None);
        self.setup.clone().warnings.iter().for_each(|message| self.warn(message.clone()));
        while !self.try_to_finish() {
            self.turn(&inbox);
            self.conduct_study(&inbox);
            self.tend_check();
        }
    }

    /// Waits for one message or deadline, and deals with it.
    fn turn(&mut self, inbox: &Receiver<Message>) {
        let end = if self.run.is_finished() { self.check_deadline() } else { self.stop_time() };
        let deadline = self.run.next_deadline().into_iter().chain(end).reduce(f64::min);
        let check = self.loaded.as_ref().and_then(|(_, vetter)| vetter.due_in());
        let deadline = deadline.map(|time| self.clock.until(time));
        let patience = deadline.into_iter().chain(check).fold(MEMORY_INTERVAL, Duration::min);
        if let Ok(message) = inbox.recv_timeout(patience) {
            self.take(message);
        }
        // Asked for here and not on a timeout, which a flood of messages would put off for ever.
        if self.is_past(self.run.next_deadline()) {
            self.feed(Input::Tick, None);
        }
        if check == Some(Duration::ZERO) {
            self.vet_waiting();
        }
        self.watch_memory();
        if self.must_stop() {
            self.wind_up(inbox);
        }
    }

    /// Forgets the flat problem and all that was found about it.
    fn start_over(&mut self) {
        let step = self.run.start_over();
        self.apply(step, None);
        self.notices.send(Notice::Withdrawn);
        (self.has_withdrawn, self.stop) = (true, None);
        self.studying.forget_results();
        (self.loaded, self.solver_of, self.best, self.solutions, self.verdict, self.checks) = Default::default();
    }

    fn take(&mut self, message: Message) {
        if let Err(error) = self.try_to_take(message) {
            self.conclude(Outcome::Error, Some(format!("{error:#}")));
        }
    }

    fn try_to_take(&mut self, message: Message) -> Result<()> {
        match message {
            Message::Staged(Err(error)) if error.is::<sunlit_model::xcsp::XcspError>() => {
                self.notices.send(Notice::Refusal);
                return Err(error);
            }
            Message::Staged(staged) => self.take_staged(staged?)?,
            Message::Refuted => self.take_refutation()?,
            Message::CompilerExited => self.take_compiler_exit()?,
            Message::Loaded(Ok((problem, resumed, study))) => self.take_problem(problem, resumed, study),
            Message::Loaded(Err(error)) => self.take_loading_failure(error)?,
            Message::Predicted(foresight) => self.take_prediction(foresight),
            Message::Report(attempt, report, permit) => self.take_report(attempt, report, permit),
            Message::Exited(attempt) => self.members.kill(attempt),
            Message::Closed(attempt, garbage) => {
                if let Some(exit) = self.members.post_mortem(attempt) {
                    self.vet_waiting();
                    self.feed(Input::Failed { attempt, reason: garbage.unwrap_or(exit) }, None);
                }
            }
            Message::Pause => self.pause(),
            Message::Checked(solution, finding) => self.take_finding(solution, finding)?,
            Message::Reviewed(review) => self.take_review(review)?,
            Message::Located(places) => self.take_places(&places),
            Message::Stop => self.interrupted = self.interrupted.or(Some(self.clock.now())),
        }
        Ok(())
    }

    fn take_report(&mut self, attempt: AttemptId, report: Report, permit: Permit) {
        let Some((problem, vetter)) = &mut self.loaded else { return };
        let Some(&member) = self.solver_of.get(&attempt).filter(|_| self.verdict.is_none()) else { return };
        let solver = &self.setup.solvers[member];
        let doubt = |beyond| problem.demands_on(solver).doubt(&problem.model, &solver.capabilities, beyond);
        match report {
            Report::Ready => self.feed(Input::Ready(attempt), None),
            Report::Solution { objective, values } => {
                if let Some((input, solution)) =
                    vetter.submit(Candidate { attempt, objective, values }, self.run.best_objective())
                {
                    self.feed(input, solution.map(|solution| (solution, Some(permit))));
                }
                if objective.is_none() {
                    self.watch_repeats(attempt, member);
                }
            }
            Report::Bound(value) if doubt(Some(value)).is_none() => {
                if vetter.could_disprove(value) || self.setup.config.gap.is_some() {
                    self.vet_waiting();
                }
                self.feed(Input::Bound(attempt, value), None);
            }
            Report::Statistic(name, value) if name == SPECIALIST => {
                self.feed(Input::Tick, None);
                self.run.recognise_specialist(attempt, value == "true");
            }
            Report::Statistic(name, value) if self.statistics[member].len() < MAX_STATISTICS => {
                if name == STRUCTURE {
                    self.log(format!("found {}", value.trim_matches('"')));
                }
                self.statistics[member].insert(name, value);
            }
            Report::Bound(_) | Report::Statistic(..) => {}
            Report::End(ending) => {
                let problem = problem.clone();
                self.vet_waiting();
                let doubt = self.doubt_about(&problem, &self.setup.solvers[member], ending);
                self.feed(Input::Ended { attempt, ending, doubt }, None);
            }
        }
    }

    /// Why the solver cannot be trusted with this ending.
    fn doubt_about(&self, problem: &FlatProblem, solver: &Solver, ending: Ending) -> Option<String> {
        let doubt = |beyond| problem.demands_on(solver).doubt(&problem.model, &solver.capabilities, beyond);
        let doubt = match ending {
            Ending::Exhausted(Some(_)) if solver.may_stop_at_a_gap() => Some("its options let it stop at a gap".into()),
            Ending::Exhausted(beyond) => doubt(beyond),
            Ending::Unbounded => doubt(None),
            Ending::Stopped => problem.demands.obstacle(&problem.model),
        };
        let rounding = problem.demands_on(solver).doubt_rounding(&solver.capabilities);
        doubt.or(rounding.filter(|_| ending == Ending::Exhausted(None) && self.best.is_none()))
    }

    /// The machine hears of lies and of the best true solution at once. A lie alone could end the
    /// run with that solution lost, and the solution alone could meet a liar's bound.
    fn vet_waiting(&mut self) {
        let Some((_, vetter)) = &mut self.loaded else { return };
        let (mut inputs, mut passed, mut best) = (Vec::new(), None, self.run.best_objective());
        while let Some((input, solution)) = vetter.next(best) {
            inputs.push(input);
            if let Some(solution) = solution {
                best = solution.objective;
                passed = Some((solution, None));
            }
        }
        self.feed_all(inputs, passed);
    }

    /// Steps the machine. `solution` is the one that the input is about, if any.
    fn feed(&mut self, input: Input, solution: Option<(Solution, Option<Permit>)>) {
        self.feed_all(vec![input], solution);
    }

    fn feed_all(&mut self, inputs: Vec<Input>, solution: Option<(Solution, Option<Permit>)>) {
        let now = self.clock.now();
        // Only `wind_up` lets the machine see the time limit pass.
        let limit = self.setup.config.time_limit.filter(|_| inputs != [Input::Interrupted]);
        let step = self.run.step_all(limit.map_or(now, |limit| now.min(limit.next_down())), inputs);
        self.apply(step, solution);
    }

    fn apply(&mut self, step: Step, solution: Option<(Solution, Option<Permit>)>) {
        let kept = solution.filter(|_| step.commands.contains(&Command::Keep));
        let mut kept = kept.map(|(solution, permit)| (self.best.insert(Arc::new(solution)).clone(), permit));
        if kept.is_some() {
            (self.solutions, self.checks.best_since) = (self.solutions + 1, self.clock.now());
        }
        let is_unbounded = kept.as_ref().zip(self.loaded.as_ref()).is_some_and(|((solution, _), (problem, _))| {
            // The test is dear where the objective has no bound, so it gets rarer as solutions come.
            self.solutions.is_power_of_two() && trust::is_unbounded(&problem.model, &solution.assignment)
        });
        let follow_ups: Vec<_> = step.commands.into_iter().filter_map(|command| self.carry_out(command)).collect();
        for event in step.events {
            if let EventKind::Finished(verdict) = event.kind {
                self.verdict = Some(verdict);
                continue;
            }
            let solution = kept.take_if(|_| matches!(event.kind, EventKind::Solution { .. }));
            self.announce(event, solution);
        }
        for input in follow_ups.into_iter().chain(is_unbounded.then_some(Input::Unbounded)) {
            self.feed(input, None);
        }
    }

    /// Returns what the machine must be told if the command cannot be carried out.
    fn carry_out(&mut self, command: Command) -> Option<Input> {
        let problem = self.loaded.as_ref()?.0.clone();
        match command {
            Command::Predict { portfolio } => self.start_predicting(portfolio),
            Command::Start { attempt, member, threads, bound, hint } => {
                self.solver_of.insert(attempt, member);
                let now = self.clock.now();
                let mut job =
                    self.job(self.with_time_left(&self.setup.solvers[member], now), &problem, threads, bound, hint);
                if let offset @ 1.. = self.run.seed_offset(attempt) {
                    job.seed = Some(job.seed.unwrap_or(0).wrapping_add(offset * SEED_STRIDE));
                }
                let error = self.members.start(attempt, &job, self.workspace).err()?;
                return Some(Input::Failed { attempt, reason: format!("{error:#}") });
            }
            Command::Suspend(attempt) => self.members.set_suspended(attempt, true),
            Command::Resume(attempt) => self.members.set_suspended(attempt, false),
            Command::Stop(attempt) => self.members.stop(attempt),
            Command::Share(attempt) => self.members.share(attempt, self.best.as_ref()?),
            Command::Keep => {}
        }
        None
    }

    fn job(&self, solver: Solver, problem: &FlatProblem, threads: usize, bound: Option<Objective>, hint: bool) -> Job {
        let options = &self.setup.options;
        // Solvers keep their translation of the model there, and each stage of a study has another model.
        let scratch = format!(
            "solver-{}{}",
            solver.id,
            self.studying.stage.as_ref().map_or(String::new(), |stage| format!("-{}", stage.number))
        );
        Job {
            model: problem.path.clone(),
            scratch: self.workspace.path().join(scratch),
            threads,
            seed: options.random_seed.map(i64::cast_unsigned),
            free_search: options.free_search || solver.free_search,
            search: options.tuning.search,
            all_solutions: problem.model.goal.sense().is_none() && self.setup.config.solutions > 1,
            keep_symmetries: options.all_solutions,
            bound,
            hint: self.best.as_ref().filter(|_| hint).map(|best| best.values.clone()),
            solver,
        }
    }

    /// Local search paces its annealing by the time that is left. The user's own options come later, and count more.
    fn with_time_left(&self, solver: &Solver, now: f64) -> Solver {
        let share_ends = self.studying.stage.as_ref().and_then(|stage| stage.share_ends).filter(|&end| end > now);
        let limit = share_ends.or(self.setup.config.time_limit).filter(|_| solver.is_local_search());
        let seconds =
            limit.map(|limit| format!("seconds={}", (limit - self.check_reserve().unwrap_or(0.0) - now).max(0.0)));
        Solver { options: seconds.into_iter().chain(solver.options.clone()).collect(), ..solver.clone() }
    }

    fn warn(&mut self, message: String) {
        self.notices.send(Notice::Event(Event { time: self.clock.now(), kind: EventKind::Warning { message } }));
    }

    fn log(&mut self, text: String) {
        self.notices.send(Notice::Log(self.clock.now(), text));
    }
}
