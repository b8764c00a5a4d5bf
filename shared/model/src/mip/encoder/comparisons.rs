//! Comparisons and memberships, under any control.

use rustc_hash::FxHashMap;

use super::{Encoder, Step};
use crate::bounds::Interval;
use crate::flatzinc::{Control, IntSet, Model, Predicate, Term, Type, VarId};
use crate::linear::Relation;
use crate::mip::form::LinearForm;
use crate::mip::plan::{Locks, Plan, solved_for};
use crate::mip::statement::{Reading, constant, unknowns};

/// Two variables with no more values than this differ value by value.
const FEW_COLOURS: u64 = 32;

/// For each truth of a comparison that is used only in a clause of two: the other literal, and whether the truth
/// can equal that literal's variable, rather than its opposite.
pub(super) fn partners(model: &Model, plan: &Plan) -> FxHashMap<VarId, (Term, bool)> {
    let mut is_lone = vec![false; model.variables.len()];
    for &(id, position) in plan.definitions.iter().filter(|(id, _)| plan.uses[id.index()] == 1) {
        is_lone[id.index()] = matches!(Reading::of(model, &model.constraints[position]).control, Control::Reified(_));
    }
    let demands = plan.demands.iter().map(|&position| &model.constraints[position]);
    let clauses = demands.filter(|c| c.predicate == Predicate::BoolClause && c.control == Control::Always);
    let partner = |literals: [(Term, bool); 2]| {
        let lone = |side: usize| literals[side].0.var().filter(|id| is_lone[id.index()]);
        let side = (0..2).max_by_key(|&side| lone(side))?;
        Some((lone(side)?, (literals[1 - side].0, literals[0].1 != literals[1].1)))
    };
    let pairs = clauses.filter_map(|clause| match (clause.array(0), clause.array(1)) {
        (&[a, b], []) | ([], &[a, b]) => Some([(a, true), (b, true)]),
        (&[a], &[b]) => Some([(a, true), (b, false)]),
        _ => None,
    });
    pairs.filter_map(partner).collect()
}

impl Encoder<'_> {
    pub(super) fn comparison(
        &mut self,
        terms: &[(f64, Term)],
        relation: Relation,
        control: Control,
        defined: Option<VarId>,
    ) -> Step {
        if let (Control::Always, Some(id)) = (control, defined) {
            self.define_sum(id, terms);
            return Ok(());
        }
        let is_plain = control == Control::Always && relation != Relation::NotEqual;
        if let Some((weight, x)) = self.sole_integer(terms).filter(|&(_, x)| !is_plain && self.is_taken_by_value(x)) {
            let rest = constant(terms);
            let truth =
                self.truth_by_value(x.into(), |value| relation_holds(relation, weight * value as f64 + rest))?;
            self.tie(truth, control, defined);
            return Ok(());
        }
        let [if_true, if_false] = self.conditions(control, defined);
        if let Some(when) = if_true {
            self.compare(&when, terms, relation)?;
        }
        if let Some(when) = if_false {
            let opposite = match relation {
                Relation::Equal => Relation::NotEqual,
                Relation::NotEqual => Relation::Equal,
                Relation::AtMost => Relation::Below,
                Relation::Below => Relation::AtMost,
            };
            self.compare(&when, &terms.iter().map(|&(weight, term)| (-weight, term)).collect::<Vec<_>>(), opposite)?;
        }
        Ok(())
    }

    pub(super) fn membership(&mut self, x: Term, values: &IntSet, control: Control, defined: Option<VarId>) -> Step {
        if x.var().is_none_or(|id| self.is_taken_by_value(id)) {
            let truth = self.truth_by_value(x, |value| values.contains(value))?;
            self.tie(truth, control, defined);
            return Ok(());
        }
        let domain = self.values(x);
        let sides = [domain.intersection(values), domain.difference(values)];
        for (when, side) in self.conditions(control, defined).into_iter().zip(sides) {
            when.into_iter().for_each(|when| self.keep_in(&when, x, &side));
        }
        Ok(())
    }

    /// Where `when` is 1, `x` is in one of the ranges of `values`.
    pub(super) fn keep_in(&mut self, when: &LinearForm, x: Term, values: &IntSet) {
        let form = self.view(x);
        for (chosen, &(low, high)) in self.split(when, values.ranges().len()).iter().zip(values.ranges()) {
            let range = Interval::of_set(&IntSet::range(low, high));
            self.imply(chosen, form.clone() - range.high, false);
            self.imply(chosen, LinearForm::from(range.low) - &form, false);
        }
    }

    /// 0-1 forms that add up to `when`.
    fn split(&mut self, when: &LinearForm, count: usize) -> Vec<LinearForm> {
        let mut parts: Vec<_> = (1..count).map(|_| self.binary()).collect();
        let rest = when.clone() - parts.iter().cloned().sum::<LinearForm>();
        self.confine(rest.clone(), if count == 0 { Interval::at_most(0.0) } else { Interval::at_least(0.0) });
        parts.push(rest.within(Interval::new(0.0, 1.0)));
        parts
    }

    fn define_sum(&mut self, id: VarId, terms: &[(f64, Term)]) {
        let form = self.sum(&solved_for(terms, id));
        self.equate(id.into(), form, Some(id));
        let Locks { up, down } = self.plan.binding[id.index()];
        if up || down {
            let domain = Interval::of_domain(&self.model.variable(id).domain);
            let low = if down { domain.low } else { f64::NEG_INFINITY };
            let form = self.view(id.into());
            self.confine(form, Interval::new(low, if up { domain.high } else { f64::INFINITY }));
        }
    }

    fn sole_integer(&self, terms: &[(f64, Term)]) -> Option<(f64, VarId)> {
        let mut unknowns = unknowns(terms);
        let (weight, x) = unknowns.next().filter(|&(_, x)| self.model.type_of(x) != Type::Float)?;
        Some(weight).zip(x.var()).filter(|_| unknowns.next().is_none())
    }

    /// Ties a 0-1 form, which says whether a statement holds, to the statement's control.
    fn tie(&mut self, truth: LinearForm, control: Control, defined: Option<VarId>) {
        match control {
            Control::Reified(term) => self.equate(term, truth, defined),
            Control::Always | Control::Implied(_) => {
                let guard = self.view(control.term().unwrap_or(Term::Bool(true)));
                self.at_most_zero(guard - truth);
            }
        }
    }

    /// When a statement must hold, and when it must not, as far as the model depends on either.
    fn conditions(&mut self, control: Control, defined: Option<VarId>) -> [Option<LinearForm>; 2] {
        let Control::Reified(term) = control else {
            return [Some(self.view(control.term().unwrap_or(Term::Bool(true)))), None];
        };
        if let Some(&(other, is_same)) = defined.and_then(|id| self.partners.get(&id)) {
            let other = self.view(other);
            self.equate(term, if is_same { other } else { other.complement() }, defined);
        }
        let (truth, locks) = (self.view(term), defined.map_or(Locks::BOTH, |id| self.plan.locks[id.index()]));
        let (opposite, is_possible) =
            (truth.complement(), |form: &LinearForm| !form.terms.is_empty() || form.constant != 0.0);
        [locks.down.then_some(truth).filter(is_possible), locks.up.then_some(opposite).filter(is_possible)]
    }

    fn compare(&mut self, when: &LinearForm, terms: &[(f64, Term)], relation: Relation) -> Step {
        let form = self.sum(terms);
        match relation {
            Relation::Equal => self.imply_zero(when, form),
            Relation::AtMost | Relation::Below => self.bound(when, terms, form, relation == Relation::Below),
            Relation::NotEqual if form.range.low >= 0.0 => self.imply(when, form * -1.0, true),
            Relation::NotEqual if form.range.high <= 0.0 => self.imply(when, form, true),
            Relation::NotEqual if self.differ_by_value(when, terms)? => {}
            Relation::NotEqual => {
                for (side, sign) in self.split(when, 2).iter().zip([1.0, -1.0]) {
                    self.imply(side, form.clone() * sign, true);
                }
            }
        }
        Ok(())
    }

    /// Where a sum holds only with each term at its least, as a conjunction does, a row for each is tighter.
    fn bound(&mut self, when: &LinearForm, terms: &[(f64, Term)], form: LinearForm, is_strict: bool) {
        let leaves_no_room =
            if is_strict { form.range.low == -1.0 && self.is_whole(&form) } else { form.range.low == 0.0 };
        if when.terms.is_empty() || !leaves_no_room {
            return self.imply(when, form, is_strict);
        }
        for (weight, term) in unknowns(terms) {
            let part = self.view(term) * weight;
            let least = part.range.low;
            self.imply(when, part - least, false);
        }
    }

    /// Encodes `x - y + c != 0` by a row for each value, unless it is something else or the values are many.
    fn differ_by_value(&mut self, when: &LinearForm, terms: &[(f64, Term)]) -> Step<bool> {
        let [(a, x), (b, y)] = unknowns(terms).collect::<Vec<_>>()[..] else { return Ok(false) };
        let is_small = |term| self.model.type_of(term) != Type::Float && self.values(term).len() <= FEW_COLOURS;
        if a != -b || a.abs() != 1.0 || !is_small(x) || !is_small(y) {
            return Ok(false);
        }
        let (first, second, shift) = (self.literals(x)?, self.literals(y)?, (a * constant(terms)) as i64);
        for (value, literal) in first.iter() {
            if let Some(other) = second.get(&value.saturating_add(shift)) {
                self.at_most_zero(when.clone() + literal + other - 2.0);
            }
        }
        Ok(true)
    }
}

fn relation_holds(relation: Relation, sum: f64) -> bool {
    match relation {
        Relation::Equal => sum == 0.0,
        Relation::NotEqual => sum != 0.0,
        Relation::AtMost => sum <= 0.0,
        Relation::Below => sum < 0.0,
    }
}
