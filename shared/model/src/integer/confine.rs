//! Keeps a model's numbers within what the built-in solvers can add up.

use crate::flatzinc::{Domain, IntSet, Model, Predicate, Term, VarId};
use crate::objective::Objective;
use crate::trust::Demands;

/// No variable, term or constant exceeds this, so that two of them can be added in 64 bits.
pub const MAX_MAGNITUDE: i64 = 1 << 61;

/// Why a solver of integers cannot take a model.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Unfit(pub String);

/// The least and the greatest value of an integer or Boolean term.
pub fn bounds(model: &Model, term: Term) -> (i64, i64) {
    model.int_domain(term).bounds().unwrap_or_default()
}

/// The greatest absolute value of a term.
pub fn magnitude(model: &Model, term: Term) -> u64 {
    let (low, high) = bounds(model, term);
    low.unsigned_abs().max(high.unsigned_abs())
}

/// How a model's domains were narrowed to keep a solver from overflowing.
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

/// Narrows the domains on which a solver could overflow, unbounded ones above all.
pub fn confine(model: &mut Model) -> Result<Option<Confinement>, Unfit> {
    let mut limits = vec![MAX_MAGNITUDE; model.variables.len()];
    for constraint in &model.constraints {
        let too_large =
            constraint.terms().filter_map(Term::int).find(|value| value.unsigned_abs() > MAX_MAGNITUDE as u64);
        if let Some(number) = too_large {
            return Err(Unfit(format!("it takes no number beyond 2^61, and the model has {number}")));
        }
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
            let id = term.var().ok_or_else(|| Unfit("a linear sum of constants is beyond its 2^61".into()))?;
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
        let Domain::Int(domain) = &mut variable.domain else {
            return Err(Unfit("a coefficient is too large for it".into()));
        };
        *domain = domain.intersection(&IntSet::range(-limit, limit));
        if domain.is_empty() {
            return Err(Unfit(format!("the values of `{}` are too large for it", variable.name)));
        }
    }
    Ok(Some(confinement))
}
