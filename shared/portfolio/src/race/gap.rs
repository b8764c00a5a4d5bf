//! How far contestants are from values that are known from elsewhere: Berthold's primal gap and its integral.

use serde::Serialize;
use sunlit_model::objective::{Objective, Sense};

use super::bootstrap::Resamples;
use super::{Estimate, Heat};
use crate::metrics::Trace;

/// The gap of a run with no solution, which no solution exceeds.
const NO_SOLUTION: f64 = 1.0;
/// Float objectives that are closer than this count as equal.
const FLOAT_TOLERANCE: f64 = 1e-6;

/// The best value that anybody has found for an instance.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BestKnown {
    /// Which way is better.
    pub sense: Sense,
    /// The value.
    pub value: Objective,
    /// Whether it is proved that there is no better one.
    pub is_optimal: bool,
}

/// One contestant's gaps, each from 0 (as good as the best known) to 1 (no solution), over some instances.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Gaps {
    /// Its name.
    pub contestant: String,
    /// On how many instances it is at least as good as the best known.
    pub at_best_known: usize,
    /// The mean gap at the limit.
    pub at_end: Estimate,
    /// The mean gap over the whole time.
    pub over_time: Estimate,
}

impl BestKnown {
    /// A value, with its direction and whether it is optimal.
    pub fn new(sense: Sense, value: Objective, is_optimal: bool) -> Self {
        Self { sense, value, is_optimal }
    }

    /// Whether `value` is worse.
    pub fn beats(&self, value: Objective) -> bool {
        self.sense.is_better(self.value, value) && self.differs_from(value)
    }

    /// Whether `value` is better.
    pub fn is_beaten_by(&self, value: Objective) -> bool {
        self.sense.is_better(value, self.value) && self.differs_from(value)
    }

    fn differs_from(&self, value: Objective) -> bool {
        matches!((value, self.value), (Objective::Int(_), Objective::Int(_))) || value.gap(self.value) > FLOAT_TOLERANCE
    }

    fn gap(&self, value: Objective) -> f64 {
        if self.beats(value) { value.gap(self.value).min(NO_SOLUTION) } else { 0.0 }
    }

    /// The gap of the solution that a run held after `seconds`.
    pub fn gap_at(&self, trace: &Trace, seconds: f64) -> f64 {
        trace.objective_at(seconds).map_or(NO_SOLUTION, |value| self.gap(value))
    }

    fn gap_over_time(&self, trace: &Trace, limit: f64) -> f64 {
        let (mut integral, mut since, mut gap) = (0.0, 0.0, NO_SOLUTION);
        for &(found, value) in trace.solutions_by(limit) {
            integral += gap * (found - since);
            (since, gap) = (found, self.gap(value));
        }
        (integral + gap * (limit - since)) / limit
    }
}

impl Gaps {
    /// Those of each contestant on the heats, of which there is at least one, for runs of `limit` seconds.
    pub fn of(contestants: &[String], heats: &[(Heat, BestKnown)], limit: f64) -> Vec<Self> {
        let resamples = Resamples::new(heats.iter().map(|(heat, _)| heat.problem.as_str()));
        let gaps = |(own, name): (usize, &String)| {
            let runs = heats.iter().map(|(heat, best)| (&heat.traces[own], best));
            let mean = |gap: fn(&BestKnown, &Trace, f64) -> f64| {
                resamples.mean(&runs.clone().map(|(trace, best)| gap(best, trace, limit)).collect::<Vec<_>>())
            };
            let finals = runs.clone().filter_map(|(trace, best)| Some((trace.objective_at(limit)?, best)));
            Self {
                contestant: name.clone(),
                at_best_known: finals.filter(|&(value, best)| !best.beats(value)).count(),
                at_end: mean(BestKnown::gap_at),
                over_time: mean(BestKnown::gap_over_time),
            }
        };
        contestants.iter().enumerate().map(gaps).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::event::Outcome;

    #[test]
    fn gaps_run_from_no_solution_to_the_best_known_in_either_direction() {
        for (sense, sign) in [(Sense::Minimize, 1), (Sense::Maximize, -1)] {
            let trace = |solutions: &[(f64, i64)]| Trace {
                outcome: Outcome::Satisfied,
                seconds: 8.0,
                solutions: solutions.iter().map(|&(time, value)| (time, Objective::Int(sign * value))).collect(),
            };
            let traces = vec![trace(&[(2.0, 60), (4.0, 40), (9.0, 30)]), trace(&[(1.0, 29)]), trace(&[])];
            let heat = Heat { instance: String::new(), problem: String::new(), sense: Some(sense), traces };
            let best = BestKnown::new(sense, Objective::Int(sign * 30), false);
            let gaps = Gaps::of(&["late", "record", "none"].map(String::from), &[(heat, best)], 8.0);
            let figures = gaps.iter().map(|gaps| (gaps.at_best_known, gaps.at_end.value, gaps.over_time.value));
            assert_eq!(figures.collect::<Vec<_>>(), [(0, 0.25, 0.5), (1, 0.0, 0.125), (0, 1.0, 1.0)]);
        }
    }

    #[test]
    fn a_value_of_the_other_sign_is_no_worse_than_none() {
        assert_eq!(BestKnown::new(Sense::Minimize, Objective::Int(-5), true).gap(Objective::Int(5)), NO_SOLUTION);
    }
}
