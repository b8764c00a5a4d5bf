//! From the flat problem to a schedule.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use sunlit_engines::cost;
use sunlit_model::flatzinc::Model;
use sunlit_model::trust::Demands;
use sunlit_portfolio::features::{self, Features};
use sunlit_portfolio::run::{Member, Policy, Survey};
use sunlit_portfolio::select::{self, PlanningInput, Prediction, Selector};
use sunlit_system::tool;

use super::problem::FlatProblem;
use super::setup::Setup;
use crate::environment::Environment;
use crate::flatten::flatten;
use crate::input::Inputs;
use crate::request::{PortfolioOptions, RunOptions};

/// The span of the schedule when there is no time limit: the paper's half hour.
const DEFAULT_HORIZON: f64 = 1800.0;
/// An outside extractor holds a core, so it does not get for ever.
const EXTRACTOR_PATIENCE: Duration = Duration::from_secs(300);

pub fn predict(
    problem: &FlatProblem,
    setup: &Setup,
    portfolio: &[String],
    extractor: Option<Command>,
) -> Result<Prediction> {
    // No plan names an improver, but a plan counts on its help.
    let members = setup.config.members.iter();
    let improvers = members.filter(|member| member.is_improver() && may_run(member, setup, &problem.demands));
    let portfolio: Vec<String> = portfolio.iter().chain(improvers.map(|member| &member.id)).cloned().collect();
    predict_with(None, &problem.model, &problem.path, setup, &portfolio, extractor)
}

/// What the policy goes by, besides the prediction.
pub fn survey(model: &Model, setup: &Setup) -> Survey {
    let mut survey = Survey::of(model);
    (survey.memory_limit, survey.is_plan_given) = (Some(setup.memory_limit), setup.plan.is_some());
    survey.costs = setup.solvers.iter().map(|solver| (solver.id.clone(), cost::of(solver, model))).collect();
    survey
}

fn may_run(member: &Member, setup: &Setup, demands: &Demands) -> bool {
    let is_switched_off = member.is_improver()
        && setup.config.members.len() > 1
        && matches!(setup.config.policy, Policy::Cooperative(mechanisms) if !mechanisms.lns);
    !is_switched_off && demands.refusal(&member.capabilities).is_none()
}

/// What a run with this tuning would predict, or else what `selector` does.
pub fn preview(
    model: &Inputs,
    tuning: PortfolioOptions,
    selector: Option<Selector>,
    environment: &Environment,
) -> Result<Prediction> {
    let setup = Setup::new(&RunOptions { tuning, ..RunOptions::default() }, environment, None)?;

    let flat = flatten(model, environment, None)?;
    let demands = Demands::of(&flat.model);
    let able = setup.config.members.iter().filter(|member| may_run(member, &setup, &demands));
    let portfolio: Vec<String> = able.map(|member| member.id.clone()).collect();
    ensure!(!portfolio.is_empty(), "no solver of the portfolio can take this model");
    predict_with(selector, &flat.model, &flat.path, &setup, &portfolio, setup.extractor())
}

fn predict_with(
    selector: Option<Selector>,
    model: &Model,
    path: &Path,
    setup: &Setup,
    portfolio: &[String],
    extractor: Option<Command>,
) -> Result<Prediction> {
    let tuning = &setup.options.tuning;
    let features = match extractor {
        Some(mut command) => extract(command.arg(path)).context("the feature extractor failed")?,
        None => features::one_pass(model),
    };
    let parallel = setup.solvers.iter().filter(|solver| solver.capabilities.parallel);
    let request = PlanningInput {
        features: &features,
        sense: model.goal.sense(),
        portfolio,
        parallel: &parallel.map(|solver| solver.id.clone()).filter(|id| portfolio.contains(id)).collect::<Vec<_>>(),
        cores: setup.config.cores,
        seconds: setup.config.time_limit.unwrap_or(DEFAULT_HORIZON),
        k: tuning.neighbours,
        backup: tuning.backup.as_deref().filter(|backup| portfolio.iter().any(|id| id == backup)),
        selector: selector.unwrap_or(if setup.config.policy == Policy::Sunny {
            Selector::Sunny
        } else {
            Selector::Default
        }),
    };
    Ok(select::predict(setup.knowledge(), &request))
}

fn extract(command: &mut Command) -> Result<Features> {
    serde_json::from_str(&tool::output(command, EXTRACTOR_PATIENCE)?)
        .context("it should print a JSON object of numbers")
}
