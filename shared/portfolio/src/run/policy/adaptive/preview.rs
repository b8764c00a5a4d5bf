//! What the policy would do with a schedule, in words and shares.

use sunlit_model::capability::Family;

use super::Adaptive;
use super::lineup::{Lineup, is_for_mip};
use super::roles::{Casting, Role, Stage};
use super::shares::shares;
use crate::run::policy::{Opening, Placement};
use crate::run::state::RunState;

/// With less of a core than this, a member gets no turn in most runs.
const LEAST_SHOWN: f64 = 0.005;

impl Adaptive {
    /// The shares once the search has stalled at a solution, which is when every role is cast.
    pub(super) fn preview(&self, state: &RunState) -> Opening {
        let schedule = self.prior(state).unwrap_or_default();
        let lineup = Lineup::of(state, &schedule);
        let specialist_since = state.survey.has_specialist.then_some(state.now);
        let stage = Stage { has_objective: state.ledger.sense.is_some(), is_stalled: true, specialist_since };
        let bids = self.bids(&Casting { state, lineup: &lineup, stage }, |_, _| state.config.cores);
        let open = shares(state, lineup.open, &bids).into_iter().filter(|share| !share.is_negligible());
        let dedicated = lineup.dedicated.iter().map(|&(worker, threads)| (worker, Role::Dedicated, threads, 1.0));

        let mut placements: Vec<Placement> = Vec::new();
        for (worker, role, threads, part) in
            dedicated.chain(open.map(|share| (share.worker, share.role, 1, share.part)))
        {
            let (solver, cores) = (state.config.members[worker.member].id.clone(), part * threads as f64);
            if let Some(known) = placements.iter_mut().find(|placement| placement.solver == solver) {
                (known.workers, known.cores) = (known.workers + 1, known.cores + cores);
                continue;
            }
            let is_mip = is_for_mip(state) && state.family(worker.member) == Family::Mip;
            let reason = if is_mip { Role::Mip } else { role }.reason().into();
            placements.push(Placement {
                solver,
                workers: 1,
                threads,
                cores,
                is_dedicated: role == Role::Dedicated,
                reason,
            });
        }
        placements.sort_by(|a, b| b.cores.total_cmp(&a.cores));
        let used: f64 = placements.iter().map(|placement| placement.cores).sum();
        placements.retain(|placement| placement.cores >= LEAST_SHOWN);
        Opening { schedule, placements, idle_cores: state.config.cores - used.round() as usize }
    }
}
