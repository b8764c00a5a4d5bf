//! The order in which a rumour would reach the columns through the rows.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;
use sunlit_model::mip::Program;

/// The rows of each column.
pub struct Incidence(Vec<Vec<usize>>);

impl Incidence {
    pub fn of(program: &Program) -> Self {
        let mut rows = vec![Vec::new(); program.columns.len()];
        for (position, row) in program.rows.iter().enumerate() {
            row.terms.iter().for_each(|&(column, _)| rows[column].push(position));
        }
        Self(rows)
    }

    /// Every column, from a random one outwards. A long row takes long to cross, and the columns
    /// that are not zero in the solution hear first, since freeing only zeros seldom frees anything.
    pub fn spread(&self, program: &Program, solution: &[f64], rng: &mut Rng) -> Vec<usize> {
        let is_used = |column: usize| solution[column].abs() > 1e-9;
        let mut origins: Vec<_> = (0..self.0.len()).collect();
        rng.shuffle(&mut origins);
        origins.sort_by_key(|&column| is_used(column));
        let (mut is_reached, mut is_crossed) = (vec![false; self.0.len()], vec![false; program.rows.len()]);
        let (mut order, mut arrivals) = (Vec::with_capacity(self.0.len()), BinaryHeap::new());
        while let Some(Reverse((time, column))) =
            arrivals.pop().or_else(|| origins.pop().map(|column| Reverse((0_u64, column))))
        {
            if std::mem::replace(&mut is_reached[column], true) {
                continue;
            }
            order.push(column);
            for &row in self.0[column].iter().filter(|&&row| !std::mem::replace(&mut is_crossed[row], true)) {
                let terms = &program.rows[row].terms;
                let used = terms.iter().filter(|&&(other, _)| is_used(other)).count();
                for &(other, _) in terms.iter().filter(|&&(other, _)| !is_reached[other]) {
                    let crowd = if is_used(other) { used } else { terms.len() } as u64;
                    arrivals.push(Reverse((time + rng.u64(1..=100 * crowd * crowd), other)));
                }
            }
        }
        order
    }
}
