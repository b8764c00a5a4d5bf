//! Comparisons of sums, clauses and membership, each of which may be reified.

use sunlit_model::flatzinc::{Constraint, Control, Predicate, Term};
use sunlit_repair::{Lit, Var};

use super::Loaded;

impl Loaded<'_> {
    /// The literals under which a constraint must hold, and must fail.
    fn guards(&mut self, c: &Constraint) -> (Lit, Lit) {
        match c.control {
            Control::Always => (Lit::TRUE, Lit::FALSE),
            Control::Implied(guard) => (self.lit(guard), Lit::FALSE),
            Control::Reified(truth) => (self.lit(truth), !self.lit(truth)),
        }
    }

    fn weighted(&mut self, terms: &[(i64, Term)], sign: i64) -> Vec<(i64, Var)> {
        terms.iter().map(|&(weight, term)| (sign * weight, self.term(term))).collect()
    }

    pub(super) fn inequality(&mut self, c: &Constraint, terms: Vec<(i64, Term)>, limit: i64) {
        let (holds, fails) = self.guards(c);
        for (guard, sign, limit) in [(holds, 1, limit), (fails, -1, -limit - 1)] {
            if guard != Lit::FALSE {
                let sum = self.weighted(&terms, sign);
                self.solver.at_most(guard, sum, limit);
            }
        }
    }

    /// That the sum is `value`, or with `is_equal` false, that it is not.
    pub(super) fn equation(&mut self, c: &Constraint, terms: Vec<(i64, Term)>, value: i64, is_equal: bool) {
        let (holds, fails) = self.guards(c);
        let (equal, unequal) = if is_equal { (holds, fails) } else { (fails, holds) };
        if let (
            Predicate::IntEq | Predicate::IntNe,
            [(_, x), (_, Term::Int(constant))] | [(_, Term::Int(constant)), (_, x)],
        ) = (c.predicate, &terms[..])
        {
            if let (true, Control::Reified(truth)) = (is_equal, c.control) {
                let (truth, x) = (self.term(truth), self.term(*x));
                return self.solver.define_equality(truth, x, *constant);
            }
            let literal = self.equals(*x, *constant);
            self.solver.clause([!equal, literal]);
            return self.solver.clause([!unequal, !literal]);
        }
        for sign in if equal == Lit::FALSE { &[][..] } else { &[1, -1] } {
            let sum = self.weighted(&terms, *sign);
            self.solver.at_most(equal, sum, sign * value);
        }
        if unequal != Lit::FALSE {
            if terms.len() == 2 && terms.iter().all(|&(_, term)| self.has_few_values(term)) {
                terms.iter().for_each(|&(_, term)| self.encode(term));
            }
            let sum = self.weighted(&terms, 1);
            self.solver.differ(unequal, sum, value);
        }
    }

    /// Gives a variable a literal for each value, once.
    fn encode(&mut self, term: Term) {
        if term.var().is_some_and(|id| !std::mem::replace(&mut self.is_encoded[id.index()], true)) {
            self.values(term);
        }
    }

    pub(super) fn disjunction(&mut self, c: &Constraint) {
        let (holds, fails) = self.guards(c);
        let mut lits: Vec<_> = c.array(0).iter().map(|&term| self.lit(term)).collect();
        lits.extend(c.array(1).iter().map(|&term| !self.lit(term)));
        if fails != Lit::FALSE {
            lits.iter().for_each(|&lit| self.solver.clause([!fails, !lit]));
        }
        self.solver.clause(lits.into_iter().chain([!holds]));
    }

    pub(super) fn membership(&mut self, c: &Constraint) {
        let Term::Set(set) = c.term(1) else { unreachable!("lowering leaves no set variable") };
        let (set, domain, var) = (self.model.set(set), self.model.int_domain(c.term(0)), self.term(c.term(0)));
        let (holds, fails) = self.guards(c);
        self.within(holds, var, &domain.intersection(set));
        self.within(fails, var, &domain.difference(set));
        if set.ranges().len() > 1 && self.has_few_values(c.term(0)) {
            for (value, literal) in self.values(c.term(0)) {
                self.solver.clause([!literal, if set.contains(value) { !fails } else { !holds }]);
            }
        }
    }
}
