//! The neutral library and the checker together allow what MiniZinc's own decompositions allow.

use std::collections::BTreeSet;
use std::process::Command;

use sunlit::input::ModelArgs;
use sunlit::minizinc::flatten;
use sunlit_shared::check::{Coverage, Derivation, verify};
use sunlit_shared::flatzinc::{Domain, Model, Predicate, Value};

use crate::support::{Folder, Run, environment, minizinc};

/// Each line is the file to include, the variables from [`VARIABLES`] and a constraint. Index sets
/// are odd, and domains reach past what the constraint allows.
const CASES: &str = r"
    all_different | x | all_different(x) /\ all_different(i in 1..0)(x[i])
    all_different_except_0 | x | all_different_except_0(x)
    all_equal | x | all_equal(x)
    table | x | table(array1d(x), [|0, 1, 2|2, 2, -1|0, 1, 2|9, 0, 0|])
    table | b | table(b, [|true, false, true|false, false, true|])
    regular | x | regular(x, 2, 2, [|1, 2|1, 0|], 1, {1})
    regular | x | regular(x, 2, -1..1, array2d(1..2, -1..1, [1, 2, 0, 2, 1, 1]), 2, {1})
    circuit | x | circuit(x)
    subcircuit | e | subcircuit(e)
    subcircuit | x | subcircuit(x)
    inverse | x e | inverse(x, array1d(-1..1, [v - 1 | v in e]))
    cumulative | s d n | cumulative(s, d, [2, d[1], 1], n)
    cumulative_opt | o n | cumulative(o, [2, 1, 0], [1, 2, 3], n)
    disjunctive | s d | disjunctive(s, d)
    disjunctive_strict | s d | disjunctive_strict(s, d)
    disjunctive_opt | o n | disjunctive(o, [2, n, 1])
    disjunctive_strict_opt | o n | disjunctive_strict(o, [2, n, 1])
    diffn | s d | diffn(s, [0, 1, 0], d, [2, d[1], 1])
    diffn_nonstrict | s d | diffn_nonstrict(s, [0, 1, 0], d, [2, d[1], 1])
    global_cardinality | x n | global_cardinality(x, [2, 0], [n, 1]) /\ global_cardinality(x, [1, 1], [x[0], x[0]])
    global_cardinality_closed | x | global_cardinality_closed(x, [2, 0, -1], [1, 0, 0], [2, 1, 5])
    bin_packing_load | x n | bin_packing_load(array1d(0..1, [n, 3]), x, array1d(0..2, [1, 2, 2]))
    bin_packing_capa | x | bin_packing_capa([3, 2], x, array1d(0..2, [1, 2, 2]))
    bin_packing | x | bin_packing(3, x, array1d(0..2, [1, 2, 2]))
    count | x n | count(x, n) >= 2 /\ count(x ++ [7], 1) != n
    among | x n | among(n, x, {-1, 2})
    nvalue | x n | nvalue(n, x)
    member | x n | member(x, n)
    increasing | x | increasing(x)
    lex_less | x d | lex_less(x, d[1..2]) /\ lex_lesseq(d[2..3], x)
    lex_lesseq | b n | lex_lesseq(b, [n > 0, n > 1])
    value_precede | x | value_precede(2, 0, x) /\ value_precede(1, 1, x)
    value_precede_chain | x | value_precede_chain([2, -1, 1], x)
    seq_precede_chain | x | seq_precede_chain(x)
    table | x b | b[1] <-> table(array1d(x), [|0, 1, 2|2, 2, -1|])
    all_different | x n | n = 1 <-> all_different(x)
    maximum | x n | max(x) = n \/ min(x) = pow(n, 2) div x[0] + x[1] mod n
";

const VARIABLES: [(&str, &str); 7] = [
    ("x", "array[0..2] of var -1..2: x;"),
    ("s", "array[1..3] of var 0..2: s;"),
    ("d", "array[1..3] of var 0..2: d;"),
    ("o", "array[1..3] of var opt 0..2: o;"),
    ("b", "array[1..3] of var bool: b;"),
    ("e", "enum E = {A, B, C}; array[E] of var E: e;"),
    ("n", "var -1..3: n;"),
];

/// The number of different outputs among all the assignments that the checker accepts.
fn count_by_checking(model: &Model) -> usize {
    let derivation = Derivation::new(model);
    let mut assignments = vec![Vec::new()];
    for &id in derivation.reported() {
        assert!(matches!(model.variable(id).domain, Domain::Bool | Domain::Int(_)));
        let values = model.int_domain(id.into());
        let extended = |start: &Vec<Value>| {
            values.iter().map(|value| [&start[..], &[Value::Int(value)]].concat()).collect::<Vec<_>>()
        };
        assignments = assignments.iter().flat_map(extended).collect();
    }
    let complete = assignments.iter().filter_map(|reported| derivation.complete(model, reported).ok());
    let solutions = complete.filter(|values| verify(model, values) == Ok(Coverage::Full));
    let printed = || model.outputs.iter().flat_map(|output| output.value.terms());
    let output =
        |values: Vec<Value>| printed().map(|&term| model.value_of(term, &values).to_string()).collect::<Vec<_>>();
    solutions.map(output).collect::<BTreeSet<_>>().len()
}

#[test]
fn globals_have_the_solutions_of_their_decompositions() {
    let (folder, environment, minizinc) = (Folder::new(), environment(), minizinc());
    let mut kept_whole = BTreeSet::new();
    for case in CASES.trim().lines() {
        let [include, names, constraint] = case.trim().splitn(3, " | ").collect::<Vec<_>>()[..] else {
            panic!("{case}")
        };
        let declarations: String =
            VARIABLES.iter().filter(|(name, _)| names.contains(name)).map(|(_, text)| *text).collect();
        let file =
            folder.write("case.mzn", format!("include \"{include}.mzn\"; {declarations} constraint {constraint};"));
        let expected = Command::new(&minizinc).args(["--solver", "gecode", "-G", "std", "-a"]).arg(&file).succeed();
        let expected = expected.matches("----------").count();
        let model = flatten(&ModelArgs::of_files(vec![file]), &environment, None).unwrap().model;
        assert!(expected > 0, "{case}");
        assert_eq!(count_by_checking(&model), expected, "{case}");
        kept_whole.extend(model.constraints.iter().map(|constraint| constraint.predicate));
    }
    let untested: Vec<_> = Predicate::GLOBALS.iter().filter(|global| !kept_whole.contains(global)).collect();
    assert!(untested.is_empty(), "{untested:?}");
}
