//! Construction and local search as a member: it gives [`LocalSearch`] a clock and the other members' solutions.

use std::time::Instant;

use anyhow::bail;
use sunlit_improve::LocalSearch;
use sunlit_model::check::Derivation;
use sunlit_model::flatzinc::{Predicate, Value};
use sunlit_model::structure::Structure;

use crate::member::{Ending, Link, PreparedJob, Report, SPECIALIST, STRUCTURE, decode_values};
use crate::options::Options;

/// Builds a solution and improves it, or another member's, until it is stopped or meets a bound.
pub fn run(task: PreparedJob, link: &Link) -> anyhow::Result<Ending> {
    let PreparedJob { job, model, reported } = &task;
    let mut options = Options::new(&job.solver.options);
    options.take("method", String::new())?;
    let seconds = options.take("seconds", 20.0)?;
    let slices = options.take("slices", u64::MAX)?;
    options.finish()?;
    if let Some(unknown) = model.constraints.iter().find(|c| matches!(c.predicate, Predicate::Unknown(_))) {
        bail!("it does not know the constraint `{}`", model.predicate_name(unknown.predicate));
    }

    let began = Instant::now();
    let structure = Structure::of(model);
    let mut search = LocalSearch::new(model, &structure, job.seed.unwrap_or(0));
    if !structure.findings().is_empty() {
        link.statistic(STRUCTURE, format!("{:?}", structure.describe(model).join("; ")));
    }
    // A search gives up its claim if it cannot meet the model's other constraints.
    let mut is_specialist = false;
    let mut claim = |covers: bool| {
        if std::mem::replace(&mut is_specialist, covers) != covers {
            link.statistic(SPECIALIST, covers);
        }
    };
    claim(search.covers_model());
    link.report(Report::Ready);

    let derivation = std::cell::LazyCell::new(|| Derivation::new(model));
    let send = |solution: Vec<Value>| {
        let values: Vec<Value> = reported.iter().map(|id| solution[id.index()].clone()).collect();
        link.solution(model.objective_of(&solution), &values);
    };
    let mut hint = job.hint.as_deref().and_then(|hint| decode_values(hint).ok());
    for slice in 0..slices {
        if let Some(values) = link.take_incumbent().map(|offer| offer.values).or(hint.take())
            && let Ok(solution) = derivation.complete(model, &values)
        {
            search.adopt(&solution);
        }
        if search.is_finished() {
            break;
        }
        // A search of so many slices reads no clock, and so it can be repeated.
        let found = match slices {
            u64::MAX => search.advance_at(began.elapsed().as_secs_f64(), seconds),
            _ => search.advance(slice as f64 / slices as f64),
        };
        found.map(send);
        claim(search.covers_model());
    }
    search.flush().map(send);
    Ok(Ending::Stopped)
}
