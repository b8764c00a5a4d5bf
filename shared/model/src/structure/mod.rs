//! What a flat model is about, found from the meaning of its constraints: routes, schedules and assignments.

mod assignments;
mod grid;
#[doc(hidden)]
pub mod network;
#[doc(hidden)]
pub mod partition;
pub mod routes;
mod rows;
pub mod schedules;

use std::sync::Arc;

use fastrand::Rng;

pub use assignments::Assignment;
pub use grid::Grid;
pub use rows::Rows;

use crate::flatzinc::{Model, Value, VarId};
use network::Network;

/// One thing found in a model.
pub trait Finding {
    /// One line for the user, such as "routes: 200 stops, 25 vehicles, with loads and time windows".
    fn describe(&self, model: &Model) -> String;

    /// Decisions that belong together in `solution`, about `share` of all, for a neighbourhood search to free.
    fn related(&self, model: &Model, solution: &[Value], share: f64, rng: &mut Rng) -> Vec<VarId>;
}

/// All that was found in one model.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Structure {
    /// Tours and vehicle routes.
    pub routes: Vec<routes::Routes>,
    /// Tasks on resources.
    pub schedules: Vec<schedules::Schedule>,
    /// Packings, colourings and assignments, the largest first.
    pub assignments: Vec<Assignment>,
    /// A roster, or another table of decisions.
    pub grid: Option<Grid>,
    /// The linear rows, if the model has little else and none of the above.
    pub rows: Option<Rows>,
    #[doc(hidden)]
    pub network: Option<Arc<Network>>,
    /// What the network's cost is at least, by the total size of some items.
    #[doc(hidden)]
    pub least_cost: Option<i64>,
}

impl Structure {
    /// Takes time in proportion to the size of the model.
    pub fn of(model: &Model) -> Self {
        let mut found = Self { routes: routes::find(model), schedules: schedules::find(model), ..Self::default() };
        if let Some(network) = Network::of(model, &[]).map(Arc::new) {
            let scopes = network.scopes();
            (found.assignments, found.least_cost) = assignments::find(&network);
            found.grid = grid::find(&network, &scopes);
            found.rows = found.findings().is_empty().then(|| rows::find(model, &network, scopes)).flatten();
            found.network = Some(network);
        }
        found
    }

    /// The findings that say most. Routes and schedules contain assignments, and so does a roster.
    pub fn findings(&self) -> Vec<&dyn Finding> {
        fn erased<F: Finding>(findings: &[F]) -> impl Iterator<Item = &dyn Finding> {
            findings.iter().map(|finding| finding as &dyn Finding)
        }
        let kinds: [Vec<_>; 4] = [
            erased(&self.routes).chain(erased(&self.schedules)).collect(),
            erased(self.grid.as_slice()).collect(),
            erased(&self.assignments[..self.assignments.partition_point(Assignment::is_major)]).collect(),
            erased(self.rows.as_slice()).collect(),
        ];
        kinds.into_iter().find(|findings| !findings.is_empty()).unwrap_or_default()
    }

    /// How many decisions are the items of the largest assignment, or the entries of a roster if those are more.
    #[doc(hidden)]
    pub fn assigned_decisions(&self) -> usize {
        let entries = self.grid.iter().filter(|grid| grid.is_roster()).flat_map(Grid::rows).flatten().flatten();
        self.assignments.first().map_or(0, |largest| largest.items().len()).max(entries.count())
    }

    /// One line per finding.
    pub fn describe(&self, model: &Model) -> Vec<String> {
        self.findings().iter().map(|finding| finding.describe(model)).collect()
    }

    /// The [related](Finding::related) decisions of a finding drawn at random; `None` if it offers none.
    pub fn related(&self, model: &Model, solution: &[Value], share: f64, rng: &mut Rng) -> Option<Vec<VarId>> {
        let finding = rng.choice(self.findings())?;
        Some(finding.related(model, solution, share, rng)).filter(|group| !group.is_empty())
    }
}
