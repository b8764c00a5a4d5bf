//! Reads a schedule as a prior: who has cores to itself, and who is expected to do well on the open ones.

use std::collections::{BTreeMap, BTreeSet};

use sunlit_model::capability::{Family, inner_searches};

use super::tuning::TUNING;
use crate::run::ledger::Author;
use crate::run::policy::planning::{MemberSlot, member_slots, one_core_each, sole_member};
use crate::run::state::RunState;
use crate::run::worker::Worker;
use crate::schedule::Schedule;

#[derive(Debug, Default)]
pub struct Lineup {
    /// The workers with cores of their own, and how many each has.
    pub dedicated: Vec<(Worker, usize)>,
    /// The cores' worth of slots that the schedule gives other members.
    pub guests: BTreeMap<usize, f64>,
    /// Those of them that come before the main solver of their core, because they win fast or never.
    pub openers: Vec<usize>,
    /// How many cores go by turns.
    pub open: usize,
}

impl Lineup {
    pub fn of(state: &RunState, schedule: &Schedule) -> Self {
        let mut lineup = Self { open: state.config.cores, ..Self::default() };
        let (mut successors, mut replaced) = (successors(state, schedule), BTreeSet::new());
        for slots in schedule.cores.iter().take(state.config.cores) {
            let mut slots = member_slots(state, slots);
            slots.retain(|slot| !state.config.members[slot.member].is_improver());
            let first = slots.front().map(|slot| slot.member);
            slots.retain(|slot| state.is_available(slot.member) && is_of_use(state, slot.member));
            let is_vacated = slots.is_empty() && first.is_some_and(|member| replaced.insert(member));
            if let Some(member) = if is_vacated { successors.next() } else { sole_member(&slots) } {
                lineup.dedicate(state, member);
                continue;
            }
            let seconds = |slot: &MemberSlot| slot.seconds.max(f64::EPSILON);
            let longest = slots.iter().map(seconds).fold(0.0, f64::max);
            lineup.openers.extend(slots.iter().take_while(|slot| seconds(slot) < longest).map(|slot| slot.member));
            let total: f64 = slots.iter().map(seconds).sum();
            slots.iter().for_each(|slot| *lineup.guests.entry(slot.member).or_default() += seconds(slot) / total);
        }
        let wanted = lineup.wanted_open(state);
        while lineup.open < wanted {
            let last = lineup.dedicated.iter().rposition(|&(_, threads)| threads == 1);
            let Some(last) = last.filter(|&place| place > 0 || state.config.cores == 1) else { break };
            *lineup.guests.entry(lineup.dedicated.remove(last).0.member).or_default() += 1.0;
            lineup.open += 1;
        }
        lineup
    }

    fn dedicate(&mut self, state: &RunState, member: usize) {
        self.open -= 1;
        let copy = self.dedicated.iter().filter(|(worker, _)| worker.member == member).count();
        match self.dedicated.iter_mut().find(|(worker, _)| worker.member == member) {
            Some((_, threads)) if state.config.members[member].capabilities.parallel => *threads += 1,
            _ => self.dedicated.push((Worker { member, copy }, 1)),
        }
    }

    pub fn dedicates_to(&self, member: usize) -> bool {
        self.dedicated.iter().any(|(worker, _)| worker.member == member)
    }

    /// Whether a dedicated solver makes this member's search in one of its threads.
    pub fn covers(&self, state: &RunState, member: usize) -> bool {
        let id = |member: usize| state.config.members[member].id.as_str();
        let mut inner = self.dedicated.iter().flat_map(|&(worker, threads)| inner_searches(id(worker.member), threads));
        inner.any(|inner| inner == id(member))
    }

    /// How many cores should be open: a fixed part of them, as far as the other members can fill it.
    fn wanted_open(&self, state: &RunState) -> usize {
        let part = if state.ledger.sense.is_some() { TUNING.open_part_optimising } else { TUNING.open_part_satisfying };
        let wanted = ((state.config.cores as f64 * part).round() as usize).max(1);
        let others = state.available().filter(|&member| !self.dedicates_to(member) && !self.covers(state, member));
        if best_improver(state).is_some() { wanted } else { wanted.min(others.count()) }
    }
}

/// Once there is a proof that waits to be confirmed, only another solver that proves is.
pub fn is_of_use(state: &RunState, member: usize) -> bool {
    let can_confirm = |prover: Author| prover.is_independent_of(Author::Member(member), &state.config);
    state.ledger.proofs().next().is_none_or(|(prover, _)| state.is_prover(member) && can_confirm(prover))
}

/// Who takes the place of a solver that has left, best first.
fn successors(state: &RunState, schedule: &Schedule) -> impl Iterator<Item = usize> {
    let mut members: Vec<_> =
        if is_for_mip(state) { mip_solvers(state).collect() } else { state.schedulable().collect() };
    members.retain(|&member| is_of_use(state, member) && !schedule.includes(&state.config.members[member].id));
    members.into_iter()
}

/// The schedule, changed where the knowledge base cannot know better: it has few models with continuous variables,
/// and no run in which solvers cooperate.
pub fn fitted(state: &RunState, schedule: Schedule) -> Schedule {
    let mut schedule = on_mip_solvers(state).unwrap_or(schedule);
    let lineup = Lineup::of(state, &schedule);
    let Some(&(wide, threads)) = lineup.dedicated.iter().find(|&&(_, threads)| threads > 1) else { return schedule };
    let id = &state.config.members[wide.member].id;
    let mut kept = threads.saturating_sub(lineup.wanted_open(state).saturating_sub(lineup.open)).max(1);
    // A second thread of CP-SAT only searches neighbourhoods, which an open core does better.
    if kept == 2 && inner_searches(id, kept + 1).next().is_some() && best_improver(state).is_some() {
        kept = 1;
    }
    let unplanned = state.schedulable().filter(|&member| !schedule.includes(&state.config.members[member].id));
    let heirs: Vec<usize> = match best_improver(state) {
        Some(improver) => vec![improver; threads],
        None => unplanned.filter(|&member| !lineup.covers(state, member)).collect(),
    };
    let mut heirs = one_core_each(state, heirs).cores.into_iter();
    let own = schedule.cores.iter_mut().filter(|slots| matches!(&slots[..], [only] if only.solver == *id));
    for slots in own.skip(kept) {
        let seconds = slots[0].seconds;
        *slots = heirs.next().unwrap_or_default();
        slots.iter_mut().for_each(|slot| slot.seconds = seconds);
    }
    schedule
}

/// Whether the model has continuous variables, and is linear or has no learning solver that can take it.
pub fn is_for_mip(state: &RunState) -> bool {
    let has_learner = || state.available().any(|member| state.family(member) == Family::Learning);
    state.survey.has_floats && (state.survey.is_linear || !has_learner()) && mip_solvers(state).next().is_some()
}

/// For such a model: half of the cores to the MIP solvers, and the rest to neighbourhoods.
fn on_mip_solvers(state: &RunState) -> Option<Schedule> {
    let first = mip_solvers(state).next().filter(|_| is_for_mip(state))?;
    let half = state.config.cores.div_ceil(2);
    let threads = if state.config.members[first].capabilities.parallel { half } else { 1 };
    let solvers = std::iter::repeat_n(first, threads).chain(mip_solvers(state).skip(1));
    Some(match best_improver(state) {
        Some(improver) => one_core_each(state, solvers.take(half).chain(std::iter::repeat(improver))),
        None => one_core_each(state, solvers),
    })
}

/// In the portfolio's order, after one that has led the user's own runs. The base has not measured them all alike.
pub fn mip_solvers(state: &RunState) -> impl Iterator<Item = usize> + '_ {
    let leader = state.prior.leader.as_deref().and_then(|id| state.config.position(id));
    let others = (0..state.members.len()).filter(move |&member| Some(member) != leader);
    leader.into_iter().chain(others).filter(|&member| state.is_available(member) && state.family(member) == Family::Mip)
}

/// The neighbourhood search that suits the model, if it has an objective.
fn best_improver(state: &RunState) -> Option<usize> {
    let (members, is_for_mip) = (&state.config.members, is_for_mip(state));
    let improvers =
        state.available().filter(|&member| members[member].is_improver() && !members[member].is_local_search());
    improvers
        .min_by_key(|&member| members[member].is_mip_search() != is_for_mip)
        .filter(|_| state.ledger.sense.is_some())
}
