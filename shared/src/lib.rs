//! The pure core of Sunlit: no clock, no I/O and no unseeded randomness, so that it gives the same
//! results natively and in the browser.

pub mod api;
pub mod bounds;
pub mod capability;
pub mod check;
pub mod conflict;
pub mod encoding;
pub mod evaluate;
pub mod event;
pub mod features;
pub mod flatzinc;
pub mod kb;
pub mod library;
mod linear;
pub mod lower;
pub mod metrics;
pub mod objective;
pub mod race;
pub mod record;
pub mod run;
pub mod schedule;
pub mod search;
pub mod select;
pub mod simulate;
pub mod source;
pub mod timeline;
pub mod trust;
pub mod xcsp;
