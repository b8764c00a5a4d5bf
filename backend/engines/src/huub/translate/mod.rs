//! From a lowered model to Huub's.
//!
//! The translation avoids these faults of Huub 100.1:
//!
//! - A false linear constraint without variables, or an equation that no choice of its Booleans meets, makes it
//!   panic.
//! - `x = 3 * y` makes it list every value of `x`, which fills memory on a wide domain.
//! - A variable that equals a fact about itself, as in `x = bool2int(x = 1)`, overflows its stack. Sums are
//!   guarded; other ways to say this can still crash the member, which the run survives.
//! - Its `cumulative` loses solutions when one variable is a start and also a duration.
//!
//! One fault remains: Huub panics, where it should answer, if loading alone shows that a minimum or maximum can
//! equal none of its arguments. That member then fails and the others go on.

mod linear;

use fastrand::Rng;
use huub::actions::{BoolInspectionActions, BoolPropagationActions, BoolSimplificationActions};
use huub::actions::{IntInspectionActions, IntSimplificationActions};
use huub::model::View;
use huub::model::expressions::IntLinearExp;
use sunlit_model::flatzinc::{Constraint, Control, Domain, IntSet, Model, Predicate, Term, VarId};

/// The model has no solution.
pub struct Infeasible;

impl<T> From<huub::constraints::Conflict<T>> for Infeasible {
    fn from(_: huub::constraints::Conflict<T>) -> Self {
        Self
    }
}

type Posted = Result<(), Infeasible>;

/// Each task's start, duration and demand, and the capacity.
type Resource = (Vec<[View<i64>; 3]>, View<i64>);

/// Huub's model, and what is added to the solver once that is made.
pub struct Translation<'a> {
    source: &'a Model,
    /// Everything but the clauses, circuits and resources.
    pub model: huub::model::Model,
    ints: Vec<Option<View<i64>>>,
    bools: Vec<Option<View<bool>>>,
    /// For a variable that stands for a comparison of another with a constant, that other.
    subjects: Vec<Option<VarId>>,
    /// Huub's model would keep a formula for each and copy it at every change, which is slow.
    pub clauses: Vec<Box<[View<bool>]>>,
    /// Successors that count from 0, for our own propagator.
    pub circuits: Vec<Vec<View<i64>>>,
    /// Also for our own propagator.
    pub resources: Vec<Resource>,
}

fn ranges(set: &IntSet) -> huub::Set<i64> {
    set.ranges().iter().map(|&(low, high)| low..=high).collect()
}

/// Constraints that only give a variable another name go first, each kind before those that use it.
fn turn(constraint: &Constraint) -> u8 {
    use Predicate::*;
    match (constraint.predicate, constraint.control) {
        (IntEq, Control::Always) => 0,
        (IntEq | IntNe | IntLe | IntLt, Control::Reified(_)) if constraint.variables().count() <= 2 => 1,
        (BoolEq | BoolNot, _) => 2,
        (Bool2Int, _) => 3,
        _ => 4,
    }
}

/// Translates constraints that [`supports`](super::support::supports) accepts.
///
/// A seed says with which constraint to begin. That decides the order of Huub's variables, and so its own search.
pub fn translate(source: &Model, seed: Option<u64>) -> Result<Translation<'_>, Infeasible> {
    if source.variables.iter().any(|variable| matches!(&variable.domain, Domain::Int(values) if values.is_empty())) {
        return Err(Infeasible);
    }
    let count = source.variables.len();
    let (ints, bools, subjects) = (vec![None; count], vec![None; count], linear::subjects(source));
    let mut translation = Translation {
        source,
        model: Default::default(),
        ints,
        bools,
        subjects,
        clauses: vec![],
        circuits: vec![],
        resources: vec![],
    };
    let mut constraints: Vec<&Constraint> = source.constraints.iter().collect();
    let first = seed.map_or(0, |seed| Rng::with_seed(seed).usize(..=constraints.len()));
    constraints.rotate_left(first);
    constraints.sort_by_cached_key(|constraint| turn(constraint));
    constraints.into_iter().try_for_each(|constraint| translation.post(constraint))?;
    Ok(translation)
}

impl Translation<'_> {
    /// An integer, or a Boolean as 0 or 1.
    pub fn int(&mut self, term: Term) -> View<i64> {
        let Some(id) = term.var() else { return term.int().unwrap_or(0).into() };
        match &self.source.variable(id).domain {
            Domain::Int(values) => {
                *self.ints[id.index()].get_or_insert_with(|| self.model.new_int_decision(ranges(values)))
            }
            _ => self.bool(term).into(),
        }
    }

    fn bool(&mut self, term: Term) -> View<bool> {
        let Some(id) = term.var() else { return (term == Term::Bool(true)).into() };
        *self.bools[id.index()].get_or_insert_with(|| self.model.new_bool_decision())
    }

    fn ints(&mut self, terms: &[Term]) -> Vec<View<i64>> {
        terms.iter().map(|&term| self.int(term)).collect()
    }

    fn name_int(&mut self, term: Term, view: View<i64>) -> Posted {
        if let Some(id) = term.var().filter(|id| self.ints[id.index()].is_none()) {
            self.ints[id.index()] = Some(view);
            return Ok(view.restrict_domain(&mut self.model, &ranges(&self.source.int_domain(term)), [])?);
        }
        let known = self.int(term);
        if let (Some(known), Some(value)) = (known.val(&self.model), view.val(&self.model)) {
            return self.tie((known == value).into(), Control::Always);
        }
        self.bound_both_ways(IntLinearExp::from(known) - view, 0)
    }

    fn name_bool(&mut self, term: Term, view: View<bool>) -> Posted {
        if let Some(id) = term.var().filter(|id| self.bools[id.index()].is_none()) {
            self.bools[id.index()] = Some(view);
            return Ok(());
        }
        Ok(self.bool(term).unify(&mut self.model, view)?)
    }

    fn clause(&mut self, mut lits: Vec<View<bool>>) -> Posted {
        lits.retain(|lit| lit.val(&self.model) != Some(false));
        match lits[..] {
            [] => return Err(Infeasible),
            [unit] => unit.require(&mut self.model, [])?,
            _ if lits.iter().any(|lit| lit.val(&self.model).is_some()) => {}
            _ => self.clauses.push(lits.into()),
        }
        Ok(())
    }

    /// Puts the truth of a constraint under its control.
    fn tie(&mut self, holds: View<bool>, control: Control) -> Posted {
        if let Control::Reified(truth) = control {
            return self.name_bool(truth, holds);
        }
        let unless = control.term().map(|guard| !self.bool(guard));
        self.clause(unless.into_iter().chain([holds]).collect())
    }

    fn disjunction(&mut self, c: &Constraint) -> Posted {
        let mut lits: Vec<_> = c.array(0).iter().map(|&term| self.bool(term)).collect();
        lits.extend(c.array(1).iter().map(|&term| !self.bool(term)));
        if let Control::Reified(truth) = c.control {
            let truth = self.bool(truth);
            lits.iter().try_for_each(|&lit| self.clause(vec![truth, !lit]))?;
        }
        lits.extend(c.control.term().map(|guard| !self.bool(guard)));
        self.clause(lits)
    }

    /// An index that counts from 0, kept within `length`.
    fn index(&mut self, term: Term, first: i64, length: usize) -> Result<View<i64>, Infeasible> {
        let index = self.int(term);
        index.restrict_domain(&mut self.model, &(first..=first + length as i64 - 1).into(), [])?;
        Ok(index - first)
    }

    fn element(&mut self, c: &Constraint) -> Posted {
        let (index, items) = (self.index(c.term(0), 1, c.array(1).len())?, c.array(1));
        if c.predicate == Predicate::ArrayVarBoolElement {
            let (items, result) = (items.iter().map(|&item| self.bool(item)).collect::<Vec<_>>(), self.bool(c.term(2)));
            return Ok(self.model.element(items).index(index).result(result).post()?);
        }
        let result = self.int(c.term(2));
        if let Some(constants) = items.iter().map(|item| item.int()).collect::<Option<Vec<_>>>() {
            return Ok(self.model.element(constants).index(index).result(result).post()?);
        }
        let items = self.ints(items);
        Ok(self.model.element(items).index(index).result(result).post()?)
    }

    fn all_different(&mut self, terms: Vec<View<i64>>, domain: bool) -> Posted {
        if terms.len() < 2 {
            return Ok(());
        }
        Ok(self.model.unique(terms).value_propagation(true).domain_propagation(domain).post()?)
    }

    fn circuit(&mut self, c: &Constraint) -> Posted {
        let nodes = c.array(0);
        let successors =
            nodes.iter().map(|&next| self.index(next, c.int(1), nodes.len())).collect::<Result<Vec<_>, _>>()?;
        if c.predicate == Predicate::Circuit {
            successors.iter().zip(0..).try_for_each(|(next, node)| self.clause(vec![View::ne(next, node)]))?;
        }
        self.circuits.push(successors.clone());
        self.all_different(successors, false)
    }

    fn post(&mut self, c: &Constraint) -> Posted {
        use Predicate::*;
        match c.predicate {
            BoolClause => self.disjunction(c),
            IntEq | IntNe | IntLe | IntLt => match self.literal(c) {
                Some(holds) => self.tie(holds, c.control),
                None => self.linear(c, [(1, c.term(0)), (-1, c.term(1))].into_iter(), 0),
            },
            IntLinEq | IntLinLe | IntLinNe => self.linear(c, c.ints(0).zip(c.array(1).iter().copied()), c.int(2)),
            BoolEq | BoolNot => {
                let first = self.bool(c.term(0));
                self.name_bool(c.term(1), if c.predicate == BoolNot { !first } else { first })
            }
            Bool2Int => {
                let indicator = self.int(c.term(0));
                self.name_int(c.term(1), indicator)
            }
            ArrayIntElement | ArrayVarIntElement | ArrayVarBoolElement => self.element(c),
            AllDifferent => {
                let is_domain = |name| matches!(name, Some("domain" | "domain_propagation"));
                let terms = self.ints(c.array(0));
                self.all_different(terms, c.annotations.iter().any(|annotation| is_domain(annotation.name())))
            }
            Circuit | Subcircuit => self.circuit(c),
            SetIn => {
                let Term::Set(set) = c.term(1) else { unreachable!("lowering leaves no set variable") };
                let member = self.int(c.term(0));
                let values = ranges(&self.source.set(set).intersection(&self.source.int_domain(c.term(0))));
                let truth = self.bool(c.control.term().unwrap_or(Term::Bool(true)));
                if values.is_empty() {
                    return self.clause(vec![!truth]);
                }
                Ok(self.model.contains(values).member(member).result(truth).post()?)
            }
            Table => {
                let (columns, cells) = (self.ints(c.array(0)), c.ints(1).collect::<Vec<_>>());
                let rows: Vec<_> = cells.chunks(columns.len()).map(<[i64]>::to_vec).collect();
                if rows.is_empty() {
                    return Err(Infeasible);
                }
                Ok(self.model.table(columns).values(rows).post()?)
            }
            _ => self.over_integers(c),
        }
    }

    fn over_integers(&mut self, c: &Constraint) -> Posted {
        use Predicate::*;
        let args: Vec<Vec<View<i64>>> = c.args.iter().map(|arg| self.ints(arg.terms())).collect();
        let model = &mut self.model;
        Ok(match (c.predicate, &args[..]) {
            (IntAbs, [x, size]) => model.abs(x[0]).result(size[0]).post(),
            (IntTimes, [x, y, product]) => model.mul(x[0], y[0]).result(product[0]).post(),
            (IntDiv, [x, y, quotient]) => model.div(x[0], y[0]).result(quotient[0]).post(),
            (ArrayIntMaximum, [result, terms]) => model.maximum(terms.clone()).result(result[0]).post(),
            (ArrayIntMinimum, [result, terms]) => model.minimum(terms.clone()).result(result[0]).post(),
            (Cumulative, [starts, durations, demands, capacity]) => {
                let tasks = (0..starts.len()).map(|task| [starts[task], durations[task], demands[task]]);
                let tasks = tasks.filter(|[_, duration, demand]| duration.max(model) > 0 && demand.max(model) > 0);
                self.resources.push((tasks.collect(), capacity[0]));
                Ok(())
            }
            (DisjunctiveStrict, [starts, durations]) => {
                let durations = durations.iter().map(|duration| duration.min(model)).collect();
                model.disjunctive().start_times(starts.clone()).durations(durations).post()
            }
            (Diffn | DiffnNonstrict, [xs, ys, widths, heights]) => {
                let pairs = |one: &[_], other: &[_]| one.iter().zip(other).map(|(&x, &y)| vec![x, y]).collect();
                model.no_overlap().origins(pairs(xs, ys)).sizes(pairs(widths, heights)).post()
            }
            (other, _) => unreachable!("`{}` is lowered before it comes here", other.name()),
        }?)
    }
}
