//! The constraints that a solver takes.

use crate::propagators::{
    Boxes, Circuit, Differ, Distinct, Element, Entry, Extent, Maximum, Product, TaskVars, Timetable,
};
use crate::store::Reason;
use crate::{Lit, Solver, Var};

impl Solver {
    /// Some literal holds. No decision may stand.
    pub fn clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        let mut lits: Vec<Lit> = lits.into_iter().filter(|&lit| !self.store.holds(!lit)).collect();
        if self.has_failed || lits.iter().any(|&lit| self.store.holds(lit)) {
            return;
        }
        lits.sort_unstable();
        lits.dedup_by_key(|lit| lit.var);
        match lits[..] {
            [] => self.has_failed = true,
            [unit] => {
                self.has_failed = self.store.set(unit, Reason::Given).and_then(|()| self.propagate_events()).is_err()
            }
            _ => drop(self.clauses.add(lits.into(), 0)),
        }
    }

    /// If the guard holds, the weighted sum is at most `limit`. No decision may stand.
    pub fn at_most(&mut self, guard: Lit, terms: impl IntoIterator<Item = (i64, Var)>, limit: i64) {
        let (terms, constant) = self.normalised(terms);
        let limit = limit - constant;
        let most: i64 = terms.iter().map(|&(weight, var)| weight * self.store.max(var)).sum();
        if self.has_failed || most <= limit || self.store.holds(!guard) {
            return;
        }
        match terms[..] {
            [] => self.clause([!guard]),
            [(weight, var)] => self.clause([!guard, var.at_most(limit.div_euclid(weight))]),
            // A row tells its guard from its terms by the variable.
            _ if terms.iter().any(|(_, var)| var.number() == guard.var.number()) => {
                let copy = self.variable(0, 1).at_least(1);
                self.clause([!guard, copy]);
                self.at_most(copy, terms, limit);
            }
            _ => self.rows.add(&self.store, guard, &terms, limit),
        }
    }

    /// If the guard holds, the weighted sum is not `value`.
    pub fn differ(&mut self, guard: Lit, terms: impl IntoIterator<Item = (i64, Var)>, value: i64) {
        let (terms, constant) = self.normalised(terms);
        self.propagators.add(Differ { guard, terms, value: value - constant });
    }

    /// No two variables are equal. Only their bounds are narrowed.
    pub fn distinct(&mut self, vars: Vec<Var>) {
        self.propagators.add(Distinct(vars));
    }

    /// Each open variable once, with a positive weight, and the sum of the rest.
    fn normalised(&self, terms: impl IntoIterator<Item = (i64, Var)>) -> (Vec<(i64, Var)>, i64) {
        let (fixed, open): (Vec<_>, Vec<_>) = terms.into_iter().partition(|&(_, var)| self.store.is_fixed(var));
        let plain = |(weight, var): (i64, Var)| if var < -var { (weight, var) } else { (-weight, -var) };
        let mut open: Vec<_> = open.into_iter().map(plain).collect();
        open.sort_unstable_by_key(|&(_, var)| var);
        let merged = open.chunk_by(|a, b| a.1 == b.1).map(|same| (same.iter().map(|term| term.0).sum(), same[0].1));
        let positive = |(weight, var): (i64, Var)| if weight > 0 { (weight, var) } else { (-weight, -var) };
        let constant = fixed.iter().map(|&(weight, var)| weight * self.store.min(var)).sum();
        (merged.filter(|&(weight, _)| weight != 0).map(positive).collect(), constant)
    }

    /// A literal for `var = value` that is constant, or on a variable with two values. No neighbourhood may be open.
    pub fn equals(&mut self, var: Var, value: i64) -> Lit {
        self.known_equality(var, value).unwrap_or_else(|| {
            let boolean = self.variable(0, 1);
            self.is_branchable[boolean.number()] = self.is_branchable[var.number()];
            self.store.equalities.define(boolean, var, value);
            boolean.at_least(1)
        })
    }

    /// A Boolean from [`variable`](Self::variable) is 1 exactly when `var = value`.
    pub fn define_equality(&mut self, boolean: Var, var: Var, value: i64) {
        let is_spare = !self.store.is_fixed(boolean) && !self.store.equalities.has_meaning(boolean);
        if is_spare && self.known_equality(var, value).is_none() {
            return self.store.equalities.define(boolean, var, value);
        }
        let (truth, equal) = (boolean.at_least(1), self.equals(var, value));
        self.clause([!truth, equal]);
        self.clause([truth, !equal]);
    }

    fn known_equality(&self, var: Var, value: i64) -> Option<Lit> {
        let (low, high) = (self.store.min(var), self.store.max(var));
        match high - low {
            _ if value < low || value > high => Some(Lit::FALSE),
            0 => Some(Lit::TRUE),
            1 if value == low => Some(var.at_most(low)),
            1 => Some(var.at_least(high)),
            _ => self.store.equalities.find(var, value),
        }
    }

    /// At most one of some literals from [`equals`](Self::equals) holds.
    pub fn at_most_one(&mut self, lits: &[Lit]) {
        let (open, decided): (Vec<Lit>, Vec<Lit>) = lits.iter().partition(|lit| !self.store.is_fixed(lit.var));
        let taken = decided.iter().filter(|&&lit| self.store.holds(lit)).count() as i64;
        let least: i64 = open.iter().map(|lit| lit.bound - 1).sum();
        self.at_most(Lit::TRUE, open.iter().map(|lit| (1, lit.var)), least + 1 - taken);
    }

    /// `result` is the greatest of the terms.
    pub fn maximum(&mut self, result: Var, terms: Vec<Var>) {
        terms.iter().for_each(|&term| self.at_most(Lit::TRUE, [(1, term), (-1, result)], 0));
        self.propagators.add(Maximum { result, terms });
    }

    /// `result` is the product of the factors.
    pub fn product(&mut self, result: Var, factors: [Var; 2]) {
        self.propagators.add(Product { result, factors });
    }

    /// `result` is the item of the entry at `index`. There is an entry for each value of `index`, in order.
    pub fn element(&mut self, result: Var, index: Var, entries: Vec<Entry>) {
        if entries.is_empty() {
            return self.clause([]);
        }
        self.propagators.add(Element::new(result, index, entries));
    }

    /// The tasks never demand more than the capacity, which is not negative.
    pub fn cumulative(&mut self, tasks: Vec<TaskVars>, capacity: Var) {
        self.propagators.add(Timetable::new(tasks, capacity));
    }

    /// Of each two boxes, one ends before the other begins along some axis.
    pub fn apart(&mut self, boxes: Vec<[Extent; 2]>) {
        self.propagators.add(Boxes::new(boxes));
    }

    /// The nodes that do not succeed themselves form one cycle. The successors, which count from `first`, are
    /// all different, and `arcs[node][next]` says that one succeeds another.
    pub fn subcircuit(&mut self, successors: Vec<Var>, first: i64, arcs: Vec<Vec<Lit>>) {
        self.propagators.add(Circuit { successors, first, arcs });
    }
}
