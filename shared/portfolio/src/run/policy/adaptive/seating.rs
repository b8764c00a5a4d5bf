//! Turns shares into turns. Each worker is owed its share of every second, and a free core goes to whoever is owed most.

use std::collections::{BTreeMap, BTreeSet};

use sunlit_model::capability::Family;

use super::Adaptive;
use super::admission::Admission;
use super::lineup::Lineup;
use super::roles::{Casting, Role, Stage};
use super::seat::{Seat, Turn};
use super::shares::{Share, shares};
use super::tuning::TUNING;
use crate::run::config::DEFAULT_RESTART;
use crate::run::policy::planning::Plan;
use crate::run::state::RunState;
use crate::run::worker::Worker;

/// Nobody is owed, or owes, more than this many turns and its time to load.
const MOST_CREDIT: f64 = 2.0;
/// A solver with less than this of a core in the schedule is there because it wins fast or never, so it goes first.
/// A MIP solver seldom wins fast.
const SHORT_SLOT: f64 = 0.5;

/// The workers that are to run next, in the order that they were picked.
struct Picks {
    chosen: Vec<(Worker, usize, Turn)>,
    free: usize,
    admission: Admission,
}

impl Picks {
    fn has(&self, worker: Worker) -> bool {
        self.chosen.iter().any(|&(other, ..)| other == worker)
    }

    fn pick(&mut self, state: &RunState, worker: Worker, threads: usize, turn: Turn) {
        let is_exempt = state.attempt_of(worker).is_some() || matches!(turn, Turn::Static(_));
        if threads <= self.free && !self.has(worker) && (is_exempt || self.admission.admit(state, worker.member)) {
            self.chosen.push((worker, threads, turn));
            self.free -= threads;
        }
    }
}

impl Adaptive {
    /// Ends the turns that are over, and gives out every core that is free or that a dedicated worker is due.
    pub(super) fn reseat(&mut self, state: &mut RunState) {
        self.keep_accounts(state);
        let lister = self.sole_lister(state);
        for (worker, seat) in self.seats.extract_if(.., |_, seat| seat.is_over(state)) {
            self.standings.settle(state, worker, &seat);
        }
        if let Some(chosen) = lister {
            self.review = None;
            self.parts.clear();
            return self.carry_out(state, &[chosen]);
        }
        let admission = Admission::new(state, self.faults.memory_ceiling(state));
        let mut picks = Picks { chosen: Vec::new(), free: state.config.cores, admission };
        self.pick_static(state, &mut picks);
        let lineup = Lineup::of(state, &self.schedule);
        self.parts.clear();
        for &(worker, threads) in &lineup.dedicated {
            let standing = self.standings.of(worker);
            self.parts.insert(worker, standing.tenure);
            if standing.tenure >= 1.0 || standing.credit >= 0.0 || self.seats.contains_key(&worker) {
                picks.pick(state, worker, threads, Turn::Dedicated);
            }
        }
        if self.is_adopted() || state.now >= state.began + TUNING.prediction_patience {
            self.pick_open(state, &lineup, &mut picks);
        }
        lineup.dedicated.iter().for_each(|&(worker, threads)| picks.pick(state, worker, threads, Turn::Dedicated));
        self.carry_out(state, &picks.chosen);
        let patience = if self.is_adopted() { TUNING.turn.at(state.now) } else { TUNING.prediction_patience };
        self.review = (picks.free > 0).then_some(state.now + patience);
    }

    /// The worker that is to list solutions alone, with its threads and its turn: the one that does so fast, and at
    /// the start the one that is likeliest to. Printing then takes a core itself.
    fn sole_lister(&self, state: &RunState) -> Option<(Worker, usize, Turn)> {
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
            None => {
                let is_first = self.standings.0.is_empty() && state.available().nth(1).is_some();
                Some((quick_solver(state).filter(|_| is_first)?, 1, Turn::QuickTry))
            }
        }
    }

    fn keep_accounts(&mut self, state: &RunState) {
        let seconds = state.now - std::mem::replace(&mut self.accounted, state.now);
        for (worker, standing) in &mut self.standings.0 {
            let had = if self.seats.contains_key(worker) { 1.0 } else { 0.0 };
            let most = MOST_CREDIT * TUNING.turn.at(state.now) + state.cost(worker.member).seconds;
            standing.credit = match self.parts.get(worker) {
                Some(part) => (standing.credit + (part - had) * seconds).clamp(-most, most),
                None => standing.credit.min(0.0),
            };
        }
    }

    /// The user's static slots come before all else, and then the prediction.
    fn pick_static(&mut self, state: &mut RunState, picks: &mut Picks) {
        for (&worker, seat) in self.seats.iter().filter(|(_, seat)| matches!(seat.turn, Turn::Static(_))) {
            picks.pick(state, worker, 1, seat.turn);
        }
        while picks.free > 0
            && let Some(slot) = self.planning.waiting.pop_front()
        {
            if state.is_available(slot.member) {
                picks.pick(state, Worker::first(slot.member), 1, Turn::Static(slot.seconds));
            }
        }
        if picks.free > 0 {
            self.planning.ask_if_due(state);
            picks.free -= usize::from(matches!(self.planning.plan, Plan::Pending));
        }
    }

    fn pick_open(&mut self, state: &RunState, lineup: &Lineup, picks: &mut Picks) {
        let stage = Stage::of(state, self.specialist_since);
        let has_copies = state.now >= state.began + TUNING.copies_after;
        let room = |member: usize, dedicated: usize| {
            let live = state.live.range(Worker { member, copy: dedicated }..Worker::first(member + 1)).count();
            let room = live + picks.admission.room_for(state, member);
            if has_copies { room } else { room.min(usize::from(dedicated == 0)) }
        };
        let shares = shares(state, picks.free, &self.bids(&Casting { state, lineup, stage }, room));
        for (&worker, seat) in self.seats.iter().filter(|(_, seat)| seat.turn != Turn::Dedicated) {
            picks.pick(state, worker, 1, seat.turn);
        }
        let probe = probe(state, &shares, stage);
        let mut queue = Vec::new();
        for share in shares {
            self.parts.insert(share.worker, share.part);
            queue.push((
                share.worker,
                self.claim(
                    state,
                    lineup,
                    share,
                    probe.filter(|&(worker, _)| worker == share.worker).map(|(_, turn)| turn),
                ),
            ));
        }
        queue.sort_by(|(_, (_, one)), (_, (_, other))| other.total_cmp(one));
        queue.into_iter().for_each(|(worker, (turn, _))| picks.pick(state, worker, 1, turn));
    }

    /// The turn that a worker would have, and how urgent that is.
    fn claim(&mut self, state: &RunState, lineup: &Lineup, share: Share, probe: Option<Turn>) -> (Turn, f64) {
        let (member, turn) = (share.worker.member, TUNING.turn.at(state.now));
        let standing = self.standings.of(share.worker);
        let is_new = standing.last_turn.is_none() && share.worker.copy == 0;
        if is_new && state.config.members[member].is_local_search() {
            return (Turn::Reading, f64::INFINITY);
        }
        // A refutation depends on the bound, so each solution that stalls is worth one cheap try.
        if let Some(turn) =
            probe.filter(|&turn| is_new || turn == Turn::Probe && standing.last_turn < Some(state.ledger.improved_at))
        {
            return (turn, f64::MAX);
        }
        let loading = if state.attempt_of(share.worker).is_none() { state.cost(member).seconds } else { 0.0 };
        let is_short = is_new
            && state.family(member) != Family::Mip
            && lineup.guests.get(&member).is_some_and(|&cores| cores < SHORT_SLOT);
        let urgency = match share {
            _ if share.is_whole() => f64::INFINITY,
            _ if share.is_negligible() => f64::NEG_INFINITY,
            _ => standing.credit + turn * if is_short { 1.0 } else { share.part } - loading,
        };
        (Turn::Open, urgency)
    }

    fn carry_out(&mut self, state: &mut RunState, chosen: &[(Worker, usize, Turn)]) {
        let threads: BTreeMap<Worker, usize> = chosen.iter().map(|&(worker, threads, _)| (worker, threads)).collect();
        let mut free: BTreeSet<usize> = (0..state.config.cores).collect();
        let mut kept = BTreeMap::new();
        for (worker, id) in state.live.clone() {
            let cores = &state.attempts[id.0].cores;
            if state.attempts[id.0].holds_cores() && threads.get(&worker) == Some(&cores.len()) {
                cores.iter().for_each(|core| _ = free.remove(core));
                kept.insert(worker, cores.clone());
            } else {
                state.suspend(id);
                self.seats.remove(&worker).inspect(|seat| self.standings.settle(state, worker, seat));
            }
        }
        for &(worker, threads, turn) in chosen {
            if !self.seats.contains_key(&worker) {
                restart_if_behind(state, worker, turn);
                let cores =
                    kept.remove(&worker).unwrap_or_else(|| (0..threads).filter_map(|_| free.pop_first()).collect());
                self.standings.of(worker).last_turn = Some(state.now);
                self.seats.insert(worker, Seat::take(state, worker, &cores, turn));
            }
        }
    }
}

/// Whether a member only propagates, and is quick to load.
fn is_cheap(state: &RunState, member: usize) -> bool {
    state.family(member) == Family::Propagation
        && state.cost(member).seconds < TUNING.turn.at(state.now).max(state.began)
}

/// The portfolio's first such solver, which follows the model's own search.
fn quick_solver(state: &RunState) -> Option<Worker> {
    let first = (0..state.members.len()).find(|&member| is_cheap(state, member));
    first.filter(|&member| state.is_available(member) && state.mechanisms().probes).map(Worker::first)
}

/// Who is due a short try, if it has not had one at the best solution.
fn probe(state: &RunState, shares: &[Share], stage: Stage) -> Option<(Worker, Turn)> {
    let mut cast = shares.iter().filter(|share| share.role != Role::Reserve).map(|share| share.worker);
    match state.ledger.sense {
        None => Some((cast.find(|&worker| Some(worker) == quick_solver(state))?, Turn::QuickTry)),
        Some(_) => Some((cast.find(|worker| stage.is_stalled && is_cheap(state, worker.member))?, Turn::Probe)),
    }
}

/// Ends an attempt that cannot be told the best solution, if starting from that gains more than it loses.
fn restart_if_behind(state: &mut RunState, worker: Worker, turn: Turn) {
    let Some(id) = state.attempt_of(worker).filter(|&id| state.could_restart(id)) else { return };
    let (attempt, learns) = (&state.attempts[id.0], state.family(worker.member) != Family::Propagation);
    let (invested, quiet) = (attempt.seconds_run(state.now), attempt.seconds_quiet(state.now));
    let is_due = match state.config.members[worker.member].restart {
        Some(threshold) => quiet >= threshold,
        None if turn == Turn::Dedicated => !learns && quiet >= DEFAULT_RESTART,
        None if learns => state.now - state.ledger.improved_at >= invested,
        None => invested >= state.cost(worker.member).seconds,
    };
    if is_due {
        state.end_for_restart(id);
    }
}
