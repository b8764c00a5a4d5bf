//! One worker's turn on its cores.

use super::tuning::TUNING;
use crate::event::AttemptId;
use crate::run::attempts::Progress;
use crate::run::state::{RunState, Worker};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Turn {
    Dedicated,
    Open,
    /// Half a turn, for a solver that refutes at once or not at all.
    Probe,
    /// Local search reads the model, and goes on only if it has moves made for it.
    Reading,
    /// A slot of the user's static schedule, of these seconds.
    Static(f64),
}

#[derive(Clone, Debug)]
pub struct Seat {
    pub attempt: AttemptId,
    pub turn: Turn,
    pub began: f64,
    /// The attempt's, when the turn began.
    pub progress: Progress,
    ends: f64,
}

impl Seat {
    /// Begins a turn. One that starts an attempt is longer by the time that it should take to load.
    pub fn take(state: &mut RunState, worker: Worker, cores: &[usize], turn: Turn) -> Self {
        let loading = if state.attempt_of(worker).is_none() { state.cost(worker.member).seconds } else { 0.0 };
        let seconds = match turn {
            Turn::Dedicated | Turn::Open => TUNING.turn.at(state.now) + loading,
            Turn::Probe => TUNING.turn.at(state.now) / 2.0 + loading,
            Turn::Reading => TUNING.reading.max(state.began),
            Turn::Static(seconds) => seconds,
        };
        let attempt = state.activate(worker, cores);
        Self {
            attempt,
            turn,
            began: state.now,
            progress: state.attempts[attempt.0].progress,
            ends: state.now + seconds,
        }
    }

    pub fn end(&self, state: &RunState) -> f64 {
        match self.turn {
            Turn::Static(_) => state.extended_while_productive(self.attempt, self.ends),
            _ => self.ends,
        }
    }

    pub fn is_over(&self, state: &RunState) -> bool {
        let attempt = &state.attempts[self.attempt.0];
        let has_read = self.turn == Turn::Reading && attempt.ready && !state.survey.has_specialist;
        has_read || !attempt.is_live() || state.now >= self.end(state)
    }
}
