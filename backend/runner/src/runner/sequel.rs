//! What follows a run that has no solution, before its end is told: an explanation, or a relaxed solution.

use std::sync::Arc;
use std::time::Instant;

use anyhow::{Result, bail};
use sunlit_engines::solver::Solver;
use sunlit_portfolio::account::{Account, Stop};
use sunlit_portfolio::checks::{Check, Checks};
use sunlit_portfolio::conflict::Relaxation;
use sunlit_portfolio::event::{Event, EventKind, Outcome, Verdict};
use sunlit_system::files;
use sunlit_system::process::{Group, Workspace};

use super::inbox::{Message, Remote};
use super::problem::{FlatProblem, Solution};
use super::reporting::{HeldEnd, Notice, Notices, assignments};
use super::setup::Setup;
use crate::environment::Environment;
use crate::explain::relax::{self, Relaxed, Relaxer};
use crate::explain::{Limit, Solving, explanation, watch};
use crate::request::{Request, RunOptions};
use crate::source_check::{Checker, Claimed, Finding, Steps};

/// A model that is to be relaxed gets this share of the time to show a solution as it is.
const SHARE_AS_IT_IS: f64 = 1.0 / 3.0;

pub struct Sequel<'a> {
    request: &'a Request,
    environment: &'a Environment,
    workspace: &'a Workspace,
    remote: Remote,
    notices: Notices,
    end: Arc<HeldEnd>,
    cores: usize,
    solvers: Vec<Solver>,
    time_limit: Option<f64>,
    /// The time of the run's own end, and that moment.
    ended: (f64, Instant),
}

/// What must live until the last solution is printed.
#[derive(Default)]
pub struct Remains {
    _minizinc: Option<Group>,
    _solving: Option<Solving>,
}

/// Refuses a request whose sequel cannot be had.
pub fn validate(request: &Request) -> Result<()> {
    if request.relaxes() { relax::validate(request) } else { Ok(()) }
}

impl<'a> Sequel<'a> {
    pub fn new(
        request: &'a Request,
        environment: &'a Environment,
        workspace: &'a Workspace,
        setup: &Setup,
        (remote, notices): (Remote, Notices),
    ) -> Self {
        let (cores, solvers) = (setup.config.cores, setup.solvers.clone());
        let time_limit = setup.config.time_limit.into_iter().chain(setup.options.search_seconds()).reduce(f64::min);
        let (end, ended) = (Arc::default(), (0.0, Instant::now()));
        Self { request, environment, workspace, remote, notices, end, cores, solvers, time_limit, ended }
    }

    /// Those for the run. They hold back its end if something may follow.
    pub fn notices(&self) -> Notices {
        let may_follow = self.request.explain || self.request.relaxes();
        self.notices.holding(may_follow.then(|| self.end.clone()))
    }

    /// Does `run`, and then what is to follow.
    pub fn after(mut self, run: impl FnOnce()) -> Remains {
        let end = self.end.clone();
        if self.request.relaxes() {
            let patience = self.limit().share(SHARE_AS_IT_IS);
            watch(|| patience.is_over() && !end.has_solution(), || self.remote.send(Message::Stop), run);
        } else {
            run();
        }
        let (mut checks, mut account, mut alternatives, mut remains) = Default::default();
        for notice in end.take() {
            match notice {
                Notice::Checks(held) => checks = held,
                Notice::Account(held, solutions) => (account, alternatives) = (held, solutions),
                Notice::Event(Event { time, kind: EventKind::Finished(mut verdict) }) => {
                    self.ended = (time, Instant::now());
                    remains = self.follow(&mut verdict, &mut checks, &mut account);
                    self.notices.send(Notice::Checks(checks));
                    self.notices.send(Notice::Account(account, alternatives));
                    self.tell(EventKind::Finished(verdict));
                    break;
                }
                _ => {}
            }
        }
        remains
    }

    fn limit(&self) -> Limit {
        Limit::rest_of(self.time_limit, self.now(), self.remote.stopped.clone())
    }

    fn now(&self) -> f64 {
        self.ended.0 + self.ended.1.elapsed().as_secs_f64()
    }

    fn tell(&self, kind: EventKind) {
        self.notices.send(Notice::Event(Event { time: self.now(), kind }));
    }

    fn solving(&self) -> Result<Solving> {
        Solving::new(self.environment, &self.request.options, self.cores, &self.solvers)
    }

    fn follow(&self, verdict: &mut Verdict, checks: &mut Checks, account: &mut Account) -> Remains {
        match verdict.outcome {
            Outcome::Unsatisfiable | Outcome::Unknown if self.request.relaxes() => {
                return self.relax(verdict, checks, account).unwrap_or_else(|error| {
                    self.tell(EventKind::Warning { message: format!("there is no relaxed solution: {error:#}") });
                    Remains::default()
                });
            }
            Outcome::Unsatisfiable => self.tell(explanation(self.solving(), &self.request.model, &self.limit())),
            Outcome::Satisfied | Outcome::Optimal | Outcome::AllSolutions if self.request.relaxes() => {
                account.relaxed = Some(Relaxation::new(Vec::new(), 0, true));
            }
            _ => {}
        }
        Remains::default()
    }

    fn relax(&self, verdict: &mut Verdict, checks: &mut Checks, account: &mut Account) -> Result<Remains> {
        let (solving, limit) = (self.solving()?, self.limit());
        let mut relaxer = Relaxer::new(self.request, &solving);
        let relaxed = relaxer.relax(verdict.outcome == Outcome::Unsatisfiable, self.time_limit.is_some(), &limit);
        relaxer.warnings.into_iter().for_each(|message| self.tell(EventKind::Warning { message }));
        relaxer.conflict.into_iter().for_each(|conflict| self.tell(EventKind::Conflict(conflict)));
        let stop = if limit.is_cancelled() { Stop::Interrupted } else { Stop::TimeLimit };
        if verdict.outcome == Outcome::Unknown {
            account.stop = stop;
        }
        let Relaxed { relaxation, model, values, finder, is_settled, minizinc, checker } = relaxed?;

        let file = self.workspace.path().join("relaxed.fzn");
        files::write(&file, model.to_string())?;
        let mut problem = FlatProblem::load(&file, &RunOptions::default(), self.workspace.path())?;
        problem.source = checker.map(Arc::new);
        let solution = problem.check(problem.reported(&values)).map_err(anyhow::Error::msg)?;
        let checker = problem.source.as_ref().filter(|_| !self.request.options.no_source_check);
        let source = checker.map(|checker| check_source(checker, &problem, &solution, &limit)).transpose()?;
        *checks = Checks::default();
        let partial = || Check::NotMade("the model has constraints that only its solver knows".into());
        checks.flat_model = Some(if solution.checked { Check::Passed } else { partial() });
        checks.source = source;

        let (objective, checked) = (solution.objective, solution.checked);
        let (group, driver) = minizinc.unzip();
        self.tell(EventKind::Compiled { sense: problem.model.goal.sense() });
        self.notices.send(Notice::Statistics(Default::default()));
        self.notices.send(Notice::Problem(Arc::new(problem), driver));
        self.tell(EventKind::Solution { solver: finder.clone().unwrap_or_default(), objective, checked });
        self.notices.send(Notice::Solution(Arc::new(solution), None));
        let message =
            (!relaxation.constraints.is_empty()).then(|| "the solution breaks constraints of the model".into());
        *verdict = Verdict { outcome: Outcome::Satisfied, objective, bound: None, solver: finder.clone(), message };
        *account = Account::default();
        (account.stop, account.finder) = (if is_settled { Stop::Settled } else { stop }, finder);
        account.relaxed = Some(relaxation);
        Ok(Remains { _minizinc: group, _solving: Some(solving) })
    }
}

/// The checker's source lacks the broken constraints, so a failure is a fault here as anywhere.
fn check_source(checker: &Checker, problem: &FlatProblem, solution: &Solution, limit: &Limit) -> Result<Check> {
    let (model, steps) = (&problem.model, Steps::default());
    let claimed = Claimed { model, assignments: assignments(model, solution), objective: solution.objective };
    match watch(|| limit.is_over(), || steps.cancel(), || checker.check(&claimed, &steps)) {
        Finding::Passed => Ok(Check::Passed),
        Finding::Undecided(_) if limit.is_over() => Ok(Check::NotMade("there was no time".into())),
        Finding::Undecided(reason) => Ok(Check::NotMade(reason)),
        Finding::Failed(reason) => bail!("the one that was found failed its check against the source: {reason}"),
    }
}
