//! What each worker has earned by its progress. A turn is a pull of a bandit's arm: a gain in the objective or a
//! bound that closes in multiplies the worker's weight, and fruitless turns wear that off.

use std::collections::BTreeMap;

use sunlit_model::capability::Family;

use super::seat::{Seat, Turn};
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
    /// Its bound after that turn, and whether the turn was on cores of its own.
    bound: Option<f64>,
    is_dedicated: bool,
}

impl Default for Standing {
    fn default() -> Self {
        let (credit, last_turn, has_only_read, rate, bound, is_dedicated) = Default::default();
        Self { tenure: 1.0, merit: 1.0, credit, last_turn, has_only_read, rate, bound, is_dedicated }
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
        let rate = (attempt.progress.gain - seat.progress.gain) / seconds.max(turn);
        let by_objective = (seat.records(state) > 0).then(|| {
            let rivals =
                self.0.iter().filter(|(other, _)| other.member != worker.member && state.is_available(other.member));
            let fastest = rivals.map(|(_, standing)| standing.rate).fold(0.0, f64::max);
            if rate > fastest { TUNING.leading_merit } else { TUNING.useful_merit }
        });
        let standing = self.of(worker);
        (standing.bound, standing.is_dedicated) = (attempt.progress.bound, seat.turn == Turn::Dedicated);
        let challenger = self.challenger(state);
        // A MIP solver's bound is often the best, and yet seldom the one that ends the run.
        let is_learner = |worker: Worker| state.family(worker.member) == Family::Learning;
        let by_lead = (challenger == Some(worker))
            .then(|| if is_learner(worker) { TUNING.leading_merit } else { TUNING.useful_merit });
        let earned = [by_objective, by_lead, merit_of_bound(state, seat)].into_iter().flatten().reduce(f64::max);

        let standing = self.of(worker);
        let least = if attempt.is_ready() { TUNING.least_merit_searching } else { TUNING.least_merit_loading };
        let worn = standing.merit * libm::exp2(-seconds / turn.max(TUNING.merit_half_life));
        (standing.merit, standing.rate) = (earned.unwrap_or(worn.max(least)), rate);
        let lately = seat.began.min(state.now - TUNING.lately.at(state.now));
        let is_outpaced = || {
            attempt.seconds_run(state.now) > TUNING.tenure_grace
                && (improvers_gained(state, lately) || challenger.is_some_and(is_learner))
        };
        let halved = standing.tenure * libm::exp2(-seconds / turn / TUNING.tenure_turns_halving);
        standing.tenure = if earned.is_none() && is_outpaced() { halved.max(TUNING.least_tenure) } else { 1.0 };
    }

    /// The worker with the best bound, if that leaves a much smaller gap than any dedicated solver's.
    fn challenger(&self, state: &RunState) -> Option<Worker> {
        let objective = state.ledger.objective()?.as_f64();
        let nearest = |is_dedicated: bool| {
            let live = self.0.iter().filter(|(worker, _)| state.attempt_of(**worker).is_some());
            let alike = live.filter(|(_, standing)| standing.is_dedicated == is_dedicated);
            let gaps = alike.filter_map(|(&worker, standing)| Some((worker, (objective - standing.bound?).abs())));
            gaps.min_by(|a, b| a.1.total_cmp(&b.1))
        };
        let ((worker, gap), (_, leading_gap)) = nearest(false).zip(nearest(true))?;
        (gap < leading_gap * TUNING.challenging_gap).then_some(worker)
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

fn improvers_gained(state: &RunState, since: f64) -> bool {
    let mut improvers = state.available().filter(|&member| state.config.members[member].is_improver());
    improvers.any(|member| state.members[member].improved_at > Some(since))
}
