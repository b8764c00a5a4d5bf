//! What passes between the conductor, the page's script and the workers.

use serde::{Deserialize, Serialize};
use sunlit_model::objective::Objective;
use sunlit_portfolio::event::AttemptId;

/// Something that the conductor is told.
#[derive(Clone, Debug, Deserialize)]
#[serde(tag = "type", rename_all = "snake_case", rename_all_fields = "camelCase")]
#[non_exhaustive]
pub enum News {
    /// The model is flat.
    Compiled {
        /// Made with the neutral library.
        flat_zinc: String,
        /// Whether the source speaks of floats, which a contradiction leaves no trace of.
        has_floats: bool,
    },
    /// The run cannot go on.
    Broken {
        /// Why.
        message: String,
    },
    /// A worker spoke.
    Report {
        /// Its attempt.
        attempt: AttemptId,
        /// In the member protocol.
        line: String,
    },
    /// A worker crashed or gave up.
    Failed {
        /// Its attempt.
        attempt: AttemptId,
        /// Why.
        reason: String,
    },
    /// The user wants the best answer now.
    Stop,
}

/// Something for the page's script to do.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the variants say what their fields are")]
pub enum Order {
    /// Start a worker for an attempt, with its [`Assignment`] as JSON.
    Start { attempt: AttemptId, assignment: String },
    /// Hold the attempt's worker at its next [`Port::pause`], or let it go on.
    Hold { attempt: AttemptId, held: bool },
    /// Offer it a solution, as a line of the member protocol.
    Share { attempt: AttemptId, line: String },
    /// End it.
    End { attempt: AttemptId },
    /// Draw and print the best solution, which has these reported values.
    Present { values: String },
    /// Show an event, as a line of JSON.
    Show { line: String },
    /// Show the final event, once the best solution is printed.
    Finish { line: String },
}

/// The instructions for one worker.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Assignment {
    pub(crate) solver: String,
    pub(crate) seed: u64,
    /// What is left of the time limit.
    pub(crate) seconds: f64,
    /// Only solutions strictly better than this are wanted.
    pub(crate) bound: Option<Objective>,
    /// The reported values of a solution to start from.
    pub(crate) hint: Option<String>,
}

/// What a worker has around it.
#[allow(async_fn_in_trait, reason = "a worker has one thread")]
pub trait Port {
    /// The time, from any origin.
    fn seconds(&self) -> f64;

    /// Sends the conductor a line of the member protocol.
    fn send(&self, line: &str);

    /// Takes the line of the latest [`Order::Share`].
    fn take_offer(&self) -> Option<String>;

    /// Lets messages in, and waits for as long as the worker is held.
    async fn pause(&self);

    /// Starts MiniZinc on a model, with these options as JSON.
    fn start_minizinc(&self, model: &str, options: &str);

    /// The next message of MiniZinc's JSON stream. The last has the type `exit`.
    async fn hear_minizinc(&self) -> String;
}
