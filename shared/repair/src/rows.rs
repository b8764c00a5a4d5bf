//! Linear inequalities. Each keeps its slack up to date, so that a long sum costs little while it is loose.

use std::collections::VecDeque;

use crate::propagators::Urgency;
use crate::store::{Event, Inference, Reason, Store};
use crate::{Lit, Var};

/// A row with more terms is cut down to those that a neighbourhood leaves open.
const FEW_TERMS: usize = 16;

#[derive(Clone, Copy)]
struct Term {
    var: Var,
    /// Positive.
    weight: i64,
    /// How far it could move the sum when the row was made.
    span: i64,
}

/// `guard -> sum <= limit`.
struct Row {
    guard: Lit,
    /// Widest first.
    terms: Box<[Term]>,
    limit: i64,
}

impl Row {
    fn widest(&self) -> i64 {
        self.terms.first().map_or(0, |term| term.span)
    }
}

/// What every event touches, apart from the rest to stay in the cache.
#[derive(Clone, Copy)]
struct Gauge {
    /// The limit less the least sum. It fits in 64 bits, though a step of it may wrap.
    slack: i64,
    /// With this much slack nothing follows.
    widest: i64,
    urgency: Urgency,
    is_queued: bool,
    /// Whether the guard holds. Until then, only a negative slack matters.
    guard: bool,
}

impl Gauge {
    fn enqueue_if_due(&mut self, row: u32, queues: &mut [VecDeque<u32>; 2]) {
        if self.slack < if self.guard { self.widest } else { 0 } && !self.is_queued {
            self.is_queued = true;
            queues[self.urgency as usize].push_back(row);
        }
    }
}

#[derive(Default)]
pub struct Rows {
    all: Vec<Row>,
    gauges: Vec<Gauge>,
    /// By side: each row in whose sum it is, and its weight there.
    uses: Vec<Vec<(u32, i64)>>,
    /// By side: each row that it guards, and from which bound on.
    guards: Vec<Vec<(u32, i64)>>,
    queues: [VecDeque<u32>; 2],
    /// The rows with more than a few terms, in order.
    long: Vec<u32>,
    /// The whole of each row that has been cut down.
    shelved: Vec<(u32, Row)>,
}

impl Rows {
    pub fn add_variable(&mut self) {
        self.uses.extend([Vec::new(), Vec::new()]);
        self.guards.extend([Vec::new(), Vec::new()]);
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    /// Adds a row over distinct variables with positive weights. Every event must have been noted.
    pub fn add(&mut self, store: &Store, guard: Lit, terms: &[(i64, Var)], limit: i64) {
        let row = self.all.len() as u32;
        let term = |&(weight, var): &(i64, Var)| Term { var, weight, span: span(store, weight, var) };
        let mut terms: Box<[Term]> = terms.iter().map(term).collect();
        terms.sort_by_key(|term| -term.span);
        terms.iter().for_each(|term| self.uses[term.var.side()].push((row, term.weight)));
        self.guards[guard.var.side()].push((row, guard.bound));
        let slack = limit - terms.iter().map(|term| term.weight * store.min(term.var)).sum::<i64>();
        let (urgency, added) = (Urgency::of(cost(&terms)), Row { guard, terms, limit });
        self.gauges.push(Gauge { slack, widest: added.widest(), urgency, is_queued: true, guard: store.holds(guard) });
        self.queues[urgency as usize].push_back(row);
        self.long.extend((added.terms.len() > FEW_TERMS).then_some(row));
        self.all.push(added);
    }

    /// Leaves the fixed terms out of long rows, until [`truncate`](Self::truncate).
    pub fn focus(&mut self, store: &Store) {
        for &row in &self.long {
            let whole = &mut self.all[row as usize];
            if store.holds(!whole.guard) {
                continue;
            }
            let (mut terms, mut limit) = (Vec::new(), whole.limit);
            for &Term { var, weight, .. } in &whole.terms {
                match span(store, weight, var) {
                    0 => limit -= weight * store.min(var),
                    span => terms.push(Term { var, weight, span }),
                }
            }
            terms.sort_by_key(|term| -term.span);
            let part = Row { guard: whole.guard, terms: terms.into(), limit };
            self.gauges[row as usize].widest = part.widest();
            self.shelved.push((row, std::mem::replace(whole, part)));
        }
    }

    /// Removes the rows from position `first` on, and makes the others whole. None may be queued.
    pub fn truncate(&mut self, first: usize) {
        for (row, whole) in self.shelved.drain(..) {
            self.gauges[row as usize].widest = whole.widest();
            self.all[row as usize] = whole;
        }
        self.long.truncate(self.long.partition_point(|&row| (row as usize) < first));
        for row in self.all.drain(first..) {
            self.guards[row.guard.var.side()].pop();
            for term in row.terms {
                self.uses[term.var.side()].pop();
            }
        }
        self.gauges.truncate(first);
    }

    pub fn reverse_queues(&mut self) {
        self.queues.iter_mut().for_each(|queue| queue.make_contiguous().reverse());
    }

    /// Returns how many rows it looked at.
    pub fn note(&mut self, event: &Event) -> usize {
        let uses = &self.uses[event.var.side()];
        for &(row, weight) in uses {
            let gauge = &mut self.gauges[row as usize];
            gauge.slack = gauge.slack.wrapping_sub(weight.wrapping_mul(event.to - event.from));
            gauge.enqueue_if_due(row, &mut self.queues);
        }
        for row in guarded(&self.guards, event) {
            let gauge = &mut self.gauges[row as usize];
            gauge.guard = true;
            gauge.enqueue_if_due(row, &mut self.queues);
        }
        uses.len()
    }

    pub fn undo(&mut self, event: &Event) {
        for &(row, weight) in &self.uses[event.var.side()] {
            let gauge = &mut self.gauges[row as usize];
            gauge.slack = gauge.slack.wrapping_add(weight.wrapping_mul(event.to - event.from));
        }
        guarded(&self.guards, event).for_each(|row| self.gauges[row as usize].guard = false);
    }

    /// The next row from which something may follow.
    pub fn dequeue(&mut self, urgency: Urgency) -> Option<u32> {
        self.queues[urgency as usize].pop_front().inspect(|&row| self.gauges[row as usize].is_queued = false)
    }

    pub fn cost(&self, row: u32) -> u64 {
        cost(&self.all[row as usize].terms)
    }

    pub fn propagate(&self, store: &mut Store, row: u32) -> Inference {
        let (Row { guard, terms, .. }, slack) = (&self.all[row as usize], self.gauges[row as usize].slack);
        if slack < 0 {
            return store.set(!*guard, Reason::Row(row));
        }
        if store.holds(*guard) {
            for &Term { var, weight, .. } in terms.iter().take_while(|term| term.span > slack) {
                if span(store, weight, var) > slack {
                    store.set(var.at_most(store.min(var) + slack / weight), Reason::Row(row))?;
                }
            }
        }
        Ok(())
    }

    /// Lists bounds from before `time` that give `lit`, as weak as they can be. Those below `floor` go without saying.
    pub fn explain(&self, store: &Store, row: u32, lit: Lit, (floor, time): (usize, usize), reason: &mut Vec<Lit>) {
        let Row { guard, terms, limit } = &self.all[row as usize];
        let denied = !lit;
        if denied.var != guard.var {
            reason.push(*guard);
        }
        let least = |var: Var| if var == denied.var { denied.bound } else { store.min_before(var, time) };
        let mut spare = terms.iter().map(|term| term.weight * least(term.var)).sum::<i64>() - limit - 1;
        for &Term { var, weight, .. } in terms.iter().rev().filter(|term| term.var != denied.var) {
            let (given, bound) = (store.min_before(var, floor), store.min_before(var, time));
            if bound == given {
                continue;
            }
            match weight.checked_mul(bound - given).filter(|&raised| raised <= spare) {
                Some(raised) => spare -= raised,
                None => reason.push(var.at_least(bound)),
            }
        }
    }
}

fn span(store: &Store, weight: i64, var: Var) -> i64 {
    weight.saturating_mul(store.max(var) - store.min(var))
}

fn cost(terms: &[Term]) -> u64 {
    1 + terms.len().min(256) as u64 / 4
}

/// The rows whose guard an event makes true.
fn guarded(guards: &[Vec<(u32, i64)>], event: &Event) -> impl Iterator<Item = u32> {
    let passed = guards[event.var.side()].iter().filter(|&&(_, bound)| event.from < bound && bound <= event.to);
    passed.map(|&(row, _)| row)
}
