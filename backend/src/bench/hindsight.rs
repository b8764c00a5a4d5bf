//! What finished runs show: who was better on each instance, and which instances stayed open.

use std::collections::BTreeSet;

use anyhow::{Context, Result, ensure};
use sunlit_portfolio::race::Mark;

use super::results::{RunResult, contestant_names, ensure_known, heats};

/// A contestant that is made of others' runs: on each instance, the best one.
#[derive(Clone, Debug)]
pub struct BetterOf {
    name: String,
    among: Vec<String>,
}

impl BetterOf {
    /// Reads `NAME=A,B`.
    pub fn parse(text: &str) -> Result<Self> {
        let (name, among) = text.split_once('=').context("expected NAME=CONTESTANTS, as in `rival=cp-sat,huub`")?;
        ensure!(!name.trim().is_empty(), "expected a name first");
        Ok(Self { name: name.trim().into(), among: among.split(',').map(|name| name.trim().into()).collect() })
    }

    /// Adds its runs, on the instances that all its contestants have run.
    pub fn add_to(&self, results: &mut Vec<RunResult>) -> Result<()> {
        ensure!(!contestant_names(results).contains(&self.name), "two contestants are called `{}`", self.name);
        ensure_known(results, &self.among)?;
        // More is better: the answer, then how soon the proof came, then how soon good solutions did.
        let merit = |mark: &Mark| (mark.metrics.score, -mark.metrics.time, -mark.metrics.area);
        for (fingerprint, heat) in heats(results, &self.among).0 {
            let marks = heat.marks(&self.among, results[0].conditions.seconds());
            let better = |best, next| if merit(&marks[next]) > merit(&marks[best]) { next } else { best };
            let winner = &self.among[(1..marks.len()).fold(0, better)];
            let run = results.iter().rfind(|run| run.fingerprint == fingerprint && run.contestant.name == *winner);
            let mut run = RunResult { build: None, ..run.expect("a heat is made of runs").clone() };
            run.contestant.name.clone_from(&self.name);
            results.push(run);
        }
        Ok(())
    }
}

/// The fingerprints of the instances that were run, and that nobody settled in time.
pub fn open_instances(results: &[RunResult]) -> BTreeSet<&str> {
    // A run that did not get far enough to tell the sense has no solution either.
    let is_settled =
        |run: &&RunResult| run.trace.settled_at(run.sense).is_some_and(|at| at <= run.conditions.seconds());
    let settled: BTreeSet<_> = results.iter().filter(is_settled).map(|run| run.fingerprint.as_str()).collect();
    results.iter().map(|run| run.fingerprint.as_str()).filter(|instance| !settled.contains(instance)).collect()
}
