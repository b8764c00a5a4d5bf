//! Rewrites a neutral model into the constraints that one solver supports.
//!
//! Set variables always become one Boolean per possible element. Any other integer or Boolean
//! constraint that the solver refuses is decomposed, again and again, down to [the core](is_core).
//!
//! A decomposition has two parts: *definitions*, which name a function of the arguments and never
//! fail, and *conditions*, whose conjunction is the constraint. Only the conditions are put under a
//! reification, so one rule serves a predicate and its `_reif` and `_imp` forms.
//!
//! | Constraint | Becomes |
//! |---|---|
//! | A set variable | One Boolean for each possible element, at most 1,000,000 |
//! | `all_different`, `nvalue` | A constraint for each value; for each pair where domains are wide |
//! | `all_different_except_0`, if large | `all_different`, with a value of its own for each variable that is 0 |
//! | `count`, `among`, `global_cardinality`, `bin_packing_load` | Sums of `x = v` literals, shared among all constraints |
//! | `table` | Support clauses, domain consistent under unit propagation (Bacchus, 2007) |
//! | `regular` | A table for each position, over the transitions that lie on an accepting path |
//! | `circuit`, `subcircuit` | `all_different`, and a rank for each node that grows along the tour |
//! | `cumulative` | A sum for each moment, up to 20,000 pairs of a task and a moment; else a sum at each task's start |
//! | `disjunctive`, `diffn` | A disjunction for each pair; `disjunctive` also adds `cumulative` if the solver has it, and is only that if large |
//! | Optional tasks | A demand of zero when absent |

mod bounds;
mod builder;
mod linear;
mod literals;
mod membership;
mod rules;
mod size;
#[cfg(test)]
mod tests;

use builder::Builder;
use membership::Membership;
pub use size::Size;

use crate::flatzinc::{Constraint, Control, Model, Predicate, Term, Value, VarId};

/// The most values that a set variable's universe, or a domain taken value by value, may have.
pub const MAX_VALUES: u64 = 1_000_000;

/// Why a model cannot be rewritten for a solver.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LowerError {
    /// The solver refuses a constraint that has no decomposition.
    #[error("the solver does not support the constraint `{0}`")]
    Unsupported(String),
    /// A set would need more than [`MAX_VALUES`] Booleans.
    #[error("{0} ranges over more than {MAX_VALUES} values: give it a smaller universe")]
    TooManyValues(String),
    /// A decomposition needs a number that 64 bits cannot hold.
    #[error("decomposing `{0}` needs numbers beyond 64 bits")]
    Overflow(String),
}

/// A model with no set variable and only supported constraints.
#[derive(Clone, Debug)]
pub struct Lowered {
    /// The original variables keep their ids. The slot of a set variable holds an unused zero.
    pub model: Model,
    membership: Membership,
}

impl Lowered {
    /// The terms whose values make up those of the original `variables`.
    pub fn terms_behind(&self, variables: &[VarId]) -> Vec<Term> {
        self.membership.expand(variables.iter().copied().map(Term::Var))
    }

    /// The values of the original `variables`, from those of [`terms_behind`](Self::terms_behind).
    pub fn raise(&self, variables: &[VarId], values: &[Value]) -> Vec<Value> {
        let mut values = values.iter();
        let raised = variables.iter().map_while(|&variable| match self.membership.of(variable) {
            Some(members) => {
                let chosen = members.iter().zip(&mut values).filter(|(_, value)| value.as_int() == Some(1));
                Some(Value::Set(chosen.map(|(&(element, _), _)| element).collect()))
            }
            None => values.next().cloned(),
        });
        raised.collect()
    }

    /// The values of [`terms_behind`](Self::terms_behind), from those of the original `variables`.
    pub fn sink(&self, variables: &[VarId], values: &[Value]) -> Vec<Value> {
        let mut sunk = Vec::with_capacity(values.len());
        for (&variable, value) in variables.iter().zip(values) {
            let holds = |element| matches!(value, Value::Set(set) if set.contains(element));
            match self.membership.of(variable) {
                Some(members) => sunk.extend(members.iter().map(|&(element, _)| Value::Bool(holds(element)))),
                None => sunk.push(value.clone()),
            }
        }
        sunk
    }
}

/// Whether every solver must accept this constraint, since it has no decomposition.
pub fn is_core(constraint: &Constraint) -> bool {
    use Predicate::*;
    matches!(
        (constraint.predicate, constraint.control),
        (IntLinLe, Control::Reified(_)) | (IntLinLe | IntLinEq | IntTimes | BoolClause | Bool2Int, Control::Always)
    )
}

/// Rewrites `model` until `supports` accepts every constraint. The solutions, projected on the
/// original variables, stay the same. Float and unknown constraints are never decomposed.
pub fn lower(mut model: Model, supports: &dyn Fn(&Model, &Constraint) -> bool) -> Result<Lowered, LowerError> {
    let constraints = std::mem::take(&mut model.constraints);
    let membership = Membership::create(&mut model)?;
    let mut builder = Builder::new(model, &membership, supports, rules::RULES);
    let accepted: Vec<bool> = constraints.iter().map(|constraint| builder.accepts(constraint)).collect();
    let shares_literals = |constraint: &Constraint| constraint.predicate.is_global() || membership.any();
    if constraints.iter().zip(&accepted).any(|(constraint, accepted)| !accepted && shares_literals(constraint)) {
        constraints.iter().for_each(|constraint| builder.remember_literal(constraint));
    }
    for (constraint, accepted) in constraints.into_iter().zip(accepted) {
        if accepted {
            builder.model.constraints.push(constraint);
        } else {
            builder.rewrite(constraint)?;
        }
    }
    let mut model = builder.model;
    membership.replace_in(&mut model);
    Ok(Lowered { model, membership })
}
