//! Path inequalities (Van Roy and Wolsey, 1987), of which those of lot sizing are the best known.
//!
//! Along a chain of balance equations, all demand must be met by what flows in, and a flow with a fixed charge can
//! meet no more than the demand that is still to come. A big-M row says far less, and its relaxation misleads.

use sunlit_model::mip::{LinearRow, Program};

const LONGEST_PATH: usize = 30;
/// The share of a path's demand by which a cut must be missed.
const VIOLATION: f64 = 0.01;

/// The balance equations of a program, and the integers that switch its flows on.
pub struct FlowPaths<'a> {
    balances: Vec<&'a LinearRow>,
    /// For each column, the positions of the balances that it is in.
    homes: Vec<Vec<usize>>,
    /// For each column, an integer that is at least 1 unless the column is zero.
    switches: Vec<Option<usize>>,
    /// The cuts that switch on a flow that cannot be zero.
    forced: Vec<LinearRow>,
}

impl<'a> FlowPaths<'a> {
    /// Studies the program's matrix.
    pub fn new(program: &'a Program) -> Self {
        let columns = &program.columns;
        let (mut balances, mut homes) = (Vec::new(), vec![Vec::new(); columns.len()]);
        let (mut switches, mut forced) = (vec![None; columns.len()], Vec::new());
        for row in program.rows.iter().filter(|row| row.terms.iter().all(|&(column, _)| columns[column].low >= 0.0)) {
            let mut negative = row.terms.iter().filter(|(_, weight)| *weight < 0.0).map(|&(column, _)| column);
            if row.low == row.high {
                row.terms.iter().for_each(|&(column, _)| homes[column].push(balances.len()));
                balances.push(row);
            } else if let (Some(switch), None) = (negative.next(), negative.next())
                && columns[switch].is_integer
                && row.high <= 0.0
            {
                for &(flow, _) in row.terms.iter().filter(|&&(flow, _)| flow != switch) {
                    switches[flow].get_or_insert(switch);
                }
                forced.extend((row.high < -1e-6).then(|| at_least_one(row, vec![(switch, 1.0)])));
            }
        }
        Self { balances, homes, switches, forced }
    }

    /// Rows that every solution of the program meets, and these values of the relaxation do not.
    pub fn cuts(&self, values: &[f64]) -> Vec<LinearRow> {
        let forced = self.forced.iter().filter(|cut| values[cut.terms[0].0] < 1.0 - VIOLATION).cloned();
        let ends = (0..self.balances.len()).filter(|&end| self.balances[end].high != 0.0);
        forced.chain(ends.filter_map(|end| self.cut_ending_at(end, values))).collect()
    }

    /// Walks back from a balance along its largest plain inflow, and gives the cut that is missed most.
    fn cut_ending_at(&self, end: usize, values: &[f64]) -> Option<LinearRow> {
        let (mut path, mut factor) = (vec![end], self.balances[end].high.signum());
        let (mut terms, mut demand, mut supply) = (Vec::new(), 0.0, 0.0);
        let (mut best, mut least_share) = (None, 1.0 - VIOLATION);
        while let Some(row) = path.last().map(|&at| self.balances[at]).filter(|row| factor * row.high >= 0.0) {
            demand += factor * row.high;
            let inflows =
                row.terms.iter().map(|&(column, weight)| (column, factor * weight)).filter(|&(_, weight)| weight > 0.0);
            let source = |column: usize| self.homes[column].iter().copied().find(|other| !path.contains(other));
            let links =
                inflows.clone().filter(|&(column, _)| self.switches[column].is_none() && source(column).is_some());
            let link = links.max_by(|a, b| (a.1 * values[a.0]).total_cmp(&(b.1 * values[b.0])));
            for (column, weight) in inflows.filter(|&inflow| Some(inflow) != link) {
                let switch = self.switches[column].filter(|&switch| demand * values[switch] <= weight * values[column]);
                let term = switch.map_or((column, weight), |switch| (switch, demand));
                supply += term.1 * values[term.0];
                terms.push(term);
            }
            let share = (supply + link.map_or(0.0, |(column, weight)| weight * values[column])) / demand;
            if share < least_share {
                (best, least_share) = (Some((terms.len(), link, demand)), share);
            }
            let Some((column, weight)) = link.filter(|_| path.len() < LONGEST_PATH) else { break };
            let before = source(column)?;
            factor = -weight / self.balances[before].terms.iter().find(|term| term.0 == column)?.1;
            path.push(before);
        }
        let (length, link, demand) = best?;
        terms.truncate(length);
        terms.extend(link);
        Some(at_least_one(
            self.balances[end],
            terms.into_iter().map(|(column, weight)| (column, weight / demand)).collect(),
        ))
    }
}

/// The cut, which follows from `origin`, that a sum is at least 1.
fn at_least_one(origin: &LinearRow, mut terms: Vec<(usize, f64)>) -> LinearRow {
    terms.sort_by_key(|&(column, _)| column);
    let mut cut = origin.clone();
    cut.terms = terms.chunk_by(|a, b| a.0 == b.0).map(|run| (run[0].0, run.iter().map(|term| term.1).sum())).collect();
    (cut.low, cut.high, cut.is_strict) = (1.0, f64::INFINITY, false);
    cut
}
