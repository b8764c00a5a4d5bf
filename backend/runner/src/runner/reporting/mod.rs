//! Notices go to a printing thread and a saving thread, so that no observer can stall supervision.

mod easel;
mod flat_output;
mod formatter;
mod held_end;
mod printer;
mod saver;

use std::collections::BTreeMap;
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, OnceLock};
use std::thread::{self, JoinHandle};
use std::time::Instant;

use anyhow::{Result, anyhow};
use sunlit_portfolio::account::Account;
use sunlit_portfolio::checks::Checks;
use sunlit_portfolio::event::{Event, Verdict};
use sunlit_portfolio::record::Record;

pub use self::flat_output::assignments;
pub use self::held_end::HeldEnd;
use self::printer::Printer;
use self::saver::{Change, Saver};
use super::gate::Permit;
use super::inbox::Remote;
use super::problem::{FlatProblem, Solution};
use crate::minizinc::Driver;
use crate::observer::Observer;
use crate::request::Request;

/// What the runner tells the reporter.
pub enum Notice {
    Event(Event),
    /// The flat problem, with the MiniZinc that prints its solutions.
    Problem(Arc<FlatProblem>, Option<Driver>),
    /// A new best solution. The permit holds back its finder until it is printed.
    Solution(Arc<Solution>, Option<Permit>),
    CompilerOutput(String),
    Diagnostic(String),
    Refusal,
    /// A line for the log, with its time.
    Log(f64, String),
    /// The solutions so far do not count, and another problem may follow.
    Withdrawn,
    Statistics(BTreeMap<String, String>),
    Checks(Checks),
    /// Each solution will be better than the last, even if the model has no objective.
    Ranked,
    /// With the solutions of `--diverse`, which are printed in place of the best.
    Account(Account, Vec<Arc<Solution>>),
}

/// The runner's end of the channel. The saver hears first, so a slow reader cannot hold back a save.
#[derive(Clone)]
pub struct Notices {
    reporter: Sender<Notice>,
    saver: Option<Sender<Change>>,
    hurried: Arc<OnceLock<Instant>>,
    end: Option<Arc<HeldEnd>>,
}

impl Notices {
    /// Says, ahead of the queue, that the run is being cut short.
    pub fn hurry(&self) {
        self.hurried.get_or_init(Instant::now);
    }

    /// The same channel, but the notices that end the run go to `end`.
    pub fn holding(&self, end: Option<Arc<HeldEnd>>) -> Self {
        Self { end, ..self.clone() }
    }

    pub fn send(&self, notice: Notice) {
        let Some(notice) = (if let Some(end) = &self.end { end.hold(notice) } else { Some(notice) }) else { return };
        if let Some(saver) = &self.saver {
            let change = match &notice {
                Notice::Event(event) => Some(Change::Event(event.clone())),
                Notice::Problem(problem, _) => Some(Change::Problem(problem.clone())),
                Notice::Solution(solution, _) => Some(Change::Solution(solution.clone())),
                Notice::Account(_, alternatives) => alternatives.last().cloned().map(Change::Solution),
                Notice::CompilerOutput(line) => Some(Change::CompilerOutput(line.clone())),
                Notice::Withdrawn => Some(Change::Withdrawn),
                Notice::Checks(checks) => Some(Change::Checks(checks.clone())),
                _ => None,
            };
            change.map(|change| saver.send(change));
        }
        self.reporter.send(notice).ok();
    }
}

pub struct Reporter {
    notices: Notices,
    thread: JoinHandle<Result<Verdict>>,
    saver: Option<Saver>,
}

impl Reporter {
    pub fn start(
        request: &Request,
        resumed: Option<&Record>,
        observers: Vec<Box<dyn Observer>>,
        remote: Remote,
    ) -> Result<Self> {
        let saver = request
            .options
            .save
            .as_deref()
            .map(|file| Saver::start(file, request, resumed, remote.clone()))
            .transpose()?;
        let (sender, inbox) = mpsc::channel();
        let notices =
            Notices { reporter: sender, saver: saver.as_ref().map(Saver::changes), hurried: Arc::default(), end: None };
        let printer = Printer::new(request, observers, notices.saver.clone(), notices.hurried.clone(), remote);
        Ok(Self { notices, thread: thread::spawn(move || printer.serve(&inbox)), saver })
    }

    pub fn notices(&self) -> Notices {
        self.notices.clone()
    }

    /// Waits until everything is printed and saved.
    pub fn finish(self) -> Result<Verdict> {
        let verdict = self.thread.join().unwrap_or_else(|_| Err(anyhow!("the output could not be completed")));
        self.saver.map(Saver::finish).transpose()?;
        verdict
    }
}
