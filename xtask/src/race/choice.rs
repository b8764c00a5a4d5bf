//! Chooses instances that tell policies apart: those on which it matters most which member runs.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde_json::Value;

use crate::json::{list, number};

const TUNING_YEARS: RangeInclusive<u32> = 2012..=2019;
/// Seconds. A slower compile would take much of a short run, and after a quicker proof no policy has a say.
const SLOWEST_COMPILE: f64 = 1.0;
const QUICKEST_PROOF: f64 = 2.0;
/// The seconds at which the members are compared.
const MOMENTS: RangeInclusive<u32> = 1..=10;
/// How far from a proof the best solution is, where no solution is at 1.
const UNPROVED: f64 = 0.2;

struct Candidate {
    file: PathBuf,
    problem: String,
    /// How far its best member is ahead of the median one.
    lead: f64,
}

/// The last files, relative to `challenge`, of `count` instances of different problems. The members of the knowledge
/// base take turns, each choosing the instance on which it leads by most.
pub fn telling_instances(knowledge: &str, challenge: &Path, count: usize) -> Result<Vec<PathBuf>> {
    let lines = knowledge.lines().skip(1).map(str::parse).collect::<Result<Vec<Value>, _>>()?;
    let mut by_leader = BTreeMap::<_, Vec<_>>::new();
    for lines in lines.chunk_by(|_, next| next.get("run").is_some()) {
        let runs: Vec<_> = lines[1..].iter().map(|line| &line["run"]).collect();
        if let Some((leader, candidate)) = candidate(&lines[0]["instance"], &runs, challenge) {
            by_leader.entry(leader).or_default().push(candidate);
        }
    }
    let mut turns = Vec::new();
    for mut led in by_leader.into_values() {
        led.sort_by(|a, b| b.lead.total_cmp(&a.lead));
        turns.extend(led.into_iter().enumerate());
    }
    turns.sort_by(|(turn, a), (other_turn, b)| turn.cmp(other_turn).then(b.lead.total_cmp(&a.lead)));
    let mut problems = BTreeSet::new();
    let distinct = turns.into_iter().map(|(_, each)| each).filter(|each| problems.insert(each.problem.clone()));
    let chosen: Vec<_> = distinct.take(count).map(|each| each.file).collect();
    ensure!(chosen.len() == count, "{} does not hold the MiniZinc Challenges as YEAR/PROBLEM/", challenge.display());
    Ok(chosen)
}

/// An instance that is fit for the race, with its best member.
fn candidate(instance: &Value, runs: &[&Value], challenge: &Path) -> Option<(String, Candidate)> {
    let is_quick = runs.iter().any(|run| proof(&run["trace"]).is_some_and(|seconds| seconds < QUICKEST_PROOF));
    if is_quick || number(&instance["flatten_seconds"]) > SLOWEST_COMPILE {
        return None;
    }
    let is_maximised = instance["sense"].as_str()? == "maximize";
    let values = runs.iter().flat_map(|run| list(&run["trace"]["solutions"])).map(|solution| number(&solution[1]));
    let best = values.reduce(if is_maximised { f64::max } else { f64::min })?;
    let mut ranked: Vec<_> = runs.iter().map(|run| (distance(&run["trace"], best), &run["solver"])).collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let candidate = Candidate {
        file: locate(instance["name"].as_str()?, challenge)?,
        problem: instance["problem"].as_str()?.into(),
        lead: ranked[ranked.len() / 2].0 - ranked[0].0,
    };
    Some((ranked[0].1.as_str()?.into(), candidate))
}

fn proof(trace: &Value) -> Option<f64> {
    (trace["outcome"] == "optimal").then(|| number(&trace["seconds"]))
}

/// How far a run was from a proof, summed over [`MOMENTS`].
fn distance(trace: &Value, best: f64) -> f64 {
    let at = |moment: f64| match list(&trace["solutions"]).iter().rfind(|solution| number(&solution[0]) <= moment) {
        _ if proof(trace).is_some_and(|seconds| seconds <= moment) => 0.0,
        None => 1.0,
        Some(solution) => {
            let value = number(&solution[1]);
            (UNPROVED + (value - best).abs() / value.abs().max(best.abs()).max(1.0)).min(1.0)
        }
    };
    MOMENTS.map(f64::from).map(at).sum()
}

/// The file of a tuning year for a name such as `2015/roster/small`, whose year may be left out.
fn locate(name: &str, challenge: &Path) -> Option<PathBuf> {
    let in_year = |year: u32| format!("{year}/{}", name.strip_prefix(&format!("{year}/")).unwrap_or(name));
    let files = TUNING_YEARS.map(in_year).flat_map(|stem| ["dzn", "mzn"].map(|end| format!("{stem}.{end}")));
    files.map(PathBuf::from).find(|file| file.iter().count() == 3 && challenge.join(file).is_file())
}
