use std::path::PathBuf;
use std::process::Command;
use std::sync::{Arc, LazyLock, Mutex};

use etcetera::BaseStrategy;
use sunlit_model::check::{self, Derivation};
use sunlit_model::flatzinc::{Goal, Model, Term, Type, Value};
use sunlit_model::objective::{Objective, Sense};

use super::*;
use crate::member::{Report, decode_values, encode_values};
use crate::testing::samples::{predicates, sample, solutions};
use crate::testing::{describe, read, task};

const LIBRARIES: [MipLibrary; 2] = [MipLibrary::Highs, MipLibrary::Scip];

/// The option that names a library of the installed `ortools`.
fn library(kind: MipLibrary) -> String {
    static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
        let data = || etcetera::choose_base_strategy().unwrap().data_dir().join("sunlit");
        let own = std::env::var_os("SUNLIT_HOME").map_or_else(data, Into::into).join("python/bin/python");
        let mut python = Command::new(if own.exists() { own } else { "python3".into() });
        let said = python.args(["-c", "import ortools; print(ortools.__path__[0])"]).output().unwrap().stdout;
        Path::new(String::from_utf8(said).unwrap().trim()).join(".libs")
    });
    let mut files = FOLDER.read_dir().expect("run `sunlit setup` first").map(|entry| entry.unwrap());
    let file = files.find(|file| file.file_name().to_string_lossy().starts_with(kind.stem())).unwrap();
    format!("{}={}", kind.stem(), file.path().display())
}

fn job(model: &Model, kind: MipLibrary, options: &[&str]) -> PreparedJob {
    let mut task = task(model.clone(), &[&[&library(kind)[..]], options].concat());
    task.reported = Derivation::new(&task.model).reported().to_vec();
    task
}

/// The solutions that a run reports, each checked, and its ending. No bound may cut off the last of them.
fn outcome(task: PreparedJob, offer: Option<(Objective, String)>) -> (Vec<Vec<Value>>, Ending) {
    let (model, reports) = (task.model.clone(), Arc::new(Mutex::new(Vec::new())));
    let sink = Arc::clone(&reports);
    let link = Link::new(move |report| sink.lock().unwrap().push(report));
    offer.into_iter().for_each(|(objective, values)| link.offer(objective, values));
    let ending = run(task, &link).unwrap_or_else(|error| panic!("{error}\n{}", describe(&model)));
    let (mut found, mut bounds) = (Vec::new(), Vec::new());
    for report in reports.lock().unwrap().iter() {
        if let Report::Solution { values, .. } = report {
            found.push(Derivation::new(&model).complete(&model, &decode_values(values).unwrap()).unwrap());
        } else if let Report::Bound(bound) = report {
            bounds.push(*bound);
        }
    }
    assert!(found.iter().all(|values| check::verify(&model, values).is_ok()), "{}", describe(&model));
    if let Some((sense, best)) = model.goal.sense().zip(found.last().and_then(|last| model.objective_of(last))) {
        assert!(bounds.iter().all(|&bound| !sense.is_better(best, bound)), "{bounds:?} {best}");
    }
    (found, ending)
}

#[test]
fn both_solvers_find_the_optimum_of_every_predicate() {
    let rounds = std::env::var("SUNLIT_TEST_ROUNDS").map_or(2, |rounds| rounds.parse().unwrap());
    for (predicate, seed) in predicates().flat_map(|predicate| (0..rounds).map(move |seed| (predicate, seed))) {
        let mut model = sample(predicate, 1000 + seed + 7 * predicate.name().len() as u64);
        let objective = model.var_ids().map(Term::Var).rfind(|&term| model.type_of(term) != Type::Set);
        let sense = if predicate.name().len() % 2 == 0 { Sense::Minimize } else { Sense::Maximize };
        model.goal = Goal::Optimize(sense, objective.unwrap_or(Term::Int(3)));
        let best = sense.best(solutions(&model).iter().filter_map(|values| model.objective_of(values)));
        let (found, ending) = outcome(job(&model, LIBRARIES[seed as usize % 2], &[]), None);
        let last = found.last().and_then(|values| model.objective_of(values));
        assert_eq!((last, ending), (best, Ending::Exhausted(best)), "{}", describe(&model));
    }
}

#[test]
fn bounds_hints_and_offers_are_taken() {
    let model = read(
        "var 0..9: x; var 0..9: y; var 0..99: worth; constraint int_lin_le([3,5],[x,y],14);
         constraint int_lin_eq([4,7,-1],[x,y,worth],0); solve maximize worth;",
    );
    let (optimum, values) = (Objective::Int(19), encode_values(&[3, 1, 19].map(Value::Int)));
    for kind in LIBRARIES {
        let given = |bound, hint: Option<&str>| {
            let mut task = job(&model, kind, &["--relGap", "0"]);
            (task.job.bound, task.job.hint) = (Some(Objective::Int(bound)), hint.map(Into::into));
            let (found, ending) = outcome(task, None);
            assert_eq!(ending, Ending::Exhausted(Some(optimum)));
            found.len()
        };
        assert_eq!(
            [given(18, None), given(19, None), given(18, Some("1 2 18")), given(19, Some(&values))],
            [1, 0, 1, 0]
        );
        let offered = outcome(job(&model, kind, &[]), Some((optimum, values.clone())));
        assert_eq!(offered, (vec![], Ending::Exhausted(Some(optimum))));
    }
}

#[test]
fn floats_get_no_false_verdict() {
    let sliver = "var 0.0..1.0: a; var 0.0..1.0: b; constraint float_lt(b, a);";
    let open = "var float: a; var float: b; var int: n; constraint int2float(n, b);";
    let cases = [
        (format!("{sliver} constraint float_lin_lt([1.0,-1.0],[a,b],1.0e-7); solve satisfy;"), true, Ending::Stopped),
        (format!("{sliver} constraint float_lt(a, b); solve satisfy;"), false, Ending::Stopped),
        (
            format!("{sliver} constraint float_lin_le([1.0,-1.0],[a,b],-0.1); solve satisfy;"),
            false,
            Ending::Exhausted(None),
        ),
        (format!("{open} constraint float_le(a, b); solve maximize a;"), true, Ending::Unbounded),
        (
            format!("{open} constraint float_le(0.2, b); constraint float_le(b, 0.8); solve maximize a;"),
            false,
            Ending::Exhausted(None),
        ),
    ];
    for (kind, (text, has_solution, expected)) in
        LIBRARIES.into_iter().flat_map(|kind| cases.iter().map(move |case| (kind, case)))
    {
        let (found, ending) = outcome(job(&read(text), kind, &[]), None);
        assert_eq!((!found.is_empty(), ending), (*has_solution, *expected), "{kind:?} {text}");
    }
}

#[test]
fn only_scip_takes_a_condition_on_an_unbounded_variable() {
    let model = read(
        "var float: x; var bool: low; var bool: high; constraint float_le(0.0, x); constraint float_le_reif(x, -3.0, low);
         constraint float_le_reif(4.0, x, high); constraint float_le_reif(x, 9.0, high);
         constraint bool_clause([low, high], []); solve minimize x;",
    );
    assert_eq!(outcome(job(&model, MipLibrary::Scip, &[]), None).1, Ending::Exhausted(Some(Objective::Float(4.0))));
    let error = run(job(&model, MipLibrary::Highs, &[]), &Link::new(drop)).unwrap_err();
    assert!(error.to_string().contains("unbounded variable"), "{error}");
}

#[test]
fn mistakes_are_named() {
    let model = read("var 0..9: x; solve maximize x;");
    for kind in LIBRARIES {
        let missing = format!("{}=/no/such/file", kind.stem());
        for (option, words) in [
            ("speed=11", "`speed`"),
            ("--fast", "`--fast`"),
            ("--relGap", "needs a number"),
            (&missing, "/no/such/file"),
        ] {
            let error = run(job(&model, kind, &[option]), &Link::new(drop)).unwrap_err();
            assert!(error.to_string().contains(words), "{error}");
        }
    }
    let puzzle = job(&read("var 0..9: x; solve satisfy;"), MipLibrary::Highs, &["method=mip"]);
    assert!(run(puzzle, &Link::new(drop)).unwrap_err().to_string().contains("no objective"));
}

/// Lot sizing with a capacity that binds.
fn lots(items: usize, weeks: usize, rng: &mut fastrand::Rng) -> Model {
    let (mut variables, mut constraints, mut costs) = (String::new(), String::new(), (String::new(), String::new()));
    for (i, t) in (0..items).flat_map(|i| (0..weeks).map(move |t| (i, t))) {
        let (at, before) = (format!("{i}_{t}"), if t == 0 { "0.0".into() } else { format!("s{i}_{}", t - 1) });
        variables += &format!("var 0.0..99.0: x{at}; var 0.0..99.0: s{at}; var 0..1: y{at}; var 0.0..1.0: f{at};");
        constraints += &format!(
            "constraint int2float(y{at}, f{at}); constraint float_lin_le([1.0,-99.0],[x{at},f{at}],0.0);
             constraint float_lin_eq([1.0,1.0,-1.0],[{before},x{at},s{at}],{}.0);",
            rng.u8(1..9)
        );
        costs = (costs.0 + &format!("{}.0,1.0,", rng.u8(5..30)), costs.1 + &format!("f{at},s{at},"));
    }
    for t in 0..weeks {
        let made: Vec<_> = (0..items).map(|i| format!("x{i}_{t}")).collect();
        constraints +=
            &format!("constraint float_lin_le({:?},[{}],{}.0);", vec![1.0; items], made.join(","), 8 * items);
    }
    let objective = format!("constraint float_lin_eq([{}-1.0],[{}cost],0.0); solve minimize cost;", costs.0, costs.1);
    read(&format!("{variables} var float: cost; {constraints} {objective}"))
}

#[test]
fn neighbourhood_search_builds_a_solution_and_grows_to_the_optimum() {
    for seed in 0..2 {
        let model = lots(4, 4, &mut fastrand::Rng::with_seed(seed));
        let (_, Ending::Exhausted(Some(optimum))) = outcome(job(&model, MipLibrary::Scip, &[]), None) else { panic!() };
        let (found, ending) = outcome(job(&model, MipLibrary::Highs, &["method=mip"]), None);
        assert!(model.objective_of(found.last().unwrap()).unwrap().gap(optimum) < 1e-6);
        assert_eq!(ending, Ending::Stopped);
    }
}
