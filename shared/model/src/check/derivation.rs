//! Which variables follow from the others, so that a solver need not report them.

use super::assignment::Assignment;
use super::{Violation, floats, functions, globals, relations};
use crate::flatzinc::{Constraint, Control, Domain, Model, Predicate, Term, Value, VarId};
use crate::linear::{Relation, Row};

/// Splits a model's variables into those that a solver reports and those computed from them.
///
/// A variable is derived only where a constraint leaves it exactly one value, so completing the
/// reported part of a solution gives that same solution.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Derivation {
    reported: Vec<VarId>,
    /// Each variable after those that it is computed from, with the position of its constraint.
    steps: Vec<(VarId, u32)>,
}

impl Derivation {
    /// Floats and the objective are always reported. Domains and search annotations play no part.
    pub fn new(model: &Model) -> Self {
        let mut definitions = choose_definitions(model);
        let steps = order(model, &mut definitions);
        Self { reported: model.var_ids().filter(|id| definitions[id.index()].is_none()).collect(), steps }
    }

    /// The variables whose values make a solution, in increasing order.
    pub fn reported(&self) -> &[VarId] {
        &self.reported
    }

    /// One value per variable, from one per reported variable. It remains to [`verify`](super::verify) them.
    pub fn complete(&self, model: &Model, reported: &[Value]) -> Result<Vec<Value>, Violation> {
        if reported.len() != self.reported.len() {
            return Err(Violation::Count { expected: self.reported.len(), found: reported.len() });
        }
        let mut values = vec![Value::Int(0); self.reported.len() + self.steps.len()];
        for (&id, value) in self.reported.iter().zip(reported) {
            values[id.index()] = coerce(model, id, value.clone())?;
        }
        let mut counted = None;
        for &(id, index) in &self.steps {
            let value = derive(Assignment { model, values: &values }, index, id, &mut counted);
            let value = value.ok_or_else(|| Violation::of_constraint(model, index as usize))?;
            values[id.index()] = coerce(model, id, value)?;
        }
        Ok(values)
    }
}

/// Gives a value its variable's type, and takes rounding errors off a float at its bound.
fn coerce(model: &Model, id: VarId, value: Value) -> Result<Value, Violation> {
    match (&model.variable(id).domain, value) {
        (Domain::Bool, Value::Int(value @ (0 | 1))) => Ok(Value::Bool(value == 1)),
        (Domain::Int(_), Value::Bool(value)) => Ok(Value::Int(value.into())),
        (Domain::Float(..), Value::Int(value)) => coerce(model, id, Value::Float(value as f64)),
        (&Domain::Float(low, high), Value::Float(value)) => {
            let inside = value.max(low).min(high);
            Ok(Value::Float(if floats::is_close(value, inside) { inside } else { value }))
        }
        (Domain::Bool, value @ Value::Bool(_))
        | (Domain::Int(_), value @ Value::Int(_))
        | (Domain::Set(_), value @ Value::Set(_)) => Ok(value),
        (_, value) => Err(Violation::of_domain(model, id, &value)),
    }
}

/// The argument that a cardinality or packing constraint computes, a whole array.
fn tallies(constraint: &Constraint) -> Option<&[Term]> {
    match constraint.predicate {
        Predicate::GlobalCardinality => Some(constraint.array(2)),
        Predicate::BinPackingLoad => Some(constraint.array(0)),
        _ => None,
    }
}

/// The variables that the constraint fixes once all its others are known, the likeliest first.
fn candidates(model: &Model, constraint: &Constraint, found: &mut Vec<VarId>) {
    found.clear();
    if constraint.predicate.has_floats() || matches!(constraint.predicate, Predicate::Unknown(_)) {
        return;
    }
    match (constraint.control, Row::of(constraint)) {
        (Control::Reified(control), _) => found.extend(control.var()),
        (Control::Implied(_), _) => {}
        (Control::Always, Some(row))
            if row.relation == Relation::Equal || constraint.predicate == Predicate::BoolNot =>
        {
            // The model's own variables stay reported: searches and hints are built on them.
            let is_auxiliary = |id: &VarId| constraint.defines == Some(*id) || model.variable(*id).introduced;
            let weighted = row.terms().filter(|(coefficient, _)| coefficient.int() != Some(0));
            found.extend(weighted.filter_map(|(_, term)| term.var()).filter(is_auxiliary));
            found.reverse();
        }
        (Control::Always, _) => {
            let result = functions::result_position(constraint.predicate).map(|position| constraint.array(position));
            found.extend(result.or(tallies(constraint)).into_iter().flatten().filter_map(|term| term.var()));
        }
    }
}

/// For each variable, the position of a constraint that could compute it. Cycles are still possible.
fn choose_definitions(model: &Model) -> Vec<Option<u32>> {
    let objective = model.goal.objective().and_then(Term::var);
    let mut definitions = vec![None; model.variables.len()];
    let mut undecided = Vec::new();
    let mut found = Vec::new();
    let mut claim = |id: VarId, index: u32| {
        let is_free = definitions[id.index()].is_none() && Some(id) != objective;
        let claimed =
            is_free && model.constraints[index as usize].variables().filter(|&other| other == id).count() == 1;
        if claimed {
            definitions[id.index()] = Some(index);
        }
        claimed
    };
    for (constraint, index) in model.constraints.iter().zip(0..) {
        candidates(model, constraint, &mut found);
        match constraint.defines {
            Some(id) if found.contains(&id) && tallies(constraint).is_none() => drop(claim(id, index)),
            _ if found.is_empty() => {}
            _ => undecided.push(index),
        }
    }
    // An equation can be solved for any of its variables, so it takes what the functions leave.
    let is_equation = |constraint: &Constraint| constraint.control == Control::Always && Row::of(constraint).is_some();
    undecided.sort_by_key(|&index| is_equation(&model.constraints[index as usize]));
    for index in undecided {
        let constraint = &model.constraints[index as usize];
        candidates(model, constraint, &mut found);
        for &id in &found {
            if claim(id, index) && tallies(constraint).is_none() {
                break;
            }
        }
    }
    definitions
}

/// Orders the definitions depth first, and drops one from each cycle.
fn order(model: &Model, definitions: &mut [Option<u32>]) -> Vec<(VarId, u32)> {
    #[derive(Clone, Copy, PartialEq)]
    enum Mark {
        New,
        Open,
        Done,
    }
    let mut marks = vec![Mark::New; definitions.len()];
    let mut steps = Vec::new();
    let mut stack: Vec<_> = model.var_ids().rev().map(|id| (id, Mark::New)).collect();
    while let Some((id, stage)) = stack.pop() {
        let Some(index) = definitions[id.index()] else { continue };
        match (stage, marks[id.index()]) {
            (Mark::New, Mark::New) => {
                marks[id.index()] = Mark::Open;
                stack.push((id, Mark::Open));
                let constraint = &model.constraints[index as usize];
                let inputs = constraint.args.iter().map(|arg| arg.terms()).filter(|&terms| {
                    constraint.control != Control::Always
                        || tallies(constraint).is_none_or(|own| !std::ptr::eq(own, terms))
                });
                let inputs = inputs.flatten().filter_map(|term| term.var()).filter(|&input| input != id);
                let pending =
                    inputs.filter(|input| definitions[input.index()].is_some() && marks[input.index()] != Mark::Done);
                stack.extend(pending.map(|input| (input, Mark::New)));
            }
            (Mark::New, Mark::Open) => definitions[id.index()] = None,
            (Mark::Open, _) => {
                marks[id.index()] = Mark::Done;
                steps.push((id, index));
            }
            _ => {}
        }
    }
    steps
}

/// The one value that the constraint leaves to `id`, which is still 0 in the assignment.
/// `counted` keeps the last constraint's [`tallies`], which are all computed at once.
fn derive(at: Assignment<'_>, index: u32, id: VarId, counted: &mut Option<(u32, Vec<i128>)>) -> Option<Value> {
    let constraint = &at.model.constraints[index as usize];
    if constraint.control != Control::Always {
        return Some(Value::Bool(relations::is_true(at, constraint)));
    }
    let Some(position) = tally_position(constraint, id) else { return solve_int(at.model, at.values, constraint, id) };
    if counted.as_ref().is_none_or(|&(of, _)| of != index) {
        *counted = Some((index, count(at, constraint)?));
    }
    counted.as_ref()?.1[position].try_into().ok().map(Value::Int)
}

/// The same for a constraint that is taken to hold, whatever its control.
pub fn solve_int(model: &Model, values: &[Value], constraint: &Constraint, id: VarId) -> Option<Value> {
    let at = Assignment { model, values };
    let int = |wide: i128| wide.try_into().ok().map(Value::Int);
    if let Some(row) = Row::of(constraint) {
        let rest = at.sum(row);
        if row.relation == Relation::NotEqual {
            return Some(Value::Bool(rest == 0));
        }
        let coefficient = at.wide(row.terms().find(|&(_, term)| term == Term::Var(id))?.0);
        return if rest.checked_rem(coefficient)? == 0 { int(rest.checked_div(-coefficient)?) } else { None };
    }
    match tally_position(constraint, id) {
        Some(position) => int(count(at, constraint)?[position]),
        None => functions::evaluate(at, constraint),
    }
}

fn tally_position(constraint: &Constraint, id: VarId) -> Option<usize> {
    tallies(constraint)?.iter().position(|&term| term == Term::Var(id))
}

/// The values of the constraint's [`tallies`].
fn count(at: Assignment<'_>, constraint: &Constraint) -> Option<Vec<i128>> {
    let is_packing = constraint.predicate == Predicate::BinPackingLoad;
    if is_packing { globals::loads(at, constraint) } else { Some(globals::occurrences(at, constraint)) }
}
