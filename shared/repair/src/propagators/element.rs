//! A lookup in an array, by bounds.

use super::{Propagator, both_sides};
use crate::store::{Inference, Store};
use crate::{Lit, Var};

/// One place in an array.
#[derive(Clone, Copy)]
pub struct Entry {
    /// The value of the index that picks it.
    pub position: i64,
    /// That the index has this value, if there is a literal for it.
    pub picked: Option<Lit>,
    /// What stands there.
    pub item: Var,
}

pub struct Element {
    result: Var,
    index: Var,
    entries: Vec<Entry>,
    /// The first position, if all from there to the last have an entry.
    gapless_from: Option<i64>,
    /// The entries that last allowed the result's least and its greatest value. Most runs need look no further.
    supports: [Entry; 2],
}

impl Element {
    /// There must be an entry.
    pub fn new(result: Var, index: Var, entries: Vec<Entry>) -> Self {
        let (first, last) = (entries[0].position, entries[entries.len() - 1].position);
        let gapless_from = (last - first < entries.len() as i64).then_some(first);
        Self { result, index, gapless_from, supports: [entries[0]; 2], entries }
    }

    fn in_range(&self, store: &Store) -> &[Entry] {
        let (low, high) = (store.min(self.index), store.max(self.index));
        &self.entries[self.count_below(low)..self.count_below(high + 1)]
    }

    fn count_below(&self, position: i64) -> usize {
        match self.gapless_from {
            Some(first) => (position - first).clamp(0, self.entries.len() as i64) as usize,
            None => self.entries.partition_point(|entry| entry.position < position),
        }
    }

    /// The entry that a fixed index picks.
    fn chosen(&mut self, store: &Store) -> Option<Entry> {
        let position = store.is_fixed(self.index).then(|| store.min(self.index))?;
        if self.supports[0].position != position {
            self.supports[0] = *self.in_range(store).first()?;
        }
        Some(self.supports[0])
    }

    /// Why the index cannot pick an entry, if that is so.
    #[inline]
    fn obstacle(&self, store: &Store, entry: &Entry) -> Option<[Lit; 2]> {
        if let Some(picked) = entry.picked.filter(|&picked| store.holds(!picked)) {
            return Some([!picked, Lit::TRUE]);
        }
        let above = |item: Var, result: Var| {
            let least = store.min(item);
            (least > store.max(result)).then(|| [item.at_least(least), result.at_most(least - 1)])
        };
        above(entry.item, self.result).or_else(|| above(-entry.item, -self.result))
    }

    fn narrow_index(&self, store: &mut Store) -> Inference {
        let entries = self.in_range(store);
        // The literals move the bounds of an index that has them.
        if entries.first().is_some_and(|entry| entry.picked.is_some()) {
            for entry in entries {
                if let Some(picked) = entry.picked.filter(|&picked| !store.holds(!picked))
                    && let Some(obstacle) = self.obstacle(store, entry)
                {
                    store.imply(!picked, obstacle)?;
                }
            }
            return Ok(());
        }
        let is_blocked = |entry: &&Entry| self.obstacle(store, entry).is_some();
        let (front, back) =
            (entries.iter().take_while(is_blocked).count(), entries.iter().rev().take_while(is_blocked).count());
        let (front, back) = (&entries[..front], &entries[entries.len() - back..]);
        let beyond_front = front.last().map(|last| (front, self.index.at_least(last.position + 1)));
        let before_back = back.first().map(|first| (back, self.index.at_most(first.position - 1)));
        for (passed, bound) in beyond_front.into_iter().chain(before_back) {
            store.infer(bound, |store, reason| {
                reason.push(store.min_lit(bound.var));
                reason.extend(passed.iter().filter_map(|entry| self.obstacle(store, entry)).flatten());
            })?;
        }
        Ok(())
    }

    /// Raises the least value of the result, or on side 1 lowers its greatest.
    fn narrow_result(&mut self, store: &mut Store, side: usize) -> Inference {
        let sign = |var: Var| if side == 0 { var } else { -var };
        let (result, support) = (sign(self.result), &self.supports[side]);
        let is_in_range = (store.min(self.index)..=store.max(self.index)).contains(&support.position);
        if is_in_range && store.min(sign(support.item)) <= store.min(result) && self.obstacle(store, support).is_none()
        {
            return Ok(());
        }
        let (mut least, mut support) = (i64::MAX, None);
        for entry in self.in_range(store) {
            if store.min(sign(entry.item)) < least && self.obstacle(store, entry).is_none() {
                (least, support) = (store.min(sign(entry.item)), Some(*entry));
                if least <= store.min(result) {
                    break;
                }
            }
        }
        let Some(support) = support else { return Ok(()) };
        self.supports[side] = support;
        store.infer(result.at_least(least), |store, reason| {
            reason.extend(store.bound_lits(self.index));
            for entry in self.in_range(store) {
                let high_enough = sign(entry.item).at_least(least);
                if store.holds(high_enough) {
                    reason.push(high_enough);
                } else {
                    reason.extend(self.obstacle(store, entry).into_iter().flatten());
                }
            }
        })
    }
}

impl Propagator for Element {
    fn triggers(&self) -> Vec<Var> {
        let unpicked = self.entries.iter().filter_map(|entry| Some(-entry.picked?.var));
        both_sides(self.entries.iter().map(|entry| entry.item).chain([self.result, self.index]))
            .chain(unpicked)
            .collect()
    }

    fn cost(&self) -> u64 {
        1 + self.entries.len().min(256) as u64 / 8
    }

    fn propagate(&mut self, store: &mut Store) -> Inference {
        if let Some(entry) = self.chosen(store) {
            let [low, high] = entry
                .picked
                .filter(|&picked| store.holds(picked))
                .map_or(store.bound_lits(self.index), |picked| [picked, Lit::TRUE]);
            for (from, to) in [(entry.item, self.result), (self.result, entry.item)] {
                for (from, to) in [(from, to), (-from, -to)] {
                    store.imply(to.at_least(store.min(from)), [store.min_lit(from), low, high])?;
                }
            }
            return Ok(());
        }
        self.narrow_index(store)?;
        self.narrow_result(store, 0)?;
        self.narrow_result(store, 1)
    }
}
