//! How fine and how steep the floats of a model are.

use super::{Extent, MIP_RESOLUTION, MIP_VALUE_FACTOR, RESIDUE};
use crate::bounds::Ranges;
use crate::flatzinc::Predicate::{
    FloatAtan, FloatAtanh, FloatLn, FloatLog2, FloatLog10, FloatPow, FloatTan, FloatTanh,
};
use crate::flatzinc::{Constraint, Control, Model};
use crate::floats::{self, Fraction};
use crate::linear::{Row, number};
use crate::trust::looks_rounded;

/// A MIP solver still sees a weight of this size, in a row whose scale is set by larger ones.
const FAINT_WEIGHT: f64 = 1e-7;
/// SCIP keeps the argument of a logarithm or of a negative power above a tenth of this.
const STEEP: f64 = 1e-8;
/// Beyond this, an error of SCIP's tolerance in an angle moves its tangent by more than ours.
const LARGEST_TANGENT: f64 = 3.0;
/// HiGHS and SCIP take a number of this size for infinity.
const VAST: f64 = 1e20;

pub fn is_vast(value: f64) -> bool {
    (VAST..f64::MAX).contains(&value.abs())
}

impl Extent {
    /// Measures a row or a non-linear function, and says whether it was either.
    pub(super) fn add_float_constraint(&mut self, model: &Model, ranges: &Ranges, constraint: &Constraint) -> bool {
        self.has_strict |= floats::is_strict(constraint);
        if let Some(row) = Row::of(constraint) {
            self.add_float_row(row, constraint.control);
            return true;
        }
        if !floats::is_nonlinear(constraint) {
            return false;
        }
        self.has_nonlinear = true;
        let terms: Vec<_> = constraint.terms().collect();
        self.add_constants(model, &terms);
        let mut sizes: Vec<_> = terms.iter().map(|&term| ranges.get(model, term).magnitude()).collect();
        // The result is a value and no coefficient. That of a logarithm is measured by its argument.
        let is_logarithm = matches!(constraint.predicate, FloatLn | FloatLog2 | FloatLog10);
        if is_logarithm {
            let [argument, result] = [0, 1].map(|position| ranges.get(model, constraint.term(position)).low);
            let inverse = if constraint.predicate == FloatLog10 { libm::exp10 } else { libm::exp };
            self.nears_pole |= argument.max(inverse(result)) < STEEP;
        } else if constraint.predicate == FloatPow {
            let [base, exponent] = [0, 1].map(|position| ranges.get(model, constraint.term(position)));
            self.nears_pole |= exponent.low < 0.0 && base.distance_from_zero() < STEEP;
        }
        // SCIP gets these through `exp(2x)` and through a cosine, whose slopes no argument shows.
        let position_of = |function, inverse| [function, inverse].iter().position(|&one| one == constraint.predicate);
        if let Some(argument) = position_of(FloatTanh, FloatAtanh) {
            self.coefficient = self.coefficient.max(libm::exp(2.0 * sizes[argument]));
        }
        self.nears_pole |= position_of(FloatAtan, FloatTan).is_some_and(|tangent| sizes[tangent] > LARGEST_TANGENT);
        let result = &mut sizes[constraint.args.len() - 1];
        *result = if is_logarithm { 0.0 } else { *result / MIP_VALUE_FACTOR };
        self.coefficient = sizes.into_iter().fold(self.coefficient, f64::max);
        true
    }

    fn add_float_row(&mut self, row: Row<'_>, control: Control) {
        let weights = row.terms().filter(|(_, term)| term.var().is_some()).map(|(weight, _)| number(weight).abs());
        let has_scale = control == Control::Always && weights.clone().filter(|&w| w >= MIP_RESOLUTION).count() > 1;
        weights.for_each(|weight| self.add_float(weight, !has_scale || weight < FAINT_WEIGHT));
        let constants = row.terms().filter(|(_, term)| term.var().is_none());
        for constant in constants.map(|(weight, term)| number(weight) * number(term)) {
            self.add_float(constant, constant.abs() > RESIDUE);
        }
    }

    /// `sets_scale` says whether a solver has to tell the value from zero.
    pub(super) fn add_float(&mut self, value: f64, sets_scale: bool) {
        self.is_rounded |= looks_rounded(value);
        self.has_vast |= is_vast(value);
        let steps = value.abs() / MIP_RESOLUTION;
        let is_between_steps = (steps - steps.round()).abs() > RESIDUE * steps.max(1.0);
        self.has_fine_decimal = self.has_fine_decimal || is_between_steps && Fraction::decimal(value).is_some();
        if value != 0.0 && sets_scale {
            self.fineness = self.fineness.max(value.abs().recip());
        }
    }
}
