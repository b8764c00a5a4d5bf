//! Which constraints go to Huub whole, and how wide its numbers may be.

use anyhow::{bail, ensure};
use sunlit_shared::flatzinc::{Constraint, Control, Domain, IntSet, Model, Predicate, Term, VarId};
use sunlit_shared::objective::Objective;
use sunlit_shared::trust::Demands;

/// No variable, term or constant exceeds this, so that two of them can be added in 64 bits.
pub const MAX_MAGNITUDE: i64 = 1 << 61;

/// Huub makes a literal for each value between the bounds of a table's column.
const MAX_COLUMN_SPAN: u64 = 100_000;

fn bounds(model: &Model, term: Term) -> (i64, i64) {
    model.int_domain(term).bounds().unwrap_or_default()
}

fn magnitude(model: &Model, term: Term) -> u64 {
    let (low, high) = bounds(model, term);
    low.unsigned_abs().max(high.unsigned_abs())
}

/// Whether [`translate`](super::translate) takes the constraint as it is.
pub fn supports(model: &Model, constraint: &Constraint) -> bool {
    use Predicate::*;
    let at_least = |position, least| constraint.array(position).iter().all(|&x| bounds(model, x).0 >= least);
    let length = |position| constraint.array(position).len();
    match (constraint.predicate, constraint.control) {
        (IntEq | IntNe | IntLe | IntLt | IntLinEq | IntLinLe | IntLinNe | BoolClause, _) => true,
        (SetIn, Control::Always | Control::Reified(_)) => true,
        (_, Control::Reified(_) | Control::Implied(_)) => false,
        (Bool2Int | BoolEq | BoolNot | IntAbs | IntTimes | AllDifferent, _) => true,
        // Its propagator multiplies the quotient by the divisor without checking for overflow.
        (IntDiv, _) => {
            let [divisor, quotient] = [1, 2].map(|position| magnitude(model, constraint.term(position)));
            divisor.saturating_mul(quotient.saturating_add(1)) <= MAX_MAGNITUDE as u64
        }
        (ArrayIntElement | ArrayVarIntElement | ArrayVarBoolElement, _) => length(1) > 0,
        (ArrayIntMaximum | ArrayIntMinimum, _) => length(1) > 0,
        (Table, _) => {
            let spread = |column| constraint.ints(1).skip(column).step_by(length(0));
            let span = |column| spread(column).max().unwrap_or(0).abs_diff(spread(column).min().unwrap_or(0));
            (0..length(0)).all(|column| span(column) <= MAX_COLUMN_SPAN)
        }
        (Cumulative, _) => length(0) > 0 && (1..=3).all(|position| at_least(position, 0)),
        (DisjunctiveStrict, _) => {
            length(0) > 2 && constraint.array(1).iter().all(|&x| matches!(bounds(model, x), (d @ 1.., e) if d == e))
        }
        (Circuit | Subcircuit, _) => length(0) > 1,
        _ => false,
    }
}

/// How a model's domains were narrowed to keep Huub from overflowing.
pub struct Confinement {
    /// The magnitude that each was narrowed to.
    limits: Vec<(VarId, u64)>,
    unconfined: Model,
    demands: Demands,
}

impl Confinement {
    /// Whether a proof that nothing is better than `beyond` also holds for the domains as they were.
    pub fn is_harmless(&self, beyond: Option<Objective>) -> bool {
        self.demands.allows_confinement(&self.unconfined, &self.limits, beyond)
    }
}

/// Narrows the domains on which Huub could overflow, unbounded ones above all.
pub fn confine(model: &mut Model) -> anyhow::Result<Option<Confinement>> {
    let mut limits = vec![MAX_MAGNITUDE; model.variables.len()];
    for constraint in &model.constraints {
        let too_large =
            constraint.terms().filter_map(Term::int).find(|value| value.unsigned_abs() > MAX_MAGNITUDE as u64);
        ensure!(too_large.is_none(), "Huub takes no number beyond 2^61, and the model has {}", too_large.unwrap_or(0));
        if !matches!(constraint.predicate, Predicate::IntLinEq | Predicate::IntLinLe | Predicate::IntLinNe) {
            continue;
        }
        let terms = || constraint.ints(0).map(i64::unsigned_abs).zip(constraint.array(1).iter().copied());
        let size = |(weight, term): (u64, Term)| weight.saturating_mul(magnitude(model, term));
        if terms().map(size).fold(0, u64::saturating_add) <= 2 * MAX_MAGNITUDE as u64 {
            continue;
        }
        let share = MAX_MAGNITUDE as u64 / terms().len() as u64;
        for (weight, term) in terms().filter(|&term| size(term) > share) {
            let Some(id) = term.var() else { bail!("a linear sum of constants is beyond Huub's 2^61") };
            limits[id.index()] = limits[id.index()].min((share / weight) as i64);
        }
    }
    let too_wide: Vec<_> =
        model.var_ids().zip(limits).filter(|&(id, limit)| magnitude(model, id.into()) > limit as u64).collect();
    if too_wide.is_empty() {
        return Ok(None);
    }
    let limits = too_wide.iter().map(|&(id, limit)| (id, limit as u64)).collect();
    let confinement = Confinement { limits, unconfined: model.clone(), demands: Demands::of(model) };
    for (id, limit) in too_wide {
        let variable = &mut model.variables[id.index()];
        let Domain::Int(domain) = &mut variable.domain else { bail!("a coefficient is too large for Huub") };
        *domain = domain.intersection(&IntSet::range(-limit, limit));
        ensure!(!domain.is_empty(), "the values of `{}` are too large for Huub", variable.name);
    }
    Ok(Some(confinement))
}
