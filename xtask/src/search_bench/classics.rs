//! Time and nodes on our four models, with no search, the expert's and the synthesised one.

use std::path::Path;

use anyhow::{Context, Result};
use serde_json::Value;
use xshell::{Shell, cmd};

use super::{MODELS, SEARCHES};
use crate::json::{list, number};

/// Each model with the nodes after which Gecode gives up. Unlike a run that is ended on time, it
/// then prints its statistics.
const CLASSICS: [(&str, u32); 4] =
    [("party", 100_000), ("scenes", 200_000), ("steel", 200_000), ("colouring", 200_000)];
const SEEDS: [u32; 3] = [1, 2, 3];

pub fn run(sh: &Shell, sunlit: &Path, results: &Path) -> Result<()> {
    println!("| Model | Seed | No search | Expert | Synthesised |\n|---|---|---|---|---|");
    for (model, node_limit) in CLASSICS {
        let settings = results.join(format!("{model}.toml"));
        sh.write_file(&settings, format!("solvers.gecode.options = ['-node', '{node_limit}']"))?;
        for seed in SEEDS {
            let cell = |search| {
                let kept = results.join(format!("{model}-{seed}-{search}"));
                let (record, printed) = (kept.with_extension("json"), kept.with_extension("txt"));
                if !printed.exists() {
                    let data = format!("seed={seed};expert={}", search == "model");
                    let solve = cmd!(sh, "{sunlit} solve {MODELS}/{model}.mzn -D {data} --search {search} -s")
                        .args(["--portfolio", "gecode", "-p", "1", "--cpu-clock"])
                        // A solution that meets a bound would end the run before the statistics.
                        .args(["--without", "bounds"]);
                    let solve = solve.arg("--settings").arg(&settings).arg("--save").arg(&record);
                    sh.write_file(&printed, solve.read()?)?;
                }
                describe(&serde_json::from_str(&sh.read_file(record)?)?, &sh.read_file(printed)?)
            };
            let cells = SEARCHES.into_iter().map(cell).collect::<Result<Vec<_>>>()?;
            println!("| {model} | {seed} | {} |", cells.join(" | "));
        }
    }
    Ok(())
}

/// The time since flattening ended, synthesis included, and the nodes.
fn describe(record: &Value, printed: &str) -> Result<String> {
    let events = list(&record["events"]);
    let event = |kind: &str| events.iter().find(|event| event["type"] == kind).context("the run did not finish");
    let (compiled, finished) = (event("compiled")?, event("finished")?);
    let nodes = printed.lines().find_map(|line| line.strip_prefix("%%%mzn-stat: nodes="));
    let seconds = number(&finished["time"]) - number(&compiled["time"]);
    let over = if finished["outcome"] == "optimal" { "" } else { "> " };
    Ok(format!("{over}{seconds:.2} s, {}", nodes.context("Gecode reported no nodes")?))
}
