//! Integers taken value by value.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::{Encoder, Step};
use crate::bounds::Interval;
use crate::flatzinc::{Control, Domain, IntSet, Model, Term, VarId};
use crate::linear::Relation;
use crate::mip::LineariseError;
use crate::mip::form::LinearForm;
use crate::mip::program::{Provenance, Purpose};
use crate::mip::statement::{Reading, Statement, unknowns};

const MAX_VALUES: u64 = 100_000;
/// A variable is taken by value once the model asks about one in so many of its values.
const VALUES_PER_MENTION: u64 = 4;

/// For each value of a term, the 0-1 form that says whether it has it. Exactly one is 1.
pub type Literals = Rc<BTreeMap<i64, LinearForm>>;

/// How many of its values the constraints ask about, for each variable.
pub(super) fn mentions(model: &Model) -> Vec<u32> {
    let mut mentions = vec![0_u32; model.variables.len()];
    let mut note = |terms: &[Term], count| {
        let ids = terms.iter().filter_map(|term| term.var());
        ids.for_each(|id| mentions[id.index()] = mentions[id.index()].saturating_add(count));
    };
    for constraint in &model.constraints {
        let Reading { statement, control } = Reading::of(model, constraint);
        match statement {
            Statement::Comparison(terms, Relation::Equal | Relation::NotEqual) if control != Control::Always => {
                if let [(_, x)] = unknowns(&terms).take(2).collect::<Vec<_>>()[..] {
                    note(&[x], 1);
                }
            }
            Statement::Membership(x, values) => note(&[x], values.ranges().len() as u32),
            Statement::Element { index, .. } => note(&[index], u32::MAX),
            Statement::AllDifferent(terms) | Statement::Table(terms, _) | Statement::Circuit(terms, _) => {
                note(terms, u32::MAX);
            }
            _ => {}
        }
    }
    mentions
}

impl Encoder<'_> {
    /// The values that an integer or Boolean term has in solutions.
    pub(super) fn values(&self, term: Term) -> IntSet {
        let Interval { low, high } = self.range(term);
        self.model.int_domain(term).intersection(&IntSet::range(low as i64, high as i64))
    }

    pub(super) fn is_taken_by_value(&self, id: VarId) -> bool {
        let asked = (u64::from(self.mentions[id.index()]) * VALUES_PER_MENTION).clamp(2, MAX_VALUES);
        self.literals.contains_key(&id) || self.values(id.into()).len() <= asked
    }

    pub(super) fn literals(&mut self, term: Term) -> Step<Literals> {
        let Term::Var(id) = term else {
            return Ok(Rc::new(term.int().map(|value| (value, 1.0.into())).into_iter().collect()));
        };
        if let Some(literals) = self.literals.get(&id) {
            return Ok(literals.clone());
        }
        let form = self.view(term);
        let literals = match self.base(id, &form) {
            Some((base, weight)) => {
                let moved = |value: i64| (weight * value as f64 + form.constant) as i64;
                self.literals(base.into())?.iter().map(|(&value, literal)| (moved(value), literal.clone())).collect()
            }
            None => self.enumerate(id, form)?,
        };
        Ok(self.literals.entry(id).or_insert(Rc::new(literals)).clone())
    }

    /// The other variable of which this one is a multiple and a shift, as an index into a matrix often is.
    fn base(&self, id: VarId, form: &LinearForm) -> Option<(VarId, f64)> {
        let [(column, weight)] = form.terms[..] else { return None };
        let Provenance::Variable(base) = self.program.columns[column].provenance else { return None };
        (base != id && self.is_whole(form)).then_some((base, weight))
    }

    fn enumerate(&mut self, id: VarId, form: LinearForm) -> Step<BTreeMap<i64, LinearForm>> {
        let values = self.values(id.into());
        if values.len() > MAX_VALUES {
            return Err(LineariseError::TooManyValues(self.model.variable(id).name.to_string()));
        }
        let least = values.bounds().map_or(0, |(low, _)| low);
        let above = form - least as f64;
        if values.ranges() == [(least, least + 1)] {
            self.confine(above.clone(), Interval::new(0.0, 1.0));
            return Ok([(least, above.complement()), (least + 1, above)].into());
        }
        let mut purpose = Purpose::Consequence;
        if let [(column, _)] = above.terms[..] {
            purpose = std::mem::replace(&mut self.program.columns[column].purpose, purpose);
        }
        let purpose = if purpose == Purpose::Quantity { Purpose::Choice } else { purpose };
        let binary =
            |value| (value, self.add_column(Interval::new(0.0, 1.0), true, Provenance::Equals(id, value), purpose));
        let literals: BTreeMap<_, _> = values.iter().map(binary).collect();
        self.confine(literals.values().cloned().sum(), Interval::new(1.0, 1.0));
        let steps: LinearForm = literals.iter().map(|(&value, literal)| literal.clone() * (value - least) as f64).sum();
        self.confine(steps - above, Interval::new(0.0, 0.0));
        Ok(literals)
    }

    /// The 0-1 form that says whether a term has one of the values that `is_wanted` accepts.
    pub(super) fn truth_by_value(&mut self, term: Term, is_wanted: impl Fn(i64) -> bool) -> Step<LinearForm> {
        let literals = self.literals(term)?;
        let side = |wanted| {
            let chosen = literals.iter().filter(|&(&value, _)| is_wanted(value) == wanted);
            LinearForm::either(chosen.map(|(_, literal)| literal.clone()))
        };
        let count = literals.keys().filter(|&&value| is_wanted(value)).count();
        Ok(if 2 * count <= literals.len() { side(true) } else { side(false).complement() })
    }

    /// Rules out all values of a term but those that `is_allowed` accepts, and gives the literals of these.
    pub(super) fn restrict(&mut self, term: Term, is_allowed: impl Fn(i64) -> bool) -> Step<BTreeMap<i64, LinearForm>> {
        let literals = (*self.literals(term)?).clone();
        let (allowed, others): (BTreeMap<_, _>, BTreeMap<_, _>) =
            literals.into_iter().partition(|&(value, _)| is_allowed(value));
        self.at_most_zero(others.into_values().sum());
        Ok(allowed)
    }

    pub(super) fn exclude_holes(&mut self, id: VarId) -> Step {
        let Domain::Int(domain) = &self.model.variable(id).domain else { return Ok(()) };
        if domain.ranges().len() < 2 {
            return Ok(());
        }
        let values = self.values(id.into());
        self.purpose = Purpose::Choice;
        if self.literals.contains_key(&id) || values.len() <= 2 * values.ranges().len() as u64 {
            self.restrict(id.into(), |value| domain.contains(value))?;
        } else {
            self.keep_in(&1.0.into(), id.into(), &values);
        }
        Ok(())
    }
}
