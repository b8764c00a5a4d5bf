//! Rewrites the float constraints that define nothing.

use super::builder::{Builder, linear};
use super::sum::{Real, RealSum, WholeSum};
use crate::flatzinc::Predicate::{IntLinEq, IntLinLe, IntLinNe};
use crate::flatzinc::{Constraint, Control};
use crate::linear::{Relation, Row, gcd, number};

impl Builder<'_> {
    pub fn compare(&mut self, constraint: &Constraint) -> Option<()> {
        if let Some(row) = Row::of(constraint) {
            let sum = self.sum(row.terms().map(|(weight, term)| (Real::read(number(weight)), term)));
            return self.post(sum, row.relation, constraint.control);
        }
        // A function's arguments would be kept where it is defined, even where it need not hold.
        (constraint.control == Control::Always).then_some(())?;
        let value = self.function(constraint)?;
        let mut difference = self.sum([(Real::read(-1.0), constraint.term(constraint.args.len() - 1))]);
        difference.terms.push((value.unit.into(), value.variable));
        difference.merge();
        self.post(difference, Relation::Equal, Control::Always)
    }

    /// A sum that is within its slack of zero counts as zero.
    fn post(&mut self, real: RealSum, relation: Relation, control: Control) -> Option<()> {
        let real = [real];
        let mut sum = match self.count_exactly(&real) {
            Some((_, mut sums)) => self.without_harmless_slack(sums.pop()?),
            None => self.count(&real)?.1.pop()?,
        };
        let margin = sum.slack.ceil() as i64;
        let divisor =
            sum.terms.iter().fold(0, |divisor, (weight, _)| gcd(divisor, weight.unsigned_abs().into())) as i64;
        let beyond_multiple = sum.constant.checked_rem_euclid(divisor);
        let least = beyond_multiple.map_or(sum.constant.abs(), |rest| rest.min(divisor - rest));
        let is_weak = matches!(relation, Relation::AtMost | Relation::Equal) && !matches!(control, Control::Reified(_));
        self.is_complete &= margin == 0 || is_weak || least > 2 * margin;
        let constraint = match relation {
            Relation::AtMost | Relation::Below => {
                let limit = if relation == Relation::AtMost { margin } else { -margin - 1 } - sum.constant;
                sum.terms.iter_mut().for_each(|(weight, _)| *weight /= divisor);
                linear(IntLinLe, &sum.terms, limit.div_euclid(divisor.max(1)))
            }
            Relation::Equal if margin == 0 => linear(IntLinEq, &sum.terms, -sum.constant),
            Relation::NotEqual if margin == 0 => linear(IntLinNe, &sum.terms, -sum.constant),
            Relation::Equal | Relation::NotEqual => {
                let distance = self.name(&sum).and_then(|sum| self.absolute(sum))?;
                let (sign, limit) = if relation == Relation::Equal { (1, margin) } else { (-1, -margin - 1) };
                linear(IntLinLe, &[(sign, distance)], limit)
            }
        };
        self.model.constraints.push(constraint.controlled(control));
        Some(())
    }

    /// One variable that was rounded to odd leaves the sum its sign, if all else is an even number of its units.
    fn without_harmless_slack(&self, sum: WholeSum) -> WholeSum {
        let (rounded, exact): (Vec<_>, Vec<_>) = sum.terms.iter().partition(|&&(_, id)| self.slack(id) > 0.0);
        let [(weight, id)] = rounded[..] else { return sum };
        let mut others = exact.iter().map(|&(other, _)| other).chain([sum.constant]);
        let is_harmless = self.rounded_to_odd.contains(&id) && others.all(|other: i64| other % (2 * weight) == 0);
        WholeSum { slack: if is_harmless { 0.0 } else { sum.slack }, ..sum }
    }
}
