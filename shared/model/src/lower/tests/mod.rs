mod samples;

use samples::{distinct, predicates, sample, solutions};

use super::*;
use crate::{check, flatzinc};

/// Lowers for a target that takes the core and whatever else `extra` allows, and compares solutions.
fn assert_equivalent(model: &Model, extra: &dyn Fn(&Constraint) -> bool) {
    let supports = |constraint: &Constraint| is_core(constraint) || extra(constraint);
    let context =
        || format!("{:?}\n{:?}", model.variables.iter().map(|v| &v.domain).collect::<Vec<_>>(), model.constraints);
    let lowered = lower(model.clone(), &|_, constraint| supports(constraint));
    let lowered = lowered.unwrap_or_else(|error| panic!("{error}\n{}", context()));
    assert!(lowered.model.constraints.iter().all(supports));
    assert!(lowered.model.var_ids().all(|id| !lowered.model.int_domain(id.into()).is_empty()), "{}", context());

    let originals: Vec<VarId> = model.var_ids().collect();
    let terms = lowered.terms_behind(&originals);
    let found = solutions(&lowered.model).into_iter().map(|solution| {
        let values: Vec<Value> = terms.iter().map(|&term| lowered.model.value_of(term, &solution)).collect();
        let raised = lowered.raise(&originals, &values);
        assert_eq!(lowered.sink(&originals, &raised), values);
        raised
    });
    assert!(distinct(found) == distinct(solutions(model)), "{}", context());
}

fn rounds() -> u64 {
    std::env::var("SUNLIT_TEST_ROUNDS").map_or(25, |rounds| rounds.parse().unwrap())
}

#[test]
fn every_predicate_lowers_to_the_core() {
    for predicate in predicates() {
        (0..rounds()).for_each(|seed| assert_equivalent(&sample(predicate, seed), &|_| false));
    }
}

#[test]
fn every_predicate_lowers_to_any_target() {
    for predicate in predicates() {
        for seed in 0..rounds() {
            let mut rng = fastrand::Rng::with_seed(seed);
            let share = rng.u8(1..=4);
            let forms = predicates().flat_map(|other| ["", "_reif", "_imp"].map(|suffix| (other, suffix)));
            let native: Vec<_> = forms.filter(|&(other, _)| other != predicate && rng.u8(..4) < share).collect();
            let model = sample(predicate, !seed);
            assert_equivalent(&model, &|constraint| {
                native.contains(&(constraint.predicate, constraint.control.suffix()))
            });
        }
    }
}

fn read(text: &str) -> Model {
    flatzinc::read(text.as_bytes()).unwrap()
}

#[test]
fn wide_and_shared_cases_keep_their_solutions() {
    for text in [
        "var {0,2,90000}: a; var {1,3,90001}: b; var 0..2: d; var 0..2: r; var 1..3: c;
         constraint sunlit_cumulative([a,b,2], [2,d,1], [r,2,1], c);",
        "var -2..2: x; var {-65,-2,0,3,64,65}: e; var -8..8: z; constraint int_pow(x, e, z);",
        "var 1..3: a; var 1..3: b; var bool: p; var 0..1: i; var 0..2: n; constraint int_eq_reif(a, 2, p);
         constraint bool2int(p, i); constraint sunlit_count([a,b], 2, n); constraint sunlit_all_different([a,b,3]);",
        "var 1..6: a; var 1..6: b; var 1..3: c; var 1..3: d; var 1..3: e; var {1,6}: f;
         constraint sunlit_all_different([a,b,c,d,e,f]);",
        "var 1..2: a; var 1..2: b; var 3..4: c; var 3..4: d; constraint sunlit_subcircuit([a,b,c,d], 1);",
        "var 2..3: a; var {1,4}: b; var {1,4}: c; var 2..3: d; constraint sunlit_circuit([a,b,c,d], 1);",
    ] {
        let model = read(&format!("{text} solve satisfy;"));
        assert!(!solutions(&model).is_empty(), "{text}");
        assert_equivalent(&model, &|constraint| {
            !constraint.predicate.is_global() && constraint.predicate != Predicate::IntPow
        });
    }
}

#[test]
fn set_search_becomes_a_search_on_members() {
    let model = read(
        "var set of 1..2: s :: output_var; solve :: set_search([s], input_order, indomain_max, complete) satisfy;",
    );
    let lowered = lower(model, &|_, _| true).unwrap();
    let (name, arguments) = lowered.model.search[0].as_call().unwrap();
    assert_eq!((name, arguments[2].name()), ("bool_search", Some("indomain_max")));
    assert_eq!(arguments[0].terms().collect::<Vec<_>>(), [Term::Var(VarId(2)), Term::Var(VarId(1))]);
    assert_eq!(lowered.model.outputs[0].value.terms().len(), 2);
}

#[test]
fn what_cannot_be_lowered_is_named() {
    let error = |text| lower(read(text), &|_, constraint| is_core(constraint)).unwrap_err().to_string();
    assert!(error("var float: x; constraint float_le(x, 1.0); solve satisfy;").contains("`float_le`"));
    assert!(error("var 1..2: x; constraint odd_one(x); solve satisfy;").contains("`odd_one`"));
    assert!(error("var set of 1..2000000: s; solve satisfy;").contains("`s` ranges over more than 1000000"));
    let last_index = "var int: a; constraint sunlit_subcircuit([a, a], 9223372036854775807); solve satisfy;";
    assert!(error(last_index).contains("`sunlit_subcircuit` needs numbers beyond 64 bits"));
}

/// `count` variables `{name}0`, `{name}1`, ... with one domain, and the array of them.
fn variables(name: &str, count: usize, domain: &str) -> (String, String) {
    let names: Vec<_> = (0..count).map(|index| format!("{name}{index}")).collect();
    (names.iter().map(|name| format!("var {domain}: {name};")).collect(), format!("[{}]", names.join(",")))
}

#[test]
fn the_size_of_a_decomposition_is_foreseen_within_a_factor_of_two() {
    let ((xs, x), (ys, y)) = (variables("x", 40, "1..40"), variables("y", 40, "1..40"));
    let (numbers, threes) = (format!("{:?}", Vec::from_iter(1..=40)), format!("{:?}", [3; 40]));
    for call in [
        format!("all_different({x})"),
        format!("all_different_except_0({x})"),
        format!("nvalue(y0,{x})"),
        format!("global_cardinality({x},{numbers},{y})"),
        format!("bin_packing_load({y},{x},{threes},1)"),
        format!("count({x},y0,y1)"),
        format!("circuit({x},1)"),
        format!("inverse({x},1,{y},1)"),
        format!("cumulative({x},{threes},{threes},9)"),
        format!("disjunctive({x},{y})"),
        format!("diffn({x},{y},{threes},{threes})"),
        format!("lex_less({x},{y})"),
        format!("value_precede_chain({numbers},{x})"),
    ] {
        let model = read(&format!("{xs}{ys} constraint sunlit_{call}; solve satisfy;"));
        let supports = |_: &Model, constraint: &Constraint| !constraint.predicate.is_global();
        let (size, lowered) = (Size::of(&model, &supports), lower(model, &supports).unwrap().model);
        let made = (lowered.variables.len() + lowered.constraints.len()) as f64 - size.items;
        assert!((0.5..2.0).contains(&(size.pieces / made)), "{} for {made} in {call:.20}", size.pieces);
    }
}

#[test]
fn large_globals_become_compact_and_keep_their_solutions() {
    let ((wide, rest), (tasks, starts)) = (variables("z", 250, "10..260"), variables("s", 101, "100..999"));
    let (rest, starts, ones) = (rest.trim_matches(['[', ']']), starts.trim_matches(['[', ']']), ",1".repeat(101));
    let few = "var 0..2: a; var 0..2: b; var 0..2: c; var 0..2: d;";
    for (many, first, call) in [
        (&wide, 10, format!("all_different_except_0([a,b,c,d,{rest}])")),
        (&tasks, 100, format!("disjunctive([a,b,{starts}],[c,2{ones}])")),
        (&tasks, 100, format!("disjunctive_strict([a,b,{starts}],[1,2{ones}])")),
    ] {
        let model = read(&format!("{few}{many} constraint sunlit_{call}; solve satisfy;"));
        let natives = [Predicate::AllDifferent, Predicate::Cumulative];
        let supports = |_: &Model, c: &Constraint| !c.predicate.is_global() || natives.contains(&c.predicate);
        let lowered = lower(model.clone(), &supports).unwrap().model;
        assert!(lowered.constraints.len() < 1000 && Size::of(&model, &supports).pieces < 3000.0, "{call:.20}");
        let derivation = check::Derivation::new(&lowered);
        for digits in 0..81 {
            let small = [1, 3, 9, 27].map(|place| digits / place % 3);
            let values: Vec<_> = small.into_iter().chain(first..).take(model.variables.len()).map(Value::Int).collect();
            let holds = derivation.complete(&lowered, &values).and_then(|all| check::verify(&lowered, &all)).is_ok();
            assert_eq!(holds, check::verify(&model, &values).is_ok(), "{small:?} in {call:.20}");
        }
    }
}
