//! A mixed integer program, as a solver takes it.

use crate::flatzinc::{Predicate, VarId};

/// The widest margin that the big-M values of strict rows allow for.
pub const MAX_MARGIN: f64 = 1e-5;

/// Minimises `offset` plus the columns' costs.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Program {
    /// The unknowns.
    pub columns: Vec<Column>,
    /// The linear constraints.
    pub rows: Vec<LinearRow>,
    /// The constant of the objective.
    pub offset: f64,
    /// The constraints that have no linear form, for a solver that takes them.
    pub leftovers: Vec<Leftover>,
}

/// An unknown of a program.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Column {
    /// May be infinite.
    pub low: f64,
    /// May be infinite.
    pub high: f64,
    /// Its weight in the objective.
    pub cost: f64,
    /// Whether it takes whole values only.
    pub is_integer: bool,
    /// What it stands for.
    pub provenance: Provenance,
    /// What it does in a solution.
    pub purpose: Purpose,
}

/// What a column stands for. Variables beyond the model's own were made in lowering it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Provenance {
    /// A variable.
    Variable(VarId),
    /// Whether a variable has this value.
    Equals(VarId, i64),
    /// A part of some encoding.
    Auxiliary,
}

/// What a column does in a solution, for those who keep a part of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Purpose {
    /// It takes one of a few values.
    Choice,
    /// It is continuous, or an integer of many values.
    Quantity,
    /// It follows from the others.
    Consequence,
}

/// `low <= sum <= high`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LinearRow {
    /// Each column once, with a weight that is not zero.
    pub terms: Vec<(usize, f64)>,
    /// May be infinite.
    pub low: f64,
    /// May be infinite.
    pub high: f64,
    /// Whether the model rules out `high` itself. Solvers do not, which makes the program a relaxation.
    pub is_strict: bool,
    /// A binary column, without which the row need not hold. Such a row has no `low`.
    pub condition: Option<usize>,
}

/// A function of floats, or a product of unbounded integers.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Leftover {
    /// The relation, all of whose arguments are scalars.
    pub predicate: Predicate,
    /// A column for each argument; that of a constant is fixed.
    pub columns: Vec<usize>,
}

impl Program {
    /// The objective's value, given one value per column.
    pub fn cost_of(&self, values: &[f64]) -> f64 {
        self.columns.iter().zip(values).fold(self.offset, |sum, (column, value)| sum + column.cost * value)
    }

    /// Whether any column is an integer.
    pub fn has_integers(&self) -> bool {
        self.columns.iter().any(|column| column.is_integer)
    }

    /// Whether any row [is strict](LinearRow::is_strict).
    pub fn has_strict_rows(&self) -> bool {
        self.rows.iter().any(|row| row.is_strict)
    }

    /// The largest magnitude of a weight in a row.
    pub fn largest_coefficient(&self) -> f64 {
        self.rows.iter().flat_map(|row| &row.terms).fold(0.0, |largest, (_, weight)| weight.abs().max(largest))
    }

    /// The program whose strict rows must hold by `margin`, which is at most [`MAX_MARGIN`].
    /// It may lack some of the model's solutions.
    #[must_use]
    pub fn with_margin(mut self, margin: f64) -> Self {
        self.rows.iter_mut().filter(|row| row.is_strict).for_each(|row| row.high -= margin);
        self
    }

    /// The program over the columns that have no value in `fixed`, in their order. Rows that lose all
    /// their columns are taken to hold. This is for programs with no conditions and no leftovers.
    #[must_use]
    pub fn rest(&self, fixed: &[Option<f64>]) -> Self {
        let mut rest = Self { offset: self.offset, ..Self::default() };
        let mut places = Vec::with_capacity(fixed.len());
        for (column, value) in self.columns.iter().zip(fixed) {
            places.push(rest.columns.len());
            match value {
                Some(value) => rest.offset += column.cost * value,
                None => rest.columns.push(*column),
            }
        }
        for row in &self.rows {
            let (mut terms, mut known) = (Vec::new(), 0.0);
            for &(column, weight) in &row.terms {
                match fixed[column] {
                    Some(value) => known += weight * value,
                    None => terms.push((places[column], weight)),
                }
            }
            if !terms.is_empty() {
                rest.rows.push(LinearRow { terms, low: row.low - known, high: row.high - known, ..*row });
            }
        }
        rest
    }
}
