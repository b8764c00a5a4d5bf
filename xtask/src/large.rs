//! `cargo xtask large`: what Sunlit adds, in time and memory, to one solver alone on the models of `benchmarks/large`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use sunlit_system::process::Usage;
use xshell::{Shell, cmd};

use crate::{release, tools};

const FOLDER: &str = "benchmarks/large";
const RIVALS: [&str; 2] = ["gecode", "chuffed"];
const SAMPLING: Duration = Duration::from_millis(20);
/// A run is given up after this long, or with this many megabytes.
const PATIENCE: (f64, f64) = (120.0, 4000.0);
/// Sunlit may take this many times the rival's seconds and megabytes, and so many more. A listing gets no more seconds.
const TIME_GOAL: (f64, f64) = (1.5, 1.0);
const MEMORY_GOAL: (f64, f64) = (2.5, 200.0);

#[derive(Clone, Copy)]
struct Measure {
    seconds: f64,
    /// The most that all its processes held at one time.
    megabytes: f64,
    solutions: usize,
}

/// Runs the models whose names start with one of the arguments, or all. Further arguments, from the first that starts
/// with `-`, go to `sunlit solve`. `$SUNLIT` names a program that is already built.
pub fn run(sh: &Shell, args: &[String]) -> Result<()> {
    let (wanted, extra) = args.split_at(args.iter().position(|arg| arg.starts_with('-')).unwrap_or(args.len()));
    let sunlit = release::named_or_built(sh)?;
    let (minizinc, output) = (minizinc_of(sh, &sunlit)?, sh.create_dir(tools::target_folder(sh))?.join("large.txt"));
    let table = sh.read_file(Path::new(FOLDER).join("runs.tsv"))?;
    let is_wanted = |row: &&str| wanted.is_empty() || wanted.iter().any(|start| row.starts_with(start));
    let rows: Vec<_> = table.lines().skip(1).filter(is_wanted).collect();
    ensure!(!rows.is_empty(), "no model of {FOLDER}/runs.tsv starts so");

    println!("| Model | Faster alone | Its time (s) | Sunlit's | Its memory (MB) | Sunlit's | Within the goal |");
    println!("|---|---|---|---|---|---|---|");
    for row in rows {
        let (model, flags) = row.split_once('\t').unwrap_or((row, ""));
        let (file, flags) = (sh.current_dir().join(FOLDER).join(model), Vec::from_iter(flags.split_whitespace()));
        let mut best: Option<(&str, Measure)> = None;
        for rival in RIVALS {
            let mut command = Command::new(&minizinc);
            command.args(["--solver", rival]).args(flags.iter().filter(|&&flag| flag == "-a")).arg(&file);
            let limit = best.map_or(PATIENCE.0, |(_, best)| best.seconds);
            best = measure(&mut command, limit, &output)?.map(|faster| (rival, faster)).or(best);
        }
        let (rival, alone) = best.with_context(|| format!("no solver alone answers {model}"))?;

        let mut command = Command::new(&sunlit);
        let cores = if flags.contains(&"-p") { &[][..] } else { &["-p", "2"] };
        command.args(["solve", "--no-source-check"]).args(cores).args(&flags).args(extra).arg(&file);
        let ours = measure(&mut command, PATIENCE.0, &output)?;
        ensure!(ours.is_none_or(|ours| ours.solutions == alone.solutions), "{model}: the solutions differ in number");
        let within = |ours: f64, alone: f64, (times, more): (f64, f64)| ours <= times * alone + more;
        let time_goal = if flags.contains(&"-a") { (TIME_GOAL.0, 0.0) } else { TIME_GOAL };
        let meets = ours.is_some_and(|ours| {
            within(ours.seconds, alone.seconds, time_goal) && within(ours.megabytes, alone.megabytes, MEMORY_GOAL)
        });
        let seconds = ours.map_or("no answer".into(), |ours| format!("{:.2}", ours.seconds));
        let megabytes = ours.map_or("-".into(), |ours| format!("{:.0}", ours.megabytes));
        let (name, meets) = (row.replace('\t', " "), if meets { "yes" } else { "no" });
        let Measure { seconds: its_seconds, megabytes: its_megabytes, .. } = alone;
        println!(
            "| `{}` | {rival} | {its_seconds:.2} | {seconds} | {its_megabytes:.0} | {megabytes} | {meets} |",
            name.trim()
        );
    }
    Ok(())
}

/// The MiniZinc that Sunlit uses.
fn minizinc_of(sh: &Shell, sunlit: &Path) -> Result<PathBuf> {
    let report = cmd!(sh, "{sunlit} doctor").quiet().ignore_status().read()?;
    let path = report.lines().find(|line| line.contains(" MiniZinc ")).and_then(|line| line.split_once(" at "));
    Ok(path.context("there is no MiniZinc: run `sunlit setup`")?.1.into())
}

/// `None` if the command fails, or is given up.
fn measure(command: &mut Command, limit: f64, output: &Path) -> Result<Option<Measure>> {
    command.stdin(Stdio::null()).stdout(fs::File::create(output)?).stderr(Stdio::null());
    let (began, (sender, exit)) = (Instant::now(), mpsc::channel());
    let mut child = command.spawn().with_context(|| format!("cannot start {}", command.get_program().display()))?;
    let id = child.id();
    thread::spawn(move || sender.send((child.wait(), began.elapsed().as_secs_f64())));
    let mut megabytes: f64 = 0.0;
    let (status, seconds) = loop {
        if let Ok(ended) = exit.recv_timeout(SAMPLING) {
            break ended;
        }
        megabytes = megabytes.max(Usage::of_family(id).memory as f64 / f64::from(1 << 20));
        if began.elapsed().as_secs_f64() > limit || megabytes > PATIENCE.1 {
            // Asked to end, both programs take their solvers with them.
            Command::new("kill").arg(id.to_string()).status()?;
            return Ok(exit.recv().ok().and(None));
        }
    };
    let solutions = fs::read_to_string(output)?.lines().filter(|&line| line == "----------").count();
    Ok((status?.success() && solutions > 0).then_some(Measure { seconds, megabytes, solutions }))
}
