//! Weighted sums of columns.

use std::ops::{Add, Mul, Sub};

use crate::bounds::Interval;

/// A weighted sum of columns and a constant.
#[derive(Clone, Debug)]
pub struct LinearForm {
    pub terms: Vec<(usize, f64)>,
    pub constant: f64,
    /// Holds its value in every solution of the model. The rows alone need not keep it there.
    pub range: Interval,
}

impl LinearForm {
    pub fn column(column: usize, range: Interval) -> Self {
        Self { terms: vec![(column, 1.0)], constant: 0.0, range }
    }

    /// The sum of 0-1 forms of which at most one is 1.
    pub fn either(forms: impl IntoIterator<Item = Self>) -> Self {
        forms.into_iter().sum::<Self>().within(Interval::new(0.0, 1.0))
    }

    /// The opposite of a 0-1 form.
    pub fn complement(&self) -> Self {
        Self::from(1.0) - self
    }

    pub fn within(self, range: Interval) -> Self {
        Self { range: self.range.meet(range), ..self }
    }

    /// The same sum with each column once and no zero weight.
    pub fn merged(mut self) -> Self {
        self.terms.sort_by_key(|&(column, _)| column);
        let runs = self.terms.chunk_by(|a, b| a.0 == b.0).map(|run| (run[0].0, run.iter().map(|term| term.1).sum()));
        Self { terms: runs.filter(|&(_, weight)| weight != 0.0).collect(), ..self }
    }

    pub fn value(&self, columns: &[f64]) -> f64 {
        self.terms.iter().fold(self.constant, |sum, &(column, weight)| sum + weight * columns[column])
    }
}

impl From<f64> for LinearForm {
    fn from(constant: f64) -> Self {
        Self { terms: Vec::new(), constant, range: Interval::new(constant, constant) }
    }
}

impl From<&Self> for LinearForm {
    fn from(form: &Self) -> Self {
        form.clone()
    }
}

impl<T: Into<Self>> Add<T> for LinearForm {
    type Output = Self;

    fn add(mut self, other: T) -> Self {
        let other = other.into();
        self.terms.extend(other.terms);
        let range = Interval::new(self.range.low + other.range.low, self.range.high + other.range.high);
        Self { terms: self.terms, constant: self.constant + other.constant, range }
    }
}

impl<T: Into<Self>> Sub<T> for LinearForm {
    type Output = Self;

    fn sub(self, other: T) -> Self {
        self.add(other.into().mul(-1.0))
    }
}

impl Mul<f64> for LinearForm {
    type Output = Self;

    fn mul(mut self, factor: f64) -> Self {
        self.terms.iter_mut().for_each(|(_, weight)| *weight *= factor);
        let range = self.range.times(Interval::new(factor, factor));
        Self { terms: self.terms, constant: self.constant * factor, range }
    }
}

impl std::iter::Sum for LinearForm {
    fn sum<I: Iterator<Item = Self>>(forms: I) -> Self {
        forms.fold(0.0.into(), Add::add)
    }
}
