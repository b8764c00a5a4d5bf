//! Chooses solvers for an instance from how they did on known ones.

mod allocation;
mod forest;
mod prediction;
mod scaling;
mod sunny;
#[cfg(test)]
pub(crate) mod testing;
mod training;
mod unmeasured;
mod weighted;

use serde::{Deserialize, Serialize};

pub use self::prediction::{Neighbour, NeighbourRun, Prediction, Predictor, Request, predict};
pub(crate) use self::training::Training;
use crate::objective::Sense;
use crate::schedule::Schedule;

/// A way of choosing solvers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Selector {
    /// A forest weighs the known instances, and the cores are shared out to do best on them.
    #[default]
    Default,
    /// Exactly the portfolio paper's SUNNY.
    Sunny,
}

impl Selector {
    /// Trains on `training` and plans each query. A plan does not depend on the other queries.
    pub(crate) fn advise(self, training: &Training, setting: &Setting, queries: &[Query]) -> Vec<Advice> {
        match self {
            Self::Default => weighted::advise(training, setting, queries),
            Self::Sunny => sunny::advise(training, setting, queries),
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
    /// The features to go by.
    pub features: Vec<usize>,
    pub cores: usize,
    pub seconds: f64,
    pub k: Option<usize>,
    pub backup: Option<usize>,
}

/// A selector's answer for one query.
pub(crate) struct Advice {
    /// It may leave cores out.
    pub schedule: Schedule,
    /// All of the setting's solvers, best first.
    pub ranking: Vec<usize>,
    /// The rows that counted most, each with its share of the say.
    pub neighbours: Vec<(usize, f64)>,
    /// Why this plan, in a sentence.
    pub reason: &'static str,
}

/// `items` from the highest rating to the lowest; ties keep their order.
fn best_first(items: &[usize], rating: impl Fn(usize) -> f64) -> Vec<usize> {
    let mut rated: Vec<(f64, usize)> = items.iter().map(|&item| (rating(item), item)).collect();
    rated.sort_by(|a, b| b.0.total_cmp(&a.0));
    rated.into_iter().map(|(_, item)| item).collect()
}
