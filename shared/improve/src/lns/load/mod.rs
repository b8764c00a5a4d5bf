//! From a lowered model to the repair solver's.

mod globals;
mod relations;
mod tables;

use rustc_hash::FxHashMap;
use sunlit_model::flatzinc::{Constraint, Control, Domain, Goal, IntSet, Model, Predicate, Term, VarId};
use sunlit_model::integer::confine::{Unfit, bounds};
use sunlit_model::objective::Sense;
use sunlit_repair::{Lit, Solver, Var};

/// A variable with up to this many values gets a literal for each, where that propagates more.
const FEW_VALUES: u64 = 200;
/// Up to this many tasks or boxes get Booleans for the order of each pair, which conflicts then branch on.
const FEW_TASKS: usize = 40;

/// A circuit has a Boolean for each arc. With more nodes, they would take gigabytes.
const MAX_NODES: usize = 1500;

/// Refuses a model that would fill the memory.
pub fn check_size(model: &Model) -> Result<(), Unfit> {
    let mut tours =
        model.constraints.iter().filter(|c| matches!(c.predicate, Predicate::Circuit | Predicate::Subcircuit));
    if tours.any(|c| c.array(0).len() > MAX_NODES) {
        return Err(Unfit(format!("it takes no circuit of over {MAX_NODES} nodes")));
    }
    Ok(())
}

/// Whether the repair solver takes the constraint as it is.
pub fn supports(model: &Model, c: &Constraint) -> bool {
    use Predicate::*;
    let at_least = |position, least| c.array(position).iter().all(|&x| bounds(model, x).0 >= least);
    match (c.predicate, c.control) {
        (IntEq | IntNe | IntLe | IntLt | IntLinEq | IntLinLe | IntLinNe | BoolClause | SetIn, _) => true,
        (_, Control::Reified(_) | Control::Implied(_)) => false,
        (Bool2Int | BoolEq | BoolNot | IntAbs | IntTimes | AllDifferent, _) => true,
        (ArrayIntElement | ArrayVarIntElement | ArrayVarBoolElement | ArrayIntMaximum | ArrayIntMinimum, _) => true,
        (Table, _) => !c.array(0).is_empty(),
        (Cumulative, _) => !c.array(0).is_empty() && (1..=3).all(|position| at_least(position, 0)),
        (DisjunctiveStrict, _) => at_least(1, 1),
        (Diffn, _) => c.array(0).len() > FEW_TASKS,
        (DiffnNonstrict, _) => c.array(0).len() > FEW_TASKS && at_least(2, 1) && at_least(3, 1),
        (Circuit | Subcircuit, _) => c.array(0).len() > 1,
        _ => false,
    }
}

/// A model in a solver.
pub struct Loaded<'a> {
    model: &'a Model,
    pub solver: Solver,
    /// The objective, negated if it is to be maximised; zero without one.
    pub cost: Var,
    variables: Vec<Var>,
    is_encoded: Vec<bool>,
    constants: FxHashMap<i64, Var>,
}

impl<'a> Loaded<'a> {
    pub fn new(model: &'a Model) -> Self {
        let (solver, constants) = (Solver::default(), FxHashMap::default());
        let is_encoded = vec![false; model.variables.len()];
        let mut loaded = Self { model, solver, cost: Var::ZERO, variables: Vec::new(), is_encoded, constants };
        loaded.declare();
        // A comparison with a constant goes first, so that its Boolean is the literal that the others use.
        let is_literal = |c: &&Constraint| matches!(c.control, Control::Reified(_)) && c.variables().count() <= 2;
        let (literals, others): (Vec<_>, Vec<_>) = model.constraints.iter().partition(is_literal);
        literals.into_iter().chain(others).for_each(|constraint| loaded.post(constraint));
        if let Goal::Optimize(sense, objective) = model.goal {
            let objective = loaded.term(objective);
            loaded.solver.branch_last(objective);
            loaded.cost = if sense == Sense::Minimize { objective } else { -objective };
        }
        loaded
    }

    /// What stands for a variable of the model.
    pub fn variable(&self, id: VarId) -> Var {
        self.variables[id.index()]
    }

    /// The least value that is left to a term.
    pub fn value(&self, term: Term) -> i64 {
        term.var().map_or(term.int().unwrap_or(0), |id| self.solver.store().min(self.variable(id)))
    }

    fn declare(&mut self) {
        let model = self.model;
        let mut booleans = vec![None; model.variables.len()];
        for c in model.constraints.iter().filter(|c| c.predicate == Predicate::Bool2Int) {
            if let (Term::Var(boolean), Term::Var(integer)) = (c.term(0), c.term(1)) {
                booleans[integer.index()] = Some(boolean).filter(|&id| model.variable(id).domain == Domain::Bool);
            }
        }
        for id in model.var_ids() {
            let (low, high) = model.int_domain(id.into()).bounds().unwrap_or((1, 0));
            let var = if booleans[id.index()].is_some() { Var::ZERO } else { self.solver.variable(low, high) };
            if model.variable(id).defined && high - low > 1 {
                self.solver.branch_last(var);
            }
            self.variables.push(var);
        }
        for id in model.var_ids() {
            self.variables[id.index()] = self.variable(booleans[id.index()].unwrap_or(id));
            if let Domain::Int(values) = &model.variable(id).domain {
                self.within(Lit::TRUE, self.variable(id), values);
            }
        }
    }

    fn term(&mut self, term: Term) -> Var {
        let value = term.int().unwrap_or(0);
        match term {
            Term::Var(id) => self.variable(id),
            _ => *self.constants.entry(value).or_insert_with(|| self.solver.variable(value, value)),
        }
    }

    fn terms(&mut self, terms: &[Term]) -> Vec<Var> {
        terms.iter().map(|&term| self.term(term)).collect()
    }

    fn lit(&mut self, term: Term) -> Lit {
        self.term(term).at_least(1)
    }

    fn equals(&mut self, term: Term, value: i64) -> Lit {
        let is_possible = match term.var().map(|id| &self.model.variable(id).domain) {
            Some(Domain::Int(values)) => values.contains(value),
            _ => true,
        };
        let var = self.term(term);
        if is_possible { self.solver.equals(var, value) } else { Lit::FALSE }
    }

    /// Each value of a term, with its literal.
    fn values(&mut self, term: Term) -> Vec<(i64, Lit)> {
        self.model.int_domain(term).iter().map(|value| (value, self.equals(term, value))).collect()
    }

    fn has_few_values(&self, term: Term) -> bool {
        self.model.int_domain(term).len() <= FEW_VALUES
    }

    /// If the guard holds, the variable has one of the values.
    fn within(&mut self, guard: Lit, var: Var, values: &IntSet) {
        let Some((low, high)) = values.bounds() else { return self.solver.clause([!guard]) };
        self.solver.clause([!guard, var.at_least(low)]);
        self.solver.clause([!guard, var.at_most(high)]);
        for pair in values.ranges().windows(2) {
            self.solver.clause([!guard, var.at_most(pair[0].1), var.at_least(pair[1].0)]);
        }
    }

    fn post(&mut self, c: &Constraint) {
        use Predicate::*;
        let pair = |sign| vec![(1, c.term(0)), (sign, c.term(1))];
        let sum = || c.ints(0).zip(c.array(1).iter().copied()).collect();
        match c.predicate {
            IntEq | BoolEq | Bool2Int => self.equation(c, pair(-1), 0, true),
            BoolNot => self.equation(c, pair(1), 1, true),
            IntNe => self.equation(c, pair(-1), 0, false),
            IntLinEq | IntLinNe => self.equation(c, sum(), c.int(2), c.predicate == IntLinEq),
            IntLe => self.inequality(c, pair(-1), 0),
            IntLt => self.inequality(c, pair(-1), -1),
            IntLinLe => self.inequality(c, sum(), c.int(2)),
            BoolClause => self.disjunction(c),
            SetIn => self.membership(c),
            ArrayIntElement | ArrayVarIntElement | ArrayVarBoolElement => self.element(c),
            AllDifferent => self.all_different(c.array(0)),
            Table => self.table(c),
            Circuit | Subcircuit => self.circuit(c),
            _ => self.over_variables(c),
        }
    }
}
