//! Keeps `--save`'s file up to date. The file is always a whole record, the old one or the new.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, ensure};
use serde::de::IgnoredAny;
use sunlit_model::objective::Objective;
use sunlit_portfolio::account::Account;
use sunlit_portfolio::checks::Checks;
use sunlit_portfolio::event::{Event, EventKind, Outcome};
use sunlit_portfolio::record::{Additions, RECORD_FORMAT, Record};
use sunlit_system::{files, text};

use super::easel::Easel;
use crate::input::Inputs;
use crate::request::Request;
use crate::runner::Remote;
use crate::runner::problem::{FlatProblem, Solution};

/// Changes are gathered for this long, or for ten times as long as the last write took.
const GATHERING: Duration = Duration::from_millis(100);

pub enum Change {
    Event(Event),
    Problem(Arc<FlatProblem>),
    Solution(Arc<Solution>),
    CompilerOutput(String),
    Withdrawn,
    Checks(Checks),
    Account(Box<Account>),
    Done,
}

/// Until when the file is left alone.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wait {
    No,
    /// The options may not fit the model.
    ForOptions,
    /// The model may not be the saved run's.
    ForProblem,
    /// The file is the run's start, which a run without a solution must not lose.
    ForSolution,
}

pub struct Saver {
    changes: Sender<Change>,
    thread: JoinHandle<Result<()>>,
}

impl Saver {
    /// Writes at once, so that a bad path is known before any time is spent.
    pub fn start(file: &Path, request: &Request, resumed: Option<&Record>, remote: Remote) -> Result<Self> {
        let (inputs, study) = (&request.model, &request.options.study);
        ensure_replaceable(file, inputs).context("cannot save the run")?;
        // The file may be the one that we resume from, whose solution must not be lost meanwhile.
        let (fingerprint, solution) =
            resumed.map(|old| (old.fingerprint.clone(), old.solution.clone())).unwrap_or_default();
        let record = Record { format: RECORD_FORMAT, name: inputs.title(), fingerprint, solution, events: Vec::new() };
        let file = std::path::absolute(file)?;
        let real = |path: &Path| path.canonicalize().ok();
        let wait = if study.start_from.as_deref().and_then(real).is_some_and(|start| Some(start) == real(&file)) {
            Wait::ForSolution
        } else if resumed.is_some() {
            Wait::ForProblem
        } else if study.is_used() {
            Wait::ForOptions
        } else {
            write(&file, &record, &Additions::default())?;
            Wait::No
        };
        // A study's bounds may hold only for its own variant of the model.
        let keeps_bounds = study.start_from.is_none() && study.diverse.is_none();
        let easel = request.output.drawings.then(|| Easel::new(inputs));
        let (changes, inbox) = mpsc::channel();
        Ok(Self {
            changes,
            thread: thread::spawn(move || {
                keep(file, record, wait, keeps_bounds, easel, &inbox).inspect_err(|_| remote.stop())
            }),
        })
    }

    pub fn changes(&self) -> Sender<Change> {
        self.changes.clone()
    }

    /// Waits for the last write. A write that failed has ended the run, and is reported here.
    pub fn finish(self) -> Result<()> {
        self.changes.send(Change::Done).ok();
        self.thread.join().unwrap_or_else(|_| Err(anyhow!("the run could not be saved")))
    }
}

/// An empty file may go, as `mktemp` makes one, unless the run reads it.
fn ensure_replaceable(file: &Path, inputs: &Inputs) -> Result<()> {
    inputs.ensure_spared_by(file)?;
    files::ensure_replaceable(file, "a saved run", |bytes| is_saved_run(&text::decode(bytes)))
}

/// Readers do without `fingerprint`, but we always write it, and other JSON may well have a `name` and `events`.
fn is_saved_run(text: &str) -> bool {
    let fields = serde_json::from_str::<BTreeMap<String, IgnoredAny>>(text);
    fields.is_ok_and(|fields| fields.contains_key("fingerprint")) && Record::from_json(text).is_ok()
}

fn keep(
    file: PathBuf,
    mut record: Record,
    mut wait: Wait,
    keeps_bounds: bool,
    mut easel: Option<Easel>,
    inbox: &Receiver<Change>,
) -> Result<()> {
    let (mut gathering, mut additions) = (GATHERING, Additions::default());
    let (mut loaded, mut best) = (None, None);
    loop {
        let first = inbox.recv().unwrap_or(Change::Done);
        let until = Instant::now() + gathering;
        let later = std::iter::from_fn(|| inbox.recv_timeout(until.checked_duration_since(Instant::now())?).ok());
        let mut is_done = false;
        for change in std::iter::once(first).chain(later) {
            easel.iter_mut().for_each(|easel| show(easel, &change));
            match change {
                Change::Event(event) => {
                    let ends_well =
                        matches!(&event.kind, EventKind::Finished(verdict) if verdict.outcome != Outcome::Error);
                    wait = if ends_well && wait == Wait::ForOptions { Wait::No } else { wait };
                    additions.bound = bound_after(&event, additions.bound).filter(|_| keeps_bounds);
                    add(&mut record.events, event);
                }
                Change::Problem(problem) => {
                    wait = if wait == Wait::ForSolution { wait } else { Wait::No };
                    (record.fingerprint, loaded) = (Some(problem.fingerprint().into()), Some(problem));
                }
                Change::Solution(solution) => {
                    (record.solution, best, wait) = (Some(solution.values.clone()), Some(solution), Wait::No)
                }
                Change::Withdrawn => {
                    (record.solution, additions.values, additions.objective, additions.bound, best) = Default::default()
                }
                Change::Checks(passed) => additions.checks = Some(passed),
                Change::Account(account) => additions.account = Some(*account),
                Change::CompilerOutput(_) => {}
                Change::Done => {
                    is_done = true;
                    break;
                }
            }
        }
        let names = best.as_ref().and(loaded.as_ref()).and_then(|problem| problem.names().ok());
        easel.iter_mut().for_each(Easel::prepare);
        let began = Instant::now();
        additions.drawings = easel.as_ref().map(Easel::drawings).unwrap_or_default();
        if let Some(best) = best.take() {
            additions.values = names.map(|names| names.write(&best.assignment));
            additions.objective = best.objective;
        }
        if wait == Wait::No {
            write(&file, &record, &additions)?;
        }
        if is_done {
            return Ok(());
        }
        gathering = GATHERING.max(began.elapsed() * 10);
    }
}

/// A warning may say that the bound's author was caught being wrong, so the bound waits for another's word.
fn bound_after(event: &Event, before: Option<Objective>) -> Option<Objective> {
    match &event.kind {
        EventKind::Bound { value, .. } => Some(*value),
        EventKind::Finished(verdict) => verdict.bound,
        EventKind::Warning { .. } => None,
        _ => before,
    }
}

fn show(easel: &mut Easel, change: &Change) {
    match change {
        Change::CompilerOutput(line) => easel.requests.hear(line),
        Change::Problem(problem) => easel.problem = Some(problem.clone()),
        Change::Solution(solution) => easel.best = Some(solution.clone()),
        Change::Event(Event { time, kind: EventKind::Output { text } }) => easel.take_output(text, *time),
        Change::Withdrawn => easel.clear(),
        _ => {}
    }
}

/// Only the last output is kept, and it goes before the final event, which may have come first.
fn add(events: &mut Vec<Event>, event: Event) {
    let same_kind = |other: &Event| std::mem::discriminant(&other.kind) == std::mem::discriminant(&event.kind);
    if matches!(event.kind, EventKind::Output { .. } | EventKind::Finished(_))
        && let Some(earlier) = events.iter().rposition(same_kind)
    {
        events.remove(earlier);
    }
    let is_final = |other: &Event| matches!(other.kind, EventKind::Finished(_));
    let place =
        events.iter().rposition(|other| other.time <= event.time && !is_final(other)).map_or(0, |before| before + 1);
    events.insert(place, event);
}

/// A `SavedRun` that is borrowed, since it is written again and again.
#[derive(serde::Serialize)]
struct Saved<'a> {
    #[serde(flatten)]
    record: &'a Record,
    #[serde(flatten)]
    additions: &'a Additions,
}

fn write(file: &Path, record: &Record, additions: &Additions) -> Result<()> {
    let replace = || -> Result<()> {
        ensure!(file.is_file() || !file.exists(), "it is not an ordinary file");
        let mut draft = tempfile::Builder::new().prefix(".sunlit-").tempfile_in(file.parent().unwrap_or(file))?;
        draft.write_all(&serde_json::to_vec(&Saved { record, additions })?)?;
        draft.as_file().sync_data()?;
        Ok(draft.persist(file).map(drop)?)
    };
    replace().with_context(|| format!("cannot save the run to {}", file.display()))
}
