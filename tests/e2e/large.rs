//! Large models, and models with many solutions.

use std::collections::BTreeSet;
use std::process::Command;

use crate::support::{Folder, Run, sunlit};

const HIDDEN: &str = include_str!("../../benchmarks/large/hidden.mzn");

fn solve(folder: &Folder, model: &str, arguments: &str) -> Command {
    let mut command = sunlit();
    command.arg("solve").arg(folder.write("model.mzn", model)).args(arguments.split(' '));
    command
}

fn solutions(printed: &str) -> Vec<&str> {
    let (all, ending) = printed.rsplit_once("----------\n").unwrap();
    assert_eq!(ending, "==========\n");
    all.split("----------\n").collect()
}

#[test]
fn a_flood_of_solutions_is_printed_whole_and_in_order() {
    let model = "var 1..3000: x; solve :: int_search([x], input_order, indomain_min) satisfy; output [\"\\(x)\\n\"];";
    let printed = solve(&Folder::new(), model, "-a --portfolio gecode").succeed();
    assert_eq!(solutions(&printed), (1..=3000).map(|x| format!("{x}\n")).collect::<Vec<_>>());
}

#[test]
fn variables_that_are_not_printed_do_not_stall_a_listing() {
    for first in ["", " --portfolio gecode,huub --presolve gecode=1000"] {
        let printed = solve(&Folder::new(), HIDDEN, &format!("-a -p 1 -t 120000{first}")).succeed();
        let listed = solutions(&printed);
        assert_eq!((listed.len(), BTreeSet::from_iter(&listed).len()), (120, 120), "{first}");
    }
}

#[test]
fn a_solver_is_kept_from_a_global_that_it_would_expand_to_gigabytes() {
    let model = "include \"globals.mzn\"; array[1..3000] of var 1..1500: bin;
        constraint bin_packing(9, bin, [1 + i mod 3 | i in 1..3000]);";
    let folder = Folder::new();
    let refusal = solve(&folder, model, "--portfolio huub,cp-sat").fail();
    assert!(refusal.contains("huub: it would expand") && refusal.contains("cp-sat: it would expand"), "{refusal}");
    assert!(
        solve(&folder, model, "--portfolio huub,local -t 120000 --no-source-check").succeed().starts_with("bin = [")
    );
}
