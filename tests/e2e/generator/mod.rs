//! Random small models, solved by each member of the real program alone and by brute force.
//!
//! `SUNLIT_SEEDS=0..2000 cargo test --test e2e generator -- --nocapture` is a long run. The members take the seeds
//! in turn, unless `SUNLIT_MEMBERS=huub,default` names those that get every seed.

mod case;
mod expressions;
mod globals;
mod grading;
mod optionals;
mod records;
mod reference;
mod sets;
mod variables;

use std::collections::BTreeMap;

use case::Case;
use grading::{Entrant, Grade};
use serde_json::Value;

use crate::support::{Folder, Run, sunlit};

/// Every solver that works here and takes any kind of model, then the default portfolio.
fn entrants() -> Vec<Entrant> {
    let solvers: Vec<Value> = serde_json::from_str(&sunlit().args(["solvers", "--json"]).succeed()).unwrap();
    let alone =
        solvers.iter().filter(|solver| solver["usable"] == true && solver["id"] != "mip-lns").map(|solver| Entrant {
            id: solver["id"].as_str().unwrap().into(),
            is_local: solver["capabilities"]["family"] == "local",
            is_mip: solver["capabilities"]["family"] == "mip",
            lists_all: solver["capabilities"]["all_solutions"] == true,
        });
    alone.chain([Entrant { id: Entrant::DEFAULT.into(), is_local: false, is_mip: false, lists_all: true }]).collect()
}

#[test]
fn random_models_agree_with_brute_force() {
    let (entrants, named) = (entrants(), std::env::var("SUNLIT_MEMBERS").ok());
    let seeds = std::env::var("SUNLIT_SEEDS").unwrap_or(format!("0..{}", 2 * entrants.len()));
    let (first, end) = seeds.split_once("..").expect("SUNLIT_SEEDS is a range such as 0..2000");
    let find = |id: &str| entrants.iter().find(|entrant| entrant.id == id).expect("SUNLIT_MEMBERS names solvers");
    let (folder, mut seeds_by_grade) = (Folder::new(), BTreeMap::<_, Vec<_>>::new());
    for seed in first.parse().unwrap()..end.parse::<u64>().unwrap() {
        let case = Case::generate(seed);
        let file = folder.write("model.mzn", case.text());
        let in_turn = vec![&entrants[seed as usize % entrants.len()]];
        for entrant in named.as_ref().map_or(in_turn, |ids| ids.split(',').map(find).collect()) {
            let claim = entrant.solve(&case, &file);
            let grade = entrant.grade(&case, &claim);
            println!("seed {seed}, {}: {grade:?}", entrant.id);
            if !matches!(grade, Grade::Settled | Grade::Declined) {
                let (count, optimum, finished) = (case.solutions.len(), case.optimum(), &claim.finished);
                let lines: Vec<_> = finished.stdout.lines().chain(finished.stderr.lines()).collect();
                let last_words = lines[lines.len().saturating_sub(6)..].join("\n");
                println!("{}% {count} solutions, optimum {optimum:?}\n{last_words:.2000}\n", case.text());
            }
            seeds_by_grade.entry(grade).or_default().push(seed);
        }
    }
    seeds_by_grade.iter().for_each(|(grade, seeds)| println!("{grade:?}: {}", seeds.len()));
    let settled = seeds_by_grade.remove(&Grade::Settled).unwrap_or_default().len();
    // No member has seen these.
    seeds_by_grade.remove(&Grade::Uncompilable);
    let has_mistakes = seeds_by_grade.keys().any(|grade| matches!(grade, Grade::Mistake(_)));
    assert!(!has_mistakes && settled > seeds_by_grade.values().map(Vec::len).sum(), "{seeds_by_grade:?}");
}
