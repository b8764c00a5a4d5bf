//! The few kinds of statement that the many predicates come to.

use crate::flatzinc::{Constraint, Control, IntSet, Model, Predicate, Term};
use crate::linear::{Relation, Row, number};

/// Terms, each with its coefficient.
pub type Weighted = Vec<(f64, Term)>;

pub enum Statement<'a> {
    /// How a sum stands to zero. Clauses and conjunctions are among these.
    Comparison(Weighted, Relation),
    Membership(Term, &'a IntSet),
    /// `sign * result` is the largest of the items.
    Extreme {
        result: Term,
        sign: f64,
        items: Weighted,
    },
    Product {
        factors: [Term; 2],
        result: Term,
    },
    Element {
        index: Term,
        items: &'a [Term],
        result: Term,
    },
    AllDifferent(&'a [Term]),
    /// The variables, and the rows one after another.
    Table(&'a [Term], &'a [Term]),
    /// The successors, and the number of the first node.
    Circuit(&'a [Term], i64),
    Other,
}

/// A statement and what it is tied to. Only comparisons and memberships are ever controlled.
pub struct Reading<'a> {
    pub statement: Statement<'a>,
    pub control: Control,
}

impl<'a> Reading<'a> {
    pub fn of(model: &'a Model, c: &'a Constraint) -> Self {
        use Predicate::*;
        let weighted = |weight, terms: &[Term]| terms.iter().map(|&term| (weight, term)).collect::<Weighted>();
        let plus = |mut terms: Weighted, constant: f64| {
            terms.push((constant, Term::Int(1)));
            terms
        };
        let at_least = |count: usize, terms| Statement::Comparison(plus(terms, count as f64), Relation::AtMost);
        let extreme = |sign, result, items: &[Term]| Statement::Extreme { result, sign, items: weighted(sign, items) };
        let pair = || [c.term(0), c.term(1)];
        let statement = match (c.predicate, Row::of(c)) {
            (BoolNot, _) => Statement::Comparison(plus(weighted(1.0, &pair()), -1.0), Relation::Equal),
            (_, Some(row)) => {
                let terms = row.terms().map(|(weight, term)| (number(weight), term));
                Statement::Comparison(terms.filter(|&(weight, _)| weight != 0.0).collect(), row.relation)
            }
            (BoolClause, _) => {
                let literals = [weighted(-1.0, c.array(0)), weighted(1.0, c.array(1))].concat();
                Statement::Comparison(plus(literals, 1.0 - c.array(1).len() as f64), Relation::AtMost)
            }
            (SetIn, _) if let Term::Set(values) = c.term(1) => Statement::Membership(c.term(0), model.set(values)),
            _ if c.control != Control::Always => Statement::Other,
            (ArrayBoolAnd | ArrayBoolOr, _) => {
                let count = if c.predicate == ArrayBoolAnd { c.array(0).len() } else { 1 };
                let statement = at_least(count, weighted(-1.0, c.array(0)));
                return Self { statement, control: Control::Reified(c.term(1)) };
            }
            (FloatDiv, _) if matches!(c.term(1), Term::Float(divisor) if divisor != 0.0) => {
                Statement::Comparison(vec![(number(c.term(1)).recip(), c.term(0)), (-1.0, c.term(2))], Relation::Equal)
            }
            (IntMax | FloatMax, _) => extreme(1.0, c.term(2), &pair()),
            (IntMin | FloatMin, _) => extreme(-1.0, c.term(2), &pair()),
            (ArrayIntMaximum, _) => extreme(1.0, c.term(0), c.array(1)),
            (ArrayIntMinimum, _) => extreme(-1.0, c.term(0), c.array(1)),
            (IntAbs | FloatAbs, _) => {
                Statement::Extreme { result: c.term(1), sign: 1.0, items: vec![(1.0, c.term(0)), (-1.0, c.term(0))] }
            }
            (IntTimes | FloatTimes, _) => Statement::Product { factors: pair(), result: c.term(2) },
            (ArrayIntElement | ArrayVarIntElement | ArrayBoolElement | ArrayVarBoolElement, _)
            | (ArrayFloatElement | ArrayVarFloatElement, _) => {
                Statement::Element { index: c.term(0), items: c.array(1), result: c.term(2) }
            }
            (AllDifferent, _) => Statement::AllDifferent(c.array(0)),
            (Table, _) => Statement::Table(c.array(0), c.array(1)),
            (Circuit, _) => Statement::Circuit(c.array(0), c.int(1)),
            _ => Statement::Other,
        };
        Self { statement, control: c.control }
    }
}

/// The terms that are variables.
pub fn unknowns(terms: &[(f64, Term)]) -> impl Iterator<Item = (f64, Term)> + '_ {
    terms.iter().copied().filter(|(_, term)| term.var().is_some())
}

/// The sum of the terms that are constants.
pub fn constant(terms: &[(f64, Term)]) -> f64 {
    terms.iter().map(|&(weight, term)| weight * number(term)).sum()
}
