//! The pure core of Sunlit: no clock, no I/O and no unseeded randomness, so that it gives the same
//! results natively and in the browser.
//!
//! This reads a flat model, checks a solution and predicts a schedule:
//!
//! ```
//! use sunlit_shared::flatzinc::{self, Value};
//! use sunlit_shared::kb::KnowledgeBase;
//! use sunlit_shared::select::{PlanningInput, Selector, predict};
//! use sunlit_shared::{check, features};
//!
//! let model = flatzinc::read(b"var 1..9: a; var 1..9: b; constraint int_lt(a, b); solve maximize a;")?;
//! assert!(check::verify(&model, &[Value::Int(8), Value::Int(9)]).is_ok());
//! assert!(check::verify(&model, &[Value::Int(9), Value::Int(9)]).is_err());
//!
//! let request = PlanningInput {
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

mod compat;

pub use compat::{run, select};
pub use sunlit_model::{
    bounds, capability, check, encoding, flatzinc, library, lower, objective, search, source, structure, trust, xcsp,
};
pub use sunlit_portfolio::{
    account, api, checks, choices, conflict, evaluate, event, experience, features, kb, metrics, preview, prior,
    profile, race, record, schedule, simulate, timeline,
};
