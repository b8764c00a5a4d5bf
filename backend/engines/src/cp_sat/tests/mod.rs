//! The translation against brute force, on the real CP-SAT.

mod cases;
mod hearing;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::mpsc;

use etcetera::BaseStrategy;
use sunlit_model::check::{self, Derivation};
use sunlit_model::flatzinc::{Predicate, VarId, read};

use self::cases::Cases;
use super::*;
use crate::member::{Job, Report, encode_values};

/// One helper, for many searches.
struct Harness {
    helper: Helper,
    job: Job,
}

struct Answer {
    solutions: Vec<(Option<Objective>, String)>,
    bounds: Vec<Objective>,
    ending: Ending,
}

impl Harness {
    fn new() -> Self {
        let data = || etcetera::choose_base_strategy().unwrap().data_dir().join("sunlit");
        let installed = std::env::var_os("SUNLIT_HOME").map_or_else(data, Into::into).join("python/bin/python");
        let python = if installed.exists() { installed } else { "python3".into() };
        let helper = Helper::start(&python).expect("run `sunlit setup` first");
        let mut solver = crate::testing::task(Model::default(), &[]).job.solver;
        solver.engine = Engine::CpSat { python };
        let job = Job { all_solutions: true, ..Job::new(solver, Default::default(), Default::default()) };
        Self { helper, job }
    }

    fn try_solve(&mut self, model: &Model, reported: Vec<VarId>) -> Result<Answer> {
        let (sender, reports) = mpsc::channel();
        let link = Link::new(move |report| sender.send(report).unwrap());
        let ending =
            solve(PreparedJob { job: self.job.clone(), model: model.clone(), reported }, &link, &mut self.helper)?;
        let mut answer = Answer { solutions: Vec::new(), bounds: Vec::new(), ending };
        for report in reports.try_iter() {
            match report {
                Report::Solution { objective, values } => answer.solutions.push((objective, values)),
                Report::Bound(bound) => answer.bounds.push(bound),
                _ => {}
            }
        }
        Ok(answer)
    }

    fn solve(&mut self, text: &str) -> Answer {
        let model = parse(text);
        self.try_solve(&model, model.var_ids().collect()).unwrap_or_else(|error| panic!("{error:#}\n{text}"))
    }
}

fn parse(text: &str) -> Model {
    read(text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn assignments(model: &Model, variables: &[VarId]) -> Vec<Vec<Value>> {
    variables.iter().fold(vec![Vec::new()], |prefixes, &id| {
        let typed =
            |value| if model.variable(id).domain == Domain::Bool { Value::Bool(value == 1) } else { Value::Int(value) };
        let values: Vec<_> = model.int_domain(id.into()).iter().map(typed).collect();
        let extended = |prefix: &Vec<Value>| {
            values.iter().map(|value| [&prefix[..], std::slice::from_ref(value)].concat()).collect::<Vec<_>>()
        };
        prefixes.iter().flat_map(extended).collect()
    })
}

/// Checks a model of one constraint, given without its solve item, and returns how many solutions it has.
fn agrees_with_brute_force(harness: &mut Harness, text: &str) -> usize {
    let model = parse(&format!("{text}solve satisfy;"));
    let mut valid = assignments(&model, &model.var_ids().collect::<Vec<_>>());
    valid.retain(|values| check::holds(&model, &model.constraints[0], values).unwrap());
    let expected: BTreeSet<_> = valid.iter().map(encode_values).collect();
    let Answer { solutions, ending, .. } = harness.solve(&format!("{text}solve satisfy;"));
    assert_eq!((solutions.len(), ending), (valid.len(), Ending::Exhausted(None)), "{text}");
    assert_eq!(solutions.into_iter().map(|(_, values)| values).collect::<BTreeSet<_>>(), expected, "{text}");

    // Presolve takes other paths when it need not keep every solution.
    if let Some(Domain::Int(_)) = model.variables.first().map(|variable| &variable.domain) {
        let best = valid.iter().filter_map(|values| values[0].as_int()).max().map(Objective::Int);
        assert_eq!(harness.solve(&format!("{text}solve maximize v0;")).ending, Ending::Exhausted(best), "{text}");
    }
    valid.len()
}

#[test]
fn every_native_constraint_has_exactly_its_solutions() {
    let mut harness = Harness::new();
    let rounds = std::env::var("SUNLIT_TEST_ROUNDS").map_or(12, |rounds| rounds.parse().unwrap());
    let mut solutions = BTreeMap::<_, usize>::new();
    for (seed, &predicate) in (0..).step_by(100_000).zip(Predicate::BUILTINS.iter().chain(Predicate::GLOBALS)) {
        for round in 0..rounds * if predicate.is_global() { 2 } else { u64::from(!predicate.has_floats()) } {
            let suffix = if predicate.is_global() { "" } else { ["", "", "_reif", "_imp"][round as usize % 4] };
            let text = Cases::new(seed + round).single(predicate, suffix);
            let model = parse(&format!("{text}solve satisfy;"));
            if supports(&model, &model.constraints[0]) {
                *solutions.entry(predicate).or_default() += agrees_with_brute_force(&mut harness, &text);
            }
        }
    }
    assert!(solutions.len() > 45 && solutions.values().all(|&count| count > 0), "{solutions:?}");
}

#[test]
fn faults_of_cp_sat_are_avoided() {
    let mut harness = Harness::new();
    for text in [
        "var 0..3: v0; var 0..1: s; var 1..4: d; var bool: b;
         constraint sunlit_cumulative_opt([1,s,0],[d,d,d],[v0,3,2],1,[b,b,b]);",
        "var 1..4: v0; var 0..1: v1; var {1,2,4}: v2; var 0..3: v3; var 1..4: v4; var 1..4: v5;
         constraint sunlit_cumulative([3,v0,v1,v2],[v3,v4,v5,2],[v5,v3,v0,v1],v4);",
        "var 1..4: v0; var {1,3}: v2; var 0..3: v3; var {1,2,4}: v4; var 0..1: v5;
         constraint sunlit_diffn_nonstrict([v0,1,v2,v3],[v4,v5,v2,v5],[v5,v0,v5,1],[v5,1,1,v4]);",
    ] {
        agrees_with_brute_force(&mut harness, text);
    }
}

#[test]
fn half_reification_keeps_the_optimum_and_gives_valid_solutions() {
    let mut harness = Harness::new();
    for seed in 0..120 {
        let text = Cases::new(seed).formula();
        let model = parse(&text);
        let derivation = Derivation::new(&model);
        let worth = |values: &[Value]| {
            let all = derivation.complete(&model, values).ok()?;
            check::verify(&model, &all).ok().and(model.objective_of(&all))
        };
        let [x, y, z, cost] = [0, 1, 2, 3].map(VarId);
        assert_eq!(derivation.reported(), [x, y, z, cost], "{text}");
        let sum = &model.constraints[model.constraints.len() - 1];
        let with_cost = |mut values: Vec<Value>| {
            values.push(Value::Int(
                sum.ints(0).zip(&values).map(|(weight, value)| weight * value.as_int().unwrap()).sum(),
            ));
            worth(&values)
        };
        let best = model.goal.sense().unwrap().best(assignments(&model, &[x, y, z]).into_iter().filter_map(with_cost));

        let answer = harness.try_solve(&model, derivation.reported().to_vec()).unwrap();
        assert_eq!(answer.ending, Ending::Exhausted(best), "{text}");
        for (objective, values) in answer.solutions {
            assert_eq!(worth(&decode_values(&values).unwrap()), objective, "{text}");
        }
    }
}

#[test]
fn a_disjunction_is_enforced_one_way_unless_its_literals_are_reported() {
    let model = parse(
        "var 0..9: x; var 0..9: y; var bool: a; var bool: b; constraint int_lt_reif(x,y,a);
         constraint int_lt_reif(y,x,b); constraint bool_clause([a,b],[]); solve satisfy;",
    );
    let linears = |count| {
        let reported: Vec<_> = model.var_ids().take(count).map(Into::into).collect();
        let problem = Question {
            model: &model,
            reported: &reported,
            wanted: IntSet::UNBOUNDED,
            hint: Vec::new(),
            all_solutions: false,
        };
        translate(&problem, CLAMPS[0]).text.matches("linear{").count()
    };
    assert_eq!([2, 3, 4].map(linears), [2, 3, 4]);
}

const KNAPSACK: &str = "var 0..5: a; var 0..5: b; var 0..99: worth; constraint int_lin_le([3,4],[a,b],14);
    constraint int_lin_eq([4,5,-1],[a,b,worth],0); solve maximize worth;";

#[test]
fn a_bound_is_strict_with_or_without_its_hint() {
    let mut harness = Harness::new();
    let optimum = Some(Objective::Int(18));
    for (bound, hint, found) in
        [(18, None, 0), (18, Some("2 2 18"), 0), (17, Some("3 1 17"), 1), (17, Some("5 5 17"), 1)]
    {
        (harness.job.bound, harness.job.hint) = (Some(Objective::Int(bound)), hint.map(Into::into));
        let answer = harness.solve(KNAPSACK);
        assert_eq!((answer.solutions.len(), answer.ending), (found, Ending::Exhausted(optimum)));
        assert!(answer.bounds.iter().all(|&bound| Some(bound) >= optimum), "{:?}", answer.bounds);
    }
}

#[test]
fn the_search_starts_where_annotations_and_hints_say() {
    let mut harness = Harness::new();
    harness.job.all_solutions = false;
    harness.job.solver.options = vec!["cp_model_presolve=false".into()];
    let first = |harness: &mut Harness, annotation| {
        let text = format!("var 1..9: x; var 1..9: y; constraint int_ne(x,y); solve :: {annotation} satisfy;");
        let mut answer = harness.solve(&text);
        assert_eq!(answer.ending, Ending::Stopped);
        answer.solutions.remove(0).1
    };
    let nested = "seq_search([int_search([y,x],input_order,indomain_max,complete)])";
    assert_eq!(first(&mut harness, nested), "8 9");
    assert_eq!(first(&mut harness, "warm_start([x,y],[4,6])"), "4 6");
    harness.job.hint = Some("7 3".into());
    assert_eq!(first(&mut harness, "warm_start([x,y],[4,6])"), "7 3");
}

#[test]
fn large_objectives_stay_exact() {
    let answer = Harness::new().solve(
        "var 0..3: x; var 0..3: y; var 90071992547409920..90071992547409999: cost; constraint int_ne(x,y);
         constraint int_lin_eq([-1,-2,1],[x,y,cost],90071992547409920); solve maximize cost;",
    );
    assert_eq!(answer.ending, Ending::Exhausted(Some(Objective::Int(90071992547409928))));
    assert!(answer.bounds.is_empty());
}

#[test]
fn a_cut_domain_proves_nothing() {
    let mut harness = Harness::new();
    let answer = harness.solve("var int: x; constraint int_le(0,x); solve maximize x;");
    assert_eq!((answer.ending, answer.bounds.len()), (Ending::Stopped, 0));
    // The product is refused until the factors are cut further.
    let answer = harness.solve("var int: x; var int: y; var int: z; constraint int_times(x,y,z); solve maximize z;");
    assert_eq!((answer.ending, answer.solutions.is_empty()), (Ending::Stopped, false));
}

#[test]
fn bad_options_are_named() {
    let mut harness = Harness::new();
    for option in ["no_such_parameter=1", "linearization_level"] {
        harness.job.solver.options = vec![option.into()];
        let error = harness.try_solve(&parse(KNAPSACK), Vec::new()).err().unwrap().to_string();
        assert!(error.contains(&option[..17]), "{error}");
    }
}
