//! Which solvers can run a model, and whose proofs about it can be believed.
//!
//! A solution can be checked; a claim that there is none cannot. Such a claim is accepted only where
//! the model's numbers stay within the range in which the solver is exact.

mod cone;
mod extent;
mod ray;
#[cfg(test)]
mod tests;

use extent::Extent;
pub use ray::is_unbounded;

use crate::bounds::{Contradiction, Interval, Ranges, WidePart};
use crate::capability::{Capabilities, Family};
use crate::flatzinc::{Goal, Model, Term, Type};
use crate::objective::{Objective, Sense};

/// A solver that is exact this far is taken to cover MiniZinc's own integers.
const FULL_RANGE: u64 = (1 << 62) - 1;
/// A solution that needs a larger value is at such a solver's limit.
const NEAR_FULL_RANGE: f64 = (1_u64 << 61) as f64;
/// An objective with no known bound may be this large only because a square or a multiple of it hit that limit.
const SUSPECT_OPTIMUM: f64 = (1_u64 << 30) as f64;
/// How much larger than its coefficients a MIP solver's values may be.
const MIP_VALUE_FACTOR: f64 = 1e3;
/// A smaller float constant is lost in a MIP solver's tolerances.
const MIP_RESOLUTION: f64 = 1e-4;

/// What a model asks of a solver's arithmetic.
#[derive(Clone, Debug)]
pub struct Demands {
    has_floats: bool,
    /// After [`tighten`](crate::bounds::tighten), which is how solvers get the model.
    extent: Extent,
    implied: Implied,
}

/// What follows from the constraints about the wide variables.
#[derive(Clone, Debug)]
enum Implied {
    /// No integer variable is left without bounds.
    Bounded,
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
    /// Measures a model that has not been tightened.
    pub fn of(model: &Model) -> Self {
        let has_floats = model.variables.iter().any(|variable| variable.domain.ty() == Type::Float)
            || model.constraints.iter().any(|constraint| constraint.predicate.has_floats());
        let mut ranges = Ranges::of(model);
        let wide = WidePart::of(model);
        if wide.as_ref().is_some_and(|wide| wide.propagate(model, &mut ranges).is_err()) {
            return Self { has_floats, extent: Extent::of(model, &Ranges::of(model)), implied: Implied::Infeasible };
        }
        let extent = Extent::of(model, &ranges);
        let implied = match wide {
            Some(wide) if extent.value.0 > extent.stated => {
                let comfortable = comfortable_objective(model, &wide, ranges.clone()).unwrap_or(Interval::EMPTY);
                Implied::Open { wide, ranges, comfortable }
            }
            _ => Implied::Bounded,
        };
        Self { has_floats, extent, implied }
    }

    /// Why the solver cannot be given the model at all.
    pub fn refusal(&self, solver: &Capabilities) -> Option<String> {
        if self.has_floats && !solver.floats {
            return Some("it does not support floats".into());
        }
        let (stated, limit) = (self.extent.stated, solver.max_value as f64);
        (stated > limit).then(|| format!("the model's integers reach {stated:.1e}, beyond its range of {limit:.1e}"))
    }

    /// Why the solver's claim cannot be accepted that nothing is strictly better than `beyond`, or,
    /// without it, that there is no solution or no other one.
    ///
    /// This takes constant time unless an integer variable is unbounded.
    pub fn doubt(&self, model: &Model, solver: &Capabilities, beyond: Option<Objective>) -> Option<String> {
        match (solver.family, &self.implied) {
            (Family::Local, _) => Some("its search is not complete".into()),
            (_, Implied::Infeasible) => None,
            (Family::Mip, _) => self.doubt_tolerances(solver, beyond),
            _ if solver.max_exact >= FULL_RANGE => self.doubt_limit(model, solver, beyond),
            (_, Implied::Open { wide, ranges, .. }) if beyond.is_some() && clamps_safely(solver) => {
                // The solver cut the unbounded variables off. That is harmless if every better solution is inside.
                let ranges = better_than(model, wide, ranges.clone(), beyond?).ok()?;
                doubt_range(model, &Extent::of(model, &ranges), solver)
            }
            _ => doubt_range(model, &self.extent, solver),
        }
    }

    /// A 64-bit solver is believed unless the answer is owed to its limit.
    fn doubt_limit(&self, model: &Model, solver: &Capabilities, beyond: Option<Objective>) -> Option<String> {
        let Implied::Open { ranges, comfortable, .. } = &self.implied else { return None };
        if self.extent.forced > solver.max_exact as f64 {
            return Some("a solution would need values beyond its 64-bit range".into());
        }
        let (Goal::Optimize(sense, objective), Some(beyond)) = (model.goal, beyond) else { return None };
        let upwards = |range: Interval| if sense == Sense::Maximize { range } else { range.negated() };
        let value = upwards(Interval::new(beyond.as_f64(), beyond.as_f64())).high;
        let (possible, comfortable) = (upwards(ranges.get(model, objective)).high, upwards(*comfortable).high);
        let at_limit =
            (comfortable < possible && value >= comfortable) || (possible.is_infinite() && value >= SUSPECT_OPTIMUM);
        at_limit.then(|| format!("{beyond} is at the limit of its number range, and the objective may be unbounded"))
    }

    /// A MIP solver takes unbounded variables as they are, but computes in floats with tolerances.
    fn doubt_tolerances(&self, solver: &Capabilities, beyond: Option<Objective>) -> Option<String> {
        let Extent { coefficient, stated, fineness, .. } = self.extent;
        let limit = solver.max_exact as f64;
        let value =
            stated.max(if let Some(Objective::Int(value)) = beyond { value.unsigned_abs() as f64 } else { 0.0 });
        if coefficient.is_infinite() {
            Some("a constraint on an unbounded variable has no exact linear form".into())
        } else if coefficient > limit {
            Some(format!("the model needs coefficients of {coefficient:.1e}, and its tolerances hold to {limit:.1e}"))
        } else if value > limit * MIP_VALUE_FACTOR {
            Some(format!("integers of {value:.1e} are not exact within its tolerances"))
        } else {
            (fineness * MIP_RESOLUTION > 1.0)
                .then(|| format!("floats of {:.1e} are lost in its tolerances", fineness.recip()))
        }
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

/// The ranges of the solutions that are strictly better than `beyond`.
fn better_than(model: &Model, wide: &WidePart, mut ranges: Ranges, beyond: Objective) -> Result<Ranges, Contradiction> {
    if let Goal::Optimize(sense, Term::Var(objective)) = model.goal {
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

fn comfortable_objective(model: &Model, wide: &WidePart, mut ranges: Ranges) -> Result<Interval, Contradiction> {
    let Some(objective) = model.goal.objective() else { return Ok(Interval::ALL) };
    for id in model.var_ids().filter(|&id| wide.contains(id) && model.type_of(id.into()) == Type::Int) {
        ranges.restrict(model, id, Interval::within(NEAR_FULL_RANGE))?;
    }
    wide.propagate(model, &mut ranges)?;
    Ok(ranges.get(model, objective))
}
