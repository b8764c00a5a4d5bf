//! Sunlit as a solver of the real MiniZinc.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use serde_json::{Value, json};

use crate::support::{Folder, Run, environment, minizinc, sunlit};

const PERMUTATIONS: &str = r#"include "all_different.mzn"; enum Hue = {Red, Green, Blue};
    array [0..2] of var Hue: x; constraint all_different(x); output ["\([x[i] | i in 0..2])"];"#;
const KNAPSACK: &str = "var 0..9: x; var 0..9: y; constraint 3 * x + 5 * y <= 14; solve maximize 4 * x + 7 * y;";
/// Solutions come at once, and a proof never.
const RULER: &str = r#"include "all_different.mzn"; array [1..20] of var 0..900: m; constraint m[1] = 0;
    constraint forall(i in 1..19)(m[i] < m[i + 1]) /\ all_different([m[j] - m[i] | i, j in 1..20 where i < j]);
    solve :: int_search(m, input_order, indomain_min) minimize m[20];"#;

/// A user whose home folder holds nothing but the registration.
struct User {
    home: Folder,
}

impl User {
    fn new() -> Self {
        let user = Self { home: Folder::new() };
        user.sunlit("register").succeed();
        user
    }

    fn sunlit(&self, subcommand: &str) -> Command {
        let mut command = sunlit();
        command.env("HOME", self.home.path()).env("SUNLIT_HOME", environment().home());
        command.arg(subcommand).arg("--minizinc").arg(minizinc());
        command
    }

    /// A program started as from a desktop, without our variables.
    fn start(&self, program: &Path) -> Command {
        let mut command = Command::new(program);
        command.env_clear().env("HOME", self.home.path()).env("PATH", minizinc().parent().unwrap());
        command
    }

    fn solve(&self, model: &str, flags: &str) -> Command {
        let mut command = self.start(&minizinc());
        command.args(["--solver", "sunlit"]).arg(self.home.write("model.mzn", model)).args(flags.split(' '));
        command
    }
}

#[test]
fn minizincs_flags_reach_the_portfolio() {
    let user = User::new();
    let all = user.solve(PERMUTATIONS, "-a -p 2 -r 5").succeed();
    assert!(all.contains("[Blue, Red, Green]") && all.ends_with("==========\n"), "{all}");
    assert_eq!(all.matches("----------").count(), 6);
    assert_eq!(user.solve(PERMUTATIONS, "-n 2 -p 1 --portfolio chuffed").succeed().matches("----------").count(), 2);

    let challenge = "-i --output-mode dzn --output-objective --parallel 2 --free-search -s --time-limit 60000";
    let best = user.solve(KNAPSACK, challenge).succeed();
    for expected in ["x = 3;\ny = 1;\n_objective = 19;\n", "==========", "%%%mzn-stat: objectiveBound=19"] {
        assert!(best.contains(expected), "{best}");
    }
    assert!(user.solve(KNAPSACK, "--portfolio sunlit").fail().contains("there is no solver `sunlit`"));
}

/// The IDE writes its configuration to a parameter file, in which a solver's own options have their defaults.
#[test]
fn the_ides_configuration_runs_on_the_threads_that_it_shows() {
    let user = User::new();
    let solver: Value =
        serde_json::from_str(&user.start(&minizinc()).args(["--solver-json", "sunlit"]).succeed()).unwrap();
    let name = format!("{}@{}", solver["id"].as_str().unwrap(), solver["version"].as_str().unwrap());
    let mut configuration = json!({"solver": name, "intermediate-solutions": true, "verbose-solving": true});
    for option in solver["extraFlags"].as_array().unwrap() {
        let [flag, kind, default] = [0, 2, 3].map(|field| option[field].as_str().unwrap());
        let is_text = kind == "string" || kind.starts_with("opt:");
        configuration[flag] = if is_text { json!(default) } else { default.parse().unwrap() };
    }
    let model = user.home.write("model.mzn", KNAPSACK);
    let check = |mut command: Command, configuration: &Value, cores: &str| {
        let file = user.home.write("mzn_AbCdEf.mpc", configuration.to_string());
        command.args(["--json-stream", "--push-working-directory"]).arg(user.home.path());
        let run = command.arg("--param-file-no-push").arg(file).arg("--pop-working-directory").arg(&model).run();
        assert!(run.success && run.stderr.contains(cores), "{run:?}");
        assert!(run.stdout.contains("x = 3;\\ny = 1;") && run.stdout.contains("OPTIMAL_SOLUTION"), "{run:?}");
    };
    check(user.start(&minizinc()), &configuration, "] 1 cores");
    check(user.sunlit("solve"), &configuration, "] 1 cores");
    let changes = json!({"parallel": 3, "intermediate-solutions": false, "time-limit": 600_000, "-O": 2, "random-seed": "7",
        "free-search": true, "solver-statistics": true, "output-time": true, "--portfolio": "gecode,huub"});
    configuration.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    check(user.start(&minizinc()), &configuration, "] 3 cores for gecode, huub");

    let all = format!("] {} cores", sunlit::process::available_cores());
    assert!(user.solve(KNAPSACK, "--verbose-solving --portfolio huub").run().stderr.contains(&all));
}

#[test]
fn a_time_limit_and_an_interrupt_end_the_run() {
    let user = User::new();
    let limited = user.solve(RULER, "-p 1 --portfolio gecode --time-limit 1500").succeed();
    assert!(limited.ends_with("----------\n") || limited.contains("UNKNOWN"), "{limited}");

    let mut driver = user.solve(RULER, "-i -p 1 --portfolio gecode").stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(driver.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.any(|line| line == "----------"));
    kill(Pid::from_raw(driver.id() as i32), Signal::SIGINT).unwrap();
    assert!(lines.all(|line| line != "==========" && !line.contains("ERROR")));
    driver.wait().unwrap();
}

#[test]
fn a_stale_registration_is_noticed_and_can_be_removed() {
    let user = User::new();
    let settings = "[solvers]\ncp-sat.enabled = false\nhighs.enabled = false\ncoin-bc.enabled = false";
    let settings = user.home.write("settings.toml", settings);
    user.home.write(".minizinc/solvers/sunlit/redefinitions.mzn", "% of another release");
    let report = user.sunlit("doctor").arg("--settings").arg(settings).run();
    let faults: Vec<&str> = report.stdout.lines().filter(|line| line.starts_with("FAULT")).collect();
    assert!(!report.success && matches!(faults[..], [fault] if fault.contains("sunlit register")), "{report:?}");
    assert!(report.stdout.lines().any(|line| line.contains("gecode") && line.ends_with("solves a model")));

    user.sunlit("register").arg("--remove").succeed();
    assert!(!user.start(&minizinc()).arg("--solvers").succeed().contains("Sunlit"));
}

#[test]
#[ignore = "needs the `minizinc` package: `cargo xtask test minizinc-python`"]
fn minizinc_python_drives_it() {
    let python = PathBuf::from(std::env::var_os("SUNLIT_TEST_PYTHON").expect("SUNLIT_TEST_PYTHON names a Python"));
    let user = User::new();
    let models = [("permutations.mzn", PERMUTATIONS), ("knapsack.mzn", KNAPSACK), ("ruler.mzn", RULER)];
    let script = user.home.write("client.py", include_str!("minizinc_client.py"));
    let printed =
        user.start(&python).arg(script).args(models.map(|(name, text)| user.home.write(name, text))).succeed();
    let expected = ["ALL_SOLUTIONS 6", "OPTIMAL_SOLUTION 19 19", "SATISFIED", "stopped after 20 marks"];
    assert_eq!(printed.lines().collect::<Vec<_>>(), expected);
}
