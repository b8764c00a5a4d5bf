//! When a MIP solver's proofs can be believed.

use super::Demands;
use super::extent::{Extent, MIP_RESOLUTION, MIP_VALUE_FACTOR};
use crate::capability::Capabilities;
use crate::flatzinc::Model;
use crate::objective::Objective;

impl Demands {
    /// A MIP solver stays clear of logarithms and negative powers of zero, which matters if a better solution may lie there.
    pub(super) fn doubt_poles(&self, model: &Model, beyond: Option<Objective>) -> Option<String> {
        let is_steep = self.extent.nears_pole && Extent::of(model, &self.ranges_beyond(model, beyond).ok()?).nears_pole;
        is_steep.then(|| {
            "it cannot follow a logarithm or a power whose argument may be near zero, or a steep tangent".into()
        })
    }

    /// A MIP solver takes unbounded variables as they are, but computes in floats with tolerances.
    pub(super) fn doubt_tolerances(&self, solver: &Capabilities, beyond: Option<Objective>) -> Option<String> {
        let Extent { coefficient, stated, fineness, .. } = self.extent;
        let limit = solver.max_exact as f64;
        let value =
            stated.max(if let Some(Objective::Int(value)) = beyond { value.unsigned_abs() as f64 } else { 0.0 });
        if coefficient.is_infinite() {
            Some("a constraint on an unbounded variable has no exact linear form; declare bounds for it".into())
        } else if self.extent.has_vast {
            Some("it takes numbers from 1e20 for infinity".into())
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
