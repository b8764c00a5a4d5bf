//! Which solvers can run a model, and whose proofs about it can be believed.
//!
//! A solution can be checked; a claim that there is none cannot. Such a claim is accepted only where
//! the model's numbers stay within the range in which the solver is exact.

mod cone;
mod extent;
mod ray;
#[cfg(test)]
mod tests;
mod tolerances;

use std::sync::Arc;

use extent::Extent;
pub use ray::is_unbounded;

use crate::bounds::{Contradiction, Interval, Ranges, WidePart};
use crate::capability::{Capabilities, Family};
use crate::flatzinc::{Goal, Model, Term, Type, VarId};
use crate::floats::{self, Scaled, Unscalable};
use crate::objective::{Objective, Sense};
use crate::rounding::FLOAT_RANGE;
pub use crate::rounding::looks_rounded;

/// A solver that is exact this far is taken to cover MiniZinc's own integers.
const FULL_RANGE: u64 = (1 << 62) - 1;
/// A solution that needs a larger value may be at such a solver's limit.
const NEAR_FULL_RANGE: f64 = (1_u64 << 53) as f64;
/// An objective with no known bound may be this large only because a square or a multiple of it hit that limit.
const SUSPECT_OPTIMUM: f64 = (1_u64 << 30) as f64;

/// What a model asks of a solver's arithmetic.
#[derive(Clone, Debug)]
pub struct Demands {
    floats: Floats,
    /// After [`tighten`](crate::bounds::tighten), which is how solvers get the model.
    extent: Extent,
    implied: Implied,
}

/// Whether the model has floats, and whether solvers can do without them.
#[derive(Clone, Debug)]
enum Floats {
    Absent,
    /// They are needed, for this reason if the alternative has been tried.
    Needed(Option<Unscalable>),
    /// The model of integers that stands for it, with its own demands.
    Scalable(Arc<(Scaled, Demands)>),
}

/// What follows from the constraints about the wide variables.
#[derive(Clone, Debug)]
enum Implied {
    /// There is none.
    Narrow,
    /// No integer variable is left without bounds.
    Bounded(WidePart, Ranges),
    /// There is no solution.
    Infeasible,
    /// Some integer variable is still unbounded.
    Open {
        wide: WidePart,
        ranges: Ranges,
        /// The objective's range when no variable is near the limit of 64 bits.
        comfortable: Interval,
    },
}

impl Demands {
    /// Measures a model that has not been tightened. Floats that scale to integers are no obstacle to any solver.
    pub fn of(model: &Model) -> Self {
        let demands = Self::as_written(model);
        if let Floats::Absent = demands.floats {
            return demands;
        }
        let floats = match Scaled::of(model).map(|scaled| (Self::as_written(&scaled.model), scaled)) {
            Ok((inner, scaled)) => Floats::Scalable(Arc::new((scaled, inner))),
            Err(reason) => Floats::Needed(Some(reason)),
        };
        Self { floats, ..demands }
    }

    /// The same for a solver that is given the model just as it is.
    #[doc(hidden)]
    pub fn as_written(model: &Model) -> Self {
        let floats = if floats::occur_in(model) { Floats::Needed(None) } else { Floats::Absent };
        let mut ranges = Ranges::of(model);
        let wide = WidePart::of(model);
        if wide.as_ref().is_some_and(|wide| wide.propagate(model, &mut ranges).is_err()) {
            return Self { floats, extent: Extent::of(model, &Ranges::of(model)), implied: Implied::Infeasible };
        }
        let extent = Extent::of(model, &ranges);
        let implied = match wide {
            Some(wide) if extent.value.0 > extent.stated => {
                let comfortable = comfortable_objective(model, &wide, ranges.clone()).unwrap_or(Interval::EMPTY);
                Implied::Open { wide, ranges, comfortable }
            }
            Some(wide) => Implied::Bounded(wide, ranges),
            None => Implied::Narrow,
        };
        Self { floats, extent, implied }
    }

    /// The model of integers that the solver is to be given in place of this one.
    #[doc(hidden)]
    pub fn scaled_for(&self, solver: &Capabilities) -> Option<&Scaled> {
        self.substitute(solver).map(|(scaled, _)| scaled)
    }

    /// A solver that has floats takes the integers where it is exact on them, but a MIP solver only if it needs to.
    fn substitute(&self, solver: &Capabilities) -> Option<&(Scaled, Demands)> {
        let Floats::Scalable(substitute) = &self.floats else { return None };
        let (scaled, inner) = &**substitute;
        let is_exact = || {
            scaled.is_complete && inner.refusal(solver).or_else(|| inner.doubt(&scaled.model, solver, None)).is_none()
        };
        let is_at_home = || {
            let is_plain = !self.extent.has_strict && !self.extent.has_nonlinear;
            solver.family == Family::Mip && is_plain && self.doubt_tolerances(solver, None).is_none()
        };
        (!solver.floats || is_exact() && !is_at_home()).then_some(substitute)
    }

    /// Why the solver cannot be given the model at all.
    pub fn refusal(&self, solver: &Capabilities) -> Option<String> {
        match (self.substitute(solver), &self.floats) {
            (Some((_, inner)), _) => {
                return Some(format!("with floats scaled to integers, {}", inner.refusal(solver)?));
            }
            (_, Floats::Needed(reason)) if !solver.floats => {
                let reason = reason.as_ref().map_or_else(String::new, |reason| format!(", and {reason}"));
                return Some(format!("it does not support floats{reason}"));
            }
            _ => {}
        }
        let (stated, limit) = (self.extent.stated, solver.max_value as f64);
        (stated > limit).then(|| format!("the model's integers reach {stated:.1e}, beyond its range of {limit:.1e}"))
    }

    /// Why the solver's claim cannot be accepted that nothing is strictly better than `beyond`, or,
    /// without it, that there is no solution or no other one.
    ///
    /// This takes constant time unless an integer variable is unbounded.
    pub fn doubt(&self, model: &Model, solver: &Capabilities, beyond: Option<Objective>) -> Option<String> {
        if let Some((scaled, inner)) = self.substitute(solver) {
            let doubt = inner.doubt(&scaled.model, solver, beyond.map(|beyond| scaled.sink_objective(beyond)));
            return doubt.or_else(|| (!scaled.is_complete).then(|| "it compares floats that had to be rounded".into()));
        }
        match (solver.family, &self.implied) {
            (Family::Local, _) => return Some("its search is not complete".into()),
            (_, Implied::Infeasible) => return None,
            (Family::Mip, _) => {
                return self.doubt_tolerances(solver, beyond).or_else(|| self.doubt_poles(model, beyond));
            }
            _ if self.extent.float > FLOAT_RANGE => {
                return Some("its float intervals may overflow on an unbounded variable".into());
            }
            _ => {}
        }
        let extent = match (&self.implied, beyond) {
            (Implied::Open { .. }, Some(_)) if clamps_safely(solver) => {
                Extent::of(model, &self.ranges_beyond(model, beyond).ok()?)
            }
            _ => self.extent,
        };
        let doubt = doubt_range(model, &extent, solver)?;
        if solver.max_exact < FULL_RANGE {
            Some(doubt)
        } else if extent.finite > solver.max_exact as f64 {
            Some(format!("values may reach {:.1e}, beyond its 64-bit range", extent.finite))
        } else {
            self.doubt_optimum(model, beyond)
        }
    }

    /// Why the solver's claim that there is no solution at all may rest on rounding. A solver without tolerances
    /// takes the constants as exact, so that 0.1 + 0.2 exceeds 0.3. One with them may not see between 1 and 1.00001.
    pub fn doubt_rounding(&self, solver: &Capabilities) -> Option<String> {
        let Extent { is_rounded, has_strict, has_fine_decimal, .. } = self.extent;
        let reason = match solver.family {
            Family::Mip => (has_strict && has_fine_decimal).then_some("the margin that it gives a strict comparison"),
            _ => is_rounded.then_some("the rounding of the model's floats"),
        };
        reason.filter(|_| self.substitute(solver).is_none()).map(|reason| format!("that may be owed to {reason}"))
    }

    /// Whether such a claim still holds from a 64-bit solver that had to keep each of these variables
    /// within a magnitude, to stay clear of overflow.
    pub fn allows_confinement(&self, model: &Model, limits: &[(VarId, u64)], beyond: Option<Objective>) -> bool {
        let Ok(ranges) = self.ranges_beyond(model, beyond) else { return true };
        let cut_off = limits.iter().map(|&(id, limit)| (ranges.get(model, id.into()), limit as f64));
        let mut cut_off = cut_off.filter(|(range, limit)| range.magnitude() > *limit);
        cut_off.all(|(range, limit)| {
            limit > NEAR_FULL_RANGE
                && range.finite_magnitude() <= NEAR_FULL_RANGE
                && self.doubt_optimum(model, beyond).is_none()
        })
    }

    /// What keeps even a 64-bit solver from a proof, if the model has such a thing.
    pub fn obstacle(&self, model: &Model) -> Option<String> {
        let name = &model.variable(self.extent.value.1.filter(|_| self.extent.value.0 > NEAR_FULL_RANGE)?).name;
        Some(format!("`{name}` may be too large for it, and needs tighter bounds"))
    }

    /// The ranges of the solutions that are strictly better than `beyond`. A solver that cuts variables off
    /// does no harm if these are inside.
    fn ranges_beyond(&self, model: &Model, beyond: Option<Objective>) -> Result<Ranges, Contradiction> {
        let (wide, mut ranges) = match &self.implied {
            Implied::Narrow => return Ok(Ranges::of(model)),
            Implied::Infeasible => return Err(Contradiction),
            Implied::Bounded(wide, ranges) | Implied::Open { wide, ranges, .. } => (wide, ranges.clone()),
        };
        if let (Goal::Optimize(sense, Term::Var(objective)), Some(beyond)) = (model.goal, beyond) {
            let step = if let Objective::Int(_) = beyond { 1.0 } else { 0.0 };
            let cut = match sense {
                Sense::Minimize => Interval::at_most(beyond.as_f64() - step),
                Sense::Maximize => Interval::at_least(beyond.as_f64() + step),
            };
            ranges.restrict(model, objective, cut)?;
            wide.propagate(model, &mut ranges)?;
        }
        Ok(ranges)
    }

    /// A 64-bit solver is believed about unbounded variables, unless its optimum is owed to its limit.
    fn doubt_optimum(&self, model: &Model, beyond: Option<Objective>) -> Option<String> {
        let Implied::Open { ranges, comfortable, .. } = &self.implied else { return None };
        let (Goal::Optimize(sense, objective), Some(beyond)) = (model.goal, beyond) else { return None };
        let best = |range: Interval| if sense == Sense::Maximize { range.high } else { -range.low };
        let value = best(Interval::new(beyond.as_f64(), beyond.as_f64()));
        let (possible, comfortable) = (best(ranges.get(model, objective)), best(*comfortable));
        let at_limit =
            (comfortable < possible && value >= comfortable) || (possible.is_infinite() && value >= SUSPECT_OPTIMUM);
        at_limit
            .then(|| format!("{beyond} may be owed to the limit of its numbers, as the objective has no known bound"))
    }
}

/// Whether its sums are safe over all the range that it gives an unbounded variable.
fn clamps_safely(solver: &Capabilities) -> bool {
    solver.max_exact >= solver.max_value || solver.max_value > u32::MAX.into()
}

fn doubt_range(model: &Model, extent: &Extent, solver: &Capabilities) -> Option<String> {
    let limit = solver.max_exact as f64;
    let excess = match extent.value {
        (f64::INFINITY, Some(id)) => format!("`{}` is unbounded", model.variable(id).name),
        (value, Some(id)) if value > limit => format!("`{}` may reach {value:.1e}", model.variable(id).name),
        _ if extent.sum > limit => format!("a sum or product may reach {:.1e}", extent.sum),
        _ => return None,
    };
    Some(format!("{excess} and it is exact only to {limit:.1e}"))
}

fn comfortable_objective(model: &Model, wide: &WidePart, mut ranges: Ranges) -> Result<Interval, Contradiction> {
    let Some(objective) = model.goal.objective() else { return Ok(Interval::ALL) };
    for id in model.var_ids().filter(|&id| wide.contains(id) && model.type_of(id.into()) == Type::Int) {
        ranges.restrict(model, id, Interval::within(NEAR_FULL_RANGE))?;
    }
    wide.propagate(model, &mut ranges)?;
    Ok(ranges.get(model, objective))
}
