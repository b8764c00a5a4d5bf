//! `sunlit serve`, as a script sees it.

mod client;
mod guards;
mod runs;
