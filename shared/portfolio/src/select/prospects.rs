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
        let [similar, usual] = [similar, usual].map(|rows| mean(training, solver, rows));
        let ratio = (similar.objective + similar.proof + FLOOR) / (usual.objective + usual.proof + FLOOR);
        let lift = libm::pow(ratio.into(), POWER * confidence).clamp(1.0 / MOST_LIFT, MOST_LIFT);
        let (objective, proof) = (similar.objective.into(), similar.proof.into());
        Prospect { solver: training.solver(solver).into(), objective, proof, lift }
    };
    Prior { confidence, prospects: solvers.iter().map(prospect).collect(), ..Prior::default() }
}

/// A solver's weighted mean marks.
fn mean(training: &Training, solver: usize, rows: &[(usize, f32)]) -> Marks {
    let (mut sum, mut total) = (Marks::default(), f32::MIN_POSITIVE);
    for (marks, weight) in rows.iter().filter_map(|&(row, weight)| Some((training.marks(row, solver)?, weight))) {
        (sum.objective, sum.proof) = (sum.objective + weight * marks.objective, sum.proof + weight * marks.proof);
        total += weight;
    }
    Marks { objective: sum.objective / total, proof: sum.proof / total }
}
