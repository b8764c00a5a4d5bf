//! Learns a clause from a conflict, at its first unique implication point.

use std::collections::BinaryHeap;

use crate::clauses::Clauses;
use crate::rows::Rows;
use crate::store::{Conflict, Reason, Store};
use crate::{Lit, Var};

/// Marks an event that is not part of the conflict.
const UNNEEDED: i64 = i64::MIN;

/// How many reasons deep a literal is looked for among the others, so as to drop it.
const REDUNDANCY_DEPTH: u32 = 4;
/// A longer reason is seldom implied by the others.
const REDUNDANCY_WIDTH: usize = 8;

/// Where the reasons are.
#[derive(Clone, Copy)]
pub struct Sources<'a> {
    pub store: &'a Store,
    pub clauses: &'a Clauses,
    pub rows: &'a Rows,
}

impl Sources<'_> {
    fn floor(self) -> usize {
        self.store.start_of(2)
    }

    fn explain(self, lit: Lit, reason: Reason, time: usize, causes: &mut Vec<Lit>) {
        match reason {
            Reason::Given => {}
            Reason::Clause(clause) => {
                causes
                    .extend(self.clauses.lits(clause).iter().filter(|other| other.var != lit.var).map(|&other| !other));
            }
            Reason::Row(row) => self.rows.explain(self.store, row, lit, (self.floor(), time), causes),
            Reason::Stated(start, end) => causes.extend(&self.store.stated[start as usize..end as usize]),
        }
    }
}

pub struct Learned {
    /// The first follows from the others at `level`, where the second became false.
    pub lits: Box<[Lit]>,
    pub level: usize,
    pub glue: u32,
}

#[derive(Default)]
pub struct Analysis {
    /// By event: how much of its bound the conflict needs.
    needed: Vec<i64>,
    pending: BinaryHeap<usize>,
    causes: Vec<Lit>,
    /// By event: the last conflict in which it was asked whether it is redundant, and the answer.
    verdicts: Vec<(u64, bool)>,
    conflicts: u64,
}

impl Analysis {
    /// `None` if the conflict needs no decision. Each variable on the way is shown to `meet`.
    pub fn learn(&mut self, sources: Sources, conflict: Conflict, mut meet: impl FnMut(Var)) -> Option<Learned> {
        let (store, trail) = (sources.store, &sources.store.trail);
        self.needed.resize(self.needed.len().max(trail.len()), UNNEEDED);
        self.verdicts.resize(self.needed.len(), (0, false));
        self.conflicts += 1;
        let beyond = conflict.lit.var.at_least(store.max(conflict.lit.var) + 1);
        self.causes.push(!beyond);
        sources.explain(beyond, conflict.reason, trail.len(), &mut self.causes);
        self.take_causes(sources, &mut meet);
        let point = loop {
            let last = self.pending.pop()?;
            if self.pending.peek().is_none_or(|&next| trail[next].level < trail[last].level) {
                break last;
            }
            let lit = trail[last].var.at_least(std::mem::replace(&mut self.needed[last], UNNEEDED));
            sources.explain(lit, trail[last].reason, last, &mut self.causes);
            self.take_causes(sources, &mut meet);
        };

        // Of several bounds on one side of a variable, the latest says it all.
        let mut events: Vec<usize> = self.pending.drain().chain([point]).collect();
        events.sort_unstable_by_key(|&at| (trail[at].var, usize::MAX - at));
        let mut kept = events.clone();
        kept.dedup_by_key(|at| trail[*at].var);
        kept.retain(|&at| at == point || !self.is_redundant(sources, at, REDUNDANCY_DEPTH));
        kept.sort_unstable_by_key(|&at| usize::MAX - at);
        let learned = Learned {
            lits: kept.iter().map(|&at| !trail[at].var.at_least(self.needed[at])).collect(),
            level: kept.get(1).map_or(1, |&at| trail[at].level as usize),
            glue: kept.chunk_by(|&a, &b| trail[a].level == trail[b].level).count() as u32,
        };
        events.into_iter().for_each(|at| self.needed[at] = UNNEEDED);
        Some(learned)
    }

    fn take_causes(&mut self, sources: Sources, meet: &mut impl FnMut(Var)) {
        let floor = sources.floor();
        for lit in self.causes.drain(..) {
            debug_assert!(sources.store.holds(lit), "a reason holds");
            let Some(at) = sources.store.cause(lit, floor) else { continue };
            if self.needed[at] == UNNEEDED {
                self.pending.push(at);
                meet(lit.var);
            }
            self.needed[at] = self.needed[at].max(lit.bound);
        }
    }

    /// Whether an event follows from earlier ones that the conflict needs anyway.
    fn is_redundant(&mut self, sources: Sources, at: usize, depth: u32) -> bool {
        if self.verdicts[at].0 != self.conflicts {
            self.verdicts[at] = (self.conflicts, self.has_implied_reason(sources, at, depth));
        }
        self.verdicts[at].1
    }

    fn has_implied_reason(&mut self, sources: Sources, at: usize, depth: u32) -> bool {
        let event = &sources.store.trail[at];
        let mut is_implied = |lit: Lit| {
            sources.store.cause(lit, sources.floor()).is_none_or(|cause| {
                // A weaker bound on the same side may have been dropped in favour of this very one.
                let is_needed = self.needed[cause] >= lit.bound && self.is_latest_needed(sources, cause);
                is_needed || depth > 0 && self.is_redundant(sources, cause, depth - 1)
            })
        };
        match event.reason {
            Reason::Clause(clause) => {
                let lits = sources.clauses.lits(clause);
                lits.len() <= REDUNDANCY_WIDTH && lits.iter().all(|&lit| lit.var == event.var || is_implied(!lit))
            }
            Reason::Stated(start, end) => {
                let lits = &sources.store.stated[start as usize..end as usize];
                lits.len() <= REDUNDANCY_WIDTH && lits.iter().copied().all(is_implied)
            }
            Reason::Given | Reason::Row(_) => false,
        }
    }

    fn is_latest_needed(&self, sources: Sources, at: usize) -> bool {
        sources.store.events_after(at).all(|later| self.needed[later] == UNNEEDED)
    }
}
