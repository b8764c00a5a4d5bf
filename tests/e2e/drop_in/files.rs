//! The files that the cases name. Each model has one answer, or a search that fixes the order.

pub const FILES: &[(&str, &str)] = &[
    ("two.mzn", "var {1, 3}: x;\nsolve :: int_search([x], input_order, indomain_min) satisfy;\n"),
    ("three.mzn", "var 8..10: x;\nsolve :: int_search([x], input_order, indomain_min) satisfy;\n"),
    ("two.mzc.mzn", "int: x;\noutput [if x < 3 then \"CORRECT\\n\" else \"INCORRECT\\n\" endif];\n"),
    ("two.ozn", "int: x;\noutput [\"x is \\(x)\\n\"];\n"),
    ("solutions.txt", "x = 1;\n----------\nx = 3;\n----------\n==========\n"),
    (
        "flat.fzn",
        "var 1..2: x :: output_var;\nsolve :: int_search([x], input_order, indomain_min, complete) satisfy;\n",
    ),
    ("best.mzn", "var 0..9: x;\nvar 0..9: y;\nconstraint 3 * x + 5 * y <= 14;\nsolve maximize 4 * x + 7 * y;\n"),
    ("sized.mzn", "int: n;\nvar n..n: x;\n"),
    ("including.mzn", "include \"sized.mzn\";\ninclude \"given.mzn\";\n"),
    ("own.mzn", "include \"given.mzn\";\nint: n;\nvar n..n: x;\n"),
    ("random.mzn", "int: k = uniform(1, 1000000);\nvar k..k: x;\n"),
    ("debugged.mzn", "var 1..1: x;\nconstraint assert_dbg(false, \"only when debugging\");\n"),
    ("repeating.mzn", "var 1..2: x;\noutput [\"\\(x > 0)\\n\"];\n"),
    (
        "sections.mzn",
        "var 1..2: x;\nconstraint x > 1;\noutput :: \"a\" [\"\\(x)\\n\"];\noutput :: \"b\" [\"b\\n\"];\noutput [\"c\\n\"];\n",
    ),
    (
        "tasks.mzn",
        "include \"cumulative.mzn\";\narray [1..3] of var 0..5: s;\nconstraint cumulative(s, [2, 2, 2], [1, 1, 1], 2);\n",
    ),
    ("mistyped.mzn", "var 1..3: x;\nconstraint x > \"a\";\n"),
    ("asserting.mzn", "var 1..3: x;\nconstraint assert(false, \"no\");\n"),
    ("unprintable.mzn", "var 1..2: x;\nconstraint x * x < 2 * x;\noutput [\"\\(1 div (fix(x) - 1))\"];\n"),
    ("refuted.mzn", "var 1..3: x;\nconstraint x > 5;\n"),
    ("pigeons.mzn", "array [1..3] of var 1..2: x;\nconstraint forall(i, j in 1..3 where i < j)(x[i] != x[j]);\n"),
    (
        "endless.mzn",
        "array [1..60] of var 0..1: x;\narray [1..8, 1..60] of int: a = array2d(1..8, 1..60, [k * k * k mod 997 | k in 11..490]);\n\
         constraint forall(r in 1..8)(sum(i in 1..60)(a[r, i] * x[i]) = sum(a[r, ..]) div 2);\n",
    ),
    ("parts/four.dzn", "n = 4;\n"),
    ("parts/given.mzn", "n = 7;\n"),
    (
        "parts/config.mpc",
        r#"{"data": ["four.dzn"], "-O": 2, "-a": true, "all-satisfaction": false, "_note": "", "output-mode": "json",
            "fzn": "kept.fzn", "output-to-file": "out", "backend-flags": {"-c-d": 3}}"#,
    ),
    ("cycle.mpc", r#"{"param-file": "cycle.mpc"}"#),
];
