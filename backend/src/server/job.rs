//! One run, as a child `sunlit solve`.

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result};
use sunlit_model::source::SourceFile;
use sunlit_portfolio::api::Order;
use sunlit_portfolio::choices::PolicyName;
use sunlit_portfolio::event::{EventKind, EventLine};
use sunlit_portfolio::select::Selector;
use sunlit_runner::Request;
use sunlit_runner::child_run::ChildRun;
use sunlit_runner::environment::Locations;
use sunlit_system::process::Workspace;
use tokio::runtime::Handle;

use super::logbook::Logbook;
use super::session::Session;

/// The model's folder holds nothing else, since it can include whatever is there.
const SOURCES: &str = "model";
const PLAN: &str = "schedule";
const START: &str = "start_from";

/// An order that has been checked.
pub struct Job {
    pub order: Order,
    /// The text to start from, read on arrival: the run that it is of may be deleted meanwhile.
    pub start: Option<String>,
}

/// The folder for a child's files, whose name no client is to hear.
#[derive(Default)]
pub struct Scratch(PathBuf);

impl Job {
    /// Blocks until the run has ended. Its events go to the logbook and then to the session, except the last,
    /// which is returned.
    pub fn run(
        &self,
        (common, locations): &(Request, Locations),
        session: &Arc<Session>,
        logbook: &mut Logbook,
    ) -> Result<EventLine> {
        let workspace = Workspace::named(&logbook.workspace_name())?;
        let scratch = Scratch::of(&workspace)?;
        self.write_files(&scratch)?;
        let mut request = self.request(common.clone(), &scratch);
        request.options.save = Some(logbook.checkpoint_file());
        let mut child = ChildRun::start(workspace.enlist(&mut ChildRun::command_for(&request, locations)?))?;

        let (stopper, watched) = (child.stopper(), session.clone());
        let stopping = Handle::current().spawn(async move {
            watched.stop_requested().await;
            stopper.stop();
        });
        let mut last = None;
        for line in child.lines().map(|line| scratch.hidden_in_line(line)) {
            if matches!(line.event.kind, EventKind::Finished(_)) {
                last = Some(line);
                continue;
            }
            if let Err(error) = logbook.note(&line.event) {
                session.warn(line.event.time, format!("the run is no longer saved as it goes: {error:#}"));
            }
            session.push(line);
        }
        stopping.abort();
        last.context("the run gave no verdict")
    }

    fn write_files(&self, scratch: &Scratch) -> Result<()> {
        scratch.write_sources(&self.order.submission.files)?;
        if let Some(schedule) = &self.order.submission.schedule {
            fs::write(scratch.0.join(PLAN), serde_json::to_vec(schedule)?)?;
        }
        Ok(self.start.iter().try_for_each(|start| fs::write(scratch.0.join(START), start))?)
    }

    /// What the child is asked. The limits and solvers that the server's owner set for every run, in `common`, stand.
    pub fn request(&self, mut common: Request, scratch: &Scratch) -> Request {
        let Order { submission, options, .. } = &self.order;
        // A conflict cannot name kept values.
        common.explain = options.keep.is_empty();
        let mut request = common.with_options(options.clone()).files(scratch.sources(&submission.files));
        (request.options.intermediate, request.output.drawings, request.is_confined) = (true, true, true);
        request.options.study.start_from = self.start.as_ref().map(|_| scratch.0.join(START));
        let tuning = &mut request.options.tuning;
        tuning.parallel.get_or_insert(submission.cores);
        tuning.time_limit.get_or_insert((submission.seconds * 1000.0).ceil() as u64);
        if !submission.portfolio.is_empty() {
            tuning.portfolio.get_or_insert_with(|| submission.portfolio.clone());
        }
        if submission.selector == Selector::Sunny {
            tuning.policy.get_or_insert(PolicyName::Sunny);
        }
        if submission.schedule.is_some() {
            request.options.plan.get_or_insert_with(|| scratch.0.join(PLAN));
        }
        request
    }
}

impl Scratch {
    pub fn of(workspace: &Workspace) -> Result<Self> {
        Ok(Self(workspace.path().canonicalize()?))
    }

    /// The paths that these files get.
    pub fn sources(&self, files: &[SourceFile]) -> Vec<PathBuf> {
        files.iter().map(|file| self.0.join(SOURCES).join(&file.name)).collect()
    }

    pub fn write_sources(&self, files: &[SourceFile]) -> Result<()> {
        fs::create_dir(self.0.join(SOURCES))?;
        Ok(files.iter().zip(self.sources(files)).try_for_each(|(file, path)| fs::write(path, &file.text))?)
    }

    /// Calls the files by the names that the client gave them.
    pub fn hidden_in(&self, text: &str) -> String {
        let folder = self.0.display();
        text.replace(&format!("{folder}/{SOURCES}/"), "").replace(&format!("{folder}/"), "")
    }

    fn hidden_in_line(&self, line: EventLine) -> EventLine {
        let hidden = serde_json::to_string(&line).and_then(|json| serde_json::from_str(&self.hidden_in(&json)));
        hidden.unwrap_or(line)
    }
}
