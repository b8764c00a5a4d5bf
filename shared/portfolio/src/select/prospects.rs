//! Turns weighted known instances into a prior over workers.

use super::Training;
use super::marks::Marks;
use crate::prior::{Prior, Prospect};

/// Added to what a solver is worth, so that one which is rarely of use is not lifted by one lucky run.
const FLOOR: f32 = 0.1;
/// A weighted mean over other problems understates how special an instance is, so its ratio to the usual is raised.
const POWER: f64 = 2.0;
/// A lift is at most this, and at least its inverse.
const MOST_LIFT: f64 = 4.0;

/// Compares each solver on the `similar` rows with itself on the `usual` ones. A run that is missing says nothing.
pub(super) fn prior(
    training: &Training,
    solvers: &[usize],
    [similar, usual]: [&[(usize, f32)]; 2],
    confidence: f64,
) -> Prior {
    let prospect = |&solver: &usize| {
        let (similar, usual) = (mean(training, solver, similar)?, mean(training, solver, usual)?);
        let ratio = (similar.objective + similar.proof + FLOOR) / (usual.objective + usual.proof + FLOOR);
        let lift = libm::pow(ratio.into(), POWER * confidence).clamp(1.0 / MOST_LIFT, MOST_LIFT);
        let (objective, proof) = (similar.objective.into(), similar.proof.into());
        Some(Prospect { solver: training.solver(solver).into(), objective, proof, lift })
    };
    Prior { confidence, prospects: solvers.iter().filter_map(prospect).collect(), ..Prior::default() }
}

/// A solver's weighted mean marks, if it has a run on any of the rows.
fn mean(training: &Training, solver: usize, rows: &[(usize, f32)]) -> Option<Marks> {
    let (mut sum, mut total) = (Marks::default(), 0.0);
    for (marks, weight) in rows.iter().filter_map(|&(row, weight)| Some((training.marks(row, solver)?, weight))) {
        (sum.objective, sum.proof) = (sum.objective + weight * marks.objective, sum.proof + weight * marks.proof);
        total += weight;
    }
    (total > 0.0).then(|| Marks { objective: sum.objective / total, proof: sum.proof / total })
}
