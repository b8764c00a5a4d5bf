//! Rewrites a model whose floats all follow from its integers into one of integers alone.
//!
//! Each float becomes a whole number of some unit. Constants are read as the decimals or simple fractions that they
//! stand for, so 0.1 + 0.2 is 0.3. A function such as `ln` becomes a table over its argument's values.
//!
//! What has no unit, such as a sum of square roots, is rounded, and its error is followed. A weak comparison is eased by
//! that error, and so is a bound on the objective, so no solution is lost; the few that are gained fail their check.

mod builder;
mod comparing;
mod defining;
mod sum;

use builder::{Builder, Grid};

use super::Fraction;
use super::definitions::{self, Definition};
use crate::check::{solve_float, solve_int};
use crate::flatzinc::{Annotation, Arg, Constraint, Domain, Goal, Model, Predicate, Term, Type, Value, VarId};
use crate::objective::{Objective, Sense};

/// Why a model's floats cannot become integers.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unscalable {
    /// Some float does not follow from the integers.
    #[error("some are continuous")]
    Continuous,
    /// A constraint with this predicate has too many values, or too large ones.
    #[error("`{0}` does not scale to integers here")]
    Constraint(String),
}

/// The integer model, and the way between its solutions and those of the original.
#[derive(Clone, Debug)]
pub struct Scaled {
    /// The original's other variables keep their ids. The slot of a float holds an unused zero.
    pub model: Model,
    /// Whether it has every solution. A strict comparison of rounded values may cost it those that barely hold.
    pub is_complete: bool,
    floats: Vec<(Definition, Counted)>,
    /// Each added variable, with the position of a constraint that gives its value where it is active.
    steps: Vec<(VarId, usize)>,
    /// `None` unless the objective is a float.
    objective: Option<Counted>,
}

/// A float as a count of units, which may be off by `error`.
#[derive(Clone, Copy, Debug)]
struct Counted {
    grid: Grid,
    error: f64,
}

impl Counted {
    fn value(self, count: i64) -> f64 {
        let exact = self.grid.unit.times(Fraction::whole(count.into()));
        exact.map_or(self.grid.unit.to_f64() * count as f64, Fraction::to_f64)
    }
}

impl Scaled {
    /// Rewrites a model that has not been tightened.
    pub fn of(original: &Model) -> Result<Self, Unscalable> {
        let refusal = |predicate| Unscalable::Constraint(original.predicate_name(predicate).into());
        let definitions = definitions::find(original).ok_or(Unscalable::Continuous)?;
        let mut builder = Builder::new(original);
        let mut is_done = vec![false; original.constraints.len()];
        for definition in &definitions {
            let predicate = definition.constraints.first().map(|&index| original.constraints[index].predicate);
            builder.define(definition).ok_or_else(|| refusal(predicate.unwrap_or(Predicate::FloatEq)))?;
            definition.constraints.iter().for_each(|&index| is_done[index] = true);
        }
        for (constraint, _) in original.constraints.iter().zip(is_done).filter(|(_, is_done)| !is_done) {
            let takes_floats = |term| original.type_of(term) == Type::Float;
            match constraint.predicate {
                Predicate::Unknown(_) if constraint.terms().any(takes_floats) => {
                    return Err(refusal(constraint.predicate));
                }
                predicate if predicate.has_floats() => builder.compare(constraint).ok_or_else(|| refusal(predicate))?,
                _ => builder.model.constraints.push(constraint.clone()),
            }
        }
        let objective = match original.goal {
            Goal::Optimize(sense, term) if original.type_of(term) == Type::Float => {
                let grid = builder.grid_of(term).ok_or_else(|| refusal(Predicate::FloatEq))?;
                builder.model.goal = Goal::Optimize(sense, grid.variable.into());
                Some(grid)
            }
            _ => None,
        };
        let counted = |grid: Grid| Counted { grid, error: builder.slack(grid.variable) * grid.unit.to_f64() };
        let floats = definitions.into_iter().map(|float| (counted(builder.grids[&float.variable]), float));
        let floats = floats.map(|(counted, float)| (float, counted)).collect();
        let objective = objective.map(counted);
        replace_named_floats(&mut builder, original);
        Ok(Self { model: builder.model, is_complete: builder.is_complete, floats, steps: builder.steps, objective })
    }

    /// A value for each of the original's variables, from one for each of these. It remains to check them.
    pub fn raise(&self, original: &Model, values: &[Value]) -> Option<Vec<Value>> {
        let mut raised = values[..original.variables.len()].to_vec();
        for (Definition { variable, constraints }, counted) in &self.floats {
            let &Domain::Float(low, high) = &original.variable(*variable).domain else { return None };
            let mut active = constraints.iter().map(|&index| &original.constraints[index]);
            let value = match active.find(|constraint| is_active(constraint, values)) {
                Some(constraint) if counted.error > 0.0 => solve_float(original, &raised, constraint, *variable)?,
                _ => counted.value(values[counted.grid.variable.index()].as_int()?),
            };
            raised[variable.index()] = Value::Float(value.max(low).min(high));
        }
        Some(raised)
    }

    /// A value for each of these variables, from one for each of the original's. It remains to check them.
    pub fn sink(&self, values: &[Value]) -> Option<Vec<Value>> {
        let mut sunk = values.to_vec();
        sunk.resize(self.model.variables.len(), Value::Int(0));
        self.floats.iter().for_each(|(float, _)| sunk[float.variable.index()] = Value::Int(0));
        for &(id, index) in &self.steps {
            if is_active(&self.model.constraints[index], values) {
                sunk[id.index()] = Value::Int(0);
                sunk[id.index()] = solve_int(&self.model, &sunk, &self.model.constraints[index], id)?;
            }
        }
        Some(sunk)
    }

    /// The objective of this model that is nearest to one of the original.
    pub fn sink_objective(&self, objective: Objective) -> Objective {
        let count = |counted: Counted| (objective.as_f64() / counted.grid.unit.to_f64()).round() as i64;
        self.objective.map(count).map_or(objective, Objective::Int)
    }

    /// What nothing beats in the original, if nothing beats `bound` here.
    pub fn raise_bound(&self, bound: Objective) -> Objective {
        let (Some(counted), Objective::Int(count)) = (self.objective, bound) else { return bound };
        let towards_better = if self.model.goal.sense() == Some(Sense::Minimize) { -1.0 } else { 1.0 };
        Objective::Float(counted.value(count) + towards_better * counted.error)
    }

    /// Whether an objective of the original is this one of ours, but for noise.
    pub fn stands_for(&self, own: Objective, original: Objective) -> bool {
        let distance = (self.raise_bound(own).as_f64() - original.as_f64()).abs();
        self.objective.is_some_and(|counted| distance < counted.grid.unit.to_f64() * 1e-3)
    }
}

fn is_active(constraint: &Constraint, values: &[Value]) -> bool {
    match constraint.control.term() {
        Some(Term::Var(id)) => values[id.index()].as_int() == Some(1),
        control => control != Some(Term::Bool(false)),
    }
}

/// Takes the floats out of what is printed, named and searched.
fn replace_named_floats(builder: &mut Builder<'_>, original: &Model) {
    let is_float = |term: Term| original.type_of(term) == Type::Float;
    for output in builder.model.outputs.iter_mut().filter(|output| output.value.terms().iter().copied().any(is_float)) {
        let count = |term: &Term| term.var().map_or(Term::Int(0), |id| builder.grids[&id].variable.into());
        output.value = match &output.value {
            Arg::Term(term) => count(term).into(),
            Arg::Array(terms) => terms.iter().map(count).collect(),
        };
    }
    builder.model.arrays.retain(|array| !array.items.iter().copied().any(is_float));
    builder.model.search.retain_mut(|annotation| drop_float_searches(annotation, original));
}

/// Removes the parts that are about float variables, and says whether the rest can stay.
fn drop_float_searches(annotation: &mut Annotation, original: &Model) -> bool {
    match annotation {
        Annotation::Call(name, arguments) => {
            &**name != "float_search" && arguments.iter_mut().all(|argument| drop_float_searches(argument, original))
        }
        Annotation::Array(items) => {
            items.retain_mut(|item| item.as_call().is_none() || drop_float_searches(item, original));
            items.iter().filter_map(Annotation::as_term).all(|term| original.type_of(term) != Type::Float)
        }
        Annotation::Term(term) => term.var().is_none() || original.type_of(*term) != Type::Float,
        Annotation::Text(_) => true,
    }
}
