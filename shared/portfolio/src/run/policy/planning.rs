//! What both policies do before they have a plan: the user's static slots, and asking for a prediction.

use std::collections::VecDeque;

use crate::run::messages::Command;
use crate::run::state::RunState;
use crate::schedule::{Schedule, Slot};

#[derive(Clone, Copy, Debug)]
pub struct MemberSlot {
    pub member: usize,
    pub seconds: f64,
}

#[derive(Clone, Debug, Default)]
pub enum Plan {
    #[default]
    Unasked,
    /// It is being predicted, which holds a core.
    Pending,
    Ready(Schedule),
    Adopted,
}

#[derive(Clone, Debug, Default)]
pub struct Planning {
    /// The static slots that have not started.
    pub waiting: VecDeque<MemberSlot>,
    pub plan: Plan,
}

impl Planning {
    /// With a core for every member there is nothing to predict, and `unpredicted` is the plan.
    pub fn new(state: &RunState, unpredicted: Schedule) -> Self {
        let is_crowded = state.available().count() > state.config.cores;
        if state.schedulable().count() > 1 && (is_crowded || state.config.always_predict) {
            Self { waiting: member_slots(state, &state.config.presolve), plan: Plan::Unasked }
        } else {
            Self { waiting: VecDeque::new(), plan: Plan::Ready(unpredicted) }
        }
    }

    /// Asks for the prediction, if every static slot has started. There must be a core for it.
    pub fn ask_if_due(&mut self, state: &mut RunState) {
        if matches!(self.plan, Plan::Unasked) && self.waiting.is_empty() {
            let portfolio = state.schedulable().map(|member| state.config.members[member].id.clone()).collect();
            state.command(Command::Predict { portfolio });
            self.plan = Plan::Pending;
        }
    }

    pub fn take_prediction(&mut self, schedule: Schedule) -> bool {
        let is_wanted = matches!(self.plan, Plan::Unasked | Plan::Pending);
        if is_wanted {
            self.plan = Plan::Ready(schedule);
        }
        is_wanted
    }

    /// The schedule that is ready to be adopted, less the time already spent, which comes off each slot in proportion.
    pub fn schedule(&self, state: &RunState) -> Option<Schedule> {
        let Plan::Ready(schedule) = &self.plan else { return None };
        let mut schedule = schedule.clone();
        for slots in &mut schedule.cores {
            let total: f64 = slots.iter().map(|slot| slot.seconds).sum();
            let left = state.config.time_limit.unwrap_or(total) - state.now;
            if total > 0.0 && left > 0.0 {
                slots.iter_mut().for_each(|slot| slot.seconds = slot.seconds * left / total);
            }
        }
        Some(schedule)
    }
}

pub fn member_slots(state: &RunState, slots: &[Slot]) -> VecDeque<MemberSlot> {
    let slot = |slot: &Slot| Some(MemberSlot { member: state.config.position(&slot.solver)?, seconds: slot.seconds });
    slots.iter().filter_map(slot).collect()
}

/// The members that may run, with the improvers last.
pub fn solvers_then_improvers(state: &RunState) -> Vec<usize> {
    let improvers = state.available().filter(|&member| state.config.members[member].is_improver());
    state.schedulable().chain(improvers).collect()
}

/// A core for each of `members` that fits, for the time that is left.
pub fn one_core_each(state: &RunState, members: impl IntoIterator<Item = usize>) -> Schedule {
    let seconds = state.config.time_limit.map_or(0.0, |limit| (limit - state.now).max(0.0));
    let ids = members.into_iter().take(state.config.cores).map(|member| state.config.members[member].id.as_str());
    Schedule::one_core_each(ids, seconds)
}

/// The member that has these slots to itself.
pub fn sole_member(slots: &VecDeque<MemberSlot>) -> Option<usize> {
    (slots.len() == 1).then(|| slots[0].member)
}

pub fn out_of_memory(bytes: u64) -> String {
    format!("out of memory (it held {} MB)", bytes >> 20)
}
