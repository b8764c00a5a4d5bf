//! How good a run was: the proven, time, score and area metrics of Amadini, Gabbrielli and Mauro.

use serde::{Deserialize, Serialize};
use sunlit_model::objective::{Objective, Sense};

use crate::event::{Event, EventKind, Outcome};

/// The score of the best known solution, without a proof.
const BEST_UNPROVEN: f64 = 0.75;
/// The score of the worst known solution.
const WORST_ANSWER: f64 = 0.25;

/// What one run found, and when.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trace {
    /// How it ended.
    pub outcome: Outcome,
    /// When it ended.
    pub seconds: f64,
    /// The time and objective of each improving solution. Empty for a satisfaction problem.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub solutions: Vec<(f64, Objective)>,
}

impl Trace {
    /// The trace of a run's events. A run without a final event ended in error.
    pub fn from_events<'a>(events: impl IntoIterator<Item = &'a Event>) -> Self {
        let mut trace = Self { outcome: Outcome::Error, seconds: 0.0, solutions: Vec::new() };
        for event in events {
            trace.seconds = event.time;
            match &event.kind {
                EventKind::Solution { objective: Some(value), .. } => trace.solutions.push((event.time, *value)),
                EventKind::Finished(verdict) => trace.outcome = verdict.outcome,
                _ => {}
            }
        }
        trace
    }

    /// When the run settled the problem, if it did.
    pub fn settled_at(&self, sense: Option<Sense>) -> Option<f64> {
        self.outcome.is_settled(sense).then_some(self.seconds)
    }

    /// The solutions found within `seconds`.
    pub fn solutions_by(&self, seconds: f64) -> &[(f64, Objective)] {
        &self.solutions[..self.solutions.partition_point(|&(time, _)| time <= seconds)]
    }

    /// The best objective found within `seconds`.
    pub fn objective_at(&self, seconds: f64) -> Option<Objective> {
        self.solutions_by(seconds).last().map(|&(_, value)| value)
    }
}

/// The metrics of one run on one instance.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Metrics {
    /// Whether the problem was settled within the limit.
    pub proven: bool,
    /// When it was settled, or else the limit.
    pub time: f64,
    /// 1 for a proof, 0 for no answer, else 0.25 to 0.75 from the worst to the best final value known.
    pub score: f64,
    /// The time to the first solution, plus each later second before the proof, weighed from 0.25 while
    /// the best known value is held to 0.75 for the worst.
    pub area: f64,
}

impl Metrics {
    /// The time, with ten times the limit for a run that proved nothing.
    pub fn par10(&self) -> f64 {
        if self.proven { self.time } else { 10.0 * self.time }
    }
}

/// Measures runs on one instance against all that is known about it.
#[derive(Clone, Copy, Debug)]
pub struct Yardstick {
    sense: Option<Sense>,
    limit: f64,
    // Negated when maximising, so that smaller is better.
    best: f64,
    worst_final: f64,
    worst_seen: f64,
}

impl Yardstick {
    /// The yardstick for runs of `limit` seconds, whose best and worst values come from `traces`.
    pub fn new<'a>(sense: Option<Sense>, limit: f64, traces: impl IntoIterator<Item = &'a Trace>) -> Self {
        let mut stick = Self { sense, limit, best: f64::MAX, worst_final: f64::MIN, worst_seen: f64::MIN };
        for trace in traces {
            let solutions = trace.solutions_by(limit);
            if let (Some(&(_, first)), Some(&(_, last))) = (solutions.first(), solutions.last()) {
                stick.best = stick.best.min(stick.cost(last));
                stick.worst_final = stick.worst_final.max(stick.cost(last));
                stick.worst_seen = stick.worst_seen.max(stick.cost(first));
            }
        }
        stick
    }

    pub(crate) fn limit(&self) -> f64 {
        self.limit
    }

    /// The metrics of a run.
    pub fn measure(&self, trace: &Trace) -> Metrics {
        let proof = trace.settled_at(self.sense).filter(|&time| time <= self.limit);
        let time = proof.unwrap_or(self.limit);
        let (mut area, mut since, mut weight) = (0.0, 0.0, 1.0);
        for &(found, value) in trace.solutions_by(time) {
            area += weight * (found - since);
            (since, weight) = (found, 1.0 - self.quality(value, self.worst_seen));
        }
        area += weight * (time - since);
        let score = if proof.is_some() { 1.0 } else { self.answer_score(trace, self.limit) };
        Metrics { proven: proof.is_some(), time, score, area }
    }

    /// The metrics of a run that found nothing.
    pub fn no_answer(&self) -> Metrics {
        Metrics { proven: false, time: self.limit, score: 0.0, area: self.limit }
    }

    /// The score of the solution that a run held after `seconds`, leaving any proof aside.
    pub fn answer_score(&self, trace: &Trace, seconds: f64) -> f64 {
        trace.objective_at(seconds).map_or(0.0, |value| self.quality(value, self.worst_final))
    }

    fn cost(&self, value: Objective) -> f64 {
        if self.sense == Some(Sense::Maximize) { -value.as_f64() } else { value.as_f64() }
    }

    fn quality(&self, value: Objective, worst: f64) -> f64 {
        match self.cost(value) {
            cost if cost <= self.best => BEST_UNPROVEN,
            cost if cost >= worst => WORST_ANSWER,
            cost => BEST_UNPROVEN - (BEST_UNPROVEN - WORST_ANSWER) * (cost - self.best) / (worst - self.best),
        }
    }
}

/// The traces that another one refutes: each claims that there is no solution, or no better one, and
/// another has one. Pairs are (the wrong trace, its refuter), as positions in `traces`.
pub fn refuted(sense: Option<Sense>, traces: &[&Trace]) -> Vec<(usize, usize)> {
    let refutes = |witness: &Trace, claim: &Trace| {
        let found = witness.objective_at(f64::INFINITY);
        match (claim.outcome, sense.zip(found).zip(claim.objective_at(f64::INFINITY))) {
            (Outcome::Unsatisfiable, _) => found.is_some() || witness.outcome == Outcome::Satisfied,
            (Outcome::Optimal, Some(((sense, found), claimed))) => {
                let within_tolerance = matches!(found, Objective::Float(_)) && found.gap(claimed) < 1e-6;
                sense.is_better(found, claimed) && !within_tolerance
            }
            _ => false,
        }
    };
    let refuter = |claim: &Trace| traces.iter().position(|witness| refutes(witness, claim));
    traces.iter().enumerate().filter_map(|(index, claim)| Some((index, refuter(claim)?))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn trace(outcome: Outcome, seconds: f64, solutions: &[(f64, i64)]) -> Trace {
        let solutions = solutions.iter().map(|&(time, value)| (time, Objective::Int(value))).collect();
        Trace { outcome, seconds, solutions }
    }

    #[test]
    fn scores_run_from_the_worst_to_the_best_value_in_either_direction() {
        for (sense, sign) in [(Sense::Minimize, 1), (Sense::Maximize, -1)] {
            let traces = [
                trace(Outcome::Optimal, 6.0, &[(2.0, 30 * sign), (4.0, 10 * sign)]),
                trace(Outcome::Satisfied, 10.0, &[(2.0, 15 * sign)]),
                trace(Outcome::Satisfied, 10.0, &[(1.0, 20 * sign), (11.0, 10 * sign)]),
                trace(Outcome::Unknown, 10.0, &[]),
            ];
            let stick = Yardstick::new(Some(sense), 10.0, &traces);
            let measured = traces.each_ref().map(|trace| stick.measure(trace));
            assert_eq!(measured.map(|m| m.score), [1.0, 0.5, 0.25, 0.0]);
            assert_eq!(measured.map(|m| m.area), [4.0, 5.0, 5.5, 10.0]);
            assert_eq!(measured.map(|m| m.par10()), [6.0, 100.0, 100.0, 100.0]);
        }
    }

    #[test]
    fn a_solution_settles_a_satisfaction_problem_only_in_time() {
        let stick = Yardstick::new(None, 10.0, []);
        let solved = Metrics { proven: true, time: 3.0, score: 1.0, area: 3.0 };
        assert_eq!(stick.measure(&trace(Outcome::Satisfied, 3.0, &[])), solved);
        assert_eq!(stick.measure(&trace(Outcome::Satisfied, 12.0, &[])), stick.no_answer());
    }

    #[test]
    fn a_better_solution_refutes_a_proof() {
        let unsatisfiable = trace(Outcome::Unsatisfiable, 1.0, &[]);
        let (false_optimum, better) =
            (trace(Outcome::Optimal, 1.0, &[(1.0, 5)]), trace(Outcome::Optimal, 1.0, &[(1.0, 4)]));
        assert_eq!(refuted(Some(Sense::Minimize), &[&unsatisfiable, &false_optimum, &better]), [(0, 1), (1, 2)]);
    }
}
