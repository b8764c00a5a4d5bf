//! Short tries by a solver that only propagates: it starts at once, and succeeds quickly or not at all.

use sunlit_model::capability::Family;

use super::Adaptive;
use super::admission::Admission;
use super::roles::{Role, Stage};
use super::seat::Turn;
use super::shares::Share;
use super::tuning::TUNING;
use crate::run::state::RunState;
use crate::run::worker::Worker;

impl Adaptive {
    /// The worker that is to list solutions alone, with its threads and its turn: the one that does so fast, and at
    /// the start the one that is likeliest to. Printing then takes a core itself.
    pub(super) fn sole_lister(&self, state: &RunState) -> Option<(Worker, usize, Turn)> {
        if !state.is_enumerating() || !self.planning.waiting.is_empty() || state.survey.is_plan_given {
            return None;
        }
        let live = self.seats.iter().filter(|(_, seat)| state.attempts[seat.attempt.0].is_live());
        match live.max_by_key(|(_, seat)| seat.records(state)) {
            Some((&worker, seat)) if seat.records(state) >= TUNING.flood => {
                Some((worker, state.attempts[seat.attempt.0].cores.len(), Turn::Open))
            }
            Some((&worker, seat)) => {
                (seat.turn == Turn::QuickTry && !seat.is_over(state)).then_some((worker, 1, seat.turn))
            }
            None if self.standings.0.is_empty() => {
                Some((quick_solver(state).filter(|_| state.available().nth(1).is_some())?, 1, Turn::QuickTry))
            }
            // The first try was ended, most likely for repeating itself.
            None => {
                let heir = state.config.position(state.survey.lister_without_repeats.as_ref()?)?;
                let is_next = self.standings.0.len() == 1 && !self.is_adopted() && state.is_available(heir);
                let fits = || Admission::new(state, self.faults.memory_ceiling(state)).room_for(state, heir) > 0;
                (is_next && state.mechanisms().probes && fits()).then_some((Worker::first(heir), 1, Turn::QuickTry))
            }
        }
    }
}

/// Whether a member only propagates, and is quick to load.
fn is_cheap(state: &RunState, member: usize) -> bool {
    state.family(member) == Family::Propagation
        && state.cost(member).seconds < TUNING.turn.at(state.now).max(state.compile_seconds())
}

/// The portfolio's first such solver, which follows the model's own search.
fn quick_solver(state: &RunState) -> Option<Worker> {
    let first = (0..state.members.len()).find(|&member| is_cheap(state, member));
    first.filter(|&member| state.is_available(member) && state.mechanisms().probes).map(Worker::first)
}

/// Who is due a short try, if it has not had one at the best solution.
pub fn probe(state: &RunState, shares: &[Share], stage: Stage) -> Option<(Worker, Turn)> {
    let mut cast = shares.iter().filter(|share| share.role != Role::Reserve).map(|share| share.worker);
    match state.ledger.sense {
        None => Some((cast.find(|&worker| Some(worker) == quick_solver(state))?, Turn::QuickTry)),
        Some(_) => Some((cast.find(|worker| stage.is_stalled && is_cheap(state, worker.member))?, Turn::Probe)),
    }
}
