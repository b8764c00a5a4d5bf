//! Small models with known answers on which solvers crash or lie. `tests/traps/expected.tsv` lists them.
//!
//! Beside MiniZinc's statuses, `BEST` asks for the optimum with or without a proof, and `UNPROVEN` for no proof.

use std::path::Path;

use crate::stream::Claim;
use crate::support::sunlit;

const TRAPS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/traps");

/// Splits at spaces, except between single quotes.
fn words(arguments: &str) -> impl Iterator<Item = &str> {
    let pieces = arguments.split('\'').enumerate();
    pieces.flat_map(|(index, piece)| if index % 2 == 1 { vec![piece] } else { piece.split_whitespace().collect() })
}

fn is_right(claim: &Claim, status: &str, value: &str) -> bool {
    let is_expected = |found: &serde_json::Value| match value.parse::<i64>() {
        Ok(exact) => found.as_i64().or(found.as_bool().map(i64::from)) == Some(exact),
        Err(_) => found.as_f64().is_some_and(|found| (found / value.parse::<f64>().unwrap() - 1.0).abs() < 1e-6),
    };
    let (count, finished) = (claim.solutions.len(), &claim.finished);
    match status {
        "ERROR" => !finished.success && (finished.stdout.clone() + &finished.stderr).to_lowercase().contains(value),
        "UNKNOWN" => count == 0 && claim.proof.is_none(),
        "SATISFIED" => count > 0 && claim.proof != Some("UNSATISFIABLE"),
        "UNPROVEN" => claim.proof.is_none(),
        "BEST" => is_expected(claim.objective()) && matches!(claim.proof, None | Some("OPTIMAL_SOLUTION")),
        "UNSATISFIABLE" => count == 0 && claim.proof == Some(status),
        "UNBOUNDED" => claim.proof == Some(status),
        "OPTIMAL" => claim.proof == Some("OPTIMAL_SOLUTION") && is_expected(claim.objective()),
        "ALL_SOLUTIONS" => claim.proof == Some(status) && count.to_string() == value,
        _ => panic!("unknown status {status}"),
    }
}

#[test]
fn every_trap_gets_the_right_answer() {
    let table = std::fs::read_to_string(Path::new(TRAPS).join("expected.tsv")).unwrap();
    let mut mistakes = Vec::new();
    for line in table.lines().skip(1) {
        let [name, arguments, status, value, ..] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        // Only the cases that cannot be settled wait for their limit.
        let limit = match status {
            "UNKNOWN" => "700",
            "UNPROVEN" => "2000",
            _ => "60000",
        };
        let mut command = sunlit();
        command.current_dir(Path::new(TRAPS).join(name)).args(["solve", "-p", "2", "-t", limit]).args(words(arguments));
        let claim = Claim::of(&mut command);
        if !is_right(&claim, status, value) {
            mistakes
                .push(format!("{name}: expected {status} {value}, found {:.2000}", format!("{:?}", claim.finished)));
        }
    }
    assert!(mistakes.is_empty(), "{}", mistakes.join("\n"));
}
