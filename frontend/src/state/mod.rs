//! The page's signals, and everything that changes them.

mod conflict;
mod controls;
mod history;
mod notice;
mod opening;
mod preview;
mod projects;
mod server;
mod solving;
mod study;
mod watch;
mod workspace;

use gloo_events::EventListener;
use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use leptos::task::spawn_local;
use sunlit_shared::api::{RunSummary, Submission};
use sunlit_shared::select::Selector;

pub use self::controls::{Controls, TIME_LIMITS};
pub use self::history::History;
pub use self::notice::{Notice, Notices};
pub use self::preview::{Preview, Progress};
pub use self::projects::Projects;
pub use self::server::Server;
pub use self::study::{Profiling, Study};
pub use self::watch::{Phase, Watch};
pub use self::workspace::Workspace;
use crate::client::{self, Failure};
use crate::host::{Remark, RemarkKind};

/// The panels under the schedule.
#[derive(Clone, Copy, PartialEq)]
pub enum Panel {
    Why,
    Features,
    Search,
    Result,
    Runs,
}

/// All of the page's state.
#[derive(Clone, Copy)]
pub struct App {
    pub notices: Notices,
    pub workspace: Workspace,
    pub server: RwSignal<Server>,
    /// Whether the server that was there has stopped answering.
    pub is_server_silent: RwSignal<bool>,
    pub controls: Controls,
    pub preview: Preview,
    pub watch: Watch,
    pub history: History,
    pub profiling: Profiling,
    pub panel: RwSignal<Panel>,
    conflict: Memo<Vec<Remark>>,
    submitting: RwSignal<bool>,
}

impl App {
    /// Restores what the last visit left, and makes the state available to every component.
    pub fn provide() -> Self {
        let (notices, server, knowledge) = (Notices::new(), RwSignal::new(Server::Unknown), RwSignal::default());
        let workspace = Workspace::restore(notices);
        let controls = Controls::restore(server, knowledge);
        let history = History::new(notices);
        let watch = Watch::new(notices, history);
        let app = Self {
            notices,
            workspace,
            server,
            is_server_silent: RwSignal::new(false),
            controls,
            preview: Preview::follow(workspace, controls, server, knowledge),
            watch,
            history,
            profiling: Profiling::new(notices),
            panel: RwSignal::new(Panel::Why),
            conflict: conflict::follow(watch, workspace),
            submitting: RwSignal::new(false),
        };
        app.follow_link();
        EventListener::new(&window(), "hashchange", move |_| app.follow_link()).forget();
        spawn_local(app.keep_in_touch());
        provide_context(app);
        app
    }

    /// The state that [`App::provide`] made.
    pub fn get() -> Self {
        expect_context()
    }

    /// Opens what the address holds, looks for a server, and shows the run that this tab showed before.
    fn follow_link(self) {
        self.open_link();
        spawn_local(async move {
            let (server, ()) = futures::future::join(Server::probe(), self.history.recall()).await;
            let has_server = server.info().is_some();
            if has_server || self.server.read_untracked().info().is_none() {
                self.server.set(server);
            }
            if let Some(id) = Watch::earlier_id().filter(|_| self.watch.phase.get_untracked() == Phase::NoRun)
                && (has_server || self.history.kept(&id).is_some())
            {
                self.show_run(id);
            }
        });
    }

    /// Notices when the server falls silent or comes back, and keeps the list of its runs fresh while that is on show.
    async fn keep_in_touch(self) {
        loop {
            TimeoutFuture::new(client::HEARTBEAT_MILLISECONDS).await;
            if self.server.read_untracked().info().is_some() {
                self.is_server_silent.set(match self.panel.get_untracked() {
                    Panel::Runs => self.history.refresh().await == Err(Failure::Unreachable),
                    _ => !client::answers().await,
                });
            }
        }
    }

    /// Whether a run is being submitted or has yet to end.
    pub fn is_busy(self) -> bool {
        self.submitting.get() || self.watch.phase.get().is_live()
    }

    /// Runs the model on the schedule that is on show. While that is out of date, the server makes its own if it can.
    /// Without a server, the page solves it.
    pub fn run(self) {
        self.study(None);
    }

    /// The same, with a study if there is a server.
    pub fn study(self, study: Option<Study>) {
        self.panel.set(Panel::Result);
        if untrack(|| self.is_busy()) {
            return;
        }
        self.submitting.set(true);
        spawn_local(async move {
            if self.server.with_untracked(|server| server.info().is_none()) {
                self.server.set(Server::probe().await);
            }
            if self.server.with_untracked(|server| server.info().is_some()) {
                if untrack(|| self.only_the_page_can_predict()) {
                    self.wait_for_schedule().await;
                }
                let project = self.workspace.projects.id.get_untracked();
                match client::post::<RunSummary>("runs", &Study::order(study, self.submission().await)).await {
                    Ok(run) => {
                        self.watch.join(run.id);
                        self.watch.project.set(project);
                    }
                    Err(failure) => self.notices.fail(failure),
                }
            } else if self.server.get_untracked() == Server::Locked {
                self.watch.clear();
            } else {
                let files = self.workspace.files.get_untracked();
                self.notices.report(solving::start(files, self.controls, self.watch).await);
            }
            self.submitting.set(false);
        });
    }

    /// The server has neither the user's knowledge base nor their k, which only SUNNY plans by.
    fn only_the_page_can_predict(self) -> bool {
        self.preview.own_knowledge.with(Option::is_some)
            || self.controls.options.with(|options| options.selector == Selector::Sunny && options.k.is_some())
    }

    async fn wait_for_schedule(self) {
        if self.preview.is_working() {
            self.notices.tell("The run starts once its schedule is predicted.");
        }
        self.preview.settled().await;
        if !untrack(|| self.preview.is_current()) {
            self.notices
                .tell("The page has no schedule, so the server predicts one, without your k or knowledge base.");
        }
    }

    /// The preview may be for more cores than the server has.
    async fn submission(self) -> Submission {
        let (options, files) = (self.controls.options.get_untracked(), self.workspace.files.get_untracked());
        let cores = options.cores.min(self.controls.limits.get_untracked().0);
        Submission {
            files,
            cores,
            seconds: options.seconds,
            selector: options.selector,
            portfolio: options.solvers.into_iter().flatten().map(|solver| solver.id).collect(),
            schedule: self.preview.schedule_within(cores).await,
        }
    }

    /// The compiler's complaints, and the conflict that a run found in this project.
    pub fn problems(self) -> Vec<Remark> {
        let advice = self.profiling.advice(&self.workspace.files.read());
        let mut problems = [self.preview.problems.get(), self.conflict.get(), advice].concat();
        problems.sort_by_key(|problem| problem.kind == RemarkKind::Warning);
        problems
    }

    /// Shows a run from the list. If the server cannot give it, the run on show stays.
    pub fn show_run(self, id: String) {
        if self.watch.is_hosting() {
            return self.notices.tell("The page is solving. Stop that run, and then choose another in Runs.");
        }
        if let Some(run) = self.history.kept(&id) {
            self.watch.show(run);
            return self.panel.set(Panel::Result);
        }
        spawn_local(async move {
            let found = client::get_promptly::<RunSummary>(&format!("runs/{id}")).await;
            self.notices.report(found.map(|run| {
                self.watch.join(run.id);
                self.panel.set(Panel::Result);
            }));
        });
    }
}
