//! The plan that a run would open with. The command line, the server and the playground all get theirs here.

use serde::{Deserialize, Serialize};
use sunlit_model::flatzinc::Model;
use sunlit_model::objective::Sense;
use sunlit_model::trust::Demands;

use crate::experience::Experience;
use crate::features::Features;
use crate::prior::Prior;
use crate::run::{self, Config, Member, ModelSummary, Placement, Policy, Survey};
use crate::select::{PlanningInput, Prediction, Predictor, Selector};

/// The span of the schedule when there is no time limit: the paper's half hour.
const DEFAULT_HORIZON: f64 = 1800.0;

/// A prediction, and what the policy makes of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Preview {
    /// Its schedule is that of the run's `planned` event.
    #[serde(flatten)]
    pub prediction: Prediction,
    /// What is expected of each worker.
    #[serde(default)]
    pub prior: Prior,
    /// Every member that gets time, and why.
    pub placements: Vec<Placement>,
    /// The cores that the portfolio cannot use.
    pub idle_cores: usize,
}

/// What a plan needs to know of a model.
#[derive(Clone, Debug)]
pub struct Subject {
    features: Features,
    sense: Option<Sense>,
    demands: Demands,
    survey: Survey,
}

impl Subject {
    /// The features and the survey are the model's.
    pub fn new(model: &Model, features: Features, survey: Survey) -> Self {
        Self { features, sense: model.goal.sense(), demands: Demands::of(model), survey }
    }
}

/// Plans for one run.
#[non_exhaustive]
pub struct Planner<'a> {
    predictor: &'a Predictor<'a>,
    config: &'a Config,
    /// The number of neighbours, if not the selector's own choice.
    pub k: Option<usize>,
    /// Who gets SUNNY's time for the neighbours that nobody solved.
    pub backup: Option<&'a str>,
    /// At first the policy's own.
    pub selector: Selector,
    /// What earlier runs of the model have taught. Only the default selector heeds it.
    pub experience: Option<&'a Experience>,
}

impl<'a> Planner<'a> {
    /// For a run with these settings.
    pub fn new(predictor: &'a Predictor<'a>, config: &'a Config) -> Self {
        let selector = if config.policy == Policy::Sunny { Selector::Sunny } else { Selector::Default };
        Self { predictor, config, k: None, backup: None, selector, experience: None }
    }

    /// The selector's advice on `solvers`. It counts on the help of the improvers that can take the model.
    pub fn predict(
        &self,
        features: &Features,
        sense: Option<Sense>,
        demands: &Demands,
        solvers: &[String],
    ) -> (Prediction, Prior) {
        let improvers = self.able(demands).filter(|member| member.is_improver() && !solvers.contains(&member.id));
        let portfolio: Vec<String> = solvers.iter().chain(improvers.map(|member| &member.id)).cloned().collect();
        let parallel = self.config.members.iter().filter(|member| member.capabilities.parallel);
        let (mut prediction, mut prior) = self.predictor.foresee(&PlanningInput {
            features,
            sense,
            portfolio: &portfolio,
            parallel: &parallel.map(|member| member.id.clone()).filter(|id| portfolio.contains(id)).collect::<Vec<_>>(),
            cores: self.config.cores,
            seconds: self.seconds(),
            k: self.k,
            backup: self.backup.filter(|backup| portfolio.iter().any(|id| id == backup)),
            selector: self.selector,
        });
        if let Some(experience) = self.experience.filter(|_| self.selector == Selector::Default) {
            experience.apply(features, &portfolio, &mut prediction, &mut prior);
        }
        (prediction, prior)
    }

    /// `None` if no member can take the model.
    pub fn preview(&self, Subject { features, sense, demands, survey }: &Subject) -> Option<Preview> {
        self.able(demands).next()?;
        let solvers = self.able(demands).filter(|member| !member.is_improver()).map(|member| member.id.clone());
        let (mut prediction, prior) = self.predict(features, *sense, demands, &solvers.collect::<Vec<_>>());
        let refusal = |member: &Member| Some((member.id.clone(), demands.refusal(&member.capabilities)?));
        let refusals = self.config.members.iter().filter_map(refusal).collect();
        let summary = ModelSummary { sense: *sense, refusals, ..ModelSummary::default() };
        let config = Config { time_limit: Some(self.seconds()), ..self.config.clone() };
        let opening = run::opening(&config, &summary, survey, &prediction, &prior);
        let names = |prediction: &Prediction| prediction.schedule.cores.concat().into_iter().map(|slot| slot.solver);
        let advised = names(&prediction);
        prediction.schedule = opening.schedule;
        if !advised.eq(names(&prediction)) {
            prediction.reason =
                "The policy has fitted the schedule to this model, these solvers and these cores.".into();
        }
        Some(Preview { prediction, prior, placements: opening.placements, idle_cores: opening.idle_cores })
    }

    fn seconds(&self) -> f64 {
        self.config.time_limit.unwrap_or(DEFAULT_HORIZON)
    }

    fn able(&self, demands: &Demands) -> impl Iterator<Item = &Member> {
        let Config { members, policy, .. } = self.config;
        let has_no_improvers =
            members.len() > 1 && matches!(policy, Policy::Cooperative(mechanisms) if !mechanisms.lns);
        let is_on = move |member: &&Member| !(member.is_improver() && has_no_improvers);
        members.iter().filter(is_on).filter(|member| demands.refusal(&member.capabilities).is_none())
    }
}
