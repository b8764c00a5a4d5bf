use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fmt::Write;

use fastrand::Rng;
use sunlit_model::flatzinc::{Model, Term, Value, VarId};
use sunlit_model::integer::IntegerModel;
use sunlit_model::objective::Objective;
use sunlit_repair::{Budget, Guide, Outcome, Search};

use super::load::supports;
use super::neighbourhood::{Keep, Pick, Values, neighbourhoods};
use super::pool::Pool;
use super::repair::Repairer;
use super::samples::{annotate, describe, graph, read, resource, rounds, schedule, tour};
use super::shape::Shape;
use super::{Host, NeighbourhoodSearch, Offer, Outset, Terrain};
use crate::samples::{distinct, predicates, sample, solutions};

/// A host that only collects solutions.
#[derive(Default)]
struct Listener(RefCell<Vec<Vec<Value>>>);

impl Host for Listener {
    fn seconds(&self) -> f64 {
        0.0
    }

    fn take_offer(&self) -> Option<Offer> {
        None
    }

    fn report(&self, _: Option<Objective>, values: Vec<Value>) {
        self.0.borrow_mut().push(values);
    }
}

/// Every solution that the repair solver can find, by ruling out each in turn.
fn enumerate(model: &Model) -> Vec<Vec<Value>> {
    let problem = IntegerModel::new(model.clone(), model.var_ids().collect(), &supports).unwrap();
    let (mut repairer, found) = (Repairer::new(&problem, 0), Listener::default());
    let mut guide = repairer.annotated.clone();
    let reported: Vec<VarId> = problem.terms.iter().filter_map(|term| term.var()).collect();
    repairer.loaded.solver.open();
    loop {
        let mut search = Search { guide: Some(&mut guide as &mut dyn Guide), ..Search::default() };
        if repairer.loaded.solver.search(&mut search, &mut { Budget::UNLIMITED }) != Outcome::Solution {
            return found.0.take();
        }
        let solution = repairer.solution();
        repairer.report(&found, &solution);
        let values = reported.iter().map(|&id| (repairer.loaded.variable(id), solution.values[id.index()]));
        let others: Vec<_> =
            values.flat_map(|(var, value)| [var.at_most(value - 1), var.at_least(value + 1)]).collect();
        repairer.loaded.solver.assume([]);
        repairer.loaded.solver.clause(others);
    }
}

#[track_caller]
fn assert_agrees_with_brute_force(model: &Model) {
    assert!(distinct(enumerate(model)) == distinct(solutions(model)), "{}", describe(model));
}

#[test]
fn every_predicate_has_the_solutions_that_brute_force_finds() {
    for (predicate, seed) in predicates().flat_map(|predicate| (0..rounds()).map(move |seed| (predicate, seed))) {
        let mut model = sample(predicate, seed);
        if seed % 2 == 0 {
            annotate(&mut model, seed / 2);
        }
        assert_agrees_with_brute_force(&model);
    }
}

/// Three movable things among so many fixed ones that they get a propagator, not a Boolean for each pair.
fn crowd(rng: &mut Rng, has_height: bool) -> String {
    let mut text = String::from("var 1..3: size;");
    for name in ["a", "b", "c"] {
        let from = rng.i64(0..4);
        write!(text, "var {from}..{}: {name};", from + rng.i64(2..7)).unwrap();
    }
    let fixed: String = (0..40).map(|i| format!(",{}", 4 + 5 * i)).collect();
    let (ones, width) = (",1".repeat(40), rng.i64(1..4));
    if has_height {
        text += "var 0..2: p; var 0..2: q;";
        text + &format!(
            "constraint sunlit_diffn([a,b,c{fixed}], [p,q,1{ones}], [size,{width},2{ones}], [1,2,size{ones}]);"
        )
    } else {
        text + &format!("constraint sunlit_disjunctive_strict([a,b,c{fixed}], [size,{width},2{ones}]);")
    }
}

/// Too few variables for a literal of each value to pay.
fn sparse(rng: &mut Rng) -> String {
    let from = [0_i64, 1 << 60][rng.usize(..2)];
    let variables: String =
        [("a", 90), ("b", 2), ("c", 1)].map(|(name, span)| format!("var {from}..{}: {name};", from + span)).concat();
    format!("{variables} constraint sunlit_all_different([a,b,c]);")
}

#[test]
fn the_propagators_lose_no_solution() {
    for seed in 0..rounds() / 8 {
        let rng = &mut Rng::with_seed(seed);
        for text in [
            resource(rng),
            graph(rng, "circuit"),
            graph(rng, "subcircuit"),
            crowd(rng, false),
            crowd(rng, true),
            sparse(rng),
        ] {
            let mut model = read(&format!("{text} solve satisfy;"));
            if rng.bool() {
                annotate(&mut model, rng.u64(..30));
            }
            assert_agrees_with_brute_force(&model);
        }
    }
}

#[test]
fn every_kind_keeps_the_solution_that_it_is_drawn_around() {
    let (mut rng, mut met) = (Rng::with_seed(2), Vec::new());
    for model in [schedule(20), tour(8)] {
        let (terrain, found) = (Terrain::new(model.clone(), model.var_ids().collect()).unwrap(), Listener::default());
        let mut search = NeighbourhoodSearch::new(&terrain, &found, Outset::default());
        while found.0.borrow().is_empty() && search.advance() {}
        let findings = Default::default();
        let solution: Vec<i64> = found.0.take().last().unwrap().iter().filter_map(Value::as_int).collect();
        let (solution, shape) =
            (Values(&solution), Shape::of(&model, &model.var_ids().map(Term::Var).collect::<Vec<_>>(), &findings));
        for kind in neighbourhoods(&model, &shape, solution) {
            let kept = kind.draw(1.0, &shape, solution, &mut rng);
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

#[test]
fn the_pool_keeps_the_best_solutions_that_differ() {
    let model = read("var 0..9: a; var 0..9: b; solve minimize a;");
    let decisions: Vec<VarId> = model.var_ids().collect();
    let problem = IntegerModel::new(model, decisions.clone(), &supports).unwrap();
    let (mut repairer, mut pool, mut rng) = (Repairer::new(&problem, 0), Pool::new(3), Rng::with_seed(0));
    for values in [[5, 0], [3, 1], [3, 1], [9, 9], [3, 2], [4, 4]] {
        pool.add(repairer.complete(&values).unwrap(), &decisions);
    }
    let drawn: BTreeSet<_> = (0..99).map(|_| pool.draw(&mut rng).unwrap().values[..2].to_vec()).collect();
    assert!(drawn.into_iter().eq([[3, 1], [3, 2], [4, 4]]));
    assert_eq!(pool.best().unwrap().cost, 3);
}
