//! The measurements in docs/search.md. Finished runs are kept, so an interrupted one carries on.

use std::cmp::Ordering;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use serde_json::Value;
use xshell::{Shell, cmd};

use crate::{release, tools};

const MODELS: &str = "benchmarks/search";
const CLASSICS: [&str; 4] = ["party", "scenes", "steel", "colouring"];
const SEEDS: [u32; 3] = [1, 2, 3];
const CLASSIC_LIMIT: u32 = 2000;
const CHALLENGE_LIMIT: &str = "1500";
/// The values of `--search`: no search, the author's and ours.
const SEARCHES: [&str; 3] = ["none", "model", "synthesized"];

/// `classics`, or `challenge FOLDER...`. `$SUNLIT` names a program that is already built.
pub fn run(sh: &Shell, args: &[String]) -> Result<()> {
    let results = sh.create_dir(tools::target_folder(sh).join("search-bench"))?;
    let sunlit = || sh.var_os("SUNLIT").map_or_else(|| release::build(sh), |path| Ok(PathBuf::from(path)));
    match args.split_first() {
        Some((name, [])) if name == "classics" => classics(sh, &sunlit()?, &results),
        Some((name, folders @ [_, ..])) if name == "challenge" => challenge(sh, &sunlit()?, &results, folders),
        _ => bail!("usage: cargo xtask search-bench classics | challenge FOLDER..."),
    }
}

fn classics(sh: &Shell, sunlit: &Path, results: &Path) -> Result<()> {
    println!("| Model | Seed | No search | Expert | Synthesised |\n|---|---|---|---|---|");
    for (model, seed) in CLASSICS.into_iter().flat_map(|model| SEEDS.map(|seed| (model, seed))) {
        let mut cells = Vec::new();
        for search in SEARCHES {
            let kept = results.join(format!("{model}-{seed}-{search}"));
            let (record, printed) = (kept.with_extension("json"), kept.with_extension("txt"));
            if !printed.exists() {
                let (data, limit) = (format!("seed={seed};expert={}", search == "model"), CLASSIC_LIMIT.to_string());
                let solve = cmd!(sh, "{sunlit} solve {MODELS}/{model}.mzn -D {data} --search {search} --save {record}");
                let solve = solve.args(["--portfolio", "gecode", "-p", "1", "-s", "--cpu-clock", "-t", &limit]);
                sh.write_file(&printed, solve.read()?)?;
            }
            cells.push(classic_cell(&serde_json::from_str(&sh.read_file(record)?)?, &sh.read_file(printed)?)?);
        }
        println!("| {model} | {seed} | {} |", cells.join(" | "));
    }
    Ok(())
}

/// The time since flattening ended, synthesis included, and the nodes.
fn classic_cell(record: &Value, printed: &str) -> Result<String> {
    let events = list(&record["events"]);
    let event = |kind: &str| events.iter().find(|event| event["type"] == kind).context("the run did not finish");
    let (compiled, finished) = (event("compiled")?, event("finished")?);
    let is_settled = finished["outcome"] == if compiled["sense"].is_null() { "satisfied" } else { "optimal" };
    let nodes = printed.lines().find_map(|line| line.strip_prefix("%%%mzn-stat: nodes=")).unwrap_or("?");
    let seconds = number(&finished["time"]) - number(&compiled["time"]);
    Ok(if is_settled { format!("{seconds:.2} s, {nodes}") } else { "unfinished".into() })
}

fn challenge(sh: &Shell, sunlit: &Path, results: &Path, folders: &[String]) -> Result<()> {
    let lists = sh.read_file(format!("{MODELS}/tuned-on.txt"))? + &sh.read_file(format!("{MODELS}/too-large.txt"))?;
    let left_out = lists.split_whitespace().collect::<Vec<_>>().join(",");
    let (file, compared) = (results.join("challenge.jsonl"), SEARCHES.join(","));
    let mut bench =
        cmd!(sh, "{sunlit} bench --results {file} --per-problem 1 --exclude {left_out} --compare {compared}")
            .args(["-t", CHALLENGE_LIMIT, "--cpu-clock", "--format", "json"])
            .args(folders.iter().map(std::path::absolute).collect::<Result<Vec<_>, _>>()?);
    for search in SEARCHES {
        bench = bench.arg("--sunlit").arg(format!("{search}=--portfolio gecode --search {search}"));
    }
    let report: Value = serde_json::from_str(&bench.read()?)?;
    let rows = list(&report["instances"]);
    let mean_score = |search: usize| number(&report["standings"][search]["score"]["value"]);
    println!("{} problems\n\n| Search | Wins | Losses | Ties | Mean score |\n|---|---|---|---|---|", rows.len());
    for (search, name) in SEARCHES.iter().enumerate() {
        let count = |result| rows.iter().filter(|row| against_none(row, search) == result).count();
        let (wins, losses, ties) = (count(Ordering::Greater), count(Ordering::Less), count(Ordering::Equal));
        println!("| {name} | {wins} | {losses} | {ties} | {:.3} |", mean_score(search));
    }
    let share = (mean_score(2) - mean_score(0)) / (mean_score(1) - mean_score(0));
    println!("\nIt goes {:.0}% of the way from no search to the authors'.", 100.0 * share);
    Ok(())
}

/// A proof beats none, then the better solution wins; between proofs, twice the speed wins.
fn against_none(row: &Value, search: usize) -> Ordering {
    let (own, none) = (&row["marks"][search], &row["marks"][0]);
    let is_faster = |a: &Value, b: &Value| 2.0 * number(&a["time"]) < number(&b["time"]);
    let by_score = number(&own["score"]).total_cmp(&number(&none["score"]));
    by_score.then(is_faster(own, none).cmp(&is_faster(none, own)))
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or(f64::NAN)
}
