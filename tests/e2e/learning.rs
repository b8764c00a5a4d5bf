//! `--learn`: what runs of a model leave in the data folder, and what later ones make of it.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Folder, Run, minizinc, sunlit};

const MODEL: &str = "int: n;\nvar 1..n: x; var 1..n: y;\nconstraint x * y <= n;\nsolve maximize x + y;\n";

/// A command whose data folder is in `folder`.
fn command(folder: &Folder, verb: &str, model: &str, size: u32) -> Command {
    let mut command = sunlit();
    command.args([verb, "-p", "1", "--portfolio", "huub,gecode,chuffed", "-D", &format!("n = {size}")]);
    command.arg(folder.write(&format!("{size}.mzn"), model)).arg("--minizinc").arg(minizinc());
    command.arg("--home").arg(folder.path());
    command
}

fn notebooks(folder: &Folder) -> Vec<PathBuf> {
    fs::read_dir(folder.path().join("learned")).into_iter().flatten().map(|entry| entry.unwrap().path()).collect()
}

fn plan(folder: &Folder, model: &str, flags: &[&str]) -> Value {
    serde_json::from_str(&command(folder, "schedule", model, 30).arg("--json").args(flags).succeed()).unwrap()
}

#[test]
fn runs_count_for_their_own_model_however_it_is_saved_and_only_on_request() {
    let folder = Folder::new();
    command(&folder, "solve", MODEL, 9).succeed();
    assert_eq!(notebooks(&folder), [] as [PathBuf; 0]);

    command(&folder, "solve", MODEL, 10).arg("--learn").succeed();
    let resaved = format!("\u{feff}% again\r\n{}output [show(x)];", MODEL.replace('\n', "\r\n  "));
    let settings = folder.write("learning.toml", "[run]\nlearn = true");
    command(&folder, "solve", &resaved, 11).arg("--settings").arg(settings).succeed();
    let counted = |model: &str, flags| plan(&folder, model, flags)["prior"]["own_runs"].clone();
    assert_eq!(counted(MODEL, &["--learn"]), 2);
    assert_eq!(counted(MODEL, &[]), 0);
    assert_eq!(counted(&MODEL.replace("x * y", "x * x"), &["--learn"]), 0);
    assert_eq!(counted(&MODEL.replace("n: y", "n: y = x"), &["--learn"]), 0);
}

#[test]
fn only_a_plain_solve_by_the_default_policy_teaches() {
    let folder = Folder::new();
    let (settings, saved) = (folder.write("learning.toml", "[run]\nlearn = true"), folder.path().join("run.json"));
    let (saved, listing) = (saved.to_str().unwrap(), MODEL.replace("maximize x + y", "satisfy"));
    let cases: [(&str, &[&str]); 6] = [
        (MODEL, &["--no-learn", "--save", saved]),
        (MODEL, &["--resume", saved]),
        (MODEL, &["--policy", "sunny"]),
        (MODEL, &["--diverse", "2"]),
        (MODEL, &["-p", "3"]),
        (&listing, &["-a"]),
    ];
    for (model, flags) in cases {
        command(&folder, "solve", model, 10).arg("--settings").arg(&settings).args(flags).succeed();
        assert_eq!(notebooks(&folder), [] as [PathBuf; 0], "{flags:?}");
    }
}

#[test]
fn a_run_starts_from_what_worked() {
    let folder = Folder::new();
    command(&folder, "solve", MODEL, 10).arg("--learn").succeed();
    for (winner, loser) in [("gecode", "chuffed"), ("chuffed", "gecode")] {
        let workers = json!({ winner: { "time": 0.1, "credit": 1.0 }, loser: { "time": 0.9, "credit": 0.0 } });
        let lessons = json!({ "sunlit_learned": 1, "lessons": [{ "size": null, "workers": workers }] });
        fs::write(&notebooks(&folder)[0], lessons.to_string()).unwrap();
        assert!(plan(&folder, MODEL, &["--learn"])["reason"].as_str().unwrap().contains(winner));
        let events = command(&folder, "solve", MODEL, 40).args(["--learn", "--events"]).succeed();
        let planned: Value = events.lines().find(|line| line.contains("\"planned\"")).unwrap().parse().unwrap();
        assert_eq!(planned["schedule"]["cores"][0][0]["solver"], winner);
    }
}

#[test]
fn a_damaged_file_is_named_and_left_alone() {
    let folder = Folder::new();
    command(&folder, "solve", MODEL, 10).arg("--learn").succeed();
    let notebook = &notebooks(&folder)[0];
    fs::write(notebook, "{\"sunlit_learned\": 2}").unwrap();
    let finished = command(&folder, "solve", MODEL, 11).arg("--learn").run();
    assert!(finished.success && finished.stdout.ends_with("==========\n"), "{finished:?}");
    assert!(finished.stderr.contains(notebook.to_str().unwrap()) && finished.stderr.contains("upgrade Sunlit"));
    assert!(plan(&folder, MODEL, &["--learn"])["reason"].as_str().unwrap().contains("upgrade Sunlit"));
    assert_eq!(fs::read_to_string(notebook).unwrap(), "{\"sunlit_learned\": 2}");
}
