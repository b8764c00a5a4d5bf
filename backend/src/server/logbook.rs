//! What is on disk of a run while it goes, from which a later server can close it.
//!
//! An event is written before any watcher hears it, so a kill loses nothing that a client has seen.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use sunlit_portfolio::api::INTERRUPTED;
use sunlit_portfolio::event::{Event, EventKind, Outcome, Verdict};
use sunlit_portfolio::record::SavedRun;
use sunlit_portfolio::timeline::Timeline;
use sunlit_system::files;
use sunlit_system::process::Workspace;

use crate::journal::{Entry, Journal};

/// Within the run's folder.
const FOLDER: &str = "logbook";
const LOCK: &str = "sunlit.lock";
const EVENTS: &str = "events.jsonl";
/// Outputs can be large, so only the last is kept, with the number of events before it.
const OUTPUT: &str = "output.json";
/// What the run itself saves, which alone has the values that `--resume` needs.
const CHECKPOINT: &str = "checkpoint.json";

#[derive(Serialize, Deserialize)]
#[serde(transparent)]
struct Line(Event);

impl Entry for Line {
    const KIND: &str = "sunlit run in progress";
    const FORMAT: u32 = 1;
}

/// The logbook of one run. While this exists, no other server takes the run for an interrupted one.
pub struct Logbook {
    folder: PathBuf,
    id: String,
    /// Gone once a write has failed, since it may end in half a line.
    journal: Option<Journal<Line>>,
    lines: usize,
    _lock: File,
}

impl Logbook {
    /// Starts one in a run's folder, which it creates.
    pub fn start(run: &Path) -> Result<Self> {
        files::create_folder(&run.join(FOLDER))?;
        let mut logbook = Self::lock(run, true)?;
        logbook.journal = Some(Journal::open(&logbook.folder.join(EVENTS))?.0);
        Ok(logbook)
    }

    /// The logbook that a dead server left in a run's folder, if one did. Removes that run's temporary files.
    pub fn take_over(run: &Path) -> Option<Self> {
        Self::lock(run, false).ok().inspect(|logbook| Workspace::remove_named(&logbook.workspace_name()))
    }

    fn lock(run: &Path, create: bool) -> Result<Self> {
        let folder = run.join(FOLDER);
        let lock = File::options().append(true).create(create).open(folder.join(LOCK));
        let lock = lock.with_context(|| format!("cannot write in {}", folder.display()))?;
        files::lock(&lock, run)?;
        Ok(Self { folder, id: files::name(run), journal: None, lines: 0, _lock: lock })
    }

    /// The name for the run's temporary folder.
    pub fn workspace_name(&self) -> String {
        format!("serve-{}", self.id)
    }

    /// Where the run is to save itself.
    pub fn checkpoint_file(&self) -> PathBuf {
        self.folder.join(CHECKPOINT)
    }

    /// What the run has saved.
    pub fn checkpoint(&self) -> Option<SavedRun> {
        Self::checkpoint_of(self.folder.parent()?)
    }

    /// The same, by the run's folder.
    pub fn checkpoint_of(run: &Path) -> Option<SavedRun> {
        SavedRun::from_json(&fs::read_to_string(run.join(FOLDER).join(CHECKPOINT)).ok()?).ok()
    }

    /// Writes down the next event. It fails at most once, and writes no more after that.
    pub fn note(&mut self, event: &Event) -> Result<()> {
        let Some(mut journal) = self.journal.take() else { return Ok(()) };
        if matches!(event.kind, EventKind::Output { .. }) {
            let (draft, lines_before) = (self.folder.join(OUTPUT).with_added_extension("partial"), self.lines);
            // Waiting for the disk would slow the watchers, and the checkpoint is there for a loss of power.
            files::write(&draft, serde_json::to_vec(&(lines_before, event))?)?;
            fs::rename(draft, self.folder.join(OUTPUT))?;
        } else {
            journal.append(&Line(event.clone()))?;
            self.lines += 1;
        }
        self.journal = Some(journal);
        Ok(())
    }

    /// The run's events, with a last one that says how far it got if it was interrupted.
    pub fn whole_story(&self) -> Vec<Event> {
        let (noted, (saved, values)) = (
            self.noted(),
            self.checkpoint().map(|saved| (saved.record.events, saved.record.solution)).unwrap_or_default(),
        );
        let solutions = |events: &[Event]| events.iter().filter(|event| is_solution(event)).count();
        let (in_noted, in_saved) = (solutions(&noted), solutions(&saved));
        // Events tell of a withdrawal only once the model is compiled again, but the run drops its values at once.
        let is_withdrawn = values.is_none() && in_saved >= in_noted;
        // The checkpoint lags behind, unless the machine went down or a write failed.
        let mut events = if in_saved > in_noted { saved } else { noted };
        if !events.iter().any(|event| matches!(event.kind, EventKind::Finished(_))) {
            events.push(interruption(&events, is_withdrawn && in_saved > 0));
        }
        events
    }

    fn noted(&self) -> Vec<Event> {
        let lines = Journal::<Line>::read(&self.folder.join(EVENTS)).unwrap_or_default();
        let mut events: Vec<Event> = lines.into_iter().map(|line| line.0).collect();
        let output = fs::read(self.folder.join(OUTPUT)).unwrap_or_default();
        if let Ok((lines_before, output)) = serde_json::from_slice::<(usize, Event)>(&output) {
            events.insert(lines_before.min(events.len()), output);
        }
        events
    }

    /// Removes it, once the run is saved whole. What stays is removed at the next start.
    pub fn discard(self) {
        let folder = self.folder.clone();
        // A network file system keeps a folder in which a file is open.
        drop(self);
        fs::remove_dir_all(folder).ok();
    }
}

fn is_solution(event: &Event) -> bool {
    matches!(event.kind, EventKind::Solution { .. })
}

/// The last event of a run that got no further than `events`. It claims no proof.
fn interruption(events: &[Event], is_withdrawn: bool) -> Event {
    let timeline: Timeline = events.iter().collect();
    let mut message = format!("{INTERRUPTED}the server ended before the run did");
    let mut verdict = Verdict::bare(Outcome::Unknown, None);
    if !is_withdrawn {
        (verdict.objective, verdict.bound) = (timeline.objective(), timeline.bound());
    }
    if timeline.solutions > 0 && !is_withdrawn {
        verdict.outcome = Outcome::Satisfied;
        verdict.solver = events.iter().rev().find_map(|event| match &event.kind {
            EventKind::Solution { solver, .. } => Some(solver.clone()),
            _ => None,
        });
        let mut since_output = events.iter().rev().take_while(|event| !matches!(event.kind, EventKind::Output { .. }));
        if timeline.output.is_none() {
            message += ", and before its solution was printed";
        } else if since_output.any(is_solution) {
            message += ", and the output is that of an earlier solution";
        }
    }
    Event { time: timeline.now, kind: EventKind::Finished(Verdict { message: Some(message), ..verdict }) }
}

#[cfg(test)]
mod tests {
    use sunlit_model::objective::Objective;

    use super::*;

    fn solution(value: i64) -> EventKind {
        EventKind::Solution { solver: "a".into(), objective: Some(Objective::Int(value)), checked: true }
    }

    fn output(text: &str) -> EventKind {
        EventKind::Output { text: text.into() }
    }

    /// The output and the verdict that the next server finds after these events.
    fn recovered(kinds: &[EventKind]) -> (Option<String>, Verdict) {
        let run = tempfile::tempdir().unwrap();
        let mut logbook = Logbook::start(run.path()).unwrap();
        kinds.iter().for_each(|kind| logbook.note(&Event { time: 1.0, kind: kind.clone() }).unwrap());
        assert!(Logbook::take_over(run.path()).is_none());
        let timeline: Timeline = logbook.whole_story().iter().collect();
        (timeline.output, timeline.verdict.unwrap())
    }

    #[test]
    fn an_output_is_never_passed_off_as_that_of_a_later_solution() {
        let (text, verdict) = recovered(&[solution(9), output("nine"), solution(7), output("seven")]);
        assert_eq!((text.as_deref(), verdict.objective), (Some("seven"), Some(Objective::Int(7))));
        assert!(verdict.message.unwrap().ends_with("before the run did"));

        let (text, verdict) = recovered(&[solution(9), output("nine"), solution(7)]);
        assert_eq!((text.as_deref(), verdict.objective), (Some("nine"), Some(Objective::Int(7))));
        assert!(verdict.message.unwrap().ends_with("an earlier solution"));
    }

    #[test]
    fn a_solution_that_the_run_has_dropped_is_not_claimed() {
        let run = tempfile::tempdir().unwrap();
        let (mut logbook, found) = (Logbook::start(run.path()).unwrap(), Event { time: 1.0, kind: solution(7) });
        logbook.note(&found).unwrap();
        for (values, outcome) in [(Some("7"), Outcome::Satisfied), (None, Outcome::Unknown)] {
            let saved = serde_json::json!({"format": 1, "name": "a", "solution": values, "events": [found]});
            fs::write(logbook.checkpoint_file(), saved.to_string()).unwrap();
            let verdict = logbook.whole_story().iter().collect::<Timeline>().verdict.unwrap();
            assert_eq!((verdict.outcome, verdict.objective.is_some()), (outcome, values.is_some()));
        }
    }

    #[test]
    fn a_run_that_had_ended_keeps_its_verdict() {
        let proof = Verdict::bare(Outcome::Unsatisfiable, None);
        assert_eq!(recovered(&[EventKind::Finished(proof.clone())]), (None, proof));
    }
}
