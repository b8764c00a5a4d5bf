//! Counts each float in units, by the constraint that defines it.

use super::builder::{Builder, Choice, Grid, MAX_COUNT, equation, power_below};
use super::sum::{Real, RealSum, WholeSum};
use crate::bounds::Interval;
use crate::check::float_function;
use crate::flatzinc::Predicate::*;
use crate::flatzinc::kind::Kind;
use crate::flatzinc::{Arg, Constraint, Control, IntSet, Predicate, Term, VarId};
use crate::floats::Fraction;
use crate::floats::definitions::Definition;
use crate::floats::fraction::NOISE;
use crate::linear::{Row, number};

/// The most entries in the table of one function.
const MAX_TABLE: f64 = 1e5;
/// A rounded table keeps this share of its largest entry, or that of its smallest if it can.
const TABLE_PRECISION: (f64, f64) = (1e-8, 1e-7);
/// MiniZinc's bounds are rounded: by this share of themselves, or this share of a unit.
const BOUND_NOISE: (f64, f64) = (1e-13, 1e-6);

impl Builder<'_> {
    pub fn define(&mut self, Definition { variable, constraints }: &Definition) -> Option<()> {
        let original = self.original;
        let domain = Interval::of_domain(&original.variable(*variable).domain);
        let constraints: Vec<_> = constraints.iter().map(|&index| &original.constraints[index]).collect();
        let grid = match constraints[..] {
            [] => self.grid_of(Term::Float(domain.low))?,
            [function] if Row::of(function).is_none() => self.function(function)?,
            [row] if row.control == Control::Always => self.grid_of_sum(self.solved(row, *variable)?)?,
            _ => self.cases(&constraints, *variable)?,
        };
        let slack = self.slack(grid.variable);
        let most = |end: f64| {
            let units = end / grid.unit.to_f64();
            if units.is_finite() {
                (units + slack + BOUND_NOISE.0 * units.abs() + BOUND_NOISE.1).floor()
            } else {
                units
            }
        };
        self.restrict(grid.variable, &IntSet::range(-most(-domain.low) as i64, most(domain.high) as i64));
        self.grids.insert(*variable, grid);
        Some(())
    }

    pub fn grid_of(&mut self, term: Term) -> Option<Grid> {
        self.grid_of_sum(self.multiple(Fraction::ONE.into(), term))
    }

    fn multiple(&self, factor: Real, term: Term) -> RealSum {
        self.sum([(factor, term)])
    }

    fn grid_of_sum(&mut self, sum: RealSum) -> Option<Grid> {
        let (unit, sums) = self.count(&[sum])?;
        Some(Grid { variable: self.name(&sums[0])?, unit })
    }

    /// What the variable equals where the equation holds.
    fn solved(&self, equation: &Constraint, variable: VarId) -> Option<RealSum> {
        let (terms, is_own) = (Row::of(equation)?.terms(), |&(_, term): &(Term, Term)| term == Term::Var(variable));
        let factor = Real::read(-number(terms.clone().find(is_own)?.0)).reciprocal();
        let others = terms.filter(|pair| !is_own(pair));
        Some(self.sum(others.map(|(weight, term)| (Real::read(number(weight)).times(factor), term))))
    }

    fn cases(&mut self, equations: &[&Constraint], variable: VarId) -> Option<Grid> {
        let sums: Vec<_> = equations.iter().map(|equation| self.solved(equation, variable)).collect::<Option<_>>()?;
        let (unit, sums) = self.count(&sums)?;
        let (range, slack) = self.hull(&sums);
        let variable = self.introduce(range, slack)?;
        // Two cases that agree may be rounded apart.
        self.is_complete &= slack == 0.0;
        for (case, sum) in equations.iter().zip(&sums) {
            self.give(variable, equation(sum, variable).controlled(case.control));
        }
        Some(Grid { variable, unit })
    }

    /// The range and the slack of a variable that can equal any of the sums.
    fn hull(&self, sums: &[WholeSum]) -> (Interval, f64) {
        let range = sums.iter().fold(Interval::EMPTY, |hull, sum| hull.hull(self.range_of(sum)));
        (range, sums.iter().map(|sum| sum.slack).fold(0.0, f64::max))
    }

    /// The result of a function, from its other arguments.
    pub fn function(&mut self, constraint: &Constraint) -> Option<Grid> {
        let (term, one) = (|position| constraint.term(position), Real::from(Fraction::ONE));
        match (constraint.predicate, term(0), constraint.array(1)) {
            (FloatTimes, Term::Float(factor), &[other]) | (FloatTimes, other, &[Term::Float(factor)]) => {
                self.grid_of_sum(self.multiple(Real::read(factor), other))
            }
            (FloatDiv, x, &[Term::Float(divisor)]) => {
                self.grid_of_sum(self.multiple(Real::read(divisor).reciprocal(), x))
            }
            (FloatTimes, x, &[y]) => self.product(x, y),
            (FloatPow, x, &[Term::Float(2.0)]) => self.product(x, x),
            (FloatAbs, x, _) => {
                let Grid { variable, unit } = self.grid_of(x)?;
                Some(Grid { variable: self.absolute(variable)?, unit })
            }
            (FloatMax | FloatMin, x, &[y]) => {
                let Choice { unit, items, range, slack, .. } = self.choice(&[x, y].map(|x| self.multiple(one, x)))?;
                let variable = self.introduce(range, slack)?;
                let predicate = if constraint.predicate == FloatMax { IntMax } else { IntMin };
                self.apply(predicate, [items[0].into(), items[1].into()], variable);
                Some(Grid { variable, unit })
            }
            (ArrayFloatElement | ArrayVarFloatElement, index, items) => {
                let known = self.arrays.get(&items.as_ptr()).cloned();
                let sums = || items.iter().map(|&item| self.multiple(one, item)).collect::<Vec<_>>();
                let choice = if let Some(known) = known { known } else { self.choice(&sums())? };
                self.arrays.insert(items.as_ptr(), choice.clone());
                self.element(index, choice)
            }
            _ => self.table(constraint),
        }
    }

    fn apply<const N: usize>(&mut self, predicate: Predicate, arguments: [Arg; N], result: VarId) {
        let arguments: Vec<_> = arguments.into_iter().chain([result.into()]).collect();
        self.give(result, Constraint::new(predicate, arguments));
    }

    pub fn absolute(&mut self, x: VarId) -> Option<VarId> {
        let result = self.introduce(Interval::new(0.0, self.range(x).magnitude()), self.slack(x))?;
        self.apply(IntAbs, [x.into()], result);
        Some(result)
    }

    fn product(&mut self, x: Term, y: Term) -> Option<Grid> {
        let (x, y) = (self.grid_of(x)?, self.grid_of(y)?);
        let spread = |rounded: VarId, other: VarId| match self.slack(rounded) {
            0.0 => 0.0,
            slack => slack * (self.range(other).magnitude() + self.slack(other)),
        };
        let slack = spread(x.variable, y.variable) + spread(y.variable, x.variable);
        let variable = self.introduce(self.range(x.variable).times(self.range(y.variable)), slack)?;
        self.apply(IntTimes, [x.variable.into(), y.variable.into()], variable);
        Some(Grid { variable, unit: x.unit.times(y.unit)? })
    }

    fn choice(&mut self, items: &[RealSum]) -> Option<Choice> {
        self.table_budget = self.table_budget.checked_sub(items.len()).filter(|_| !items.is_empty())?;
        let is_constant = items.iter().all(|item| item.terms.is_empty());
        let (unit, sums) =
            if is_constant { self.count_exactly(items).or_else(|| round_to_odd(items))? } else { self.count(items)? };
        let (range, slack) = self.hull(&sums);
        let term = |sum: &WholeSum| match sum.terms[..] {
            [] => Some(Term::Int(sum.constant)),
            _ => self.name(sum).map(Term::Var),
        };
        Some(Choice { unit, items: sums.iter().map(term).collect::<Option<_>>()?, range, slack, is_constant })
    }

    fn element(&mut self, index: Term, Choice { unit, items, range, slack, is_constant }: Choice) -> Option<Grid> {
        let variable = self.introduce(range, slack)?;
        self.rounded_to_odd.extend(is_constant.then_some(variable));
        let predicate = if is_constant { ArrayIntElement } else { ArrayVarIntElement };
        self.apply(predicate, [index.into(), Arg::Array(items)], variable);
        Some(Grid { variable, unit })
    }

    /// Looks the function up by the values of its one or two arguments.
    fn table(&mut self, constraint: &Constraint) -> Option<Grid> {
        let Kind::Float(predicate) = constraint.predicate.kind() else { return None };
        let (result, arguments) = constraint.args.split_last()?;
        let mut position = WholeSum { terms: Vec::new(), constant: 1, slack: 0.0 };
        let mut points = vec![Vec::new()];
        for argument in arguments {
            let values = match argument.terms()[0] {
                Term::Var(id) => {
                    let (Grid { variable, unit }, stride) = (self.grids[&id], points.len() as i64);
                    let Interval { low, high } = self.range(variable);
                    (self.slack(variable) == 0.0 && (high - low + 1.0) * stride as f64 <= MAX_TABLE).then_some(())?;
                    position.terms.push((stride, variable));
                    position.constant = position.constant.checked_sub(stride.checked_mul(low as i64)?)?;
                    let value = |count: i64| Some(unit.times(Fraction::whole(count.into()))?.to_f64());
                    (low as i64..=high as i64).map(value).collect::<Option<_>>()?
                }
                constant => vec![number(constant)],
            };
            points = values.iter().flat_map(|&last| points.iter().map(move |at| [&at[..], &[last]].concat())).collect();
        }
        // Entries that cannot be taken would only make the unit coarse.
        let wanted = self.implied.get(self.original, result.terms()[0]);
        let noise = |value: f64| BOUND_NOISE.0 * value.abs();
        let is_possible = |&value: &f64| wanted.low <= value + noise(value) && value - noise(value) <= wanted.high;
        let entry = |at: &Vec<f64>| float_function(predicate, || at[0], || at[1]).filter(|value| value.is_finite());
        let entries: Vec<_> = points.iter().map(|at| entry(at).filter(is_possible)).collect();
        let index = self.introduce(Interval::new(1.0, entries.len() as f64), 0.0)?;
        self.give(index, equation(&position, index));
        self.restrict(index, &(1..).zip(&entries).filter_map(|(place, entry)| entry.map(|_| place)).collect());
        let filler = entries.iter().flatten().next().copied().unwrap_or(0.0);
        let items = entries.iter().map(|entry| RealSum::constant(Real::read(entry.unwrap_or(filler))));
        let choice = self.choice(&items.collect::<Vec<_>>())?;
        self.element(index.into(), choice)
    }
}

/// Counts constants so that each compares with every even number of units as it did before.
fn round_to_odd(constants: &[RealSum]) -> Option<(Fraction, Vec<WholeSum>)> {
    let sizes = || constants.iter().map(|sum| sum.constant.near.abs());
    let (largest, smallest) = (sizes().fold(0.0, f64::max), sizes().filter(|&size| size > 0.0).reduce(f64::min)?);
    // This leaves room to add a thousand of them.
    let finest = largest * 2e4 / MAX_COUNT;
    let even = power_below((largest * TABLE_PRECISION.0).min(smallest * TABLE_PRECISION.1).max(finest))?;
    let count = |sum: &RealSum| {
        let steps = sum.constant.near / even.to_f64();
        let is_exact = (steps - steps.round()).abs() <= NOISE * steps.abs();
        let constant = if is_exact { 2 * steps.round() as i64 } else { 2 * steps.floor() as i64 + 1 };
        WholeSum { terms: Vec::new(), constant, slack: 1.0 }
    };
    Some((even.over(Fraction::whole(2))?, constants.iter().map(count).collect()))
}
