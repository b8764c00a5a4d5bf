//! Extremes, products and look-ups.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::{Encoder, Step};
use crate::bounds::Interval;
use crate::flatzinc::{Domain, Term, Type, VarId};
use crate::linear::number;
use crate::mip::form::LinearForm;
use crate::mip::plan::Locks;

/// The widest integer factor that is taken bit by bit.
const MAX_SPAN: f64 = (1 << 24) as f64;
/// The square of an integer with no more values is taken value by value.
const FEW_SQUARES: u64 = 64;

impl Encoder<'_> {
    pub(super) fn extreme(&mut self, result: Term, sign: f64, items: &[(f64, Term)], defined: Option<VarId>) {
        let locks = defined.map_or(Locks::BOTH, |id| self.plan.locks[id.index()].through(sign));
        let largest = self.view(result) * sign;
        let items: Vec<_> = items.iter().map(|&(weight, item)| self.view(item) * weight).collect();
        if locks.up {
            items.iter().for_each(|item| self.at_most_zero(item.clone() - &largest));
        }
        if !locks.down && !items.is_empty() {
            return;
        }
        // Only an item that can reach what another has for sure can be the largest.
        let floor = items.iter().map(|item| item.range.low).fold(f64::NEG_INFINITY, f64::max);
        let items: Vec<_> = items.into_iter().filter(|item| item.range.high >= floor).collect();
        for (chosen, item) in self.one_of(items.len()).iter().zip(items) {
            self.imply(chosen, largest.clone() - item, false);
        }
    }

    /// The product, unless neither factor is an integer with bounds.
    pub(super) fn product(&mut self, [x, y]: [Term; 2]) -> Step<Option<LinearForm>> {
        if x == y && self.model.type_of(x) == Type::Int && self.values(x).len() <= FEW_SQUARES {
            let literals = self.literals(x)?;
            return Ok(Some(
                literals.iter().map(|(&value, literal)| literal.clone() * (value as f64 * value as f64)).sum(),
            ));
        }
        let (x, y) = (self.view(x), self.view(y));
        // MiniZinc reads `0.3 * n * x` as the product of `0.3 * n` and `x`.
        let has_whole_factor = self.is_whole(&x) || self.is_whole(&y);
        let ((weight, integer), factor, other) = match (self.as_multiple(&x), self.as_multiple(&y)) {
            (Some(multiple), _) if !has_whole_factor => (multiple, x, y),
            (_, Some(multiple)) if !has_whole_factor => (multiple, y, x),
            _ => return self.product_of_forms([x, y]),
        };
        let product = self.product_of_forms([integer, other.clone()])?;
        Ok(product.map(|product| product * weight + other * factor.constant))
    }

    /// The weight and the column of a form whose only column is an integer.
    fn as_multiple(&self, form: &LinearForm) -> Option<(f64, LinearForm)> {
        let [(place, weight)] = form.clone().merged().terms[..] else { return None };
        let column = self.program.columns[place];
        column.is_integer.then(|| (weight, LinearForm::column(place, Interval::new(column.low, column.high))))
    }

    fn product_of_forms(&mut self, mut factors: [LinearForm; 2]) -> Step<Option<LinearForm>> {
        // The range of a float that copies an integer is rounded outwards.
        let whole_range = |form: &LinearForm| Interval::new(form.range.low.ceil(), form.range.high.floor());
        let span = |form: &LinearForm| match whole_range(form) {
            _ if form.terms.is_empty() => -1.0,
            range if self.is_whole(form) => range.high - range.low,
            _ => f64::INFINITY,
        };
        factors.sort_by(|a, b| span(a).total_cmp(&span(b)));
        let (span, [factor, other]) = (span(&factors[0]), factors);
        if factor.terms.is_empty() {
            return Ok(Some(other * factor.constant));
        }
        if span > MAX_SPAN {
            return Ok(None);
        }
        let least = whole_range(&factor).low;
        let above = factor - least;
        let bits = if span <= 1.0 {
            self.confine(above.clone(), Interval::new(0.0, 1.0));
            vec![above.within(Interval::new(0.0, 1.0))]
        } else {
            let bits: Vec<_> = (0..=(span as u32).ilog2()).map(|_| self.binary()).collect();
            self.confine(above - positional(bits.clone()), Interval::new(0.0, 0.0));
            bits
        };
        let parts = bits.iter().map(|bit| self.switched(bit, &other)).collect();
        Ok(Some(positional(parts) + other * least))
    }

    /// A form that equals `form` where `when` is 1, and zero elsewhere.
    fn switched(&mut self, when: &LinearForm, form: &LinearForm) -> LinearForm {
        let (range, unless) = (self.reach(form), when.complement());
        let product = self.auxiliary(range.hull(Interval::within(0.0)), self.is_whole(form));
        let rest = form.clone() - &product;
        for (part, switch) in [(product.clone(), when), (rest, &unless)] {
            if range.magnitude() < self.indicators_from {
                self.at_most_zero(part.clone() - switch.clone() * range.high);
                self.at_most_zero(switch.clone() * range.low - part);
            } else {
                self.imply_zero(&switch.complement(), part);
            }
        }
        product
    }

    pub(super) fn element(&mut self, index: Term, items: &[Term], result: Term, defined: Option<VarId>) -> Step {
        let model = self.model;
        let item =
            |position: i64| usize::try_from(position.saturating_sub(1)).ok().and_then(|at| items.get(at).copied());
        let fits = |item: Term| match (item, result.var().map(|id| &model.variable(id).domain)) {
            (Term::Var(_), _) => true,
            (_, None) => number(item) == number(result),
            (Term::Float(value), Some(&Domain::Float(low, high))) => (low..=high).contains(&value),
            (_, Some(Domain::Int(values))) => item.int().is_some_and(|value| values.contains(value)),
            _ => true,
        };
        let positions = self.restrict(index, |position| item(position).is_some_and(fits))?;
        let choices: Vec<_> = positions.into_iter().filter_map(|(at, chosen)| Some((chosen, item(at)?))).collect();
        if choices.iter().all(|(_, item)| item.var().is_none()) {
            self.look_up(choices, result, defined);
            return Ok(());
        }
        let result = self.view(result);
        let choices: Vec<_> = choices.into_iter().map(|(chosen, item)| (chosen, self.view(item))).collect();
        for sign in [1.0, -1.0] {
            let most = |item: &LinearForm| (item.clone() * sign).range.high;
            if choices.iter().all(|(_, item)| most(item) < self.indicators_from && -most(item) < self.indicators_from) {
                let limit: LinearForm = choices.iter().map(|(chosen, item)| chosen.clone() * most(item)).sum();
                self.at_most_zero(result.clone() * sign - limit);
            }
        }
        choices.into_iter().for_each(|(chosen, item)| self.imply_zero(&chosen, item - &result));
        Ok(())
    }

    /// Makes the result the constant that is chosen, and so gives it literals at no cost.
    fn look_up(&mut self, choices: Vec<(LinearForm, Term)>, result: Term, defined: Option<VarId>) {
        let form = choices.iter().map(|(chosen, item)| chosen.clone() * number(*item)).sum();
        self.equate(result, form, defined);
        let Some(id) = result.var().filter(|_| self.model.type_of(result) == Type::Int) else { return };
        let mut by_value = BTreeMap::<_, Vec<_>>::new();
        choices
            .into_iter()
            .for_each(|(chosen, item)| by_value.entry(item.int().unwrap_or(0)).or_default().push(chosen));
        let literals = by_value.into_iter().map(|(value, forms)| (value, LinearForm::either(forms)));
        self.literals.entry(id).or_insert_with(|| Rc::new(literals.collect()));
    }
}

/// The number whose binary digits these are, the lowest first.
fn positional(digits: Vec<LinearForm>) -> LinearForm {
    digits.into_iter().zip(0..).map(|(digit, place)| digit * f64::from(1 << place)).sum()
}
