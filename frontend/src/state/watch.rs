//! The run on show: live, saved or being replayed.

mod following;

use std::pin::pin;
use std::rc::Rc;

use futures::future::{self, AbortHandle};
use futures::{FutureExt, Stream, StreamExt};
use gloo_storage::{SessionStorage, Storage};
use gloo_timers::callback::Interval;
use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use leptos::task::spawn_local;
use sunlit_shared::event::{Event, EventKind};
use sunlit_shared::record::{Additions, RECORD_FORMAT, Record, SavedRun};
use sunlit_shared::source::SourceFile;
use sunlit_shared::timeline::Timeline;

use super::history::KeptRun;
use super::{History, Notices};
use crate::{client, format};

const STORAGE_KEY: &str = "sunlit.run";
/// However fast events come, the page is drawn at most this often.
const FRAME_MILLISECONDS: u32 = 80;
const EVENTS_PER_FRAME: usize = 4096;
/// A replay takes as long as the run did, within these seconds.
const REPLAY_SECONDS: (f64, f64) = (3.0, 10.0);

#[derive(Clone, Copy, PartialEq)]
pub enum Phase {
    NoRun,
    Queued,
    Running,
    Reconnecting,
    Replaying,
    Over,
}

impl Phase {
    /// Whether the run has yet to end.
    pub fn is_live(self) -> bool {
        matches!(self, Self::Queued | Self::Running | Self::Reconnecting)
    }
}

#[derive(Clone, Copy)]
pub struct Watch {
    pub phase: RwSignal<Phase>,
    pub id: RwSignal<String>,
    pub name: RwSignal<String>,
    /// What it solves; nothing if it came from a file.
    pub files: RwSignal<Vec<SourceFile>>,
    pub timeline: RwSignal<Timeline>,
    /// Its drawings, why it ended, and what its study found.
    pub additions: RwSignal<Additions>,
    /// The run's own time, which also moves between events.
    pub clock: RwSignal<f64>,
    /// The id of the project that it was started from.
    pub project: RwSignal<String>,
    /// All that has been heard of it, so that saving and replaying need no server.
    record: StoredValue<Option<Record>>,
    /// Stops a run that no server is at work on.
    stopper: StoredValue<Option<Rc<dyn Fn()>>, LocalStorage>,
    task: StoredValue<Option<AbortHandle>>,
    notices: Notices,
    history: History,
}

impl Watch {
    pub fn new(notices: Notices, history: History) -> Self {
        Self {
            phase: RwSignal::new(Phase::NoRun),
            id: RwSignal::default(),
            name: RwSignal::default(),
            files: RwSignal::default(),
            timeline: RwSignal::default(),
            additions: RwSignal::default(),
            clock: RwSignal::default(),
            project: RwSignal::default(),
            record: StoredValue::new(None),
            stopper: StoredValue::new_local(None),
            task: StoredValue::new(None),
            notices,
            history,
        }
    }

    /// The length of the time axis: it grows in steps, and fits the run once that is over.
    pub fn scale(self) -> f64 {
        let least = if self.phase.get() == Phase::Over { 0.0 } else { 2.0 };
        format::axis_length(self.clock.get().max(least))
    }

    /// Shows no run. One that is live on a server goes on, and can be found in the list.
    pub fn clear(self) {
        self.switch_task(None);
        SessionStorage::delete(STORAGE_KEY);
        self.phase.set(Phase::NoRun);
        self.name.set(String::new());
        self.project.set(String::new());
        self.files.set(Vec::new());
        self.timeline.set(Timeline::default());
        self.additions.set(Additions::default());
        self.record.set_value(None);
        self.stopper.set_value(None);
        self.clock.set(0.0);
    }

    /// Follows one of the server's runs.
    pub fn join(self, id: String) {
        self.clear();
        self.take_id(id.clone());
        self.phase.set(Phase::Queued);
        self.start(self.follow(id));
    }

    /// The id of the run that this tab showed before a reload.
    pub fn earlier_id() -> Option<String> {
        SessionStorage::get(STORAGE_KEY).ok()
    }

    /// Shows a run that the browser keeps.
    pub fn show(self, KeptRun { summary, record, additions, files }: KeptRun) {
        self.clear();
        self.take_id(summary.id);
        self.name.set(record.name.clone());
        self.files.set(files);
        self.timeline.set(record.events.iter().collect());
        self.record.set_value(Some(record));
        self.additions.set(additions);
        self.conclude();
    }

    /// Shows a run that no server is at work on, and keeps it once it has ended.
    pub fn host(
        self,
        name: String,
        files: Vec<SourceFile>,
        events: impl Stream<Item = Event> + 'static,
        stop: impl Fn() + 'static,
    ) {
        self.clear();
        self.name.set(name);
        self.files.set(files);
        self.stopper.set_value(Some(Rc::new(stop)));
        self.phase.set(Phase::Running);
        self.start(async move {
            self.listen(events, 0.0).await;
            self.keep();
        });
    }

    /// Whether the page itself is at work on the run, so that nothing else would keep it.
    pub fn is_hosting(self) -> bool {
        self.phase.get_untracked().is_live() && self.stopper.read_value().is_some()
    }

    /// Ends the run with its best solution.
    pub fn stop(self) {
        match self.stopper.get_value() {
            Some(stop) => stop(),
            None => spawn_local(async move { self.notices.report(client::stop(&self.id.get_untracked()).await) }),
        }
    }

    /// The run, as far as the page knows it.
    pub fn saved(self) -> SavedRun {
        SavedRun::new(self.record.get_value().unwrap_or_else(|| self.empty_record()), self.additions.get_untracked())
    }

    /// Plays the run again.
    pub fn replay(self) {
        let events = self.saved().record.events;
        self.start(async move {
            let length = events.last().map_or(0.0, |event| event.time);
            let (began, mut rest) = (now(), &events[..]);
            self.timeline.set(Timeline::default());
            self.phase.set(Phase::Replaying);
            while !rest.is_empty() {
                let share = (now() - began) / length.clamp(REPLAY_SECONDS.0, REPLAY_SECONDS.1);
                let due = rest.iter().take_while(|event| share >= 1.0 || event.time <= share * length).count();
                self.apply(&rest[..due]);
                rest = &rest[due..];
                self.clock.set(share.min(1.0) * length);
                TimeoutFuture::new(FRAME_MILLISECONDS).await;
            }
            self.conclude();
        });
    }

    /// Draws a run that is `seconds` old from its first event, until its last or until no more come.
    async fn listen(self, events: impl Stream<Item = Event>, seconds: f64) {
        let mut batches = pin!(events.ready_chunks(EVENTS_PER_FRAME));
        let Some(first) = batches.next().await else { return };
        let began = now() - seconds;
        let _ticking = Interval::new(FRAME_MILLISECONDS, move || {
            self.clock.set(self.timeline.with_untracked(|timeline| timeline.now).max(now() - began));
        });
        self.timeline.set(Timeline::default());
        self.record.set_value(Some(self.empty_record()));
        self.phase.set(Phase::Running);
        self.hear(first);
        while !self.has_ended() {
            TimeoutFuture::new(FRAME_MILLISECONDS).await;
            let Some(batch) = batches.next().await else { break };
            self.hear(batch);
        }
    }

    fn hear(self, batch: Vec<Event>) {
        self.apply(&batch);
        let is_output = |event: &Event| matches!(event.kind, EventKind::Output { .. });
        if let Some(Record { events, .. }) = &mut *self.record.write_value() {
            // Outputs are large, and only the last counts.
            if batch.iter().any(is_output) {
                events.retain(|event| !is_output(event));
            }
            events.extend(batch);
        }
    }

    fn apply(self, events: &[Event]) {
        if !events.is_empty() {
            self.timeline.update(|timeline| events.iter().for_each(|event| timeline.apply(event)));
        }
    }

    fn empty_record(self) -> Record {
        let name = self.name.get_untracked();
        Record { format: RECORD_FORMAT, name, fingerprint: None, solution: None, events: Vec::new() }
    }

    fn has_ended(self) -> bool {
        self.timeline.read_untracked().verdict.is_some()
    }

    fn take_id(self, id: String) {
        // Without storage, only showing it again after a reload is lost.
        let _ = SessionStorage::set(STORAGE_KEY, &id);
        self.id.set(id);
    }

    /// Ends the run here, and lists it among those that the browser keeps.
    fn keep(self) {
        self.take_id(self.history.add(self.saved(), self.files.get_untracked()));
        self.conclude();
    }

    fn conclude(self) {
        self.clock.set(self.timeline.with_untracked(|timeline| timeline.now));
        self.phase.set(Phase::Over);
    }

    fn start(self, task: impl Future<Output = ()> + 'static) {
        let (task, handle) = future::abortable(task);
        self.switch_task(Some(handle));
        spawn_local(task.map(drop));
    }

    fn switch_task(self, next: Option<AbortHandle>) {
        if let Some(earlier) = self.task.get_value() {
            earlier.abort();
        }
        self.task.set_value(next);
    }
}

fn now() -> f64 {
    js_sys::Date::now() / 1000.0
}
