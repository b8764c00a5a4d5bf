//! The list of runs: the server's, and those opened from files.

use leptos::prelude::*;
use leptos::task::spawn_local;
use sunlit_shared::api::{RunState, RunSummary};
use sunlit_shared::record::Record;
use sunlit_shared::timeline::Timeline;

use super::Notices;
use crate::client;

#[derive(Clone, Copy)]
pub struct History {
    on_server: RwSignal<Vec<RunSummary>>,
    opened: RwSignal<Vec<(RunSummary, Record)>>,
    /// The runs that are ticked for comparison.
    pub compared: RwSignal<Vec<(RunSummary, Timeline)>>,
    notices: Notices,
}

impl History {
    pub fn new(notices: Notices) -> Self {
        Self { on_server: RwSignal::default(), opened: RwSignal::default(), compared: RwSignal::default(), notices }
    }

    /// Opened files first, then the server's runs; the newest first among each.
    pub fn runs(self) -> Vec<RunSummary> {
        let opened: Vec<_> = self.opened.with(|opened| opened.iter().rev().map(|(run, _)| run.clone()).collect());
        [opened, self.on_server.get()].concat()
    }

    /// Asks the server again. If it does not answer, the list stays as it was.
    pub async fn refresh(self) {
        if let Ok(runs) = client::get("runs").await {
            self.on_server.set(runs);
        }
    }

    /// Lists a run from a file, and gives it an id.
    pub fn add(self, record: Record) -> String {
        let Timeline { cores, now: seconds, verdict, .. } = record.events.iter().collect();
        let (id, submitted) = (format!("file-{}", js_sys::Math::random()), (js_sys::Date::now() / 1000.0) as u64);
        let (name, state) = (record.name.clone(), RunState::Finished);
        let run = RunSummary { id: id.clone(), name, submitted, cores, state, seconds, verdict };
        self.opened.update(|opened| opened.push((run, record)));
        id
    }

    /// The record of a run that came from a file.
    pub fn opened_record(self, id: &str) -> Option<Record> {
        self.opened
            .with_untracked(|opened| opened.iter().find(|(run, _)| run.id == id).map(|(_, record)| record.clone()))
    }

    pub async fn record(self, id: &str) -> Result<Record, String> {
        match self.opened_record(id) {
            Some(record) => Ok(record),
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

    pub fn delete(self, id: String) {
        self.stop_comparing(&id);
        if self.opened_record(&id).is_some() {
            return self.opened.update(|opened| opened.retain(|(run, _)| run.id != id));
        }
        spawn_local(async move {
            self.notices.report(client::delete(&id).await);
            self.refresh().await;
        });
    }

    fn stop_comparing(self, id: &str) {
        self.compared.update(|runs| runs.retain(|(run, _)| run.id != id));
    }
}
