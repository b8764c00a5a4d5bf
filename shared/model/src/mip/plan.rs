//! Which constraint defines which variable, and which way the model pushes each.

use super::statement::{Reading, Statement, unknowns};
use crate::bounds::{Interval, Ranges};
use crate::flatzinc::{Constraint, Control, Domain, Model, Predicate, Term, Type, VarId};
use crate::linear::Relation;
use crate::objective::Sense;

/// The share by which the compiler's bounds on a sum of floats may differ from ours.
const ROUNDING: f64 = 1e-12;

/// The directions in which moving a variable may break a constraint or worsen the objective.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Locks {
    pub up: bool,
    pub down: bool,
}

impl Locks {
    pub const BOTH: Self = Self { up: true, down: true };
    const UP: Self = Self { up: true, down: false };

    /// The locks of a variable that has this weight in what is locked so.
    pub fn through(self, weight: f64) -> Self {
        if weight > 0.0 { self } else { Self { up: self.down, down: self.up } }
    }

    fn both_if_any(self) -> Self {
        if self == Self::default() { self } else { Self::BOTH }
    }
}

pub struct Plan {
    /// Variables with the positions of their constraints, each after those that it is computed from.
    pub definitions: Vec<(VarId, usize)>,
    /// The positions of the other constraints.
    pub demands: Vec<usize>,
    pub is_defined: Vec<bool>,
    pub locks: Vec<Locks>,
    /// The ends of a defined variable's domain that do not follow from its definition.
    pub binding: Vec<Locks>,
    /// How often a variable occurs outside its definition, the objective included.
    pub uses: Vec<u32>,
}

impl Plan {
    pub fn of(model: &Model) -> Self {
        let count = model.variables.len();
        let definitions = definitions(model);
        let (mut is_defined, mut is_demand) = (vec![false; count], vec![true; model.constraints.len()]);
        let mut uses = vec![0; count];
        let objective = model.goal.objective().and_then(Term::var);
        model.constraints.iter().flat_map(Constraint::variables).chain(objective).for_each(|id| uses[id.index()] += 1);
        for &(id, position) in &definitions {
            (is_defined[id.index()], is_demand[position]) = (true, false);
            uses[id.index()] -= 1;
        }
        let demands = (0..is_demand.len()).filter(|&position| is_demand[position]).collect();
        let unlocked = vec![Locks::default(); count];
        let mut plan = Self { definitions, demands, is_defined, locks: unlocked.clone(), binding: unlocked, uses };

        if let Some((sense, objective)) = model.goal.sense().zip(model.goal.objective()) {
            plan.lock(objective, Locks::UP.through(if sense == Sense::Minimize { 1.0 } else { -1.0 }));
        }
        for position in plan.demands.clone() {
            plan.lock_demand(model, &model.constraints[position]);
        }
        let declared = Ranges::of(model);
        for (id, position) in plan.definitions.clone().into_iter().rev() {
            plan.lock_inputs(model, &declared, id, &model.constraints[position]);
        }
        plan
    }

    fn lock(&mut self, term: Term, locks: Locks) {
        if let Some(own) = term.var().map(|id| &mut self.locks[id.index()]) {
            *own = Locks { up: own.up || locks.up, down: own.down || locks.down };
        }
    }

    fn lock_all(&mut self, constraint: &Constraint, except: Option<VarId>) {
        constraint.variables().filter(|&id| Some(id) != except).for_each(|id| self.lock(id.into(), Locks::BOTH));
    }

    /// Passes on the locks of a sum that is compared with zero.
    fn lock_sum(&mut self, terms: &[(f64, Term)], relation: Relation, locks: Locks) {
        let locks = if matches!(relation, Relation::AtMost | Relation::Below) { locks } else { locks.both_if_any() };
        terms.iter().for_each(|&(weight, term)| self.lock(term, locks.through(weight)));
    }

    fn lock_demand(&mut self, model: &Model, constraint: &Constraint) {
        let Reading { statement, control } = Reading::of(model, constraint);
        match (statement, control) {
            (Statement::Comparison(terms, relation), Control::Always | Control::Implied(_)) => {
                self.lock_sum(&terms, relation, Locks::UP);
                control.term().into_iter().for_each(|guard| self.lock(guard, Locks::UP));
            }
            (Statement::Comparison(terms, relation), Control::Reified(Term::Bool(truth))) => {
                self.lock_sum(&terms, relation, Locks { up: truth, down: !truth });
            }
            _ => self.lock_all(constraint, None),
        }
    }

    fn lock_inputs(&mut self, model: &Model, declared: &Ranges, id: VarId, constraint: &Constraint) {
        let range = |&(weight, term): &(f64, Term)| declared.get(model, term).times(Interval::new(weight, weight));
        let Reading { statement, control } = Reading::of(model, constraint);
        match (statement, control) {
            (Statement::Comparison(terms, relation), Control::Reified(_)) => {
                self.lock_sum(&terms, relation, self.locks[id.index()].through(-1.0));
            }
            (Statement::Comparison(terms, _), _) => {
                let inputs = solved_for(&terms, id);
                let sum = |end: fn(Interval) -> f64| inputs.iter().map(range).map(end).sum();
                let locks = self.bind(model, id, Interval::new(sum(|part| part.low), sum(|part| part.high)));
                self.lock_sum(&inputs, Relation::AtMost, locks);
            }
            (Statement::Extreme { sign, items, .. }, _) => {
                let largest = |end: fn(Interval) -> f64| items.iter().map(range).map(end).fold(f64::MIN, f64::max);
                let is_size = matches!(constraint.predicate, Predicate::IntAbs | Predicate::FloatAbs);
                let low = largest(|item| item.low).max(if is_size { 0.0 } else { f64::MIN });
                let reach = Interval::new(low, largest(|item| item.high)).times(Interval::new(sign, sign));
                let locks = self.bind(model, id, reach);
                self.lock_sum(&items, Relation::AtMost, locks.through(sign));
            }
            _ => self.lock_all(constraint, Some(id)),
        }
    }

    /// Locks a variable where its domain cuts off what its definition can reach, and gives all its locks.
    fn bind(&mut self, model: &Model, id: VarId, reach: Interval) -> Locks {
        let domain = &model.variable(id).domain;
        let Interval { low, high } = Interval::of_domain(domain);
        let slack = if domain.ty() == Type::Float { ROUNDING * reach.finite_magnitude() } else { 0.0 };
        let binding = Locks { up: reach.high > high + slack, down: reach.low < low - slack };
        let has_holes = matches!(domain, Domain::Int(values) if values.ranges().len() != 1);
        self.binding[id.index()] = binding;
        self.lock(id.into(), if has_holes { Locks::BOTH } else { binding });
        self.locks[id.index()]
    }
}

/// The sum that an equation makes a variable equal to.
pub fn solved_for(terms: &[(f64, Term)], id: VarId) -> Vec<(f64, Term)> {
    let own = terms.iter().find(|&&(_, term)| term == id.into()).map_or(1.0, |&(weight, _)| weight);
    terms.iter().filter(|&&(_, term)| term != id.into()).map(|&(weight, term)| (-weight / own, term)).collect()
}

/// The variable that a constraint computes from its others.
fn result(model: &Model, constraint: &Constraint) -> Option<VarId> {
    let Reading { statement, control } = Reading::of(model, constraint);
    let result = match (statement, control) {
        (Statement::Comparison(..) | Statement::Membership(..), Control::Reified(truth)) => truth,
        (Statement::Comparison(terms, Relation::Equal), Control::Always) => {
            let is_copy = matches!(constraint.predicate, Predicate::Bool2Int | Predicate::Int2Float);
            let named = if is_copy { Some(constraint.term(1)) } else { constraint.defines.map(Term::Var) };
            let named = named.or(model.goal.objective())?;
            let (weight, _) = unknowns(&terms).find(|&(_, term)| term == named)?;
            let is_exact =
                model.type_of(named) == Type::Float || (weight.abs() == 1.0 && !constraint.predicate.has_floats());
            is_exact.then_some(named)?
        }
        (Statement::Extreme { result, .. } | Statement::Product { result, .. }, _) => result,
        (Statement::Element { result, .. }, _) => result,
        _ => return None,
    };
    result.var().filter(|&id| constraint.variables().filter(|&other| other == id).count() == 1)
}

/// The first definition of each variable, in an order in which they can be computed. Cycles define nothing.
fn definitions(model: &Model) -> Vec<(VarId, usize)> {
    let mut positions = vec![None; model.variables.len()];
    for (position, constraint) in model.constraints.iter().enumerate() {
        if let Some(id) = result(model, constraint) {
            positions[id.index()].get_or_insert(position);
        }
    }
    let (mut users, mut missing) = (vec![Vec::new(); positions.len()], vec![0_u32; positions.len()]);
    let candidates = || model.var_ids().filter_map(|id| Some((id, positions[id.index()]?)));
    for (id, position) in candidates() {
        let inputs = model.constraints[position].variables();
        for input in inputs.filter(|&input| input != id && positions[input.index()].is_some()) {
            users[input.index()].push((id, position));
            missing[id.index()] += 1;
        }
    }
    let mut order: Vec<_> = candidates().filter(|(id, _)| missing[id.index()] == 0).collect();
    let mut next = 0;
    while let Some(&(known, _)) = order.get(next) {
        for &(user, position) in &users[known.index()] {
            missing[user.index()] -= 1;
            order.extend((missing[user.index()] == 0).then_some((user, position)));
        }
        next += 1;
    }
    order
}
