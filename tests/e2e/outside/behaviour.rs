//! Bounds, floats, annotations and misbehaviour.

use sunlit::member::{Ending, Job, Report};
use sunlit_shared::flatzinc::{self, IntSet, Model, Value};
use sunlit_shared::objective::Objective::{Float, Int};

use super::{Outcome, changed, compiled, job, solver};
use crate::support::Folder;

fn model(text: &str) -> Model {
    flatzinc::read(text.as_bytes()).unwrap()
}

const KNAPSACK: &str = "var 0..9: x; var 0..9: y; var 0..99: worth; var set of 1..2: s; var bool: b;
    constraint int_lin_le([3,5],[x,y],14); constraint int_lin_eq([4,7,-1],[x,y,worth],0);
    constraint set_card(s,2); constraint int_le_reif(x,y,b);
    solve :: restart_luby(5) :: int_search([x,y],dom_w_deg,indomain_random,complete) maximize worth;";

#[test]
fn every_solver_optimises_under_a_bound_and_compiles_once() {
    let solvers = ["gecode", "chuffed", "highs", "coin-bc"].map(solver).into_iter().chain([compiled("chuffed")]);
    for solver in solvers {
        let scratch = Folder::new();
        let first = Outcome::of(Job { bound: Some(Int(18)), threads: 2, ..job(&solver, &scratch) }, &model(KNAPSACK));
        let best = [Value::Int(3), Value::Int(1), Value::Int(19), Value::Set(IntSet::range(1, 2))];
        assert_eq!(first.ending, Ok(Ending::Exhausted(Some(Int(19)))), "{}", solver.id);
        assert!(
            !first.solutions().is_empty() && first.solutions().iter().all(|values| values[..4] == best),
            "{first:?}"
        );
        assert_eq!(first.reports[0], Report::Ready);
        assert!(first.reports.iter().all(|report| !matches!(report, Report::Bound(bound) if *bound < Int(19))));

        // A solver inside MiniZinc has no compile of its own to keep.
        let without_compiler = changed(solver, |outside| {
            if !outside.is_built_in() {
                outside.minizinc = "/nowhere".into();
            }
        });
        let second = Outcome::of(Job { bound: Some(Int(19)), ..job(&without_compiler, &scratch) }, &model(KNAPSACK));
        assert_eq!((second.solutions(), second.ending), (vec![], Ok(Ending::Exhausted(Some(Int(19))))));
    }
}

#[test]
fn floats_and_open_domains_are_solved() {
    let text = "var 0.0..9.0: x; var int: n; var float: y;
        constraint int_le(2,n); constraint int2float(n,y); constraint float_lin_le([1.0,-2.0],[y,x],-0.5);
        solve minimize x;";
    let outcome = Outcome::of(Job { bound: Some(Float(3.0)), ..job(&solver("highs"), &Folder::new()) }, &model(text));
    assert_eq!(outcome.ending, Ok(Ending::Exhausted(Some(Float(1.25)))));

    let mut wide = model("var int: x; var int: y; solve minimize x;");
    wide.variables[0].domain = flatzinc::Domain::Int(IntSet::from_ranges([(-3, -3), (0, i64::MAX)]));
    wide.variables[1].domain = flatzinc::Domain::Int(IntSet::range(4, 1 << 40));
    for id in ["gecode", "chuffed"] {
        let outcome = Outcome::of(job(&solver(id), &Folder::new()), &wide);
        assert_eq!(outcome.ending, Ok(Ending::Exhausted(Some(Int(-3)))), "{id}");
    }
}

#[test]
fn a_constant_objective_is_optimal_at_once() {
    for id in ["gecode", "chuffed", "highs"] {
        let outcome = Outcome::of(job(&solver(id), &Folder::new()), &model("var 1..2: x; solve maximize 5;"));
        assert_eq!(outcome.ending, Ok(Ending::Exhausted(Some(Int(5)))), "{id}");
    }
}

#[test]
fn chuffed_takes_a_membership_whose_truth_is_known() {
    for (truth, least) in [(true, 1), (false, 2)] {
        let model = model(&format!("var 1..9: x; constraint set_in_reif(x, {{1,3}}, {truth}); solve minimize x;"));
        let outcome = Outcome::of(job(&solver("chuffed"), &Folder::new()), &model);
        assert_eq!(outcome.solutions().last(), Some(&vec![Value::Int(least)]), "{outcome:?}");
    }
}

#[test]
fn booleans_in_an_integer_search_are_branched_on() {
    let text = "var bool: b; var 1..3: x; solve :: int_search([b,x],input_order,indomain_max,complete) satisfy;";
    for id in ["gecode", "chuffed"] {
        let outcome = Outcome::of(job(&solver(id), &Folder::new()), &model(text));
        assert_eq!(outcome.solutions(), [[Value::Bool(true), Value::Int(3)]], "{id}: {outcome:?}");
    }
}

#[test]
fn a_solvers_own_predicate_reaches_it_and_fails_another() {
    let own = model("var 1..2: x; var 1..2: y; constraint gecode_among_seq_int([x,y],2..2,2,2,2); solve satisfy;");
    let outcome = Outcome::of(job(&solver("gecode"), &Folder::new()), &own);
    assert_eq!(outcome.solutions(), [[Value::Int(2), Value::Int(2)]]);
    let error = Outcome::of(job(&solver("chuffed"), &Folder::new()), &own).ending.unwrap_err();
    assert!(error.contains("gecode_among_seq_int") && !error.contains('\n'), "{error}");
}

#[test]
fn misbehaviour_costs_no_solution_and_proves_nothing() {
    let good = "echo 'sunlit_ints = array1d(1..1,'; echo '% aside'; echo ' [2]);'; echo ----------";
    let cases = [
        (r"printf 'noise \377\n==========\n'", Ok(Ending::Exhausted(Some(Int(2))))),
        ("printf 'sunlit_ints = [1'", Ok(Ending::Stopped)),
        ("echo 'sunlit_ints = [1, 1];'; echo ----------; echo ==========", Err("unreadable solution")),
        ("echo =====UNSATISFIABLE=====", Err("contradicts")),
        ("echo '% cannot go on'; echo =====ERROR=====", Err("cannot go on")),
        ("echo ==========; yes noise | head -c 300000 >&2; echo 'Error: full' >&2; kill -SEGV $$", Err("Error: full")),
    ];
    let folder = Folder::new();
    for (rest, expected) in cases {
        let program = folder.script("solver", &format!("{good}; {rest}"));
        let fake = changed(solver("gecode"), |outside| outside.program = program);
        let outcome = Outcome::of(job(&fake, &folder), &model("var 1..3: x; solve minimize x;"));
        assert_eq!(outcome.solutions(), [[Value::Int(2)]], "{rest}");
        match expected {
            Ok(ending) => assert_eq!(outcome.ending, Ok(ending), "{rest}"),
            Err(words) => assert!(outcome.ending.as_ref().is_err_and(|error| error.contains(words)), "{outcome:?}"),
        }
    }
}
