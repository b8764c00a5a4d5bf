//! The server's runs: they wait for cores in the order that they came, run, and are saved.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{SystemTime, UNIX_EPOCH};

use axum::http::StatusCode;
use sunlit_portfolio::api::{BestSolution, Order, RunState, RunSummary, ServerInfo, StartFrom, Submission};
use sunlit_portfolio::event::{Event, EventKind, EventLine, Outcome, Verdict};
use sunlit_portfolio::record::SavedRun;
use sunlit_runner::Request;
use sunlit_runner::environment::Locations;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::archive::Archive;
use super::job::{Job, Scratch};
use super::logbook::Logbook;
use super::refusal::Refusal;
use super::session::{self, Session};

/// A run that has not finished, or whose end could not be saved.
#[derive(Clone)]
struct Active {
    session: Arc<Session>,
    job: Arc<Job>,
}

/// Every run, active or saved.
pub struct Queue {
    /// The solvers and limits on offer.
    pub info: ServerInfo,
    archive: Archive,
    /// What every run asks for, and where its solvers are.
    pub common: (Request, Locations),
    free_cores: Arc<Semaphore>,
    active: Mutex<BTreeMap<String, Active>>,
}

impl Queue {
    /// A queue with all its cores free.
    pub fn new(info: ServerInfo, archive: Archive, common: (Request, Locations)) -> Self {
        let free_cores = Arc::new(Semaphore::new(info.limits.cores));
        Self { info, archive, common, free_cores, active: Mutex::default() }
    }

    /// Takes on an order that has been checked, unless its options clash, it cannot be saved or too many are waiting.
    pub fn submit(self: &Arc<Self>, order: Order) -> Result<RunSummary, Refusal> {
        let job = Job { start: order.start_from.as_ref().map(|start| self.start(start)).transpose()?, order };
        let request = job.request(self.common.0.clone(), &Scratch::default());
        request.validate_study().map_err(|error| Refusal::invalid(error.to_string()))?;
        let session = Arc::new(Session::new(new_summary(&job.order.submission)?));
        let logbook = self.archive.begin(&session.summary(), &job.order).map_err(|error| {
            Refusal(StatusCode::INSUFFICIENT_STORAGE, format!("the server cannot save the run: {error:#}"))
        })?;
        let mut active = self.active();
        let waiting = active.values().filter(|run| run.session.summary().state == RunState::Queued).count();
        let wanted = u32::try_from(job.order.submission.cores)?;
        let cores = if waiting == 0 { self.free_cores.clone().try_acquire_many_owned(wanted).ok() } else { None };
        if cores.is_some() {
            session.start();
        } else if waiting >= self.info.limits.queue {
            drop(logbook);
            self.archive.remove(&session.summary().id)?;
            let cause = format!("the queue is full, with {waiting} waiting: try again later, or stop a run");
            return Err(Refusal(StatusCode::TOO_MANY_REQUESTS, cause));
        }
        let (summary, run) = (session.summary(), Active { session, job: Arc::new(job) });
        active.insert(summary.id.clone(), run.clone());
        tokio::spawn(self.clone().carry_out(run, logbook, wanted, cores));
        Ok(summary)
    }

    fn start(&self, start: &StartFrom) -> Result<String, Refusal> {
        let invalid = |cause: &str| Refusal::invalid(format!("`start_from`: {cause}"));
        match start {
            StartFrom::Text(text) => Ok(text.clone()),
            StartFrom::Run(id) => match self.record(id).map_err(|Refusal(_, cause)| invalid(&cause))? {
                run if run.record.solution.is_some() => Ok(serde_json::to_string(&run)?),
                _ => Err(invalid("that run has no solution")),
            },
            _ => Err(invalid("it is of a kind that this server does not know")),
        }
    }

    async fn carry_out(
        self: Arc<Self>,
        run: Active,
        mut logbook: Logbook,
        wanted: u32,
        mut cores: Option<OwnedSemaphorePermit>,
    ) {
        if cores.is_none() {
            cores = tokio::select! {
                biased;
                () = run.session.stop_requested() => None,
                cores = self.free_cores.clone().acquire_many_owned(wanted) => cores.ok(),
            };
        }
        tokio::task::spawn_blocking(move || {
            let ending = |outcome, message| {
                let kind = EventKind::Finished(Verdict::bare(outcome, Some(message)));
                EventLine::from(Event { time: run.session.summary().seconds, kind })
            };
            let last = match cores {
                Some(_held) => {
                    run.session.start();
                    let last = run.job.run(&self.common, &run.session, &mut logbook);
                    last.unwrap_or_else(|error| ending(Outcome::Error, format!("{error:#}")))
                }
                None => ending(Outcome::Unknown, "the run was stopped before it began".into()),
            };
            self.conclude(&run.session, logbook, last);
        });
    }

    /// Saves the run before its watchers hear that it has ended, so that they find it saved.
    fn conclude(&self, session: &Session, mut logbook: Logbook, last: EventLine) {
        // Only a restart in the midst of saving needs this.
        logbook.note(&last.event).ok();
        let (summary, mut events) = (session.summary(), session.events());
        events.push(last.clone());
        match self.archive.finish(summary.clone(), events, logbook) {
            Ok(()) => drop(self.active().remove(&summary.id)),
            Err(error) => session.warn(last.event.time, format!("the run could not be saved: {error:#}")),
        }
        session.push(last);
    }

    /// Every run, newest first.
    pub fn list(&self) -> Vec<RunSummary> {
        let active: Vec<_> = self.active().values().map(|run| run.session.summary()).collect();
        let runs = active.into_iter().chain(self.archive.list());
        runs.map(|run| (run.id.clone(), run)).collect::<BTreeMap<_, _>>().into_values().rev().collect()
    }

    /// Where a run stands.
    pub fn summary(&self, id: &str) -> Result<RunSummary, Refusal> {
        self.find(id, |run| run.session.summary(), || self.archive.summary(id))
    }

    /// What a run was asked to do.
    pub fn order(&self, id: &str) -> Result<Order, Refusal> {
        self.find(id, |run| run.job.order.clone(), || self.archive.order(id))
    }

    /// What has happened in a run.
    pub fn record(&self, id: &str) -> Result<SavedRun, Refusal> {
        let so_far = |Active { session, .. }| {
            // The checkpoint goes when the run has been saved, which may be just now.
            let checkpoint = self.archive.checkpoint(id).or_else(|| self.archive.record(id));
            session::saved(session.summary().name, session.events(), checkpoint)
        };
        self.find(id, so_far, || self.archive.record(id))
    }

    /// A run's best solution so far.
    pub fn solution(&self, id: &str) -> Result<BestSolution, Refusal> {
        let best = sunlit_runner::best_solution(&self.record(id)?)?;
        best.ok_or_else(|| Refusal(StatusCode::NOT_FOUND, "the run has no solution by name".into()))
    }

    /// A run to watch or stop. A saved one has all its events already.
    pub fn session(&self, id: &str) -> Result<Arc<Session>, Refusal> {
        let restored = || {
            let session = Session::new(self.archive.summary(id)?);
            self.archive.record(id)?.into_lines().into_iter().for_each(|line| session.push(line));
            Some(Arc::new(session))
        };
        self.find(id, |run| run.session, restored)
    }

    /// Deletes a finished run.
    pub fn remove(&self, id: &str) -> Result<(), Refusal> {
        if self.summary(id)?.state != RunState::Finished {
            return Err(Refusal(StatusCode::CONFLICT, "stop the run before deleting it".into()));
        }
        let is_unsaved = self.active().remove(id).is_some();
        match self.archive.remove(id) {
            Err(error) if !is_unsaved => Err(error.into()),
            _ => Ok(()),
        }
    }

    /// Stops every run, and waits until each is saved.
    pub async fn close(&self) {
        self.free_cores.close();
        let runs: Vec<_> = self.active().values().cloned().collect();
        runs.iter().for_each(|run| run.session.request_stop());
        for run in runs {
            run.session.finished().await;
        }
    }

    fn find<T>(
        &self,
        id: &str,
        active: impl FnOnce(Active) -> T,
        saved: impl FnOnce() -> Option<T>,
    ) -> Result<T, Refusal> {
        let run = self.active().get(id).cloned();
        run.map(active).or_else(saved).ok_or_else(|| Refusal::no_such_run(id))
    }

    fn active(&self) -> MutexGuard<'_, BTreeMap<String, Active>> {
        self.active.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn new_summary(submission: &Submission) -> anyhow::Result<RunSummary> {
    let now = SystemTime::now().duration_since(UNIX_EPOCH)?;
    Ok(RunSummary {
        // The random part keeps apart the runs of servers that share a folder.
        id: format!("{:014x}{:08x}", now.as_micros(), getrandom::u32().map_err(anyhow::Error::msg)?),
        name: submission.files.iter().map(|file| file.name.as_str()).collect::<Vec<_>>().join(" "),
        submitted: now.as_secs(),
        cores: submission.cores,
        state: RunState::Queued,
        seconds: 0.0,
        verdict: None,
    })
}
