//! A run's plan without the run.

use super::config::Config;
use super::messages::ModelSummary;
use super::policy::{AnyPolicy, Opening};
use super::state::RunState;
use super::survey::Survey;
use crate::prior::Prior;
use crate::select::Prediction;

/// How the policy of `config` would give out the cores on this prediction, before any progress is measured.
pub fn opening(
    config: &Config,
    model: &ModelSummary,
    survey: &Survey,
    prediction: &Prediction,
    prior: &Prior,
) -> Opening {
    let mut state = RunState { survey: survey.clone(), prior: prior.clone(), ..RunState::new(config.clone()) };
    state.begin(model.clone());
    let mut policy = AnyPolicy::new(config);
    policy.get_mut().begin(&mut state);
    if policy.get_mut().take_prediction(prediction.schedule.clone()) {
        state.rank(&prediction.ranking);
    }
    policy.get().opening(&state)
}
