//! `sunlit bench`.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Folder, Run, minizinc, sunlit};

const MODEL: &str = "int: n; var 0..n: x; var 0..n: y; constraint x + y <= n; solve maximize 2 * x + y;";

fn bench(folder: &Folder) -> Command {
    let mut command = sunlit();
    command.current_dir(folder.path()).arg("bench");
    command
}

fn instances(sizes: &[u32]) -> Folder {
    let folder = Folder::new();
    folder.write("sum/model.mzn", MODEL);
    for size in sizes {
        folder.write(&format!("sum/<{size}>.dzn"), format!("n = {size};"));
    }
    folder
}

fn report(command: &mut Command) -> Value {
    serde_json::from_str(&command.args(["--format", "json"]).succeed()).unwrap()
}

#[test]
fn races_a_member_and_an_outside_command_and_resumes() {
    let folder = instances(&[3, 4]);
    let race = ["sum", "-t", "60000", "--solver", "cp-sat"];
    assert_eq!(report(bench(&folder).args(race))["standings"][0]["proved"], 2);

    let gecode = format!("plain='{}' --solver gecode", minizinc().display());
    let second = bench(&folder).args(race).args(["--command", &gecode, "--page", "race.html"]).run();
    assert!(second.success && second.stderr.contains("[2/2]") && !second.stderr.contains("cp-sat"), "{second:?}");
    let page = std::fs::read_to_string(folder.path().join("race.html")).unwrap();
    assert!(page.contains("<td>sum/&lt;4&gt;</td>") && page.contains("<title>plain</title>"));

    assert!(page.contains("<td>maximize</td><td><b>8 proved in "), "{page}");

    let both = report(&mut bench(&folder));
    assert_eq!(both["flags"], json!([]));
    for mark in both["instances"][1]["marks"].as_array().unwrap() {
        assert_eq!((&mark["objective"], &mark["score"]), (&json!(8), &json!(1.0)));
    }
    let table = bench(&folder).args(["--compare", "plain", "--format", "markdown"]).succeed();
    assert!(table.contains("| plain | 2 | 2 | 1.000 [1.000, 1.000] |") && !table.contains("cp-sat"), "{table}");

    assert!(bench(&folder).args(race).args(["-p", "2"]).fail().contains("holds runs of 60 s on 1 core, not 60 s on 2"));
    assert!(bench(&folder).args(race).args(["--sunlit", "plain"]).fail().contains("means something else"));
}

#[test]
fn measures_against_the_better_of_two_and_the_best_known_and_goes_on_with_what_is_open() {
    let folder = instances(&[3, 4]);
    folder.write("best-known.tsv", "\u{feff}file\tgoal\tbest\r\nsum/<3>.dzn\tmax\t6\r\nsum/<4>.dzn\tmax\t8\r\n");
    let says = |value| format!(r#"echo '{{"type":"solution","output":{{"dzn":"_objective = {value};"}}}}'"#);
    let proves = r#"echo '{"type":"status","status":"OPTIMAL_SOLUTION"}'"#;
    folder.script("small", &format!("case $* in *'<3>'*) {}; {proves};; *) {};; esac", says(6), says(2)));
    folder.script("steady", &says(4));
    let race = ["sum", "--command", "small=./small", "--command", "steady=./steady"];
    let better = ["--better-of", "both=small,steady", "--compare", "both,small"];
    let raced = report(bench(&folder).args(race).args(better));
    let objectives = [0, 1].map(|row| raced["instances"][row]["marks"][0]["objective"].clone());
    assert_eq!(objectives, [6, 4]);
    let gaps = &raced["best_known"]["gaps"];
    assert_eq!([0, 1].map(|own| gaps[own]["at_end"]["value"].clone()), [0.25, 0.375]);
    assert_eq!(report(bench(&folder).args(better).args(["--best-known", "best-known.tsv"])), raced);

    let longer = report(bench(&folder).args(race).args(["--open-in", "bench.jsonl", "--results", "longer.jsonl"]));
    assert_eq!(longer["best_known"]["instances"], json!(["sum/<4>"]));
}

#[test]
fn another_build_is_noticed() {
    let folder = instances(&[3]);
    let race = || bench(&folder).args(["sum", "--command", "own=./program"]).run();
    folder.script("program", "echo one");
    assert!(race().success && !race().stderr.contains("another build"));

    folder.script("program", "echo two");
    folder.write("sum/4.dzn", "n = 4;");
    let mixed = race();
    assert!(mixed.stderr.contains("runs of `own` by another build (1)"), "{mixed:?}");
    assert!(mixed.stdout.contains("more than one build: own"), "{mixed:?}");
}

#[test]
fn flags_what_goes_amiss() {
    let folder = instances(&[3]);
    let solution = r#"echo '{"type":"solution","output":{"dzn":"_objective = 6;"}}'"#;
    let scripts = [
        ("honest", solution),
        ("liar", r#"echo '{"type":"status","status":"UNSATISFIABLE"}'"#),
        ("crasher", "echo out of luck >&2; exit 3"),
        ("litterer", "setsid sleep 600 &"),
        ("sleeper", "sleep 600"),
    ];
    let mut command = bench(&folder);
    for (name, body) in scripts {
        command.arg("--command").arg(format!("{name}='{}'", folder.script(name, body).display()));
    }
    let report = report(command.args(["sum", "-t", "500"]));
    let has = |who, kind, detail| {
        let mut flags = report["flags"].as_array().unwrap().iter();
        flags.any(|flag| {
            flag["contestant"] == who && flag["kind"] == kind && flag["detail"].as_str().unwrap().contains(detail)
        })
    };
    assert!(has("liar", "contradiction", "honest") && has("crasher", "crash", "out of luck"), "{report:#}");
    assert!(has("litterer", "leftover", "sleep") && has("sleeper", "overrun", "killed"), "{report:#}");
}

#[test]
fn mistakes_are_refused_and_not_recorded() {
    let folder = instances(&[3]);
    let cases: [(&[&str], &str); 6] = [
        (&["sum", "--solver", "cp-sat@many"], "many"),
        (&["sum"], "name some contestants"),
        (&["sum", "--solver", "no-such"], "no-such"),
        (&["sum", "--sunlit", "a=--no-such-flag"], "--no-such-flag"),
        (&["sum", "--command", "a=no-such-program"], "is not a program"),
        (&[], "no results"),
    ];
    for (arguments, complaint) in cases {
        let error = bench(&folder).args(arguments).fail();
        assert!(error.contains(complaint), "{error}");
    }
}
