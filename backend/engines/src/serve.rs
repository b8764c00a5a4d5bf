//! A member process from start to end.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;
use std::{fs, thread};

use anyhow::{Context, Result, bail};
use sunlit_model::capability::Family;
use sunlit_model::check::Derivation;
use sunlit_model::flatzinc::Model;
use sunlit_model::objective::Objective;
use sunlit_model::{bounds, search};

use sunlit_portfolio::choices::SearchChoice;
use sunlit_system::{files, lines};

use crate::mediator::Mediator;
use crate::member::{Ending, Job, Link, PreparedJob, Report};
use crate::solver::{Engine, Solver};
use crate::{cp_sat, huub, lns, local, mip, outside};

/// Runs the job in `file`, reporting on standard output and taking solutions from standard input.
pub fn serve(file: &Path) -> Result<()> {
    let job: Job = serde_json::from_slice(&fs::read(file)?).context("the job is unreadable")?;
    let link = Link::new(|report| {
        if io::stdout().write_all(format!("{report}\n").as_bytes()).is_err() {
            // Nobody is left to search for.
            std::process::exit(0);
        }
    });
    let model = files::read_flatzinc(&job.model)?;
    let ending = match Mediator::of(&model, &job) {
        Some(mediator) => run_behind(&Arc::new(mediator), job, model, &link)?,
        None => {
            listen(link.clone(), |objective, values| Some((objective, values)));
            run(prepare(job, model), &link)?
        }
    };
    link.report(Report::End(ending));
    Ok(())
}

fn run_behind(mediator: &Arc<Mediator>, mut job: Job, mut model: Model, outer: &Link) -> Result<Ending> {
    let (outward, inward, outer) = (mediator.clone(), mediator.clone(), outer.clone());
    let link = Link::new(move |report| outward.outward(report).into_iter().for_each(|report| outer.report(report)));
    mediator.pose(&mut job, &mut model);
    listen(link.clone(), move |objective, values| inward.inward(objective, values));
    mediator.ending(run(prepare(job, model), &link)?)
}

/// Offers the engine the solutions that come on standard input, as `translate` gives them.
fn listen(link: Link, translate: impl Fn(Objective, String) -> Option<(Objective, String)> + Send + 'static) {
    thread::spawn(move || {
        while let Ok(Some(line)) = lines::whole_line(&mut io::stdin().lock()) {
            if let Ok(Report::Solution { objective: Some(objective), values }) = line.parse()
                && let Some((objective, values)) = translate(objective, values)
            {
                link.offer(objective, values);
            }
        }
    });
}

/// Runs the task's solver to the end of its search.
pub fn run(task: PreparedJob, link: &Link) -> Result<Ending> {
    match task.job.solver.engine {
        _ if task.job.solver.mip_library().is_some() => mip::run(task, link),
        Engine::Huub => huub::run(task, link),
        Engine::Lns if task.job.solver.is_local_search() => local::run(task, link),
        Engine::Lns => lns::run(task, link),
        Engine::Outside(_) => outside::run(task, link),
        Engine::CpSat { .. } => cp_sat::run(task, link),
        Engine::Protocol { .. } => bail!("{} is not run by a member process", task.job.solver.id),
    }
}

fn prepare(job: Job, mut model: Model) -> PreparedJob {
    let reported = Derivation::new(&model).reported().to_vec();
    bounds::tighten(&mut model);
    match job.search.unwrap_or_else(|| default_search(&job.solver, &model)) {
        SearchChoice::Model => {}
        SearchChoice::None => model.search.clear(),
        SearchChoice::Synthesized => {
            // Local search moves from other members' solutions, which need not break symmetries our way.
            let is_local = job.solver.capabilities.family == Family::Local;
            search::apply(&mut model, job.all_solutions || job.keep_symmetries || is_local);
        }
    }
    PreparedJob { job, model, reported }
}

/// The model's own search, unless it has none and the solver has no good one of its own either.
fn default_search(solver: &Solver, model: &Model) -> SearchChoice {
    let needs_one = model.search.is_empty() && !solver.free_search && solver.capabilities.family == Family::Propagation;
    if solver.synthesized_search || needs_one { SearchChoice::Synthesized } else { SearchChoice::Model }
}
