//! The text that passes between Sunlit and a solver, whether that runs in a process or in a web worker.
//!
//! An [`Export`] lowers the neutral model into a dialect: the solver's own FlatZinc where we have a table for its
//! version, else MiniZinc's standard library, which the compiler then maps. [`Answers`] reads what the solver prints,
//! and [`protocol`] is what every member tells its supervisor.

mod answers;
mod copying;
mod dialect;
mod intervals;
mod problem;
pub mod protocol;
mod search;
pub mod write;

pub use answers::Answers;
pub use dialect::Dialect;
pub use problem::{Export, OUTPUTS, Reader, Route};
pub use search::AcceptedSearch;
