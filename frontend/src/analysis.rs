//! What passes between the page and the wasm module in its worker.

use serde::{Deserialize, Serialize};
use sunlit_shared::api::OfferedSolver;
use sunlit_shared::objective::Sense;
use sunlit_shared::select::Selector;

/// The most cores that are planned for or drawn.
pub const MOST_CORES: usize = 1024;

/// What to predict a schedule for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Options {
    /// How many cores to fill.
    pub cores: usize,
    /// The time limit.
    pub seconds: f64,
    /// The number of neighbours, if not the selector's own choice.
    #[serde(default)]
    pub k: Option<usize>,
    /// How to choose.
    #[serde(default)]
    pub selector: Selector,
    /// The portfolio, if not the [usual one](KnowledgeFacts::portfolio).
    #[serde(default)]
    pub solvers: Option<Vec<OfferedSolver>>,
    /// Whether the user picked these solvers from more, so that each is to have a core if there are enough.
    #[serde(default)]
    pub is_selection: bool,
}

/// The size and kind of a flat model.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ModelFacts {
    /// How many variables it has.
    pub variables: usize,
    /// How many constraints it has.
    pub constraints: usize,
    /// `None` for a satisfaction problem.
    pub sense: Option<Sense>,
}

/// What a knowledge base covers.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct KnowledgeFacts {
    /// How many instances it has.
    pub instances: usize,
    /// How many different models they come from.
    pub problems: usize,
    /// The solvers that it has runs of.
    pub solvers: Vec<OfferedSolver>,
    /// Those and the solvers of `sunlit setup`, strongest first.
    pub portfolio: Vec<OfferedSolver>,
}
