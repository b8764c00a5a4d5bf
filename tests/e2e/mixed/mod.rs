//! Random small models of integers and floats, solved by the real program and exactly.
//!
//! `SUNLIT_SEEDS=0..500 cargo test --test e2e mixed -- --nocapture` is a long run. The members take the seeds in turn,
//! unless `SUNLIT_MEMBERS=highs,default` names those that get every seed.

mod case;
mod exact;

use std::collections::BTreeMap;
use std::path::Path;

use case::{Case, Hazard};
use exact::Least;
use serde_json::Value;

use crate::stream::Claim;
use crate::support::{Folder, Run, sunlit};

const DEFAULT: &str = "default";
/// How far a solution may miss an inequality, and an optimum the true one, as a share of its size or of 1.
const TOLERANCE: f64 = 1e-5;
/// The same for an optimum that can only be approached.
const APPROACH: f64 = 1e-3;

/// One solver alone, or the default portfolio.
struct Entrant {
    id: String,
    family: String,
    has_floats: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Grade {
    Settled,
    /// Nothing false is claimed, and no more is promised.
    Open,
    Mistake(&'static str),
}

/// The default portfolio, then every solver that works here.
fn entrants() -> Vec<Entrant> {
    let solvers: Vec<Value> = serde_json::from_str(&sunlit().args(["solvers", "--json"]).succeed()).unwrap();
    let alone = solvers.iter().filter(|solver| solver["usable"] == true).map(|solver| Entrant {
        id: solver["id"].as_str().unwrap().into(),
        family: solver["capabilities"]["family"].as_str().unwrap().into(),
        has_floats: solver["capabilities"]["floats"] == true,
    });
    [Entrant { id: DEFAULT.into(), family: DEFAULT.into(), has_floats: true }].into_iter().chain(alone).collect()
}

impl Entrant {
    fn takes(&self, case: &Case) -> bool {
        self.has_floats || !case.has_continuous
    }

    fn must_settle(&self, case: &Case) -> bool {
        let is_ordinary = matches!(case.hazard, Hazard::None | Hazard::NearMiss(1000));
        match &*self.family {
            DEFAULT => is_ordinary || case.hazard == Hazard::Product || !case.has_continuous,
            "local" => false,
            "mip" => is_ordinary || case.hazard == Hazard::Product && matches!(&*self.id, "highs" | "scip"),
            _ => is_ordinary && !case.has_continuous,
        }
    }

    fn solve(&self, case: &Case, file: &Path) -> Claim {
        let mut command = sunlit();
        command
            .args(["solve", "-s", "--cpu-clock", "-t", if self.must_settle(case) { "20000" } else { "1500" }])
            .arg(file);
        match &*self.id {
            DEFAULT => command.args(["-p", "2"]),
            id => command.args(["-p", "1", "--portfolio", id]),
        };
        Claim::of(&mut command)
    }

    fn grade(&self, case: &Case, claim: &Claim) -> Grade {
        let said = |words: &str| claim.finished.stdout.contains(words) || claim.finished.stderr.contains(words);
        let [exact, tolerated] = case.answers.map(|answer| settles(case, answer, claim));
        match exact.or(tolerated) {
            Err(falsehood) => Grade::Mistake(falsehood),
            _ if said("panicked") => Grade::Mistake("it panicked"),
            _ if said("wrong solution") || said("withdrawn") => Grade::Mistake("Sunlit caught a wrong solution"),
            _ if said("disproves") && case.answers[0] == case.answers[1] => {
                Grade::Mistake("Sunlit caught a false proof")
            }
            Ok(true) if claim.finished.success => Grade::Settled,
            // Where the compiler refutes a model in rounded arithmetic, no solver gets to see it.
            _ if self.must_settle(case) && !said("MiniZinc says") => Grade::Mistake("it is not settled"),
            _ => Grade::Open,
        }
    }
}

/// The cost of a printed solution, if it is one.
fn cost_of(case: &Case, solution: &Value) -> Option<f64> {
    let integers = ["i", "j", "k"].map(|name| solution[name].as_i64().unwrap().into());
    let floats = ["x", "y"].map(|name| solution[name].as_f64().unwrap_or(0.0));
    let slack = TOLERANCE + 1e-8 * floats[0].abs().max(floats[1].abs());
    let holds = |all: &Vec<exact::Inequality>| all.iter().all(|one| one.sum.value(integers, floats) <= slack);
    case.conditions.iter().all(|condition| condition.iter().any(holds)).then(|| case.cost.value(integers, floats))
}

/// Whether the claim is all that can be asked, if this is the answer; an error if any of it is false.
fn settles(case: &Case, answer: Least, claim: &Claim) -> Result<bool, &'static str> {
    let costs: Option<Vec<f64>> = claim.solutions.iter().map(|solution| cost_of(case, solution)).collect();
    let found = costs.ok_or("a solution is false")?.pop();
    let excess = |value: f64, truth: f64| (value - truth) / truth.abs().max(1.0);
    let printed = claim.objective().as_f64().map(|objective| objective / case.scale);
    if printed.zip(found).is_some_and(|(printed, found)| excess(printed, found).abs() > TOLERANCE) {
        return Err("the objective is false");
    }
    let messages = claim.finished.stdout.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
    let bound = messages.filter_map(|message| message["statistics"]["objectiveBound"].as_f64()).next_back();
    let bound = bound.map(|bound| bound / case.scale);
    let is_true = match (answer, found, claim.proof) {
        (Least::Infeasible, Some(_), _) => return Err("it solves what has no solution"),
        (Least::Infeasible, None, proof) => proof.is_none_or(|proof| proof == "UNSATISFIABLE"),
        (Least::Unbounded, _, proof) => bound.is_none() && proof.is_none_or(|proof| proof == "UNBOUNDED"),
        (Least::Value(least, is_approached), _, proof) => {
            let allowed = if is_approached { APPROACH } else { TOLERANCE };
            if found.is_some_and(|found| excess(found, least) < -TOLERANCE) {
                return Err("it beats the optimum");
            }
            let is_best = found.is_some_and(|found| excess(found, least) <= allowed);
            bound.is_none_or(|bound| excess(bound, least) <= allowed)
                && proof.is_none_or(|proof| is_best && matches!(proof, "OPTIMAL_SOLUTION" | "ALL_SOLUTIONS"))
        }
    };
    is_true.then_some(claim.proof.is_some() || case.scale == 0.0 && found.is_some()).ok_or("a proof or bound is false")
}

#[test]
fn random_mixed_models_agree_with_exact_enumeration() {
    let (entrants, named) = (entrants(), std::env::var("SUNLIT_MEMBERS").ok());
    let seeds = std::env::var("SUNLIT_SEEDS").unwrap_or("0..12".into());
    let (first, end) = seeds.split_once("..").expect("SUNLIT_SEEDS is a range such as 0..500");
    let find = |id: &str| entrants.iter().find(|entrant| entrant.id == id).expect("SUNLIT_MEMBERS names solvers");
    let (folder, mut seeds_by_grade) = (Folder::new(), BTreeMap::<_, Vec<_>>::new());
    let mut turns = entrants.iter().cycle();
    for seed in first.parse().unwrap()..end.parse::<u64>().unwrap() {
        let case = Case::generate(seed);
        let file = folder.write("model.mzn", &case.text);
        let chosen: Vec<_> = match &named {
            Some(ids) => ids.split(',').map(find).filter(|entrant| entrant.takes(&case)).collect(),
            None => turns.find(|entrant| entrant.takes(&case)).into_iter().collect(),
        };
        for entrant in chosen {
            let claim = entrant.solve(&case, &file);
            let grade = entrant.grade(&case, &claim);
            println!("seed {seed}, {}, {:?}: {grade:?}", entrant.id, case.hazard);
            if grade != Grade::Settled {
                let lines = claim.finished.stdout.lines().chain(claim.finished.stderr.lines());
                let lines: Vec<_> = lines.filter(|line| !line.contains("\"statistics\"")).collect();
                let last_words = lines[lines.len().saturating_sub(4)..].join("\n");
                println!("{}% least cost {:?}\n{last_words:.2000}\n", case.text, case.answers);
            }
            seeds_by_grade.entry(grade).or_default().push(seed);
        }
    }
    seeds_by_grade.iter().for_each(|(grade, seeds)| println!("{grade:?}: {}", seeds.len()));
    let has_mistakes = seeds_by_grade.keys().any(|grade| matches!(grade, Grade::Mistake(_)));
    assert!(!has_mistakes && seeds_by_grade.contains_key(&Grade::Settled), "{seeds_by_grade:?}");
}
