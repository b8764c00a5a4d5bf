//! The program under construction.

mod comparisons;
mod functions;
mod globals;
mod rows;
mod values;

use rustc_hash::FxHashMap;

use super::LineariseError;
use super::form::LinearForm;
use super::plan::Plan;
use super::program::{Column, Leftover, Program, Provenance, Purpose};
use super::statement::{Reading, Statement};
use crate::bounds::{Interval, Ranges, WidePart};
use crate::flatzinc::{Constraint, Control, Domain, Goal, Model, Term, Type, VarId};
use crate::linear::number;
use crate::lower::LowerError;
use crate::objective::Sense;

pub const MAX_COEFFICIENTS: usize = 30_000_000;
/// An integer with more values is a quantity.
const FEW_VALUES: u64 = 16;
/// Substitution ends when the sums that it keeps are this many times the size of the model.
const MAX_FILL: usize = 8;

type Step<T = ()> = Result<T, LineariseError>;

pub struct Encoded {
    pub program: Program,
    /// What each variable is in the program.
    pub views: Vec<LinearForm>,
    /// The program's cost of one unit of the objective.
    pub scale: f64,
}

struct Encoder<'a> {
    model: &'a Model,
    plan: &'a Plan,
    implied: Ranges,
    indicators_from: f64,
    program: Program,
    coefficients: usize,
    views: Vec<Option<LinearForm>>,
    /// How many more terms the views may have.
    room: usize,
    /// Whether a variable is the model's own, rather than a part of some decomposition.
    is_own: Vec<bool>,
    literals: FxHashMap<VarId, values::Literals>,
    /// How often each variable is compared with one value.
    mentions: Vec<u32>,
    /// For a truth that is used once, in a clause of two: the other literal, whose opposite it can be.
    partners: FxHashMap<VarId, (Term, bool)>,
    /// The purpose of the binaries that the present constraint needs.
    purpose: Purpose,
}

/// Encodes a lowered model, of which `own` are the variables that the user's has too.
pub fn encode(model: &Model, plan: &Plan, own: &[Term], indicators_from: f64) -> Step<Encoded> {
    let mut is_own = vec![false; model.variables.len()];
    own.iter().filter_map(|term| term.var()).for_each(|id| is_own[id.index()] = true);
    let mut implied = Ranges::of(model);
    let is_feasible = model.var_ids().all(|id| !implied.get(model, id.into()).is_empty())
        && WidePart::whole(model).propagate(model, &mut implied).is_ok();
    let mut encoder = Encoder {
        model,
        plan,
        implied,
        indicators_from,
        program: Program::default(),
        coefficients: 0,
        views: vec![None; model.variables.len()],
        room: MAX_FILL * model.constraints.iter().map(|constraint| constraint.variables().count()).sum::<usize>(),
        is_own,
        literals: FxHashMap::default(),
        mentions: values::mentions(model),
        partners: comparisons::partners(model, plan),
        purpose: Purpose::Consequence,
    };
    if !is_feasible {
        encoder.at_most_zero(1.0.into());
        return Ok(Encoded { program: encoder.program, views: vec![0.0.into(); model.variables.len()], scale: 1.0 });
    }
    let definitions = plan.definitions.iter().map(|&(id, position)| (Some(id), position));
    for (defined, position) in definitions.chain(plan.demands.iter().map(|&position| (None, position))) {
        encoder.constraint(&model.constraints[position], defined)?;
        if encoder.coefficients > MAX_COEFFICIENTS {
            return Err(LineariseError::TooLarge);
        }
    }
    model.var_ids().try_for_each(|id| encoder.exclude_holes(id))?;
    let views = model.var_ids().map(|id| encoder.view(id.into())).collect();
    let scale = encoder.objective();
    Ok(Encoded { program: encoder.program, views, scale })
}

impl Encoder<'_> {
    fn constraint(&mut self, constraint: &Constraint, defined: Option<VarId>) -> Step {
        let has_quantity = constraint.variables().any(|id| Some(id) != defined && self.is_quantity(id));
        self.purpose = if has_quantity { Purpose::Choice } else { Purpose::Consequence };
        let Reading { statement, control } = Reading::of(self.model, constraint);
        match statement {
            Statement::Comparison(terms, relation) => self.comparison(&terms, relation, control, defined)?,
            Statement::Membership(x, values) => self.membership(x, values, control, defined)?,
            Statement::Extreme { result, sign, items } => self.extreme(result, sign, &items, defined),
            Statement::Product { factors, result } => match self.product(factors)? {
                Some(product) => self.equate_within_domain(result, product, defined),
                None => self.leave_over(constraint),
            },
            Statement::Element { index, items, result } => self.element(index, items, result, defined)?,
            Statement::AllDifferent(terms) => self.all_different(terms)?,
            Statement::Table(terms, cells) => self.table(terms, cells)?,
            Statement::Circuit(successors, first) => self.circuit(successors, first)?,
            Statement::Other if control == Control::Always => self.leave_over(constraint),
            Statement::Other => {
                return Err(
                    LowerError::Unsupported(format!("{}{}", constraint.predicate.name(), control.suffix())).into()
                );
            }
        }
        Ok(())
    }

    fn leave_over(&mut self, constraint: &Constraint) {
        let forms: Vec<_> = constraint.terms().map(|term| self.view(term)).collect();
        let columns = forms.into_iter().map(|form| self.as_column(form)).collect();
        self.program.leftovers.push(Leftover { predicate: constraint.predicate, columns });
    }

    /// Sets the costs, and gives the factor between them and the objective.
    fn objective(&mut self) -> f64 {
        let Goal::Optimize(sense, objective) = self.model.goal else { return 1.0 };
        let form = self.view(objective).merged();
        // Solvers take tiny costs for none. A power of two scales them exactly.
        let largest = form.terms.iter().map(|(_, weight)| weight.abs()).reduce(f64::max).unwrap_or(1.0);
        let size = libm::exp2(-libm::log2(largest.min(1.0)).floor());
        let scale = if sense == Sense::Minimize { size } else { -size };
        form.terms.iter().for_each(|&(column, weight)| self.program.columns[column].cost = weight * scale);
        self.program.offset = form.constant * scale;
        scale
    }

    fn is_quantity(&self, id: VarId) -> bool {
        match &self.model.variable(id).domain {
            Domain::Int(values) => values.len() > FEW_VALUES && !self.is_taken_by_value(id),
            Domain::Float(..) => self.views[id.index()].as_ref().is_none_or(|form| !self.is_binary(form)),
            Domain::Bool | Domain::Set(_) => false,
        }
    }

    fn range(&self, term: Term) -> Interval {
        self.implied.get(self.model, term)
    }

    /// What a term is in the program. A variable that is nothing yet becomes a column.
    fn view(&mut self, term: Term) -> LinearForm {
        let Term::Var(id) = term else { return number(term).into() };
        if let Some(form) = &self.views[id.index()] {
            return form.clone();
        }
        let domain = &self.model.variable(id).domain;
        let (is_integer, range) = (domain.ty() != Type::Float, self.range(term));
        // Implied bounds on floats are rounded outwards, and a solver is better off without such near misses.
        let bounds = if is_integer { range } else { Interval::of_domain(domain) };
        let purpose = match self.plan.is_defined[id.index()] {
            true if *domain == Domain::Bool => self.purpose,
            false if self.is_own[id.index()] && self.is_quantity(id) => Purpose::Quantity,
            false if self.is_own[id.index()] => Purpose::Choice,
            _ => Purpose::Consequence,
        };
        let form = match bounds.low == bounds.high {
            true => bounds.low.into(),
            false => self.add_column(bounds, is_integer, Provenance::Variable(id), purpose).within(range),
        };
        self.views[id.index()].insert(form).clone()
    }

    fn sum(&mut self, terms: &[(f64, Term)]) -> LinearForm {
        terms.iter().map(|&(weight, term)| self.view(term) * weight).sum()
    }

    /// Makes a term equal to a form that stays within its domain. If the present constraint is its
    /// definition, and the matrix does not grow by it, the form takes its place.
    fn equate(&mut self, term: Term, form: LinearForm, defined: Option<VarId>) {
        let form = form.merged();
        let is_cheap =
            |id: &VarId| form.terms.len() <= 2 || (self.plan.uses[id.index()] <= 1 && form.terms.len() <= self.room);
        match defined.filter(|id| self.views[id.index()].is_none()).filter(is_cheap) {
            Some(id) => {
                self.room = self.room.saturating_sub(form.terms.len());
                self.views[id.index()] = Some(form.within(self.range(term)));
            }
            None => {
                let difference = form - self.view(term);
                self.confine(difference, Interval::new(0.0, 0.0));
            }
        }
    }

    /// The same for a form that may leave the domain.
    fn equate_within_domain(&mut self, term: Term, form: LinearForm, defined: Option<VarId>) {
        self.equate(term, form, defined);
        if let Some(id) = defined {
            let form = self.view(term);
            self.confine(form, Interval::of_domain(&self.model.variable(id).domain));
        }
    }

    fn add_column(
        &mut self,
        bounds: Interval,
        is_integer: bool,
        provenance: Provenance,
        purpose: Purpose,
    ) -> LinearForm {
        let Interval { low, high } = bounds;
        self.program.columns.push(Column { low, high, cost: 0.0, is_integer, provenance, purpose });
        LinearForm::column(self.program.columns.len() - 1, bounds)
    }

    fn binary(&mut self) -> LinearForm {
        self.add_column(Interval::new(0.0, 1.0), true, Provenance::Auxiliary, self.purpose)
    }

    fn auxiliary(&mut self, bounds: Interval, is_integer: bool) -> LinearForm {
        self.add_column(bounds, is_integer, Provenance::Auxiliary, Purpose::Consequence)
    }

    /// 0-1 forms of which exactly one is 1.
    fn one_of(&mut self, count: usize) -> Vec<LinearForm> {
        if count == 2 {
            let first = self.binary();
            return vec![first.complement(), first];
        }
        let forms: Vec<_> = (0..count).map(|_| if count == 1 { 1.0.into() } else { self.binary() }).collect();
        self.confine(forms.iter().cloned().sum(), Interval::new(1.0, 1.0));
        forms
    }
}
