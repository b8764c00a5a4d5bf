//! The native side of Sunlit: it finds MiniZinc and the solvers, runs them, and reports.

pub mod commands;
pub mod engines;
pub mod member;
pub mod solvers;
