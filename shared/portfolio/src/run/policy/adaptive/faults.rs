//! Crashes and shortage of memory cost an attempt, and only after several in a row its member.

use std::collections::BTreeMap;

use super::tuning::TUNING;
use crate::event::{AttemptId, AttemptState};
use crate::run::ledger::Author;
use crate::run::policy::planning::out_of_memory;
use crate::run::state::RunState;
use crate::run::worker::Worker;

#[derive(Clone, Debug, Default)]
pub struct Faults {
    /// Each member's failures in a row.
    strikes: BTreeMap<usize, u32>,
    /// How many workers a member may have, once one could not be started.
    most_workers: BTreeMap<usize, usize>,
    /// When memory was last short, and what the workers held then.
    shortage: Option<(f64, u64)>,
}

impl Faults {
    /// The most bytes that the workers can hold, as far as is known.
    pub fn memory_ceiling(&self, state: &RunState) -> Option<u64> {
        let recent = self.shortage.filter(|(time, _)| state.now < time + TUNING.forgiveness);
        state.survey.memory_limit.into_iter().chain(recent.map(|(_, bytes)| bytes)).min()
    }

    pub fn most_workers(&self, member: usize) -> usize {
        self.most_workers.get(&member).copied().unwrap_or(usize::MAX)
    }

    /// A failure to load the model would only be repeated. After one in the search, the member gets another seed,
    /// and in the end a try without the solutions of others. A further copy that fails costs only its own place.
    pub fn take_failure(&mut self, state: &mut RunState, id: AttemptId, reason: String) {
        let Worker { member, copy } = state.attempts[id.0].worker;
        if copy > 0 {
            let had = state.live.keys().filter(|worker| worker.member == member).count();
            let left = if state.attempts[id.0].is_ready() { copy.max(had - 1) } else { copy };
            self.most_workers.insert(member, self.most_workers(member).min(left));
            state.members[member].crashes += 1;
            return state.end_attempt(id, AttemptState::Failed, Some(reason));
        }
        if !state.attempts[id.0].is_ready() || !self.forgives(state, id) {
            return state.fail(id, reason);
        }
        let is_last_try = self.strikes[&member] == TUNING.retries;
        state.members[member].is_isolated |= is_last_try && state.is_prover(member);
        state.members[member].crashes += 1;
        state.end_attempt(id, AttemptState::Failed, Some(format!("{reason}; it will be tried again")));
    }

    /// Gives up the attempt that has the least `part` of a core for its bytes, sparing dedicated workers and the one
    /// with the best solution. Its member may come back when there is room for what it held.
    pub fn free_memory(
        &mut self,
        state: &mut RunState,
        usage: &[(AttemptId, u64)],
        part: impl Fn(Worker) -> (bool, f64),
    ) {
        let is_too_large =
            |bytes: u64| usage.len() == 1 || state.survey.memory_limit.is_some_and(|limit| bytes > limit);
        let finder = state.ledger.incumbent.as_ref().map(|incumbent| incumbent.finder);
        let worth = |&(id, bytes): &(AttemptId, u64)| {
            let worker = state.attempts[id.0].worker;
            let ((is_dedicated, part), leads) = (part(worker), finder == Some(Author::Member(worker.member)));
            (!is_too_large(bytes), leads && worker.copy == 0, is_dedicated, (part + f64::EPSILON) / (bytes + 1) as f64)
        };
        let victim = usage.iter().reduce(|least, other| if worth(other) < worth(least) { other } else { least });
        let Some(&(id, bytes)) = victim else { return };
        let is_copy = state.attempts[id.0].worker.copy > 0;
        if is_too_large(bytes) && !is_copy {
            return state.fail(id, out_of_memory(bytes));
        }
        self.shortage = Some((state.now, usage.iter().map(|(_, bytes)| bytes).sum()));
        if is_copy || self.forgives(state, id) {
            state.end_attempt(id, AttemptState::Failed, Some(out_of_memory(bytes)));
        } else {
            state.fail(id, out_of_memory(bytes));
        }
    }

    /// Counts a failure, and says whether its member may have another attempt.
    fn forgives(&mut self, state: &mut RunState, id: AttemptId) -> bool {
        let attempt = &state.attempts[id.0];
        let member = attempt.worker.member;
        let strikes = self.strikes.entry(member).or_default();
        *strikes = if attempt.seconds_run(state.now) >= TUNING.forgiveness { 1 } else { *strikes + 1 };
        let forgives = *strikes <= TUNING.retries && state.has_restarts_left(member);
        state.members[member].restarts += u32::from(forgives);
        forgives
    }
}
