//! HiGHS and SCIP through their C interfaces, and neighbourhood search on top of HiGHS.

mod backend;
mod curves;
mod dive;
mod exchange;
mod highs;
mod improver;
mod parameters;
mod scip;
#[cfg(test)]
mod tests;
mod worker;

use std::path::Path;

use anyhow::{Result, bail};
use sunlit_model::mip::{Linearised, linearise};

use crate::member::{Ending, Link, PreparedJob};
use crate::outside;
use crate::solver::{Engine, MipLibrary};
use backend::{Backend, Orders};

/// The statistic that says why a solver of ours went through MiniZinc after all.
const DETOUR: &str = "throughMiniZinc";
/// From here on, SCIP's indicator constraints are safer than a big-M.
const INDICATORS_FROM: f64 = 1e6;

/// Runs a solver that has a library. What that cannot take goes to MiniZinc's link, where there is one.
pub fn run(task: PreparedJob, link: &Link) -> Result<Ending> {
    let Some((kind, file)) = task.job.solver.mip_library() else { bail!("{} has no library", task.job.solver.id) };
    if task.job.solver.is_mip_search() {
        return improver::run(&task, link, file);
    }
    match prepare(&task, kind, file) {
        Ok((backend, orders, linearised)) => worker::run(&task, link, &*backend, orders, &linearised),
        Err(reason) if matches!(task.job.solver.engine, Engine::Outside(_)) => {
            link.statistic(DETOUR, format!("{:?}", format!("{reason:#}")));
            outside::run(task, link)
        }
        Err(reason) => Err(reason),
    }
}

fn prepare(task: &PreparedJob, kind: MipLibrary, file: &Path) -> Result<(Box<dyn Backend>, Orders, Linearised)> {
    let parameters = parameters::parse(kind, &task.job.solver.own_options())?;
    let (backend, linearised): (Box<dyn Backend>, _) = match kind {
        MipLibrary::Highs => (Box::new(highs::Highs::load(file)?), without_conditions(task)?),
        MipLibrary::Scip => (Box::new(scip::Scip::load(file)?), linearise(task.model.clone(), INDICATORS_FROM)?),
    };
    match kind {
        MipLibrary::Highs => linear_only(&linearised)?,
        MipLibrary::Scip => drop(curves::written(&linearised.program)?),
    }
    Ok((backend, Orders::new(&task.job, &linearised.program, parameters), linearised))
}

fn without_conditions(task: &PreparedJob) -> Result<Linearised> {
    let linearised = linearise(task.model.clone(), f64::INFINITY)?;
    if linearised.program.rows.iter().any(|row| row.condition.is_some()) {
        bail!("a condition on an unbounded variable has no linear form: give the variable bounds");
    }
    Ok(linearised)
}

fn linear_only(linearised: &Linearised) -> Result<()> {
    match linearised.program.leftovers.first() {
        Some(leftover) => bail!("the constraint `{}` has no linear form", leftover.predicate.name()),
        None => Ok(()),
    }
}
