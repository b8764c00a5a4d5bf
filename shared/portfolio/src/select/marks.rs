//! How a run compares with the others on its instance, for the objective and for the proof.

use sunlit_model::objective::Sense;

use crate::metrics::{Metrics, Trace};

/// The parts of the time until the first proof at which solutions are compared.
const MOMENTS: [f64; 3] = [1.0 / 9.0, 1.0 / 3.0, 1.0];
/// Seconds that count as none, since starting a solver takes as long.
const INSTANT: f64 = 0.2;

/// Each is from 0 to 1.
#[derive(Clone, Copy, Default)]
pub(super) struct Marks {
    /// At how many of the moments it held the best solution.
    pub objective: f32,
    /// The time of the quickest proof over that of its own.
    pub proof: f32,
}

impl Marks {
    /// Those of each run on one instance.
    pub fn of_each(sense: Option<Sense>, runs: &[(Metrics, Option<&Trace>)]) -> impl Iterator<Item = Self> {
        let quickest = runs.iter().map(|(metrics, _)| metrics.time).fold(f64::MAX, f64::min) + INSTANT;
        let held = move |trace: Option<&Trace>, moment: f64| trace?.objective_at(quickest * moment);
        let best = MOMENTS.map(|moment| sense?.best(runs.iter().filter_map(|&(_, trace)| held(trace, moment))));
        runs.iter().map(move |&(metrics, trace)| {
            let leads =
                MOMENTS.iter().zip(best).filter(|&(&moment, best)| best.is_some() && held(trace, moment) == best);
            Self {
                objective: leads.count() as f32 / MOMENTS.len() as f32,
                proof: if metrics.proven { (quickest / (metrics.time + INSTANT)) as f32 } else { 0.0 },
            }
        })
    }
}
