//! What the program's own catalogue says of each solver, so that the page plans as the program does.

use std::sync::LazyLock;

use serde::Deserialize;
use sunlit_shared::api::OfferedSolver;
use sunlit_shared::capability::Capabilities;
use sunlit_shared::run::Member;

static CATALOGUE: LazyLock<Catalogue> = LazyLock::new(|| {
    serde_json::from_str(include_str!(concat!(env!("OUT_DIR"), "/catalogue.json"))).expect("the catalogue is valid")
});

#[derive(Deserialize)]
struct Catalogue {
    /// Strongest first.
    solver: Vec<Entry>,
    unknown: Entry,
}

#[derive(Deserialize)]
struct Entry {
    #[serde(default)]
    id: String,
    builtin: Option<String>,
    variant_of: Option<String>,
    #[serde(default)]
    from_setup: bool,
    capabilities: Capabilities,
}

/// The solvers that `sunlit setup` leaves a machine with and the `measured` ones, strongest first.
pub fn portfolio(measured: &[OfferedSolver]) -> Vec<OfferedSolver> {
    let is_measured = |entry: &Entry| measured.iter().any(|solver| solver.id == entry.id);
    let is_standard = |entry: &Entry| entry.from_setup || entry.builtin.is_some() || entry.variant_of.is_some();
    let known = CATALOGUE.solver.iter().filter(|entry| is_standard(entry) || is_measured(entry));
    let known = known.map(|entry| OfferedSolver { id: entry.id.clone(), parallel: entry.capabilities.parallel });
    known.chain(measured.iter().filter(|solver| find(&solver.id).is_none()).cloned()).collect()
}

pub fn member(OfferedSolver { id, parallel }: &OfferedSolver) -> Member {
    let entry = find(id).unwrap_or(&CATALOGUE.unknown);
    let member = Member::new(id, Capabilities { parallel: *parallel, ..entry.capabilities.clone() });
    Member { engine: entry.variant_of.as_ref().unwrap_or(id).clone(), ..member }
}

fn find(id: &str) -> Option<&'static Entry> {
    CATALOGUE.solver.iter().find(|entry| entry.id == id)
}
