//! End-to-end tests of the `sunlit` program. They need the solvers that `sunlit setup` installs.

mod outside;
mod batch;
mod bench;
mod solvers;
mod support;
mod xcsp;
