//! Global constraints on three small variables `a`, `b` and `c`, with their meanings written out.

/// The file to include, the call, and when it holds.
pub type Global = (&'static str, &'static str, fn(i128, i128, i128) -> bool);

/// Those that MiniZinc can reify come first.
pub const REIFIABLE: usize = 12;

pub const GLOBALS: [Global; 17] = [
    ("all_different", "all_different([a, b, c])", |a, b, c| a != b && b != c && a != c),
    ("all_different_except_0", "all_different_except_0([a, b, c])", |a, b, c| {
        [(a, b), (b, c), (a, c)].iter().all(|&(x, y)| x != y || x == 0)
    }),
    ("table", "table([a, b, c], [|0, 1, 2|1, 1, 1|2, 0, 1|1, 2, 0|2, 2, -1|])", |a, b, c| {
        matches!((a, b, c), (0, 1, 2) | (1, 1, 1) | (2, 0, 1) | (1, 2, 0) | (2, 2, -1))
    }),
    ("count", "count([a, b, 1], c) = 2", |a, b, c| [a, b, 1].iter().filter(|&&x| x == c).count() == 2),
    ("nvalue", "nvalue(c, [a, b, 1])", |a, b, c| c == 1 + i128::from(a != 1) + i128::from(b != 1 && b != a)),
    ("among", "among(c, [a, b], {0, 2})", |a, b, c| c == i128::from(a == 0 || a == 2) + i128::from(b == 0 || b == 2)),
    ("lex_less", "lex_less([a, b], [b, c])", |a, b, c| (a, b) < (b, c)),
    ("increasing", "increasing([a, b, c])", |a, b, c| a <= b && b <= c),
    ("disjunctive", "disjunctive([a, b], [2, c])", |a, b, c| c == 0 || (c > 0 && (a + 2 <= b || b + c <= a))),
    ("cumulative", "cumulative([a, b, c], [2, 2, 1], [1, 1, 2], 2)", |a, b, c| ![a, a + 1, b, b + 1].contains(&c)),
    ("diffn", "diffn([a, b], [c, 1], [2, 1], [1, 2])", |a, b, c| !((a..a + 2).contains(&b) && (1..3).contains(&c))),
    ("global_cardinality", "global_cardinality([a, b, c], [1, 2], [1, 0], [2, 1])", |a, b, c| {
        let count = |value| [a, b, c].iter().filter(|&&x| x == value).count();
        (1..=2).contains(&count(1)) && count(2) <= 1
    }),
    ("circuit", "circuit(array1d(0..2, [a, b, c]))", |a, b, c| matches!((a, b, c), (1, 2, 0) | (2, 0, 1))),
    ("subcircuit", "subcircuit(array1d(0..2, [a, b, c]))", |a, b, c| (0..3).all(|node| [a, b, c].contains(&node))),
    ("regular", "regular([a, b, c], 2, 2, [|1, 2|1, 0|], 1, {1, 2})", |a, b, c| {
        [a, b, c].iter().all(|x| (1..=2).contains(x)) && (b == 1 || (a == 1 && c == 1))
    }),
    ("value_precede", "value_precede(1, 2, [a, b, c])", |a, b, c| {
        [a, b, c].iter().find(|&&x| x == 1 || x == 2) != Some(&2)
    }),
    ("bin_packing", "bin_packing(4, [a, b, c], [3, 2, 1])", |a, b, _| a != b),
];
