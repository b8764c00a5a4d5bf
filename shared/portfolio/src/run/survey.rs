//! What is known of a model and the machine before any solver starts.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use sunlit_model::flatzinc::Model;
use sunlit_model::mip::Linearity;
use sunlit_model::objective::Objective;

/// What a worker takes before it has searched at all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Cost {
    /// To load the model.
    pub seconds: f64,
    /// Held once it has.
    pub bytes: u64,
}

impl Cost {
    /// An estimate.
    pub fn new(seconds: f64, bytes: u64) -> Self {
        Self { seconds, bytes }
    }
}

/// What the default policy goes by, besides the prediction. The default says nothing.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Survey {
    /// By member id.
    pub costs: BTreeMap<String, Cost>,
    /// Whether the model is linear or nearly so.
    pub is_linear: bool,
    /// Whether it has continuous variables.
    pub has_floats: bool,
    /// Whether local search has moves made for the model. In a run, it says so itself.
    pub has_specialist: bool,
    /// The member that lists just one of the solutions that print the same.
    pub lister_without_repeats: Option<String>,
    /// The bytes that all workers may hold.
    pub memory_limit: Option<u64>,
    /// Whether the schedule is the user's, and so not to be fitted to the model and the cores.
    pub is_plan_given: bool,
    /// A bound that an earlier run proved on the same model.
    pub saved_bound: Option<Objective>,
}

impl Survey {
    /// What the stored features of a model tell, for a simulation. Whether there is a specialist is a guess.
    pub(crate) fn from_features(value: impl Fn(&str) -> f32) -> Self {
        Self {
            is_linear: value("st1_linear") > 0.0,
            has_floats: value("st1_continuous") > 0.0,
            has_specialist: value("st1_known_cost") > 0.0 || (value("st1_assigned") >= 0.9 && value("s_goal") > 1.0),
            ..Self::default()
        }
    }

    /// What one pass over the model tells.
    pub fn of(model: &Model) -> Self {
        let linearity = Linearity::of(model);
        Self { is_linear: linearity.is_nearly_linear(), has_floats: linearity.has_floats, ..Self::default() }
    }
}
