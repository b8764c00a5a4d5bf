//! Random small models, solved by the real program and by brute force.
//!
//! `SUNLIT_SEEDS=0..2000 cargo test --release --test e2e generator -- --nocapture` is the full run.

mod expressions;
mod globals;

use std::collections::BTreeSet;
use std::fmt::Write;
use std::rc::Rc;

use expressions::{Bool, Int, Maker};
use fastrand::Rng;
use globals::{GLOBALS, REIFIABLE};

use crate::stream::Claim;
use crate::support::{Folder, sunlit};

/// Each seed takes the next of these in turn; the empty one is the default portfolio.
const PORTFOLIOS: [&str; 9] = ["", "huub", "gecode", "chuffed", "highs", "cp-sat", "huub", "coin-bc", "gecode,chuffed"];
/// On either side of the limits of a MIP solver's tolerances, of 32 bits and of a float's mantissa.
const SCALES: [i128; 8] = [1, 1, 1, 1000, 100_000, 100_000_000, 1 << 32, 1 << 51];

enum Goal {
    Satisfy,
    All,
    Maximize(Int),
    Minimize(Int),
}

struct Case {
    text: String,
    goal: Goal,
    solutions: BTreeSet<Vec<i128>>,
}

/// The first three variables stay small, for the globals. The fourth may be far from zero.
fn domains(rng: &mut Rng) -> Vec<Vec<i128>> {
    let offsets = [0, 0, 0, SCALES[rng.usize(..SCALES.len())] * rng.i128(-1..=1)];
    let mut domain = |offset: i128| {
        let hole = rng.i128(0..8);
        (rng.i128(-3..=0)..=rng.i128(2..=4)).filter(|&value| value != hole).map(|value| value + offset).collect()
    };
    offsets.map(&mut domain).into()
}

fn declare(text: &mut String, rng: &mut Rng, index: usize, values: &[i128]) -> std::fmt::Result {
    let list = values.iter().map(i128::to_string).collect::<Vec<_>>().join(", ");
    if index < 3 || rng.bool() {
        return writeln!(text, "var {{{list}}}: x{index};");
    }
    // MiniZinc does not see these bounds.
    let (low, high) = (values[0] - 4, values[values.len() - 1] + 4);
    writeln!(text, "var int: x{index};\nconstraint x{index} - x0 >= {low} /\\ x{index} + x1 <= {high};")?;
    writeln!(text, "constraint exists(v in [{list}])(x{index} = v);")
}

fn global(maker: &mut Maker<'_>, text: &mut String) -> Bool {
    let choice = maker.rng.usize(..GLOBALS.len());
    let (include, call, holds) = GLOBALS[choice];
    let mut order = [0, 1, 2];
    maker.rng.shuffle(&mut order);
    let [a, b, c] = order;
    *text += &format!("include \"{include}.mzn\";\n");
    let text = format!("(let {{ any: a = x{a}; any: b = x{b}; any: c = x{c} }} in {call})");
    let global = Bool { text, holds: Rc::new(move |at| holds(at[a], at[b], at[c])) };
    if choice < REIFIABLE && maker.rng.u8(..3) == 0 {
        let other = maker.bool(0);
        return maker.connect(global, other);
    }
    global
}

fn generate(seed: u64) -> Case {
    let rng = &mut Rng::with_seed(seed);
    let (domains, scale, mut text) = (domains(rng), SCALES[rng.usize(..SCALES.len())], String::new());
    domains.iter().enumerate().for_each(|(index, values)| declare(&mut text, rng, index, values).unwrap());
    let mut maker = Maker { rng, domains: &domains, scale };
    let mut constraints: Vec<_> = (0..maker.rng.usize(1..4)).map(|_| maker.bool(2)).collect();
    constraints.extend((0..maker.rng.usize(0..3)).map(|_| global(&mut maker, &mut text)));
    constraints.iter().for_each(|constraint| text += &format!("constraint {};\n", constraint.text));
    let goal = match maker.rng.u8(..6) {
        0 => Goal::Satisfy,
        1 => Goal::All,
        2 | 3 => Goal::Maximize(maker.linear(0)),
        _ => Goal::Minimize(maker.linear(0)),
    };
    text += &match &goal {
        Goal::Satisfy | Goal::All => "solve satisfy;".into(),
        Goal::Maximize(objective) => format!("solve maximize {};", objective.text),
        Goal::Minimize(objective) => format!("solve minimize {};", objective.text),
    };
    let assignments = domains.iter().fold(vec![Vec::new()], |starts, values| {
        starts.iter().flat_map(|start| values.iter().map(move |&value| [&start[..], &[value]].concat())).collect()
    });
    let solutions =
        assignments.into_iter().filter(|at| constraints.iter().all(|constraint| (constraint.holds)(at))).collect();
    Case { text, goal, solutions }
}

/// Whether the claim settles the case; an error if any of it is false.
fn grade(case: &Case, claim: &Claim) -> Result<bool, &'static str> {
    let values = |solution: &serde_json::Value| {
        (0..4).map(|index| solution[format!("x{index}")].as_i64().unwrap().into()).collect()
    };
    let found: Vec<Vec<i128>> = claim.solutions.iter().map(values).collect();
    if !found.iter().all(|solution| case.solutions.contains(solution)) {
        return Err("a solution is false");
    }
    let is_best = |objective: &Int, sign: i128| {
        let value = |at: &Vec<i128>| (objective.value)(at).map(|value| sign * value);
        let best = case.solutions.iter().filter_map(value).max();
        found.last().and_then(value) == best && claim.objective().as_i64().map(|value| sign * i128::from(value)) == best
    };
    let is_true = match (claim.proof, &case.goal) {
        (None, goal) => return Ok(matches!(goal, Goal::Satisfy) && !found.is_empty()),
        (Some("UNSATISFIABLE"), _) => case.solutions.is_empty(),
        (Some("ALL_SOLUTIONS"), _) => {
            found.len() == case.solutions.len() && case.solutions == found.into_iter().collect()
        }
        (Some("OPTIMAL_SOLUTION"), Goal::Maximize(objective)) => is_best(objective, 1),
        (Some("OPTIMAL_SOLUTION"), Goal::Minimize(objective)) => is_best(objective, -1),
        _ => false,
    };
    if is_true { Ok(true) } else { Err("the proof is false") }
}

#[test]
fn random_models_agree_with_brute_force() {
    let seeds = std::env::var("SUNLIT_SEEDS").unwrap_or("0..18".into());
    let (first, end) = seeds.split_once("..").expect("SUNLIT_SEEDS is a range such as 0..2000");
    let (folder, mut settled, mut open, mut mistakes) = (Folder::new(), 0, 0, Vec::new());
    for seed in first.parse().unwrap()..end.parse::<u64>().unwrap() {
        let (case, portfolio) = (generate(seed), PORTFOLIOS[seed as usize % PORTFOLIOS.len()]);
        // One weak solver may be refused, doubted or slow; the others must settle every model.
        let must_settle = matches!(portfolio, "" | "huub");
        let mut command = sunlit();
        command
            .args(["solve", "-t", if must_settle { "60000" } else { "3000" }])
            .arg(folder.write("model.mzn", &case.text));
        command.args(if portfolio.is_empty() { ["-p", "2"] } else { ["--portfolio", portfolio] });
        let claim = Claim::of(command.args(matches!(case.goal, Goal::All).then_some("-a")));
        match grade(&case, &claim) {
            Ok(true) => settled += 1,
            Ok(false) if !must_settle => open += 1,
            // MiniZinc itself crashes on a few of these models, with its own library too.
            Ok(false) if claim.finished.stdout.contains("MiniZinc failed: it was ended by") => open += 1,
            verdict => {
                let cause = verdict.err().unwrap_or("it is not settled");
                println!(
                    "seed {seed}, portfolio `{portfolio}`: {cause}\n{}\n{:.1500}\n",
                    case.text,
                    format!("{:?}", claim.finished)
                );
                mistakes.push(seed);
            }
        }
    }
    println!("{settled} settled, {open} left open, {} mistakes", mistakes.len());
    assert!(mistakes.is_empty() && settled > open, "seeds {mistakes:?}");
}
