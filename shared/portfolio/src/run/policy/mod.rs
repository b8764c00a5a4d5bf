//! Policies say who runs. They read the ledger and the workers' progress, and conclude nothing about the problem.

mod adaptive;
mod paper;
mod planning;

use serde::{Deserialize, Serialize};

use self::adaptive::Adaptive;
use self::paper::Paper;
use super::config::{Config, Policy};
use super::state::RunState;
use crate::event::AttemptId;
use crate::schedule::Schedule;

/// Gives out the cores of one search.
pub trait Scheduler {
    /// The model is flat, and the members that cannot take it are gone.
    fn begin(&mut self, state: &mut RunState);

    /// Returns whether it was waiting for one.
    fn take_prediction(&mut self, schedule: Schedule) -> bool;

    /// Starts, suspends and restarts workers as is due. It is called after every input.
    fn serve(&mut self, state: &mut RunState);

    /// When it next wants to serve, if nothing happens before.
    fn next_deadline(&self, state: &RunState) -> Option<f64>;

    /// Whether it has its plan. From then on, it leaves no attempt live only if no member is left.
    fn has_planned(&self) -> bool;

    /// Ends a live attempt that has crashed or given up.
    fn take_failure(&mut self, state: &mut RunState, attempt: AttemptId, reason: String);

    /// Ends one of these live attempts, which come with the bytes that they hold.
    fn free_memory(&mut self, state: &mut RunState, usage: &[(AttemptId, u64)]);

    /// All its turns are over, since the cores were needed for something else.
    fn vacate(&mut self);

    /// What it makes of its plan, once it has the prediction.
    fn opening(&self, state: &RunState) -> Opening;
}

/// How a policy gives out the cores before any progress is measured. It is a prediction.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Opening {
    /// The schedule of the run's `planned` event.
    pub schedule: Schedule,
    /// Every member that gets time, those with the most first.
    pub placements: Vec<Placement>,
    /// The cores that the portfolio cannot use.
    pub idle_cores: usize,
}

/// What one member gets in an [`Opening`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Placement {
    /// The member's id.
    pub solver: String,
    /// How many searches it runs, each with its own seed.
    pub workers: usize,
    /// How many threads the first has. Any other has one.
    pub threads: usize,
    /// Its share of the machine, in cores.
    pub cores: f64,
    /// Whether it has cores of its own, or else takes turns.
    pub is_dedicated: bool,
    /// Why, in a sentence.
    pub reason: String,
}

#[derive(Clone, Debug)]
pub enum AnyPolicy {
    Paper(Paper),
    Adaptive(Box<Adaptive>),
}

impl AnyPolicy {
    pub fn new(config: &Config) -> Self {
        match config.policy {
            Policy::Sunny => Self::Paper(Paper::new(config.cores)),
            Policy::Cooperative(_) => Self::Adaptive(Box::default()),
        }
    }

    pub fn get(&self) -> &dyn Scheduler {
        match self {
            Self::Paper(policy) => policy,
            Self::Adaptive(policy) => policy.as_ref(),
        }
    }

    pub fn get_mut(&mut self) -> &mut dyn Scheduler {
        match self {
            Self::Paper(policy) => policy,
            Self::Adaptive(policy) => policy.as_mut(),
        }
    }
}
