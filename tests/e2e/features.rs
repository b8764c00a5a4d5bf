//! `sunlit features`.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use sunlit_shared::features::{CATALOGUE, MZN2FEAT_ONLY, STRUCTURAL};

use crate::support::{Folder, Run, sunlit};

type Values = BTreeMap<String, f64>;

const QUEENS: &str = r#"include "alldifferent.mzn"; int: n; array [1..n] of var 1..n: q;
    constraint alldifferent(q) /\ alldifferent([q[i] + i | i in 1..n]) /\ alldifferent([q[i] - i | i in 1..n]);
    solve :: int_search(q, input_order, indomain_max) minimize q[1];"#;

fn project_file(path: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

#[test]
fn all_155_come_from_a_model_and_a_real_search() {
    let folder = Folder::new();
    let model = folder.write("queens.mzn", QUEENS);
    let json = sunlit().arg("features").arg(model).args(["-D", "n=8", "--set", "all", "--format", "json"]).succeed();
    let values: Values = serde_json::from_str(&json).unwrap();
    assert!(values.len() == 155 && CATALOGUE.iter().all(|entry| values.contains_key(entry.name)));
    assert_eq!((values["gc_all_diff"], values["s_labeled_vars"]), (3.0, 8.0));
    // The first queen descends from column 8 to column 1.
    assert_eq!(values["dy_sols"], 8.0);
    assert_eq!(values["dy_ratio_nodes"], values["dy_fails"] / values["dy_nodes"]);
    assert!(["dy_fails", "dy_props", "dy_depth", "dy_peak", "dy_tot_time"].iter().all(|&name| values[name] > 0.0));
}

#[test]
fn a_model_that_gecode_cannot_take_has_missing_search_features() {
    let folder = Folder::new();
    let file = folder.write("odd.fzn", "var 1..3: x; constraint home_made(x); solve satisfy;");
    let finished = sunlit().arg("features").arg(file).args(["--format", "json"]).run();
    let values: Values = serde_json::from_str(&finished.stdout).unwrap();
    assert_eq!((values["c_num_cons"], values["dy_nodes"], values["dy_sols"]), (1.0, -1.0, -1.0));
    assert!(finished.success && finished.stderr.starts_with("warning: Gecode gave no statistics"), "{finished:?}");
}

#[test]
fn one_failure_among_many_instances_stops_nothing() {
    let folder = Folder::new();
    folder.write("=it's, odd.fzn", "var bool: b; solve satisfy;");
    folder.write("broken.fzn", "var bool b;");
    folder.write(
        "pair.xml",
        "<instance format='XCSP3' type='CSP'><variables><array id='x' size='[2]'>0 1</array></variables></instance>",
    );
    let run = |format| {
        let files = ["=it's, odd.fzn", "broken.fzn", "pair.xml"];
        let mut command = sunlit();
        let finished = command
            .current_dir(folder.path())
            .args(["features", "--set", "static", "--format", format])
            .args(files)
            .run();
        assert!(!finished.success && finished.stderr.contains("broken.fzn: line 1, column 10"), "{finished:?}");
        finished.stdout
    };
    let json: BTreeMap<String, Values> = serde_json::from_str(&run("json")).unwrap();
    assert_eq!(Vec::from_iter(json.values().map(|values| values["v_num_vars"])), [1.0, 2.0]);
    let csv = run("csv");
    assert!(csv.starts_with("instance,c_avg_deg_cons,") && csv.contains("\n\"'=it's, odd.fzn\",-1,"), "{csv}");
    let arff = run("arff");
    assert_eq!(arff.matches("@ATTRIBUTE").count(), 146);
    assert!(arff.contains("@DATA\n'=it\\'s, odd.fzn',1,-1,") && arff.contains("\n'broken.fzn',1,?,?,"), "{arff}");
    assert_eq!(run("table").matches("Share of Boolean variables").count(), 2);
}

#[test]
fn each_data_file_can_be_an_instance() {
    let folder = Folder::new();
    let files =
        [("queens.mzn", QUEENS), ("4.dzn", "n = 4;"), ("5.dzn", "n = 5;")].map(|(name, text)| folder.write(name, text));
    for arguments in [[&files[..], &["--each".into()]].concat(), vec![folder.path().into()]] {
        let json = sunlit().args(["features", "--set", "one-pass", "--format", "json"]).args(arguments).succeed();
        let found: BTreeMap<String, Values> = serde_json::from_str(&json).unwrap();
        assert_eq!(Vec::from_iter(found.values().map(|values| values["s_labeled_vars"])), [4.0, 5.0]);
    }
}

#[test]
fn the_mzn2feat_set_agrees_with_mzn2feat() {
    let folder = project_file("../shared/data/flatzinc");
    let Ok(reference) = fs::read_to_string(folder.join("mzn2feat-values.csv")) else {
        return eprintln!("skipped: mzn2feat's values are not in {}", folder.display());
    };
    let rows: Vec<Vec<_>> = reference.lines().map(|line| line.split(',').collect()).collect();
    let mut command = sunlit();
    command.current_dir(folder).args(["features", "--set", "mzn2feat", "--format", "json"]);
    let json = command.args(rows[1..].iter().map(|row| row[0])).succeed();
    let found: BTreeMap<String, Values> = serde_json::from_str(&json).unwrap();
    for row in &rows[1..] {
        assert!(found[row[0]].keys().eq(&rows[0][1..]));
        for (&name, cell) in rows[0].iter().zip(row).skip(1) {
            let expected: f64 = cell.parse().unwrap();
            if expected.is_nan() {
                continue;
            }
            let expected = expected.min(f64::MAX);
            let value = found[row[0]][name];
            assert!(
                (value - expected).abs() <= 1e-5 * expected.abs() + 1e-12,
                "{name} of {} is {value}, not {cell}",
                row[0]
            );
        }
    }
}

#[test]
fn the_manual_lists_the_catalogue() {
    let row = |entry: &sunlit_shared::features::Feature| {
        format!("| `{}` | {} | {} |\n", entry.name, entry.group, entry.description.replace('*', "\\*"))
    };
    let own = STRUCTURAL.iter().map(|(name, description)| format!("| `{name}` | Structure | {description} |\n"));
    let table: String = CATALOGUE.iter().chain(MZN2FEAT_ONLY).map(row).chain(own).collect();
    let (path, heading) = (project_file("docs/features.md"), "| Name | Group | Meaning |\n|---|---|---|\n");
    let page = fs::read_to_string(&path).unwrap();
    let (prose, listed) = page.split_once(heading).unwrap();
    if std::env::var_os("SUNLIT_UPDATE_DOCS").is_some() {
        return fs::write(path, [prose, heading, &table].concat()).unwrap();
    }
    assert!(listed == table, "docs/features.md is out of date: run this test with SUNLIT_UPDATE_DOCS=1");
}
