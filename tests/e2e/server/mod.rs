//! `sunlit serve`, as a script sees it.

pub mod client;
mod guards;
mod keeping;
mod runs;
mod studies;
