//! What a run is asked to do.

use serde::{Deserialize, Serialize};
use sunlit_model::capability::{Capabilities, Family};

use crate::schedule::{LOCAL_SEARCH, MIP_SEARCH, Slot};

/// The paper's waiting threshold, in seconds.
pub const DEFAULT_WAIT: f64 = 2.0;
/// The paper's restart threshold, in seconds.
pub const DEFAULT_RESTART: f64 = 5.0;

/// The rules by which cores are given out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Policy {
    /// Exactly sunny-cp 2 (Amadini, Gabbrielli and Mauro, IJCAI 2015).
    Sunny,
    /// Workers that cooperate, with the cores shared by prediction and by progress.
    Cooperative(Mechanisms),
}

impl Policy {
    /// The mechanisms in use; none under the paper's policy.
    pub fn mechanisms(self) -> Mechanisms {
        match self {
            Self::Sunny => Mechanisms::NONE,
            Self::Cooperative(mechanisms) => mechanisms,
        }
    }
}

impl Default for Policy {
    fn default() -> Self {
        Self::Cooperative(Mechanisms::ALL)
    }
}

/// The ways in which solvers cooperate. Each can be switched off, to measure what it adds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mechanisms {
    /// Solutions go to running solvers, and to new ones as hints.
    pub sharing: bool,
    /// Proven bounds can end the run.
    pub bounds: bool,
    /// Large neighbourhood search has a share of the cores.
    pub lns: bool,
    /// Another kind of solver gets a short try when progress stalls.
    pub probes: bool,
    /// The shares follow progress.
    pub adaptation: bool,
}

impl Mechanisms {
    /// Everything on.
    pub const ALL: Self = Self { sharing: true, bounds: true, lns: true, probes: true, adaptation: true };
    /// Everything off.
    pub const NONE: Self = Self { sharing: false, bounds: false, lns: false, probes: false, adaptation: false };
}

/// A solver of the portfolio, as far as scheduling cares.
#[derive(Clone, Debug, PartialEq)]
pub struct Member {
    /// Its name in schedules and events.
    pub id: String,
    /// The same for members that run the same solver, which cannot confirm each other's proofs.
    pub engine: String,
    /// What it can do.
    pub capabilities: Capabilities,
    /// Its slot is extended while its last solution is less than this many seconds old.
    pub wait: f64,
    /// With an obsolete bound, it is restarted after this many seconds without a solution.
    /// `None` leaves that to the policy.
    pub restart: Option<f64>,
    /// How many times it may be restarted.
    pub max_restarts: u32,
}

impl Member {
    /// A member with the paper's thresholds.
    pub fn new(id: &str, capabilities: Capabilities) -> Self {
        Self {
            id: id.into(),
            engine: id.into(),
            capabilities,
            wait: DEFAULT_WAIT,
            restart: None,
            max_restarts: u32::MAX,
        }
    }

    /// Whether it works on the solutions of others, and so is never scheduled by prediction.
    pub fn is_improver(&self) -> bool {
        self.capabilities.family == Family::Local && self.capabilities.live_bounds
    }

    /// Whether it is the improver that also builds solutions from the model's structure.
    pub(super) fn is_local_search(&self) -> bool {
        self.is_improver() && self.id == LOCAL_SEARCH
    }

    /// Whether it is the improver that hands its neighbourhoods to a MIP solver.
    pub(super) fn is_mip_search(&self) -> bool {
        self.is_improver() && self.id == MIP_SEARCH
    }
}

/// The settings of a run.
#[derive(Clone, Debug, PartialEq)]
pub struct Config {
    /// At least one.
    pub cores: usize,
    /// In seconds, compiling included.
    pub time_limit: Option<f64>,
    /// The rules.
    pub policy: Policy,
    /// The portfolio, strongest first.
    pub members: Vec<Member>,
    /// The static schedule that runs first, first come first served.
    pub presolve: Vec<Slot>,
    /// Whether to predict even when there is a core for every member.
    pub always_predict: bool,
    /// How many solutions of a satisfaction problem are wanted; `u64::MAX` for all.
    pub solutions: u64,
    /// Whether a proof needs a second, different solver.
    pub confirm: bool,
    /// The relative gap at which to stop.
    pub gap: Option<f64>,
}

impl Config {
    /// A run with no time limit, under the default policy, that wants one solution.
    pub fn new(cores: usize, members: Vec<Member>) -> Self {
        Self {
            cores,
            time_limit: None,
            policy: Policy::default(),
            members,
            presolve: Vec::new(),
            always_predict: false,
            solutions: 1,
            confirm: false,
            gap: None,
        }
    }

    pub(super) fn position(&self, id: &str) -> Option<usize> {
        self.members.iter().position(|member| member.id == id)
    }
}
