//! The solvers: what each is, and which of them this machine has.

mod description;

pub use description::{Engine, Solver};
