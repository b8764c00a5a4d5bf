//! Chooses solvers for an instance from how they did on known ones.

mod allocation;
mod forest;
#[cfg(not(target_family = "wasm"))]
mod learners;
mod marks;
mod prediction;
mod prospects;
mod scaling;
mod sunny;
#[cfg(test)]
pub(crate) mod testing;
mod training;
mod tuned;
mod unmeasured;
mod weighted;

use serde::{Deserialize, Serialize};

pub use self::prediction::{Neighbour, NeighbourRun, PlanningInput, Prediction, Predictor, predict};
pub(crate) use self::training::Training;
use sunlit_model::objective::Sense;

use crate::prior::Prior;
use crate::schedule::Schedule;

/// A way of choosing solvers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub enum Selector {
    /// A forest weighs the known instances, and the cores are shared out to do best on them.
    #[default]
    Default,
    /// Exactly the portfolio paper's SUNNY.
    Sunny,
    /// The default's plan for the whole base, whatever the instance.
    Fixed,
    /// SUNNY with learned features and k.
    TunedSunny,
    /// A short static schedule, then the best solver of the k nearest instances.
    #[serde(rename = "3s")]
    ThreeS,
    /// A random forest that names the best solver. Like the two below, it is left out of the browser for its size.
    #[cfg(not(target_family = "wasm"))]
    RandomForest,
    /// Support vector machines that name the best solver.
    #[cfg(not(target_family = "wasm"))]
    Svm,
    /// SATzilla's cost-sensitive forests, one for each pair of solvers.
    #[cfg(not(target_family = "wasm"))]
    Satzilla,
}

impl std::fmt::Display for Selector {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(f)
    }
}

impl Selector {
    /// Every selector.
    #[cfg(not(target_family = "wasm"))]
    pub const ALL: [Self; 8] = [
        Self::Default,
        Self::Sunny,
        Self::Fixed,
        Self::TunedSunny,
        Self::ThreeS,
        Self::RandomForest,
        Self::Svm,
        Self::Satzilla,
    ];

    /// Trains on `training` and plans each query. A plan does not depend on the other queries.
    pub(crate) fn advise(self, training: &Training, setting: &Setting, queries: &[Query]) -> Vec<Advice> {
        match self {
            Self::Default => weighted::advise(training, setting, queries),
            Self::Sunny => sunny::advise(training, setting, queries),
            Self::Fixed => vec![weighted::fixed(training, setting); queries.len()],
            Self::TunedSunny => sunny::advise(training, &tuned::sunny_setting(training, setting), queries),
            Self::ThreeS => tuned::three_s(training, setting, queries),
            #[cfg(not(target_family = "wasm"))]
            Self::RandomForest => learners::random_forest(training, setting, queries),
            #[cfg(not(target_family = "wasm"))]
            Self::Svm => learners::svm(training, setting, queries),
            #[cfg(not(target_family = "wasm"))]
            Self::Satzilla => learners::satzilla(training, setting, queries),
        }
    }
}

/// An instance to plan for.
#[derive(Clone, Copy)]
pub(crate) struct Query<'a> {
    /// In the base's order; NaN where unknown.
    pub features: &'a [f32],
    pub sense: Option<Sense>,
}

/// What a plan may use. Solvers are columns of the [`Training`] table.
#[derive(Clone)]
pub(crate) struct Setting {
    /// The one-thread members to choose from; never empty. Ties go to the earlier.
    pub solvers: Vec<usize>,
    /// Those of them that may hold several cores.
    pub parallel: Vec<usize>,
    /// The members that take their own turns on the last core of any plan for an optimisation problem.
    pub improvers: Vec<usize>,
    /// The features to go by.
    pub features: Vec<usize>,
    /// There is a plan for each of these numbers of cores.
    pub cores: Vec<usize>,
    pub seconds: f64,
    pub k: Option<usize>,
    pub backup: Option<usize>,
}

/// A selector's answer for one query.
#[derive(Clone, Default)]
pub(crate) struct Advice {
    /// For each of the setting's numbers of cores, a schedule that may leave cores out, and why, in a sentence.
    pub plans: Vec<(Schedule, &'static str)>,
    /// All of the setting's solvers, best first.
    pub ranking: Vec<usize>,
    /// The rows that counted most, each with its share of the say.
    pub neighbours: Vec<(usize, f64)>,
    /// Only the default selector expects anything.
    pub prior: Prior,
}

impl Setting {
    /// The solvers and the improvers.
    pub fn workers(&self) -> Vec<usize> {
        [&self.solvers[..], &self.improvers].concat()
    }

    /// For each number of cores, a core for each of the first solvers of `ranking`.
    pub fn one_core_each(&self, training: &Training, ranking: &[usize]) -> impl Iterator<Item = Schedule> {
        let solvers = ranking.iter().map(|&solver| training.solver(solver));
        self.cores.iter().map(move |&cores| Schedule::one_core_each(solvers.clone().take(cores), self.seconds))
    }
}

/// `items` from the highest rating to the lowest; ties keep their order.
fn best_first(items: &[usize], rating: impl Fn(usize) -> f64) -> Vec<usize> {
    let mut rated: Vec<(f64, usize)> = items.iter().map(|&item| (rating(item), item)).collect();
    rated.sort_by(|a, b| b.0.total_cmp(&a.0));
    rated.into_iter().map(|(_, item)| item).collect()
}
