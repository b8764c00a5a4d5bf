//! Following a run on the server, which may hang, die or forget it.

use std::pin::pin;

use futures::future;
use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use sunlit_shared::api::{Order, RunState, RunSummary};
use sunlit_shared::record::{Additions, SavedRun};

use super::{Phase, Watch, now};
use crate::client::{self, Failure};

const RETRY_MILLISECONDS: u32 = 1000;
/// Between two fetches of the drawings lies this long, and this many times as long as the last took.
const DRAWING_MILLISECONDS: u32 = 400;
const DRAWING_REST: f64 = 4.0;
/// After this long with no connection that brings events, the server is taken to be gone.
const PATIENCE_SECONDS: f64 = 20.0;

impl Watch {
    pub(super) async fn follow(self, id: String) {
        let mut lost = now();
        loop {
            if let Err(refusal @ Failure::Refused(..)) = self.connect(&id).await {
                self.notices.fail(refusal);
                return if self.record.read_value().is_some() { self.keep() } else { self.clear() };
            }
            if self.has_ended() {
                // The server's record also has the solution's values, from which a later run can go on.
                if let Ok(SavedRun { record, additions, .. }) = client::get_promptly(&format!("runs/{id}/record")).await
                {
                    self.record.set_value(Some(record));
                    self.additions.set(additions);
                }
                self.conclude();
                return drop(self.history.refresh().await);
            }
            if self.phase.get_untracked() != Phase::Reconnecting {
                lost = now();
                self.phase.set(Phase::Reconnecting);
            } else if now() - lost > PATIENCE_SECONDS {
                self.notices
                    .fail("The server no longer answers. Once it is back, choose the run in Runs to rejoin it.");
                return self.conclude();
            }
            TimeoutFuture::new(RETRY_MILLISECONDS).await;
        }
    }

    /// Draws the run for as long as one connection lasts.
    async fn connect(self, id: &str) -> Result<(), Failure> {
        let run: RunSummary = client::get_promptly(&format!("runs/{id}")).await?;
        if self.files.read_untracked().is_empty() {
            self.files.set(client::get::<Order>(&format!("runs/{id}/submission")).await?.submission.files);
        }
        self.name.set(run.name);
        if run.state == RunState::Queued {
            self.phase.set(Phase::Queued);
        }
        let events = client::events(id).ok_or(Failure::Unreachable)?;
        let (silence, drawings) = (pin!(client::silence()), pin!(self.fetch_drawings(id)));
        future::select(pin!(self.listen(events, run.seconds)), future::select(silence, drawings)).await;
        Ok(())
    }

    /// Keeps the drawings fresh, and never ends. They come with the server's saves, which lag behind the events.
    async fn fetch_drawings(self, id: &str) {
        loop {
            let began = now();
            if self.timeline.read_untracked().solutions > 0
                && let Ok(additions) = client::get_promptly::<Additions>(&format!("runs/{id}/record")).await
                && additions != *self.additions.read_untracked()
            {
                self.additions.set(additions);
            }
            TimeoutFuture::new(DRAWING_MILLISECONDS + (DRAWING_REST * 1000.0 * (now() - began)) as u32).await;
        }
    }
}
