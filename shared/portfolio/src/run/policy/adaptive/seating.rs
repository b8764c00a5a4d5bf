//! Turns shares into turns. Each worker is owed its share of every second, and a free core goes to whoever is owed most.

use std::collections::{BTreeMap, BTreeSet};

use super::Adaptive;
use super::admission::Admission;
use super::lineup::Lineup;
use super::roles::{Casting, Role, Stage};
use super::seat::{Seat, Turn, restart_if_behind};
use super::shares::{Share, shares};
use super::tries::probe;
use super::tuning::TUNING;
use crate::run::policy::planning::Plan;
use crate::run::state::RunState;
use crate::run::worker::Worker;

/// The workers that are to run next, in the order that they were picked.
#[derive(Clone)]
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
        let mut lineup = Lineup::of(state, &self.schedule);
        lineup.dedicated.retain(|(worker, _)| worker.copy < self.faults.most_workers(worker.member));
        let lent = self.pick_all(state, &lineup, picks.clone(), true);
        // A solver lends all its threads or none, and the others may not fill them.
        let is_in_vain =
            lent.free > 0 && lineup.dedicated.iter().any(|&(worker, threads)| threads > 1 && !lent.has(worker));
        let picks = if is_in_vain { self.pick_all(state, &lineup, picks, false) } else { lent };
        self.carry_out(state, &picks.chosen);
        let patience = if self.is_adopted() { TUNING.turn.at(state.now) } else { TUNING.prediction_patience };
        self.review = (picks.free > 0).then_some(state.now + patience);
    }

    fn pick_all(&mut self, state: &RunState, lineup: &Lineup, mut picks: Picks, wide_may_lend: bool) -> Picks {
        self.parts.clear();
        for &(worker, threads) in &lineup.dedicated {
            let standing = self.standings.of(worker);
            self.parts.insert(worker, standing.tenure);
            let lends = standing.tenure < 1.0 && standing.credit < 0.0 && (threads == 1 || wide_may_lend);
            if !lends || self.seats.contains_key(&worker) {
                picks.pick(state, worker, threads, Turn::Dedicated);
            }
        }
        if self.is_adopted() || state.now >= state.began + TUNING.prediction_patience {
            self.pick_open(state, lineup, &mut picks);
        }
        lineup.dedicated.iter().for_each(|&(worker, threads)| picks.pick(state, worker, threads, Turn::Dedicated));
        picks
    }

    fn keep_accounts(&mut self, state: &RunState) {
        let seconds = state.now - std::mem::replace(&mut self.accounted, state.now);
        for (worker, standing) in &mut self.standings.0 {
            let had = if self.seats.contains_key(worker) { 1.0 } else { 0.0 };
            let most = TUNING.most_credit * TUNING.turn.at(state.now) + state.cost(worker.member).seconds;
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
        let has_copies = state.now >= state.began + TUNING.easy_seconds;
        let room = |member: usize, dedicated: usize| {
            let live = state.live.range(Worker { member, copy: dedicated }..Worker::first(member + 1)).count();
            let room = live + picks.admission.room_for(state, member);
            let most = if has_copies { self.faults.most_workers(member) } else { 1 };
            room.min(most.saturating_sub(dedicated))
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
        // Its share may be so small that it would never earn the turn that shows its merit.
        if standing.has_only_read && state.now >= state.began + TUNING.easy_seconds {
            return (Turn::Open, f64::MAX);
        }
        // A refutation depends on the bound, so each solution that stalls is worth one cheap try.
        if let Some(turn) =
            probe.filter(|&turn| is_new || turn == Turn::Probe && standing.last_turn < Some(state.ledger.improved_at))
        {
            return (turn, f64::MAX);
        }
        let loading = if state.attempt_of(share.worker).is_none() { state.cost(member).seconds } else { 0.0 };
        let opens = is_new && lineup.openers.contains(&member);
        let urgency = match share {
            _ if share.is_whole() => f64::INFINITY,
            _ if share.is_negligible() => f64::NEG_INFINITY,
            // A search that suits the model often settles it in one turn.
            _ if is_new && share.role == Role::Variant && state.ledger.sense.is_some() => {
                TUNING.most_credit * turn + share.part - loading
            }
            _ => standing.credit + turn * if opens { 1.0 } else { share.part } - loading,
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
                let standing = self.standings.of(worker);
                (standing.last_turn, standing.has_only_read) = (Some(state.now), turn == Turn::Reading);
                self.seats.insert(worker, Seat::take(state, worker, &cores, turn));
            }
        }
    }
}
