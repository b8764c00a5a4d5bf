//! The one channel by which everything reaches the runner's loop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;

use anyhow::Result;
use sunlit_engines::member::Report;
use sunlit_portfolio::event::AttemptId;

use super::gate::Permit;
use super::predicting::Foresight;
use super::problem::{FlatProblem, Solution};
use crate::input::Source;
use crate::source_check::{Finding, ModelText, Review};
use crate::study::Study;

/// The flat problem, the solution to resume from, and the study if there is to be one.
pub type Loaded = (Arc<FlatProblem>, Option<Solution>, Option<Box<Study>>);

pub enum Message {
    /// The input is MiniZinc, with this text.
    Staged(Result<(Source, Arc<ModelText>)>),
    /// The compiler found that there is no solution.
    Refuted,
    /// The compiler exited without a flat model.
    CompilerExited,
    Loaded(Result<Loaded>),
    Predicted(Result<Box<Foresight>>),
    Report(AttemptId, Report, Permit),
    /// The attempt's first process has exited; its output may still be on its way.
    Exited(AttemptId),
    /// The attempt has nothing more to say. It comes with what was wrong with its output, if anything.
    Closed(AttemptId, Option<String>),
    /// A solution has been checked against the source.
    Checked(Arc<Solution>, Finding),
    /// The compiler's refutation has been looked at again.
    Reviewed(Review),
    /// The lines of the source that the solvers could not take.
    Located(Vec<String>),
    Stop,
    Pause,
}

/// Steers a run from another thread.
#[derive(Clone)]
pub struct Remote {
    pub(super) sender: Sender<Message>,
    /// For what follows the run itself, such as an explanation.
    pub(super) stopped: Arc<AtomicBool>,
}

impl Remote {
    /// Ends the run with its best answer so far.
    pub fn stop(&self) {
        self.stopped.store(true, Ordering::Relaxed);
        self.send(Message::Stop);
    }

    /// Suspends the solvers and this whole process, until it is continued.
    pub fn pause(&self) {
        self.send(Message::Pause);
    }

    /// A message to a run that is over is of no consequence.
    pub(super) fn send(&self, message: Message) {
        self.sender.send(message).ok();
    }
}
