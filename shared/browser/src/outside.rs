//! Runs one of the solvers inside MiniZinc's wasm.

use std::collections::BTreeMap;

use anyhow::{Error, Result, bail};
use serde::Deserialize;
use serde_json::Value as Json;
use sunlit_exchange::protocol::{Ending, Report};
use sunlit_exchange::{Answers, Export, Reader, write};
use sunlit_model::capability::Family;
use sunlit_model::flatzinc::{Domain, Model, VarId};
use sunlit_model::search;

use crate::messages::{Assignment, Port};
use crate::portfolio::Entrant;

/// A message of MiniZinc's JSON stream.
#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "snake_case")]
enum Said {
    Solution { output: BTreeMap<String, String> },
    Statistics { statistics: BTreeMap<String, Json> },
    Status { status: String },
    Error { message: String },
    Exit { code: Option<i32> },
}

/// `options` choose the solver.
pub async fn search(
    mut model: Model,
    reported: &[VarId],
    (solver, options): (&Entrant, &Json),
    &Assignment { bound, seed, .. }: &Assignment,
    port: &impl Port,
) -> Result<Ending> {
    // Readers take an empty domain for a mistake.
    if model.variables.iter().any(|variable| matches!(&variable.domain, Domain::Int(values) if values.is_empty())) {
        return Ok(Ending::Exhausted(bound));
    }
    if model.search.is_empty() && solver.capabilities.family == Family::Propagation {
        search::apply(&mut model, false);
    }
    let (search, max_value) = (&solver.search, solver.capabilities.max_value);
    let reader = Reader { natives: None, version: "", is_built_in: true, search, max_value, has_options: false };
    let export = Export::new(model, reported.to_vec(), &reader, false)?;
    let mut text = write::text(&export, None).to_string();
    if let Some(bound) = bound {
        write::insert_bound(&mut text, export.model(), bound);
    }
    let mut options = options.clone();
    if let Some(place) = options.get_mut("random-seed") {
        // Chuffed takes zero for the time of day.
        *place = (seed + 1).into();
    }
    port.start_minizinc(&text, &options.to_string());
    let send = |report: Report| port.send(&report.to_string());
    send(Report::Ready);

    let mut answers = Answers::new(&export, &send, bound);
    loop {
        // Each message becomes the lines that the solver would print on its own.
        let printed = match serde_json::from_str(&port.hear_minizinc().await)? {
            Said::Solution { mut output } => output.remove("default").unwrap_or_default() + "\n----------",
            Said::Statistics { statistics } => {
                statistics.iter().map(|(name, value)| format!("%%%mzn-stat: {name}={value}\n")).collect()
            }
            Said::Status { status } => match &*status {
                "OPTIMAL_SOLUTION" | "ALL_SOLUTIONS" => "==========".into(),
                "UNSAT_OR_UNBOUNDED" => "=====UNSATorUNBOUNDED=====".into(),
                other => format!("====={other}====="),
            },
            Said::Error { message } => bail!("{}", message.trim()),
            Said::Exit { code: Some(0) } => return answers.ending().map_err(Error::msg),
            Said::Exit { .. } => bail!("it crashed or ran out of memory"),
        };
        printed.lines().try_for_each(|line| answers.take(line.trim()))?;
    }
}
