//! The thread that turns the runner's notices into output.

use std::collections::{BTreeMap, HashSet, VecDeque};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};
use std::{io, thread};

use anyhow::{Context, Result, anyhow};
use serde_json::json;
use sha2::{Digest, Sha256};
use sunlit_portfolio::account::Account;
use sunlit_portfolio::event::{Event, EventKind, Outcome, Verdict};

use super::formatter::Formatter;
use super::saver::Change;
use super::{Notice, flat_output};
use crate::observer::{Observer, Summary};
use crate::request::PrintOptions;
use crate::request::Request;
use crate::runner::inbox::Remote;
use crate::runner::problem::{FlatProblem, Solution};

/// Watchers get the latest output with at most this share of a core spent on printing it.
const PREVIEW_SHARE: f64 = 0.03;
const MAX_DIAGNOSTICS: usize = 16 << 10;
/// Once a run is cut short, queued solutions are printed for this long, and then only the last.
const GRACE: Duration = Duration::from_millis(100);
const UNPRINTABLE: &str = "MiniZinc could not evaluate the model's output for a solution";

pub struct Printer {
    observers: Vec<Box<dyn Observer>>,
    options: PrintOptions,
    prints_each: bool,
    enumerates: bool,
    is_ranked: bool,
    account: Account,
    alternatives: Vec<Arc<Solution>>,
    saver: Option<Sender<Change>>,
    hurried: Arc<OnceLock<Instant>>,
    /// Whether a solution went unprinted because time was up.
    skipped: bool,
    lost_minizinc: bool,
    remote: Remote,
    problem: Option<(Arc<FlatProblem>, Option<Formatter>)>,
    /// Notices that were taken from the inbox early, to see which solutions come next.
    queued: VecDeque<Notice>,
    /// The best solution and its time, if it has not been printed.
    held: Option<(Arc<Solution>, f64)>,
    next_preview: Instant,
    /// Digests of what has been printed, since MiniZinc prints no text twice.
    printed: HashSet<[u8; 32]>,
    count: u64,
    time: f64,
    diagnostics: String,
    statistics: BTreeMap<String, String>,
    failure: Option<anyhow::Error>,
}

impl Printer {
    pub fn new(
        request: &Request,
        observers: Vec<Box<dyn Observer>>,
        saver: Option<Sender<Change>>,
        hurried: Arc<OnceLock<Instant>>,
        remote: Remote,
    ) -> Self {
        Self {
            observers,
            options: request.output.clone(),
            prints_each: (request.options.all_solutions || request.options.intermediate)
                && request.options.study.diverse.is_none(),
            is_ranked: false,
            account: Account::default(),
            alternatives: Vec::new(),
            enumerates: request.options.wanted_solutions() > 1,
            saver,
            hurried,
            skipped: false,
            lost_minizinc: false,
            remote,
            problem: None,
            queued: VecDeque::new(),
            held: None,
            next_preview: Instant::now(),
            printed: HashSet::new(),
            count: 0,
            time: 0.0,
            diagnostics: String::new(),
            statistics: BTreeMap::new(),
            failure: None,
        }
    }

    pub fn serve(mut self, inbox: &Receiver<Notice>) -> Result<Verdict> {
        loop {
            let previews = self.options.events && self.held.is_some();
            let patience =
                if previews { self.next_preview.saturating_duration_since(Instant::now()) } else { Duration::MAX };
            self.queued.extend(inbox.try_iter());
            match self.queued.pop_front().map_or_else(|| inbox.recv_timeout(patience), Ok) {
                Ok(Notice::Event(Event { time, kind: EventKind::Finished(verdict) })) => {
                    return self.finish(time, verdict, inbox);
                }
                Ok(notice) => self.take(notice),
                Err(mpsc::RecvTimeoutError::Timeout) => self.print_held(),
                Err(closed) => return Err(closed).context("the run ended without a verdict"),
            }
        }
    }

    fn take(&mut self, notice: Notice) {
        match notice {
            Notice::Event(event) => {
                self.time = event.time;
                self.tell(|observer| observer.event(&event));
            }
            Notice::Problem(problem, driver) => self.problem = Some((problem, driver.map(Formatter::new))),
            Notice::Solution(solution, _permit) => {
                // The only solution of a satisfaction problem is the final one, and waits for its check.
                let prints_now = if solution.objective.is_none() && !self.is_ranked {
                    self.enumerates
                } else {
                    self.prints_each && !self.options.events
                };
                let is_late = self.hurried.get().is_some_and(|since| since.elapsed() > GRACE);
                self.skipped |= self.held.replace((solution, self.time)).is_some();
                if prints_now && !is_late {
                    self.print_held();
                }
            }
            Notice::CompilerOutput(line) => self.write(|observer| observer.compiler_output(&line)),
            Notice::Refusal => self.observers.iter_mut().for_each(|observer| observer.refusal()),
            Notice::Diagnostic(line) => {
                if self.diagnostics.len() > MAX_DIAGNOSTICS {
                    self.diagnostics.clear();
                }
                self.diagnostics += &line;
                self.observers.iter_mut().for_each(|observer| observer.diagnostic(&line));
                if self.lost_minizinc && line.contains("Error") {
                    self.fail(anyhow!(UNPRINTABLE));
                }
            }
            Notice::Log(time, text) => crate::log::line(time, &text),
            Notice::Withdrawn => {
                // What has been printed cannot be taken back, so it will never be exactly the set of all solutions.
                self.skipped |= self.count > 0;
                (self.problem, self.held, self.printed) = Default::default();
            }
            Notice::Ranked => self.is_ranked = true,
            Notice::Account(account, alternatives) => (self.account, self.alternatives) = (account, alternatives),
            Notice::Statistics(statistics) => self.statistics = statistics,
            Notice::Checks(checks) => {
                self.statistics.extend(checks.described().map(|(name, words)| (name.into(), json!(words).to_string())));
                self.observers.iter_mut().for_each(|observer| observer.checks(&checks));
            }
        }
    }

    fn print_held(&mut self) {
        let (Some((solution, seconds)), Some((problem, driver)), None) =
            (self.held.take(), &mut self.problem, &self.failure)
        else {
            return;
        };
        let flat = self.options.flat_solutions.then(|| flat_output::assignments(&problem.model, &solution));
        let began = Instant::now();
        let prints_all = self.enumerates && solution.objective.is_none() && self.hurried.get().is_none();
        let upcoming = self.queued.iter().take_while(|notice| prints_all && !matches!(notice, Notice::Withdrawn));
        let upcoming =
            upcoming.filter_map(|notice| if let Notice::Solution(next, _) = notice { Some(next) } else { None });
        let formatted = match driver {
            Some(driver) => driver.format(&problem.model, &solution, upcoming),
            None => Ok(flat_output::format(&problem.model, &solution, &self.options)),
        };
        self.next_preview = began + began.elapsed().div_f64(PREVIEW_SHARE);
        let text = match formatted {
            Ok(text) => text,
            Err(said) if said.contains("\"error\"") => {
                self.write(|observer| observer.compiler_output(&said));
                return self.fail(anyhow!(UNPRINTABLE));
            }
            Err(_) => {
                (*driver, self.lost_minizinc, self.held) = (None, true, Some((solution, seconds)));
                let message = "MiniZinc has ended, so solutions are printed as the flat model's values".into();
                self.take(Notice::Event(Event { time: self.time, kind: EventKind::Warning { message } }));
                return self.print_held();
            }
        };
        let digest = Sha256::digest(&text).into();
        if !self.printed.insert(digest) && !self.options.non_unique {
            return;
        }
        if solution.objective.is_some() || self.is_ranked {
            // The last text printed must be the best solution's, even if a worse one printed the same.
            self.printed = HashSet::from([digest]);
        }
        self.count += 1;
        self.account.alternatives.iter_mut().for_each(|alternatives| alternatives.outputs.push(text.clone()));
        flat.inspect(|assignments| self.tell(|observer| observer.flat_solution(assignments)));
        self.write(|observer| observer.solution(&text, seconds));
        let output = Event { time: self.time, kind: EventKind::Output { text } };
        self.tell(|observer| observer.event(&output));
        self.saver.as_ref().map(|saver| saver.send(Change::Event(output)));
    }

    fn finish(mut self, time: f64, mut verdict: Verdict, inbox: &Receiver<Notice>) -> Result<Verdict> {
        self.time = time;
        for alternative in std::mem::take(&mut self.alternatives) {
            (self.held, self.printed) = (Some((alternative, time)), HashSet::new());
            self.print_held();
        }
        self.print_held();
        if self.skipped && verdict.outcome == Outcome::AllSolutions {
            verdict.outcome = Outcome::Satisfied;
        }
        if self.lost_minizinc {
            // MiniZinc's account of why it could not print may still be on its way.
            let awaited = std::iter::from_fn(|| inbox.recv_timeout(Duration::from_millis(100)).ok());
            let late = std::mem::take(&mut self.queued).into_iter().chain(awaited);
            late.take_while(|notice| matches!(notice, Notice::Diagnostic(_))).for_each(|notice| self.take(notice));
        }
        if let Some(failure) = &self.failure {
            let message = format!("{failure:#}\n{}", self.diagnostics);
            verdict = Verdict { outcome: Outcome::Error, message: Some(message.trim().into()), ..verdict };
        }
        let summary = Summary { statistics: self.statistics(&verdict), verdict: verdict.clone(), seconds: time };
        if verdict.outcome == Outcome::Error {
            verdict.message.get_or_insert_with(|| self.diagnostics.trim().into());
        }
        if self.failure.is_none() {
            let account = std::mem::take(&mut self.account);
            self.saver
                .as_ref()
                .filter(|_| account.is_notable())
                .map(|saver| saver.send(Change::Account(account.clone().into())));
            self.write(|observer| observer.account(&account));
        }
        let finished = Event { time, kind: EventKind::Finished(verdict.clone()) };
        self.saver.as_ref().map(|saver| saver.send(Change::Event(finished.clone())));
        self.tell(|observer| observer.event(&finished));
        if self.failure.is_none() {
            self.write(|observer| observer.finish(&summary));
        }
        // Freeing a large model takes long enough to overrun a time limit.
        let problem = self.problem.take();
        thread::spawn(move || drop(problem));
        self.failure.map_or(Ok(verdict), Err)
    }

    fn statistics(&mut self, verdict: &Verdict) -> BTreeMap<String, String> {
        let ours = [
            ("objective", verdict.objective.map(|value| value.to_string())),
            ("objectiveBound", verdict.bound.map(|value| value.to_string())),
            ("gap", verdict.objective.zip(verdict.bound).map(|(best, bound)| format!("{:.6}", best.gap(bound)))),
            ("nSolutions", Some(self.count.to_string())),
            ("solveTime", Some(format!("{:.3}", self.time))),
            ("solver", verdict.solver.as_ref().map(|solver| format!("\"{solver}\""))),
        ];
        let mut statistics = std::mem::take(&mut self.statistics);
        for (name, value) in ours {
            // A solver's own figure under one of these names is neither checked nor about the whole run.
            statistics.remove(name);
            statistics.extend(value.map(|value| (name.into(), value)));
        }
        statistics
    }

    fn write(&mut self, message: impl Fn(&mut dyn Observer) -> io::Result<()>) {
        self.observers.iter_mut().for_each(|observer| observer.make_room(true));
        self.tell(message);
        self.observers.iter_mut().for_each(|observer| observer.make_room(false));
    }

    fn tell(&mut self, message: impl Fn(&mut dyn Observer) -> io::Result<()>) {
        let errors: Vec<_> =
            self.observers.iter_mut().filter_map(|observer| message(observer.as_mut()).err()).collect();
        if let Some(error) = errors.into_iter().next() {
            self.fail(anyhow!(error).context("cannot write the output"));
        }
    }

    fn fail(&mut self, error: anyhow::Error) {
        self.failure.get_or_insert(error);
        self.remote.stop();
    }
}
