//! A run in a child process, for commands that supervise many runs.

use std::io::{BufRead, BufReader};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};

use anyhow::{Context, Result};
use sunlit_portfolio::event::{Event, EventKind, EventLine, Outcome, Verdict};
use sunlit_system::{lines, process};

use crate::environment::Locations;
use crate::request::Request;

/// A child run. It dies with the thread that started it, and when this is dropped.
pub struct ChildRun {
    child: Stopper,
    output: BufReader<ChildStdout>,
    complaint: Option<JoinHandle<String>>,
    time: f64,
    finished: bool,
}

/// Ends a [`ChildRun`] from any thread.
#[derive(Clone)]
pub struct Stopper(Arc<Mutex<Child>>);

impl Stopper {
    fn lock(&self) -> MutexGuard<'_, Child> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Asks the run to finish with its best solution.
    pub fn stop(&self) {
        let mut child = self.lock();
        if let Ok(None) = child.try_wait() {
            process::terminate(&child);
        }
    }
}

impl ChildRun {
    /// Starts the run.
    pub fn of(request: &Request, locations: &Locations) -> Result<Self> {
        Self::start(&mut Self::command_for(request, locations)?)
    }

    /// The command behind [`of`](Self::of). It prints the run's events.
    pub fn command_for(request: &Request, locations: &Locations) -> Result<Command> {
        let mut request = request.clone();
        request.output.events = true;
        let mut command = Command::new(process::own_program()?);
        command
            .arg("solve-request")
            .arg(serde_json::to_string(&(request, locations)).context("cannot pass on the request")?);
        Ok(command)
    }

    /// Starts a command that prints events.
    pub fn start(command: &mut Command) -> Result<Self> {
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = process::die_with_parent(command).spawn().context("cannot start `sunlit solve`")?;
        let output = BufReader::new(child.stdout.take().expect("piped above"));
        let errors = child.stderr.take().expect("piped above");
        let complaint = Some(thread::spawn(move || lines::tail(errors)));
        Ok(Self { child: Stopper(Arc::new(Mutex::new(child))), output, complaint, time: 0.0, finished: false })
    }

    /// A handle that can stop the run while another thread reads its events.
    pub fn stopper(&self) -> Stopper {
        self.child.clone()
    }

    /// The events as they happen. The last is always `finished`, even if the child crashes.
    pub fn events(&mut self) -> impl Iterator<Item = Event> + '_ {
        self.lines().map(|line| line.event)
    }

    /// The same, with the further fields of their lines.
    pub fn lines(&mut self) -> impl Iterator<Item = EventLine> + '_ {
        std::iter::from_fn(|| {
            if self.finished {
                self.child.lock().wait().ok();
                return None;
            }
            let mut texts = (&mut self.output).lines().map_while(Result::ok);
            let line = texts.find_map(|text| serde_json::from_str(&text).ok());
            let line: EventLine = line.unwrap_or_else(|| self.abnormal_end().into());
            self.time = line.event.time;
            self.finished = matches!(line.event.kind, EventKind::Finished(_));
            Some(line)
        })
    }

    fn abnormal_end(&mut self) -> Event {
        let complaint = self.complaint.take().and_then(|reader| reader.join().ok()).unwrap_or_default();
        let message = match (complaint.trim().trim_start_matches("error: "), self.child.lock().wait()) {
            ("", Ok(status)) => process::describe_exit(status),
            (complaint, _) => complaint.into(),
        };
        Event { time: self.time, kind: EventKind::Finished(Verdict::bare(Outcome::Error, Some(message))) }
    }
}

impl Drop for ChildRun {
    fn drop(&mut self) {
        let mut child = self.child.lock();
        if !self.finished {
            child.kill().ok();
        }
        child.wait().ok();
    }
}
