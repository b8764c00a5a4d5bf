//! Exactly sunny-cp 2 (Amadini, Gabbrielli and Mauro, IJCAI 2015): static slots beside the prediction, then the
//! predicted slots in order. Its two constants, the waiting and restart thresholds, are each member's own.

mod lanes;

use self::lanes::Lanes;
use super::planning::{Plan, Planning, one_core_each, out_of_memory, solvers_then_improvers};
use super::{Opening, Placement, Scheduler};
use crate::event::{AttemptId, AttemptState, EventKind};
use crate::run::state::RunState;
use crate::schedule::{Schedule, Slot};

#[derive(Clone, Debug)]
pub struct Paper {
    planning: Planning,
    lanes: Lanes,
}

impl Paper {
    pub fn new(cores: usize) -> Self {
        Self { planning: Planning::default(), lanes: Lanes::new(cores) }
    }
}

impl Scheduler for Paper {
    fn begin(&mut self, state: &mut RunState) {
        self.planning = Planning::new(state, one_core_each(state, solvers_then_improvers(state)));
    }

    fn take_prediction(&mut self, schedule: Schedule) -> bool {
        self.planning.take_prediction(schedule)
    }

    fn serve(&mut self, state: &mut RunState) {
        if !self.has_planned() {
            let idle = self.lanes.serve_static(state, &mut self.planning.waiting);
            if idle > 0 {
                self.planning.ask_if_due(state);
            }
            let Some(schedule) = self.planning.schedule(state).filter(|_| idle == state.config.cores) else { return };
            self.lanes = Lanes::following(state, &schedule);
            self.planning.plan = Plan::Adopted;
            state.emit(EventKind::Planned { schedule });
        }
        self.lanes.serve(state);
    }

    fn next_deadline(&self, state: &RunState) -> Option<f64> {
        self.lanes.next_deadline(state)
    }

    fn has_planned(&self) -> bool {
        matches!(self.planning.plan, Plan::Adopted)
    }

    fn take_failure(&mut self, state: &mut RunState, attempt: AttemptId, reason: String) {
        state.fail(attempt, reason);
    }

    /// Gives up the largest suspended attempt, or else the largest running one.
    fn free_memory(&mut self, state: &mut RunState, usage: &[(AttemptId, u64)]) {
        let is_suspended = |id: AttemptId| state.attempts[id.0].state == AttemptState::Suspended;
        if let Some(&(id, bytes)) = usage.iter().max_by_key(|&&(id, bytes)| (is_suspended(id), bytes)) {
            state.fail(id, out_of_memory(bytes));
        }
    }

    fn vacate(&mut self) {
        self.lanes.vacate();
    }

    fn opening(&self, state: &RunState) -> Opening {
        let schedule = self.planning.schedule(state).unwrap_or_default();
        let place = |member: usize| {
            let solver = &state.config.members[member].id;
            let seconds = |slots: &[Slot], is_counted: &dyn Fn(&Slot) -> bool| -> f64 {
                slots.iter().filter(|slot| is_counted(slot)).map(|slot| slot.seconds.max(f64::EPSILON)).sum()
            };
            let part = |slots: &[Slot]| seconds(slots, &|slot| slot.solver == *solver) / seconds(slots, &|_| true);
            let cores: f64 = schedule.cores.iter().filter(|slots| !slots.is_empty()).map(|slots| part(slots)).sum();
            let is_dedicated = cores >= 1.0;
            let reason = match is_dedicated {
                true => "It is among those with the most time in SUNNY's schedule, so it has a core.",
                false => "SUNNY gives it time for the neighbours that it solves, on the last core.",
            };
            let (solver, threads) = (solver.clone(), (cores as usize).max(1));
            (cores > 0.0).then(|| Placement { solver, workers: 1, threads, cores, is_dedicated, reason: reason.into() })
        };
        let mut placements: Vec<_> = state.available().filter_map(place).collect();
        placements.sort_by(|a, b| b.cores.total_cmp(&a.cores));
        Opening { idle_cores: state.config.cores.saturating_sub(schedule.cores.len()), schedule, placements }
    }
}
