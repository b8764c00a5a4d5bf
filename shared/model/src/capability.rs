//! What a solver can represent and how it behaves, as far as scheduling and trust depend on it.

use serde::{Deserialize, Serialize};

/// A solver, a number of threads, and the member whose search it gives one of that many.
const INNER_SEARCHES: [(&str, usize, &str); 2] = [("cp-sat", 3, "cp-sat-core"), ("cp-sat", 4, "cp-sat-lp")];

/// The members whose searches `solver` runs itself when it has `threads` threads.
#[doc(hidden)]
pub fn inner_searches(solver: &str, threads: usize) -> impl Iterator<Item = &'static str> {
    let included = INNER_SEARCHES.into_iter().filter(move |&(outer, least, _)| outer == solver && least <= threads);
    included.map(|(.., inner)| inner)
}

/// How a solver searches. A stalled search is best probed by another family.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Family {
    /// Propagation and backtracking; a restart loses nothing learned.
    Propagation,
    /// Lazy clause generation.
    Learning,
    /// Branch and cut in floating point.
    Mip,
    /// Improves solutions and proves nothing.
    Local,
}

/// One solver's abilities and limits.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Capabilities {
    /// How it searches.
    pub family: Family,
    /// The largest magnitude of a bound or constant that it accepts.
    pub max_value: u64,
    /// The largest magnitude of a value or a linear sum under which its proofs hold.
    pub max_exact: u64,
    /// Whether it takes float variables.
    pub floats: bool,
    /// Whether it can enumerate every solution.
    pub all_solutions: bool,
    /// Whether it can use several cores.
    pub parallel: bool,
    /// Whether it takes better solutions while it runs, and so needs no restart.
    pub live_bounds: bool,
}
