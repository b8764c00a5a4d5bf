//! Which solvers run, when, and what their answers prove: features, the knowledge base, selection, the state machine
//! of a run, and its events.
//!
//! There is no clock, no I/O and no unseeded randomness here, so results are the same natively and in the browser.

pub mod account;
pub mod api;
pub mod checks;
pub mod choices;
pub mod conflict;
pub mod evaluate;
pub mod event;
pub mod experience;
pub mod features;
pub mod kb;
pub mod metrics;
pub mod preview;
pub mod prior;
pub mod profile;
pub mod race;
pub mod record;
pub mod run;
pub mod schedule;
pub mod select;
pub mod simulate;
pub mod timeline;
