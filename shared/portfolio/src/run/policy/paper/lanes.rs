//! Keeps the cores busy: whose slot it is on each, when that ends, and when a solver is restarted.

use std::collections::VecDeque;

use crate::event::AttemptId;
use crate::run::config::DEFAULT_RESTART;
use crate::run::policy::planning::{MemberSlot, member_slots, sole_member};
use crate::run::state::RunState;
use crate::run::worker::Worker;
use crate::schedule::Schedule;

/// One core, or the several cores of one multi-threaded solver.
#[derive(Clone, Debug)]
struct Lane {
    cores: Vec<usize>,
    turn: Option<Turn>,
    /// The slots still to come.
    slots: VecDeque<MemberSlot>,
}

#[derive(Clone, Copy, Debug)]
struct Turn {
    attempt: AttemptId,
    /// Infinite for the last slot of a lane: a run goes on past its schedule.
    ends: f64,
}

impl Lane {
    fn new(core: usize) -> Self {
        Self { cores: vec![core], turn: None, slots: VecDeque::new() }
    }

    fn open_turn(&mut self, state: &mut RunState, slot: MemberSlot) {
        let attempt = state.activate(Worker::first(slot.member), &self.cores);
        self.turn = Some(Turn { attempt, ends: state.now + slot.seconds });
    }

    /// Frees the lane if its turn has run out or its attempt has ended, and says whose turn it was.
    fn close_turn_if_over(&mut self, state: &RunState) -> Option<AttemptId> {
        let is_over = self.turn_end(state)? <= state.now;
        self.turn.take_if(|turn| is_over || !state.attempts[turn.attempt.0].is_live()).map(|turn| turn.attempt)
    }

    /// A slot is extended while its solver keeps finding solutions: the waiting threshold.
    fn turn_end(&self, state: &RunState) -> Option<f64> {
        self.turn.map(|turn| state.extended_while_productive(turn.attempt, turn.ends))
    }

    /// When the lane's solver will have been quiet, with an obsolete bound, for its restart threshold.
    fn restart_due(&self, state: &RunState) -> Option<f64> {
        let id = self.turn.map(|turn| turn.attempt).filter(|&id| state.could_restart(id))?;
        let attempt = &state.attempts[id.0];
        Some(attempt.quiet_since + state.config.members[attempt.worker.member].restart.unwrap_or(DEFAULT_RESTART))
    }

    fn restart_if_due(&mut self, state: &mut RunState) {
        if let (true, Some(turn)) = (self.restart_due(state).is_some_and(|due| state.now >= due), &mut self.turn) {
            state.end_for_restart(turn.attempt);
            turn.attempt = state.activate(state.attempts[turn.attempt.0].worker, &self.cores);
        }
    }
}

#[derive(Clone, Debug)]
pub struct Lanes(Vec<Lane>);

impl Lanes {
    pub fn new(cores: usize) -> Self {
        Self((0..cores).map(Lane::new).collect())
    }

    /// Lays a schedule over the cores.
    pub fn following(state: &RunState, schedule: &Schedule) -> Self {
        let mut lanes: Vec<Lane> = Vec::new();
        for core in 0..state.config.cores {
            let slots = member_slots(state, schedule.cores.get(core).map_or(&[], Vec::as_slice));
            let parallel = sole_member(&slots).filter(|&member| state.config.members[member].capabilities.parallel);
            match lanes.iter_mut().find(|lane| parallel.is_some() && sole_member(&lane.slots) == parallel) {
                Some(lane) => lane.cores.push(core),
                None => lanes.push(Lane { slots, ..Lane::new(core) }),
            }
        }
        Self(lanes)
    }

    pub fn vacate(&mut self) {
        self.0.iter_mut().for_each(|lane| lane.turn = None);
    }

    pub fn next_deadline(&self, state: &RunState) -> Option<f64> {
        self.0.iter().flat_map(|lane| [lane.turn_end(state), lane.restart_due(state)]).flatten().reduce(f64::min)
    }

    /// Runs the static slots, first come first served. Returns how many lanes are idle.
    pub fn serve_static(&mut self, state: &mut RunState, waiting: &mut VecDeque<MemberSlot>) -> usize {
        for lane in 0..self.0.len() {
            self.0[lane].restart_if_due(state);
            if let Some(attempt) = self.0[lane].close_turn_if_over(state) {
                state.suspend(attempt);
            }
            if self.0[lane].turn.is_none()
                && let Some(slot) = self.next_slot(state, waiting)
            {
                self.0[lane].open_turn(state, slot);
            }
        }
        self.0.iter().filter(|lane| lane.turn.is_none()).count()
    }

    pub fn serve(&mut self, state: &mut RunState) {
        self.split_vacant_lanes(state);
        // Scheduled members are placed before stand-ins, so that a stand-in never takes their place.
        (0..self.0.len()).for_each(|lane| self.follow_slots(state, lane));
        for lane in 0..self.0.len() {
            if self.0[lane].turn.is_none()
                && let Some(member) = self.stand_in(state)
            {
                self.0[lane].open_turn(state, MemberSlot { member, seconds: f64::INFINITY });
            }
            self.0[lane].restart_if_due(state);
        }
    }

    /// The cores of a multi-threaded solver that has left go to one stand-in each.
    fn split_vacant_lanes(&mut self, state: &RunState) {
        for lane in 0..self.0.len() {
            let Lane { cores, turn, slots } = &mut self.0[lane];
            let member = turn.map(|turn| state.attempts[turn.attempt.0].worker.member);
            let member = member.or(slots.front().map(|slot| slot.member));
            if !member.is_some_and(|member| state.is_available(member)) {
                let freed = cores.split_off(1);
                self.0.extend(freed.into_iter().map(Lane::new));
            }
        }
    }

    fn follow_slots(&mut self, state: &mut RunState, lane: usize) {
        let previous = self.0[lane].close_turn_if_over(state).filter(|id| state.attempts[id.0].is_live());
        if self.0[lane].turn.is_some() {
            return;
        }
        let mut slots = std::mem::take(&mut self.0[lane].slots);
        let holder = previous.map(|id| state.attempts[id.0].worker.member);
        let next = self.next_slot(state, &mut slots).or(holder.map(|member| MemberSlot { member, seconds: 0.0 }));
        if let Some(MemberSlot { member, seconds }) = next {
            if let Some(previous) = previous.filter(|_| holder != Some(member)) {
                state.suspend(previous);
            }
            let seconds = if slots.is_empty() { f64::INFINITY } else { seconds };
            self.0[lane].open_turn(state, MemberSlot { member, seconds });
        }
        self.0[lane].slots = slots;
    }

    /// Takes the first slot whose member can start now, and discards those before it.
    fn next_slot(&self, state: &RunState, slots: &mut VecDeque<MemberSlot>) -> Option<MemberSlot> {
        slots.retain(|slot| state.is_available(slot.member));
        std::iter::from_fn(|| slots.pop_front()).find(|slot| !self.holds_a_core(state, slot.member))
    }

    /// The best member for an idle core, preferring one that has no slot of its own to come.
    fn stand_in(&self, state: &RunState) -> Option<usize> {
        let has_slot = |member| self.0.iter().flat_map(|lane| &lane.slots).any(|slot| slot.member == member);
        let idle = state.available().filter(|&member| !self.holds_a_core(state, member));
        idle.min_by_key(|&member| (state.config.members[member].is_improver(), has_slot(member)))
    }

    fn holds_a_core(&self, state: &RunState, member: usize) -> bool {
        let attempt = state.attempt_of(Worker::first(member));
        self.0.iter().filter_map(|lane| lane.turn).any(|turn| attempt == Some(turn.attempt))
    }
}
