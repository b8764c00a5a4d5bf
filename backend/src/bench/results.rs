//! The results file: one line for each contestant's run on each instance.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};
use sunlit_model::objective::Sense;
use sunlit_portfolio::metrics::Trace;
use sunlit_portfolio::race::Heat;

use super::Contestant;
use crate::journal::Entry;

/// What every run of a race is given.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Conditions {
    /// How many cores.
    pub cores: usize,
    /// In milliseconds.
    pub time_limit: u64,
    /// Whether time is CPU time divided by the cores.
    pub cpu_clock: bool,
}

impl Conditions {
    /// The time limit in seconds.
    pub fn seconds(self) -> f64 {
        self.time_limit as f64 / 1000.0
    }
}

impl std::fmt::Display for Conditions {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let clock = if self.cpu_clock { " of CPU time per core" } else { "" };
        write!(f, "{} s{clock} on {} core{}", self.seconds(), self.cores, if self.cores == 1 { "" } else { "s" })
    }
}

/// Something amiss in a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fault {
    /// `contradiction`, `overrun`, `crash`, `error`, `failed member` or `leftover`.
    pub kind: String,
    /// What happened.
    pub detail: String,
}

impl Fault {
    pub(super) fn new(kind: &str, detail: impl Into<String>) -> Self {
        Self { kind: kind.into(), detail: detail.into() }
    }
}

/// One line of the results file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RunResult {
    /// The instance's name.
    pub instance: String,
    /// Its problem.
    pub problem: String,
    /// A digest of its files, which identifies it.
    pub fingerprint: String,
    /// Who ran.
    pub contestant: Contestant,
    /// A digest of the program that ran; earlier releases did not record it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub build: Option<String>,
    /// What it was given.
    pub conditions: Conditions,
    /// `None` for a satisfaction problem, or if the run did not get far enough to tell.
    pub sense: Option<Sense>,
    /// What it found.
    pub trace: Trace,
    /// The member that gave the proof, or else the best solution.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub finisher: Option<String>,
    /// What went amiss.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub faults: Vec<Fault>,
}

impl Entry for RunResult {
    const KIND: &str = "sunlit bench results";
    const FORMAT: u32 = 1;
}

/// The names of the contestants, in order of first appearance.
pub fn contestant_names(results: &[RunResult]) -> Vec<String> {
    let mut names = Vec::new();
    for result in results {
        if !names.contains(&result.contestant.name) {
            names.push(result.contestant.name.clone());
        }
    }
    names
}

/// Refuses a name that has no results.
pub fn ensure_known(results: &[RunResult], contestants: &[String]) -> Result<()> {
    let known = contestant_names(results);
    ensure!(!known.is_empty(), "there are no results yet");
    for name in contestants {
        ensure!(known.contains(name), "there are no results for `{name}`, only for {}", known.join(", "));
    }
    Ok(())
}

/// The instances that all these contestants have run, by name and with their fingerprints, and how many others there are.
pub fn heats(results: &[RunResult], contestants: &[String]) -> (Vec<(String, Heat)>, usize) {
    let mut by_instance = BTreeMap::<_, Vec<_>>::new();
    for result in results.iter().filter(|result| contestants.contains(&result.contestant.name)) {
        by_instance.entry(&result.fingerprint).or_default().push(result);
    }
    let heat = |runs: &Vec<&RunResult>| {
        let trace = |name: &String| runs.iter().rfind(|run| run.contestant.name == *name).map(|run| run.trace.clone());
        Some(Heat {
            instance: runs[0].instance.clone(),
            problem: runs[0].problem.clone(),
            sense: runs.iter().find_map(|run| run.sense),
            traces: contestants.iter().map(trace).collect::<Option<_>>()?,
        })
    };
    let mut heats: Vec<_> = by_instance.iter().filter_map(|(&key, runs)| Some((key.clone(), heat(runs)?))).collect();
    heats.sort_by(|(_, a), (_, b)| a.instance.cmp(&b.instance));
    let incomplete = by_instance.len() - heats.len();
    (heats, incomplete)
}
