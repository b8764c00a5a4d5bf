//! Submitting, watching, stopping and keeping runs.

use nix::sys::signal::Signal;
use serde_json::{Value, json};

use super::client::{EASY, ENDLESS, Server, submission};
use crate::support::Folder;

fn last_of<'a>(events: &'a [Value], kind: &str) -> &'a Value {
    events.iter().rfind(|event| event["type"] == kind).unwrap_or_else(|| panic!("no {kind} in {events:?}"))
}

#[test]
fn a_plain_submission_comes_back_as_one() {
    let folder = Folder::new();
    let server = Server::start(&folder, &[]);
    let id = server.submit(&submission(EASY));
    let (_, body) = server.send("GET", &format!("/api/v1/runs/{id}/submission"), &[], "");
    serde_json::from_str::<sunlit_shared::api::Submission>(&body).unwrap();
}

#[test]
fn a_run_follows_the_given_schedule_and_outlives_the_server() {
    let folder = Folder::new();
    let server = Server::start(&folder, &[]);
    let schedule = json!({"cores": [[{"solver": "chuffed", "seconds": 299.0}, {"solver": "gecode", "seconds": 1.0}]]});
    let mut request = submission(EASY);
    (request["portfolio"], request["schedule"]) = (json!(["gecode", "chuffed"]), schedule);
    let id = server.submit(&request);

    let events: Vec<_> = server.events(&id).collect();
    // It is shrunk to the time that compiling has left.
    let planned = &last_of(&events, "planned")["schedule"]["cores"][0];
    assert_eq!((&planned[0]["solver"], &planned[1]["solver"]), (&json!("chuffed"), &json!("gecode")));
    assert_eq!((planned[0]["seconds"].as_f64().unwrap() / planned[1]["seconds"].as_f64().unwrap()).round(), 299.0);
    assert_eq!(last_of(&events, "output")["text"].as_str().unwrap().trim(), "x is 7");
    let verdict = events.last().unwrap();
    assert_eq!((&verdict["outcome"], &verdict["solver"]), (&json!("optimal"), &json!("chuffed")));

    drop(server);
    let server = Server::start(&folder, &[]);
    assert_eq!(server.api("GET", "runs")[0]["verdict"]["objective"], 7);
    assert_eq!(server.events(&id).last().as_ref(), Some(verdict));
    assert_eq!(server.api("GET", &format!("runs/{id}/submission"))["files"], request["files"]);
    assert!(server.api("GET", &format!("runs/{id}/record"))["solution"].is_string());
    assert_eq!(server.send("DELETE", &format!("/api/v1/runs/{id}"), &[], "").0, 204);
    assert_eq!(server.api("GET", "runs"), json!([]));
}

#[test]
fn runs_queue_for_cores_up_to_a_limit_and_a_stop_keeps_the_best_solution() {
    let folder = Folder::new();
    let server = Server::start(&folder, &["--max-queue", "2"]);
    let [first, withdrawn, last] = [ENDLESS, EASY, EASY].map(|model| server.submit(&submission(model)));
    let (status, refusal) = server.post(&submission(EASY));
    assert!(status == 429 && refusal.contains("queue is full"), "{refusal}");
    assert_eq!(server.api("POST", &format!("runs/{withdrawn}/stop"))["verdict"]["outcome"], "unknown");

    let found = server.events(&first).find(|event| event["type"] == "solution").unwrap();
    assert_eq!(server.api("GET", &format!("runs/{last}"))["state"], "queued");
    assert_eq!(server.send("DELETE", &format!("/api/v1/runs/{first}"), &[], "").0, 409);
    let verdict = &server.api("POST", &format!("runs/{first}/stop"))["verdict"];
    assert_eq!(verdict["outcome"], "satisfied");
    assert!(verdict["objective"].as_i64().unwrap() <= found["objective"].as_i64().unwrap());
    assert_eq!(server.events(&last).last().unwrap()["outcome"], "optimal");
}

#[test]
fn a_server_that_is_ended_or_loses_its_terminal_saves_its_runs() {
    for signal in [Signal::SIGTERM, Signal::SIGHUP] {
        let folder = Folder::new();
        let mut server = Server::start(&folder, &[]);
        let id = server.submit(&submission(ENDLESS));
        server.events(&id).find(|event| event["type"] == "solution").unwrap();
        server.end(signal);
        assert_eq!(Server::start(&folder, &[]).api("GET", "runs")[0]["verdict"]["outcome"], "satisfied", "{signal}");
    }
}

#[test]
fn an_error_names_the_clients_file_and_not_the_servers_folder() {
    let folder = Folder::new();
    let server = Server::start(&folder, &[]);
    let verdict = server.events(&server.submit(&submission("\nvar 1..3 x;"))).last().unwrap();
    let message = verdict["message"].as_str().unwrap();
    assert!(message.contains("model.mzn:2") && !message.contains("/model.mzn"), "{message}");
}

#[test]
fn a_build_without_the_page_says_how_to_get_it() {
    let folder = Folder::new();
    let server = Server::start(&folder, &["--page", folder.path().to_str().unwrap()]);
    let (status, body) = server.send("GET", "/", &[], "");
    assert!(status == 404 && body.contains("cargo xtask serve"), "{body}");
}
