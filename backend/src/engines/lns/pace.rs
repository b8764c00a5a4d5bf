//! How fast the search goes on this model.

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;

/// How long a neighbourhood should take: many small steps gain more than a few large ones.
const STEP_SECONDS: f64 = 0.02;

/// However slow they are, fewer conflicts than this search nothing.
const MIN_CONFLICTS: u64 = 20;

/// The weight of the past in each average.
const MEMORY: f64 = 0.8;

/// Time that others take of the core, or for which the process is suspended, must not count.
pub fn cpu_seconds() -> f64 {
    let usage = getrusage(UsageWho::RUSAGE_SELF);
    usage.map_or(0.0, |usage| (usage.user_time() + usage.system_time()).num_microseconds() as f64 * 1e-6)
}

/// Fading sums over the latest neighbourhoods.
#[derive(Default)]
pub struct Pace {
    seconds: f64,
    conflicts: f64,
    usual_gain: Option<f64>,
}

impl Pace {
    /// The conflicts that fit in one step.
    pub fn affordable(&self) -> u64 {
        ((STEP_SECONDS * self.conflicts / self.seconds) as u64).max(MIN_CONFLICTS)
    }

    /// Notes a step, and returns its gain as a multiple of the usual one.
    pub fn record(&mut self, seconds: f64, conflicts: u64, gain: i64) -> f64 {
        self.seconds = MEMORY * self.seconds + seconds;
        self.conflicts = MEMORY * self.conflicts + conflicts as f64;
        if gain == 0 {
            return 0.0;
        }
        let gain = gain as f64;
        gain / *self.usual_gain.insert(self.usual_gain.map_or(gain, |usual| MEMORY * usual + (1.0 - MEMORY) * gain))
    }
}
