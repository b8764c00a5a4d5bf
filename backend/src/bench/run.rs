//! One contestant on one instance, watched from outside: it is not trusted to stop or to clean up.

use std::ffi::OsString;
use std::io::{BufRead, BufReader, Seek};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use sunlit_model::objective::Sense;
use sunlit_portfolio::event::{AttemptState, Event, EventKind, Outcome};
use sunlit_portfolio::metrics::Trace;
use sunlit_runner::child_run::ChildRun;
use sunlit_runner::environment::{Environment, Locations};
use sunlit_runner::flatten;
use sunlit_runner::input::Inputs;
use sunlit_runner::request::Request;
use sunlit_system::lines;
use sunlit_system::process::{self, Group, Orphans};

use super::stream::Stream;
use super::{Conditions, Contestant, Fault, Program, Race, RunResult};
use crate::flags;
use crate::instances::InstanceFiles;

/// Seconds past the limit that count as an overrun, and after which the run is killed.
const OVERRUN: f64 = 1.0;
const PATIENCE: f64 = 5.0;
/// Under the CPU clock, how many times slower than the wall clock a run may go before it is taken to hang.
const SLOWEST_CPU_CLOCK: f64 = 30.0;
/// How long a process that was told to die may take over it.
const DYING: Duration = Duration::from_millis(500);

const STANDARD_FLAGS: &str =
    "--json-stream -i --output-mode dzn --output-objective -p {cores} --time-limit {ms} {files}";

/// What a command did.
struct Watched {
    /// Its standard output, with the second at which each line came.
    lines: Vec<(f64, String)>,
    seconds: f64,
    /// `None` if it had to be killed.
    status: Option<ExitStatus>,
    complaint: String,
    leftovers: Vec<String>,
}

/// Makes the run. `sense` is the direction of the objective, if an earlier run has shown it.
pub fn run(
    race: &Race,
    (contestant, build): (&Contestant, &Option<String>),
    instance: &InstanceFiles,
    fingerprint: &str,
    sense: Option<Sense>,
) -> Result<RunResult> {
    let conditions = race.conditions;
    let limit = conditions.seconds();
    let slowness = if conditions.cpu_clock { SLOWEST_CPU_CLOCK } else { 1.0 };
    let watched = watch(&mut command(race, contestant, instance)?, (limit + PATIENCE) * slowness)?;
    let mut result = RunResult {
        instance: instance.name.clone(),
        problem: instance.problem.clone(),
        fingerprint: fingerprint.into(),
        contestant: contestant.clone(),
        build: build.clone(),
        conditions,
        sense,
        trace: Trace::from_events([]),
        finisher: None,
        faults: Vec::new(),
    };
    match &contestant.program {
        Program::Sunlit(words) => {
            read_events(&mut result, &watched, clock_rate(&request(&contestant.name, words)?.0, conditions));
        }
        Program::Command(_) => {
            let mut stream = Stream::new();
            watched.lines.iter().for_each(|(seconds, line)| stream.read(*seconds, line));
            result.trace = stream.trace;
            result.faults.extend(stream.error.map(|message| Fault::new("error", message)));
            // The JSON stream does not say which way is better.
            if sense.is_none() && !result.trace.solutions.is_empty() {
                let (model, environment) =
                    (Inputs::of_files(instance.files.clone()), Environment::load(race.environment)?);
                result.sense = flatten::flatten(&model, &environment, None)?.model.goal.sense();
            }
        }
    }

    let explained = result.faults.iter().any(|fault| fault.kind == "error");
    let seconds = if conditions.cpu_clock { result.trace.seconds } else { watched.seconds };
    match watched.status {
        None => result.faults.push(Fault::new("overrun", format!("it was killed after {:.1} s", watched.seconds))),
        Some(status) if !status.success() && !explained => {
            let detail = format!("{} {}", process::describe_exit(status), watched.complaint);
            result.faults.push(Fault::new("crash", detail.trim()));
        }
        Some(_) if seconds > limit + OVERRUN => {
            result.faults.push(Fault::new("overrun", format!("it took {seconds:.1} s")))
        }
        Some(_) => {}
    }
    if !watched.leftovers.is_empty() {
        result.faults.push(Fault::new("leftover", format!("it left {} running", watched.leftovers.join(", "))));
    }
    if result.trace.outcome == Outcome::Unknown && watched.status.is_some_and(|status| !status.success()) {
        result.trace.outcome = Outcome::Error;
    }
    Ok(result)
}

/// What a contestant's arguments ask of `sunlit solve`.
pub fn request(name: &str, words: &[String]) -> Result<(Request, Locations)> {
    flags::child_request(words).with_context(|| format!("`{name}` has arguments that `sunlit solve` refuses"))
}

/// The race's seconds in one of a run's own, which divides CPU time by its own number of threads.
fn clock_rate(request: &Request, conditions: Conditions) -> f64 {
    let threads = request.options.tuning.parallel.filter(|&threads| conditions.cpu_clock && threads > 0);
    threads.map_or(1.0, |threads| threads as f64 / conditions.cores as f64)
}

fn command(race: &Race, contestant: &Contestant, instance: &InstanceFiles) -> Result<Command> {
    let Conditions { cores, time_limit, cpu_clock } = race.conditions;
    match &contestant.program {
        Program::Sunlit(words) => {
            let (request, locations) = request(&contestant.name, words)?;
            let time_limit = (time_limit as f64 / clock_rate(&request, race.conditions)).ceil() as u64;
            let mut request = request.files(&instance.files);
            request.options.tuning.parallel.get_or_insert(cores);
            request.options.tuning.time_limit.get_or_insert(time_limit);
            // Or the order of the runs would count.
            request.options.tuning.learn.get_or_insert(false);
            request.options.cpu_clock |= cpu_clock;
            // A contestant may have settings of its own.
            ChildRun::command_for(&request, &locations.or(race.environment))
        }
        Program::Command(words) => {
            let (cores, time_limit) = (cores.to_string(), time_limit.to_string());
            let added = if words.iter().any(|word| word == "{files}") { "" } else { STANDARD_FLAGS };
            let expand = |word: &str| match word {
                "{files}" => instance.files.iter().map(OsString::from).collect(),
                _ => vec![word.replace("{cores}", &cores).replace("{ms}", &time_limit).into()],
            };
            let mut command = Command::new(&words[0]);
            command.args(words[1..].iter().map(String::as_str).chain(added.split_whitespace()).flat_map(expand));
            Ok(command)
        }
    }
}

fn read_events(result: &mut RunResult, watched: &Watched, clock_rate: f64) {
    let events = watched.lines.iter().filter_map(|(_, line)| serde_json::from_str(line).ok());
    let events: Vec<_> = events.map(|event: Event| Event { time: event.time * clock_rate, ..event }).collect();
    result.trace = Trace::from_events(&events);
    for event in events {
        match event.kind {
            EventKind::Compiled { sense } => result.sense = sense,
            EventKind::Attempt { solver, state: AttemptState::Failed, reason, .. } => {
                result.faults.push(Fault::new("failed member", format!("{solver}: {}", reason.unwrap_or_default())));
            }
            EventKind::Finished(verdict) => {
                result.finisher = verdict.solver;
                if verdict.outcome == Outcome::Error {
                    result.faults.push(Fault::new("error", verdict.message.unwrap_or_default()));
                }
            }
            _ => {}
        }
    }
}

/// Runs a command to its end, or for `patience` seconds.
fn watch(command: &mut Command, patience: f64) -> Result<Watched> {
    let mut errors = tempfile::tempfile().context("cannot make a temporary file")?;
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(errors.try_clone()?);
    let (orphans, start) = (Orphans::watch(), Instant::now());
    let mut group =
        Group::spawn(command).with_context(|| format!("cannot start {}", command.get_program().display()))?;
    let output = BufReader::new(group.child.stdout.take().expect("piped above"));
    let reader = thread::spawn(move || {
        let timed = |line: Vec<u8>| (start.elapsed().as_secs_f64(), String::from_utf8_lossy(&line).into_owned());
        output.split(b'\n').map_while(Result::ok).map(timed).collect()
    });
    let (sender, exit) = mpsc::channel();
    group.on_exit(move || sender.send(()).unwrap_or(()));
    let exited = exit.recv_timeout(Duration::from_secs_f64(patience)).is_ok();
    let seconds = start.elapsed().as_secs_f64();

    if !exited {
        group.kill();
    }
    if !orphans.alive().is_empty() {
        thread::sleep(DYING);
    }
    let leftovers = if exited { orphans.alive() } else { Vec::new() };
    let status = group.wait()?;
    // They may be holding the pipe open.
    drop(orphans);
    errors.rewind()?;
    let lines = reader.join().expect("the reader does not panic");
    Ok(Watched { lines, seconds, status: exited.then_some(status), complaint: lines::tail(errors), leftovers })
}
