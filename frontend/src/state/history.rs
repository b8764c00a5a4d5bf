//! The list of runs: the server's, and those that the browser keeps.

use leptos::prelude::*;
use leptos::task::spawn_local;
use serde::{Deserialize, Serialize};
use sunlit_shared::api::{Order, RunState, RunSummary};
use sunlit_shared::record::{Additions, Record, SavedRun};
use sunlit_shared::source::SourceFile;
use sunlit_shared::timeline::Timeline;

use super::Notices;
use crate::client::{self, Failure};
use crate::database;

/// Names this version of the format.
const PREFIX: &str = "run.1.";

/// A run that needs no server.
#[derive(Clone, Serialize, Deserialize)]
pub struct KeptRun {
    pub summary: RunSummary,
    pub record: Record,
    #[serde(default)]
    pub additions: Additions,
    /// What it solved; nothing if it came from a file.
    pub files: Vec<SourceFile>,
}

#[derive(Clone, Copy)]
pub struct History {
    on_server: RwSignal<Vec<RunSummary>>,
    kept: RwSignal<Vec<KeptRun>>,
    /// The runs that are ticked for comparison.
    pub compared: RwSignal<Vec<(RunSummary, Timeline)>>,
    notices: Notices,
}

impl History {
    pub fn new(notices: Notices) -> Self {
        Self { on_server: RwSignal::default(), kept: RwSignal::default(), compared: RwSignal::default(), notices }
    }

    /// The newest first.
    pub fn runs(self) -> Vec<RunSummary> {
        let mut runs: Vec<_> = self.kept.with(|kept| kept.iter().rev().map(|run| run.summary.clone()).collect());
        runs.extend(self.on_server.get());
        runs.sort_by_key(|run| std::cmp::Reverse(run.submitted));
        runs
    }

    /// Lists the runs that earlier visits and other tabs have kept.
    pub async fn recall(self) {
        let stored: Vec<String> = database::all(PREFIX).await.unwrap_or_default();
        let mut kept = self.kept.write();
        for run in stored.iter().filter_map(|json| serde_json::from_str::<KeptRun>(json).ok()) {
            if kept.iter().all(|other| other.summary.id != run.summary.id) {
                kept.push(run);
            }
        }
    }

    /// Asks the server again, also for the compared runs that have moved on. If it does not answer, all stays.
    pub async fn refresh(self) -> Result<(), Failure> {
        let runs: Vec<RunSummary> = client::get_promptly("runs").await?;
        if *self.on_server.read_untracked() != runs {
            self.on_server.set(runs);
        }
        let listed = untrack(|| self.runs());
        let compared: Vec<_> = self.compared.read_untracked().iter().map(|(run, _)| run.clone()).collect();
        for old in compared.into_iter().filter(|run| !listed.contains(run)) {
            let Some(run) = listed.iter().find(|run| run.id == old.id) else {
                self.stop_comparing(&old.id);
                continue;
            };
            if let Ok(record) = self.record(&run.id).await
                && let Some(entry) = self.compared.write().iter_mut().find(|(other, _)| other.id == run.id)
            {
                *entry = (run.clone(), record.events.iter().collect());
            }
        }
        Ok(())
    }

    /// Keeps a run in the browser, and gives it an id.
    pub fn add(self, SavedRun { record, additions, .. }: SavedRun, files: Vec<SourceFile>) -> String {
        let twin = |kept: &Vec<KeptRun>| Some(kept.iter().find(|run| run.record == record)?.summary.id.clone());
        if let Some(id) = self.kept.with_untracked(twin) {
            return id;
        }
        let Timeline { cores, now: seconds, verdict, .. } = record.events.iter().collect();
        let (id, submitted) = (format!("kept-{}", js_sys::Math::random()), (js_sys::Date::now() / 1000.0) as u64);
        let (name, state) = (record.name.clone(), RunState::Finished);
        let summary = RunSummary { id: id.clone(), name, submitted, cores, state, seconds, verdict };
        self.keep(KeptRun { summary, record, additions, files });
        id
    }

    fn keep(self, run: KeptRun) {
        let (key, json) = (format!("{PREFIX}{}", run.summary.id), serde_json::to_string(&run).unwrap_or_default());
        self.kept.write().push(run);
        spawn_local(async move {
            let stored = database::put(&key, &json.into()).await;
            self.notices.report(stored.map_err(|cause| format!("A reload will lose this run, so save it: {cause}")));
        });
    }

    pub fn kept(self, id: &str) -> Option<KeptRun> {
        self.kept.with_untracked(|kept| kept.iter().find(|run| run.summary.id == id).cloned())
    }

    pub async fn record(self, id: &str) -> Result<Record, String> {
        match self.kept(id) {
            Some(run) => Ok(run.record),
            None => Ok(client::get(&format!("runs/{id}/record")).await?),
        }
    }

    pub fn set_compared(self, run: RunSummary, is_compared: bool) {
        self.stop_comparing(&run.id);
        if is_compared {
            spawn_local(async move {
                let timeline = self.record(&run.id).await.map(|record| record.events.iter().collect());
                self.stop_comparing(&run.id);
                self.notices.report(timeline.map(|timeline| self.compared.update(|runs| runs.push((run, timeline)))));
            });
        }
    }

    /// Deletes a run. Undoing that keeps it in the browser.
    pub fn delete(self, summary: RunSummary) {
        self.stop_comparing(&summary.id);
        spawn_local(async move {
            let name = summary.name.clone();
            match self.take_out(summary).await {
                Ok(Some(run)) => {
                    self.notices.offer_undo(format!("Deleted the run of {name}."), move || self.keep(run.clone()))
                }
                outcome => self.notices.report(outcome.map(drop)),
            }
        });
    }

    /// Gives the run that was deleted, unless it was too damaged to read.
    async fn take_out(self, summary: RunSummary) -> Result<Option<KeptRun>, String> {
        let id = summary.id.clone();
        if let Some(run) = self.kept(&id) {
            database::delete(&format!("{PREFIX}{id}")).await?;
            self.kept.write().retain(|run| run.summary.id != id);
            return Ok(Some(run));
        }
        let files = client::get::<Order>(&format!("runs/{id}/submission")).await.map(|order| order.submission.files);
        let saved = client::get(&format!("runs/{id}/record")).await;
        client::delete(&id).await?;
        self.on_server.write().retain(|run| run.id != id);
        let files = files.unwrap_or_default();
        Ok(saved.ok().map(|SavedRun { record, additions, .. }| KeptRun { summary, record, additions, files }))
    }

    fn stop_comparing(self, id: &str) {
        self.compared.update(|runs| runs.retain(|(run, _)| run.id != id));
    }
}
