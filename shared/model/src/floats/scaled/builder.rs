//! The integer model while it is made: its new variables, and the units in which sums are counted.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::sum::{Real, RealSum, WholeSum};
use crate::bounds::{Interval, Ranges, WidePart};
use crate::flatzinc::{Arg, Constraint, Control, Domain, IntSet, Model, Predicate, Term, Type, VarId};
use crate::floats::Fraction;
use crate::floats::fraction::NOISE;
use crate::linear::number;

/// No weight and no bounded sum is larger, so that floats still count them exactly.
pub const MAX_COUNT: f64 = (1_u64 << 50) as f64;
/// The share of a sum's largest value by which rounding may move it.
const PRECISION: f64 = 1e-9;
/// The most entries in all arrays and tables of functions.
const TABLE_BUDGET: usize = 2_000_000;

/// A float as `variable` times `unit`, which is positive.
#[derive(Clone, Copy, Debug)]
pub struct Grid {
    pub variable: VarId,
    pub unit: Fraction,
}

/// Several floats in one unit, of which one is to be taken.
#[derive(Clone)]
pub struct Choice {
    pub unit: Fraction,
    pub items: Arc<[Term]>,
    pub range: Interval,
    pub slack: f64,
    pub is_constant: bool,
}

pub struct Builder<'a> {
    pub original: &'a Model,
    /// Of the original's variables.
    pub implied: Ranges,
    pub model: Model,
    pub grids: FxHashMap<VarId, Grid>,
    /// The original's arrays that elements have been taken from, by address.
    pub arrays: FxHashMap<*const Term, Choice>,
    /// How far each rounded variable may be from the real value, in its units.
    slacks: FxHashMap<VarId, f64>,
    /// The rounded variables that are even only where they are exact, and else between the same even numbers.
    pub rounded_to_odd: FxHashSet<VarId>,
    pub steps: Vec<(VarId, usize)>,
    pub is_complete: bool,
    pub table_budget: usize,
}

impl<'a> Builder<'a> {
    pub fn new(original: &'a Model) -> Self {
        let mut implied = Ranges::of(original);
        if WidePart::of(original).is_some_and(|wide| wide.propagate(original, &mut implied).is_err()) {
            implied = Ranges::of(original);
        }
        let mut model = original.clone();
        model.constraints.clear();
        for variable in model.variables.iter_mut().filter(|variable| variable.domain.ty() == Type::Float) {
            (variable.domain, variable.introduced) = (Domain::Int(IntSet::range(0, 0)), true);
        }
        let (grids, arrays, slacks, rounded_to_odd, steps) = Default::default();
        let (is_complete, table_budget) = (true, TABLE_BUDGET);
        Self { original, implied, model, grids, arrays, slacks, rounded_to_odd, steps, is_complete, table_budget }
    }

    pub fn range(&self, id: VarId) -> Interval {
        let declared = Interval::of_domain(&self.model.variable(id).domain);
        let is_original = id.index() < self.original.variables.len();
        let range = if is_original { declared.meet(self.implied.get(self.original, id.into())) } else { declared };
        // Without a solution any range will do.
        if range.is_empty() { Interval::within(0.0) } else { range }
    }

    pub fn slack(&self, id: VarId) -> f64 {
        self.slacks.get(&id).copied().unwrap_or(0.0)
    }

    pub fn introduce(&mut self, range: Interval, slack: f64) -> Option<VarId> {
        (range.finite_magnitude() <= MAX_COUNT && slack.is_finite()).then_some(())?;
        let id = self.model.introduce(Domain::Int(IntSet::range(range.low as i64, range.high as i64)));
        self.model.variables[id.index()].defined = true;
        self.slacks.extend((slack > 0.0).then_some((id, slack)));
        Some(id)
    }

    /// Adds a constraint that gives a new variable its value.
    pub fn give(&mut self, id: VarId, constraint: Constraint) {
        self.steps.push((id, self.model.constraints.len()));
        let defines = Some(id).filter(|_| constraint.control == Control::Always);
        self.model.constraints.push(Constraint { defines, ..constraint });
    }

    pub fn restrict(&mut self, id: VarId, allowed: &IntSet) {
        let Domain::Int(values) = &mut self.model.variables[id.index()].domain else { return };
        match values.intersection(allowed) {
            // Not every reader takes an empty domain.
            left if left.is_empty() => {
                let nothing = || Arg::Array([].into());
                self.model.constraints.push(Constraint::new(Predicate::BoolClause, [nothing(), nothing()]));
            }
            left => *values = left,
        }
    }

    /// The sum of floats and integers of the original, all of which have their grids.
    pub fn sum(&self, terms: impl IntoIterator<Item = (Real, Term)>) -> RealSum {
        let mut sum = RealSum::constant(Fraction::ZERO.into());
        for (weight, term) in terms {
            if let Term::Var(id) = term {
                let grid = self.grids.get(&id).copied().unwrap_or(Grid { variable: id, unit: Fraction::ONE });
                sum.terms.push((weight.times(grid.unit.into()), grid.variable));
            } else {
                let part = weight.times(Real::read(number(term)));
                (sum.constant, sum.constant_size) = (sum.constant.plus(part), sum.constant_size + part.near.abs());
            }
        }
        sum.merge();
        sum
    }

    /// A unit for all the sums, and each of them in that unit.
    pub fn count(&self, sums: &[RealSum]) -> Option<(Fraction, Vec<WholeSum>)> {
        self.count_exactly(sums).or_else(|| self.count_roughly(sums))
    }

    pub fn count_exactly(&self, sums: &[RealSum]) -> Option<(Fraction, Vec<WholeSum>)> {
        let mut numbers = sums.iter().flat_map(RealSum::numbers);
        let unit = numbers.try_fold(Fraction::ZERO, |unit, number| unit.common_unit(number.exact?))?;
        let unit = if unit == Fraction::ZERO { Fraction::ONE } else { unit };
        let count = |number: Real| Some((number.exact?.over(unit)?.to_integer()?, 0.0));
        Some((unit, sums.iter().map(|sum| self.whole(sum, count, 0.0)).collect::<Option<_>>()?))
    }

    fn count_roughly(&self, sums: &[RealSum]) -> Option<(Fraction, Vec<WholeSum>)> {
        let magnitudes = |sum: &RealSum, weight: fn(Real) -> f64| -> f64 {
            sum.terms.iter().map(|&(real, id)| weight(real) * self.range(id).magnitude().max(1.0)).sum()
        };
        let size = |sum: &RealSum| magnitudes(sum, |real| real.near.abs()) + sum.constant_size;
        let largest = sums.iter().map(size).fold(0.0, f64::max);
        let roundings = sums.iter().map(|sum| magnitudes(sum, |_| 1.0) + 1.0).fold(0.0, f64::max);
        let unit = power_below(largest * (PRECISION / roundings).max(20.0 / MAX_COUNT))?;
        let count = |number: Real| {
            let units = number.near / unit.to_f64();
            Some((units.round() as i64, (units - units.round()).abs()))
        };
        let whole = |sum| self.whole(sum, count, NOISE * size(sum) / unit.to_f64());
        Some((unit, sums.iter().map(whole).collect::<Option<_>>()?))
    }

    /// `count` gives a number in units, and how far that is off.
    fn whole(&self, sum: &RealSum, count: impl Fn(Real) -> Option<(i64, f64)>, noise: f64) -> Option<WholeSum> {
        let (constant, off) = count(sum.constant)?;
        let mut whole = WholeSum { terms: Vec::new(), constant, slack: noise + off };
        let mut size = (constant as f64).abs();
        for &(weight, id) in &sum.terms {
            let ((weight, off), range) = (count(weight)?, self.range(id));
            whole.terms.extend((weight != 0).then_some((weight, id)));
            whole.slack += ((weight as f64).abs() + off) * self.slack(id);
            whole.slack += if off > 0.0 { off * range.magnitude() } else { 0.0 };
            size += (weight as f64).abs() * range.finite_magnitude().max(1.0);
        }
        (size <= MAX_COUNT && whole.slack.is_finite()).then_some(whole)
    }

    pub fn range_of(&self, sum: &WholeSum) -> Interval {
        sum.terms.iter().fold(Interval::of_int(sum.constant), |total, &(weight, id)| {
            let part = self.range(id).times(Interval::of_int(weight));
            Interval::new(total.low + part.low, total.high + part.high)
        })
    }

    /// A variable that equals the sum.
    pub fn name(&mut self, sum: &WholeSum) -> Option<VarId> {
        if let ([(1, id)], 0) = (&sum.terms[..], sum.constant)
            && sum.slack == self.slack(*id)
        {
            return Some(*id);
        }
        let id = self.introduce(self.range_of(sum), sum.slack)?;
        self.give(id, equation(sum, id));
        Some(id)
    }
}

/// The largest power of ten that is at most this.
pub fn power_below(value: f64) -> Option<Fraction> {
    value.is_normal().then(|| Fraction::power_of_ten(libm::log10(value).floor() as i32))?
}

/// `sum = result`.
pub fn equation(sum: &WholeSum, result: VarId) -> Constraint {
    linear(Predicate::IntLinEq, &[&sum.terms[..], &[(-1, result)]].concat(), -sum.constant)
}

pub fn linear(predicate: Predicate, terms: &[(i64, VarId)], limit: i64) -> Constraint {
    let (weights, variables) = match terms {
        // Some solvers mistake an empty sum.
        [] => ([Term::Int(1)].into_iter().collect(), [Term::Int(0)].into_iter().collect()),
        _ => (terms.iter().map(|&(weight, _)| Term::Int(weight)).collect(), terms.iter().map(|&(_, id)| id).collect()),
    };
    Constraint::new(predicate, [weights, variables, Term::Int(limit).into()])
}
