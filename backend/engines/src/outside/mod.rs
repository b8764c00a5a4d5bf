//! Runs a solver of the user's MiniZinc.

mod child;
mod compile;

use std::fs;
use std::process::Command;

use anyhow::{Context, Result, bail};
use sunlit_exchange::{Answers, Export, Reader, Route, write};
use sunlit_model::flatzinc::{Domain, Goal};

use crate::member::{Ending, Job, Link, PreparedJob, Report};
use crate::solver::{Engine, Outside};

/// Solves the task with the solver that its job names.
pub fn run(PreparedJob { job, model, reported }: PreparedJob, link: &Link) -> Result<Ending> {
    let Engine::Outside(solver) = &job.solver.engine else { bail!("{} is not a solver of MiniZinc's", job.solver.id) };
    let bound = job.bound.filter(|_| model.goal != Goal::Satisfy);
    // Readers take an empty domain for a mistake.
    if model.variables.iter().any(|variable| matches!(&variable.domain, Domain::Int(values) if values.is_empty())) {
        return Ok(Ending::Exhausted(bound));
    }
    let reader = Reader {
        natives: solver.natives.as_deref(),
        version: &job.solver.version,
        is_built_in: solver.is_built_in(),
        search: &solver.search,
        max_value: job.solver.capabilities.max_value,
        has_options: !job.solver.options.is_empty(),
    };
    let problem = Export::new(model, reported, &reader, job.all_solutions)?;
    fs::create_dir_all(&job.scratch)?;
    let text = write::text(&problem, solver.include.as_deref()).to_string();
    let mut flatzinc = match problem.route {
        Route::Direct | Route::BuiltIn => text,
        Route::Compiled => compile::compile(&text, &problem, solver, &job.scratch)?,
    };
    if let Some(bound) = bound {
        write::insert_bound(&mut flatzinc, problem.model(), bound);
    }
    link.report(Report::Ready);
    let solve = |flatzinc: &str, goal| -> Result<(bool, Ending)> {
        let suffix = if problem.route == Route::BuiltIn { ".mzn" } else { ".fzn" };
        let file = tempfile::Builder::new().suffix(suffix).tempfile_in(&job.scratch)?;
        fs::write(&file, flatzinc).context("cannot write its FlatZinc")?;
        let mut command = command(&job, solver, goal);
        let distance = problem.copy_distance().filter(|(flag, _)| !job.solver.options.iter().any(|own| own == flag));
        command.args(distance.into_iter().flat_map(|(flag, distance)| [flag.into(), distance.to_string()]));
        command.arg(file.path());
        let send = |report| link.report(report);
        let mut answers = Answers::new(&problem, &send, bound);
        let exit = child::run(command, |line| answers.take(line))?;
        Ok((answers.has_solution(), ending(&answers, &exit, &solver.refutations)?))
    };
    match solve(&flatzinc, problem.model().goal)? {
        // Unboundedness means nothing without a solution, and MIP solvers give none with it.
        (false, Ending::Unbounded) if bound.is_none() => {
            let constraints = &flatzinc[..flatzinc.rfind("\nsolve").unwrap_or(0)];
            Ok(match solve(&format!("{constraints}\nsolve satisfy;\n"), Goal::Satisfy)? {
                (false, refuted @ Ending::Exhausted(_)) => refuted,
                _ => Ending::Unbounded,
            })
        }
        (_, ending) => Ok(ending),
    }
}

/// What the search established, given how the solver's process ended.
fn ending(answers: &Answers, exit: &child::Exit, refutations: &[String]) -> Result<Ending> {
    if let Some(proof) = answers.refutation().filter(|_| refutations.iter().any(|words| exit.mentions(words))) {
        return Ok(proof);
    }
    exit.success()?;
    answers.ending().map_err(|fault| exit.failure(&fault))
}

fn command(job: &Job, solver: &Outside, goal: Goal) -> Command {
    let optimizes = goal != Goal::Satisfy;
    // Solvers read the seed as a 32-bit integer.
    let seed = job.seed.map(|seed| (seed % (1 << 31)).to_string());
    let flags = [
        ("-i", optimizes, None),
        ("-a", if optimizes { !solver.takes("-i") } else { job.all_solutions }, None),
        ("-f", job.free_search, None),
        ("-p", job.threads > 1, Some(job.threads.to_string())),
        ("-r", seed.is_some(), seed),
        ("-s", true, None),
    ];
    let mut command = solver.solver(&job.solver.flags());
    for (flag, _, value) in flags.into_iter().filter(|(flag, wanted, _)| *wanted && solver.takes(flag)) {
        command.arg(flag).args(value);
    }
    command
}
