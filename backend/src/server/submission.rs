//! What the server accepts as a run.

use std::sync::{Mutex, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use sunlit_model::source::{FileKind, SourceFile};
use sunlit_model::xcsp;
use sunlit_portfolio::api::{Options, Order, ServerInfo, Submission};
use sunlit_portfolio::schedule::Schedule;
use sunlit_runner::input::confinement;

const MOST_SLOTS: usize = 1000;
/// Each is an event, which the server keeps.
const MOST_SOLUTIONS: u64 = 10_000;
/// This keeps a request within the length of one argument of a program.
const LONGEST_OPTIONS: usize = 64 << 10;
/// How long a request waits for its XCSP instance to be converted.
const CONVERSION_WAIT: Duration = Duration::from_secs(2);

/// Says why the server must not run the order, if it must not.
pub fn check(Order { submission, options, .. }: &Order, info: &ServerInfo) -> Result<(), String> {
    let Submission { files, cores, seconds, portfolio, schedule, selector: _ } = submission;
    let limits = info.limits;
    if !(1..=limits.cores).contains(cores) {
        return Err(format!("`cores` must be from 1 to {}, which is all that this server has", limits.cores));
    }
    if !(0.001..=limits.seconds).contains(seconds) {
        return Err(format!("`seconds` must be from 0.001 to this server's limit of {}", limits.seconds));
    }
    let offered: Vec<&str> = info.solvers.iter().map(|solver| solver.id.as_str()).collect();
    check_among(portfolio, &offered)?;
    let allowed = if portfolio.is_empty() { offered } else { portfolio.iter().map(String::as_str).collect() };
    check_options(options, &allowed)?;
    if let Some(schedule) = schedule {
        check_schedule(schedule, *cores, &allowed)?;
    }
    check_files(files)
}

fn check_options(options: &Options, allowed: &[&str]) -> Result<(), String> {
    if serde_json::to_vec(options).is_ok_and(|json| json.len() > LONGEST_OPTIONS) {
        return Err(format!("`options` may take at most {LONGEST_OPTIONS} bytes"));
    }
    if options.num_solutions.is_some_and(|count| !(1..=MOST_SOLUTIONS).contains(&count)) {
        return Err(format!("`num_solutions` must be from 1 to {MOST_SOLUTIONS}"));
    }
    let is_word =
        |name: &&String| !name.is_empty() && name.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
    if let Some(name) = options.only_sections.iter().chain(&options.not_sections).find(|name| !is_word(name)) {
        return Err(format!("the section `{name:.40}` must be named with letters, digits and `_`"));
    }
    // MiniZinc evaluates their indices.
    options.keep.iter().try_for_each(|kept| confinement::check(kept).map_err(|escape| format!("`keep`, {escape}")))?;
    check_among(options.presolve.iter().flatten().map(|slot| &slot.solver).chain(&options.backup), allowed)
}

fn check_among<'a>(solvers: impl IntoIterator<Item = &'a String>, allowed: &[&str]) -> Result<(), String> {
    match solvers.into_iter().find(|solver| !allowed.contains(&solver.as_str())) {
        Some(solver) => Err(format!("`{solver:.40}` is not one of the solvers {}", allowed.join(", "))),
        None => Ok(()),
    }
}

fn check_schedule(schedule: &Schedule, cores: usize, allowed: &[&str]) -> Result<(), String> {
    let slots = || schedule.cores.iter().flatten();
    if !(1..=cores).contains(&schedule.cores.len()) {
        return Err(format!("the schedule is for {} cores and the run for {cores}", schedule.cores.len()));
    }
    if slots().count() > MOST_SLOTS || slots().any(|slot| slot.seconds < 0.0) {
        return Err(format!("a schedule has at most {MOST_SLOTS} slots, none of negative length"));
    }
    check_among(slots().map(|slot| &slot.solver), allowed)
}

/// Says why the server must not read these files, if it must not.
pub fn check_files(files: &[SourceFile]) -> Result<(), String> {
    SourceFile::check_names(files)?;
    for file @ SourceFile { name, text } in files {
        confinement::check(text).map_err(|escape| format!("{name}, {escape}"))?;
        // Some solvers get a flat model through the compiler, with JSON's escapes undone.
        if file.kind() == Some(FileKind::FlatZinc) && is_json(text) && text.contains('\\') {
            return Err(format!("{name}: FlatZinc in JSON may have no backslash here; submit it as text"));
        }
        if file.kind() == Some(FileKind::Xcsp) {
            check_conversion(file.clone())?;
        }
    }
    Ok(())
}

/// Converting can take long and cannot be stopped, so one conversion runs at a time. The run checks what this misses.
fn check_conversion(SourceFile { name, text }: SourceFile) -> Result<(), String> {
    static TURN: Mutex<()> = Mutex::new(());
    let (asked, (sender, verdict)) = (Instant::now(), mpsc::channel());
    let check = move || {
        let converted = xcsp::convert(text.as_bytes()).map_err(|error| format!("{name}: {error}"))?;
        confinement::check(&converted.minizinc).map_err(|escape| format!("{name} as MiniZinc, {escape}"))
    };
    thread::spawn(move || {
        let _turn = TURN.lock();
        (asked.elapsed() < CONVERSION_WAIT).then(|| sender.send(check()))
    });
    verdict.recv_timeout(CONVERSION_WAIT).unwrap_or(Ok(()))
}

fn is_json(text: &str) -> bool {
    text.chars().find(char::is_ascii_graphic) == Some('{')
}
