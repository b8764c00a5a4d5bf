//! Rewrites for a solver that reasons on intervals, as Gecode does.
//!
//! It reads `<` as `<=`, has no `!=`, and takes 0.1 + 0.2 for more than 0.3.

use crate::bounds::Interval;
use crate::flatzinc::Predicate::*;
use crate::flatzinc::{Constraint, Control, Domain, Model, Predicate, Term};
use crate::linear::{Relation, Row, number};
use crate::rounding::looks_rounded;

/// The share of a row's size by which rounded constants may move it.
const ROUNDING: f64 = 1e-14;
/// Wider domains are taken for a way of saying "unbounded".
const LARGEST_MEANT: f64 = 1e5;
/// By how much a strict comparison must hold, if its terms can reach 1.
const MARGIN: f64 = 1e-9;

/// Leaves only weak comparisons. Strict ones get a margin, and rounded constants some play.
pub fn add_margins(model: &mut Model) {
    for constraint in std::mem::take(&mut model.constraints) {
        match Row::of(&constraint).filter(|row| row.is_float && constraint.predicate != Int2Float) {
            Some(row) if Comparison::of(model, row).post(model, row.relation, constraint.control).is_some() => {}
            _ => model.constraints.push(constraint),
        }
    }
    let play = |end: f64| if looks_rounded(end) { ROUNDING * end.abs() } else { 0.0 };
    for variable in &mut model.variables {
        if let Domain::Float(low, high) = &mut variable.domain {
            (*low, *high) = (*low - play(*low), *high + play(*high));
        }
    }
}

struct Comparison {
    terms: Vec<(f64, Term)>,
    constant: f64,
    play: f64,
    margin: f64,
}

impl Comparison {
    fn of(model: &Model, row: Row<'_>) -> Self {
        let (terms, constants): (Vec<_>, Vec<_>) =
            row.terms().map(|(weight, term)| (number(weight), term)).partition(|(_, term)| term.var().is_some());
        let constants = constants.into_iter().map(|(weight, term)| weight * number(term));
        let size = |&(weight, term): &(f64, Term)| {
            weight.abs() * Interval::of_term(model, term).magnitude().min(LARGEST_MEANT)
        };
        let size = terms.iter().map(size).chain(constants.clone().map(f64::abs)).sum::<f64>().max(f64::MIN_POSITIVE);
        let is_rounded = row.terms().any(|(weight, term)| looks_rounded(number(weight)) || looks_rounded(number(term)));
        let play = if is_rounded { ROUNDING * size } else { 0.0 };
        Self { terms, constant: constants.sum(), play, margin: MARGIN * size.min(1.0) + 100.0 * ROUNDING * size }
    }

    /// `None` if it is better left as it is.
    fn post(&self, model: &mut Model, relation: Relation, control: Control) -> Option<()> {
        (self.constant.is_finite() && !self.terms.is_empty()).then_some(())?;
        let sides = match control {
            Control::Always => vec![(true, None)],
            Control::Implied(condition) => vec![(true, Some(condition))],
            Control::Reified(condition) => vec![(true, Some(condition)), (false, Some(condition))],
        };
        for (wanted, condition) in sides {
            let mut ways = self.ways(model, relation, wanted);
            if let (1, None) = (ways.len(), condition) {
                model.constraints.append(&mut ways);
                continue;
            }
            let mut choose = |way: Constraint| {
                let chosen = Term::Var(model.introduce(Domain::Bool));
                model.constraints.push(way.controlled(Control::Reified(chosen)));
                chosen
            };
            let ways: Vec<_> = ways.into_iter().map(&mut choose).collect();
            let (unless, given) = if wanted { (None, condition) } else { (condition, None) };
            let clause = [ways.into_iter().chain(unless).collect(), given.into_iter().collect()];
            model.constraints.push(Constraint::new(BoolClause, clause));
        }
        Some(())
    }

    /// The weak constraints of which one holds when the comparison has this truth value.
    fn ways(&self, model: &mut Model, relation: Relation, wanted: bool) -> Vec<Constraint> {
        let at_most = |sign: f64, limit: f64| {
            let terms: Vec<_> = self.terms.iter().map(|&(weight, term)| (sign * weight, term)).collect();
            linear(FloatLinLe, &terms, limit - sign * self.constant)
        };
        match (relation, wanted) {
            (Relation::Equal, true) | (Relation::NotEqual, false) => {
                let play = (self.play > 0.0).then(|| model.introduce(Domain::Float(-self.play, self.play)));
                let terms: Vec<_> = self.terms.iter().copied().chain(play.map(|id| (1.0, id.into()))).collect();
                vec![linear(FloatLinEq, &terms, -self.constant)]
            }
            (Relation::Equal, false) | (Relation::NotEqual, true) => {
                vec![at_most(1.0, -self.margin), at_most(-1.0, -self.margin)]
            }
            (Relation::AtMost, true) => vec![at_most(1.0, self.play)],
            (Relation::AtMost, false) => vec![at_most(-1.0, -self.margin)],
            (Relation::Below, true) => vec![at_most(1.0, -self.margin)],
            (Relation::Below, false) => vec![at_most(-1.0, self.play)],
        }
    }
}

fn linear(predicate: Predicate, terms: &[(f64, Term)], limit: f64) -> Constraint {
    let weights = terms.iter().map(|&(weight, _)| Term::Float(weight)).collect();
    Constraint::new(predicate, [weights, terms.iter().map(|&(_, term)| term).collect(), Term::Float(limit).into()])
}
