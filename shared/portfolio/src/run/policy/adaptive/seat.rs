//! One worker's turn on its cores.

use super::tuning::TUNING;
use crate::event::AttemptId;
use crate::run::state::RunState;
use crate::run::worker::{Progress, Worker};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Turn {
    Dedicated,
    Open,
    /// Half a turn, for a solver that succeeds at once or not at all.
    Probe,
    /// The same at the start of a search without an objective.
    QuickTry,
    /// Local search reads the model. It goes on only for a quick try, or if it has moves made for it.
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
            Turn::QuickTry => TUNING.quick_try.at(state.began) + loading,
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
        match (self.turn, state.attempts[self.attempt.0].ready_at) {
            (Turn::Static(_), _) => state.extended_while_productive(self.attempt, self.ends),
            (Turn::Reading, Some(ready)) if !state.survey.has_specialist => {
                ready + state.ledger.sense.map_or(TUNING.quick_try.at(state.began), |_| 0.0)
            }
            _ => self.ends,
        }
    }

    pub fn is_over(&self, state: &RunState) -> bool {
        !state.attempts[self.attempt.0].is_live() || state.now >= self.end(state)
    }

    /// How many solutions of this turn were accepted.
    pub fn records(&self, state: &RunState) -> u64 {
        state.attempts[self.attempt.0].progress.records - self.progress.records
    }
}
