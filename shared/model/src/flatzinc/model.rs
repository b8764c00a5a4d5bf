//! A flat model: variables, constraints, a goal and what to print.

use std::sync::Arc;

use super::{Annotation, Arg, Constraint, IntSet, Predicate, SetId, Term, Type, Value, VarId};
use crate::objective::{Objective, Sense};

/// The values that a variable may take.
#[derive(Clone, Debug, PartialEq)]
pub enum Domain {
    /// `false` or `true`.
    Bool,
    /// An element of the set; [`IntSet::UNBOUNDED`] for a plain `var int`.
    Int(IntSet),
    /// Between two bounds, inclusive, which may be infinite.
    Float(f64, f64),
    /// A subset of the set.
    Set(IntSet),
}

impl Domain {
    /// The type of the values.
    pub fn ty(&self) -> Type {
        match self {
            Self::Bool => Type::Bool,
            Self::Int(_) => Type::Int,
            Self::Float(..) => Type::Float,
            Self::Set(_) => Type::Set,
        }
    }
}

/// A decision variable. Aliases and assigned variables are resolved on reading and are not among them.
#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    /// Its identifier in the FlatZinc.
    pub name: Box<str>,
    /// The values that it may take.
    pub domain: Domain,
    /// Marked `var_is_introduced`: the compiler made it up.
    pub introduced: bool,
    /// Marked `is_defined_var`: some constraint computes it.
    pub defined: bool,
}

/// A declared array of variables.
#[derive(Clone, Debug, PartialEq)]
pub struct NamedArray {
    /// Its identifier in the FlatZinc, which is the model's own name unless the compiler made it up.
    pub name: Box<str>,
    /// The elements, row by row.
    pub items: Arc<[Term]>,
    /// The model's index ranges if it is printed, else the single range from 1.
    pub index_sets: Vec<(i64, i64)>,
}

/// Something that a solution prints.
#[derive(Clone, Debug, PartialEq)]
pub struct Output {
    /// Its identifier in the FlatZinc.
    pub name: Box<str>,
    /// The variable, constant or array.
    pub value: Arg,
    /// One range per dimension of an array; none for a scalar.
    pub index_sets: Vec<(i64, i64)>,
}

/// What the solve item asks for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Goal {
    /// Any solution.
    #[default]
    Satisfy,
    /// The best value of an integer or float term, which may be a constant.
    Optimize(Sense, Term),
}

impl Goal {
    /// The direction of optimisation, if any.
    pub fn sense(self) -> Option<Sense> {
        match self {
            Self::Satisfy => None,
            Self::Optimize(sense, _) => Some(sense),
        }
    }

    /// The term to optimise, if any.
    pub fn objective(self) -> Option<Term> {
        match self {
            Self::Satisfy => None,
            Self::Optimize(_, term) => Some(term),
        }
    }
}

/// Counts of the declared names and array elements that were given a value, which reading resolves away.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Assigned {
    /// Those that stand for a constant.
    pub constants: u64,
    /// Those that stand for a variable.
    pub aliases: u64,
    /// Those marked `var_is_introduced`.
    pub introduced: u64,
    /// Those marked `is_defined_var`.
    pub defined: u64,
}

/// A FlatZinc model.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Model {
    /// Indexed by [`VarId`].
    pub variables: Vec<Variable>,
    /// In the order written.
    pub constraints: Vec<Constraint>,
    /// What to look for.
    pub goal: Goal,
    /// The annotations of the solve item.
    pub search: Vec<Annotation>,
    /// The declared arrays of variables, in the order written.
    pub arrays: Vec<NamedArray>,
    /// What a solution prints, in the order written.
    pub outputs: Vec<Output>,
    /// The names behind [`Predicate::Unknown`].
    pub unknown_predicates: Vec<Box<str>>,
    /// What the source declared beside its variables.
    pub assigned: Assigned,
    sets: Vec<IntSet>,
}

impl Model {
    /// The variable with this id.
    pub fn variable(&self, id: VarId) -> &Variable {
        &self.variables[id.index()]
    }

    /// Every variable's id, in order.
    pub fn var_ids(&self) -> impl DoubleEndedIterator<Item = VarId> + use<> {
        (0..self.variables.len() as u32).map(VarId)
    }

    /// Adds a variable.
    pub fn add_variable(&mut self, variable: Variable) -> VarId {
        self.variables.push(variable);
        VarId(self.variables.len() as u32 - 1)
    }

    /// Adds an introduced variable under a fresh name.
    pub fn introduce(&mut self, domain: Domain) -> VarId {
        let name = format!("X_SUNLIT_{}_", self.variables.len()).into();
        self.add_variable(Variable { name, domain, introduced: true, defined: false })
    }

    /// The constant set with this id.
    pub fn set(&self, id: SetId) -> &IntSet {
        &self.sets[id.0 as usize]
    }

    /// Stores a constant set and returns the term for it.
    pub fn add_set(&mut self, set: IntSet) -> Term {
        self.sets.push(set);
        Term::Set(SetId(self.sets.len() as u32 - 1))
    }

    /// The type of a variable or constant.
    pub fn type_of(&self, term: Term) -> Type {
        match term {
            Term::Var(id) => self.variable(id).domain.ty(),
            Term::Bool(_) => Type::Bool,
            Term::Int(_) => Type::Int,
            Term::Float(_) => Type::Float,
            Term::Set(_) => Type::Set,
        }
    }

    /// The values that an integer or Boolean term may take; empty for the other types.
    pub fn int_domain(&self, term: Term) -> IntSet {
        match term.var().map(|id| &self.variable(id).domain) {
            Some(Domain::Int(values)) => values.clone(),
            Some(Domain::Bool) => IntSet::range(0, 1),
            _ => term.int().map_or_else(IntSet::empty, |value| IntSet::range(value, value)),
        }
    }

    /// A term's value, given one value per variable.
    pub fn value_of(&self, term: Term, assignment: &[Value]) -> Value {
        match term {
            Term::Var(id) => assignment[id.index()].clone(),
            Term::Bool(value) => Value::Bool(value),
            Term::Int(value) => Value::Int(value),
            Term::Float(value) => Value::Float(value),
            Term::Set(id) => Value::Set(self.set(id).clone()),
        }
    }

    /// The objective's value, given one value per variable.
    pub fn objective_of(&self, assignment: &[Value]) -> Option<Objective> {
        Objective::from_value(&self.value_of(self.goal.objective()?, assignment))
    }

    /// The best value in the objective's domain, if that is finite.
    pub fn ideal(&self) -> Option<Objective> {
        let Goal::Optimize(sense, term) = self.goal else { return None };
        let (low, high) = match term.var().map(|id| &self.variable(id).domain) {
            None => return self.objective_of(&[]),
            Some(Domain::Float(low, high)) => (Objective::Float(*low), Objective::Float(*high)),
            Some(_) => self.int_domain(term).bounds().map(|(low, high)| (Objective::Int(low), Objective::Int(high)))?,
        };
        Some(if sense == Sense::Minimize { low } else { high }).filter(|best| best.as_f64().abs() < i64::MAX as f64)
    }

    /// A predicate's FlatZinc name, without `_reif` or `_imp`.
    pub fn predicate_name(&self, predicate: Predicate) -> &str {
        match predicate {
            Predicate::Unknown(index) => &self.unknown_predicates[index as usize],
            known => known.name(),
        }
    }
}
