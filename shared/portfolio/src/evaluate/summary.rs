//! Marks on single instances, and their means.

use serde::Serialize;
use sunlit_model::objective::Sense;

use crate::kb::{Instance, Measure};
use crate::metrics::{Metrics, Trace};

/// How one contestant did on one instance.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    metrics: Metrics,
    /// The final objective, negated when maximising. With no answer, it is the worst that anyone has.
    cost: f64,
}

impl Mark {
    pub fn new(instance: &Instance, limit: f64, trace: Option<&Trace>) -> Self {
        let limit = instance.horizon(limit);
        let stick = instance.yardstick(limit);
        let sign = if instance.sense == Some(Sense::Maximize) { -1.0 } else { 1.0 };
        let cost = |trace: &Trace| Some(sign * trace.objective_at(limit)?.as_f64());
        let worst = || instance.runs.iter().filter_map(|run| cost(&run.trace)).reduce(f64::max);
        let metrics = trace.map_or(stick.no_answer(), |trace| stick.measure(trace));
        Self { metrics, cost: trace.and_then(cost).or_else(worst).unwrap_or(0.0) }
    }

    /// Takes the better value of each metric.
    pub fn take_best_of(&mut self, other: &Self) {
        let (own, theirs) = (&mut self.metrics, &other.metrics);
        own.proven |= theirs.proven;
        own.time = own.time.min(theirs.time);
        own.score = own.score.max(theirs.score);
        own.area = own.area.min(theirs.area);
        self.cost = self.cost.min(other.cost);
    }
}

/// One contestant's marks, of which there is at least one.
#[derive(Clone, Default)]
pub(super) struct Marks(pub Vec<Mark>);

impl Marks {
    /// The mean by `measure`, such that smaller is better.
    pub fn loss(&self, measure: Measure) -> f64 {
        match measure {
            Measure::Score => self.mean(|mark| 1.0 - mark.metrics.score),
            Measure::Par10 => self.mean(|mark| mark.metrics.par10()),
            Measure::Objective => self.mean(|mark| mark.cost),
        }
    }

    pub fn summary(&self) -> Summary {
        let mut proofs: Vec<f64> =
            self.0.iter().filter(|mark| mark.metrics.proven).map(|mark| mark.metrics.time).collect();
        proofs.sort_by(f64::total_cmp);
        Summary {
            proven: proofs.len() as f64 / self.0.len() as f64,
            time: self.mean(|mark| mark.metrics.time),
            score: self.mean(|mark| mark.metrics.score),
            area: self.mean(|mark| mark.metrics.area),
            par10: self.loss(Measure::Par10),
            proofs,
        }
    }

    fn mean(&self, value: impl Fn(&Mark) -> f64) -> f64 {
        self.0.iter().map(value).sum::<f64>() / self.0.len() as f64
    }
}

/// Means over the instances.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Summary {
    /// The share that was settled.
    pub proven: f64,
    /// In seconds.
    pub time: f64,
    /// From 0 to 1.
    pub score: f64,
    /// In seconds.
    pub area: f64,
    /// In seconds.
    pub par10: f64,
    /// The time of each proof, sorted.
    #[serde(skip)]
    proofs: Vec<f64>,
}

impl Summary {
    /// The share that was settled within `seconds`.
    pub fn proven_by(&self, seconds: f64) -> f64 {
        self.proven * self.proofs.partition_point(|&time| time <= seconds) as f64 / self.proofs.len().max(1) as f64
    }
}
