//! Construction, local search and neighbourhood search on a flat model. They find good solutions and prove nothing.
//!
//! There is no clock here: the caller drives the search in slices, and says how much of its time is spent.
//!
//! ```
//! use sunlit_improve::LocalSearch;
//! use sunlit_model::flatzinc;
//! use sunlit_model::structure::Structure;
//!
//! let model = flatzinc::read(b"var 1..9: a; var 1..9: b; constraint int_lt(a, b); solve maximize a;")?;
//! let structure = Structure::of(&model);
//! let mut search = LocalSearch::new(&model, &structure, 1);
//! for slice in 0..10 {
//!     if let Some(solution) = search.advance(f64::from(slice) / 10.0) {
//!         println!("{:?}", model.objective_of(&solution));
//!     }
//! }
//! # Ok::<(), flatzinc::ReadError>(())
//! ```

mod completion;
mod engine;
mod general;
pub mod lns;
mod local_search;
pub mod mip_lns;
mod moves;
mod rounds;
mod routes;
#[cfg(test)]
#[allow(dead_code, reason = "the model's own tests use the rest")]
#[path = "../../model/src/lower/tests/samples.rs"]
mod samples;
mod schedules;
mod search;
mod weighting;

#[cfg(test)]
use sunlit_model::{check, flatzinc};

pub use local_search::{Effort, LocalSearch, has_specialist};
