//! Rows, with and without a condition.

use super::Encoder;
use crate::bounds::Interval;
use crate::mip::form::LinearForm;
use crate::mip::program::{LinearRow, MAX_MARGIN};

impl Encoder<'_> {
    /// The values that the bounds of its columns leave to a form.
    fn activity(&self, form: &LinearForm) -> Interval {
        form.terms.iter().fold(Interval::new(form.constant, form.constant), |sum, &(column, weight)| {
            let column = &self.program.columns[column];
            let part = Interval::new(column.low, column.high).times(Interval::new(weight, weight));
            Interval::new(sum.low + part.low, sum.high + part.high)
        })
    }

    /// The values that a merged form has in the model's solutions.
    pub(super) fn reach(&self, form: &LinearForm) -> Interval {
        self.activity(form).meet(form.range)
    }

    /// Whether a form is whole, but for its constant.
    fn has_whole_terms(&self, form: &LinearForm) -> bool {
        form.terms.iter().all(|&(column, weight)| self.program.columns[column].is_integer && weight.fract() == 0.0)
    }

    pub(super) fn is_whole(&self, form: &LinearForm) -> bool {
        self.has_whole_terms(form) && form.constant.fract() == 0.0
    }

    pub(super) fn is_binary(&self, form: &LinearForm) -> bool {
        form.range.low > -1.0 && form.range.high < 2.0 && self.is_whole(form)
    }

    /// A column that equals the form.
    pub(super) fn as_column(&mut self, form: LinearForm) -> usize {
        let form = form.merged();
        if let ([(column, 1.0)], 0.0) = (&form.terms[..], form.constant) {
            return *column;
        }
        let copy = self.auxiliary(self.reach(&form), self.is_whole(&form));
        let column = copy.terms[0].0;
        self.confine(form - copy, Interval::new(0.0, 0.0));
        column
    }

    /// Keeps a form within limits, by a row unless the bounds of its columns do that.
    pub(super) fn confine(&mut self, form: LinearForm, limits: Interval) {
        let form = form.merged();
        let activity = self.activity(&form);
        if limits.low > activity.low || activity.high > limits.high {
            self.push_row(form, limits, false, None);
        }
    }

    pub(super) fn at_most_zero(&mut self, form: LinearForm) {
        self.confine(form, Interval::at_most(0.0));
    }

    fn push_row(&mut self, form: LinearForm, limits: Interval, is_strict: bool, condition: Option<usize>) {
        let LinearForm { terms, constant, .. } = form;
        self.coefficients += terms.len();
        // An infinite constant is for ever beyond the limits, or the row would not be here.
        let (low, high) =
            if constant.is_finite() { (limits.low - constant, limits.high - constant) } else { (1.0, 1.0) };
        let terms = if constant.is_finite() { terms } else { Vec::new() };
        self.program.rows.push(LinearRow { terms, low, high, is_strict, condition });
    }

    /// Where the 0-1 form `when` is 1, `form` is at most zero, or below it.
    pub(super) fn imply(&mut self, when: &LinearForm, form: LinearForm, mut is_strict: bool) {
        let (when, mut form) = (when.clone().merged(), form.merged());
        if form.constant.is_infinite() {
            return self.at_most_zero(when * form.constant.signum());
        }
        if is_strict && self.has_whole_terms(&form) {
            let step = form.constant.floor() + 1.0 - form.constant;
            (form, is_strict) = (form + step, false);
        }
        let (activity, reach) = (self.activity(&form), self.reach(&form));
        let is_met = |most: f64| most < 0.0 || (most == 0.0 && !is_strict);
        if is_met(activity.high) || self.activity(&when).high <= 0.0 {
            return;
        }
        if reach.low > MAX_MARGIN || (is_strict && activity.low >= 0.0) {
            return self.at_most_zero(when);
        }
        let big_m = reach.high + if is_strict { MAX_MARGIN } else { 0.0 };
        let (form, condition) = if big_m <= 0.0 || self.activity(&when).low >= 1.0 {
            (form, None)
        } else if big_m < self.indicators_from {
            ((form - when.complement() * big_m).merged(), None)
        } else {
            (form, Some(self.as_column(when)))
        };
        self.push_row(form, Interval::at_most(0.0), is_strict, condition);
    }

    /// Where `when` is 1, `form` is zero.
    pub(super) fn imply_zero(&mut self, when: &LinearForm, form: LinearForm) {
        if when.terms.is_empty() && when.constant == 1.0 {
            return self.confine(form, Interval::new(0.0, 0.0));
        }
        self.imply(when, form.clone() * -1.0, false);
        self.imply(when, form, false);
    }
}
