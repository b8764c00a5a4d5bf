//! The native side of Sunlit: it finds MiniZinc and the solvers, runs them, and reports.

mod cache;
pub mod commands;
pub mod engines;
pub mod environment;
pub mod instances;
pub mod knowledge;
pub mod member;
pub mod minizinc;
pub mod settings;
pub mod setup;
pub mod solvers;
mod tool;
