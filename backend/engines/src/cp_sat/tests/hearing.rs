//! Searches that are offered solutions while they run.

use std::sync::OnceLock;
use std::time::Duration;

use fastrand::Rng;

use super::*;

/// Whether set-up installs the build that takes solutions as it runs.
const IS_KNOWN_BUILD: bool = cfg!(all(target_os = "linux", target_arch = "x86_64"));

/// The place of each item, then the length of each link and the objective.
type Solution = Vec<i64>;

/// Linked items to put in a row, and all the ways to do so from the worst to the best. Presolve rescales and shifts
/// the objective, and may break the symmetry of reversing the row.
fn arrangement(rng: &mut Rng) -> (Model, Vec<Solution>) {
    const ITEMS: usize = 7;
    let pairs = (0..ITEMS).flat_map(|a| (0..a).map(move |b| (a, b)));
    let (factor, offset) = ([1, 6, -1, -4][rng.usize(..4)], rng.i64(-500..500));
    let weighted = pairs.map(|(a, b)| (a, b, factor * rng.i64(-3..9).max(0)));
    let links: Vec<_> = weighted.filter(|link| link.2 != 0).collect();
    let places: Vec<_> = (0..ITEMS).map(|item| format!("x{item}")).collect();
    let lengths: Vec<_> = links.iter().map(|(a, b, _)| format!("d{a}{b}")).collect();
    let mut text: String = places.iter().chain(&lengths).map(|name| format!("var 0..{}: {name};", ITEMS - 1)).collect();
    text += "var -9999..9999: cost;";
    text.extend(links.iter().map(|(a, b, _)| format!("var -9..9: s{a}{b} :: is_defined_var;")));
    text.extend(links.iter().map(|(a, b, _)| {
        let difference = format!("int_lin_eq([1,-1,-1],[x{a},x{b},s{a}{b}],0) :: defines_var(s{a}{b})");
        format!("constraint {difference}; constraint int_abs(s{a}{b},d{a}{b});")
    }));
    let weights: Vec<_> = links.iter().map(|link| link.2).chain([-1]).collect();
    text += &format!(
        "constraint sunlit_all_different([{}]); constraint int_lin_eq({weights:?},[{},cost],{}); solve {} cost;",
        places.join(","),
        lengths.join(","),
        -offset,
        if factor > 0 { "minimize" } else { "maximize" }
    );
    let inserted = |rows: Vec<Solution>, place: usize| {
        let at = |row: &Solution, at| [&row[..at], &[place as i64], &row[at..]].concat();
        rows.iter().flat_map(|row| (0..=place).map(move |position| at(row, position))).collect()
    };
    let mut solutions = (0..ITEMS).fold(vec![Vec::new()], inserted);
    for row in &mut solutions {
        let lengths: Vec<_> = links.iter().map(|&(a, b, _)| (row[a] - row[b]).abs()).collect();
        let cost = lengths.iter().zip(&weights).map(|(length, weight)| length * weight).sum::<i64>() + offset;
        row.extend(lengths.into_iter().chain([cost]));
    }
    solutions.sort_by_key(|row| -factor * row[row.len() - 1]);
    (parse(&text), solutions)
}

fn objective_of(solution: &Solution) -> Objective {
    Objective::Int(solution[solution.len() - 1])
}

fn text_of(solution: &Solution) -> String {
    solution.iter().map(i64::to_string).collect::<Vec<_>>().join(" ")
}

/// Solves while the solutions are offered, each after its delay, from when presolve is over.
fn solve_among(harness: &mut Harness, model: &Model, offers: &[(Duration, &Solution)]) -> (Vec<Report>, Ending) {
    let (sender, reports) = mpsc::channel();
    let began = std::sync::Arc::new(OnceLock::new());
    let begin = began.clone();
    let link = Link::new(move |report| {
        if matches!(report, Report::Bound(_)) {
            begin.get_or_init(|| ());
        }
        sender.send(report).unwrap();
    });
    let reported = model.var_ids().take(offers[0].1.len()).collect();
    let task = PreparedJob { job: harness.job.clone(), model: model.clone(), reported };
    let ending = thread::scope(|scope| {
        scope.spawn(|| {
            began.wait();
            for &(delay, solution) in offers {
                thread::sleep(delay);
                link.offer(objective_of(solution), text_of(solution));
            }
        });
        let ending = solve(task, &link, &mut harness.helper);
        began.get_or_init(|| ());
        ending.unwrap()
    });
    (reports.try_iter().collect(), ending)
}

#[test]
fn what_it_claims_is_true_whatever_it_is_offered_and_when() {
    let mut harness = Harness::new();
    for seed in 0..crate::testing::rounds() {
        let mut rng = Rng::with_seed(seed);
        let (model, solutions) = arrangement(&mut rng);
        let (sense, optimum) = (model.goal.sense().unwrap(), objective_of(&solutions[solutions.len() - 1]));
        // The last is the optimum or just misses it, where an error of one in the bound would show.
        let near = solutions.iter().rposition(|each| seed % 3 == 0 || objective_of(each) != optimum).unwrap();
        let chosen = [rng.usize(..near), near - rng.usize(..40), near - rng.usize(..9), near];
        let offers = chosen.map(|at| (Duration::from_millis(rng.u64(..8).pow(2) / 4), &solutions[at]));
        let (threads, option) = [
            (1, "feed=true"),
            (1, "optimize_with_core=true"),
            (1, "interleave_search=true"),
            (3, "feed=true"),
            (1, "cp_model_presolve=false"),
        ][seed as usize % 5];
        (harness.job.threads, harness.job.solver.options) = (threads, vec![option.into()]);

        let (reports, ending) = solve_among(&mut harness, &model, &offers);
        assert_eq!(ending, Ending::Exhausted(Some(optimum)), "seed {seed}");
        let mut best = None;
        for report in reports {
            match report {
                Report::Bound(bound) => assert!(!sense.is_better(optimum, bound), "seed {seed}: {bound}"),
                Report::Solution { objective, values } => {
                    let equals = solutions.iter().filter(|each| Some(objective_of(each)) == objective);
                    assert!(equals.map(text_of).any(|each| each == values), "seed {seed}: {values}");
                    best = objective;
                }
                _ => {}
            }
        }
        assert!(best == Some(optimum) || objective_of(&solutions[near]) == optimum, "seed {seed}");
    }
}

/// Equations in 0 and 1 that no solver meets exactly, and the solution that was planted, with this much `waste`.
/// Presolve sees that waste is of no use, and removes every solution that has some.
fn market_split(waste: i64) -> (Model, Solution) {
    const ROWS: usize = 8;
    let mut rng = Rng::with_seed(1);
    let planted: Vec<_> = (0..70).map(|_| rng.i64(0..2)).collect();
    let names: Vec<_> = (0..planted.len()).map(|at| format!("x{at}")).collect();
    let mut text: String = names.iter().map(|name| format!("var 0..1: {name};")).collect();
    text += "var 0..9999: miss; var 0..3: waste; var 0..99999: cost;";
    for _ in 0..ROWS {
        let row: Vec<_> = planted.iter().map(|_| rng.i64(0..100)).collect();
        let total: i64 = row.iter().zip(&planted).map(|(weight, value)| weight * value).sum();
        for sign in [1, -1] {
            let weights: Vec<_> = row.iter().map(|weight| sign * weight).chain([-1]).collect();
            text += &format!("constraint int_lin_le({weights:?},[{},miss],{});", names.join(","), sign * total);
        }
    }
    text += "constraint int_lin_eq([10,1,-1],[miss,waste,cost],0); solve minimize cost;";
    (parse(&text), [planted, vec![0, waste, waste]].concat())
}

fn searches(reports: &[Report]) -> usize {
    reports.iter().filter(|report| matches!(report, Report::Statistic(name, _) if name == "nodes")).count()
}

#[test]
fn an_offer_ends_a_search_that_would_go_on_for_ever() {
    let (model, planted) = market_split(0);
    let mut harness = Harness::new();
    for (option, restarts) in [("feed=true", !IS_KNOWN_BUILD), ("feed=false", true)] {
        harness.job.solver.options = vec![option.into()];
        let (reports, ending) = solve_among(&mut harness, &model, &[(Duration::ZERO, &planted)]);
        assert_eq!(ending, Ending::Exhausted(Some(Objective::Int(0))));
        assert_eq!(searches(&reports), 1 + usize::from(restarts), "{option}");
        assert_eq!(reports.iter().filter(|&report| *report == Report::Ready).count(), 1);
    }
}

#[test]
fn many_threads_go_on_from_a_solution_that_presolve_had_removed() {
    let (model, wasteful) = market_split(3);
    let mut harness = Harness::new();
    harness.job.threads = 2;
    let (reports, ending) = solve_among(&mut harness, &model, &[(Duration::ZERO, &wasteful)]);
    assert_eq!(ending, Ending::Exhausted(Some(Objective::Int(0))));
    let improved = Report::Solution { objective: Some(Objective::Int(0)), values: text_of(&market_split(0).1) };
    assert!(reports.contains(&improved));
    assert_eq!(searches(&reports), 1 + usize::from(!IS_KNOWN_BUILD));
}
