//! Solves a model from Rust and prints its output: `cargo run --example embed -- MODEL [DATA]`.
//!
//! Solvers run as child processes of the `sunlit` program, which must be on PATH.

use std::io;
use std::path::PathBuf;
use std::sync::mpsc::{self, Sender};

use anyhow::Result;
use sunlit::environment::{Environment, EnvironmentArgs};
use sunlit::input::ModelArgs;
use sunlit::report::Observer;
use sunlit::runner::{Request, Runner};
use sunlit_shared::event::Verdict;

struct Collector(Sender<String>);

impl Observer for Collector {
    fn solution(&mut self, text: &str, _seconds: f64) -> io::Result<()> {
        self.0.send(text.into()).map_err(io::Error::other)
    }
}

/// The verdict after at most a minute, and the output of the best solution.
pub fn solve(files: Vec<PathBuf>, environment: &Environment) -> Result<(Verdict, Option<String>)> {
    let mut request = Request { model: ModelArgs::of_files(files), ..Request::default() };
    request.options.tuning.time_limit = Some(60_000);
    let (sender, solutions) = mpsc::channel();
    let verdict = Runner::new(request).run(environment, vec![Box::new(Collector(sender))])?;
    Ok((verdict, solutions.try_iter().last()))
}

fn main() -> Result<()> {
    let files = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let (verdict, output) = solve(files, &Environment::load(&EnvironmentArgs::default())?)?;
    println!("{:?}\n{}", verdict.outcome, output.or(verdict.message).unwrap_or_default());
    Ok(())
}
