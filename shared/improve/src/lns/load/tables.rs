//! Elements and tables, as clauses over values.

use sunlit_model::flatzinc::{Constraint, IntSet, Term};
use sunlit_repair::{Entry, Lit};

use super::{FEW_VALUES, Loaded};

/// A table over up to this many tuples may be stated by those that it lacks.
const FEW_TUPLES: u64 = 100;

impl Loaded<'_> {
    pub(super) fn element(&mut self, c: &Constraint) {
        let (index, items, result) = (c.term(0), c.array(1), c.term(2));
        let positions = self.model.int_domain(index).intersection(&IntSet::range(1, items.len() as i64));
        let (index_var, result_var) = (self.term(index), self.term(result));
        self.within(Lit::TRUE, index_var, &positions);
        let item = |position: i64| items[position as usize - 1];
        let is_few = positions.len() <= FEW_VALUES;
        let rows: Option<Vec<[i64; 2]>> = positions.iter().map(|at| Some([at, item(at).int()?])).collect();
        if let Some(rows) = rows.filter(|_| is_few) {
            return self.pairs([index, result], &rows);
        }
        let entry = |position| Entry {
            position,
            picked: is_few.then(|| self.equals(index, position)),
            item: self.term(item(position)),
        };
        let entries = positions.iter().map(entry).collect();
        self.solver.element(result_var, index_var, entries);
    }

    /// A table of two columns: each value needs one of those that it goes with.
    fn pairs(&mut self, columns: [Term; 2], rows: &[[i64; 2]]) {
        for (own, other) in [(0, 1), (1, 0)] {
            let supports = rows.iter().map(|row| (row[own], self.equals(columns[other], row[other]))).collect();
            self.support(columns[own], supports);
        }
    }

    /// A term has one of the listed values, and then one of the literals that are listed with it holds.
    fn support(&mut self, term: Term, mut supports: Vec<(i64, Lit)>) {
        supports.sort_unstable();
        let (var, values) = (self.term(term), supports.iter().map(|&(value, _)| value).collect());
        self.within(Lit::TRUE, var, &values);
        for same in supports.chunk_by(|a, b| a.0 == b.0) {
            let unless = !self.equals(term, same[0].0);
            self.solver.clause(same.iter().map(|&(_, lit)| lit).chain([unless]));
        }
    }

    /// A table that allows most tuples, as a clause against each of the others.
    fn forbid_others(&mut self, columns: &[Term], cells: &[i64]) {
        let mut tuples = vec![(Vec::new(), Vec::new())];
        for &column in columns {
            let values = self.values(column);
            let longer = tuples.iter().flat_map(|(tuple, lits): &(Vec<i64>, Vec<Lit>)| {
                values.iter().map(move |&(value, lit)| ([tuple, &[value][..]].concat(), [lits, &[!lit][..]].concat()))
            });
            tuples = longer.collect();
        }
        for (tuple, differences) in tuples {
            if !cells.chunks(columns.len()).any(|row| row == tuple) {
                self.solver.clause(differences);
            }
        }
    }

    pub(super) fn table(&mut self, c: &Constraint) {
        let (columns, cells) = (c.array(0), c.ints(1).collect::<Vec<_>>());
        let tuples = columns.iter().map(|&column| self.model.int_domain(column).len()).fold(1, u64::saturating_mul);
        if tuples <= FEW_TUPLES.min(2 * (cells.len() / columns.len()) as u64) {
            return self.forbid_others(columns, &cells);
        }
        if let &[first, second] = columns {
            return self.pairs([first, second], cells.as_chunks().0);
        }
        let mut supports = vec![Vec::new(); columns.len()];
        for row in cells.chunks(columns.len()) {
            let lits: Vec<Lit> = columns.iter().zip(row).map(|(&column, &cell)| self.equals(column, cell)).collect();
            if lits.iter().any(|&lit| self.solver.store().holds(!lit)) {
                continue;
            }
            let chosen = self.solver.variable(0, 1);
            self.solver.branch_last(chosen);
            for ((lit, &cell), supports) in lits.into_iter().zip(row).zip(&mut supports) {
                self.solver.clause([chosen.at_most(0), lit]);
                supports.push((cell, chosen.at_least(1)));
            }
        }
        columns.iter().zip(supports).for_each(|(&column, supports)| self.support(column, supports));
    }
}
