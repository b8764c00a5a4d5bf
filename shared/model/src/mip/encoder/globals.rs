//! The globals that have a better form than their decomposition.

use std::collections::BTreeMap;

use super::{Encoder, Step};
use crate::bounds::Interval;
use crate::flatzinc::Term;
use crate::mip::form::LinearForm;
use crate::mip::program::Purpose;

impl Encoder<'_> {
    pub(super) fn all_different(&mut self, terms: &[Term]) -> Step {
        let mut takers = BTreeMap::<i64, Vec<LinearForm>>::new();
        for &term in terms {
            self.literals(term)?
                .iter()
                .for_each(|(&value, literal)| takers.entry(value).or_default().push(literal.clone()));
        }
        let least = if takers.len() <= terms.len() { 1.0 } else { f64::NEG_INFINITY };
        takers.into_values().for_each(|literals| self.confine(literals.into_iter().sum(), Interval::new(least, 1.0)));
        Ok(())
    }

    pub(super) fn table(&mut self, terms: &[Term], cells: &[Term]) -> Step {
        let literals = terms.iter().map(|&term| self.literals(term)).collect::<Step<Vec<_>>>()?;
        let rows = cells.chunks(terms.len()).map(|row| row.iter().filter_map(|cell| cell.int()).collect::<Vec<_>>());
        let rows: Vec<_> =
            rows.filter(|row| row.iter().zip(&literals).all(|(value, own)| own.contains_key(value))).collect();
        self.purpose = Purpose::Consequence;
        let chosen = self.one_of(rows.len());
        for (position, own) in literals.iter().enumerate() {
            let mut supports = BTreeMap::<i64, Vec<LinearForm>>::new();
            rows.iter()
                .zip(&chosen)
                .for_each(|(row, chosen)| supports.entry(row[position]).or_default().push(chosen.clone()));
            for (value, literal) in own.iter() {
                let support = LinearForm::either(supports.remove(value).unwrap_or_default());
                self.confine(support - literal, Interval::new(0.0, 0.0));
            }
        }
        Ok(())
    }

    /// Each node but the first has a rank, which grows by one along an arc.
    pub(super) fn circuit(&mut self, successors: &[Term], first: i64) -> Step {
        let count = successors.len();
        let node = |value: i64| usize::try_from(value.checked_sub(first)?).ok().filter(|&node| node < count);
        let mut arcs = Vec::with_capacity(count);
        for (from, &next) in successors.iter().enumerate() {
            let allowed = self.restrict(next, |value| node(value).is_some_and(|to| to != from))?;
            arcs.push(
                allowed.into_iter().filter_map(|(value, arc)| Some((node(value)?, arc))).collect::<BTreeMap<_, _>>(),
            );
        }
        self.all_different(successors)?;
        let last = count as f64 - 1.0;
        let ranks: Vec<_> = (1..count).map(|_| self.auxiliary(Interval::new(1.0, last), false)).collect();
        for from in 1..count {
            for (&to, arc) in arcs[from].range(1..) {
                let back = arcs[to].get(&from).map_or(0.0.into(), |back| back.clone() * (last - 2.0));
                self.at_most_zero(ranks[from - 1].clone() - &ranks[to - 1] + arc.clone() * last + back - (last - 1.0));
            }
        }
        Ok(())
    }
}
