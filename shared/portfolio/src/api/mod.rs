//! The bodies of the server's HTTP API, which the server and the playground share.

mod options;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use sunlit_model::objective::Objective;
use sunlit_model::source::SourceFile;

pub use self::options::{Options, TextForm};
use crate::event::Verdict;
use crate::schedule::Schedule;
use crate::select::Selector;

/// The path under which this version of the API lives, relative to the page.
pub const API_PATH: &str = "api/v1";
/// Where `sunlit serve` listens unless told otherwise.
pub const DEFAULT_PORT: u16 = 8421;

/// How the verdict's message begins for a run that its server did not live to finish.
pub const INTERRUPTED: &str = "interrupted: ";

/// What a server offers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct ServerInfo {
    /// Sunlit's version.
    pub version: String,
    /// The usable solvers, strongest first.
    pub solvers: Vec<OfferedSolver>,
    /// Past these, a submission is refused.
    pub limits: Limits,
}

/// A solver that a server can run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct OfferedSolver {
    /// Its name in portfolios and schedules.
    pub id: String,
    /// Whether it can hold several cores.
    pub parallel: bool,
}

/// How much a server accepts.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Limits {
    /// The cores that all runs share.
    pub cores: usize,
    /// The longest time limit of a run.
    pub seconds: f64,
    /// The largest request body.
    pub upload_bytes: usize,
    /// How many runs may wait for cores.
    pub queue: usize,
}

/// A request to solve a problem. Nothing in it reaches a solver as a flag.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Submission {
    /// Solved together, as on the command line.
    pub files: Vec<SourceFile>,
    /// How many cores to use.
    pub cores: usize,
    /// The time limit.
    pub seconds: f64,
    /// The solvers that may run; all of them if empty.
    #[serde(default)]
    pub portfolio: Vec<String>,
    /// How the server predicts, if it is given no schedule.
    #[serde(default)]
    pub selector: Selector,
    /// A schedule to follow in place of the server's own prediction.
    #[serde(default)]
    pub schedule: Option<Schedule>,
}

/// A problem, with how to solve it. One that adds nothing is written as its submission, which older clients read.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
#[serde(deny_unknown_fields)]
pub struct Order {
    /// The problem and its limits.
    #[serde(flatten)]
    pub submission: Submission,
    /// How to solve it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub options: Options,
    /// A solution to start from, which may be for other data.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub start_from: Option<StartFrom>,
}

fn is_default(options: &Options) -> bool {
    *options == Options::default()
}

impl From<Submission> for Order {
    fn from(submission: Submission) -> Self {
        Self { submission, options: Options::default(), start_from: None }
    }
}

/// Where a run's first values come from.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
#[serde(rename_all = "snake_case")]
pub enum StartFrom {
    /// The best solution so far of the server's run with this id.
    Run(String),
    /// The text of a saved run, or of a solution as dzn or JSON.
    Text(String),
}

/// A problem to look at without solving it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
#[serde(deny_unknown_fields)]
pub struct Sources {
    /// Read together, as on the command line.
    pub files: Vec<SourceFile>,
}

/// The best solution of a run so far.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct BestSolution {
    /// Null for a satisfaction problem.
    pub objective: Option<Objective>,
    /// Each decision by name. An array is nested lists, a member of an enum its name, an absent value null, and
    /// a set has its members and ranges, as in `{"set": [1, [3, 5]]}`.
    pub values: BTreeMap<String, Value>,
    /// For each array, the indices along each of its dimensions.
    pub index_sets: BTreeMap<String, Vec<Vec<Value>>>,
}

/// Where a run stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum RunState {
    /// Waiting for cores.
    Queued,
    /// Holding its cores.
    Running,
    /// Ended and saved.
    Finished,
}

/// A line in the list of runs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct RunSummary {
    /// Later runs have greater ids, as text.
    pub id: String,
    /// Its file names.
    pub name: String,
    /// When it was submitted, in seconds since 1970.
    pub submitted: u64,
    /// How many cores it asked for.
    pub cores: usize,
    /// Where it stands.
    pub state: RunState,
    /// How long it has run.
    pub seconds: f64,
    /// How it ended.
    pub verdict: Option<Verdict>,
}

impl RunSummary {
    /// Whether its server died before it ended. The verdict then tells how far it got.
    pub fn was_interrupted(&self) -> bool {
        let message = self.verdict.as_ref().and_then(|verdict| verdict.message.as_deref());
        message.is_some_and(|message| message.starts_with(INTERRUPTED))
    }
}

/// The body of every response that is not a success.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct ApiError {
    /// The cause, in a sentence.
    pub error: String,
}
