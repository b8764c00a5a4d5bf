//! Search within the open neighbourhood: decide, propagate, learn, restart.

use crate::analysis::{Learned, Sources};
use crate::solver::Halt;
use crate::store::{Conflict, Reason, Store};
use crate::{Lit, Solver, Var};

/// The search restarts after this many conflicts, times the terms of Luby's sequence.
const RESTART_UNIT: u64 = 32;
/// The learned clauses that a neighbourhood may hold at first, and how many more after each purge.
const FIRST_CAPACITY: usize = 2000;
const CAPACITY_STEP: usize = 200;
/// A variable with more values than this is taken for a time or an amount.
const WIDE: i64 = 16;

/// Takes the first decisions, before conflicts choose the rest.
pub trait Guide {
    /// An open literal, or `None` if it has no more to say.
    fn decide(&mut self, store: &Store) -> Option<Lit>;

    /// Decisions have been taken back.
    fn rewind(&mut self);
}

/// Which value a variable is given first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Values {
    /// The one that it was [aimed at](Solver::aim_at).
    #[default]
    Aimed,
    /// The same, but the least for a wide domain: tasks start as early as they can.
    Earliest,
    /// The one that it last had.
    Saved,
}

/// How to search.
#[derive(Default)]
pub struct Search<'a> {
    /// The first decision, without which a solution is not wanted.
    pub wish: Option<Lit>,
    /// What decides next.
    pub guide: Option<&'a mut dyn Guide>,
    /// The values of the other decisions.
    pub values: Values,
    /// Orders the variables that no conflict has yet met.
    pub seed: u64,
}

/// What a search may still spend.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// Conflicts.
    pub conflicts: u64,
    /// Changes of bounds, roughly.
    pub work: u64,
}

impl Budget {
    /// It never runs out.
    pub const UNLIMITED: Self = Self { conflicts: u64::MAX, work: u64::MAX };
}

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Every variable is fixed.
    Solution,
    /// The neighbourhood has no solution, but for any that lie behind a propagation that would not end.
    Exhausted,
    /// It has none that grants the wish.
    Denied,
    /// The budget is spent. Another search can build on what this one has learned.
    Spent,
}

impl Solver {
    /// Looks for a solution in the open neighbourhood, keeping what earlier searches in it have learned.
    pub fn search(&mut self, search: &mut Search, budget: &mut Budget) -> Outcome {
        self.restart(search);
        if !self.settle() {
            return Outcome::Exhausted;
        }
        self.begin(search.seed);
        loop {
            let before = self.work;
            // Bounds that creep round a cycle nearly always end in a conflict.
            let propagated = self.propagate().map_err(|halt| match halt {
                Halt::Conflict(conflict) => conflict,
                Halt::Creep => self.store.blame_decisions(),
            });
            budget.work = budget.work.saturating_sub(self.work - before);
            match propagated {
                Err(conflict) if self.learn_from(conflict, search) => {
                    budget.conflicts = budget.conflicts.saturating_sub(1);
                }
                Err(_) => {
                    self.has_failed = true;
                    return Outcome::Exhausted;
                }
                Ok(()) if search.wish.is_some_and(|wish| self.store.holds(!wish)) => return Outcome::Denied,
                Ok(()) => {
                    let Some(decision) = self.decide(search) else { return Outcome::Solution };
                    if budget.conflicts == 0 || budget.work == 0 {
                        return Outcome::Spent;
                    }
                    self.store.begin_level();
                    self.store.set(decision, Reason::Given).expect("a decision is open");
                }
            }
        }
    }

    /// Before a neighbourhood's first search, cuts long rows down to its open variables and puts those in a random order.
    fn begin(&mut self, seed: u64) {
        let scope = self.scope.as_mut().expect("a neighbourhood is open");
        if scope.first_learned.is_some() {
            return;
        }
        (scope.first_learned, scope.capacity) = (Some(self.clauses.len()), FIRST_CAPACITY);
        self.rows.focus(&self.store);
        let (count, mut rng) = (self.store.variable_count(), fastrand::Rng::with_seed(seed));
        let open = (0..count).filter(|&number| !self.store.is_fixed(Var::numbered(number)));
        let score = |number: usize| (number, if self.is_branchable[number] { rng.f64() } else { 0.0 });
        self.activity.reset(count, open.map(score));
    }

    fn decide(&mut self, search: &mut Search) -> Option<Lit> {
        let wish = search.wish.filter(|&wish| !self.store.holds(wish));
        wish.or_else(|| search.guide.as_mut()?.decide(&self.store)).or_else(|| {
            let number = self.activity.best(|number| !self.store.is_fixed(Var::numbered(number)))?;
            let var = Var::numbered(number);
            let (low, high) = (self.store.min(var), self.store.max(var));
            let is_early = search.values == Values::Earliest && high - low > WIDE;
            Some(self.store.toward(var, if is_early { low } else { self.targets[number] }))
        })
    }

    /// Jumps back to where the conflict's lesson applies. Returns false if that is before every decision.
    fn learn_from(&mut self, conflict: Conflict, search: &mut Search) -> bool {
        let sources = Sources { store: &self.store, clauses: &self.clauses, rows: &self.rows };
        let bump = |var: Var| {
            if self.is_branchable[var.number()] {
                self.activity.bump(var.number());
            }
        };
        let Some(Learned { lits, level, glue }) = self.analysis.learn(sources, conflict, bump) else { return false };
        self.activity.decay();
        self.work += lits.len() as u64;
        self.retreat(level, search);
        let asserted = lits[0];
        let reason = if lits.len() > 1 { Reason::Clause(self.clauses.add(lits, glue)) } else { Reason::Given };
        self.store.set(asserted, reason).expect("a learned literal is open");

        let scope = self.scope.as_mut().expect("a neighbourhood is open");
        scope.conflicts += 1;
        if level > 1 && is_restart_due(scope.conflicts) {
            self.restart(search);
            self.purge();
        }
        true
    }

    fn retreat(&mut self, level: usize, search: &mut Search) {
        if search.values == Values::Saved {
            for event in &self.store.trail[self.store.start_of(level + 1)..] {
                let var = Var::numbered(event.var.number());
                if self.store.is_fixed(var) {
                    self.targets[var.number()] = self.store.min(var);
                }
            }
        }
        self.backtrack(level);
        search.guide.iter_mut().for_each(|guide| guide.rewind());
    }

    fn restart(&mut self, search: &mut Search) {
        self.retreat(1, search);
    }

    /// Drops the less useful half of the learned clauses, if there are too many. No decision may stand.
    fn purge(&mut self) {
        let scope = self.scope.as_mut().expect("a neighbourhood is open");
        let Some(first) = scope.first_learned.filter(|first| self.clauses.len() - first > scope.capacity) else {
            return;
        };
        scope.capacity += CAPACITY_STEP;
        let learned = self.clauses.split_off(first);
        for (lits, glue) in &learned[..learned.len() / 2] {
            let open: Box<[Lit]> = lits.iter().copied().filter(|&lit| !self.store.holds(!lit)).collect();
            if open.len() > 1 && !open.iter().any(|&lit| self.store.holds(lit)) {
                self.clauses.add(open, *glue);
            }
        }
    }
}

/// Whether `conflicts` is the unit times a sum of the first terms of Luby's sequence 1, 1, 2, 1, 1, 2, 4...
fn is_restart_due(conflicts: u64) -> bool {
    let mut rest = conflicts / RESTART_UNIT;
    if !conflicts.is_multiple_of(RESTART_UNIT) {
        return false;
    }
    // The first 2^k - 1 terms add up to k 2^(k-1): twice the sum before, and then one long run.
    let block = |k: u32| u64::from(k) << (k - 1);
    let mut k = (1..).find(|&k| block(k) >= rest).expect("blocks grow");
    while rest != block(k) {
        k -= 1;
        if rest > 2 * block(k) {
            return false;
        } else if rest > block(k) {
            rest -= block(k);
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    fn solves(mut solver: Solver) -> bool {
        solver.open();
        solver.search(&mut Search::default(), &mut { Budget::UNLIMITED }) == Outcome::Solution
    }

    #[test]
    fn a_long_chain_of_precedences_is_not_taken_for_a_cycle() {
        let mut solver = Solver::default();
        let chain: Vec<Var> = (0..5000).map(|_| solver.variable(0, 20_000)).collect();
        chain.windows(2).for_each(|pair| solver.at_most(Lit::TRUE, [(1, pair[0]), (-1, pair[1])], -1));
        assert!(solves(solver));
    }

    #[test]
    fn decisions_that_close_a_cycle_are_taken_back() {
        let mut solver = Solver::default();
        let [x, y] = [(); 2].map(|()| solver.variable(0, 1 << 30));
        for (before, after) in [(x, y), (y, x)] {
            let unordered = solver.variable(0, 1);
            solver.at_most(unordered.at_most(0), [(1, before), (-1, after)], -1);
            solver.branch_last(before);
        }
        assert!(solves(solver));
    }

    #[test]
    fn restarts_follow_lubys_sequence() {
        let due = (1..=32 * RESTART_UNIT).filter(|&conflicts| is_restart_due(conflicts));
        let due: Vec<u64> = [0].into_iter().chain(due).collect();
        let runs: Vec<u64> = due.windows(2).map(|pair| (pair[1] - pair[0]) / RESTART_UNIT).collect();
        assert_eq!(runs, [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]);
    }
}
