//! Between the solutions of a model and those of its program.

use super::encoder::Encoded;
use super::form::LinearForm;
use super::plan::{Locks, Plan, solved_for};
use super::program::{Program, Provenance};
use super::statement::{Reading, Statement};
use crate::check;
use crate::flatzinc::{Domain, Term, Value, VarId};
use crate::lower::Lowered;
use crate::objective::Objective;

/// A float this close to an end of its domain is meant to be there.
const NOISE: f64 = 1e-10;

/// A model's program, and the ways there and back.
#[derive(Clone, Debug)]
pub struct Linearised {
    /// Every solution of the model is one of it, and none of its solutions is better than the model's best,
    /// but for [strict rows](super::LinearRow::is_strict).
    pub program: Program,
    lowered: Lowered,
    originals: Vec<VarId>,
    views: Vec<LinearForm>,
    /// The definitions that the program may hold only one way.
    loose: Vec<(VarId, usize)>,
    scale: f64,
}

impl Linearised {
    pub(super) fn new(lowered: Lowered, originals: Vec<VarId>, plan: &Plan, encoded: Encoded) -> Self {
        let loose = plan.definitions.iter().filter(|(id, _)| plan.locks[id.index()] != Locks::BOTH).copied().collect();
        let Encoded { program, views, scale } = encoded;
        Self { program, lowered, originals, views, loose, scale }
    }

    /// What a value of the model's objective costs in the program.
    pub fn cost(&self, objective: Objective) -> f64 {
        objective.as_f64() * self.scale
    }

    /// The value of the model's objective that costs this much.
    pub fn objective(&self, cost: f64) -> f64 {
        cost / self.scale
    }

    /// One value per variable of the model, from one per column. It remains to [`verify`](check::verify) them.
    pub fn solution(&self, columns: &[f64]) -> Vec<Value> {
        let model = &self.lowered.model;
        let rounded = self.program.columns.iter().zip(columns);
        let columns: Vec<f64> = rounded.map(|(column, &x)| if column.is_integer { x.round() } else { x }).collect();
        let typed = |id, number| typed(&model.variable(id).domain, number);
        let mut values: Vec<_> = model.var_ids().map(|id| typed(id, self.views[id.index()].value(&columns))).collect();
        for &(id, position) in &self.loose {
            let constraint = &model.constraints[position];
            let worth = |&(weight, term): &(f64, Term)| weight * number(&model.value_of(term, &values));
            values[id.index()] = match (&values[id.index()], Reading::of(model, constraint).statement) {
                (&Value::Bool(truth), _) => {
                    Value::Bool(truth == (check::holds(model, constraint, &values) == Some(true)))
                }
                (_, Statement::Comparison(terms, _)) => typed(id, solved_for(&terms, id).iter().map(worth).sum()),
                (_, Statement::Extreme { sign, items, .. }) => {
                    typed(id, sign * items.iter().map(worth).fold(f64::MIN, f64::max))
                }
                _ => continue,
            };
        }
        let behind = self.lowered.terms_behind(&self.originals).into_iter().map(|term| model.value_of(term, &values));
        self.lowered.raise(&self.originals, &behind.collect::<Vec<_>>())
    }

    /// The values of the columns that a solution of the model settles. Some values of the others fit them.
    pub fn columns(&self, solution: &[Value]) -> Vec<Option<f64>> {
        let mut known = vec![None; self.views.len()];
        let terms = self.lowered.terms_behind(&self.originals);
        for (term, value) in terms.into_iter().zip(self.lowered.sink(&self.originals, solution)) {
            term.var().into_iter().for_each(|id| known[id.index()] = Some(number(&value)));
        }
        let value = |provenance| match provenance {
            Provenance::Variable(id) => known[id.index()],
            Provenance::Equals(id, value) => known[id.index()].map(|taken| f64::from(taken == value as f64)),
            Provenance::Auxiliary => None,
        };
        self.program.columns.iter().map(|column| value(column.provenance)).collect()
    }
}

fn number(value: &Value) -> f64 {
    Objective::from_value(value).map_or(0.0, Objective::as_f64)
}

fn typed(domain: &Domain, number: f64) -> Value {
    match *domain {
        Domain::Bool => Value::Bool(number > 0.5),
        Domain::Float(low, high) => {
            let end = [low, high].into_iter().find(|end| (number - end).abs() < NOISE * (high - low).min(1.0));
            // Adding zero takes the sign off a negative zero.
            Value::Float(end.unwrap_or(number) + 0.0)
        }
        Domain::Int(_) | Domain::Set(_) => Value::Int(number.round() as i64),
    }
}
