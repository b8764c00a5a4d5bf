//! The linked-in Huub, a lazy clause generation solver by Jip J. Dekker and others.

mod branching;
mod complete;
mod instance;
mod propagators;
mod session;
mod support;
#[cfg(test)]
mod tests;
mod translate;

use branching::Annotated;
use complete::{Alternation, Descent};
use fastrand::Rng;
use huub::actions::BrancherInitActions;
use session::{Session, exhausted};
use sunlit_model::integer::IntegerModel;
pub(crate) use support::supports;

use super::options::Options;
use super::strategy::{calls, searched_terms};
use crate::member::{Ending, Link, PreparedJob, decode_values};

/// Searches until the problem is solved. Better solutions from elsewhere tighten the bound meanwhile.
pub fn run(task: PreparedJob, link: &Link) -> anyhow::Result<Ending> {
    let job = task.job.clone();
    let mut options = Options::new(&job.solver.options);
    // Workers that differ by seed share their conflicts differently between the two searches.
    let mut rng = job.seed.map(Rng::with_seed);
    let mut varied = |usual: u64| rng.as_mut().map_or(usual, |rng| rng.u64(usual / 2..=usual * 2));
    let annotated_turn = options.take("model_conflicts", varied(500))?.max(1);
    let own_turn = options.take("free_conflicts", varied(1500))?.max(1);
    let work = options.take("work", f64::INFINITY)?;
    let follows = options.take("follow", true)?;
    let wants_restarts =
        calls(&task.model.search).iter().any(|(name, _)| name.starts_with("restart_") && *name != "restart_none");
    let is_annotated = searched_terms(&task.model.search).next().is_some();
    let restarts = options.take("restarts", job.free_search || wants_restarts || !is_annotated)?;
    options.finish()?;

    let problem = IntegerModel::new(task.model, task.reported, &support::supports)?;
    let model = &problem.lowered.model;
    let best = job.bound.map(|bound| problem.cost(bound));
    let Some(mut session) = Session::new(&problem, restarts, job.seed, link) else {
        return Ok(exhausted(&problem, best));
    };

    session.work_limit = work;
    session.warm_start();
    let annotated = Annotated::new(&mut session.instance, &model.search, job.seed.unwrap_or(0));
    let is_free = job.free_search || annotated.is_empty();
    let search = match (annotated.is_empty(), is_free) {
        (false, true) => Alternation::new(Some(annotated_turn), Some(own_turn)),
        _ => Alternation::new(Some(u64::MAX), None),
    };
    session.instance.solver.push_brancher(Box::new(annotated));
    session.ready();

    let ending = if session.instance.cost.is_none() {
        complete::satisfy(&mut session, search, job.all_solutions)
    } else {
        let mut descent = Descent { session: &mut session, best, follows: follows && is_free };
        if let Some(Ok(hint)) = job.hint.as_deref().map(decode_values) {
            descent.follow(&hint);
        }
        if descent.run(search) { exhausted(&problem, descent.best) } else { Ending::Stopped }
    };
    session.report_statistics();
    Ok(ending)
}
