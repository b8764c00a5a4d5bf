//! The shared core: scheduled solvers, neighbourhood search and probes take short turns on it.
//!
//! This is stride scheduling. Each member's pass advances by the time that it used over its
//! weight, and the lowest pass goes next. The weight is its share of the plan times its merit.

use super::Run;
use super::lanes::Booking;
use crate::capability::Family;

/// The shortest turn, in seconds. Turns grow with the run, so that switching stays negligible.
const MIN_TURN: f64 = 0.5;
const TURN_PER_SECOND_RUN: f64 = 0.04;
/// Against 1 for the lane's scheduled solvers together.
const IMPROVER_SHARE: f64 = 1.0;
const PROBE_SHARE: f64 = 0.06;
/// Seconds without a better solution before probes begin, or this share of the run if that is more.
const STALL: f64 = 1.0;
const STALL_PER_SECOND_RUN: f64 = 0.1;
/// The merit of the member that improves the objective fastest.
const LEADING_MERIT: f64 = 4.0;
/// The merit of any other member that made progress in its last turn.
const USEFUL_MERIT: f64 = 1.5;
/// Merit halves with each fruitless turn, down to this.
const LEAST_MERIT: f64 = 0.5;
/// The same for a member that is still compiling.
const LEAST_MERIT_COMPILING: f64 = 0.25;

/// A member's record on the shared core.
#[derive(Clone, Debug)]
pub struct Standing {
    pass: f64,
    merit: f64,
    /// Objective gained per second in its last turn.
    rate: f64,
    /// Objective gained in this turn, if it has made any progress.
    gain: Option<f64>,
    /// Its share when its turn began.
    share: f64,
    /// When its last turn began.
    began: f64,
}

impl Default for Standing {
    fn default() -> Self {
        Self { pass: 0.0, merit: 1.0, rate: 0.0, gain: None, share: 1.0, began: 0.0 }
    }
}

impl Standing {
    /// Notes progress, with the gain in objective where that can be told.
    pub fn credit(&mut self, gain: Option<f64>) {
        *self.gain.get_or_insert(0.0) += gain.unwrap_or(0.0);
    }
}

impl Run {
    pub(super) fn rotate(&mut self, lane: usize) {
        let began = self.lanes[lane].turn.as_ref().map(|turn| turn.began);
        let previous = self.close_turn_if_over(lane);
        if self.lanes[lane].turn.is_some() {
            return;
        }
        let mut clock = 0.0;
        if let Some((id, began)) = previous.zip(began) {
            let attempt = &self.attempts[id.0];
            clock = self.seats[attempt.member].standing.pass;
            self.settle_turn(attempt.member, self.now - began, attempt.ready);
        }
        // A member that was away joins at the present, and is owed nothing for its absence.
        let pass = |(member, share): (usize, f64)| {
            // A refutation depends on the bound, so each stalled solution is worth one cheap try.
            let is_owed = self.is_cheap_probe(member, share) && self.seats[member].standing.began < self.last_progress;
            if is_owed { clock } else { self.seats[member].standing.pass.max(clock) }
        };
        let next = self.candidates(lane).into_iter().map(|candidate| (candidate, pass(candidate)));
        let Some(((member, share), pass)) = next.min_by(|a, b| a.1.total_cmp(&b.1)) else { return };
        let standing = &mut self.seats[member].standing;
        (standing.pass, standing.share, standing.gain, standing.began) = (pass, share, None, self.now);
        if let Some(id) = self.seats[member].attempt
            && self.config.members[member].capabilities.family == Family::Propagation
            && self.could_restart(id)
        {
            self.retire_for_restart(id);
        }
        let turn = MIN_TURN.max(self.now * TURN_PER_SECOND_RUN);
        let seconds = if self.is_cheap_probe(member, share) { turn / 2.0 } else { turn };
        self.hand_over(lane, previous, Booking { member, seconds });
    }

    /// A solver that only propagates starts at once, and refutes quickly or not at all.
    fn is_cheap_probe(&self, member: usize, share: f64) -> bool {
        share == PROBE_SHARE && self.config.members[member].capabilities.family == Family::Propagation
    }

    /// Who may have the next turn, with their shares.
    fn candidates(&self, lane: usize) -> Vec<(usize, f64)> {
        let is_free = |member: usize| self.is_available(member) && !self.holds_a_core(member);
        let bookings = || self.lanes[lane].bookings.iter().filter(|booking| is_free(booking.member));
        let seconds = |booking: &Booking| booking.seconds.max(f64::EPSILON);
        let total: f64 = bookings().map(seconds).sum();
        let mut candidates: Vec<_> = bookings().map(|booking| (booking.member, seconds(booking) / total)).collect();
        if candidates.is_empty() {
            candidates.extend(self.stand_in().map(|member| (member, 1.0)));
        }
        let family = |member: usize| self.config.members[member].capabilities.family;
        let is_stalled =
            self.mechanisms().probes && self.now >= self.last_progress + STALL.max(self.now * STALL_PER_SECOND_RUN);
        for member in self.ranking.iter().copied().filter(|&member| is_free(member)) {
            if candidates.iter().any(|&(other, _)| family(other) == family(member)) {
                continue;
            }
            if self.config.members[member].is_improver() {
                candidates.extend(self.evidence.objective().map(|_| (member, IMPROVER_SHARE)));
            } else if is_stalled {
                candidates.push((member, PROBE_SHARE));
            }
        }
        candidates
    }

    fn settle_turn(&mut self, member: usize, seconds: f64, searched: bool) {
        let others = self.seats.iter().enumerate().filter(|&(other, seat)| other != member && seat.exit.is_none());
        let fastest_other = others.map(|(_, seat)| seat.standing.rate).fold(0.0, f64::max);
        let adapts = self.mechanisms().adaptation;
        let standing = &mut self.seats[member].standing;
        standing.rate = standing.gain.unwrap_or(0.0) / seconds.max(MIN_TURN);
        if adapts {
            standing.merit = match standing.gain {
                Some(_) if standing.rate > fastest_other => LEADING_MERIT,
                Some(_) => USEFUL_MERIT,
                None => (standing.merit / 2.0).max(if searched { LEAST_MERIT } else { LEAST_MERIT_COMPILING }),
            };
        }
        // A probe that has found something is no longer a long shot.
        let share = if adapts && standing.gain.is_some() { standing.share.max(0.5) } else { standing.share };
        standing.pass += seconds / (share * standing.merit);
    }
}
