//! The knowledge base: instances, their features, and how each solver did on them.

mod format;

use std::collections::BTreeSet;
use std::fmt;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

pub use self::format::{KB_FORMAT, ReadError};
use sunlit_model::objective::Sense;

use crate::event::Outcome;
use crate::metrics::{self, Trace, Yardstick};

/// Measured runs of solvers on instances.
#[derive(Clone, Debug, Default)]
pub struct KnowledgeBase {
    /// Where the data came from: one sentence for each collection or import.
    pub provenance: Vec<String>,
    /// What a selector should be good at.
    pub measure: Measure,
    /// The names of each instance's features, in order.
    pub feature_names: Vec<String>,
    /// The instances. Names are unique.
    pub instances: Vec<Instance>,
}

/// The figure by which solvers and selectors are compared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Measure {
    /// The score, which rewards good solutions as well as proofs.
    #[default]
    Score,
    /// The time to a proof, or ten times the limit.
    Par10,
    /// The final objective as it stands, where it is comparable between instances.
    Objective,
}

/// One model with its data.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Instance {
    /// Unique within the base.
    pub name: String,
    /// Shared by the instances of one model.
    pub problem: String,
    /// `None` for a satisfaction problem.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sense: Option<Sense>,
    /// A digest of the source files, by which a collection notices that they changed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub digest: Option<String>,
    /// The CPU time of flattening, which the runs do not include.
    #[serde(default)]
    pub flatten_seconds: f64,
    /// The time to extract the features.
    #[serde(default)]
    pub feature_seconds: f64,
    /// Its fold in the source's own cross-validation.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fold: Option<u32>,
    /// In the order of [`KnowledgeBase::feature_names`]; NaN where unknown.
    #[serde(deserialize_with = "format::nulls_as_nan")]
    pub features: Vec<f32>,
    /// At most one for each [`Member`].
    #[serde(skip)]
    pub runs: Vec<Run>,
}

/// A solver on a number of threads.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Member {
    /// The solver's id.
    pub solver: String,
    /// How many cores it holds.
    pub threads: usize,
}

impl fmt::Display for Member {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.threads == 1 { f.pad(&self.solver) } else { f.pad(&format!("{}@{}", self.solver, self.threads)) }
    }
}

/// One solver's run on one instance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Run {
    /// The solver's id.
    pub solver: String,
    /// How many threads it had.
    pub threads: usize,
    /// The solver's version, if known.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub version: String,
    /// The time limit in seconds.
    pub limit: f64,
    /// The CPU time of all its threads.
    pub cpu: f64,
    /// Why it crashed, refused the model, or was found to be wrong.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub failure: Option<String>,
    /// What it found.
    pub trace: Trace,
}

impl Run {
    /// A one-thread run of which only the trace is known.
    pub fn bare(solver: &str, limit: f64, trace: Trace) -> Self {
        let (solver, version) = (solver.to_owned(), String::new());
        Self { solver, threads: 1, version, limit, cpu: trace.seconds, failure: None, trace }
    }

    /// Who ran.
    pub fn member(&self) -> Member {
        Member { solver: self.solver.clone(), threads: self.threads }
    }

    /// Whether `member` ran.
    pub fn is_by(&self, member: &Member) -> bool {
        self.threads == member.threads && self.solver == member.solver
    }
}

impl Instance {
    /// The run of `member`, if it was measured.
    pub fn run(&self, member: &Member) -> Option<&Run> {
        self.runs.iter().find(|run| run.is_by(member))
    }

    /// The run of `member`, or else that of its solver on the most threads below.
    pub(crate) fn nearest_run(&self, member: &Member) -> Option<&Run> {
        let fitting = self.runs.iter().filter(|run| run.solver == member.solver && run.threads <= member.threads);
        fitting.max_by_key(|run| run.threads)
    }

    /// Adds a run in place of its member's earlier one. A run whose proof another's solution refutes becomes a failure.
    pub fn record(&mut self, run: Run) {
        let member = run.member();
        self.runs.retain(|earlier| !earlier.is_by(&member));
        self.runs.push(run);
        self.runs.sort_by_key(Run::member);
        let traces: Vec<&Trace> = self.runs.iter().map(|run| &run.trace).collect();
        for (wrong, refuter) in metrics::refuted(self.sense, &traces) {
            let reason = format!("wrong answer: a solution by {} refutes its proof", self.runs[refuter].solver);
            let run = &mut self.runs[wrong];
            run.failure = Some(reason);
            run.trace = Trace { outcome: Outcome::Error, seconds: run.trace.seconds, solutions: Vec::new() };
        }
    }

    /// The seconds at which its runs compare fairly: the base's `limit`, unless none of them had as long.
    pub(crate) fn horizon(&self, limit: f64) -> f64 {
        self.runs.iter().map(|run| run.limit).reduce(f64::max).map_or(limit, |longest| longest.min(limit))
    }

    /// Measures runs of `limit` seconds against the recorded ones.
    pub fn yardstick(&self, limit: f64) -> Yardstick {
        Yardstick::new(self.sense, limit, self.runs.iter().map(|run| &run.trace))
    }
}

impl KnowledgeBase {
    /// The base that ships with Sunlit, read on first use.
    pub fn embedded() -> &'static Self {
        static SHIPPED: OnceLock<KnowledgeBase> = OnceLock::new();
        let read = || Self::from_bytes(include_bytes!("../../../../kb/default.jsonl")).expect("a test reads it");
        SHIPPED.get_or_init(read)
    }

    /// Everyone who has a run, sorted.
    pub fn members(&self) -> Vec<Member> {
        let mut members: Vec<Member> = Vec::new();
        for instance in &self.instances {
            for (position, run) in instance.runs.iter().enumerate() {
                // Runs are sorted too, so the first comparison nearly always settles it.
                if !members.get(position).into_iter().chain(&members).any(|member| run.is_by(member)) {
                    members.push(run.member());
                    members.sort();
                }
            }
        }
        members
    }

    /// The names of the problems, sorted.
    pub fn problems(&self) -> BTreeSet<&str> {
        self.instances.iter().map(|instance| instance.problem.as_str()).collect()
    }

    /// The time limit at which runs compare fairly: the median of those that ran out of time, or else the largest.
    pub fn limit(&self) -> f64 {
        let runs = || self.instances.iter().flat_map(|instance| instance.runs.iter().map(move |run| (instance, run)));
        let timed_out = runs().filter(|(of, run)| run.failure.is_none() && run.trace.settled_at(of.sense).is_none());
        let mut limits: Vec<f64> = timed_out.map(|(_, run)| run.limit).collect();
        match limits.len() {
            0 => runs().map(|(_, run)| run.limit).reduce(f64::max).unwrap_or(1.0),
            count => *limits.select_nth_unstable_by(count / 2, f64::total_cmp).1,
        }
    }

    /// Lays named values out as an instance's features. A new name becomes a feature that the others lack.
    pub fn feature_row<'a>(&mut self, values: impl IntoIterator<Item = (&'a str, f64)>) -> Vec<f32> {
        let mut row = vec![f32::NAN; self.feature_names.len()];
        for (name, value) in values {
            match self.feature_names.iter().position(|known| known == name) {
                Some(column) => row[column] = narrow(value),
                None => {
                    self.feature_names.push(name.to_owned());
                    self.instances.iter_mut().for_each(|instance| instance.features.push(f32::NAN));
                    row.push(narrow(value));
                }
            }
        }
        row
    }

    /// Removes the features that no instance has a value for.
    pub fn drop_unknown_features(&mut self) {
        for column in (0..self.feature_names.len()).rev() {
            if self.instances.iter().all(|instance| instance.features[column].is_nan()) {
                self.feature_names.remove(column);
                self.instances.iter_mut().for_each(|instance| _ = instance.features.remove(column));
            }
        }
    }

    /// Takes in everything of `other`, whose features and runs win where both have them.
    pub fn merge(&mut self, other: Self) {
        if self.instances.is_empty() {
            self.measure = other.measure;
        }
        other.provenance.into_iter().for_each(|source| self.note_source(source));
        let is_new = self.instances.is_empty() && self.feature_names.is_empty();
        if is_new {
            (self.feature_names, self.instances) = (other.feature_names, other.instances);
            return;
        }
        for instance in other.instances {
            let names = other.feature_names.iter().map(String::as_str);
            let features = self.feature_row(names.zip(instance.features.iter().map(|&value| value.into())));
            self.enter(Instance { features, ..instance });
        }
    }

    /// Adds an instance in place of any with its name, whose runs stay unless they are for other files or replaced.
    pub fn enter(&mut self, mut instance: Instance) {
        let Some(earlier) = self.instances.iter_mut().find(|earlier| earlier.name == instance.name) else {
            return self.instances.push(instance);
        };
        if earlier.digest == instance.digest {
            let runs = std::mem::replace(&mut instance.runs, std::mem::take(&mut earlier.runs));
            runs.into_iter().for_each(|run| instance.record(run));
        }
        *earlier = instance;
    }

    /// Adds a sentence to the provenance, unless it is there.
    pub fn note_source(&mut self, source: String) {
        if !self.provenance.contains(&source) {
            self.provenance.push(source);
        }
    }
}

/// A feature's value as it is stored. NaN stays, and what is too large becomes the largest.
pub fn narrow(value: f64) -> f32 {
    (value as f32).clamp(f32::MIN, f32::MAX)
}
