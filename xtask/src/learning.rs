//! `cargo xtask learning`: how much sooner a model's sixth run gets as far, after five with `--learn`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde_json::Value;
use xshell::{Shell, cmd};

use crate::{json, release, tools};

const EARLIER_RUNS: usize = 5;
/// For data that is drawn from a seed. None of these is in the shipped base.
const SEEDS: std::ops::RangeInclusive<u32> = 11..=16;
/// How often each side makes the sixth run, with another seed for the solvers.
const REPEATS: u32 = 5;
const MILLISECONDS: &str = "5000";

/// When a run reached each cost, which is the objective made smaller-is-better. A proof costs less than any solution.
type Progress = Vec<(f64, f64)>;

/// Each of the `problems` is a model's folder, and is held out of the base, as a user's own would be.
pub fn run(sh: &Shell, problems: &[String]) -> Result<()> {
    let (sunlit, scratch) = (release::named_or_built(sh)?, tools::target_folder(sh).join("learning"));
    println!("| Model | Quality | Shipped base (s) | After five runs (s) |");
    for problem in problems {
        let (problem, base) = (std::path::absolute(problem)?, scratch.join("unseen.jsonl"));
        sh.remove_path(&scratch)?;
        let home = home_like_the_users(sh, &sunlit, &scratch)?;
        cmd!(sh, "{sunlit} kb hold-out {problem} -o {base}").quiet().ignore_stderr().run()?;
        let model = files(sh, &problem, "mzn")?.pop().context("the folder has no model")?;
        let all_data = data(sh, &problem)?;
        let (new, earlier) = all_data.split_last().context("the folder has no data")?;
        let solve = |data: &str, seed: u32, learn: Option<&str>| {
            let seed = seed.to_string();
            let command = cmd!(sh, "{sunlit} solve {model} {data} -r {seed} -p 2 -t {MILLISECONDS} --kb {base}");
            progress(&command.args(learn).args(["--events", "--home"]).arg(&home).quiet().ignore_stderr().read()?)
        };
        earlier.iter().cycle().take(EARLIER_RUNS).try_for_each(|data| solve(data, 0, Some("--learn")).map(drop))?;
        let notebook = sh.read_dir(home.join("learned"))?.pop().context("nothing was learned")?;
        let (lessons, mut sides) = (sh.read_file(&notebook)?, [Vec::new(), Vec::new()]);
        for seed in 0..REPEATS {
            sides[0].push(solve(new, seed, None)?);
            sides[1].push(solve(new, seed, Some("--learn"))?);
            sh.write_file(&notebook, &lessons)?;
        }
        let ends = |runs: &[Progress]| median(runs.iter().map(|run| run.last().map_or(f64::INFINITY, |end| end.1)));
        let quality = ends(&sides[0]).max(ends(&sides[1]));
        let reached = |run: &Progress| run.iter().find(|step| step.1 <= quality).map_or(f64::INFINITY, |step| step.0);
        let [shipped, learned] = sides.map(|runs| median(runs.iter().map(reached)));
        let quality = if quality == f64::NEG_INFINITY { "settled".into() } else { quality.abs().to_string() };
        let name = problem.file_name().unwrap_or_default().display();
        println!("| {name} | {quality} | {shipped:.2} | {learned:.2} |");
    }
    Ok(())
}

fn files(sh: &Shell, folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    Ok(sh.read_dir(folder)?.into_iter().filter(|file| file.extension().is_some_and(|own| own == extension)).collect())
}

/// An argument for each data set: the folder's files by name, or its large size with other seeds.
fn data(sh: &Shell, problem: &Path) -> Result<Vec<String>> {
    let large = sh.read_file(problem.join("large.dzn")).unwrap_or_default();
    Ok(match large.strip_prefix("seed = ").and_then(|rest| rest.split_once(';')) {
        Some((_, sizes)) => SEEDS.map(|seed| format!("-Dseed = {seed};{}", sizes.trim())).collect(),
        None => files(sh, problem, "dzn")?.iter().map(|file| file.display().to_string()).collect(),
    })
}

/// A data folder with the user's solvers, and none of what their own runs have taught.
fn home_like_the_users(sh: &Shell, sunlit: &Path, scratch: &Path) -> Result<PathBuf> {
    let solvers: Value = cmd!(sh, "{sunlit} solvers --json").quiet().read()?.parse()?;
    let source = |id: &str| {
        let solver = json::list(&solvers).iter().find(|solver| solver["id"] == id);
        solver.map(|solver| solver["source"].to_string()).with_context(|| format!("no {id}: run `sunlit setup`"))
    };
    let home = scratch.join("home");
    // CBC lives inside MiniZinc.
    sh.write_file(
        home.join("settings.toml"),
        format!("minizinc = {}\npython = {}\n", source("coin-bc")?, source("cp-sat")?),
    )?;
    cmd!(sh, "{sunlit} solvers --home {home}").quiet().ignore_stdout().run()?;
    Ok(home)
}

fn progress(printed: &str) -> Result<Progress> {
    let events = printed.lines().map(str::parse).collect::<Result<Vec<Value>, _>>()?;
    let sign = if events.iter().any(|event| event["sense"] == "maximize") { -1.0 } else { 1.0 };
    let step = |event: &Value| match event["objective"].as_f64() {
        _ if event["outcome"] == "optimal" || event["outcome"] == "unsatisfiable" => Some(f64::NEG_INFINITY),
        objective => (event["type"] == "solution").then(|| objective.map_or(f64::NEG_INFINITY, |value| sign * value)),
    };
    Ok(events.iter().filter_map(|event| Some((json::number(&event["time"]), step(event)?))).collect())
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
