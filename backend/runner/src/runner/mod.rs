//! Runs a portfolio on real processes, as the state machine directs.

mod clock;
mod gate;
mod inbox;
mod members;
mod notebook;
mod predicting;
mod problem;
mod recipe;
mod refusals;
mod reporting;
mod sequel;
mod setup;
mod supervisor;
mod vetting;

use std::io;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use anyhow::Result;
use sunlit_portfolio::account::Account;
use sunlit_portfolio::checks::Checks;
use sunlit_portfolio::event::{Event, Verdict};

pub use inbox::Remote;
pub use predicting::preview;

use clock::Clock;
use inbox::Message;
use reporting::Reporter;
use sequel::Sequel;
use setup::Setup;
use sunlit_system::process::Workspace;
use supervisor::Supervisor;

use crate::answer::Answer;
use crate::environment::{Environment, Locations};
use crate::observer::Observer;
use crate::request::Request;

/// One run. Its time limit counts from when this is made.
pub struct Runner {
    request: Request,
    began: Instant,
    remote: Remote,
    inbox: Receiver<Message>,
}

impl Runner {
    /// A run that has not started.
    pub fn new(request: impl Into<Request>) -> Self {
        let (sender, inbox) = mpsc::channel();
        let remote = Remote { sender, stopped: Default::default() };
        Self { request: request.into(), began: Instant::now(), remote, inbox }
    }

    /// A handle that can stop the run from another thread.
    pub fn remote(&self) -> Remote {
        self.remote.clone()
    }

    /// Solves the problem and tells the observers as it goes. No process is left when this returns.
    ///
    /// A mistake in the model is a verdict with [`Outcome::Error`](sunlit_portfolio::event::Outcome::Error).
    /// An error is returned where the request is bad, or the output or the saved run cannot be written.
    pub fn run(self, environment: &Environment, observers: Vec<Box<dyn Observer>>) -> Result<Verdict> {
        let Self { request, began, remote, inbox } = self;
        request.model.kind()?;
        request.validate_study()?;
        sequel::validate(&request)?;
        let setup = Setup::new(&request.options, environment, Some(began))?;
        let clock = if setup.options.cpu_clock {
            Clock::cpu_time_since(began, setup.config.cores)
        } else {
            Clock::elapsed_since(began)
        };
        let workspace = Workspace::new()?;
        let reporter =
            Reporter::start(&request, setup.resumed.as_ref().map(|saved| &saved.record), observers, remote.clone())?;
        let sequel = Sequel::new(&request, environment, &workspace, &setup, (remote.clone(), reporter.notices()));
        let mut supervisor =
            Supervisor::new(&request, environment, &workspace, setup, clock, (remote, sequel.notices()));
        let _remains = sequel.after(|| supervisor.supervise(inbox));
        let verdict = reporter.finish();
        // Freeing a large model takes long enough to overrun a time limit.
        let problem = supervisor.loaded.take();
        std::thread::spawn(move || drop(problem));
        verdict
    }
}

impl Request {
    /// Solves the model with the solvers that `sunlit setup` installed, and waits for the answer.
    pub fn solve(self) -> Result<Answer> {
        self.solve_in(&Environment::load(&Locations::default())?)
    }

    /// The same with the solvers and settings of `environment`. To watch or stop a run, use a [`Runner`].
    pub fn solve_in(self, environment: &Environment) -> Result<Answer> {
        let ((sender, events), checks) = (mpsc::channel(), Arc::<OnceLock<Checks>>::default());
        let account = Arc::<OnceLock<Account>>::default();
        Runner::new(self).run(environment, vec![Box::new(Forward(sender, checks.clone(), account.clone()))])?;
        let (checks, account) = (checks.get().cloned().unwrap_or_default(), account.get().cloned().unwrap_or_default());
        Ok(Answer { checks, account, ..events.try_iter().collect() })
    }
}

struct Forward(Sender<Event>, Arc<OnceLock<Checks>>, Arc<OnceLock<Account>>);

impl Observer for Forward {
    fn event(&mut self, event: &Event) -> io::Result<()> {
        self.0.send(event.clone()).map_err(io::Error::other)
    }

    fn checks(&mut self, checks: &Checks) {
        self.1.get_or_init(|| checks.clone());
    }

    fn account(&mut self, account: &Account) -> io::Result<()> {
        self.2.get_or_init(|| account.clone());
        Ok(())
    }
}
