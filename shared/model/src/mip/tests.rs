#[path = "../lower/tests/samples.rs"]
#[expect(clippy::duplicate_mod, reason = "the samples are written to be included wherever they are needed")]
mod samples;

use samples::{distinct, predicates, sample, solutions};

use super::*;
use crate::flatzinc::{Domain, Goal, IntSet, Predicate, Term, Type, Value};
use crate::objective::Sense;
use crate::{check, flatzinc};

fn read(text: &str) -> Model {
    flatzinc::read(text.as_bytes()).unwrap()
}

/// Every whole point of a program that agrees with `fixed`, by backtracking. Only the ranks of a circuit are
/// continuous in a program of integers, and whole ranks will do.
fn points(program: &Program, fixed: &[Option<f64>]) -> Vec<Vec<f64>> {
    fn extend(program: &Program, ends: &mut [[f64; 2]], next: usize, found: &mut Vec<Vec<f64>>) {
        let may_hold = |row: &LinearRow| {
            let sum = |side: bool| -> f64 {
                row.terms
                    .iter()
                    .map(|&(column, weight)| weight * ends[column][usize::from(side == (weight > 0.0))])
                    .sum()
            };
            row.condition.is_some_and(|column| ends[column][0] < 1.0)
                || (sum(false) <= row.high && sum(true) >= row.low)
        };
        if !program.rows.iter().all(may_hold) {
            return;
        }
        let Some(&[low, high]) = ends.get(next) else { return found.push(ends.iter().map(|end| end[0]).collect()) };
        for value in low as i64..=high as i64 {
            ends[next] = [value as f64; 2];
            extend(program, ends, next + 1, found);
        }
        ends[next] = [low, high];
    }
    let ends = program.columns.iter().zip(fixed).map(|(column, value)| match *value {
        Some(value) => [value.max(column.low), value.min(column.high)],
        None => [column.low, column.high],
    });
    let mut found = Vec::new();
    extend(program, &mut ends.collect::<Vec<_>>(), 0, &mut found);
    found
}

/// Each point gives a solution that is no worse, and each solution is some point of the same cost.
fn assert_equivalent(model: &Model, indicators_from: f64) {
    let context = || format!("{:?}\n{:?}\n{:?}", model.variables, model.constraints, model.goal);
    let linearised = linearise(model.clone(), indicators_from).unwrap_or_else(|error| panic!("{error}\n{}", context()));
    let (program, truth) = (&linearised.program, solutions(model));
    assert!(program.leftovers.is_empty() && !program.has_strict_rows());
    let cost = |solution: &[Value]| model.objective_of(solution).map_or(0.0, |objective| linearised.cost(objective));
    let found = points(program, &vec![None; program.columns.len()]).into_iter().map(|point| {
        let solution = linearised.solution(&point);
        assert!(cost(&solution) <= program.cost_of(&point), "{}", context());
        solution
    });
    assert_eq!(distinct(found), distinct(truth.clone()), "{}", context());
    for solution in truth.iter().take(3) {
        let completions = points(program, &linearised.columns(solution));
        assert!(completions.iter().any(|point| program.cost_of(point) == cost(solution)), "{}", context());
    }
}

fn rounds() -> u64 {
    std::env::var("SUNLIT_TEST_ROUNDS").map_or(12, |rounds| rounds.parse().unwrap())
}

fn with_some_goal(mut model: Model, rng: &mut fastrand::Rng) -> Model {
    let numbers: Vec<_> = model.var_ids().map(Term::Var).filter(|&term| model.type_of(term) != Type::Set).collect();
    if let (Some(objective), true) = (rng.choice(numbers), rng.u8(..4) > 0) {
        model.goal = Goal::Optimize(if rng.bool() { Sense::Minimize } else { Sense::Maximize }, objective);
    }
    model
}

#[test]
fn every_predicate_keeps_its_solutions() {
    // These reach the program only as their decompositions, whose points are too many to list.
    let is_vast = |predicate: Predicate| predicate == Predicate::IntPow || predicate.name().contains("cumulative");
    for predicate in predicates().filter(|&predicate| !is_vast(predicate)) {
        for seed in 0..rounds() {
            let mut model = with_some_goal(sample(predicate, seed), &mut fastrand::Rng::with_seed(seed));
            if predicate.is_global() {
                model.constraints[0].control = Control::Always;
            }
            assert_equivalent(&model, if seed % 3 == 0 { 2.0 } else { f64::INFINITY });
        }
    }
}

/// Three variables, layers of definitions over them, and a few demands on all that.
fn network(rng: &mut fastrand::Rng) -> Model {
    let (mut ints, mut bools) = (vec!["x".to_owned(), "y".into()], vec!["p".to_owned()]);
    let (mut variables, mut constraints) = ("var -1..2: x; var {0,1,3}: y; var bool: p;".to_owned(), String::new());
    for layer in 0..rng.usize(3..8) {
        let mut pick = |names: &[String]| names[names.len() - 1 - rng.usize(..names.len().min(3))].clone();
        let ([a, b], [p, q], z) = ([(); 2].map(|()| pick(&ints)), [(); 2].map(|()| pick(&bools)), format!("z{layer}"));
        let (weight, value) = (rng.i64(-2..=2), rng.i64(-1..=2));
        let definitions = [
            format!("int_lin_eq([1,{weight},-1],[{a},{b},{z}],{value})"),
            format!("int_max({a},{b},{z})"),
            format!("int_min({a},{value},{z})"),
            format!("int_abs({a},{z})"),
            format!("bool2int({p},{z})"),
            format!("int_times({a},{b},{z})"),
            format!("array_int_element({a},[2,-1,2],{z})"),
            format!("int_lin_le_reif([1,{weight}],[{a},{b}],{value},{z})"),
            format!("int_le_reif({value},{a},{z})"),
            format!("int_eq_reif({a},{value},{z})"),
            format!("int_ne_reif({a},{b},{z})"),
            format!("array_bool_and([{p},{q}],{z})"),
            format!("bool_clause_reif([{p}],[{q}],{z})"),
            format!("bool_not({p},{z})"),
        ];
        let kind = rng.usize(..definitions.len());
        let domain = if kind < 7 {
            ["-9..9", "0..9", "-9..2", "{-2,0,1,2,4}"][rng.usize(..7).saturating_sub(3)]
        } else {
            "bool"
        };
        variables += &format!("var {domain}: {z};");
        constraints += &format!("constraint {} :: defines_var({z});", definitions[kind]);
        if kind < 7 { &mut ints } else { &mut bools }.push(z);
    }
    for _ in 0..rng.usize(..3) {
        let [a, b, p, q] = [&ints, &ints, &bools, &bools].map(|names| &names[rng.usize(..names.len())]);
        let demands =
            [format!("int_le({a},{b})"), format!("bool_clause([{p}],[{q}])"), format!("bool_clause([{p},{q}],[])")];
        constraints += &format!("constraint {};", demands[rng.usize(..3)]);
    }
    with_some_goal(read(&format!("{variables}{constraints} solve satisfy;")), rng)
}

#[test]
fn definitions_that_are_held_one_way_keep_the_solutions() {
    for seed in 0..25 * rounds() {
        assert_equivalent(&network(&mut fastrand::Rng::with_seed(seed)), f64::INFINITY);
    }
}

const FIXED_CHARGE: &str = "var 0.0..90.0: x; var 0.0..9.0: y; var bool: open; var bool: used; var 0..1: i;
    var 0.0..1.0: f; var 0.0..9.0: size; var float: cost; var -9.0..9.0: excess;
    constraint float_lt_reif(0.0, x, used); constraint bool_clause([open], [used]);
    constraint bool2int(open, i); constraint int2float(i, f); constraint float_lin_le([1.0, 1.0], [x, y], 40.0);
    constraint float_lin_eq([1.0, -1.0], [y, excess], 4.0) :: defines_var(excess); constraint float_abs(excess, size);
    constraint float_lin_eq([5.0, -1.0, 1.0, -1.0], [f, x, size, cost], 0.0); solve minimize cost;";

#[test]
fn a_fixed_charge_gives_the_matrix_that_one_would_write() {
    let linearised = linearise(read(FIXED_CHARGE), f64::INFINITY).unwrap();
    let Program { columns, rows, .. } = &linearised.program;
    assert_eq!((columns.len(), columns.iter().filter(|column| column.is_integer).count(), rows.len()), (4, 1, 4));
    assert!(!linearised.program.has_strict_rows());
    assert!((linearised.program.largest_coefficient() - 40.0).abs() < 1e-4, "{rows:?}");
}

#[test]
fn what_has_no_big_m_gets_a_condition_and_what_is_curved_is_left_over() {
    let text = "var float: x; var float: y; var bool: b; var bool: c; constraint float_le_reif(x, y, b);
        constraint bool_eq(b, c); constraint float_pow(x, 3.0, y); solve satisfy;";
    let program = linearise(read(text), f64::INFINITY).unwrap().program;
    let conditional: Vec<_> =
        program.rows.iter().filter(|row| row.condition.is_some()).map(|row| row.is_strict).collect();
    assert_eq!(conditional, [false, true]);
    let [Leftover { predicate: Predicate::FloatPow, columns }] = &program.leftovers[..] else { panic!("{program:?}") };
    assert_eq!((program.columns[columns[1]].low, program.columns[columns[1]].high), (3.0, 3.0));

    let mut wide = read("var int: x; constraint sunlit_table([x], [1, 900000]); constraint odd_one(x); solve satisfy;");
    assert!(linearise(wide.clone(), f64::INFINITY).unwrap_err().to_string().contains("`odd_one`"));
    wide.constraints.pop();
    assert!(linearise(wide.clone(), f64::INFINITY).unwrap_err().to_string().contains("`x` has too many values"));
    wide.variables[0].domain = Domain::Int(IntSet::empty());
    assert!(points(&linearise(wide, f64::INFINITY).unwrap().program, &[]).is_empty());
}

#[test]
fn linearity_goes_by_meaning() {
    let of = |constraints: &str| {
        let variables = "var 0..50: s; var 0..50: t; var 0..1: i; var bool: b; var 0.0..9.0: x; var 0.0..1.0: f;";
        Linearity::of(&read(&format!("{variables} constraint {constraints}; solve satisfy;")))
    };
    let fixed_charge = Linearity::of(&read(FIXED_CHARGE));
    assert!(fixed_charge.is_nearly_linear() && fixed_charge.has_floats && fixed_charge.has_integers);
    for strong in [
        "int_lin_le([1,1,-80],[s,t,i],0)",
        "int_lin_le([1,-1,-10],[s,t,i],5)",
        "int_lin_le_reif([1,2],[s,t],30,b)",
        "float_times(f,x,x); constraint int2float(i,f)",
        "array_int_element(s,[4,5,6],t)",
    ] {
        assert!(of(strong).is_nearly_linear(), "{strong}");
    }
    for weak in [
        "int_lin_le([1,-1,60],[s,t,i],55)",
        "int_lin_le_reif([1,-1],[s,t],-5,b)",
        "int_ne(s,t)",
        "sunlit_disjunctive([s,t],[3,4])",
        "float_times(f,x,x)",
        "float_ln(x,f)",
    ] {
        assert!(!of(weak).is_nearly_linear(), "{weak}");
    }
}
