//! Suspension, restarts, failures, signals and limits, on real processes.

use std::io::Read;
use std::process::{Command, Stdio};

use nix::sys::signal::Signal;
use sunlit_shared::event::{AttemptState, EventKind, Outcome};
use sunlit_shared::objective::Objective;
use sunlit_shared::record::Record;

use crate::support::{Folder, Run, sunlit};
use crate::watched::{Watched, eventually, example, signal, solve_with_fakes};

/// Nothing in it can be derived, so a reported solution is `a` and `b`. The best `a` is 7.
const SMALL: &str = "var 0..9: a :: output_var; var 0..9: b :: output_var;
    constraint int_lin_le([1,1],[a,b],9); constraint int_le(2,b); solve maximize a;";

/// A run that finds solutions at once and no proof for hours.
fn golomb(arguments: &str) -> Command {
    let mut command = sunlit();
    command.arg("solve").arg(example("golomb.mzn")).args(arguments.split(' '));
    command
}

fn small(folder: &Folder, fakes: &[(&str, &str)], arguments: &str) -> Command {
    let mut command = solve_with_fakes(folder, &folder.write("small.fzn", SMALL), fakes);
    command.args(arguments.split(' '));
    command
}

#[test]
fn a_real_solver_is_suspended_and_later_resumed_in_the_same_process() {
    let folder = Folder::new();
    let plan = folder.write("plan.json", r#"{"cores": [[{"solver": "huub", "seconds": 1}]]}"#);
    let arguments = "-p 1 --policy sunny --portfolio gecode,huub --presolve gecode=0.1 --wait 0.1 --max-restarts 0";
    let mut run = Watched::start(golomb(arguments).arg("--plan").arg(plan));
    run.until_state("huub", AttemptState::Compiling);
    eventually("Gecode's member is stopped", || run.is_stopped("job-0.json") == Some(true));
    eventually("Huub runs", || run.is_stopped("job-1.json") == Some(false));
    let huub = run.processes().into_iter().find(|process| process.command.contains("job-1.json")).unwrap();
    signal(huub.id, Signal::SIGKILL);
    assert!(run.until_state("huub", AttemptState::Failed).contains("SIGKILL"));
    eventually("Gecode's member runs again", || run.is_stopped("job-0.json") == Some(false));
    run.until(|kind| matches!(kind, EventKind::Solution { solver, .. } if solver == "gecode").then_some(()));
    signal(run.child.id(), Signal::SIGTERM);
    assert_eq!(run.finish().outcome, Outcome::Satisfied);
}

#[test]
fn a_real_solver_is_restarted_with_a_better_bound_than_its_own() {
    let folder = Folder::new();
    // Depth-first search would take for ever to find that the pigeons do not fit when `cost` is 2.
    let model = "var 0..2: cost; array[1..16] of var 1..15: hole;
        constraint cost >= 1 \\/ forall(i in 1..16)(hole[i] > 15 * (1 - cost));
        constraint forall(i, j in 1..16 where i < j)(cost = 2 -> hole[i] != hole[j]);
        solve :: int_search([cost] ++ hole, input_order, indomain_max) minimize cost;";
    let mut command = sunlit();
    command.arg("solve").arg(folder.write("m.mzn", model));
    // Huub finds the optimum, and `--confirm` keeps the run going until Gecode has proved it too.
    let mut run =
        Watched::start(command.args("-p 2 --policy sunny --portfolio gecode,huub --restart 0.2 --confirm".split(' ')));
    run.until_state("gecode", AttemptState::Restarted);
    let verdict = run.finish();
    assert_eq!((verdict.outcome, verdict.objective), (Outcome::Optimal, Some(Objective::Int(1))));
}

#[test]
fn a_misbehaving_solver_costs_only_itself() {
    let cases = [
        ("kill -SEGV $$", "SIGSEGV"),
        ("echo 'no licence' >&2; exit 3", "code 3: no licence"),
        ("echo 'Ŧ%$ garbage'; sleep 600", "garbage"),
        ("printf 'solution 9 9'", "without finishing"),
        ("echo 'solution 9 9 2'; echo 'end exhausted 9'; sleep 600", "wrong solution"),
        ("echo 'solution 9 1 2'; sleep 600", "not what it said"),
        ("echo 'solution 3 3'; sleep 600", "wrong solution"),
        ("echo 'solution 3 3 2'; echo 'end exhausted 1'", "disproves"),
        ("sleep 600 & exit 1", "code 1"),
    ];
    for (script, reason) in cases {
        let folder = Folder::new();
        let mut run =
            Watched::start(&mut small(&folder, &[("bad", script)], "-p 1 --portfolio bad,huub --presolve bad=600"));
        let given = run.until_state("bad", AttemptState::Failed);
        assert!(given.contains(reason), "{script}: {given}");
        let verdict = run.finish();
        assert_eq!((verdict.outcome, verdict.objective), (Outcome::Optimal, Some(Objective::Int(7))), "{script}");
    }
}

#[test]
fn solvers_that_hang_ignore_term_escape_or_flood_do_not_outlive_the_run() {
    let scripts =
        ["trap '' TERM; setsid sleep 600 & sleep 600", "yes 'solution 1 1 2'", "yes 'statistic a 1'", "yes >&2"];
    for script in scripts {
        let folder = Folder::new();
        let mut run = Watched::start(&mut small(&folder, &[("bad", script)], "-p 2 --portfolio bad,huub"));
        assert_eq!(run.finish().objective, Some(Objective::Int(7)), "{script}");
    }
}

#[test]
fn when_every_solver_fails_each_reason_is_given() {
    let folder = Folder::new();
    let fakes = [("one", "echo first >&2; exit 1"), ("two", "echo second >&2; exit 1")];
    let error = small(&folder, &fakes, "-p 1 --portfolio one,two").fail();
    assert!(
        error.starts_with("error: every solver failed") && error.contains("first") && error.contains("second"),
        "{error}"
    );
}

#[test]
fn a_signal_ends_the_run_with_the_best_solution_printed() {
    for stop in [Signal::SIGINT, Signal::SIGTERM] {
        let mut run = Watched::start(&mut golomb("-p 2 --portfolio gecode,huub"));
        run.until_solution();
        signal(run.child.id(), stop);
        let verdict = run.finish();
        assert!(run.output().unwrap().starts_with(&format!("length = {}\n", verdict.objective.unwrap())));
        assert!(run.child.wait().unwrap().success());
    }
}

#[test]
fn the_time_limit_covers_compiling() {
    let folder = Folder::new();
    let endless = "function int: f(int: n) = if n < 2 then 1 else (f(n-1) + f(n-2)) mod 9 endif; var 0..f(90): a;";
    let mut run = Watched::start(sunlit().args(["solve", "-t", "300"]).arg(folder.write("m.mzn", endless)));
    assert_eq!(run.finish().outcome, Outcome::Unknown);
}

#[test]
fn nothing_outlives_sigkill() {
    let mut run = Watched::start(&mut golomb("-p 2 --portfolio gecode,cp-sat,highs --presolve highs=0.2"));
    run.until_state("highs", AttemptState::Suspended);
    run.until_solution();
    signal(run.child.id(), Signal::SIGKILL);
    eventually("no process or file is left", || run.is_cleaned_up());
}

#[test]
fn ctrl_z_stops_the_solvers_and_fg_wakes_only_those_that_were_running() {
    let folder = Folder::new();
    // No `sleep`: a shell that is stopped while it starts a child waits in `vfork`, and never shows as stopped.
    let fakes = ["early", "late"].map(|id| (id, "while :; do :; done"));
    let mut run =
        Watched::start(&mut small(&folder, &fakes, "-p 1 --portfolio early,late --presolve early=0.1,late=600"));
    run.until_state("late", AttemptState::Compiling);
    signal(run.child.id(), Signal::SIGTSTP);
    eventually("all is stopped", || {
        run.is_stopped("job-1.json") == Some(true) && run.is_stopped("--events") == Some(true)
    });
    signal(run.child.id(), Signal::SIGCONT);
    eventually("the running solver wakes", || run.is_stopped("job-1.json") == Some(false));
    assert_eq!(run.is_stopped("job-0.json"), Some(true));
    signal(run.child.id(), Signal::SIGTERM);
    assert_eq!(run.finish().outcome, Outcome::Unknown);
}

#[test]
fn the_memory_limit_ends_a_greedy_solver_or_compiler() {
    let folder = Folder::new();
    let greedy = [("greedy", "(head -c 300000000 /dev/zero; sleep 600) | tail")];
    let mut run = Watched::start(&mut small(
        &folder,
        &greedy,
        "-p 1 --portfolio greedy,huub --presolve greedy=600 --memory-limit 100",
    ));
    assert!(run.until_state("greedy", AttemptState::Failed).contains("out of memory"));
    assert_eq!(run.finish().outcome, Outcome::Optimal);

    let vast = folder.write("m.mzn", "array[1..5000, 1..5000] of var 0..1: x; constraint sum(x) >= 1;");
    assert!(sunlit().args(["solve", "--memory-limit", "100"]).arg(vast).fail().contains("out of memory"));
}

#[test]
fn a_killed_run_resumes_from_its_saved_solution_and_refuses_another_model() {
    let folder = Folder::new();
    let file = folder.path().join("run é.json");
    let saved = || Record::from_json(&std::fs::read_to_string(&file).unwrap()).unwrap();
    let mut first = Watched::start(golomb("-p 1 --portfolio gecode --save").arg(&file));
    first.until_solution();
    eventually("the solution is saved", || saved().solution.is_some());
    drop(first);

    let before = saved();
    let error =
        sunlit().arg("solve").arg(example("jobshop.mzn")).arg("--resume").arg(&file).arg("--save").arg(&file).fail();
    assert!(error.contains("another model"), "{error}");
    assert_eq!(saved(), before);

    let mut second = Watched::start(golomb("-p 1 --portfolio huub --resume").arg(&file).arg("--save").arg(&file));
    second.until(|kind| matches!(kind, EventKind::Solution { solver, .. } if solver == "saved").then_some(()));
    signal(second.child.id(), Signal::SIGTERM);
    let verdict = second.finish();
    assert_eq!(saved().events.last().map(|event| &event.kind), Some(&EventKind::Finished(verdict)));
}

#[test]
fn a_resumed_run_goes_on_from_the_bound_that_was_proved() {
    let folder = Folder::new();
    let file = folder.path().join("run.json");
    let fakes = [
        ("prover", "echo 'solution 3 3 2'; echo 'bound 7'; echo 'end stopped'"),
        ("finder", "echo 'solution 7 7 2'; sleep 600"),
    ];
    let first = Watched::start(small(&folder, &fakes, "--portfolio prover --save").arg(&file)).finish();
    assert_eq!((first.outcome, first.bound), (Outcome::Satisfied, Some(Objective::Int(7))));
    let second = Watched::start(small(&folder, &fakes, "--portfolio finder --resume").arg(&file)).finish();
    assert_eq!((second.outcome, second.solver.as_deref()), (Outcome::Optimal, Some("saved")));
}

#[test]
fn a_real_solver_that_is_killed_while_it_searches_is_started_again() {
    let mut run = Watched::start(&mut golomb("-p 1 --portfolio huub"));
    run.until_solution();
    let huub = run.processes().into_iter().find(|process| process.command.contains("job-0.json")).unwrap();
    signal(huub.id, Signal::SIGKILL);
    assert!(run.until_state("huub", AttemptState::Failed).contains("tried again"));
    run.until_state("huub", AttemptState::Running);
    signal(run.child.id(), Signal::SIGTERM);
    assert_eq!(run.finish().outcome, Outcome::Satisfied);
}

#[test]
fn a_full_disk_or_a_closed_pipe_gives_a_clear_end() {
    let folder = Folder::new();
    let full = std::fs::File::create("/dev/full").unwrap();
    assert!(small(&folder, &[], "--portfolio huub").stdout(full).fail().contains("No space left"));
    assert!(small(&folder, &[], "--save no/such/folder/run.json").fail().contains("cannot save the run"));

    let mut child = golomb("-p 1 --portfolio gecode -i").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    eventually("the run ends", || child.try_wait().unwrap().is_some());
    let said = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
    assert!(!said.contains("panicked"), "{said}");
}

#[test]
fn a_lie_does_not_lose_the_true_solution_before_it() {
    let folder = Folder::new();
    let fakes = [("bad", "printf 'solution 3 3 2\\nsolution 9 9 9\\n'; sleep 600")];
    let verdict = Watched::start(&mut small(&folder, &fakes, "--portfolio bad")).finish();
    assert_eq!((verdict.outcome, verdict.objective), (Outcome::Satisfied, Some(Objective::Int(3))));
}

#[test]
fn a_solver_that_may_stop_at_a_gap_proves_nothing() {
    let folder = Folder::new();
    let fakes = [("loose", "echo 'solution 3 3 2'; echo 'end exhausted 3'")];
    let verdict =
        Watched::start(&mut small(&folder, &fakes, "--portfolio loose --solver-option loose=--relGap=0.9")).finish();
    assert_eq!(verdict.outcome, Outcome::Satisfied);
}

#[test]
fn the_best_solution_survives_the_death_of_minizinc() {
    let mut run = Watched::start(&mut golomb("-p 1 --portfolio gecode"));
    run.until_solution();
    let minizinc = run.processes().into_iter().find(|process| process.command.contains("--soln-sep")).unwrap();
    signal(minizinc.id, Signal::SIGKILL);
    signal(run.child.id(), Signal::SIGTERM);
    let best = run.finish().objective.unwrap().to_string();
    assert!(run.output().unwrap().contains(&best), "{:?}", run.output());
}

#[test]
fn a_mistake_in_the_output_item_is_an_error() {
    let folder = Folder::new();
    let model = folder.write("m.mzn", "var 4..5: a; output [show([1, 2][fix(a)])];");
    assert!(sunlit().args(["solve", "--portfolio", "huub"]).arg(model).fail().contains("could not evaluate"));
}
