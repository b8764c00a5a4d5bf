//! Why a member gets time on the open cores, and with what weight before its progress counts.

use sunlit_model::capability::Family;

use super::lineup::{Lineup, is_for_mip, is_of_use, mip_solvers};
use super::tuning::TUNING;
use crate::run::ledger::Author;
use crate::run::state::RunState;
use crate::run::worker::Worker;

/// So little that it counts only where a core would else idle.
const RESERVE_WEIGHT: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Dedicated,
    Guest,
    Mip,
    Improver,
    MipSearch,
    Specialist,
    Generalist,
    Follower,
    Variant,
    Scout,
    Refuter,
    Confirmer,
    Reserve,
}

impl Role {
    pub fn reason(self) -> &'static str {
        match self {
            Self::Dedicated => "The schedule puts it first, so it keeps its cores unless others outpace it.",
            Self::Guest => "The schedule expects it to settle some instances that the others do not.",
            Self::Mip => "The model is linear or has continuous variables, which suits a MIP solver.",
            Self::Improver => "It keeps most of the best solution and solves for the rest.",
            Self::MipSearch => "It fixes most integer variables of the best solution and solves the rest as a MIP.",
            Self::Specialist => "Local search has moves made for the structure of this model.",
            Self::Generalist => "Local search has only general moves for this model, so it gets a small share.",
            Self::Follower => "It starts quickly, and hears every better solution while it works on a proof.",
            Self::Variant => "It is another search of the leading solver, which may succeed where that does not.",
            Self::Scout => "It looks for a first solution in another way than the leader.",
            Self::Refuter => "It gets a short try at a proof when the search stalls.",
            Self::Confirmer => "It can confirm the proof of another solver.",
            Self::Reserve => "It fills a core that would else be idle.",
        }
    }
}

/// How far the search has come.
#[derive(Clone, Copy)]
pub struct Stage {
    pub has_objective: bool,
    pub is_stalled: bool,
    /// Since when local search has been the specialist.
    pub specialist_since: Option<f64>,
}

impl Stage {
    pub fn of(state: &RunState, specialist_since: Option<f64>) -> Self {
        let patience = if state.ledger.solutions == 0 { TUNING.first_stall } else { TUNING.stall.at(state.now) };
        let is_stalled = state.now >= state.ledger.improved_at + patience;
        Self { has_objective: state.ledger.objective().is_some(), is_stalled, specialist_since }
    }
}

/// Casts the members that have no core of their own.
pub struct Casting<'a> {
    pub state: &'a RunState,
    pub lineup: &'a Lineup,
    pub stage: Stage,
}

impl Casting<'_> {
    /// Each member's role and weight. `is_promising` says who has made progress lately.
    pub fn cast(&self, is_promising: impl Fn(usize) -> bool) -> Vec<(usize, Role, f64)> {
        let (state, open) = (self.state, self.lineup.open.max(1) as f64);
        let is_variant = |member: usize| {
            state.is_available(member)
                && !self.lineup.dedicates_to(member)
                && self.role(member, is_promising(member)) == Role::Variant
        };
        let mut cast: Vec<(usize, Role, f64)> = Vec::new();
        for member in state.available().filter(|&member| !self.lineup.dedicates_to(member)) {
            let role = self.role(member, is_promising(member));
            let is_kin = |&&(other, same, _): &&(usize, Role, f64)| {
                same == role && (role == Role::Reserve || state.family(other) == state.family(member))
            };
            let (factor, kin) = match role {
                Role::Mip => (TUNING.mip_kin, mip_solvers(state).take_while(|&other| other != member).count()),
                // The portfolio lists them by what each adds to those before, which the prior does not say.
                Role::Variant => (TUNING.kin, (0..member).filter(|&other| is_variant(other)).count()),
                _ => (TUNING.kin, cast.iter().filter(is_kin).count()),
            };
            let mut weight = self.weight(member, role) * libm::pow(factor, kin as f64) * state.lift(member);
            // On a model for MIP solvers, the early gains of others are soon overtaken.
            if role != Role::Reserve && is_promising(member) && !is_for_mip(state) {
                weight = weight.max(TUNING.promising);
            }
            let planned = self.lineup.guests.get(&member).map_or(0.0, |cores| cores * self.weight(member, Role::Guest));
            cast.push(if planned > weight * open {
                (member, Role::Guest, planned)
            } else {
                (member, role, weight * open)
            });
        }
        cast
    }

    fn role(&self, member: usize, is_promising: bool) -> Role {
        let (state, Stage { has_objective, is_stalled, .. }) = (self.state, self.stage);
        let (described, family, is_for_mip) = (&state.config.members[member], state.family(member), is_for_mip(state));
        let is_linear = state.survey.is_linear || is_for_mip;
        let shares_engine =
            |(worker, _): &(Worker, usize)| state.config.members[worker.member].engine == described.engine;
        let is_variant = self.lineup.dedicated.iter().any(shares_engine);
        let is_wanted = is_stalled || is_promising || self.lineup.open >= TUNING.roomy;
        match family {
            _ if !is_of_use(state, member) => Role::Reserve,
            _ if state.ledger.proofs().next().is_some() => Role::Confirmer,
            _ if described.is_local_search() && self.stage.specialist_since.is_some() => Role::Specialist,
            _ if described.is_local_search() => Role::Generalist,
            _ if described.is_mip_search() && (is_for_mip || has_objective) => Role::MipSearch,
            _ if described.is_improver() && has_objective => Role::Improver,
            Family::Mip if is_linear => Role::Mip,
            _ if !state.mechanisms().probes || self.lineup.covers(state, member) => Role::Reserve,
            Family::Learning if !is_variant && state.takes_solutions_live(member) => Role::Follower,
            Family::Mip if is_wanted => Role::Refuter,
            Family::Mip => Role::Reserve,
            Family::Propagation if is_for_mip && state.survey.is_linear => Role::Reserve,
            _ if is_variant && state.ledger.sense.is_none() => Role::Variant,
            _ if !has_objective => Role::Scout,
            _ if !is_wanted || is_for_mip => Role::Reserve,
            _ if is_variant => Role::Variant,
            _ => Role::Refuter,
        }
    }

    fn weight(&self, member: usize, role: Role) -> f64 {
        let by_kind = |mixed, integer| if is_for_mip(self.state) { mixed } else { integer };
        match role {
            Role::Dedicated | Role::Guest if self.lineup.dedicated.is_empty() => TUNING.unled,
            Role::Dedicated | Role::Guest | Role::Confirmer => 1.0,
            Role::Mip => {
                let specialist = self.state.available().find(|&other| self.role(other, false) == Role::Specialist);
                by_kind(TUNING.mip_mixed, TUNING.mip_integer)
                    .max(specialist.map_or(0.0, |local| self.specialist_weight(local) * TUNING.mip_floor))
            }
            Role::Improver => TUNING.improver,
            Role::MipSearch => by_kind(TUNING.mip_search_mixed, TUNING.mip_search_integer),
            Role::Specialist => self.specialist_weight(member),
            Role::Generalist if self.stage.has_objective => TUNING.generalist,
            Role::Generalist | Role::Scout => TUNING.scout,
            Role::Follower => TUNING.follower,
            Role::Variant => TUNING.variant,
            Role::Refuter => TUNING.refuter,
            Role::Reserve => RESERVE_WEIGHT,
        }
    }

    fn specialist_weight(&self, member: usize) -> f64 {
        let (state, (factor, least, most)) = (self.state, TUNING.specialist_patience);
        let began = self.stage.specialist_since.unwrap_or(state.now);
        let improved = state.members[member].improved_at.map_or(began, |time| time.max(began));
        let patience = (factor * (improved - began)).clamp(least, improved - began + most);
        let finder = state.ledger.incumbent.as_ref().map(|incumbent| incumbent.finder);
        let leads = finder == Some(Author::Member(member));
        let is_outrun = finder.is_some() && !leads && state.ledger.improved_at > improved + least;
        match state.now - began < patience && !is_outrun {
            true => TUNING.specialist_progressing,
            false if leads => TUNING.specialist_leading,
            false => TUNING.specialist_trailing,
        }
    }
}
