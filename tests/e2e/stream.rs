//! Reading what `sunlit solve --json-stream` claims.

use std::process::Command;

use serde_json::Value;

use crate::support::{Finished, Run};

const PROOFS: [&str; 4] = ["OPTIMAL_SOLUTION", "ALL_SOLUTIONS", "UNSATISFIABLE", "UNBOUNDED"];

/// A run's answer.
#[derive(Debug)]
pub struct Claim {
    /// Each solution's variables by name, with `_objective`.
    pub solutions: Vec<Value>,
    /// The status, if it is a proof.
    pub proof: Option<&'static str>,
    pub finished: Finished,
}

impl Claim {
    /// Runs a `sunlit solve` command.
    pub fn of(command: &mut Command) -> Self {
        let finished = command.args(["--json-stream", "--output-mode", "json", "--output-objective"]).run();
        let messages: Vec<Value> = finished.stdout.lines().filter_map(|line| serde_json::from_str(line).ok()).collect();
        let solutions = messages.iter().filter(|message| message["type"] == "solution");
        let solutions = solutions.map(|message| message["output"]["json"].clone()).collect();
        let proof = PROOFS.into_iter().find(|&proof| messages.iter().any(|message| message["status"] == proof));
        Self { solutions, proof, finished }
    }

    /// The last solution's objective.
    pub fn objective(&self) -> &Value {
        self.solutions.last().map_or(&Value::Null, |solution| &solution["_objective"])
    }
}
