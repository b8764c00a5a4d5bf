//! A solver that backtracks by copying holds its whole state once for every few decisions. On a large model, one dive
//! then takes gigabytes.

use sunlit_model::flatzinc::{Arg, Term};

use crate::Export;

/// All copies together may hold this many variables and constraints, which take about 100 bytes each.
const COPIED_ITEMS: u64 = 1_000_000;
/// So many variables of a long constraint take as much as a short one.
const TERMS_PER_ITEM: usize = 8;
/// Gecode's default.
const USUAL_DISTANCE: u64 = 8;

impl Export {
    /// The flag that sets the number of decisions between copies, and its value, where the usual one is too small.
    pub fn copy_distance(&self) -> Option<(&str, u64)> {
        let (flag, model) = (self.dialect.copy_distance.as_deref()?, self.model());
        let depth = model.variables.iter().filter(|variable| !variable.defined).count();
        let arguments = model.constraints.iter().flat_map(|constraint| &constraint.args).map(Arg::terms);
        let terms: usize = arguments.filter(|terms| matches!(terms, [.., Term::Var(_)])).map(<[_]>::len).sum();
        let items = model.variables.len() + model.constraints.len() + terms / TERMS_PER_ITEM;
        Some((flag, depth as u64 * items as u64 / COPIED_ITEMS)).filter(|&(_, distance)| distance > USUAL_DISTANCE)
    }
}
