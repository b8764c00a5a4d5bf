//! How much memory and CPU time processes use, and how many cores there are.

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;

/// What a process and its descendants use.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    /// Resident memory, in bytes.
    pub memory: u64,
    /// CPU time so far, that of reaped children included.
    pub cpu_seconds: f64,
}

pub(super) fn cpu_seconds(whose: UsageWho) -> f64 {
    getrusage(whose).map_or(0.0, |usage| (usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6)
}

/// The CPU time that this process has used. Unlike the clock, it stands still during a suspension.
pub fn own_cpu_seconds() -> f64 {
    cpu_seconds(UsageWho::RUSAGE_SELF)
}

/// The cores that this process may use, under its affinity and any CPU quota.
pub fn available_cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}
