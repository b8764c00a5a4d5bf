//! The Python process that holds CP-SAT, and the lines that it speaks.

use std::fmt;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result, bail};

const SCRIPT: &str = include_str!("python/helper.py");
/// The names and sources of the modules that the script may load, each after those that it imports.
const MODULES: [&str; 4] = ["internals", include_str!("python/internals.py"), "feed", include_str!("python/feed.py")];

/// One search.
pub struct Call<'a> {
    /// `SatParameters` in text format, on one line.
    pub parameters: &'a str,
    /// The variables whose values a solution lists.
    pub reported: &'a [u32],
    /// `CpModelProto` in text format, on one line.
    pub model: &'a str,
}

/// What a running search can take from others.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Hearing {
    Bounds,
    /// Bounds, and one solution until it says this again.
    Solutions,
}

/// What CP-SAT says while it searches.
pub enum Progress<'a> {
    Ready,
    Hears(Hearing),
    Solution(Vec<i64>),
    /// A lower bound on the objective, which has been through floating point.
    Bound(f64),
    Statistic(&'a str, &'a str),
    /// Assumptions that cannot all hold.
    Core(Vec<i64>),
}

/// How a search ended.
pub enum Status {
    /// It proved what it was asked: optimality, infeasibility, or that nothing is left to enumerate.
    Complete,
    /// It met a limit in its parameters.
    Incomplete,
    /// It refused the model, for this reason.
    Invalid(String),
}

/// A running helper, which answers any number of requests in turn and is killed when dropped.
pub struct Helper {
    child: Arc<Mutex<Child>>,
    requests: Remote,
    replies: BufReader<ChildStdout>,
}

impl Helper {
    /// Starts the interpreter without waiting for it to load CP-SAT.
    pub fn start(python: &Path) -> Result<Self> {
        let mut command = Command::new(python);
        command.args(["-I", "-c", SCRIPT]).args(MODULES).stdin(Stdio::piped()).stdout(Stdio::piped());
        sunlit_system::process::die_with_parent(&mut command);
        let mut child = command.spawn().with_context(|| format!("cannot start {}", python.display()))?;
        let requests = Remote(Arc::new(Mutex::new(child.stdin.take().expect("piped above"))));
        let replies = BufReader::new(child.stdout.take().expect("piped above"));
        Ok(Self { child: Arc::new(Mutex::new(child)), requests, replies })
    }

    /// What ends it from another thread, upon which a search fails.
    pub fn killer(&self) -> impl FnOnce() + Send + use<> {
        let child = self.child.clone();
        move || drop(lock(&child).kill())
    }

    /// What steers a search from another thread, once that has said that it is ready.
    pub fn remote(&self) -> Remote {
        self.requests.clone()
    }

    /// Runs one search to its end.
    pub fn solve(&mut self, request: &Call, watch: impl FnMut(Progress)) -> Result<Status> {
        self.run("solve", request, watch)
    }

    /// As [`solve`](Self::solve), but the search may come to hear others.
    pub fn solve_listening(&mut self, request: &Call, watch: impl FnMut(Progress)) -> Result<Status> {
        self.run("listen", request, watch)
    }

    fn run(&mut self, keyword: &str, request: &Call, mut watch: impl FnMut(Progress)) -> Result<Status> {
        let reported: String = request.reported.iter().map(|index| format!("{index} ")).collect();
        self.requests.send(format_args!("{keyword} {}\n{reported}\n{}", request.parameters, request.model));

        let mut line = String::new();
        loop {
            line.clear();
            self.replies.read_line(&mut line).context("cannot read from CP-SAT")?;
            let Some(line) = line.strip_suffix('\n') else { bail!("CP-SAT crashed ({})", lock(&self.child).wait()?) };
            let unreadable = || format!("CP-SAT's helper wrote `{line:.60}`");
            let numbers = |text: &str| {
                text.split_ascii_whitespace().map(str::parse).collect::<Result<Vec<i64>, _>>().with_context(unreadable)
            };
            match line.split_once(' ').with_context(unreadable)? {
                ("ready", _) => watch(Progress::Ready),
                ("hears", "bounds") => watch(Progress::Hears(Hearing::Bounds)),
                ("hears", "solutions") => watch(Progress::Hears(Hearing::Solutions)),
                ("solution", values) => watch(Progress::Solution(numbers(values)?)),
                ("core", literals) => watch(Progress::Core(numbers(literals)?)),
                ("bound", value) => watch(Progress::Bound(value.parse().with_context(unreadable)?)),
                ("statistic", rest) => {
                    let (name, value) = rest.split_once(' ').with_context(unreadable)?;
                    watch(Progress::Statistic(name, value));
                }
                ("status", "OPTIMAL" | "INFEASIBLE") => return Ok(Status::Complete),
                ("status", _) => return Ok(Status::Incomplete),
                ("invalid", reason) => return Ok(Status::Invalid(reason.into())),
                ("error", reason) => bail!("{reason}"),
                _ => bail!(unreadable()),
            }
        }
    }
}

impl Drop for Helper {
    fn drop(&mut self) {
        let mut child = lock(&self.child);
        let _ = child.kill();
        let _ = child.wait();
    }
}

/// The helper's standard input.
#[derive(Clone)]
pub struct Remote(Arc<Mutex<ChildStdin>>);

impl Remote {
    /// Has a search that hears look only below this value of what it minimises.
    pub fn beat(&self, minimised: i128) {
        self.send(format_args!("beat {minimised}"));
    }

    /// Gives a search that hears solutions one, as the hint of its model.
    pub fn adopt(&self, hint: &str) {
        self.send(format_args!("adopt {hint}"));
    }

    /// Ends the search early.
    pub fn stop(&self) {
        self.send(format_args!("stop"));
    }

    fn send(&self, line: fmt::Arguments) {
        // A helper that stops reading has left its reason among the replies.
        let _ = writeln!(lock(&self.0), "{line}");
    }
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
