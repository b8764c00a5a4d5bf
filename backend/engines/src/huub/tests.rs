use sunlit_model::flatzinc::{Goal, Type, Value};
use sunlit_model::objective::{Objective, Sense};

use crate::member::{Ending, Link};
use crate::testing::samples::{distinct, predicates, sample, solutions};
use crate::testing::{annotate, describe, graph, read, resource, rounds, solve, task};

#[test]
fn every_predicate_has_the_solutions_that_brute_force_finds() {
    let mut failures = Vec::new();
    for (predicate, seed) in predicates().flat_map(|predicate| (0..rounds()).map(move |seed| (predicate, seed))) {
        let mut model = sample(predicate, seed);
        if seed % 2 == 0 {
            annotate(&mut model, seed / 2);
        }
        let mut task = task(model.clone(), &[]);
        (task.job.all_solutions, task.job.seed) = (true, (seed % 3 > 0).then_some(seed));
        let (found, ending) = solve(super::run, task, None);
        assert_eq!(ending, Ending::Exhausted(None));
        let expected = solutions(&model);
        if found.len() != expected.len() || distinct(found) != distinct(expected) {
            failures.push(describe(&model));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn optima_agree_with_brute_force() {
    for (predicate, seed) in predicates().flat_map(|predicate| (0..rounds() / 5).map(move |seed| (predicate, !seed))) {
        let mut model = sample(predicate, seed);
        let Some(objective) = model.var_ids().find(|&id| model.type_of(id.into()) == Type::Int) else { continue };
        let sense = if seed % 2 == 0 { Sense::Minimize } else { Sense::Maximize };
        model.goal = Goal::Optimize(sense, objective.into());
        let best = sense.best(solutions(&model).iter().filter_map(|values| model.objective_of(values)));
        let (found, ending) = solve(super::run, task(model.clone(), &[]), None);
        assert_eq!(ending, Ending::Exhausted(best), "{}", describe(&model));
        assert_eq!(found.last().and_then(|values| model.objective_of(values)), best);
    }
}

#[test]
fn our_propagators_lose_no_solution() {
    for seed in 0..rounds() / 8 {
        let mut rng = fastrand::Rng::with_seed(seed);
        for text in [resource(&mut rng), graph(&mut rng, "circuit"), graph(&mut rng, "subcircuit")] {
            let mut model = read(&format!("{text} solve satisfy;"));
            annotate(&mut model, rng.u64(..30));
            let mut task = task(model.clone(), &["model_conflicts=7", "free_conflicts=7"]);
            (task.job.all_solutions, task.job.free_search) = (true, true);
            assert!(distinct(solve(super::run, task, None).0) == distinct(solutions(&model)), "{text}");
        }
    }
}

const CLIMB: &str = "var 0..1000000000: x; var 0..1000000000: y; constraint int_lin_le([1,1], [x,y], 900000001);
    solve :: int_search([x, y], input_order, indomain_min, complete) maximize y;";

#[test]
fn a_wide_objective_is_not_climbed_one_by_one() {
    let (found, ending) = solve(super::run, task(read(CLIMB), &[]), None);
    assert_eq!(ending, Ending::Exhausted(Some(Objective::Int(900_000_001))));
    assert!(found.len() < 200, "{}", found.len());
}

#[test]
fn bounds_and_offers_leave_only_better_solutions() {
    let mut bounded = task(read(CLIMB), &[]);
    bounded.job.bound = Some(Objective::Int(900_000_001));
    assert_eq!(solve(super::run, bounded, None), (vec![], Ending::Exhausted(Some(Objective::Int(900_000_001)))));

    let mut free = task(read(CLIMB), &[]);
    free.job.free_search = true;
    let (found, _) = solve(super::run, free, Some((900_000_000, "0 900000000")));
    assert_eq!(found, [[Value::Int(0), Value::Int(900_000_001)]]);
}

#[test]
fn the_search_annotation_and_the_warm_start_decide_the_first_solution() {
    let first = |annotation: &str| {
        let text = format!("var 1..9: x; var 1..9: y; constraint int_lt(x, y); solve :: {annotation} satisfy;");
        solve(super::run, task(read(&text), &[]), None).0.remove(0)
    };
    assert_eq!(first("int_search([x,y], input_order, indomain_max, complete)"), [Value::Int(8), Value::Int(9)]);
    assert_eq!(first("warm_start([x,y], [3,7])"), [Value::Int(3), Value::Int(7)]);
}

#[test]
fn the_known_faults_of_huub_are_avoided() {
    for text in [
        "var 0..2: x; constraint sunlit_count([x], 1, x);",
        "var 0..1: x; var bool: b; constraint int_eq_reif(x, 1, b); constraint bool2int(b, x);",
        "var 0..1: x; var 0..1: y; var 0..1: z; constraint int_lin_eq([2,2,2], [x,y,z], 3);",
        "var -2..2: x; constraint sunlit_among(x, [x], 1..2);",
        "var 0..2: x; constraint int_lin_eq([0], [x], 1);",
    ] {
        let model = read(&format!("{text} solve satisfy;"));
        let mut task = task(model.clone(), &[]);
        task.job.all_solutions = true;
        assert_eq!(distinct(solve(super::run, task, None).0), distinct(solutions(&model)), "{text}");
    }
}

/// With chronological backtracking, about one of these models in seventy crashes the SAT solver.
#[test]
fn units_that_are_learned_deep_in_the_search_do_no_harm() {
    for seed in 0..rounds() * 16 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut numbers = |low, high| [(); 6].map(|()| rng.i64(low..=high));
        let dot = |one: &[i64], other: &[i64]| one.iter().zip(other).map(|(a, b)| a * b).sum::<i64>();
        let (planted, prices) = (numbers(0, 3), numbers(-1, 1));
        let mut points: Vec<_> = (0..4096).map(|point| [0, 2, 4, 6, 8, 10].map(|shift| point >> shift & 3)).collect();
        let mut text: String = ('a'..='f').map(|name| format!("var 0..3: {name};")).collect();
        text += "var -20..20: cost;";
        for (relation, room) in [("eq", 0), ("le", 1), ("le", 3), ("ne", 1), ("le", 0)] {
            let weights = numbers(-3, 3);
            let limit = dot(&weights, &planted) + room;
            text += &format!("constraint int_lin_{relation}({weights:?},[a,b,c,d,e,f],{limit});");
            points.retain(|point| match relation {
                "eq" => dot(&weights, point) == limit,
                "le" => dot(&weights, point) <= limit,
                _ => dot(&weights, point) != limit,
            });
        }
        let sum = [&prices[..], &[-1]].concat();
        text += &format!("constraint int_lin_eq({sum:?},[a,b,c,d,e,f,cost],0); solve minimize cost;");
        let cost = dot(&prices, &planted);
        let offer = format!("{} {cost}", planted.map(|value| value.to_string()).join(" "));
        let best = points.iter().map(|point| dot(&prices, point)).min().map(Objective::Int);
        let mut task = task(read(&text), &[]);
        task.job.free_search = true;
        assert_eq!(solve(super::run, task, Some((cost, &offer))).1, Ending::Exhausted(best), "{text}");
    }
}

#[test]
fn many_boxes_go_to_huub_whole_and_lose_no_solution() {
    let mut total = 0;
    for seed in 0..rounds() / 5 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let names: Vec<_> = (0..8).map(|at| format!("v{at}")).collect();
        let mut text: String = names.iter().map(|name| format!("var {}..1: {name};", rng.i64(-1..1))).collect();
        let mut arguments: Vec<_> = names.chunks(4).map(<[_]>::to_vec).collect();
        arguments[1][0] = names[if seed % 3 == 0 { rng.usize(..8) } else { 4 }].clone();
        arguments.extend([(); 2].map(|()| (0..4).map(|_| rng.u8(1..3).to_string()).collect()));
        let write = |arguments: &[Vec<String>]| {
            let lists: Vec<_> = arguments.iter().map(|items| format!("[{}]", items.join(","))).collect();
            format!("constraint sunlit_diffn({}); solve satisfy;", lists.join(","))
        };
        let expected = distinct(solutions(&read(&(text.clone() + &write(&arguments)))));
        // Boxes that are far from the others change nothing.
        for (position, items) in arguments.iter_mut().enumerate() {
            items.extend((1..100).map(|at| if position < 2 { 10 * at } else { 1 }.to_string()));
        }
        text += &write(&arguments);
        let mut task = task(read(&text), &[]);
        assert!(super::support::supports(&task.model, &task.model.constraints[0]));
        task.job.all_solutions = true;
        assert_eq!(distinct(solve(super::run, task, None).0), expected, "seed {seed}");
        total += expected.len();
    }
    assert!(total > 10, "{total}");
}

#[test]
fn seeds_lead_its_own_search_to_different_solutions() {
    let names: Vec<_> = (0..12).map(|at| format!("x{at}")).collect();
    let mut text: String = names.iter().map(|name| format!("var 1..4: {name};")).collect();
    text.extend((0..24).map(|at| format!("constraint int_ne({},{});", names[at % 12], names[(at + 1 + at / 12) % 12])));
    let first = |seed| {
        let mut task = task(read(&format!("{text} solve satisfy;")), &[]);
        task.job.seed = Some(seed);
        solve(super::run, task, None).0.remove(0)
    };
    assert_eq!(first(1), first(1));
    assert!(distinct((0..8).map(first)).len() >= 4);
}

#[test]
fn solutions_are_distinct_on_what_is_printed() {
    let mut task = task(read("var 1..3: x :: output_var; var 1..3: y; constraint int_le(x, y); solve satisfy;"), &[]);
    task.job.all_solutions = true;
    assert_eq!(solve(super::run, task, None).0.len(), 3);
}

#[test]
fn unbounded_integers_reach_far_and_claim_nothing_beyond() {
    let far = "var int: x; var int: y; constraint int_lin_eq([1,-3], [x,y], 1); constraint int_le(10000000000000000, x); solve minimize x;";
    let (found, _) = solve(super::run, task(read(far), &[]), None);
    assert_eq!(found.last().unwrap()[0], Value::Int(10_000_000_000_000_000));

    let endless = "var int: x; constraint int_le(0, x); solve maximize x;";
    assert_eq!(solve(super::run, task(read(endless), &[]), None).1, Ending::Stopped);
}

#[test]
fn what_it_cannot_take_is_refused_by_name() {
    let error = |text: &str, options| super::run(task(read(text), options), &Link::new(drop)).unwrap_err().to_string();
    assert!(error("var 0.0..1.0: x; solve satisfy;", &[]).contains("float"));
    assert!(error("var int: x; constraint int_le(x, 9000000000000000000); solve satisfy;", &[]).contains("2^61"));
    assert!(error("solve satisfy;", &["folow=true"]).contains("`folow=true`"));
    assert!(error("solve satisfy;", &["follow=7"]).contains("`7`"));
}
