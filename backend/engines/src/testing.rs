//! What the tests of the built-in solvers share.

#[path = "../../../shared/improve/src/lns/samples.rs"]
mod models;
#[path = "../../../shared/model/src/lower/tests/samples.rs"]
pub mod samples;

use std::sync::{Arc, Mutex};

use sunlit_model::capability::{Capabilities, Family};
use sunlit_model::flatzinc::{Arg, Model, Output, Value};
use sunlit_model::objective::Objective;
use sunlit_model::{check, flatzinc};

pub use self::models::{annotate, describe, graph, read, resource, rounds, schedule, tour};
use crate::confine::MAX_MAGNITUDE;
use crate::member::{Ending, Job, Link, PreparedJob, Report, decode_values};
use crate::solver::{Engine, Solver};

/// A task that reports and prints every variable.
pub fn task(mut model: Model, options: &[&str]) -> PreparedJob {
    let capabilities = Capabilities {
        family: Family::Learning,
        max_value: MAX_MAGNITUDE as u64,
        max_exact: MAX_MAGNITUDE as u64,
        floats: false,
        all_solutions: true,
        parallel: false,
        live_bounds: true,
    };
    let solver = Solver {
        id: "huub".into(),
        version: String::new(),
        engine: Engine::Huub,
        capabilities,
        free_search: false,
        synthesized_search: false,
        options: options.iter().map(|&option| option.into()).collect(),
        wait: None,
        restart: None,
        max_restarts: None,
    };
    let job = Job::new(solver, Default::default(), Default::default());
    if model.outputs.is_empty() {
        model.outputs =
            model.var_ids().map(|id| Output { name: "x".into(), value: Arg::from(id), index_sets: vec![] }).collect();
    }
    PreparedJob { job, reported: model.var_ids().collect(), model }
}

/// Runs an engine with `offer` waiting for it. Checks each solution and bound that it reports.
pub fn solve(
    engine: fn(PreparedJob, &Link) -> anyhow::Result<Ending>,
    task: PreparedJob,
    offer: Option<(i64, &str)>,
) -> (Vec<Vec<Value>>, Ending) {
    let (model, reports) = (task.model.clone(), Arc::new(Mutex::new(Vec::new())));
    let sink = Arc::clone(&reports);
    let link = Link::new(move |report| sink.lock().unwrap().push(report));
    if let Some((objective, values)) = offer {
        link.offer(Objective::Int(objective), values.into());
    }
    let ending = engine(task, &link).unwrap();
    let (mut found, mut bounds) = (Vec::new(), Vec::new());
    for report in reports.lock().unwrap().iter() {
        match report {
            Report::Solution { objective, values } => {
                let values = decode_values(values).unwrap();
                assert!(check::verify(&model, &values).is_ok(), "{values:?} breaks {}", describe(&model));
                assert_eq!(*objective, model.objective_of(&values));
                found.push(values);
            }
            Report::Bound(bound) => bounds.push(*bound),
            _ => {}
        }
    }
    if let Some((sense, best)) = model.goal.sense().zip(found.last().and_then(|values| model.objective_of(values))) {
        assert!(bounds.iter().all(|&bound| !sense.is_better(best, bound)));
    }
    (found, ending)
}
