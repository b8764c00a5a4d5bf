//! `sunlit solve`

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{Context, Result};
use sunlit_portfolio::event::Outcome;
use sunlit_runner::environment::{Environment, Locations};
use sunlit_runner::{Request, Runner};
use sunlit_system::process::{self, Interruption};

use crate::flags::{self, Call, IDE_FLAG, OutputOptions, SolveLine};
use crate::report;

const MORE: &str = "MiniZinc's other options work too, as `minizinc --help` describes them. Among them:
  -c, -e, --instance-check-only, --model-interface-only   compile or check, and solve nothing
  -O2, -G FOLDER, -Werror, --cmdline-json-data JSON       for the compiler
  --fzn FILE, --ozn FILE                                  keep what it writes
  FILE.mpc, --param-file FILE                             options from a file
  -                                                       a model on standard input

Examples:
  sunlit solve model.mzn data.dzn
  sunlit solve model.mzn data.dzn -i -p 4 --time-limit 60000
  sunlit solve model.mzn -D 'n = 8' -a --portfolio gecode,chuffed
  sunlit solve instance.xml.lzma --output-mode xcsp";

#[derive(clap::Args)]
#[command(after_help = MORE)]
pub struct Args {
    #[command(flatten)]
    line: SolveLine,
}

/// The arguments as clap reads them.
///
/// The IDE leaves `-p` out when it shows one thread, and the MiniZinc that it starts passes on no sign of it.
pub fn plain_arguments(typed: Vec<OsString>) -> Result<Vec<OsString>> {
    let is_from_ide = typed.iter().chain(&process::parent_arguments()).any(|word| word == IDE_FLAG);
    SolveLine::plain_words(is_from_ide.then(|| "--parallel=1".into()).into_iter().chain(typed).collect())
}

pub fn run(args: Args) -> Result<ExitCode> {
    answer(args.line.into_call())
}

pub fn solve_request((request, locations): (Request, Locations)) -> Result<ExitCode> {
    answer(Call::of(request, locations))
}

fn answer(call: Call) -> Result<ExitCode> {
    let output = OutputOptions::from(call.request.output.clone());
    let succeeded = carry_out(call, &output).inspect_err(|error| report::announce_error(&output, error))?;
    Ok(if succeeded { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn carry_out(mut call: Call, output: &OutputOptions) -> Result<bool> {
    let environment = Environment::load(&call.locations)?;
    if call.is_question() {
        let mut minizinc = environment.minizinc()?.command();
        minizinc.args(flags::without_locations(std::env::args_os().skip(2)));
        return Ok(process::die_with_parent(&mut minizinc).status().context("cannot start MiniZinc")?.success());
    }
    call.settle()?;
    let _piped = call.read_piped()?;
    if let Some(errand) = call.errand() {
        return errand.run(&call.request, &environment, (io::stdout(), io::stderr()));
    }
    let runner = Runner::new(call.request.clone());
    if !write_products(&call, &environment)? {
        return Ok(false);
    }
    let remote = runner.remote();
    process::on_closed_output(move || remote.stop());
    let remote = runner.remote();
    process::on_signals(move |signal| if signal == Interruption::Pause { remote.pause() } else { remote.stop() })?;
    Ok(runner.run(&environment, report::observers(output, &call.layout))?.outcome != Outcome::Error)
}

/// The run's own compile will say the rest, unless this one fails.
fn write_products(call: &Call, environment: &Environment) -> Result<bool> {
    let Some(errand) = call.products() else { return Ok(true) };
    let (mut quiet, mut printed, mut said) = (call.request.clone(), Vec::new(), Vec::new());
    (quiet.output.statistics, quiet.output.disable_warnings) = (false, true);
    let succeeded = errand.run(&quiet, environment, (&mut printed, &mut said))?;
    if !succeeded {
        io::stderr().write_all(&said).ok();
    }
    if !succeeded || call.prints_products() {
        io::stdout().write_all(&printed).context("cannot write the output")?;
    }
    Ok(succeeded)
}
