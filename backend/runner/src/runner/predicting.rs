//! From the flat problem to a schedule.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result};
use sunlit_engines::cost;
use sunlit_model::flatzinc::Model;
use sunlit_portfolio::experience::Experience;
use sunlit_portfolio::features::{self, Features};
use sunlit_portfolio::preview::{Planner, Preview, Subject};
use sunlit_portfolio::prior::Prior;
use sunlit_portfolio::run::Survey;
use sunlit_portfolio::select::{Prediction, Predictor, Selector};
use sunlit_system::tool;

use super::notebook::Notebook;
use super::problem::FlatProblem;
use super::setup::Setup;
use crate::environment::Environment;
use crate::flatten::flatten;
use crate::input::Inputs;
use crate::request::{PortfolioOptions, RunOptions};
use crate::source_check::ModelText;

/// An outside extractor holds a core, so it does not get for ever.
const EXTRACTOR_PATIENCE: Duration = Duration::from_secs(300);

/// A prediction, and the features that it went by.
#[derive(Default)]
pub struct Foresight {
    pub features: Features,
    pub prediction: Prediction,
    pub prior: Prior,
}

pub fn predict(
    problem: &FlatProblem,
    setup: &Setup,
    portfolio: &[String],
    extractor: Option<Command>,
    experience: Option<&Experience>,
) -> Result<Foresight> {
    let FlatProblem { model, path, demands, .. } = problem;
    let (features, predictor) = (features_of(model, path, extractor)?, Predictor::new(setup.knowledge()));
    let (prediction, prior) =
        planner(&predictor, setup, experience).predict(&features, model.goal.sense(), demands, portfolio);
    Ok(Foresight { features, prediction, prior })
}

/// What the policy goes by, besides the prediction.
pub fn survey(model: &Model, setup: &Setup) -> Survey {
    let mut survey = Survey::of(model);
    (survey.memory_limit, survey.is_plan_given) = (Some(setup.memory_limit), setup.plan.is_some());
    survey.costs = setup.solvers.iter().map(|solver| (solver.id.clone(), cost::of(solver, model))).collect();
    let lister = setup.solvers.iter().find(|solver| solver.lists_each_output_once());
    survey.lister_without_repeats = lister.map(|solver| solver.id.clone());
    survey
}

/// What a run with this tuning would open with, on the advice of `selector` if one is given.
pub fn preview(
    model: &Inputs,
    tuning: PortfolioOptions,
    selector: Option<Selector>,
    environment: &Environment,
) -> Result<Preview> {
    let setup = Setup::new(&RunOptions { tuning, ..RunOptions::default() }, environment, None)?;
    let flat = flatten(model, environment, None)?;
    let mut survey = survey(&flat.model, &setup);
    survey.has_specialist = sunlit_improve::has_specialist(&flat.model);
    let subject = Subject::new(&flat.model, features_of(&flat.model, &flat.path, setup.extractor())?, survey);
    let predictor = Predictor::new(setup.knowledge());
    let source = flat.source.as_ref().filter(|_| setup.options.tuning.learn == Some(true));
    let experience = source.map(|source| Notebook::of(environment.home(), &ModelText::read(source)).read());
    let mut planner = planner(&predictor, &setup, experience.iter().flatten().next());
    planner.selector = selector.unwrap_or(planner.selector);
    let mut preview = planner.preview(&subject).context("no solver of the portfolio can take this model")?;
    if let Some(Err(error)) = &experience {
        preview.prediction.reason += &format!(" Earlier runs are not used: {error:#}.");
    }
    Ok(preview)
}

fn planner<'a>(predictor: &'a Predictor<'a>, setup: &'a Setup, experience: Option<&'a Experience>) -> Planner<'a> {
    let (mut planner, tuning) = (Planner::new(predictor, &setup.config), &setup.options.tuning);
    (planner.k, planner.backup, planner.experience) = (tuning.neighbours, tuning.backup.as_deref(), experience);
    planner
}

fn features_of(model: &Model, path: &Path, extractor: Option<Command>) -> Result<Features> {
    match extractor {
        Some(mut command) => extract(command.arg(path)).context("the feature extractor failed"),
        None => Ok(features::structural(model)),
    }
}

fn extract(command: &mut Command) -> Result<Features> {
    serde_json::from_str(&tool::output(command, EXTRACTOR_PATIENCE)?)
        .context("it should print a JSON object of numbers")
}
