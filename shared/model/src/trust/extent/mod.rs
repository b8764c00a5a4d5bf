//! How large the numbers in a model can get.

#![deny(clippy::wildcard_enum_match_arm)]

mod floats;

use rustc_hash::FxHashSet;

use self::floats::is_vast;
use crate::bounds::{Interval, LARGEST_USEFUL, Ranges};
use crate::flatzinc::kind::{Global, Kind, OnInts};
use crate::flatzinc::{Constraint, Control, Model, Term, Type, VarId};
use crate::linear::{Relation, Row, number};

/// Arrays at least this long are often shared between constraints, and are measured once.
const LONG_ARRAY: usize = 32;
/// A smaller bound or right-hand side is what rounding has left of zero.
const RESIDUE: f64 = 1e-12;
/// How much larger than its coefficients a MIP solver's values may be.
pub const MIP_VALUE_FACTOR: f64 = 1e3;
/// A smaller float constant is lost in a MIP solver's tolerances.
pub const MIP_RESOLUTION: f64 = 1e-4;

/// The largest magnitudes in a model. All but `stated` and `finite` may be infinite.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extent {
    /// Of the integer constants and finite bounds that a solver is given.
    pub stated: f64,
    /// Of an integer variable's value, and the variable.
    pub value: (f64, Option<VarId>),
    /// Of an integer variable's finite bounds, declared or implied.
    pub finite: f64,
    /// Of a float variable's value.
    pub float: f64,
    /// Of an integer sum or product that a solver may have to form.
    pub sum: f64,
    /// Of a coefficient once the model is linear, which includes every big-M.
    pub coefficient: f64,
    /// Of the reciprocal of a float constant or of the width of a float's domain.
    pub fineness: f64,
    /// Whether some float constant or bound has probably been rounded.
    pub is_rounded: bool,
    /// Whether one was written with more decimal places than a MIP solver resolves.
    pub has_fine_decimal: bool,
    /// Whether floats may have to differ.
    pub has_strict: bool,
    /// Whether some function of floats is not linear.
    pub has_nonlinear: bool,
    /// Whether the argument of a logarithm or of a negative power can come very near zero, or a tangent be steep.
    pub nears_pole: bool,
    /// Whether a float constant, or a bound that no constraint tightens, is too large for a MIP solver to see as finite.
    pub has_vast: bool,
}

impl Extent {
    pub fn of(model: &Model, ranges: &Ranges) -> Self {
        let mut extent = Self::default();
        for id in model.var_ids() {
            extent.add_variable(model, id, ranges.get(model, id.into()));
        }
        extent.add_constants(model, model.goal.objective().as_slice());
        let mut seen = FxHashSet::default();
        for constraint in &model.constraints {
            let is_linear = extent.add_arithmetic(model, ranges, constraint);
            if constraint.predicate.has_floats() && extent.add_float_constraint(model, ranges, constraint) {
                continue;
            }
            for terms in constraint.args.iter().map(|arg| arg.terms()) {
                if terms.len() < LONG_ARRAY || seen.insert((terms.as_ptr(), is_linear)) {
                    extent.add_constants(model, terms);
                    if !is_linear {
                        let magnitudes = terms.iter().map(|&term| ranges.get(model, term).magnitude());
                        extent.coefficient = magnitudes.fold(extent.coefficient, f64::max);
                    }
                }
            }
        }
        extent
    }

    fn add_variable(&mut self, model: &Model, id: VarId, range: Interval) {
        let domain = &model.variable(id).domain;
        let declared = Interval::of_domain(domain);
        if domain.ty() == Type::Float {
            let ends = [(declared.low, range.low), (declared.high, range.high)];
            let has_vast = self.has_vast || ends.iter().any(|&(own, implied)| is_vast(own) && is_vast(implied));
            [declared.low, declared.high].into_iter().for_each(|end| self.add_float(end, end.abs() > RESIDUE));
            let width = declared.high - declared.low;
            self.add_float(width, width > RESIDUE * declared.magnitude());
            (self.float, self.has_vast) = (self.float.max(range.magnitude()), has_vast);
            return;
        }
        for (declared, implied) in [(declared.low, range.low), (declared.high, range.high)] {
            let given = if implied.abs() <= LARGEST_USEFUL { implied } else { declared };
            self.stated = self.stated.max(Interval::new(given, given).finite_magnitude());
        }
        self.finite = self.finite.max(range.finite_magnitude());
        if range.magnitude() > self.value.0 {
            self.value = (range.magnitude(), Some(id));
        }
    }

    fn add_constants(&mut self, model: &Model, terms: &[Term]) {
        for &term in terms {
            match term {
                Term::Int(value) => self.stated = self.stated.max(value.unsigned_abs() as f64),
                Term::Set(id) => self.stated = self.stated.max(Interval::of_set(model.set(id)).finite_magnitude()),
                Term::Float(value) => self.add_float(value, true),
                Term::Var(_) | Term::Bool(_) => {}
            }
        }
    }

    /// Measures the sums and products in a constraint, and says whether it is a linear row.
    fn add_arithmetic(&mut self, model: &Model, ranges: &Ranges, constraint: &Constraint) -> bool {
        let size = |term| ranges.get(model, term).magnitude();
        if let Some(row) = Row::of(constraint) {
            let (mut sum, mut largest) = (0.0, 0.0_f64);
            // A cost is no big-M.
            let adds_costs = row.is_float
                && row.relation == Relation::Equal
                && constraint.defines.is_some_and(|id| model.goal.objective() == Some(id.into()));
            for (coefficient, term) in row.terms() {
                let weight = number(coefficient).abs();
                sum += product(weight, size(term));
                largest = largest.max(product(weight, size(term)));
                self.coefficient = self.coefficient.max(if adds_costs { weight / MIP_VALUE_FACTOR } else { weight });
            }
            if !row.is_float {
                // Comparing two values takes no arithmetic.
                self.sum = self.sum.max(if constraint.args.len() == 2 { largest } else { sum });
            }
            if constraint.control != Control::Always || row.relation == Relation::NotEqual {
                self.coefficient = self.coefficient.max(sum);
            }
            return true;
        }
        self.sum = self.sum.max(Operands { constraint, size }.formed());
        false
    }
}

/// The magnitudes of a constraint's arguments.
struct Operands<'a, F> {
    constraint: &'a Constraint,
    size: F,
}

impl<F: Fn(Term) -> f64> Operands<'_, F> {
    fn sizes(&self, position: usize) -> impl Iterator<Item = f64> {
        self.constraint.array(position).iter().map(|&term| (self.size)(term))
    }

    fn largest(&self, position: usize) -> f64 {
        self.sizes(position).fold(0.0, f64::max)
    }

    fn total(&self, position: usize) -> f64 {
        self.sizes(position).sum()
    }

    /// The largest integer sum or product that a solver may form, if the constraint is not a linear row.
    fn formed(&self) -> f64 {
        match self.constraint.predicate.kind() {
            Kind::Int(predicate) => self.formed_by_builtin(predicate),
            Kind::Bool(_) | Kind::Set(_) | Kind::Float(_) => 0.0,
            Kind::Global(global) => self.formed_by_global(global),
            // It may weigh each of its arguments by any other, and add them all up.
            Kind::Unknown => {
                let sizes = || self.constraint.terms().map(&self.size);
                product(sizes().sum(), sizes().fold(0.0, f64::max))
            }
        }
    }

    fn formed_by_builtin(&self, predicate: OnInts) -> f64 {
        use OnInts::*;
        match predicate {
            IntTimes => product(self.largest(0), self.largest(1)),
            IntDiv => product(self.largest(1), self.largest(2) + 1.0),
            IntPow => libm::pow(self.largest(0), self.largest(1)),
            // Nothing in these exceeds an argument.
            IntAbs | IntMod | IntMax | IntMin | ArrayIntElement | ArrayVarIntElement | ArrayIntMaximum
            | ArrayIntMinimum => 0.0,
            IntEq | IntLe | IntLt | IntNe | IntPlus | IntLinEq | IntLinLe | IntLinNe => {
                unreachable!("a row is measured term by term")
            }
        }
    }

    fn formed_by_global(&self, global: Global) -> f64 {
        use Global::*;
        match global {
            Cumulative | CumulativeOpt => (self.largest(0) + self.largest(1)).max(self.total(2)),
            Disjunctive | DisjunctiveStrict | DisjunctiveOpt | DisjunctiveStrictOpt => self.largest(0) + self.total(1),
            Diffn | DiffnNonstrict => (self.largest(0) + self.largest(2)).max(self.largest(1) + self.largest(3)),
            BinPackingLoad => self.total(2),
            // These compare values, look them up or count them.
            AllDifferent
            | AllDifferentExcept0
            | AllEqual
            | Table
            | Regular
            | Circuit
            | Subcircuit
            | Inverse
            | GlobalCardinality
            | GlobalCardinalityLowUp
            | Count
            | Among
            | Nvalue
            | Member
            | Increasing
            | LexLess
            | LexLesseq
            | ValuePrecedeChain
            | SeqPrecedeChain => 0.0,
        }
    }
}

/// Zero times infinity is zero here.
fn product(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 { 0.0 } else { a * b }
}
