//! The native side of Sunlit: it finds MiniZinc and the solvers, runs them, and reports.

pub mod batch;
pub mod bench;
mod cache;
pub mod child_run;
pub mod commands;
pub mod document;
pub mod engines;
pub mod environment;
pub mod explain;
pub mod features;
pub mod input;
pub mod instances;
pub mod journal;
pub mod knowledge;
mod lines;
pub mod member;
pub mod minizinc;
pub mod process;
pub mod report;
pub mod runner;
pub mod server;
pub mod settings;
pub mod setup;
pub mod slurm;
pub mod solvers;
mod text;
mod tool;
