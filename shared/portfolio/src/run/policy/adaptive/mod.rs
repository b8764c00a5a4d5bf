//! The default policy.
//!
//! The schedule's first solvers are *dedicated*: they have cores of their own, and lend part of that time
//! while others outpace them. All other cores are *open*, and one rule divides them: each member bids the
//! weight of its role, times its lift in the prior, times the merit of its progress, and may be as many workers as it
//! wins cores.

mod admission;
mod faults;
mod lineup;
mod preview;
mod roles;
mod seat;
mod seating;
mod shares;
mod standing;
mod tries;
mod tuning;

use std::collections::BTreeMap;

use self::faults::Faults;
use self::lineup::fitted;
use self::roles::{Casting, Role};
use self::seat::{Seat, Turn};
use self::shares::{Bid, can_have_copies};
use self::standing::Standings;
use self::tuning::TUNING;
use super::planning::{Plan, Planning, one_core_each, solvers_then_improvers};
use super::{Opening, Scheduler};
use crate::event::{AttemptId, EventKind};
use crate::run::state::RunState;
use crate::run::worker::Worker;
use crate::schedule::Schedule;

#[derive(Clone, Debug, Default)]
pub struct Adaptive {
    planning: Planning,
    /// The prior, or until there is one a guess at it.
    schedule: Schedule,
    seats: BTreeMap<Worker, Seat>,
    standings: Standings,
    faults: Faults,
    /// The part of its cores' time that each worker is to have, since `accounted`.
    parts: BTreeMap<Worker, f64>,
    accounted: f64,
    /// When to look again for a worker for an idle core.
    review: Option<f64>,
    specialist_since: Option<f64>,
}

impl Adaptive {
    fn is_adopted(&self) -> bool {
        matches!(self.planning.plan, Plan::Adopted)
    }

    /// The schedule that is ready to be adopted.
    fn prior(&self, state: &RunState) -> Option<Schedule> {
        let schedule = self.planning.schedule(state)?;
        Some(if state.survey.is_plan_given { schedule } else { fitted(state, schedule) })
    }

    /// `room` says how many workers a member could have, beyond a number of dedicated ones.
    fn bids(&self, casting: &Casting, room: impl Fn(usize, usize) -> usize) -> Vec<Bid> {
        let Casting { state, lineup, .. } = casting;
        let open =
            casting.cast(|member| self.standings.merit(member) > 1.0).into_iter().map(|(member, role, weight)| {
                let lags = state.attempt_of(Worker::first(member)).is_some_and(|id| state.could_restart(id));
                let handicap = if lags && role == Role::Guest { TUNING.laggard } else { 1.0 };
                (member, role, weight * handicap * self.standings.merit(member))
            });
        let leaders = lineup.dedicated.iter().filter(|(worker, _)| worker.copy == 0);
        let bid = |(member, role, weight)| {
            let dedicated = lineup.dedicated.iter().filter(|(worker, _)| worker.member == member).count();
            Bid { member, role, weight, dedicated, room: room(member, dedicated) }
        };
        open.chain(leaders.map(|(worker, _)| (worker.member, Role::Dedicated, 0.0))).map(bid).collect()
    }
}

impl Scheduler for Adaptive {
    fn begin(&mut self, state: &mut RunState) {
        let mut members = solvers_then_improvers(state);
        if let Some(place) = members.iter().position(|&member| state.config.members[member].capabilities.parallel) {
            let spare = state.config.cores.saturating_sub(members.len());
            members.splice(place..place, vec![members[place]; spare]);
        }
        let early = members.first().copied().filter(|_| state.config.cores <= TUNING.early_start_cores);
        self.schedule = fitted(state, one_core_each(state, early));
        self.planning = Planning::new(state, one_core_each(state, members));
        (self.accounted, self.review) = (state.now, Some(state.now));
    }

    fn take_prediction(&mut self, schedule: Schedule) -> bool {
        self.planning.take_prediction(schedule)
    }

    fn serve(&mut self, state: &mut RunState) {
        self.specialist_since = self.specialist_since.or(Some(state.now)).filter(|_| state.survey.has_specialist);
        if let Some(schedule) = self.prior(state).filter(|_| self.planning.waiting.is_empty()) {
            (self.planning.plan, self.schedule, self.review) = (Plan::Adopted, schedule.clone(), Some(state.now));
            state.emit(EventKind::Planned { schedule });
        }
        let is_due = self.review.is_some_and(|time| state.now >= time);
        if is_due || self.seats.is_empty() || self.seats.values().any(|seat| seat.is_over(state)) {
            self.reseat(state);
        }
    }

    fn next_deadline(&self, state: &RunState) -> Option<f64> {
        let can_grow = |member: usize| self.review.is_some() && can_have_copies(state, member);
        let has_choices = state.available().nth(1).is_some() || state.available().any(can_grow);
        let ends = self.seats.values().map(|seat| seat.end(state));
        ends.chain(self.review).reduce(f64::min).filter(|_| has_choices || !self.is_adopted())
    }

    fn has_planned(&self) -> bool {
        self.is_adopted()
    }

    fn take_failure(&mut self, state: &mut RunState, attempt: AttemptId, reason: String) {
        self.faults.take_failure(state, attempt, reason);
    }

    fn free_memory(&mut self, state: &mut RunState, usage: &[(AttemptId, u64)]) {
        self.faults.free_memory(state, usage, |worker| {
            let is_dedicated = self.seats.get(&worker).is_some_and(|seat| seat.turn == Turn::Dedicated);
            (is_dedicated, self.parts.get(&worker).copied().unwrap_or(0.0))
        });
    }

    fn vacate(&mut self) {
        self.seats.clear();
        self.parts.clear();
    }

    fn opening(&self, state: &RunState) -> Opening {
        self.preview(state)
    }
}
