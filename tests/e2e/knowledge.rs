//! `sunlit kb`, `sunlit schedule` and `sunlit evaluate`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Folder, Run, sunlit};

/// Three instances of two problems, under `models`.
pub fn models() -> Folder {
    let folder = Folder::new();
    folder.write("models/sum/m.mzn", "int: n; var 1..n: x; var 1..n: y; constraint x * y <= n; solve maximize x + y;");
    folder.write("models/sum/a.dzn", "n = 5;");
    folder.write("models/sum/b.dzn", "n = 9;");
    folder.write("models/pair/m.mzn", "var 1..3: x; var 1..3: y; constraint x + 1 < y; solve satisfy;");
    folder
}

fn within(folder: &Folder, args: &[&str]) -> Command {
    let mut command = sunlit();
    command.current_dir(folder.path()).args(args);
    command
}

pub fn collect(folder: &Folder, args: &[&str]) -> Command {
    within(folder, &[&["kb", "collect", "models"], args].concat())
}

fn json_of(folder: &Folder, args: &[&str]) -> Value {
    serde_json::from_str(&within(folder, args).arg("--json").succeed()).unwrap()
}

pub fn info(folder: &Folder) -> Value {
    json_of(folder, &["kb", "info", "kb.jsonl"])
}

/// The instance and solver of each run that a collection makes.
fn runs_made(folder: &Folder, args: &[&str]) -> Vec<String> {
    let finished = collect(folder, args).run();
    assert!(finished.success, "{finished:?}");
    let run = |line: &str| Some(line.split_once("left] ")?.1.split("  ").take(2).collect::<Vec<_>>().join(" "));
    finished.stderr.lines().filter_map(run).collect()
}

fn outside_data(name: &str) -> Option<PathBuf> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/data").join(name);
    if !path.exists() {
        eprintln!("skipped: there is no {}", path.display());
    }
    path.exists().then_some(path)
}

#[test]
fn a_collection_makes_only_the_runs_that_are_missing_and_then_plans() {
    let folder = models();
    folder.write("models/broken/m.mzn", "solve minimize nothing;");
    assert_eq!(runs_made(&folder, &["--portfolio", "huub", "--per-problem", "1"]), ["pair/m huub", "sum/b huub"]);
    let both = ["--portfolio", "huub,gecode", "--exclude", "broken,pair"];
    assert_eq!(runs_made(&folder, &both), ["sum/b gecode", "sum/a huub", "sum/a gecode"]);
    folder.write("models/sum/a.dzn", "n = 6;");
    assert_eq!(runs_made(&folder, &both), ["sum/a huub", "sum/a gecode"]);
    let info = info(&folder);
    assert_eq!(
        [&info["instances"], &info["problems"], &info["solvers"]],
        [&json!(3), &json!(2), &json!(["gecode", "huub"])]
    );

    let schedule =
        "schedule models/sum/m.mzn models/sum/b.dzn --kb kb.jsonl --portfolio huub,gecode -p 1 -t 8000 --policy sunny";
    let schedule: Vec<&str> = schedule.split(' ').collect();
    let plan = json_of(&folder, &schedule);
    assert_eq!(plan["cores"][0][0]["seconds"], 8.0);
    assert_eq!([&plan["neighbours"][0]["name"], &plan["neighbours"][0]["distance"]], [&json!("sum/b"), &json!(0.0)]);
    let picture = within(&folder, &schedule).succeed();
    assert!(picture.contains("core 1  |===") && picture.contains("0.00 near"), "{picture}");
}

#[test]
fn a_higher_limit_repeats_only_the_unsettled_runs_and_a_refresh_none() {
    let folder = models();
    let pigeons = "array[1..30] of var 1..29: x; constraint forall(i, j in 1..30 where i < j)(x[i] != x[j]);
        solve :: int_search(x, input_order, indomain_min) satisfy;";
    folder.write("models/hard/m.mzn", pigeons);
    let made = |more: &[&str]| runs_made(&folder, &[&["--portfolio", "gecode", "--exclude", "sum"], more].concat());
    assert_eq!(made(&["-t", "900"]).len(), 2);
    assert_eq!(made(&["-t", "1000"]), ["hard/m gecode"]);
    assert!(made(&["--refresh", "--features", "static"]).is_empty());
    let info = info(&folder);
    assert_eq!(
        [&info["features"], &info["time_limit"], &info["members"][0]["runs"]],
        [&json!(144), &json!(1.0), &json!(2)]
    );
}

#[test]
fn a_kept_flat_file_of_an_earlier_model_is_not_used() {
    let folder = Folder::new();
    folder.write("models/p/m.mzn", "var 1..3: x; solve maximize x;");
    runs_made(&folder, &["--portfolio", "gecode", "--keep-flat", "flat"]);
    folder.write("models/p/m.mzn", "var 1..9: x; solve maximize x;");
    runs_made(&folder, &["--portfolio", "gecode"]);
    assert_eq!(runs_made(&folder, &["--portfolio", "huub", "--keep-flat", "flat"]), ["p/m huub"]);
    assert_eq!(info(&folder)["members"].as_array().unwrap().iter().map(|of| &of["failed"]).collect::<Vec<_>>(), [0, 0]);
}

#[test]
fn the_runs_of_a_replaced_instance_can_be_taken_back() {
    let folder = Folder::new();
    folder.write("kb.jsonl", "");
    folder.write("models/p/m.mzn", "var 1..3: x; solve maximize x;");
    runs_made(&folder, &["--portfolio", "gecode"]);
    folder.write("models/p/m.mzn", "var bool: b; solve satisfy;");
    let said = collect(&folder, &["--portfolio", "huub"]).run().stderr;
    assert!(said.contains("p/m now stands for other files. Its earlier runs are in kb.jsonl.replaced"), "{said}");
    assert_eq!(info(&folder)["solvers"], json!(["huub"]));
    within(&folder, &["kb", "import", "kb.jsonl.replaced"]).succeed();
    assert_eq!([&info(&folder)["instances"], &info(&folder)["solvers"]], [&json!(2), &json!(["gecode", "huub"])]);
}

#[test]
fn a_limit_that_an_extended_base_overrules_is_pointed_out() {
    let said = collect(&models(), &["--portfolio", "huub", "--extend", "-t", "5000"]).run().stderr;
    assert!(said.contains("had 20 s, so all are judged at that limit and not at 5 s"), "{said}");
}

#[test]
fn a_scenario_keeps_threads_and_its_faults_are_named() {
    let folder = Folder::new();
    within(&folder, &["kb", "export", "-o", "scenario"]).succeed();
    let evaluate =
        |more: &[&str]| within(&folder, &[&["evaluate", "scenario", "--selector", "sunny", "-p", "1"], more].concat());
    let result: Value = serde_json::from_str(&evaluate(&["--folds", "3", "--json"]).succeed()).unwrap();
    assert_eq!(result["folds"], 10);
    assert!(!result["rows"][0]["solvers"].to_string().contains('@'), "{result:#}");
    assert!(evaluate(&["--measure", "objective"]).fail().contains("no instance has an objective"));
    assert!(evaluate(&["--only", "optimisation"]).fail().contains("no instance is of the kind"));

    let folds = fs::read_to_string(folder.path().join("scenario/cv.arff")).unwrap();
    let (all_but_last, last) = folds.trim_end().rsplit_once('\n').unwrap();
    let with_folds = |text: String| {
        folder.write("scenario/cv.arff", text);
        evaluate(&[])
    };
    assert!(with_folds(all_but_last.into()).run().stderr.contains("cv.arff has no row for 1 of"));
    let place = format!("cv.arff, line {}: the fold is not", folds.lines().count());
    assert!(with_folds(format!("{all_but_last}\n{last}.5")).fail().contains(&place));
    let header = folds.split_once("@DATA").unwrap().0;
    assert!(with_folds(format!("{header}@DATA")).fail().contains("cv.arff has no row for any instance"));
}

#[test]
fn a_crash_is_recorded_as_a_failure_with_its_reason() {
    let folder = models();
    let program = folder.script("crash", "echo 'out of luck' >&2; exit 3");
    folder.write("settings.toml", format!("[solvers.crash]\nprogram = {program:?}\n"));
    let args = ["--portfolio", "crash", "--exclude", "sum", "--settings", "settings.toml"];
    assert_eq!(runs_made(&folder, &args).len(), 1);
    assert!(fs::read_to_string(folder.path().join("kb.jsonl")).unwrap().contains("out of luck"));
    assert_eq!(info(&folder)["members"][0]["failed"], 1);
    assert_eq!(
        (runs_made(&folder, &args).len(), runs_made(&folder, &[&args[..], &["--redo", "failed"]].concat()).len()),
        (0, 1)
    );
}

#[test]
fn a_held_out_problem_leaves_the_copy_and_stays_in_the_original() {
    let folder = models();
    runs_made(&folder, &["--portfolio", "huub"]);
    let hold_out = |problem, copy| within(&folder, &["kb", "hold-out", problem, "--kb", "kb.jsonl", "-o", copy]);
    hold_out("models/sum/", "copy.jsonl").succeed();
    assert!(hold_out("sum", "kb.jsonl").fail().contains("kb.jsonl exists"));
    assert!(hold_out("summ", "other.jsonl").fail().contains("no problem called summ"));
    assert_eq!([&json_of(&folder, &["kb", "info", "copy.jsonl"])["instances"], &info(&folder)["instances"]], [1, 3]);
}

#[test]
fn a_file_that_is_no_base_is_left_alone() {
    let folder = models();
    let path = folder.write("kb.jsonl", "my notes");
    assert!(collect(&folder, &[]).fail().contains("kb.jsonl: line 1: not a Sunlit knowledge base"));
    assert_eq!(fs::read_to_string(path).unwrap(), "my notes");
}

#[test]
fn an_import_survives_export_to_aslib_and_evaluates_the_same() {
    let (folder, mut runs, mut features) = (Folder::new(), String::new(), String::new());
    for number in 0..20 {
        let (name, [winner, loser]) =
            (format!("p{number}/it's, m.mzn"), if number < 12 { ["a", "=b"] } else { ["=b", "a"] });
        runs += &format!("{name}|{winner}|sat|sat|{number}|nan|{{}}\n{name}|{loser}|sat|unk|60|nan|{{}}\n");
        features += &format!("{name}|[{}]\n", number / 12);
    }
    folder.write("runs.csv", runs);
    folder.write("features.csv", features);
    within(&folder, &["kb", "import", "runs.csv", "features.csv"]).succeed();
    within(&folder, &["kb", "export", "kb.jsonl", "-o", "scenario"]).succeed();
    let evaluated = |path| {
        json_of(&folder, &["evaluate", path, "--selector", "sunny", "--measure", "par10", "--page", "page.html"])
    };
    let (direct, exported) = (evaluated("kb.jsonl"), evaluated("scenario"));
    assert_eq!(
        [&direct["gap_closed"], &direct["split"], &exported["split"]],
        [&json!(1.0), &json!("problems"), &json!("given")]
    );
    assert_eq!(direct["rows"], exported["rows"]);
    let page = fs::read_to_string(folder.path().join("page.html")).unwrap();
    assert!(page.contains("A simulation") && page.contains("Percent proven on 2 cores"));

    within(&folder, &["kb", "export", "kb.jsonl", "--format", "csv", "-o", "tables"]).succeed();
    let table = fs::read_to_string(folder.path().join("tables/runs.csv")).unwrap();
    assert_eq!(table.lines().nth(1), Some("\"p0/it's, m.mzn\",p0,satisfy,'=b,1,,60.0,unknown,60.0,60.0,,0.0,60.0,"));
}

#[test]
fn sunny_matches_an_independent_implementation_on_an_aslib_scenario() {
    let Some(scenario) = outside_data("aslib/MAXSAT12-PMS") else { return };
    let result = json_of(&Folder::new(), &["evaluate", scenario.to_str().unwrap(), "--selector", "sunny", "-p", "1"]);
    assert!((result["rows"][0]["par10"].as_f64().unwrap() - 4893.1).abs() < 0.1, "{result:#}");
    assert!((result["gap_closed"].as_f64().unwrap() - 0.879).abs() < 0.03, "{result:#}");
}

#[test]
fn sunny_cps_own_base_is_read() {
    let Some(base) = outside_data("sunny-cp/mznc1215") else { return };
    let info = json_of(&Folder::new(), &["kb", "info", base.to_str().unwrap()]);
    assert_eq!([&info["instances"], &info["satisfaction_instances"], &info["features"]], [394, 76, 95]);
}

#[test]
fn a_collection_goes_on_with_the_features_that_its_base_has() {
    for (first, count) in [(&["--features", "one-pass"][..], 120), (&[], 139)] {
        let folder = models();
        runs_made(&folder, &[&["--portfolio", "huub", "--exclude", "sum"], first].concat());
        assert_eq!(runs_made(&folder, &["--portfolio", "huub"]).len(), 2);
        assert_eq!(info(&folder)["features"], count);
    }
}
