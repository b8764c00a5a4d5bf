//! The pure core of Sunlit: no clock, no I/O and no unseeded randomness, so that it gives the same
//! results natively and in the browser.
//!
//! This reads a flat model, checks a solution and predicts a schedule:
//!
//! ```
//! use sunlit_shared::flatzinc::{self, Value};
//! use sunlit_shared::kb::KnowledgeBase;
//! use sunlit_shared::select::{Request, Selector, predict};
//! use sunlit_shared::{check, features};
//!
//! let model = flatzinc::read(b"var 1..9: a; var 1..9: b; constraint int_lt(a, b); solve maximize a;")?;
//! assert!(check::verify(&model, &[Value::Int(8), Value::Int(9)]).is_ok());
//! assert!(check::verify(&model, &[Value::Int(9), Value::Int(9)]).is_err());
//!
//! let request = Request {
//!     features: &features::one_pass(&model),
//!     sense: model.goal.sense(),
//!     portfolio: &["cp-sat", "huub", "gecode"].map(String::from),
//!     parallel: &[],
//!     cores: 2,
//!     seconds: 60.0,
//!     k: None,
//!     backup: None,
//!     selector: Selector::Default,
//! };
//! assert_eq!(predict(KnowledgeBase::embedded(), &request).schedule.cores.len(), 2);
//! # Ok::<(), flatzinc::ReadError>(())
//! ```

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
