//! Which solver runs on which core, and for how long.

use serde::{Deserialize, Serialize};

/// The ids of the members that no prediction names, since the running policy decides when they have time.
const NEIGHBOURHOOD_SEARCH: &str = "lns";
pub(crate) const LOCAL_SEARCH: &str = "local";
pub(crate) const MIP_SEARCH: &str = "mip-lns";
pub(crate) const IMPROVERS: [&str; 3] = [NEIGHBOURHOOD_SEARCH, LOCAL_SEARCH, MIP_SEARCH];

/// A stretch of one core's time.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Slot {
    /// The solver's id.
    pub solver: String,
    /// How long it holds the core.
    pub seconds: f64,
}

/// A sequence of slots for each core.
///
/// A solver that has several cores to itself runs once, with that many threads, or if it cannot, as that many workers.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Schedule {
    /// The slots of each core, in the order that they run.
    pub cores: Vec<Vec<Slot>>,
}

impl Slot {
    /// A slot of `solver`.
    pub fn new(solver: &str, seconds: f64) -> Self {
        Self { solver: solver.to_owned(), seconds }
    }
}

impl Schedule {
    /// The portfolio paper's parallelisation of a sequential schedule over at most `cores` cores.
    ///
    /// The solvers with the most time get a core each. The rest share the last core in their order, with their
    /// times widened to fill it.
    pub fn parallelise(sequence: &[Slot], cores: usize) -> Self {
        let window: f64 = sequence.iter().map(|slot| slot.seconds).sum();
        let mut by_time: Vec<&Slot> = sequence.iter().collect();
        by_time.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
        by_time.truncate(cores.saturating_sub(1));
        let mut rest: Vec<Slot> = sequence.iter().filter(|slot| !by_time.contains(slot)).cloned().collect();
        let rest_seconds: f64 = rest.iter().map(|slot| slot.seconds).sum();
        if rest_seconds > 0.0 {
            rest.iter_mut().for_each(|slot| slot.seconds = slot.seconds * window / rest_seconds);
        }
        let alone = by_time.iter().map(|slot| vec![Slot::new(&slot.solver, window)]);
        Self { cores: alone.chain((!rest.is_empty()).then_some(rest)).collect() }
    }

    /// A core for each of `solvers`, for all of the time.
    pub fn one_core_each<'a>(solvers: impl IntoIterator<Item = &'a str>, seconds: f64) -> Self {
        Self { cores: solvers.into_iter().map(|solver| vec![Slot::new(solver, seconds)]).collect() }
    }

    /// Whether `solver` has a slot.
    pub fn includes(&self, solver: &str) -> bool {
        self.cores.iter().flatten().any(|slot| slot.solver == solver)
    }
}
