//! Runs on disk, a folder for each, from the moment that they are accepted.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use sunlit_portfolio::api::{Order, RunState, RunSummary};
use sunlit_portfolio::event::EventLine;
use sunlit_portfolio::record::SavedRun;
use sunlit_system::files;

use super::logbook::Logbook;
use super::session;

/// Beyond this many, the oldest runs are dropped.
const MOST_RUNS: usize = 500;

const SUMMARY: &str = "summary.json";
const SUBMISSION: &str = "submission.json";
const RECORD: &str = "record.json";

/// The saved runs.
pub struct Archive {
    folder: PathBuf,
}

impl Archive {
    /// Creates the folder if need be, refuses one that cannot be written, and closes the runs of servers that died.
    pub fn open(folder: PathBuf) -> Result<Self> {
        files::create_folder(&folder)?;
        tempfile::tempfile_in(&folder)
            .with_context(|| format!("cannot save runs in {}: name another folder with --runs", folder.display()))?;
        let archive = Self { folder: std::path::absolute(folder)? };
        for id in archive.ids() {
            if let Err(error) = archive.recover(&id) {
                eprintln!("warning: the interrupted run {id} is left for the next start: {error:#}");
            }
        }
        Ok(archive)
    }

    /// Saves a run that is about to be accepted.
    pub fn begin(&self, summary: &RunSummary, order: &Order) -> Result<Logbook> {
        let folder = self.folder.join(&summary.id);
        let write = || {
            let logbook = Logbook::start(&folder)?;
            write_json(&folder.join(SUBMISSION), order)?;
            write_json(&folder.join(SUMMARY), summary)?;
            Ok(logbook)
        };
        write().inspect_err(|_| _ = fs::remove_dir_all(&folder))
    }

    /// Saves a run whose last event is `finished`. If that fails, the logbook stays for the next start.
    pub fn finish(&self, mut summary: RunSummary, lines: Vec<EventLine>, logbook: Logbook) -> Result<()> {
        lines.iter().for_each(|line| session::note(&mut summary, &line.event));
        let run = session::saved(summary.name.clone(), lines, logbook.checkpoint());
        let folder = self.folder.join(&summary.id);
        write_json(&folder.join(RECORD), &run)?;
        write_json(&folder.join(SUMMARY), &summary)?;
        logbook.discard();
        self.drop_oldest();
        Ok(())
    }

    fn recover(&self, id: &str) -> Result<()> {
        let folder = self.folder.join(id);
        let Some(logbook) = Logbook::take_over(&folder) else { return Ok(()) };
        if !folder.join(SUMMARY).exists() {
            // Its client never heard that it was accepted.
            drop(logbook);
            return self.remove(id);
        }
        let summary: RunSummary = serde_json::from_slice(&files::read(&folder.join(SUMMARY))?)?;
        if summary.state == RunState::Finished {
            logbook.discard();
            return Ok(());
        }
        self.finish(summary, logbook.whole_story().into_iter().map(EventLine::from).collect(), logbook)
    }

    /// Only finished runs go: a folder such as `2024` has the name of a run, and is none.
    fn drop_oldest(&self) {
        if self.ids().len() > MOST_RUNS {
            self.list().iter().rev().skip(MOST_RUNS).for_each(|run| _ = self.remove(&run.id));
        }
    }

    /// Every finished run that can be read, oldest first.
    pub fn list(&self) -> Vec<RunSummary> {
        self.ids().iter().filter_map(|id| self.summary(id)).collect()
    }

    /// How a run ended, if it has.
    pub fn summary(&self, id: &str) -> Option<RunSummary> {
        let summary: RunSummary = serde_json::from_str(&self.read(id, SUMMARY)?).ok()?;
        (summary.state == RunState::Finished).then_some(summary)
    }

    /// What a saved run was asked to do.
    pub fn order(&self, id: &str) -> Option<Order> {
        serde_json::from_str(&self.read(id, SUBMISSION)?).ok()
    }

    /// What happened in a saved run.
    pub fn record(&self, id: &str) -> Option<SavedRun> {
        SavedRun::from_json(&self.read(id, RECORD)?).ok()
    }

    /// What a run that is going has saved of itself.
    pub fn checkpoint(&self, id: &str) -> Option<SavedRun> {
        Logbook::checkpoint_of(&self.folder_of(id)?)
    }

    /// Deletes a saved run.
    pub fn remove(&self, id: &str) -> Result<()> {
        Ok(fs::remove_dir_all(self.folder_of(id).context("not the id of a run")?)?)
    }

    /// Oldest first.
    fn ids(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let mut ids: Vec<_> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
        ids.retain(|id| self.folder_of(id).is_some());
        ids.sort();
        ids
    }

    fn read(&self, id: &str, file: &str) -> Option<String> {
        fs::read_to_string(self.folder_of(id)?.join(file)).ok()
    }

    /// Ids come from requests, so only one that cannot be a path has a folder.
    fn folder_of(&self, id: &str) -> Option<PathBuf> {
        (!id.is_empty() && id.bytes().all(|byte| byte.is_ascii_hexdigit())).then(|| self.folder.join(id))
    }
}

fn write_json(file: &Path, value: &impl serde::Serialize) -> Result<()> {
    files::replace(file, serde_json::to_vec(value)?)
}
