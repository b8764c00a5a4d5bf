//! End-to-end tests of the `sunlit` program. They need the solvers that `sunlit setup` installs.

mod batch;
mod bench;
mod faults;
mod features;
mod install;
mod knowledge;
mod outside;
mod register;
mod search;
mod server;
mod slurm;
mod solve;
mod solvers;
mod supervision;
mod support;
mod watched;
mod xcsp;
