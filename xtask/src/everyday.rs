//! `cargo xtask everyday`: the models of `benchmarks/everyday` against their references, as rows of a table.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;
use xshell::{Shell, cmd};

use crate::{release, tools};

const FOLDER: &str = "benchmarks/everyday";
const SECONDS: u32 = 20;
/// The folders of the linear models, and the solvers that `minizinc` runs alone on them.
const LINEAR: [&str; 6] = ["lotsize/", "network/", "blending/", "commitment/", "portfolio/", "depots/"];
const MIP_SOLVERS: [&str; 3] = ["highs", "scip", "coin-bc"];
const PYVRP: &str = "pyvrp==0.14.*";

/// What one run of Sunlit came to.
struct Outcome {
    objective: Option<f64>,
    bound: Option<f64>,
    first_solution: Option<f64>,
    is_maximised: bool,
}

/// Runs the instances whose model's path starts with one of the arguments, or all.
/// `--rivals` adds CP-SAT, PyVRP for routes, and the MIP solvers for linear models.
pub fn run(sh: &Shell, args: &[String]) -> Result<()> {
    let (rivals, wanted): (Vec<_>, Vec<_>) = args.iter().partition(|arg| *arg == "--rivals");
    let sunlit = release::build(sh)?;
    let table = sh.read_file(format!("{FOLDER}/instances.tsv"))?;
    let is_wanted = |row: &&str| wanted.is_empty() || wanted.iter().any(|start| row.starts_with(*start));
    let rows: Vec<_> = table.lines().skip(1).filter(is_wanted).collect();
    ensure!(!rows.is_empty(), "no model of {FOLDER}/instances.tsv starts so");
    let is_routing = |model: &str| model.starts_with("vrptw/") || model.starts_with("routing/");
    let pyvrp = (!rivals.is_empty() && rows.iter().any(|row| is_routing(row))).then(|| pyvrp(sh)).transpose()?;
    let _everyday = sh.push_dir(FOLDER);
    println!(
        "| Model | Data | Reference | Sunlit | Worse by | Bound | First solution (s) | CP-SAT | PyVRP | HiGHS | SCIP | CBC |"
    );
    for row in rows {
        let [model, data, reference, _] = row.split('\t').collect::<Vec<_>>()[..] else { bail!("bad row: {row}") };
        let ours = solve(sh, &sunlit, &[model, data])?;
        let reference: f64 = reference.parse().with_context(|| format!("bad row: {row}"))?;
        let sign = if ours.is_maximised { -100.0 } else { 100.0 };
        let worse_by = ours.objective.map(|value| format!("{:+.1}%", sign * (value - reference) / reference));
        let (mut cp_sat, mut peer) = (None, None);
        let mut alone = [None; MIP_SOLVERS.len()];
        if !rivals.is_empty() {
            cp_sat = solve(sh, &sunlit, &[model, data, "--portfolio", "cp-sat"])?.objective;
            let seconds = SECONDS.to_string();
            if LINEAR.iter().any(|folder| model.starts_with(folder)) {
                alone = race_alone(sh, &sunlit, &[model, data])?;
            } else if let Some(python) = pyvrp.as_ref().filter(|_| is_routing(model)) {
                peer = cmd!(sh, "{python} routing/peer.py {model} {data} {seconds}").quiet().read().ok();
            }
        }
        let shown = |value: Option<f64>| value.map(|value| ((value * 1e3).round() / 1e3).to_string());
        let ([objective, bound, cp_sat], [highs, scip, cbc]) =
            ([ours.objective, ours.bound, cp_sat].map(shown), alone.map(shown));
        let first = ours.first_solution.map(|seconds| format!("{seconds:.1}"));
        let cells =
            [objective, worse_by, bound, first, cp_sat, peer, highs, scip, cbc].map(|cell| cell.unwrap_or("-".into()));
        println!("| {model} | {data} | {reference} | {} |", cells.join(" | "));
    }
    Ok(())
}

fn solve(sh: &Shell, sunlit: &Path, args: &[&str]) -> Result<Outcome> {
    let limit = (SECONDS * 1000).to_string();
    let printed = cmd!(sh, "{sunlit} solve -p 2 -t {limit} --events {args...}").quiet().ignore_status().read()?;
    let events = printed.lines().map(str::parse).collect::<Result<Vec<Value>, _>>()?;
    let field = |kind: &str, name: &str| events.iter().find(|event| event["type"] == kind).map(|event| &event[name]);
    Ok(Outcome {
        objective: field("finished", "objective").and_then(Value::as_f64),
        bound: events.iter().rfind(|event| event["type"] == "bound").and_then(|event| event["value"].as_f64()),
        first_solution: field("solution", "time").and_then(Value::as_f64),
        is_maximised: field("compiled", "sense").is_some_and(|sense| sense == "maximize"),
    })
}

/// What each MIP solver comes to on two threads under Sunlit's MiniZinc, which is lent Sunlit's SCIP.
fn race_alone(sh: &Shell, sunlit: &Path, files: &[&str]) -> Result<[Option<f64>; MIP_SOLVERS.len()]> {
    let listing = cmd!(sh, "{sunlit} solvers").quiet().read()?;
    let source = |id: &str| {
        let line = listing.lines().find(|line| line.split(' ').next() == Some(id));
        line.and_then(|line| Some(line.split_once(" yes ")?.1.trim()))
            .with_context(|| format!("no {id}: run `sunlit setup`"))
    };
    // CBC lives inside MiniZinc.
    let (minizinc, scip, limit) = (source("coin-bc")?, source("scip")?, (SECONDS * 1000).to_string());
    Ok(MIP_SOLVERS.map(|solver| {
        let library = if solver == "scip" { vec!["--scip-dll", scip] } else { Vec::new() };
        let output = ["--output-mode", "dzn", "--output-objective"];
        let command = cmd!(sh, "{minizinc} --solver {solver} {library...} -p 2 -i -t {limit} {output...} {files...}");
        let printed = command.quiet().ignore_status().read().ok()?;
        printed.lines().rev().find_map(|line| line.strip_prefix("_objective = ")?.trim_end_matches(';').parse().ok())
    }))
}

/// The interpreter of a private environment that has PyVRP.
fn pyvrp(sh: &Shell) -> Result<PathBuf> {
    let folder = tools::target_folder(sh).join("pyvrp");
    let python = folder.join("bin/python");
    cmd!(sh, "python3 -m venv {folder}").run()?;
    cmd!(sh, "{python} -m pip install --quiet --no-compile {PYVRP}").run()?;
    Ok(python)
}
