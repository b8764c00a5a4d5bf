use super::*;
use crate::check::verify;
use crate::flatzinc::{Value, read};

fn solver(name: &str) -> Capabilities {
    let (family, max_value, max_exact, floats) = match name {
        "small" => (Family::Propagation, (1 << 31) - 2, (1 << 31) - 2, true),
        "overflowing" => (Family::Learning, (1 << 31) - 2, 1 << 30, false),
        "wide" => (Family::Learning, 1 << 61, 1 << 61, false),
        "full" => (Family::Learning, FULL_RANGE, FULL_RANGE, false),
        "mip" => (Family::Mip, 1 << 50, 1_000_000, true),
        _ => (Family::Local, FULL_RANGE, FULL_RANGE, false),
    };
    Capabilities { family, max_value, max_exact, floats, all_solutions: true, parallel: false, live_bounds: false }
}

/// `believed` lists the solvers that can run the model and whose claim is accepted.
#[track_caller]
fn check(text: &str, beyond: Option<&str>, believed: &str) {
    let model = read(text.as_bytes()).unwrap();
    let (demands, beyond) = (Demands::of(&model), beyond.map(|value| value.parse().unwrap()));
    let is_believed =
        |name: &&str| demands.refusal(&solver(name)).or(demands.doubt(&model, &solver(name), beyond)).is_none();
    let names: Vec<_> =
        ["small", "overflowing", "wide", "full", "mip", "local"].into_iter().filter(is_believed).collect();
    assert_eq!(names.join(" "), believed);
}

#[test]
fn implied_bounds_make_a_plain_var_int_ordinary() {
    let text = "var int: cost; var 0..9: a; constraint int_lin_eq([7, -1], [a, cost], 0); solve minimize cost;";
    check(text, None, "small overflowing wide full mip");
}

#[test]
fn the_incumbent_bounds_an_objective_that_the_constraints_do_not() {
    let text = "var int: end; var 0..9: a; constraint int_le(a, end); solve minimize end;";
    check(text, Some("5"), "small wide full mip");
    check(text, Some("3000000000"), "wide full");
    check(text, None, "full mip");
}

#[test]
fn large_constants_and_sums_rule_out_small_solvers() {
    check("var 0..1: a; constraint int_lin_le([4294967299], [a], 5); solve satisfy;", None, "wide full");
    check(
        "var 0..900000: a; var 0..900000: b; constraint int_lin_le([9000, -9000], [a, b], 5); solve satisfy;",
        None,
        "wide full mip",
    );
}

#[test]
fn an_unknown_predicate_may_form_a_weighted_sum_of_its_arguments() {
    let text = |top| format!("var 0..{top}: a; var 0..{top}: b; constraint theirs([a, b]); solve satisfy;");
    check(&text(90), None, "small overflowing wide full mip");
    check(&text(90_000), None, "wide full mip");
}

#[test]
fn a_big_m_rules_out_mip() {
    let text = "var 0..400000000: a; var 0..400000000: c; var bool: b; constraint int_lt_reif(a, c, b); solve satisfy;";
    check(text, None, "small overflowing wide full");
}

#[test]
fn floats_need_support_and_must_not_be_tiny_for_mip() {
    check("var float: f; constraint float_le(0.5, f); solve minimize f;", Some("0.5"), "mip");
    let text = |cost| {
        format!(
            "var 0.0..9.0: f; var 0.0..9.0: g; constraint float_lin_le([{cost}, -1.0], [f, g], 0.0); solve minimize g;"
        )
    };
    check(&text("0.25"), Some("1.0"), "small mip");
    check(&text("1.0e-9"), Some("1.0"), "small");
}

#[test]
fn a_large_cost_a_faint_weight_and_a_residue_leave_mip_its_proofs() {
    let text = |row| {
        format!(
            "var 0.0..9.0: f; var 0.0..9.0: g; var float: cost; constraint {row} :: defines_var(cost); solve minimize cost;"
        )
    };
    check(&text("float_lin_eq([2.5e7, 1.0, -1.0], [f, g, cost], 0.0)"), Some("1.0"), "small mip");
    check(&text("float_lin_eq([3.0e-5, 1.0, -1.0], [f, g, cost], 5.5e-17)"), Some("1.0"), "small mip");
    check(&text("float_lin_eq([3.0e-5, 1.0e-5, -1.0], [f, g, cost], 0.0)"), Some("1.0"), "small");
}

#[test]
fn floats_that_follow_from_integers_are_judged_as_integers() {
    let text = |weights| {
        format!(
            "var 0..9: a; var float: f; var float: cost; constraint int2float(a, f);
             constraint float_lin_eq({weights}, [f, cost], 0.0); solve minimize cost;"
        )
    };
    check(&text("[1.0e-9, -1.0]"), Some("0.0"), "small overflowing wide full mip");
    check(&text("[1.4142135623730951, -1.0]"), Some("0.0"), "small wide full mip");
}

#[test]
fn mip_is_believed_about_a_logarithm_or_a_negative_power_only_away_from_zero() {
    let text = |goal| format!("var 0.0..5.0: x; var float: y; constraint float_ln(x, y); solve {goal} y;");
    check(&text("maximize"), Some("1.6"), "mip");
    check(&text("minimize"), Some("-20.7"), "");
    check("var 0.0..1.0: x; var 10.0..20.0: y; constraint float_pow(x, -0.1, y); solve satisfy;", None, "small");
}

#[test]
fn an_optimum_at_the_limit_is_no_optimum() {
    let text = "var int: a; var int: b; constraint int_lin_le([10000000000, -1], [a, b], 0); solve maximize a;";
    check(text, Some("461168601"), "");
    let beyond_64_bits =
        "var int: a; var int: b; constraint int_le(4000000000, a); constraint int_times(a, a, b); solve satisfy;";
    check(beyond_64_bits, None, "");
}

#[test]
fn confinement_is_allowed_outside_the_better_solutions_or_near_64_bits() {
    let text = "var int: a; var int: b; constraint int_le(1, a); constraint int_lin_eq([1000, -1], [a, b], 0); solve minimize b;";
    let model = read(text.as_bytes()).unwrap();
    let allows = |limit, beyond: Option<i64>| {
        Demands::of(&model).allows_confinement(&model, &[(VarId(0), limit)], beyond.map(Objective::Int))
    };
    assert!(allows(50, Some(50_000)) && !allows(50, Some(60_000)));
    assert!(allows(1 << 55, None) && !allows(1 << 45, None));
}

#[track_caller]
fn check_ray(constraints: &str, solution: [i64; 3], expected: bool) {
    let text = format!("var int: a; var int: b; var bool: p; {constraints} solve maximize a;");
    let model = read(text.as_bytes()).unwrap();
    let solution = [Value::Int(solution[0]), Value::Int(solution[1]), Value::Bool(solution[2] == 1)];
    verify(&model, &solution).unwrap();
    assert_eq!(is_unbounded(&model, &solution), expected);
}

#[test]
fn a_ray_proves_unboundedness() {
    check_ray("constraint int_le(0, b); constraint int_lin_le([1, -1], [a, b], 3);", [0, 0, 0], true);
    check_ray("constraint int_lin_eq([3, 7], [a, b], 10);", [1, 1, 0], true);
    check_ray("constraint int_abs(b, a); constraint int_le(b, 0);", [2, -2, 0], true);
    check_ray("constraint int_le_reif(a, 5, p);", [6, 0, 0], true);
}

#[test]
fn no_ray_is_found_where_the_way_is_blocked() {
    check_ray("constraint int_le(b, 9); constraint int_lin_le([1, -1], [a, b], 3);", [0, 0, 0], false);
    check_ray(
        "constraint int_lin_le([2, -1], [a, b], 9); constraint int_lin_le([-1, 1], [a, b], 9);",
        [0, 0, 0],
        false,
    );
    check_ray("constraint int_le_reif(a, 5, p);", [5, 0, 1], false);
    check_ray("constraint int_times(a, b, 12);", [3, 4, 0], false);
    check_ray("constraint int_mod(b, 7, a);", [3, 3, 0], false);
}
