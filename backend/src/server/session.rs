//! One run as its watchers see it.
//!
//! The run only appends to a log, and each watcher keeps its own place in it. So a watcher that is
//! slow, or gone, costs the run nothing.

use std::io::{self, Write};
use std::time::Instant;

use sunlit_portfolio::api::{RunState, RunSummary};
use sunlit_portfolio::event::{Event, EventKind, EventLine};
use sunlit_portfolio::record::{RECORD_FORMAT, Record, SavedRun};
use tokio::sync::watch;

/// How many events a watcher takes at once, which bounds how long it holds the log.
const BATCH: usize = 256;

/// A run's summary and events, and the wish to stop it.
pub struct Session {
    log: watch::Sender<Log>,
    stop: watch::Sender<bool>,
}

struct Log {
    summary: RunSummary,
    started: Option<Instant>,
    /// An output leaves a gap when the next one comes: they can be large, and only the last is of use.
    events: Vec<Option<EventLine>>,
    last_output: Option<usize>,
}

impl Session {
    /// A run with no events yet.
    pub fn new(summary: RunSummary) -> Self {
        let log = Log { summary, started: None, events: Vec::new(), last_output: None };
        Self { log: watch::Sender::new(log), stop: watch::Sender::new(false) }
    }

    /// Where the run stands.
    pub fn summary(&self) -> RunSummary {
        let log = self.log.borrow();
        let running_since = log.started.filter(|_| log.summary.state == RunState::Running);
        let seconds = running_since.map_or(log.summary.seconds, |started| started.elapsed().as_secs_f64());
        RunSummary { seconds, ..log.summary.clone() }
    }

    /// The events so far.
    pub fn events(&self) -> Vec<EventLine> {
        self.log.borrow().events.iter().flatten().cloned().collect()
    }

    /// Notes that the run has its cores.
    pub fn start(&self) {
        self.log.send_modify(|log| (log.summary.state, log.started) = (RunState::Running, Some(Instant::now())));
    }

    /// Appends an event. Never waits for a watcher.
    pub fn push(&self, line: EventLine) {
        self.log.send_modify(|log| {
            note(&mut log.summary, &line.event);
            if matches!(line.event.kind, EventKind::Output { .. })
                && let Some(superseded) = log.last_output.replace(log.events.len())
            {
                log.events[superseded] = None;
            }
            log.events.push(Some(line));
        });
    }

    /// Tells the watchers, and the server's owner, of a fault of the server.
    pub fn warn(&self, time: f64, message: String) {
        // The terminal may be gone, which is no reason to panic.
        writeln!(io::stderr(), "warning: run {}: {message}", self.summary().id).ok();
        self.push(Event { time, kind: EventKind::Warning { message } }.into());
    }

    /// A reader of the events, from the first.
    pub fn watch(&self) -> Watcher {
        Watcher { log: self.log.subscribe(), position: 0 }
    }

    /// Asks the run to end with its best solution.
    pub fn request_stop(&self) {
        self.stop.send_replace(true);
    }

    /// Waits until somebody has asked the run to end.
    pub async fn stop_requested(&self) {
        // The sender is ours, so the wait cannot fail.
        let _ = self.stop.subscribe().wait_for(|stop| *stop).await;
    }

    /// Waits for the last event.
    pub async fn finished(&self) {
        let _ = self.log.subscribe().wait_for(|log| log.summary.state == RunState::Finished).await;
    }
}

/// Brings a summary up to date with its run's next event.
pub fn note(summary: &mut RunSummary, event: &Event) {
    summary.seconds = event.time;
    if let EventKind::Finished(verdict) = &event.kind {
        (summary.state, summary.verdict) = (RunState::Finished, Some(verdict.clone()));
    }
}

/// A run as its watchers have seen it, with the solution from what it saved itself.
pub fn saved(name: String, lines: Vec<EventLine>, checkpoint: Option<SavedRun>) -> SavedRun {
    let ((fingerprint, solution), mut additions) =
        checkpoint.map(|own| ((own.record.fingerprint, own.record.solution), own.additions)).unwrap_or_default();
    (additions.checks, additions.account) =
        lines.last().map(|last| (last.checks.clone(), last.account.clone())).unwrap_or_default();
    let events = lines.into_iter().map(|line| line.event).collect();
    SavedRun::new(Record { format: RECORD_FORMAT, name, fingerprint, solution, events }, additions)
}

/// A place in a run's log.
pub struct Watcher {
    log: watch::Receiver<Log>,
    position: usize,
}

impl Watcher {
    /// Waits for the next events. `None` after the last.
    pub async fn next(&mut self) -> Option<Vec<EventLine>> {
        let position = self.position;
        let has_news = |log: &Log| log.events.len() > position || log.summary.state == RunState::Finished;
        let log = self.log.wait_for(has_news).await.ok()?;
        let batch = log.events[position..].chunks(BATCH).next()?;
        self.position += batch.len();
        Some(batch.iter().flatten().cloned().collect())
    }
}

#[cfg(test)]
mod tests {
    use sunlit_portfolio::event::{Outcome, Verdict};

    use super::*;

    #[tokio::test]
    async fn a_watcher_that_reads_nothing_holds_nothing_up_and_misses_only_old_outputs() {
        let summary = r#"{"id":"1","name":"a","submitted":0,"cores":1,"state":"running","seconds":0,"verdict":null}"#;
        let session = Session::new(serde_json::from_str(summary).unwrap());
        let mut watcher = session.watch();
        let push = |kind| session.push(Event { time: 0.0, kind }.into());
        for count in 1..=10_000 {
            push(EventKind::Solution { solver: "a".into(), objective: None, checked: true });
            push(EventKind::Output { text: count.to_string() });
        }
        push(EventKind::Finished(Verdict::bare(Outcome::Satisfied, None)));

        let mut seen = Vec::new();
        while let Some(batch) = watcher.next().await {
            seen.extend(batch);
        }
        assert_eq!(seen.len(), 10_002);
        assert_eq!(seen[10_000].event.kind, EventKind::Output { text: "10000".into() });
    }
}
