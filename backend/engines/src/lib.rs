//! One attempt in one process: the code that drives each kind of solver.
//!
//! Each engine is one function, `run(task: PreparedJob, link: &Link) -> anyhow::Result<Ending>`.

pub mod cost;
mod cp_sat;
pub mod huub;
pub mod lns;
mod local;
mod mediator;
pub mod member;
mod mip;
mod options;
pub mod outside;
mod serve;
pub mod solver;
#[cfg(test)]
mod testing;

use sunlit_model::integer::{confine, strategy};

pub use cp_sat::Decider;
pub use serve::{run, serve};
