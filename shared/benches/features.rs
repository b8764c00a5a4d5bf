//! The speed and memory of reading FlatZinc and extracting its features, on Linux.
//!
//!     cargo bench -p sunlit-shared --bench features [-- FILE.fzn...]
//!
//! Without files it generates models of 5, 50 and 500 MB. Each figure is the CPU time and the peak memory
//! of a fresh process, reading the file included.

use std::error::Error;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use sunlit_shared::features::{Selection, of_flatzinc};
use sunlit_shared::flatzinc;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const TASKS: [&str; 3] = ["one-pass", "static", "read"];

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    match &args[..] {
        [flag, task, file] if flag == "--measure" => measure(task, file),
        [last] if last == "--bench" => {
            let generated = |megabytes| {
                let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("generated-{megabytes}.fzn"));
                generate(&file, megabytes).map(|()| file)
            };
            let files = [5, 50, 500].into_iter().map(generated).collect::<Result<Vec<_>>>()?;
            report(&files)?;
            Ok(files.iter().try_for_each(fs::remove_file)?)
        }
        [files @ .., last] if last == "--bench" => report(&Vec::from_iter(files.iter().map(PathBuf::from))),
        // `cargo test` also runs benchmarks, without `--bench`.
        _ => Ok(()),
    }
}

/// Prints the CPU seconds that a task takes, and the bytes by which it raises the peak memory.
fn measure(task: &str, file: &str) -> Result<()> {
    let usage = || -> Result<(f64, f64)> {
        // The kernel brings its count up to date when it schedules.
        std::thread::yield_now();
        let (times, status) = (fs::read_to_string("/proc/self/schedstat")?, fs::read_to_string("/proc/self/status")?);
        let first_number = |text: &str| text.split_whitespace().next()?.parse::<f64>().ok();
        let peak = status.split_once("VmHWM:").and_then(|(_, rest)| first_number(rest));
        Ok((first_number(&times).ok_or("no CPU time")? / 1e9, peak.ok_or("no peak memory")? * 1024.0))
    };
    let (before, bytes) = (usage()?, fs::read(file)?);
    match task {
        "one-pass" => std::mem::forget(of_flatzinc(&bytes, Selection::OnePass)?),
        "static" => std::mem::forget(of_flatzinc(&bytes, Selection::Static)?),
        _ => std::mem::forget(flatzinc::read(&bytes)?),
    }
    let after = usage()?;
    println!("{} {}", after.0 - before.0, after.1 - before.1);
    Ok(())
}

fn report(files: &[PathBuf]) -> Result<()> {
    println!("{:>44}{:>9}{}", "", "MB", TASKS.map(|task| format!("{task:>12}: s    MB/s  memory")).concat());
    let mut rows = Vec::new();
    for file in files {
        let megabytes = fs::metadata(file)?.len() as f64 / 1e6;
        let mut row = vec![megabytes];
        for task in TASKS {
            let output = Command::new(std::env::current_exe()?).args(["--measure", task]).arg(file).output()?;
            let printed = String::from_utf8(output.stdout)?;
            let (seconds, bytes) = printed.trim().split_once(' ').ok_or(String::from_utf8(output.stderr)?)?;
            let (seconds, bytes): (f64, f64) = (seconds.parse()?, bytes.parse()?);
            row.extend([seconds, megabytes / seconds, bytes / 1e6 / megabytes]);
        }
        print_row(&file.file_name().unwrap_or_default().to_string_lossy(), &row);
        rows.push(row);
    }
    let median = |column: usize| {
        let mut values: Vec<_> = rows.iter().map(|row| row[column]).collect();
        values.sort_by(f64::total_cmp);
        values[values.len() / 2]
    };
    print_row("median", &Vec::from_iter((0..rows[0].len()).map(median)));
    Ok(())
}

fn print_row(name: &str, row: &[f64]) {
    let cells = row[1..].chunks(3).map(|cell| format!("{:>15.3}{:>8.0}{:>7.1}x", cell[0], cell[1], cell[2]));
    println!("{name:<44.44}{:>9.2}{}", row[0], cells.collect::<String>());
}

/// Writes what MiniZinc makes of a scheduling model: disjunctions of precedences between random tasks.
fn generate(file: &Path, megabytes: u32) -> Result<()> {
    let (tasks, pairs) = (100 * megabytes, 2_030 * megabytes);
    let (mut out, mut random) = (BufWriter::new(File::create(file)?), fastrand::Rng::with_seed(1));
    let name = |number: u32| format!("X_INTRODUCED_{number}_");
    writeln!(out, "array [1..2] of int: signs = [1,-1];")?;
    for task in 0..tasks {
        writeln!(out, "var 0..{}: {};", random.u32(100..1000), name(task))?;
    }
    for order in tasks..tasks + 2 * pairs {
        writeln!(out, "var bool: {} ::var_is_introduced :: is_defined_var;", name(order))?;
    }
    for pair in 0..pairs {
        let [a, b] = [random.u32(..tasks), random.u32(..tasks)].map(name);
        let orders = [0, 1].map(|side| name(tasks + 2 * pair + side));
        writeln!(out, "constraint bool_clause([{}],[]);", orders.join(","))?;
        for (order, operands) in orders.iter().zip([format!("{a},{b}"), format!("{b},{a}")]) {
            let gap = random.u32(1..99);
            writeln!(out, "constraint int_lin_le_reif(signs,[{operands}],-{gap},{order}):: defines_var({order});")?;
        }
    }
    writeln!(out, "solve minimize {};", name(0))?;
    Ok(out.flush()?)
}
