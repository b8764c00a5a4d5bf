//! Finds how each float follows from the integers, if all of them do.

use rustc_hash::FxHashMap;

use crate::flatzinc::kind::Kind;
use crate::flatzinc::{Constraint, Control, Domain, Model, Predicate, Term, Type, VarId};
use crate::linear::{Relation, Row, number};

/// The most branches of a conditional expression that are followed.
const MAX_CASES: usize = 32;

/// What gives a float its value.
#[derive(Clone, Debug)]
pub struct Definition {
    pub variable: VarId,
    /// The positions of one constraint that always holds, or of several equations of which some must.
    /// There is none if the domain has one value.
    pub constraints: Vec<usize>,
}

/// Each float's definition after those that it uses.
pub fn find(model: &Model) -> Option<Vec<Definition>> {
    let is_float = |id: &VarId| model.variable(*id).domain.ty() == Type::Float;
    let mut watchers = vec![Vec::new(); model.variables.len()];
    let mut unknowns = vec![0_u32; model.constraints.len()];
    let about_floats = |(_, constraint): &(usize, &Constraint)| matches!(constraint.predicate.kind(), Kind::Float(_));
    for (index, constraint) in model.constraints.iter().enumerate().filter(about_floats) {
        for id in constraint.variables().filter(is_float) {
            watchers[id.index()].push(index);
            unknowns[index] += 1;
        }
    }
    let is_fixed = |id: &VarId| matches!(model.variable(*id).domain, Domain::Float(low, high) if low == high);
    let mut found: Vec<_> =
        model.var_ids().filter(is_fixed).map(|variable| Definition { variable, constraints: Vec::new() }).collect();
    let mut is_open: Vec<bool> = model.var_ids().map(|id| is_float(&id) && !is_fixed(&id)).collect();
    let mut ready: Vec<usize> = (0..unknowns.len()).rev().filter(|&index| unknowns[index] == 1).collect();
    let (mut cases, mut told) = (Cases::new(model), 0);
    loop {
        for definition in &found[told..] {
            for &index in &watchers[definition.variable.index()] {
                unknowns[index] -= 1;
                ready.extend((unknowns[index] == 1).then_some(index));
            }
        }
        told = found.len();
        let Some(index) = ready.pop() else { break };
        let constraint = &model.constraints[index];
        let open = constraint.variables().find(|id| is_open[id.index()]);
        let Some(variable) = open.filter(|&id| can_give(constraint, id)) else { continue };
        let constraints = match constraint.control {
            Control::Always => Some(vec![index]),
            _ => cases.add(variable, index),
        };
        if let Some(constraints) = constraints {
            is_open[variable.index()] = false;
            found.push(Definition { variable, constraints });
        }
    }
    (!is_open.contains(&true)).then_some(found)
}

/// Whether the constraint, where it holds, leaves one value to a variable that occurs once in it.
fn can_give(constraint: &Constraint, id: VarId) -> bool {
    match Row::of(constraint) {
        Some(row) => {
            row.relation == Relation::Equal
                && row.terms().any(|(coefficient, term)| term == Term::Var(id) && number(coefficient) != 0.0)
        }
        None => constraint.control == Control::Always && constraint.term(constraint.args.len() - 1) == Term::Var(id),
    }
}

/// The conditional equations that have been met for each float, as `if` and `else` leave them.
struct Cases<'a> {
    model: &'a Model,
    equations: FxHashMap<VarId, Vec<usize>>,
    /// The clauses that ask for each condition.
    clauses: FxHashMap<VarId, Vec<&'a Constraint>>,
}

impl<'a> Cases<'a> {
    fn new(model: &'a Model) -> Self {
        let equations = model.constraints.iter().filter(|constraint| constraint.predicate.has_floats());
        let conditions = equations.filter_map(|equation| equation.control.term()?.var());
        let mut clauses: FxHashMap<_, Vec<_>> = conditions.map(|id| (id, Vec::new())).collect();
        for clause in &model.constraints {
            if (clause.predicate, clause.control) == (Predicate::BoolClause, Control::Always) {
                for id in clause.array(0).iter().filter_map(|term| term.var()) {
                    clauses.entry(id).and_modify(|clauses| clauses.push(clause));
                }
            }
        }
        Self { model, equations: FxHashMap::default(), clauses }
    }

    /// Notes an equation, and gives all of the variable's once one of them must hold.
    fn add(&mut self, variable: VarId, index: usize) -> Option<Vec<usize>> {
        let equations = self.equations.entry(variable).or_default();
        (equations.len() < MAX_CASES).then(|| equations.push(index))?;
        let conditions = equations.iter().filter_map(|&index| self.model.constraints[index].control.term()?.var());
        let truths: FxHashMap<_, _> = conditions.clone().map(|id| (id, false)).collect();
        let clauses: Vec<_> = conditions.flat_map(|id| self.clauses[&id].iter().take(MAX_CASES)).copied().collect();
        is_refuted(&clauses, truths).then(|| equations.clone())
    }
}

/// Whether unit propagation from these truth values falsifies a clause.
fn is_refuted(clauses: &[&Constraint], mut truths: FxHashMap<VarId, bool>) -> bool {
    loop {
        let known = truths.len();
        for clause in clauses {
            let side = |position, wanted| clause.array(position).iter().map(move |&term| (term, wanted));
            let may_hold = |&(term, wanted): &(Term, bool)| match term {
                Term::Var(id) => truths.get(&id) != Some(&!wanted),
                constant => constant == Term::Bool(wanted),
            };
            match side(0, true).chain(side(1, false)).filter(may_hold).take(2).collect::<Vec<_>>()[..] {
                [] => return true,
                [(Term::Var(id), wanted)] => drop(truths.insert(id, wanted)),
                _ => {}
            }
        }
        if truths.len() == known {
            return false;
        }
    }
}
