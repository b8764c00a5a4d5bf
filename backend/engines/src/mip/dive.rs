//! A first solution, by rounding the relaxation bit by bit.

use sunlit_model::mip::{Program, Purpose};

use super::backend::Halt;
use super::highs::HighsInstance;

/// The share of the fractional columns that one step rounds, at most.
const STRIDE: f64 = 0.25;
const WHOLE: f64 = 1e-6;

/// Rounds up the columns that are nearest to it, and solves again, from the relaxation's optimum `values`.
/// A step that leaves no solution is shortened, and a single column that cannot go up goes down. If it can do
/// neither, the dive fails.
pub fn dive(
    program: &Program,
    relaxation: &HighsInstance<'_>,
    mut values: Vec<f64>,
    rng: &mut fastrand::Rng,
) -> Option<Vec<f64>> {
    let mut bounds: Vec<_> = program.columns.iter().map(|column| [column.low, column.high]).collect();
    let noise: Vec<_> = bounds.iter().map(|_| 1.0 + 0.2 * rng.f64()).collect();
    let mut stride = STRIDE;
    loop {
        let fraction = |column: usize| values[column] - values[column].floor();
        let is_fractional =
            |&column: &usize| program.columns[column].is_integer && (WHOLE..1.0 - WHOLE).contains(&fraction(column));
        let mut open: Vec<_> = (0..values.len()).filter(is_fractional).collect();
        let is_free = |&column: &usize| program.columns[column].purpose != Purpose::Consequence;
        if open.is_empty() {
            return Some(values);
        } else if open.iter().any(is_free) {
            open.retain(is_free);
        }
        open.sort_by(|&a, &b| (fraction(b) * noise[b]).total_cmp(&(fraction(a) * noise[a])));
        open.truncate((open.len() as f64 * stride).ceil() as usize);
        let attempt = |side: usize, round: fn(f64) -> f64| {
            let mut bounds = bounds.clone();
            open.iter().for_each(|&column| bounds[column][side] = round(values[column]));
            relaxation.set_bounds(&bounds);
            let (Halt::Optimal, Some(values)) = relaxation.run() else { return None };
            Some((bounds, values))
        };
        match attempt(0, f64::ceil) {
            Some(step) => ((bounds, values), stride) = (step, STRIDE.min(2.0 * stride)),
            None if open.len() > 1 => stride /= 4.0,
            None => (bounds, values) = attempt(1, f64::floor)?,
        }
    }
}
