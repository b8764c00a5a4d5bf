//! A flat model and all that follows from it alone: reading, checking, bounds, trust, lowering and search synthesis.
//!
//! There is no clock, no I/O and no unseeded randomness here, so results are the same natively and in the browser.

pub mod bounds;
pub mod capability;
pub mod check;
pub mod encoding;
pub mod flatzinc;
#[doc(hidden)]
pub mod floats;
pub mod integer;
pub mod library;
#[doc(hidden)]
pub mod linear;
pub mod lower;
pub mod mip;
pub mod objective;
mod rounding;
pub mod search;
pub mod source;
pub mod structure;
pub mod trust;
pub mod xcsp;
