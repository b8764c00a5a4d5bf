//! What each worker has earned by its progress. A turn is a pull of a bandit's arm: a gain in the objective or a
//! bound that closes in multiplies the worker's weight, and fruitless turns wear that off.

use std::collections::BTreeMap;

use super::seat::Seat;
use super::tuning::TUNING;
use crate::run::state::RunState;
use crate::run::worker::Worker;

#[derive(Clone, Debug)]
pub struct Standing {
    /// The seconds that it is owed: its shares over time, less what it has had.
    pub credit: f64,
    /// The part of their time for which a dedicated worker keeps its cores.
    pub tenure: f64,
    /// When its last turn began.
    pub last_turn: Option<f64>,
    /// Whether that turn was only for reading the model.
    pub has_only_read: bool,
    merit: f64,
    /// Objective gained per second in its last turn.
    rate: f64,
}

impl Default for Standing {
    fn default() -> Self {
        let (credit, last_turn, has_only_read, rate) = Default::default();
        Self { tenure: 1.0, merit: 1.0, credit, last_turn, has_only_read, rate }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Standings(pub BTreeMap<Worker, Standing>);

impl Standings {
    pub fn of(&mut self, worker: Worker) -> &mut Standing {
        self.0.entry(worker).or_default()
    }

    /// A member is as good as its best worker that has run lately.
    pub fn merit(&self, member: usize) -> f64 {
        let own = self.0.range(Worker::first(member)..Worker::first(member + 1));
        let Some((_, first)) = own.clone().next() else { return 1.0 };
        let recent =
            own.filter(|(_, standing)| standing.last_turn >= first.last_turn.map(|time| time - TUNING.turn.at(time)));
        recent.map(|(_, standing)| standing.merit).fold(first.merit, f64::max)
    }

    /// Judges a turn that has just ended.
    pub fn settle(&mut self, state: &RunState, worker: Worker, seat: &Seat) {
        if !state.mechanisms().adaptation {
            return;
        }
        let (attempt, turn) = (&state.attempts[seat.attempt.0], TUNING.turn.at(state.now));
        let seconds = state.now - seat.began;
        self.of(worker).rate = (attempt.progress.gain - seat.progress.gain) / seconds.max(turn);
        let earned = self.earned(state, worker, seat);
        let lends = earned.is_none() && is_outpaced(state, seat);

        let standing = self.of(worker);
        let least = if attempt.is_ready() { TUNING.least_merit_searching } else { TUNING.least_merit_loading };
        let worn = standing.merit * libm::exp2(-seconds / turn.max(TUNING.merit_half_life));
        standing.merit = earned.unwrap_or(worn.max(least));
        let halved = standing.tenure * libm::exp2(-seconds / turn / TUNING.tenure_turns_halving);
        standing.tenure = if lends { halved.max(TUNING.least_tenure) } else { 1.0 };
    }

    /// The merit of a turn, unless it was fruitless.
    fn earned(&self, state: &RunState, worker: Worker, seat: &Seat) -> Option<f64> {
        let by_objective = (seat.records(state) > 0).then(|| {
            let rivals =
                self.0.iter().filter(|(other, _)| other.member != worker.member && state.is_available(other.member));
            let fastest = rivals.map(|(_, standing)| standing.rate).fold(0.0, f64::max);
            if self.0[&worker].rate > fastest { TUNING.leading_merit } else { TUNING.useful_merit }
        });
        by_objective.into_iter().chain(merit_of_bound(state, seat)).reduce(f64::max)
    }
}

/// A bound that creeps is worth nothing. One earns merit if, at this turn's pace, it would meet the objective in time.
fn merit_of_bound(state: &RunState, seat: &Seat) -> Option<f64> {
    let (before, after) = seat.progress.bound.zip(state.attempts[seat.attempt.0].progress.bound)?;
    let gap = (state.ledger.objective()?.as_f64() - after).abs();
    let closing = gap / (after - before).abs() * (state.now - seat.began);
    let left = state.config.time_limit.map_or(state.now, |limit| limit - state.now);
    (closing <= left * TUNING.slow_closing).then_some(if closing <= left {
        TUNING.leading_merit
    } else {
        TUNING.useful_merit
    })
}

/// Whether the improvers would make more of a dedicated worker's time.
fn is_outpaced(state: &RunState, seat: &Seat) -> bool {
    let lately = seat.began.min(state.now - TUNING.lately.at(state.now));
    let mut improvers = state.available().filter(|&member| state.config.members[member].is_improver());
    state.attempts[seat.attempt.0].seconds_run(state.now) > TUNING.tenure_grace
        && improvers.any(|member| state.members[member].improved_at > Some(lately))
}
