//! What is expected of each worker before a run has measured anything.

use serde::{Deserialize, Serialize};

/// What the default policy multiplies the weights of its roles by, and why.
///
/// The default expects nothing, which leaves the roles, and so the model's structure, to decide.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Prior {
    /// From 0, where no known instance is like this one, to 1.
    pub confidence: f64,
    /// How many earlier runs of this very model count.
    pub own_runs: usize,
    /// The solver that did clearly the most in those.
    pub leader: Option<String>,
    /// The solvers of which something is known.
    pub prospects: Vec<Prospect>,
}

/// What is expected of one solver.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Prospect {
    /// Its id.
    pub solver: String,
    /// On similar instances, how often it held the best solution, from 0 to 1.
    pub objective: f64,
    /// On those, how near it came to the quickest proof: 1 for that, 0.5 for twice its time, 0 for no proof.
    pub proof: f64,
    /// What its weight is multiplied by.
    pub lift: f64,
}

impl Prior {
    /// What is expected of a solver, if anything.
    pub fn prospect(&self, solver: &str) -> Option<&Prospect> {
        self.prospects.iter().find(|prospect| prospect.solver == solver)
    }

    pub(crate) fn lift(&self, solver: &str) -> f64 {
        self.prospect(solver).map_or(1.0, |prospect| prospect.lift)
    }

    pub(crate) fn set_lift(&mut self, solver: &str, lift: f64) {
        match self.prospects.iter_mut().find(|prospect| prospect.solver == solver) {
            Some(prospect) => prospect.lift = lift,
            None => self.prospects.push(Prospect { solver: solver.into(), objective: 0.0, proof: 0.0, lift }),
        }
    }
}
