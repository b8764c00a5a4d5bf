//! End-to-end tests of the `sunlit` program. They need the solvers that `sunlit setup` installs.

mod batch;
mod bench;
mod features;
mod install;
mod outside;
mod register;
mod solvers;
mod support;
mod xcsp;
