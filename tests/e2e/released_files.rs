//! The files in `tests/released`, which release 0.1.0 wrote or read. Each opens whole. They are never regenerated.

/// The playground's own code for links, which needs no browser.
#[path = "../../frontend/src/share.rs"]
mod share;

use std::fs;
use std::process::Command;

use serde::Serialize;
use serde_json::{Value, json};
use sunlit::bench::RunResult;
use sunlit::journal::Journal;
use sunlit::settings::Settings;
use sunlit_shared::event::Event;
use sunlit_shared::kb::KnowledgeBase;
use sunlit_shared::record::Record;
use sunlit_shared::schedule::Schedule;
use sunlit_shared::source::SourceFile;

use crate::server::client::Server;
use crate::support::{Folder, Run, sunlit};

const RELEASED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/released");
const SERVERS_RUN: &str = "runs/0663c02ee52fb1dda4397d";

fn text(name: &str) -> String {
    fs::read_to_string(format!("{RELEASED}/{name}")).unwrap()
}

fn object(name: &str) -> Value {
    serde_json::from_str(&text(name)).unwrap()
}

fn lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// A copy of them all, to work in.
fn copy() -> Folder {
    let folder = Folder::new();
    Command::new("cp").arg("-R").arg(format!("{RELEASED}/.")).arg(folder.path()).succeed();
    folder
}

fn within(folder: &Folder, line: &str) -> Command {
    let mut command = sunlit();
    command.current_dir(folder.path()).args(line.split(' '));
    command
}

/// Every field of `old` is in `new` with the same value. Fields may have been added.
#[track_caller]
fn assert_whole(new: impl Serialize, old: &Value) {
    fn holds(new: &Value, old: &Value) -> bool {
        match (new, old) {
            (Value::Object(new), Value::Object(old)) => {
                old.iter().all(|(key, old)| new.get(key).is_some_and(|new| holds(new, old)))
            }
            (Value::Array(new), Value::Array(old)) => {
                new.len() == old.len() && new.iter().zip(old).all(|(new, old)| holds(new, old))
            }
            // Reading JSON may change a float's last digit.
            _ => new == old || new.as_f64().zip(old.as_f64()).is_some_and(|(new, old)| (new - old).abs() < 1e-12),
        }
    }
    let new = json!(new);
    assert!(holds(&new, old), "{new}\nlacks part of\n{old}");
}

#[test]
fn events() {
    for event in ["events.jsonl", "conflict-events.jsonl"].iter().flat_map(|name| lines(&text(name))) {
        assert_whole(serde_json::from_value::<Event>(event.clone()).unwrap(), &event);
    }
}

#[test]
fn a_saved_run_is_resumed_and_replaced() {
    assert_whole(Record::from_json(&text("run.json")).unwrap(), &object("run.json"));
    let line = "solve models/order/model.fzn --portfolio huub --events --resume run.json --save run.json";
    let events = lines(&within(&copy(), line).succeed());
    let first = events.iter().find(|event| event["type"] == "solution");
    assert_whole(first, &json!({"solver": "saved", "objective": 10}));
}

#[test]
fn a_schedule_is_followed() {
    let schedule: Schedule = serde_json::from_str(&text("schedule.json")).unwrap();
    assert_whole(&schedule.cores, &object("schedule.json")["cores"]);
    let events = lines(&within(&copy(), "solve models/order/model.fzn --events --plan schedule.json").succeed());
    assert_whole(events.last(), &json!({"outcome": "optimal", "objective": 10}));
}

#[test]
fn a_knowledge_base_needs_no_run_again() {
    let base = KnowledgeBase::from_bytes(text("kb.jsonl").as_bytes()).unwrap();
    assert_whole(lines(&base.to_text()), &json!(lines(&text("kb.jsonl"))));
    let folder = copy();
    within(&folder, "kb collect models --portfolio huub,gecode -t 2000").succeed();
    let after = lines(&fs::read_to_string(folder.path().join("kb.jsonl")).unwrap());
    assert_whole(&after[1..], &json!(lines(&text("kb.jsonl"))[1..]));
}

#[test]
fn a_race_needs_no_run_again_and_gives_the_same_report() {
    let folder = copy();
    let results = Journal::<RunResult>::read(&folder.path().join("bench.jsonl")).unwrap();
    assert_whole(results, &json!(lines(&text("bench.jsonl"))[1..]));
    let report = within(&folder, "bench models --solver huub,gecode --format json").succeed();
    assert_whole(&lines(&report.replace('\n', ""))[0], &object("bench-report.json"));
}

#[test]
fn a_batch_needs_no_run_again() {
    let folder = copy();
    within(&folder, "batch models/sum/model.mzn models/sum -o batch -t 20000 -- --portfolio huub").succeed();
    for name in ["batch/results.csv", "batch/progress.jsonl", "batch/solutions/nine.dzn.txt"] {
        assert_eq!(fs::read_to_string(folder.path().join(name)).unwrap(), text(name));
    }
}

#[test]
fn settings_are_obeyed() {
    let folder = copy();
    let settings = Settings::read(&folder.path().join("settings.toml")).unwrap();
    let variant = &settings.solvers["gecode-luby"];
    assert_eq!((settings.run.len(), variant.capabilities.len(), variant.max_restarts), (17, 7, Some(2)));
    let events = lines(&within(&folder, "solve models/order/model.fzn --events --settings settings.toml").succeed());
    assert_whole(events.first(), &json!({"cores": 1, "time_limit": 60, "portfolio": ["gecode-luby", "huub"]}));
    assert_whole(events.last(), &json!({"outcome": "optimal", "objective": 10}));
}

#[test]
fn a_link_holds_its_files() {
    let link = text("link.txt");
    let files: Vec<SourceFile> =
        share::unpack(link.trim().strip_prefix(&format!("#{}=", share::RELEASED_KEY)).unwrap()).unwrap();
    assert_whole(&files, &object("api/submission.json")["files"]);
    assert_eq!(
        share::unpack::<Vec<SourceFile>>(share::fragment(&files).unwrap().split_once('=').unwrap().1).unwrap(),
        files
    );
}

#[test]
fn the_server_has_its_runs_and_answers_as_before() {
    let folder = copy();
    let server = Server::start(&folder, &[]);
    assert_whole(server.api("GET", "runs"), &object("api/runs.json"));
    for (path, file) in [("", "summary"), ("/submission", "submission"), ("/record", "record")] {
        assert_whole(
            server.api("GET", &format!("{SERVERS_RUN}{path}")),
            &object(&format!("{SERVERS_RUN}/{file}.json")),
        );
    }
    let replayed: Vec<_> = server.events(SERVERS_RUN.trim_start_matches("runs/")).collect();
    assert_whole(replayed, &object(&format!("{SERVERS_RUN}/record.json"))["events"]);
    assert_eq!(server.send("GET", "/api/v1/runs/0", &[], ""), (404, text("api/refusal.json")));

    let (info, old) = (server.api("GET", "info"), object("api/info.json"));
    assert!(info["version"].is_string());
    assert_whole(&info["limits"], &old["limits"]);
    let huub = |info: &Value| info["solvers"].as_array().unwrap().iter().find(|solver| solver["id"] == "huub").cloned();
    assert_whole(huub(&info), &huub(&old).unwrap());

    let (status, accepted) = server.post(&object("api/submission.json"));
    let (accepted, mut old) = (lines(&accepted).remove(0), object("api/accepted.json"));
    for varying in ["id", "submitted", "seconds"] {
        assert_eq!((accepted[varying].is_string(), accepted[varying].is_null()), (old[varying].is_string(), false));
        old[varying] = accepted[varying].clone();
    }
    assert_eq!(status, 201);
    assert_whole(&accepted, &old);
    let last = server.events(accepted["id"].as_str().unwrap()).last();
    assert_whole(last, &json!({"outcome": "optimal", "objective": 10}));
}
