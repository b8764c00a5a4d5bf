//! Options, studies, solutions by name and profiles, through the API.

use serde_json::{Value, json};

use super::client::{ENDLESS, Server, submission};
use crate::support::Folder;

const SEATS: &str = "enum Guest = {Ann, 'Bo Li', Cy};
array[Guest] of var 1..3: seat;
array[0..1, 1..2] of var Guest: host;
var set of 1..5: lit;
var opt 1..3: spare;
var record(bool: on, tuple(1..1, 2..2): at): lamp;
constraint :: \"apart\" forall(a, b in Guest where a < b)(seat[a] != seat[b]);
constraint array1d(host) = [Ann, Cy, Cy, 'Bo Li'] /\\ lit = {1, 3, 4} /\\ absent(spare) /\\ lamp.on;
solve maximize 3 * seat[Ann] + seat[Cy];
";

/// The id of the run, and its last event.
fn finish(server: &Server, model: &str, more: &Value) -> (String, Value) {
    let mut order = submission(model);
    order.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    let id = server.submit(&order);
    let last = server.events(&id).last().unwrap();
    (id, last)
}

#[test]
fn the_best_solution_comes_by_name_and_another_run_starts_from_it() {
    let folder = Folder::new();
    let server = Server::start(&folder, &[]);
    let (first, last) = finish(&server, SEATS, &json!({"options": {"seed": 3, "output_mode": "dzn"}}));
    assert_eq!(last["checks"]["source"], "passed", "{last}");
    let expected = json!({
        "objective": 11,
        "values": {
            "seat": [3, 1, 2], "host": [["Ann", "Cy"], ["Cy", "Bo Li"]], "lit": {"set": [1, [3, 4]]},
            "spare": null, "lamp": {"on": true, "at": [1, 2]},
        },
        "index_sets": {"seat": [["Ann", "Bo Li", "Cy"]], "host": [[0, 1], [1, 2]]},
    });
    assert_eq!(server.api("GET", &format!("runs/{first}/solution")), expected);

    let moved = format!("{SEATS}constraint seat[Ann] < 3;");
    let study = json!({"start_from": {"run": first}, "options": {"fewest_changes": true, "keep": ["seat[Cy]"]}});
    let (second, last) = finish(&server, &moved, &study);
    assert_eq!(last["account"]["changes"]["values"][0], json!({"name": "seat[Ann]", "from": "3", "to": "1"}), "{last}");

    drop(server);
    let server = Server::start(&folder, &[]);
    assert_eq!(server.events(&second).last().unwrap(), last);
    let record = server.api("GET", &format!("runs/{second}/record"));
    assert_eq!((&record["checks"], &record["account"]), (&last["checks"], &last["account"]));
    assert_eq!(server.api("GET", &format!("runs/{second}/submission"))["options"]["keep"], json!(["seat[Cy]"]));
}

#[test]
fn a_relaxed_run_names_the_clients_file() {
    let folder = Folder::new();
    let server = Server::start(&folder, &[]);
    let model =
        "enum E = {A, B}; array[E] of var E: x;\nconstraint :: \"one\" x[A] = A;\nconstraint x[A] = B /\\ x[B] = A;";
    let (id, last) = finish(&server, model, &json!({"options": {"may_break": {"one": 2}}}));
    let relaxed = &last["account"]["relaxed"];
    assert_eq!((&relaxed["weight"], &relaxed["constraints"][0]["file"]), (&json!(2), &json!("model.mzn")), "{last}");
    assert_eq!(server.api("GET", &format!("runs/{id}/solution"))["values"], json!({"x": ["B", "A"]}));

    let (id, last) = finish(&server, model, &json!({}));
    assert_eq!(last["outcome"], "unsatisfiable");
    assert_eq!(server.send("GET", &format!("/api/v1/runs/{id}/solution"), &[], "").0, 404);
}

#[test]
fn a_run_that_is_going_has_a_solution_too() {
    let folder = Folder::new();
    let server = Server::start(&folder, &[]);
    let path = format!("/api/v1/runs/{}/solution", server.submit(&submission(ENDLESS)));
    crate::watched::eventually("it has a solution", || server.send("GET", &path, &[], "").0 == 200);
    assert_eq!(server.api("GET", "runs")[0]["state"], "running");
}

#[test]
fn a_profile_is_guarded_and_limited_as_a_run_is() {
    let folder = Folder::new();
    let profile = |server: &Server, text: &str| {
        let body = json!({"files": [{"name": "my model.mzn", "text": text}]}).to_string();
        server.send("POST", "/api/v1/profile", &[("Content-Type", "application/json")], &body)
    };
    let server = Server::start(&folder, &[]);
    let (status, body) =
        profile(&server, "array[1..9] of var 1..9: x;\nconstraint forall(i, j in 1..9 where i < j)(x[i] != x[j]);");
    let costliest = &serde_json::from_str::<Value>(&body).unwrap()["lines"][0];
    assert_eq!((status, &costliest["file"], &costliest["constraints"]), (200, &json!("my model.mzn"), &json!(36)));

    let endless = include_str!("../../traps/flatten-endless/model.mzn");
    let hasty = Server::start(&folder, &["--max-seconds", "1"]);
    for (server, text, words) in [
        (&server, "\nvar 1..3 x;", "\\nmy model.mzn:2"),
        (&server, "include \"../a.mzn\";", "may name only"),
        (&hasty, endless, "did not finish in 1 s"),
    ] {
        let (status, body) = profile(server, text);
        assert!(status == 422 && body.contains(words), "{status} {body}");
    }
}
