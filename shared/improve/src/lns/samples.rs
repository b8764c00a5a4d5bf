//! Small models for the tests of neighbourhood search, and of the other built-in solvers.

use std::fmt::Write;

use fastrand::Rng;
use sunlit_model::flatzinc::{self, Annotation, Model, Term, Type};

pub fn read(text: &str) -> Model {
    flatzinc::read(text.as_bytes()).unwrap()
}

pub fn describe(model: &Model) -> String {
    format!(
        "{:?}\n{:?}",
        model.variables.iter().map(|variable| &variable.domain).collect::<Vec<_>>(),
        model.constraints
    )
}

pub fn rounds() -> u64 {
    std::env::var("SUNLIT_TEST_ROUNDS").map_or(25, |rounds| rounds.parse().unwrap())
}

/// One of MiniZinc's strategies over all the integers and Booleans.
pub fn annotate(model: &mut Model, seed: u64) {
    let selection = ["input_order", "first_fail", "largest", "random_order", "dom_w_deg"][seed as usize % 5];
    let choices =
        ["indomain_min", "indomain_max", "indomain_split", "indomain_random", "indomain_median", "outdomain_min"];
    let terms = model.var_ids().map(Term::Var).filter(|&term| model.type_of(term) != Type::Set);
    let strategy = [selection, choices[seed as usize / 5 % 6]].map(Annotation::atom);
    model.search =
        vec![Annotation::call("int_search", [Annotation::from_terms(terms)].into_iter().chain(strategy).collect())];
}

/// Five tasks, some long and some short, of which one has a variable size and one is optional.
pub fn resource(rng: &mut Rng) -> String {
    let durations = [rng.i64(1..3), rng.i64(2..6), rng.i64(8..16)];
    let demands = [rng.i64(1..4), rng.i64(1..3), rng.i64(1..3)];
    let windows = [22, rng.i64(0..8), rng.i64(0..4), 2, 1].map(|span| (rng.i64(-3..9), span));
    let starts = windows.iter().zip('a'..).map(|((from, span), name)| format!("var {from}..{}: {name};", from + span));
    let lengthened = |fixed: [i64; 3], rest| format!("{fixed:?}").replace(']', rest);
    let (durations, demands) = (lengthened(durations, ",size,3]"), lengthened(demands, ",size,used]"));
    let sizes = "var 1..2: size; var 0..1: used; var 2..3: room;";
    format!(
        "{}{sizes} constraint sunlit_cumulative([a,b,c,d,e], {durations}, {demands}, room);",
        starts.collect::<String>()
    )
}

/// Six nodes, each with most of the arcs.
pub fn graph(rng: &mut Rng, predicate: &str) -> String {
    let arcs = |rng: &mut Rng| (0..6).filter(|_| rng.u8(..4) > 0).collect::<flatzinc::IntSet>();
    let nodes: String = ('a'..='f').map(|name| format!("var {}: {name};", arcs(rng))).collect();
    format!("{nodes} constraint sunlit_{predicate}([a,b,c,d,e,f], 0);")
}

fn list(prefix: &str, count: usize) -> String {
    (0..count).map(|i| format!("{prefix}{i}")).collect::<Vec<_>>().join(",")
}

/// Tasks on a resource of capacity 3, whose search starts them as late as it can.
pub fn schedule(count: usize) -> Model {
    let mut rng = Rng::with_seed(1);
    let durations: Vec<i64> = (0..count).map(|_| rng.i64(1..7)).collect();
    let demands: Vec<i64> = (0..count).map(|_| rng.i64(1..3)).collect();
    let mut text: String = (0..count).map(|i| format!("var 0..200: s{i};")).collect();
    text += "var 0..300: end;";
    for (i, duration) in durations.iter().enumerate() {
        write!(text, "constraint int_lin_le([1,-1], [s{i},end], -{duration});").unwrap();
    }
    let starts = list("s", count);
    write!(text, "constraint sunlit_cumulative([{starts}], {durations:?}, {demands:?}, 3);").unwrap();
    read(&format!("{text} solve :: int_search([{starts}], input_order, indomain_max, complete) minimize end;"))
}

/// The longest tour of points on a line.
pub fn tour(count: usize) -> Model {
    let mut text: String = (0..count).map(|i| format!("var 1..{count}: n{i}; var 0..99: d{i};")).collect();
    text += "var 0..999: length;";
    for i in 0..count {
        let distances: Vec<usize> = (0..count).map(|j| (i * i).abs_diff(j * j)).collect();
        write!(text, "constraint array_int_element(n{i}, {distances:?}, d{i});").unwrap();
    }
    write!(text, "constraint sunlit_circuit([{}], 1);", list("n", count)).unwrap();
    write!(text, "constraint int_lin_eq([{}-1], [{},length], 0);", "1,".repeat(count), list("d", count)).unwrap();
    read(&format!("{text} solve maximize length;"))
}
