//! Floats through the real program: their bounds, the solvers without them, and functions that are not linear.

use crate::stream::Claim;
use crate::support::{Folder, Run, sunlit};

fn solve(model: &str, solver: &str, flags: &[&str]) -> Claim {
    let folder = Folder::new();
    let file = folder.write("model.mzn", model);
    Claim::of(sunlit().args(["solve", "-p", "1", "-t", "60000", "--portfolio", solver]).args(flags).arg(file))
}

#[track_caller]
fn check_optimum(model: &str, solver: &str, expected: f64) {
    let claim = solve(model, solver, &[]);
    let is_near = claim.objective().as_f64().is_some_and(|found| (found / expected - 1.0).abs() < 1e-6);
    assert!(is_near && claim.proof == Some("OPTIMAL_SOLUTION"), "{solver}: {claim:?}");
}

#[test]
fn solvers_without_floats_prove_a_tour_of_irrational_length() {
    let model = r#"include "circuit.mzn";
        array[1..5] of float: x = [0.0, 3.0, 1.0, 2.0, 1.0];
        array[1..5] of float: y = [0.0, 1.0, 2.0, 0.0, -1.0];
        array[1..5, 1..5] of float: far = array2d(1..5, 1..5, [sqrt((x[a] - x[b])^2 + (y[a] - y[b])^2) | a, b in 1..5]);
        array[1..5] of var 1..5: next;
        constraint circuit(next);
        solve minimize sum(a in 1..5)(far[a, next[a]]) + if next[1] = 5 then 0.25 else 0.1 endif;"#;
    for solver in ["cp-sat", "huub"] {
        check_optimum(model, solver, 3.0 * 2_f64.sqrt() + 2.0 * 5_f64.sqrt() + 0.1);
    }
}

#[test]
fn every_function_is_inverted() {
    type Case = (&'static str, fn(f64) -> f64);
    let functions: [Case; 21] = [
        ("@ * @", |x| x * x),
        ("1.0 / @", f64::recip),
        ("pow(@, 3.0)", |x| x.powi(3)),
        ("pow(@, -1.5)", |x| x.powf(-1.5)),
        ("pow(@, 0.7)", |x| x.powf(0.7)),
        ("pow(3.0, @)", |x| 3_f64.powf(x)),
        ("sqrt(@)", f64::sqrt),
        ("exp(@)", f64::exp),
        ("ln(@)", f64::ln),
        ("log2(@)", f64::log2),
        ("log10(@)", f64::log10),
        ("sin(@)", f64::sin),
        ("cos(@)", f64::cos),
        ("tan(@)", f64::tan),
        ("asin(@)", f64::asin),
        ("acos(@)", f64::acos),
        ("atan(@)", f64::atan),
        ("sinh(@) + cosh(@)", f64::exp),
        ("tanh(@)", f64::tanh),
        ("asinh(@) + atanh(@)", |x| x.asinh() + x.atanh()),
        ("acosh(@ + 1.0)", |x| (x + 1.0).acosh()),
    ];
    let mut model = format!("array[1..{}] of var 0.1..0.9: x; solve satisfy;\n", functions.len());
    for (place, (text, function)) in (1..).zip(functions) {
        model += &format!("constraint {} = {:?};\n", text.replace('@', &format!("x[{place}]")), function(0.6));
    }
    for solver in ["scip", "gecode"] {
        let claim = solve(&model, solver, &["--no-source-check"]);
        let found = claim.solutions.last().and_then(|solution| solution["x"].as_array());
        let is_right = found.is_some_and(|found| found.iter().all(|x| (x.as_f64().unwrap() - 0.6).abs() < 1e-5));
        assert!(is_right, "{solver}: {claim:?}");
    }
}

#[test]
fn a_non_linear_optimum_is_proved() {
    let can = "var 0.1..10.0: r; var 0.1..50.0: h; var 1..3: n;
        constraint n * r * r * h >= 16.0; solve minimize n * (r * r + r * h);";
    check_optimum(can, "scip", 12.0);
    check_optimum("var 0.0..5.0: x; constraint pow(x, 3.0) <= 8.0 /\\ x != 1.0; solve maximize x;", "gecode", 2.0);
}

#[test]
fn a_multiple_of_an_integer_times_a_float_is_linear() {
    let model = "var 0..3: n; var 0.0..2.0: x; constraint n + x <= 3.5; solve maximize (0.3 * n + 0.1) * x;";
    check_optimum(model, "highs", 1.05);
}

#[test]
fn highs_goes_on_after_a_solution_was_mended_during_its_search() {
    let model = r"var 0..3: i; var -2..2: j; var 0..1: k; var -1.4..2.0: x; var -1.1..3.7: y;
        constraint -0.5 * k - 0.3 * x + 0.7 * y > 2.0;
        constraint -1.5 * i + 1.5 * j + 0.5 * k - 0.5 * x <= 1.7;
        constraint abs(-0.7 * j + k - 2.0 * y - 1.4) >= -0.5 * i - 0.7 * x + 2.0 * y - 0.1;
        constraint -2.0 * i - 2.0 * j - k + 0.1 * x <= -1.9;
        constraint i > 0 \/ -4.0 * i - 4.0 * j - 2.0 * k + 0.2 * x >= -3.7998;
        solve maximize 0.5 * i - 1.5 * j + k + 0.5 * x + 1.5 * y - 0.5;";
    check_optimum(model, "highs", 10.7);
}

#[test]
fn a_function_that_no_solver_takes_is_named_with_its_line() {
    let folder = Folder::new();
    let file = folder.write("model.mzn", "var 1.0..5.0: x;\n\nconstraint ln(x) <= 1.0;\nsolve maximize x;");
    let said = sunlit().args(["solve", "--portfolio", "coin-bc"]).arg(file).fail();
    assert!(said.contains("`float_ln` comes from") && said.contains("model.mzn:3"), "{said}");
}

#[test]
fn the_bound_of_a_solver_inside_minizinc_ends_the_run_at_a_gap() {
    // Splitting a market evenly is out of reach of a proof.
    let model = "array[1..50] of var 0..1: x; array[1..6] of var 0.0..5000.0: over; array[1..6] of var 0.0..5000.0: under;
        constraint forall(r in 1..6)(sum(c in 1..50)((r * 7919 + c * c * 104729 + r * r * c * 31) mod 97 * x[c]) + under[r] - over[r] = 1201);
        array[1..2] of var 0.0..9000.0: base; constraint sum(base) >= 1000.5;
        solve minimize sum(base) + sum(over) + sum(under);";
    let claim = solve(model, "coin-bc", &["--gap", "0.5", "-s", "--no-source-check"]);
    let messages =
        claim.finished.stdout.lines().filter_map(|line| serde_json::from_str::<serde_json::Value>(line).ok());
    let last = messages.map(|message| message["statistics"].clone()).rfind(|said| said["objectiveBound"].is_number());
    let (bound, seconds) = last.map(|said| (said["objectiveBound"].as_f64(), said["solveTime"].as_f64())).unwrap();
    assert!(claim.proof.is_none() && bound > Some(1000.0) && seconds < Some(50.0), "{claim:?}");
}

#[test]
fn a_mip_solver_proves_nothing_where_its_numbers_overflow_or_a_function_is_too_steep() {
    let models = [
        "array[1..3] of var 0.0..100.0: x; constraint x[1] >= 30; solve maximize sum(i in 1..3)(i * tanh(x[i]));",
        "var -1000.0..1000.0: x; constraint atan(x) >= 0.5; solve maximize x;",
        "var 0.0..1e20: x; var float: y; constraint y <= 2 * x; solve maximize y;",
        "var float: x; var float: y; constraint x + y <= 1e20; solve maximize x + y;",
    ];
    for model in models {
        let claim = solve(model, "scip", &["--solver-option", "scip=limits/nodes=50"]);
        assert_eq!(claim.proof, None, "{model}");
    }
}
