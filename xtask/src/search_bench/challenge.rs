//! The synthesised search on MiniZinc Challenge problems that it was not tuned on.

use std::cmp::Ordering;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use xshell::{Shell, cmd};

use super::{MODELS, SEARCHES};
use crate::json::{list, number};

const MILLISECONDS: &str = "5000";
/// Positions in [`SEARCHES`].
const NONE: usize = 0;
const AUTHORS: usize = 1;
const SYNTHESISED: usize = 2;

/// Races the three searches on one instance of each problem. It prints totals only, so that no
/// single loss tempts anyone to tune on it.
pub fn race(sh: &Shell, sunlit: &Path, results: &Path, folders: &[String]) -> Result<()> {
    let left_out = left_out(sh)?.join(",");
    let (file, compared) = (results.join("challenge.jsonl"), SEARCHES.join(","));
    let mut bench =
        cmd!(sh, "{sunlit} bench --results {file} --per-problem 1 --exclude {left_out} --compare {compared}")
            .args(["-t", MILLISECONDS, "--cpu-clock", "--format", "json"])
            .args(folders.iter().map(std::path::absolute).collect::<Result<Vec<_>, _>>()?);
    for search in SEARCHES {
        bench = bench.arg("--sunlit").arg(format!("{search}=--portfolio gecode --search {search}"));
    }
    let report: Value = serde_json::from_str(&bench.read()?)?;
    let rows = list(&report["instances"]);

    println!("{} problems\n", rows.len());
    println!("| Search | Proved | Answered | Mean score | Against none | Against the authors' |");
    println!("|---|---|---|---|---|---|");
    for (search, name) in SEARCHES.iter().enumerate() {
        let standing = &report["standings"][search];
        let (proved, answered, score) = (&standing["proved"], &standing["answered"], &standing["score"]["value"]);
        let [none, authors] = [NONE, AUTHORS].map(|rival| tally(rows, search, rival));
        println!("| {name} | {proved} | {answered} | {:.3} | {none} | {authors} |", number(score));
    }
    let authors_ahead: Vec<_> = rows.iter().filter(|row| gain(row, AUTHORS) > 0.0).collect();
    println!("\nShare of the way from no search to the authors', by score:");
    println!("- on all problems: {}", share_of_the_way(&Vec::from_iter(rows)));
    println!("- on the {} where theirs scores higher: {}", authors_ahead.len(), share_of_the_way(&authors_ahead));
    Ok(())
}

/// Wins, losses and ties.
fn tally(rows: &[Value], search: usize, rival: usize) -> String {
    let count =
        |result| rows.iter().filter(|row| compare(&row["marks"][search], &row["marks"][rival]) == result).count();
    format!("{}:{}:{}", count(Ordering::Greater), count(Ordering::Less), count(Ordering::Equal))
}

/// A proof beats none, then the better solution wins; between proofs, twice the speed wins.
fn compare(own: &Value, rival: &Value) -> Ordering {
    let is_faster = |a: &Value, b: &Value| 2.0 * number(&a["time"]) < number(&b["time"]);
    let by_score = number(&own["score"]).total_cmp(&number(&rival["score"]));
    by_score.then(is_faster(own, rival).cmp(&is_faster(rival, own)))
}

/// How much more than no search it scores.
fn gain(row: &Value, search: usize) -> f64 {
    number(&row["marks"][search]["score"]) - number(&row["marks"][NONE]["score"])
}

fn share_of_the_way(rows: &[&Value]) -> String {
    let [ours, theirs] = [SYNTHESISED, AUTHORS].map(|search| rows.iter().map(|row| gain(row, search)).sum::<f64>());
    if theirs > 0.0 { format!("{:.0}%", 100.0 * ours / theirs) } else { "the authors' is not ahead".into() }
}

/// Sets the time of synthesis against that of flattening, on the first instance of each problem.
pub fn overhead(sh: &Shell, sunlit: &Path, folders: &[String]) -> Result<()> {
    let (mut seen, mut shares) = (left_out(sh)?, Vec::new());
    for folder in folders {
        for problem in sh.read_dir(std::path::absolute(folder)?)?.into_iter().filter(|path| path.is_dir()) {
            let name = problem.file_name().unwrap_or_default().to_string_lossy().into_owned();
            if !seen.contains(&name) {
                match share_of_flattening(sh, sunlit, &sh.read_dir(problem)?) {
                    Ok(share) => shares.push(share),
                    Err(error) => println!("Left out {name}: {error:#}"),
                }
                seen.push(name);
            }
        }
    }
    ensure!(!shares.is_empty(), "these folders hold no problem to measure");
    shares.sort_by(f64::total_cmp);
    let (count, median, most) = (shares.len(), 100.0 * shares[shares.len() / 2], 100.0 * shares[shares.len() - 1]);
    println!("On {count} problems, synthesis takes a median of {median:.1}% of flattening, and at most {most:.1}%.");
    Ok(())
}

fn share_of_flattening(sh: &Shell, sunlit: &Path, files: &[PathBuf]) -> Result<f64> {
    let first = |extension| files.iter().find(|file| file.extension().is_some_and(|own| own == extension));
    let instance = ["mzn", "dzn"].into_iter().filter_map(first);
    let said = cmd!(sh, "{sunlit} search -s {instance...}").ignore_stdout().ignore_status().read_stderr()?;
    let times = said.lines().find_map(|line| line.strip_prefix("CPU seconds: flattening ")?.split_once(", synthesis "));
    let (flattening, synthesis) = times.with_context(|| format!("there are no timings in: {said}"))?;
    Ok(synthesis.parse::<f64>()? / flattening.parse::<f64>()?)
}

/// The problems that the rules were tuned on, and those that flatten too slowly.
fn left_out(sh: &Shell) -> Result<Vec<String>> {
    let lists = sh.read_file(format!("{MODELS}/tuned-on.txt"))? + &sh.read_file(format!("{MODELS}/too-large.txt"))?;
    Ok(lists.split_whitespace().map(String::from).collect())
}
