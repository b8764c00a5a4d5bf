//! Which rule leads on which structure, and the annotation that follows.

use super::read;
use crate::search::{analyse, explain, synthesize};

/// `rest` follows `x`, three variables of this domain.
#[track_caller]
fn check(domain: &str, rest: &str, rule: &str, annotation: &str) {
    let model = read(&format!(
        "var {domain}: a; var {domain}: b; var {domain}: c;
         array [1..3] of var int: x :: output_array([1..3]) = [a,b,c]; {rest};"
    ));
    let exact = explain::in_exact_order(&model, &analyse(&model, false).0);
    assert_eq!((synthesize(&model).ranking[0].rule.as_str(), exact.as_str()), (rule, annotation));
}

const IN_ORDER: &str = "array1d(x)";
const MIDDLE_FIRST: &str = "[array1d(x)[i] | i in [2,3,1]]";

fn restarting(variables: &str) -> String {
    format!(":: int_search({variables}, dom_w_deg, indomain_min)\n:: restart_luby(250)")
}

#[test]
fn each_global_has_its_rule() {
    let cases = [
        ("all_different([a,b,c]); constraint int_lt(a,b)", "all-different", IN_ORDER),
        ("global_cardinality_low_up(x,[1,2],[0,1],[1,1])", "cardinality", IN_ORDER),
        ("table(x,[1,2,3,1,3,3])", "table", IN_ORDER),
        ("circuit(x,1)", "circuit", IN_ORDER),
        ("cumulative(x,[1,2,1],[1,2,2],3)", "cumulative", MIDDLE_FIRST),
        ("disjunctive(x,[1,3,2])", "disjunctive", MIDDLE_FIRST),
    ];
    for (call, rule, variables) in cases {
        check("1..3", &format!("constraint sunlit_{call}; solve satisfy"), rule, &restarting(variables));
    }
}

#[test]
fn bins_are_chosen_for_big_items_first_and_loads_are_no_decisions() {
    let packing = "var 0..5: l; var 0..4: m; constraint sunlit_bin_packing_load([l,m],x,[1,3,2],1); solve satisfy";
    let steps =
        format!("int_search({MIDDLE_FIRST}, first_fail, indomain_min),\n  int_search([l, m], dom_w_deg, indomain_min)");
    check("1..2", packing, "bin packing", &format!(":: seq_search([\n  {steps}\n])"));
}

#[test]
fn a_knapsack_is_filled_by_profit_for_weight() {
    let knapsack = "var 0..99: X_INTRODUCED_0_ :: is_defined_var; constraint int_lin_le([4,1,3],x,5);
        constraint int_lin_eq([4,3,6,-1],[a,b,c,X_INTRODUCED_0_],0); solve maximize X_INTRODUCED_0_";
    check("0..1", knapsack, "knapsack", &format!(":: int_search({MIDDLE_FIRST}, input_order, indomain_max)"));
}

#[test]
fn diverse_degrees_give_the_order() {
    let constraints =
        "constraint int_lt(a,b); constraint int_lt(c,b); constraint int_lin_le([1,1],[b,c],4); solve satisfy";
    check("1..3", constraints, "degree", &restarting(MIDDLE_FIRST));
}

#[test]
fn values_are_picked_first_where_they_are_many_and_contested() {
    let boxes = "constraint sunlit_diffn(x,[0,0,0],[5,6,7],[1,1,1]); solve satisfy";
    check("0..20", boxes, "pick value first", ":: int_search(array1d(x), smallest, indomain_min)");
}

#[test]
fn without_structure_there_is_the_default() {
    check(
        "1..3",
        "constraint int_times(a,b,7); constraint int_ne(c,2); solve satisfy",
        "first fail",
        &restarting(IN_ORDER),
    );
}
