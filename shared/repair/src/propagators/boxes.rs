//! Keeps boxes apart, pair by pair, looking only at those that have changed.

use super::Propagator;
use crate::store::{Inference, Store};
use crate::{Lit, Var};

/// Where a box begins along one axis, and its size there.
#[derive(Clone, Copy, Debug)]
#[expect(missing_docs, reason = "the type says it all")]
pub struct Extent {
    pub start: Var,
    pub size: Var,
}

/// A box's bounds along one axis.
#[derive(Clone, Copy, Default, PartialEq)]
struct Reach {
    earliest: i64,
    latest: i64,
    size: i64,
}

impl Reach {
    fn of(store: &Store, Extent { start, size }: Extent) -> Self {
        Self { earliest: store.min(start), latest: store.max(start), size: store.min(size) }
    }

    fn can_precede(self, other: Self) -> bool {
        self.earliest + self.size <= other.latest
    }
}

/// The four ways for two boxes to be apart: one before the other, along either axis.
fn ways<T: Copy>(a: &[T; 2], b: &[T; 2]) -> [(T, T); 4] {
    [(a[0], b[0]), (b[0], a[0]), (a[1], b[1]), (b[1], a[1])]
}

/// Whether two boxes have a choice of ways. It is so for nearly all pairs, and this needs no look into the store.
fn is_loose(a: &[Reach; 2], b: &[Reach; 2]) -> bool {
    ways(a, b).iter().map(|&(before, after)| u8::from(before.can_precede(after))).sum::<u8>() > 1
}

pub struct Boxes {
    boxes: Vec<[Extent; 2]>,
    /// Each box as it last was.
    reaches: Vec<[Reach; 2]>,
    /// Any two boxes that are marked have been compared at those very bounds.
    is_compared: Vec<bool>,
}

impl Boxes {
    pub fn new(boxes: Vec<[Extent; 2]>) -> Self {
        Self { reaches: vec![Default::default(); boxes.len()], is_compared: vec![false; boxes.len()], boxes }
    }

    fn refresh(&mut self, store: &Store, at: usize) {
        let now = self.boxes[at].map(|extent| Reach::of(store, extent));
        self.is_compared[at] &= std::mem::replace(&mut self.reaches[at], now) == now;
    }
}

/// Enforces the last way that is left for two boxes to be apart.
fn separate(store: &mut Store, a: [Extent; 2], b: [Extent; 2]) -> Inference {
    let ways = ways(&a, &b);
    let mut open =
        (0..ways.len()).filter(|&way| Reach::of(store, ways[way].0).can_precede(Reach::of(store, ways[way].1)));
    let (way, None) = (open.next().unwrap_or(0), open.next()) else { return Ok(()) };
    let (before, after) = ways[way];
    let (earliest, size, latest) = (store.min(before.start), store.min(before.size), store.max(after.start));
    let [since, sized, until] =
        [before.start.at_least(earliest), before.size.at_least(size), after.start.at_most(latest)];
    let steps: [(Lit, [Lit; 2]); 3] = [
        (after.start.at_least(earliest + size), [since, sized]),
        (before.start.at_most(latest - size), [until, sized]),
        (before.size.at_most(latest - earliest), [since, until]),
    ];
    steps.into_iter().try_for_each(|(lit, causes)| {
        store.infer(lit, |store, reason| {
            reason.extend(causes);
            for (_, (before, after)) in ways.into_iter().enumerate().filter(|&(other, _)| other != way) {
                let end = store.min(before.start) + store.min(before.size);
                reason.extend([store.min_lit(before.start), store.min_lit(before.size), after.start.at_most(end - 1)]);
            }
        })
    })
}

impl Propagator for Boxes {
    fn triggers(&self) -> Vec<Var> {
        self.boxes.iter().flatten().flat_map(|extent| [extent.start, -extent.start, extent.size]).collect()
    }

    fn cost(&self) -> u64 {
        self.boxes.len() as u64
    }

    fn propagate(&mut self, store: &mut Store) -> Inference {
        (0..self.boxes.len()).for_each(|at| self.refresh(store, at));
        for at in 0..self.boxes.len() {
            if std::mem::replace(&mut self.is_compared[at], true) {
                continue;
            }
            let mut other = 0;
            while let Some(skipped) = self.reaches[other..].iter().position(|reach| !is_loose(&self.reaches[at], reach))
            {
                other += skipped;
                if other != at {
                    let events = store.trail.len();
                    separate(store, self.boxes[at], self.boxes[other]).inspect_err(|_| self.is_compared[at] = false)?;
                    if store.trail.len() > events {
                        [at, other].into_iter().for_each(|changed| self.refresh(store, changed));
                    }
                }
                other += 1;
            }
        }
        Ok(())
    }
}
