//! What the server refuses.

use std::io::{Read, Write};
use std::net::TcpStream;

use serde_json::{Value, json};

use super::client::{EASY, ENDLESS, Server, submission};
use crate::support::{Folder, Run, sunlit};

const TOKEN: &str = "0123456789abcdef";

/// Each change to a good submission is refused with a message that has the given words, and starts nothing.
#[track_caller]
fn check_refusals(args: &[&str], cases: &[(&str, Value, &str)]) {
    let folder = Folder::new();
    let server = Server::start(&folder, args);
    for (field, value, words) in cases {
        let mut request = submission(EASY);
        request[field] = value.clone();
        let (status, body) = server.post(&request);
        assert!(status == 422 && body.contains(words), "{field} = {value}: {status} {body}");
    }
    assert_eq!(server.api("GET", "runs"), json!([]));
}

fn file(name: &str, text: &str) -> Value {
    json!([{"name": name, "text": text}])
}

#[test]
fn it_listens_on_loopback_and_any_other_address_needs_a_token() {
    assert!(Server::start(&Folder::new(), &[]).host.starts_with("127.0.0.1:"));
    let refusal = sunlit().args(["serve", "--port", "0", "--bind", "0.0.0.0"]).env_remove("SUNLIT_TOKEN").fail();
    assert!(refusal.contains("needs a token"), "{refusal}");
}

#[test]
fn a_token_is_needed_for_every_part_of_the_api() {
    let folder = Folder::new();
    let server = Server::start(&folder, &["--token", TOKEN]);
    let status =
        |token: &str| server.send("GET", "/api/v1/runs", &[("Authorization", &format!("Bearer {token}"))], "").0;
    assert_eq!((status(TOKEN), status("0123456789abcdeF"), status("")), (200, 401, 401));
    assert_eq!(server.post(&submission(EASY)).0, 401);
    assert_eq!(server.connect("runs/0/events", None).err(), Some(401));
    assert_eq!(server.connect(&format!("runs/0/events?token={TOKEN}"), None).err(), Some(404));
}

#[test]
fn another_host_or_origin_is_refused() {
    let folder = Folder::new();
    let server = Server::start(&folder, &[]);
    let status = |path, header| server.send("GET", path, &[header], "").0;
    assert_eq!(status("/api/v1/info", ("Host", "localhost:1")), 200);
    assert_eq!(status("/api/v1/info", ("Origin", &format!("http://{}", server.host))), 200);
    for header in [("Host", "elsewhere.example"), ("Origin", "http://elsewhere.example"), ("Origin", "null")] {
        for path in ["/", "/api/v1/info"] {
            assert_eq!(server.send("GET", path, &[header], "").0, 403, "{header:?}");
        }
    }
    assert_eq!(server.connect("runs/0/events", Some("http://127.0.0.1:1")).err(), Some(403));
    // A form can send this type without asking first.
    assert_eq!(server.send("POST", "/api/v1/runs", &[("Content-Type", "text/plain")], "{}").0, 415);
}

#[test]
fn a_model_cannot_include_the_servers_files() {
    let folder = Folder::new();
    let secret = folder.write("secret.mzn", "var 1..1: secret;").display().to_string();
    let attempt = |name, text: String| ("files", file(name, &text), "line 1: `include` may name only");
    check_refusals(
        &[],
        &[
            attempt("model.mzn", format!("include \"{secret}\";")),
            attempt("model.mzn", format!("include % a comment\n\"../../..{secret}\";")),
            attempt("model.mzn", format!("include \"\\x2f{secret}\";")),
            attempt("check.mzc.mzn", format!("include \"{secret}\";")),
            attempt("flat.fzn", format!("include \"{secret}\";")),
            ("files", file("flat.fzn", r#"{"solve": {"ann": [{"string": "\u0069nclude"}]}}"#), "no backslash"),
        ],
    );
}

#[test]
fn a_model_includes_its_own_files_and_sees_nothing_beside_them() {
    let folder = Folder::new();
    let server = Server::start(&folder, &[]);
    let verdict = |included: &str| {
        let mut request = submission(&format!("include \"{included}\"; include \"globals.mzn\"; solve maximize x;"));
        request["files"].as_array_mut().unwrap().push(json!({"name": "pièce 2.mzn", "text": "var 1..4: x;"}));
        server.events(&server.submit(&request)).last().unwrap()
    };
    assert_eq!(verdict("pièce 2.mzn")["objective"], 4);
    // This one is in the server's working folder.
    assert!(verdict("Cargo.toml")["message"].as_str().unwrap().contains("Cannot open file"));
}

#[test]
fn an_xcsp_instance_is_checked_as_minizinc_on_arrival_and_by_its_run() {
    let instance = r#"<instance format="XCSP3" type="CSP">
        <variables><var id="blackbox&#95;exec">1..2</var></variables></instance>"#;
    check_refusals(
        &[],
        &[("files", file("one.xml", instance), "one.xml as MiniZinc"), ("files", file("one.xml", "<a/>"), "not XCSP")],
    );
    let folder = Folder::new();
    let refusal = sunlit().args(["solve", "--confined"]).arg(folder.write("one.xml", instance)).fail();
    assert!(refusal.contains("one.xml as MiniZinc"), "{refusal}");
}

#[test]
fn a_file_name_is_never_a_path_a_flag_or_a_configuration() {
    let twice = json!([{"name": "a.mzn", "text": ""}, {"name": "A.mzn", "text": ""}]);
    check_refusals(
        &[],
        &[
            ("files", file("../model.mzn", EASY), "not a plain file name"),
            ("files", file("--solver=a.mzn", EASY), "not a plain file name"),
            ("files", file("flags.mpc", "{}"), "must end in"),
            ("files", file("solver.msc", "{}"), "must end in"),
            ("files", twice, "two files"),
            ("files", json!([]), "from 1 to 64 files"),
        ],
    );
}

#[test]
fn a_request_cannot_pass_flags_or_programs() {
    check_refusals(
        &[],
        &[
            ("flags", json!(["--extractor=program"]), "unknown field"),
            ("portfolio", json!(["gecode --extractor=program"]), "not one of the solvers"),
            ("schedule", json!({"cores": [[{"solver": "./program", "seconds": 1}]]}), "not one of the solvers"),
            ("files", file("model.mzn", "constraint f() :: blackbox_exec(\"program\");"), "may not call a program"),
        ],
    );
}

#[test]
fn options_reach_no_file_and_no_program() {
    let refused = |options: Value, words| ("options", options, words);
    check_refusals(
        &[],
        &[
            refused(json!({"save": "run.json"}), "unknown field"),
            refused(json!({"extractor": "program"}), "unknown field"),
            refused(json!({"solver_option": ["gecode=--help"]}), "unknown field"),
            refused(json!({"backup": "./program"}), "not one of the solvers"),
            refused(json!({"only_sections": ["--help"]}), "letters, digits"),
            refused(json!({"keep": ["x[1]; include \"../a.mzn\""]}), "`include` may name only"),
            refused(json!({"keep": ["x".repeat(1 << 17)]}), "at most 65536 bytes"),
            refused(json!({"num_solutions": 0}), "from 1 to 10000"),
            refused(json!({"fewest_changes": true}), "needs --start-from"),
            ("start_from", json!({"file": "run.json"}), "unknown variant"),
            ("start_from", json!({"run": ".."}), "there is no run"),
        ],
    );
}

#[test]
fn cores_and_run_time_are_limited() {
    let slot = json!([{"solver": "gecode", "seconds": 1}]);
    check_refusals(
        &["--max-seconds", "300"],
        &[
            ("cores", json!(2), "from 1 to 1"),
            ("cores", json!(0), "from 1 to 1"),
            ("schedule", json!({"cores": [slot, slot]}), "is for 2 cores"),
            ("seconds", json!(301), "limit of 300"),
            ("seconds", json!(0), "limit of 300"),
        ],
    );
    let folder = Folder::new();
    let (server, mut request) = (Server::start(&folder, &[]), submission(ENDLESS));
    request["seconds"] = json!(0.3);
    assert_eq!(server.events(&server.submit(&request)).last().unwrap()["type"], "finished");
}

#[test]
fn the_upload_is_limited() {
    let folder = Folder::new();
    let (status, body) = Server::start(&folder, &["--max-upload", "1"]).post(&submission(&" ".repeat(1 << 20)));
    assert!(status == 413 && body.contains("limit of 1048576 bytes"), "{body}");
}

#[test]
fn no_address_leads_out_of_the_page_or_the_saved_runs() {
    let folder = Folder::new();
    let page = folder.write("page/index.html", "the page");
    let secret = folder.write("record.json", r#"{"format": 1, "name": "secret", "events": []}"#);
    let server = Server::start(&folder, &["--page", page.parent().unwrap().to_str().unwrap()]);
    // By hand, because a client library would tidy these paths.
    let get = |path: &str| {
        let (mut socket, mut response) = (TcpStream::connect(&server.host).unwrap(), String::new());
        write!(socket, "GET {path} HTTP/1.0\r\nHost: localhost\r\n\r\n").unwrap();
        socket.read_to_string(&mut response).unwrap();
        response
    };
    assert!(get("/").ends_with("the page") && get("/").contains("script-src 'self'"));
    let absolute = format!("/{}", secret.display());
    for path in
        ["/../record.json", "/%2e%2e/record.json", &absolute, "/api/v1/runs/../record", "/api/v1/runs/%2e%2e/record"]
    {
        assert!(get(path).contains(" 40") && !get(path).contains("secret"), "{path}: {}", get(path));
    }
}

#[test]
fn a_client_that_reads_nothing_does_not_hold_up_a_run() {
    let folder = Folder::new();
    let server = Server::start(&folder, &[]);
    // Its output is more than the socket's buffers hold.
    let wordy = "var 1..1: x; solve maximize x; output [format(12000000, \"x\")];";
    let [stuck, next] = [wordy, EASY].map(|model| server.submit(&submission(model)));
    let _unread = server.connect(&format!("runs/{stuck}/events"), None).unwrap();
    assert_eq!(server.events(&next).last().unwrap()["outcome"], "optimal");
    assert_eq!(server.api("POST", &format!("runs/{stuck}/stop"))["verdict"]["outcome"], "optimal");
}
