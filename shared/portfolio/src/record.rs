//! A saved run: what `--save` writes, `--resume` reads and the playground replays.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sunlit_model::objective::Objective;

use crate::account::Account;
use crate::checks::Checks;
use crate::event::{Event, EventKind, EventLine};

/// The version of the record format that this release writes.
pub const RECORD_FORMAT: u32 = 1;

/// A run's events so far, and enough to carry on from its best solution.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Record {
    /// [`RECORD_FORMAT`].
    pub format: u32,
    /// What to call the run: its file names.
    pub name: String,
    /// A digest of the flat model, by which `--resume` knows its own.
    #[serde(default)]
    pub fingerprint: Option<String>,
    /// The best solution's values, in FlatZinc's syntax with spaces between.
    #[serde(default)]
    pub solution: Option<String>,
    /// Everything that happened. Only the last `output` event need be kept.
    pub events: Vec<Event>,
}

/// All that is in the file of a saved run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct SavedRun {
    /// What every release reads.
    #[serde(flatten)]
    pub record: Record,
    /// What the first release skips.
    #[serde(flatten)]
    pub additions: Additions,
}

/// What a saved run has besides its record.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
#[serde(default)]
pub struct Additions {
    /// The best solution by name, as MiniZinc data.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub values: Option<String>,
    /// The objective of those values.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub objective: Option<Objective>,
    /// The best bound that was proved on the whole model, with which a resumed run goes on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bound: Option<Objective>,
    /// Which checks the result has passed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub checks: Option<Checks>,
    /// The best solution as the playground draws it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub drawings: Vec<serde_json::Value>,
    /// Why the run ended, and what a study found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub account: Option<Account>,
}

/// Why a file is not a record that this release can open.
#[derive(Debug, thiserror::Error)]
pub enum RecordError {
    /// It is damaged, or something else altogether.
    #[error("not a saved Sunlit run: {0}")]
    Malformed(#[from] serde_json::Error),
    /// A later release wrote it.
    #[error("the run was saved in format {0}, and this release reads up to {RECORD_FORMAT}: upgrade Sunlit")]
    TooNew(u32),
}

impl Record {
    /// Reads a record from its JSON.
    pub fn from_json(text: &str) -> Result<Self, RecordError> {
        read(text)
    }
}

impl SavedRun {
    /// Each argument is the field of its name.
    pub fn new(record: Record, additions: Additions) -> Self {
        Self { record, additions }
    }

    /// Reads a saved run from its JSON.
    pub fn from_json(text: &str) -> Result<Self, RecordError> {
        read(text)
    }

    /// Its events as they were sent.
    pub fn into_lines(self) -> Vec<EventLine> {
        let mut lines: Vec<_> = self.record.events.into_iter().map(EventLine::from).collect();
        if let Some(last) = lines.iter_mut().rfind(|line| matches!(line.event.kind, EventKind::Finished(_))) {
            (last.checks, last.account) = (self.additions.checks, self.additions.account);
        }
        lines
    }
}

fn read<T: DeserializeOwned>(text: &str) -> Result<T, RecordError> {
    #[derive(Deserialize)]
    struct Header {
        format: u32,
    }
    let text = &*sunlit_model::encoding::decode(text.as_bytes());
    match serde_json::from_str::<Header>(text)?.format {
        ..=RECORD_FORMAT => Ok(serde_json::from_str(text)?),
        later => Err(RecordError::TooNew(later)),
    }
}
