//! Known instances laid out as a table: a row for each instance and a column for each member.

use sunlit_model::objective::Sense;

use super::marks::Marks;
use super::scaling::Scaled;
use crate::kb::{Instance, KnowledgeBase, Measure, Member};
use crate::metrics::{Metrics, Trace, Yardstick};

/// A profile tells proofs apart down to this many times quicker than the limit.
const SPEED_RANGE: f64 = 1000.0;

/// What selectors learn from.
pub(crate) struct Training<'a> {
    pub instances: Vec<&'a Instance>,
    pub members: Vec<Member>,
    pub measure: Measure,
    /// The limit that the metrics are for, where an instance has no shorter [horizon](Self::horizon).
    pub limit: f64,
    pub scaled: Scaled,
    yardsticks: Vec<Yardstick>,
    cells: Vec<(Metrics, Option<&'a Trace>)>,
    marks: Vec<Marks>,
    profiles: Vec<f32>,
}

impl<'a> Training<'a> {
    /// The table of the instances of `base` that `keep` accepts. A run that is missing counts as no answer.
    pub fn new(base: &'a KnowledgeBase, limit: f64, keep: impl Fn(usize) -> bool) -> Self {
        let kept =
            base.instances.iter().enumerate().filter(|(index, instance)| keep(*index) && !instance.runs.is_empty());
        let instances: Vec<&Instance> = kept.map(|(_, instance)| instance).collect();
        let members = base.members();
        let yardsticks: Vec<Yardstick> =
            instances.iter().map(|instance| instance.yardstick(instance.horizon(limit))).collect();
        let mut cells = Vec::with_capacity(instances.len() * members.len());
        for (instance, stick) in instances.iter().zip(&yardsticks) {
            cells.extend(members.iter().enumerate().map(|(column, member)| {
                let likely = instance.runs.get(column).filter(|run| run.is_by(member));
                let trace = likely.or_else(|| instance.nearest_run(member)).map(|run| &run.trace);
                (trace.map_or(stick.no_answer(), |trace| stick.measure(trace)), trace)
            }));
        }
        let rows = instances.iter().zip(cells.chunks(members.len().max(1)));
        let marks = rows.flat_map(|(instance, runs)| Marks::of_each(instance.sense, runs)).collect();
        let scaled = Scaled::new(base.feature_names.len(), instances.iter().map(|instance| &instance.features[..]));
        let (measure, profiles) = (base.measure, Vec::new());
        let mut training = Self { instances, members, measure, limit, scaled, yardsticks, cells, marks, profiles };
        training.profiles = training.rows().flat_map(|row| training.work_out_profile(row)).collect();
        training
    }

    fn work_out_profile(&self, row: usize) -> impl Iterator<Item = f32> + use<> {
        let rating = |column| {
            let Metrics { proven, time, .. } = *self.metrics(row, column);
            let slowness = libm::log2(1.0 + time / self.horizon(row) * SPEED_RANGE) / libm::log2(3.0 * SPEED_RANGE);
            let speed = if proven { 1.0 - slowness } else { 0.0 };
            self.trace(row, column).map(|_| (self.utility(row, column) + speed) as f32)
        };
        let ratings: Vec<Option<f32>> = (0..self.members.len()).map(rating).collect();
        let mean = ratings.iter().flatten().sum::<f32>() / ratings.iter().flatten().count() as f32;
        ratings.into_iter().map(move |rating| rating.unwrap_or(mean))
    }

    /// How well each member did on a row, with every doubling of speed counting alike. A missing run is average.
    pub fn profile(&self, row: usize) -> &[f32] {
        &self.profiles[row * self.members.len()..][..self.members.len()]
    }

    pub fn rows(&self) -> std::ops::Range<usize> {
        0..self.instances.len()
    }

    /// The column of `solver` on one thread.
    pub fn column(&self, solver: &str) -> Option<usize> {
        self.members.iter().position(|member| member.threads == 1 && member.solver == solver)
    }

    pub fn solver(&self, column: usize) -> &str {
        &self.members[column].solver
    }

    pub fn metrics(&self, row: usize, column: usize) -> &Metrics {
        &self.cells[row * self.members.len() + column].0
    }

    pub fn trace(&self, row: usize, column: usize) -> Option<&'a Trace> {
        self.cells[row * self.members.len() + column].1
    }

    /// `None` where the member did not run.
    pub(super) fn marks(&self, row: usize, column: usize) -> Option<Marks> {
        self.trace(row, column).map(|_| self.marks[row * self.members.len() + column])
    }

    /// The seconds that a row's runs are judged at.
    pub fn horizon(&self, row: usize) -> f64 {
        self.yardsticks[row].limit()
    }

    /// The score of the solution that a member held after `seconds`.
    pub fn answer_score(&self, row: usize, column: usize, seconds: f64) -> f64 {
        self.trace(row, column).map_or(0.0, |trace| self.yardsticks[row].answer_score(trace, seconds))
    }

    /// How good a whole run is by the base's measure, from 0 to 1. The sooner of two equal runs is better.
    pub fn utility(&self, row: usize, column: usize) -> f64 {
        let metrics = self.metrics(row, column);
        match self.measure {
            Measure::Par10 => 1.0 - metrics.par10() / (10.0 * self.horizon(row)),
            Measure::Score | Measure::Objective => metrics.score * (1.0 - 0.1 * metrics.area / self.horizon(row)),
        }
    }

    /// `solvers` by their total utility on `rows`, best first.
    pub fn ranking(&self, solvers: &[usize], rows: impl Iterator<Item = usize> + Clone) -> Vec<usize> {
        super::best_first(solvers, |solver| rows.clone().map(|row| self.utility(row, solver)).sum())
    }

    /// Whether a row and an instance with this `sense` are both satisfaction problems, or both not.
    pub fn is_same_kind(&self, row: usize, sense: Option<Sense>) -> bool {
        self.instances[row].sense.is_some() == sense.is_some()
    }

    /// The rows of the same kind, or all when there are none.
    pub fn rows_like(&self, sense: Option<Sense>) -> Vec<usize> {
        let alike: Vec<usize> = self.rows().filter(|&row| self.is_same_kind(row, sense)).collect();
        if alike.is_empty() { self.rows().collect() } else { alike }
    }
}
