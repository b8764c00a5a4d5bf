use std::fmt::Write;

use fastrand::Rng;
use sunlit_shared::flatzinc::{Model, Term, Value, VarId};
use sunlit_shared::objective::Objective;

use super::neighbourhood::{Keep, Pick, Values, neighbourhoods};
use super::shape::Shape;
use crate::engines::huub::tests::{read, solve, task};
use crate::member::{Ending, encode_values};

fn list(prefix: &str, count: usize) -> String {
    (0..count).map(|i| format!("{prefix}{i}")).collect::<Vec<_>>().join(",")
}

/// Tasks on a resource of capacity 3, whose search starts them as late as it can.
fn schedule(count: usize) -> Model {
    let mut rng = Rng::with_seed(1);
    let durations: Vec<i64> = (0..count).map(|_| rng.i64(1..7)).collect();
    let demands: Vec<i64> = (0..count).map(|_| rng.i64(1..3)).collect();
    let mut text: String = (0..count).map(|i| format!("var 0..200: s{i};")).collect();
    text += "var 0..300: end;";
    for (i, duration) in durations.iter().enumerate() {
        write!(text, "constraint int_lin_le([1,-1], [s{i},end], -{duration});").unwrap();
    }
    let starts = list("s", count);
    write!(text, "constraint sunlit_cumulative([{starts}], {durations:?}, {demands:?}, 3);").unwrap();
    read(&format!("{text} solve :: int_search([{starts}], input_order, indomain_max, complete) minimize end;"))
}

/// The longest tour of points on a line.
fn tour(count: usize) -> Model {
    let mut text: String = (0..count).map(|i| format!("var 1..{count}: n{i}; var 0..99: d{i};")).collect();
    text += "var 0..999: length;";
    for i in 0..count {
        let distances: Vec<usize> = (0..count).map(|j| (i * i).abs_diff(j * j)).collect();
        write!(text, "constraint array_int_element(n{i}, {distances:?}, d{i});").unwrap();
    }
    write!(text, "constraint sunlit_circuit([{}], 1);", list("n", count)).unwrap();
    write!(text, "constraint int_lin_eq([{}-1], [{},length], 0);", "1,".repeat(count), list("d", count)).unwrap();
    read(&format!("{text} solve maximize length;"))
}

fn objectives(model: &Model, solutions: &[Vec<Value>]) -> Vec<Objective> {
    solutions.iter().filter_map(|values| model.objective_of(values)).collect()
}

#[test]
fn it_improves_strictly_up_to_the_optimum_that_complete_search_proves() {
    for model in [schedule(7), tour(7)] {
        let (_, Ending::Exhausted(optimum)) = solve(crate::engines::huub::run, task(model.clone(), &[]), None) else {
            panic!("no proof");
        };
        let (found, ending) = solve(super::run, task(model.clone(), &["iterations=400", "conflicts=10"]), None);
        let (found, sense) = (objectives(&model, &found), model.goal.sense().unwrap());
        assert!(found.windows(2).all(|pair| sense.is_better(pair[1], pair[0])));
        assert_eq!(found.last().copied(), optimum);
        assert!([Ending::Stopped, Ending::Exhausted(optimum)].contains(&ending));
    }
}

#[test]
fn it_reports_only_what_beats_a_hint_or_an_offer() {
    let model = schedule(7);
    let serial: Vec<Value> = (0..8).map(|i| Value::Int(6 * i)).collect();
    let serial = encode_values(&serial);
    let mut hinted = task(model.clone(), &["iterations=5"]);
    (hinted.job.hint, hinted.job.bound) = (Some(serial.clone()), Some(Objective::Int(42)));
    let offered = task(model.clone(), &["iterations=5"]);
    for (found, _) in [solve(super::run, hinted, None), solve(super::run, offered, Some((42, &serial)))] {
        assert!(objectives(&model, &found)[0] < Objective::Int(42));
    }
}

#[test]
fn a_neighbourhood_that_is_searched_out_is_no_proof() {
    let (found, ending) = solve(super::run, task(schedule(40), &["iterations=12", "conflicts=5"]), None);
    assert!(found.len() > 1);
    assert_eq!(ending, Ending::Stopped);
}

#[test]
fn every_kind_keeps_the_solution_that_it_is_drawn_around() {
    let (mut rng, mut met) = (Rng::with_seed(2), Vec::new());
    for model in [schedule(20), tour(8)] {
        let (found, _) = solve(super::run, task(model.clone(), &["iterations=3"]), None);
        let solution: Vec<i64> = found.last().unwrap().iter().filter_map(Value::as_int).collect();
        let (solution, shape) =
            (Values(&solution), Shape::of(&model, &model.var_ids().map(Term::Var).collect::<Vec<_>>()));
        for kind in neighbourhoods(&model, &shape, solution) {
            let kept = kind.draw(&shape, solution, &mut rng);
            let is_freed = |id: VarId| kept.freed.contains(&id);
            assert!(!kept.freed.is_empty() && !kept.values.iter().copied().any(is_freed));
            assert_eq!(kind.keep == Keep::Order, !kept.precedences.is_empty());
            for &[start, duration, later] in &kept.precedences {
                assert!(solution.of(start) + solution.of(duration) <= solution.of(later));
                assert!(![start, later].into_iter().filter_map(Term::var).any(is_freed));
            }
            met.push((kind.pick, kind.keep));
        }
    }
    for kind in [(Pick::Window, Keep::Order), (Pick::Paths(0), Keep::Values), (Pick::Costly, Keep::Values)] {
        assert!(met.contains(&kind), "{kind:?}");
    }
}
