//! Runs a portfolio on a model: it finds MiniZinc and the solvers, compiles, supervises the members, and reports.

mod answer;
pub mod binding;
mod cache;
pub mod child_run;
mod compat;
pub mod environment;
pub mod errand;
pub mod explain;
pub mod flatten;
pub mod input;
pub mod knowledge;
pub mod log;
pub mod minizinc;
pub mod observer;
pub mod profile;
pub mod request;
mod runner;
pub mod settings;
pub mod solvers;
mod source_check;
mod study;

pub use answer::Answer;
pub use request::Request;
pub use runner::{Remote, Runner, preview};
pub use study::names::best_solution;
