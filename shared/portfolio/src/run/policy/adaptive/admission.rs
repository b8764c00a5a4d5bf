//! Who may start. Cheap workers go first, and a costly one waits until the run has lasted long enough to be worth it.

use super::tuning::TUNING;
use crate::run::state::RunState;
use crate::run::survey::Cost;

#[derive(Clone)]
pub struct Admission {
    /// The bytes that further workers may take.
    free: f64,
    /// The seconds that the quickest solver takes to load.
    quickest: f64,
    /// Who starts whatever it costs, since nobody else of its kind is live.
    last_resort: Option<usize>,
}

impl Admission {
    /// `ceiling` is the most bytes that the workers are known to be able to hold.
    pub fn new(state: &RunState, ceiling: Option<u64>) -> Self {
        let has_prover = state.available().any(|member| state.is_prover(member));
        let counts = |member: usize| state.is_prover(member) || !has_prover;
        let costs = || state.available().filter(|&member| counts(member)).map(|member| (member, state.cost(member)));
        let price = |cost: &Cost| cost.seconds + cost.bytes as f64 / TUNING.memory_growth;
        let cheapest = costs().min_by(|(_, one), (_, other)| price(one).total_cmp(&price(other)));
        let growth = TUNING.memory_growth * state.config.cores as f64 * (state.now - state.began);
        let first = TUNING.first_memory_bytes
            + TUNING.first_memory_factor * cheapest.map_or(0.0, |(_, cost)| cost.bytes as f64);
        let limit = ceiling.map_or(f64::INFINITY, |bytes| bytes as f64 * TUNING.usable_memory);
        let held = state.live.iter().map(|(worker, id)| {
            let attempt = &state.attempts[id.0];
            attempt.bytes.filter(|_| attempt.is_ready()).unwrap_or_else(|| state.cost(worker.member).bytes) as f64
        });
        let is_anyone_live = state.live.keys().any(|worker| counts(worker.member));
        Self {
            free: limit.min(first + growth) - held.sum::<f64>(),
            quickest: costs().map(|(_, cost)| cost.seconds).fold(f64::INFINITY, f64::min),
            last_resort: cheapest.map(|(member, _)| member).filter(|_| !is_anyone_live),
        }
    }

    /// How many more workers of a member may start now.
    pub fn room_for(&self, state: &RunState, member: usize) -> usize {
        let cost = state.cost(member);
        let longest =
            state.config.time_limit.map_or(f64::INFINITY, |limit| (limit - state.began) * TUNING.longest_hold);
        let free_loading = match state.ledger.sense {
            Some(_) => TUNING.free_loading_optimising,
            None if state.is_enumerating() => TUNING.free_loading_listing,
            None => TUNING.free_loading_satisfying,
        };
        let hold = (cost.seconds - self.quickest - free_loading).min(longest);
        let fitting = if cost.bytes == 0 { usize::MAX } else { (self.free / cost.bytes as f64) as usize };
        let room = if state.now - state.began < hold { 0 } else { fitting.min(state.config.cores) };
        room.max(usize::from(self.last_resort == Some(member)))
    }

    /// Makes room for one more worker of a member, if there is any.
    pub fn admit(&mut self, state: &RunState, member: usize) -> bool {
        let is_admitted = self.room_for(state, member) > 0;
        if is_admitted {
            self.free -= state.cost(member).bytes as f64;
            self.last_resort.take_if(|only| *only == member);
        }
        is_admitted
    }
}
