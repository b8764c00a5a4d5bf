//! One worker's turn on its cores.

use sunlit_model::capability::Family;

use super::tuning::TUNING;
use crate::event::AttemptId;
use crate::run::config::DEFAULT_RESTART;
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
            Turn::QuickTry => TUNING.quick_try.at(state.compile_seconds()) + loading,
            Turn::Reading => TUNING.reading.max(state.compile_seconds()),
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
                ready + state.ledger.sense.map_or(TUNING.quick_try.at(state.compile_seconds()), |_| 0.0)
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

/// Ends an attempt that cannot be told the best solution, if starting from that gains more than it loses.
pub fn restart_if_behind(state: &mut RunState, worker: Worker, turn: Turn) {
    let Some(id) = state.attempt_of(worker).filter(|&id| state.could_restart(id)) else { return };
    let (attempt, learns) = (&state.attempts[id.0], state.family(worker.member) != Family::Propagation);
    let (invested, quiet) = (attempt.seconds_run(state.now), attempt.seconds_quiet(state.now));
    let is_due = match state.config.members[worker.member].restart {
        Some(threshold) => quiet >= threshold,
        None if turn == Turn::Dedicated => !learns && quiet >= DEFAULT_RESTART,
        None if learns => state.now - state.ledger.improved_at >= invested,
        None => invested >= state.cost(worker.member).seconds,
    };
    if is_due {
        state.end_for_restart(id);
    }
}
