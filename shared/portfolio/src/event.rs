//! What a run tells its watchers: the terminal, the playground and saved records.

use serde::{Deserialize, Serialize};
use sunlit_model::objective::{Objective, Sense};

use crate::account::Account;
use crate::checks::Checks;
use crate::conflict::Conflict;
use crate::schedule::Schedule;

/// The version of the event format, which [`EventKind::Started`] carries.
pub const EVENT_FORMAT: u32 = 1;

/// Identifies one start of a solver within a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct AttemptId(pub usize);

/// Something that happened in a run. As JSON it is one flat object with a `type`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Event {
    /// Seconds since the run began.
    pub time: f64,
    /// What happened.
    #[serde(flatten)]
    pub kind: EventKind,
}

/// An event as it is sent. The last has further fields, which readers of earlier releases skip.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct EventLine {
    /// What happened.
    #[serde(flatten)]
    pub event: Event,
    /// Which checks the result has passed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub checks: Option<Checks>,
    /// What a study found.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub account: Option<Account>,
}

impl From<Event> for EventLine {
    fn from(event: Event) -> Self {
        Self { event, checks: None, account: None }
    }
}

/// The kinds of [`Event`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum EventKind {
    /// The first event. The model is being compiled, on the first core.
    Started {
        /// [`EVENT_FORMAT`].
        format: u32,
        /// How many cores the run may use.
        cores: usize,
        /// In seconds.
        time_limit: Option<f64>,
        /// The ids of the solvers that may run.
        portfolio: Vec<String>,
    },
    /// The model is flat and solvers can start.
    Compiled {
        /// `None` for a satisfaction problem.
        sense: Option<Sense>,
    },
    /// The predicted schedule, which counts from this event.
    Planned {
        /// The prediction.
        schedule: Schedule,
    },
    /// An attempt entered a state, which lasts until its next such event.
    Attempt {
        /// Which attempt.
        attempt: AttemptId,
        /// Its solver.
        solver: String,
        /// The cores that it holds, or last held.
        cores: Vec<usize>,
        /// The new state.
        state: AttemptState,
        /// Why it failed.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        reason: Option<String>,
    },
    /// A new solution was accepted; when optimising, it is better than all before.
    Solution {
        /// Who found it.
        solver: String,
        /// `None` for a satisfaction problem.
        objective: Option<Objective>,
        /// Whether every constraint could be checked.
        checked: bool,
    },
    /// The model's own output for the latest solution that was printed.
    Output {
        /// Without the separator line.
        text: String,
    },
    /// No solution is better than this value.
    Bound {
        /// Who proved it.
        solver: String,
        /// The proven bound.
        value: Objective,
    },
    /// Something that the user should know.
    Warning {
        /// One sentence.
        message: String,
    },
    /// Why there is no solution, when asked for.
    Conflict(Conflict),
    /// The last event.
    Finished(Verdict),
    /// A kind from a later release, which readers skip.
    #[serde(other)]
    Unrecognized,
}

/// The states of an attempt. The last four are final.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum AttemptState {
    /// Translating the model for its solver.
    Compiling,
    /// Searching.
    Running,
    /// Stopped in memory, holding no core.
    Suspended,
    /// Ended by us, to start again from a better bound.
    Restarted,
    /// Ended by us.
    Stopped,
    /// Ended its search.
    Finished,
    /// Crashed, refused the model or gave a wrong answer.
    Failed,
}

/// What is known about the problem at the end of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    /// There is a solution; nothing more is claimed.
    Satisfied,
    /// The last solution is optimal.
    Optimal,
    /// Every solution was found.
    AllSolutions,
    /// There is no solution.
    Unsatisfiable,
    /// The objective improves without end.
    Unbounded,
    /// Nothing is known.
    Unknown,
    /// The model has a mistake, or every solver failed.
    Error,
}

impl Outcome {
    /// Whether the outcome leaves nothing to find for a problem with this direction.
    pub fn is_settled(self, sense: Option<Sense>) -> bool {
        match self {
            Self::Satisfied => sense.is_none(),
            Self::Optimal | Self::AllSolutions | Self::Unsatisfiable | Self::Unbounded => true,
            Self::Unknown | Self::Error => false,
        }
    }
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Verdict {
    /// What is known.
    pub outcome: Outcome,
    /// The best solution's objective.
    pub objective: Option<Objective>,
    /// The best proven bound.
    pub bound: Option<Objective>,
    /// Who gave the proof, or else the best solution.
    pub solver: Option<String>,
    /// The error, or why no more is claimed.
    pub message: Option<String>,
}

impl Verdict {
    /// A verdict with no solver's answer behind it.
    pub fn bare(outcome: Outcome, message: Option<String>) -> Self {
        Self { outcome, objective: None, bound: None, solver: None, message }
    }
}
