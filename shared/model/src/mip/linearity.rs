//! How much of a model a linear relaxation keeps.

use super::statement::{Reading, Statement, unknowns};
use crate::bounds::Interval;
use crate::flatzinc::{Constraint, Control, Model, Predicate, Term, Type};
use crate::linear::Relation;

/// A model with no larger share of weak constraints is nearly linear.
const WEAK_SHARE: f64 = 0.25;

/// What a MIP solver would make of a model.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Linearity {
    /// Whether it has continuous variables, besides those that copy an integer or are a sum of such.
    pub has_floats: bool,
    /// Whether it has variables that are not floats.
    pub has_integers: bool,
    /// Whether some constraint has no linear form, as a logarithm or a product of two floats has none.
    pub has_curves: bool,
    /// The share of its constraints, by size, of which a relaxation keeps little: disjunctions of differences,
    /// however they are written, disequations, look-ups among variables and most globals.
    /// Fixed charges, indicators, extremes, assignments and counting are not among them.
    pub weak_share: f64,
}

impl Linearity {
    /// Measures a model, in time that is linear in its size.
    pub fn of(model: &Model) -> Self {
        let mut pass = Pass { model, is_whole: vec![false; model.variables.len()], has_curves: false };
        let (mut weak, mut all) = (0.0, 0.0);
        pass.mark_whole_floats();
        for constraint in &model.constraints {
            let (size, is_weak) = pass.weigh(constraint);
            all += size as f64;
            weak += if is_weak { size as f64 } else { 0.0 };
        }
        let is_float = |term| model.type_of(term) == Type::Float;
        Self {
            has_floats: model.var_ids().any(|id| pass.is_continuous(id.into())),
            has_integers: !model.var_ids().all(|id| is_float(id.into())),
            has_curves: pass.has_curves,
            weak_share: weak / all.max(1.0),
        }
    }

    /// Whether the model is linear or nearly so, and thus one for a MIP solver.
    pub fn is_nearly_linear(self) -> bool {
        !self.has_curves && self.weak_share <= WEAK_SHARE
    }
}

struct Pass<'a> {
    model: &'a Model,
    /// The floats that follow from integers.
    is_whole: Vec<bool>,
    has_curves: bool,
}

impl Pass<'_> {
    fn is_continuous(&self, term: Term) -> bool {
        term.var().is_some_and(|id| self.model.type_of(term) == Type::Float && !self.is_whole[id.index()])
    }

    fn mark_whole_floats(&mut self) {
        let constraints = &self.model.constraints;
        let copies = constraints.iter().filter(|c| c.predicate == Predicate::Int2Float);
        copies.filter_map(|c| c.term(1).var()).for_each(|id| self.is_whole[id.index()] = true);
        let objective = self.model.goal.objective().and_then(Term::var);
        for c in constraints.iter().filter(|c| c.predicate.has_floats()) {
            if let Some(id) = c.defines.or(objective.filter(|_| c.predicate == Predicate::FloatLinEq)) {
                self.is_whole[id.index()] |= c.variables().any(|other| other == id)
                    && c.variables().all(|other| other == id || !self.is_continuous(other.into()));
            }
        }
    }

    fn span(&self, term: Term) -> f64 {
        let range = term.var().map(|id| Interval::of_domain(&self.model.variable(id).domain));
        range.map_or(0.0, |range| range.high - range.low)
    }

    fn is_binary(&self, term: Term) -> bool {
        !self.is_continuous(term) && self.span(term) <= 1.0
    }

    /// About how many coefficients the constraint takes, and whether its relaxation is weak.
    fn weigh(&mut self, c: &Constraint) -> (usize, bool) {
        use Predicate::*;
        let (size, length) = (c.variables().count(), c.args.first().map_or(0, |arg| arg.terms().len()));
        let values = |terms: &[Term]| terms.iter().map(|&x| self.span(x).min(1e4) as usize + 1).sum::<usize>();
        let Reading { statement, control } = Reading::of(self.model, c);
        match statement {
            _ if matches!(c.predicate, Bool2Int | Int2Float) => (0, false),
            Statement::Comparison(terms, relation) => (size, self.is_weak(&terms, relation, control)),
            Statement::Membership(..) | Statement::Extreme { .. } => (size, false),
            Statement::Product { factors, .. } => {
                self.has_curves |= factors.iter().all(|&x| self.is_continuous(x));
                (3 * size, !factors.iter().any(|&x| self.is_binary(x)))
            }
            Statement::Element { index, items, .. } => {
                (values(&[index]).min(items.len()) * 2, !items.iter().all(|&item| self.is_binary(item)))
            }
            Statement::Table(_, cells) => (cells.len(), true),
            Statement::AllDifferent(terms) | Statement::Circuit(terms, _) => (2 * values(terms), true),
            Statement::Other => match c.predicate {
                BinPackingLoad => (values(c.array(1)), false),
                GlobalCardinality | GlobalCardinalityLowUp => (values(c.array(0)), false),
                Count | Among | Increasing | AllEqual | BoolAnd | BoolOr | BoolXor => (size, false),
                other => {
                    self.has_curves |= other.has_floats() || matches!(other, Unknown(_));
                    (size.max(length * length), true)
                }
            },
        }
    }

    fn is_weak(&self, terms: &[(f64, Term)], relation: Relation, control: Control) -> bool {
        let mut wide = unknowns(terms).filter(|&(_, x)| !self.is_binary(x));
        let (Some((a, x)), Some((b, y))) = (wide.next(), wide.next()) else { return false };
        if relation == Relation::NotEqual {
            return true;
        }
        // One quantity comes after another, perhaps by a third, and only if some binary says so.
        let third = wide.next();
        let is_difference = wide.next().is_none() && (a == -b || third.is_some_and(|(c, _)| c == -a));
        let reach = a.abs() * self.span(x).min(self.span(y));
        let has_big_m = || unknowns(terms).any(|(weight, x)| self.is_binary(x) && weight.abs() >= reach);
        is_difference && (control != Control::Always || (relation != Relation::Equal && has_big_m()))
    }
}
