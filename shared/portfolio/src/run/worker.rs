//! Workers, and the attempts that they make.

use sunlit_model::objective::Objective;

use crate::event::AttemptState;

/// One of a member's searches, which has at most one live attempt. Further copies have other seeds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Worker {
    pub member: usize,
    pub copy: usize,
}

impl Worker {
    pub fn first(member: usize) -> Self {
        Self { member, copy: 0 }
    }
}

/// What an attempt has done for the run so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    /// How many of its solutions were accepted, and what they gained in the objective.
    pub records: u64,
    pub gain: f64,
    /// The last bound that it proved, whether or not another's was better.
    pub bound: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct Attempt {
    pub worker: Worker,
    pub seed_offset: u64,
    pub state: AttemptState,
    pub cores: Vec<usize>,
    /// When it began to search.
    pub ready_at: Option<f64>,
    /// Whether it is sent better solutions while it runs.
    pub listens: bool,
    /// The best objective that it knows of: its own, or one that it was given.
    pub best: Option<Objective>,
    /// The bound that it started under, and the best that it found. Its claims are read against
    /// these alone, since it may never have taken the solutions that were sent to it.
    pub given: Option<Objective>,
    pub found: Option<Objective>,
    /// How many solutions it has reported.
    pub solutions: u64,
    pub progress: Progress,
    /// What it was last seen to hold.
    pub bytes: Option<u64>,
    /// When it last found a solution, or else started; moved on by the time spent suspended.
    pub quiet_since: f64,
    /// When it started, moved on likewise.
    pub running_since: f64,
    pub suspended_at: f64,
}

impl Attempt {
    pub fn is_live(&self) -> bool {
        self.holds_cores() || self.state == AttemptState::Suspended
    }

    pub fn is_ready(&self) -> bool {
        self.ready_at.is_some()
    }

    pub fn holds_cores(&self) -> bool {
        matches!(self.state, AttemptState::Compiling | AttemptState::Running)
    }

    /// For how long a live attempt has held its cores.
    pub fn seconds_run(&self, now: f64) -> f64 {
        self.last_moment(now) - self.running_since
    }

    /// How many of those seconds have passed since its last solution.
    pub fn seconds_quiet(&self, now: f64) -> f64 {
        self.last_moment(now) - self.quiet_since
    }

    fn last_moment(&self, now: f64) -> f64 {
        if self.holds_cores() { now } else { self.suspended_at }
    }
}
