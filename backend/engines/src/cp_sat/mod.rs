//! CP-SAT as a member: our translation, run by the `ortools` package in a Python process.

mod builder;
mod decider;
mod globals;
mod helper;
mod hint;
mod intervals;
mod listener;
mod parameters;
mod polarity;
mod reporter;
mod search;
mod subsolver;
#[cfg(test)]
mod tests;
mod text;
mod translate;

use std::sync::mpsc;
use std::thread;

use anyhow::{Result, bail};
use sunlit_model::flatzinc::{Domain, IntSet, Model, Term, Value};
use sunlit_model::lower::lower;
use sunlit_model::objective::{Objective, Sense};

pub use self::decider::Decider;
use self::helper::{Call, Helper, Progress, Status};
use self::listener::{Best, Listener, News};
use self::reporter::Reporter;
pub(super) use self::subsolver::Subsolver;
pub(crate) use self::translate::supports;
use self::translate::{Question, translate};
use crate::member::{Ending, Link, PreparedJob, decode_values};
use crate::options::Options;
use crate::solver::Engine;

/// CP-SAT refuses a model in which some sum could overflow. These are the magnitudes at which
/// domains are then cut, in turn. An unbounded domain skips the first.
const CLAMPS: [i64; 5] = [1 << 61, 1 << 50, 1 << 40, 1 << 30, 1 << 20];

/// Solves the task with CP-SAT.
pub fn run(task: PreparedJob, link: &Link) -> Result<Ending> {
    let Engine::CpSat { python } = &task.job.solver.engine else { bail!("{} is not CP-SAT", task.job.solver.id) };
    // It loads CP-SAT while we translate.
    let mut helper = Helper::start(python)?;
    solve(task, link, &mut helper)
}

fn solve(PreparedJob { job, model, reported }: PreparedJob, link: &Link, helper: &mut Helper) -> Result<Ending> {
    if model.variables.iter().any(|variable| matches!(variable.domain, Domain::Float(..))) {
        bail!("CP-SAT has no float variables");
    }
    let is_float = |term: Term| term.var().is_none() && term.int().is_none();
    if model.goal.objective().is_some_and(|term| is_float(term) || matches!(job.bound, Some(Objective::Float(_)))) {
        bail!("CP-SAT has no float objectives");
    }
    let mut options = Options::new(&job.solver.options);
    let (feeds, options) = (options.take("feed", true)?, options.rest());
    let sense = model.goal.sense();
    let original = (sense.is_some() || job.hint.is_some()).then(|| model.clone());
    let lowered = lower(model, &supports)?;
    let model = &lowered.model;
    let all_solutions = job.all_solutions && sense.is_none();
    let terms: Vec<_> = lowered.terms_behind(&reported).into_iter().chain(model.goal.objective()).collect();
    let question = |values: Option<&[Value]>, bound| {
        let hint = original.as_ref().zip(values);
        let hint = hint.map_or_else(Vec::new, |(original, values)| hint::extend(original, &lowered, &reported, values));
        Question { model, reported: &terms, wanted: wanted(model, &hint, bound), hint, all_solutions }
    };

    let best = Best::new(sense, job.bound);
    let mut listener = Listener::new(link, &best, job.hint.as_deref().and_then(|hint| decode_values(hint).ok()));
    let unbounded = model.var_ids().any(|id| !model.int_domain(id.into()).is_bounded());
    let (mut clamps, mut refusal, mut announced) = (&CLAMPS[usize::from(unbounded)..], None, false);
    while let [clamp, narrower @ ..] = clamps {
        listener.take_offer();
        let bound = best.get();
        let translation = translate(&question(listener.values.as_deref(), bound), *clamp);
        if refusal.is_some() && !translation.clamped {
            clamps = narrower;
            continue;
        }
        let request = Call {
            parameters: &parameters::parameters(&job, &options, all_solutions, &translation)?,
            reported: &translation.reported.iter().map(|view| view.variable).collect::<Vec<_>>(),
            model: &translation.text,
        };
        let cut = translation.clamped.then_some(*clamp);
        let mut reporter = Reporter::new(&job, &lowered, &reported, &translation.reported, cut, &best, link);
        // The supervisor hears `ready` once.
        reporter.announced = std::mem::replace(&mut announced, true);
        let (status, restarts) = if sense.is_some() {
            // Under the same bound, the translation has the same variables.
            let hint = |values: &[Value]| translate(&question(Some(values), bound), *clamp).into_hint();
            search_attended(helper, &request, feeds, &mut reporter, &mut listener, hint)?
        } else {
            (helper.solve(&request, |progress| reporter.watch(progress))?, false)
        };
        match status {
            _ if restarts => {}
            Status::Complete => return Ok(reporter.completed()),
            Status::Incomplete => return Ok(Ending::Stopped),
            Status::Invalid(reason) => (clamps, refusal) = (narrower, Some(reason)),
        }
    }
    bail!("CP-SAT refused the model: {}", refusal.unwrap_or_default())
}

/// The values that the objective may take.
fn wanted(model: &Model, hint: &[(Term, i64)], bound: Option<Objective>) -> IntSet {
    // A hint that only equals the bound stays feasible: CP-SAT then has a solution to search around.
    let hinted = hint.iter().find(|(term, _)| Some(*term) == model.goal.objective());
    let margin = i64::from(hinted.map(|&(_, value)| Objective::Int(value)) != bound);
    match (model.goal.sense(), bound) {
        (Some(Sense::Minimize), Some(Objective::Int(bound))) => IntSet::range(i64::MIN, bound.saturating_sub(margin)),
        (Some(Sense::Maximize), Some(Objective::Int(bound))) => IntSet::range(bound.saturating_add(margin), i64::MAX),
        _ => IntSet::UNBOUNDED,
    }
}

/// Runs one search with the listener beside it. Also returns whether the listener stopped it for a restart.
fn search_attended(
    helper: &mut Helper,
    request: &Call,
    feeds: bool,
    reporter: &mut Reporter,
    listener: &mut Listener,
    hint: impl Fn(&[Value]) -> String + Send,
) -> Result<(Status, bool)> {
    let ((sender, news), remote) = (mpsc::channel(), helper.remote());
    let watch = move |progress: Progress| {
        let news = match progress {
            Progress::Hears(hearing) => Some(News::Hears(hearing)),
            Progress::Solution(_) | Progress::Bound(_) => Some(News::Advanced),
            _ => None,
        };
        reporter.watch(progress);
        // The listener is gone once it has asked for a restart.
        let _ = news.map(|news| sender.send(news));
    };
    thread::scope(|scope| {
        let attending = scope.spawn(move || listener.attend(news, &remote, hint));
        let status = if feeds { helper.solve_listening(request, watch) } else { helper.solve(request, watch) };
        Ok((status?, attending.join().expect("the listener does not panic")))
    })
}
