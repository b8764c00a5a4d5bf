//! Which solver runs on which core, and for how long.

use serde::{Deserialize, Serialize};

/// A stretch of one core's time.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Slot {
    /// The solver's id.
    pub solver: String,
    /// How long it holds the core.
    pub seconds: f64,
}

/// A sequence of slots for each core.
///
/// A solver that has several cores to itself runs once, with that many threads.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Schedule {
    /// The slots of each core, in the order that they run.
    pub cores: Vec<Vec<Slot>>,
}
