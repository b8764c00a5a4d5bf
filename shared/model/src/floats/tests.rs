use super::*;
use crate::check::{Derivation, verify};
use crate::flatzinc::{Domain, Value, read};
use crate::objective::Objective;

fn model(text: &str) -> Model {
    read(text.as_bytes()).unwrap()
}

/// Every solution of a scaled model, raised.
fn solutions(original: &Model, scaled: &Scaled) -> Vec<Vec<Value>> {
    let mut points = vec![Vec::new()];
    for variable in &original.variables {
        let values = match &variable.domain {
            Domain::Int(values) => values.iter().map(Value::Int).collect(),
            Domain::Bool => vec![Value::Bool(false), Value::Bool(true)],
            _ => vec![Value::Float(0.0)],
        };
        points = points
            .iter()
            .flat_map(|at| values.iter().map(|last| [&at[..], std::slice::from_ref(last)].concat()))
            .collect();
    }
    let sunk = points.iter().filter_map(|at| scaled.sink(at)).filter(|sunk| verify(&scaled.model, sunk).is_ok());
    sunk.map(|sunk| scaled.raise(original, &sunk).unwrap()).collect()
}

/// `x` is `n` as a float, and `y` and `z` are further floats, which a constraint defines or `0.0` stands for.
#[track_caller]
fn check(constraints: &str, expected: &[i64], is_complete: bool) {
    let declare = |name| if constraints.contains(name) { format!("var float: {name};") } else { String::new() };
    let (y, z) = (declare("Y"), declare("Z"));
    let constraints: String = constraints.split(';').map(|constraint| format!("constraint {constraint};")).collect();
    let text = format!("var -2..9: n; var bool: p; var bool: q; var float: X; {y} {z} constraint int2float(n, X);");
    let original = model(&format!("{text} {constraints} solve satisfy;"));
    let scaled = Scaled::of(&original).unwrap();
    assert!(!occur_in(&scaled.model));
    let solutions = solutions(&original, &scaled);
    solutions.iter().for_each(|solution| assert!(verify(&original, solution).is_ok(), "{solution:?}"));
    let mut found: Vec<_> = solutions.iter().filter_map(|solution| solution[0].as_int()).collect();
    found.dedup();
    assert_eq!((&found[..], scaled.is_complete), (expected, is_complete));
}

#[test]
fn decimals_and_simple_fractions_are_exact() {
    check("float_lin_eq([0.1], [X], 0.3)", &[3], true);
    check("float_lin_lt([0.1], [X], 0.30000000000000004); float_le(2.0, X)", &[2], true);
    check("float_lin_eq([0.3333333333333333, -1.0], [X, Y], 0.0); float_times(Y, X, Z); float_eq(Z, 3.0)", &[3], true);
    check("float_lin_le([-1.0e-9], [X], -8.0000001e-9)", &[9], true);
    check("float_div(1.0, X, Y); float_abs(Y, Z); float_le(0.5, Z)", &[-2, -1, 1, 2], true);
    check("float_max(X, 0.5, Y); float_lin_ne([2.0], [Y], 1.0); float_lt(Y, 2.5)", &[1, 2], true);
    check("array_var_float_element(n, [0.25, X, 7.5], Y); float_le(1.0, Y)", &[2, 3], true);
}

#[test]
fn a_rounded_table_compares_exactly_with_a_decimal() {
    check("float_ln(X, Y); float_le(Y, 2.0)", &[1, 2, 3, 4, 5, 6, 7], true);
    check("float_sqrt(X, Y); float_lt(Y, 2.0); float_lt(1.0, Y)", &[2, 3], true);
    check("float_sqrt(X, 2.0)", &[4], true);
    check("float_pow(X, 1.5, Y); float_le_reif(Y, 8.0, p); bool_eq(p, false)", &[5, 6, 7, 8, 9], true);
}

#[test]
fn other_rounding_loses_no_solution_of_a_weak_comparison() {
    check("float_sqrt(X, Y); float_lin_eq([1.4142135623730951], [Y], 4.0)", &[8], true);
    check("float_lin_lt([1.0], [X], 3.141592653589793); float_le(2.0, X)", &[2, 3], true);
    check("float_sqrt(X, Y); float_ln(X, Z); float_lin_lt([0.5, -1.0], [Y, Z], 0.0); float_le(X, 4.0)", &[3, 4], false);
}

#[test]
fn the_cases_of_a_conditional_define_a_float_only_if_one_must_hold() {
    let cases = "float_eq_reif(Y, 2.5, p); float_lin_eq_reif([1.0, -0.5], [Y, X], 0.0, q)";
    check(&format!("{cases}; bool_clause([p, q], []); float_lt(4.0, Y)"), &[9], true);
    let open = "var bool: p; var 0.0..9.0: y; constraint float_eq_reif(y, 2.5, p); solve satisfy;";
    assert_eq!(Scaled::of(&model(open)).unwrap_err(), Unscalable::Continuous);
}

#[test]
fn a_bound_on_a_rounded_objective_is_true_and_nearly_tight() {
    let original = model(
        "var 1..9: n; var float: x; var float: y; var float: cost; constraint int2float(n, x); constraint float_ln(x, y);
         constraint float_lin_eq([0.7071067811865476, -3.0, -1.0], [x, y, cost], 0.0); solve minimize cost;",
    );
    let scaled = Scaled::of(&original).unwrap();
    let solutions = solutions(&original, &scaled);
    assert_eq!(solutions.len(), 9);
    for solution in solutions {
        let own = scaled.model.objective_of(&scaled.sink(&solution).unwrap()).unwrap();
        let excess =
            original.objective_of(&solution).map(Objective::as_f64).unwrap() - scaled.raise_bound(own).as_f64();
        assert!((0.0..1e-7).contains(&excess), "{excess}");
    }
}

#[track_caller]
fn check_repair(constraints: &str, start: [f64; 3], is_possible: bool) {
    let model = model(&format!("var 0.0..1.0: a; var 0.0..1.0: b; var float: c; {constraints} solve satisfy;"));
    let start = Derivation::new(&model).complete(&model, &start.map(Value::Float)).unwrap();
    assert!(verify(&model, &start).is_err());
    assert_eq!(repair(&model, &start).map(|repaired| verify(&model, &repaired).is_ok()), is_possible.then_some(true));
}

#[test]
fn a_near_solution_is_repaired() {
    check_repair("constraint float_ne(a, b); constraint float_lt(c, a);", [0.0; 3], true);
    check_repair(
        "constraint float_lin_eq([900.0, 70.0, -1.0], [a, b, c], 0.0); constraint float_lt(b, a);",
        [1.0, 1.0, 970.0],
        true,
    );
    check_repair(
        "constraint float_times(a, a, b); constraint float_ln(b, c); constraint float_le(c, -2.0);",
        [0.37, 0.1354, -2.0],
        true,
    );
}

#[test]
fn a_repair_does_not_spend_the_tolerance_on_a_strict_comparison() {
    check_repair("constraint float_lt(a, b); constraint float_le(b, a);", [0.5, 0.5, 0.0], false);
    check_repair("constraint float_lin_le([-1.0, -1.0], [a, b], -2.0001);", [1.0, 1.0, 0.0], false);
}
