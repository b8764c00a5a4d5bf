//! Finds what may make a model slow, and says what to try.

use std::collections::BTreeMap;

use sunlit_model::flatzinc::{Constraint, Domain, Model, Predicate, Variable};

use super::paths::{GlobalCall, OwnFiles, Provenance, Spot};
use super::{Concern, Remark};

/// A decision with more values than this is huge.
const MANY_VALUES: u64 = 1_000_000;
/// A variable that is computed from others is huge only beyond what 32-bit solvers hold.
const MANY_COMPUTED_VALUES: u64 = 1 << 31;
/// Each possible element of a set becomes a Boolean.
const MANY_ELEMENTS: u64 = 10_000;
/// A line dominates if it makes more than half of the constraints, and at least this many.
const MANY_CONSTRAINTS: usize = 10_000;
/// A global that stays whole may bring this many other constraints with it.
const COMPANIONS: usize = 4;

#[derive(Default)]
pub struct Advisor {
    /// How many variables, and the first name that the model has for one.
    domains: BTreeMap<(Spot, Concern), (usize, Option<String>)>,
    /// How many whole globals each call has become, and how many other constraints.
    globals: BTreeMap<GlobalCall, (usize, usize)>,
}

impl Advisor {
    pub fn see_variable(&mut self, variable: &Variable, name: &str, spot: Spot) {
        let most = if variable.defined { MANY_COMPUTED_VALUES } else { MANY_VALUES };
        let concern = match &variable.domain {
            Domain::Int(values) | Domain::Set(values) if !values.is_empty() && !values.is_bounded() => {
                Concern::Unbounded
            }
            Domain::Float(low, high) if low.abs().max(high.abs()) >= f64::MAX => Concern::Unbounded,
            Domain::Int(values) if values.len() > most => Concern::HugeDomain,
            Domain::Set(universe) if universe.len() > MANY_ELEMENTS => Concern::HugeDomain,
            _ => return,
        };
        let (count, first) = self.domains.entry((spot, concern)).or_default();
        *count += 1;
        *first = first.take().or_else(|| (!name.contains("X_INTRODUCED")).then(|| name.into()));
    }

    pub fn see_constraint(&mut self, constraint: &Constraint, origin: Provenance) {
        if let Some(call) = origin.global {
            let (whole, others) = self.globals.entry(call).or_default();
            *if constraint.predicate.is_global() { whole } else { others } += 1;
        }
    }

    /// `counts` has the variables and constraints of each line.
    pub fn advice(self, model: &Model, counts: &BTreeMap<Spot, (usize, usize)>, own_files: &OwnFiles) -> Vec<Remark> {
        let mut found = Vec::new();
        let is_false = |constraint: &Constraint| {
            constraint.predicate == Predicate::BoolEq && constraint.variables().next().is_none()
        };
        if model.constraints.iter().any(is_false) {
            let message = "MiniZinc found that there is no solution, and stopped compiling".into();
            found.push((Spot::default(), Concern::Unsatisfiable, message, "`sunlit solve --explain` says why"));
        }
        for (&spot, &(_, count)) in counts {
            if count >= MANY_CONSTRAINTS && 2 * count > model.constraints.len() {
                let message = format!("this line makes {}% of the constraints", 100 * count / model.constraints.len());
                let suggestion = "look for a global constraint that says the same, or narrow its loops with `where`";
                found.push((spot, Concern::Dominant, message, suggestion));
            }
        }
        for (call, (whole, others)) in self.globals {
            if others > COMPANIONS * whole && others > 1 {
                let suggestion = if call.is_conditional {
                    "it is under a condition, and only an unconditional one can stay whole"
                } else {
                    "if that is slow, try globals that stay whole, such as table, regular or cumulative"
                };
                let message = format!("`{}` is decomposed into {} constraints", call.name, whole + others);
                found.push((call.spot, Concern::Decomposed, message, suggestion));
            }
        }
        for ((spot, concern), (count, name)) in self.domains {
            let subject = match (name, count) {
                (Some(name), 1) => format!("`{name}` has"),
                (Some(name), _) => format!("`{name}` and {} more have", count - 1),
                (None, 1) => "an intermediate result has".into(),
                (None, _) => format!("{count} intermediate results have"),
            };
            let (fault, suggestion) = if concern == Concern::Unbounded {
                ("no finite domain", "declare bounds: without them, solvers guess some and proofs may not count")
            } else {
                ("a huge domain", "derive tighter bounds from the data, or use a coarser unit")
            };
            found.push((spot, concern, format!("{subject} {fault}"), suggestion));
        }
        found.sort();
        let advice = |(spot, kind, message, suggestion): (Spot, _, _, &str)| {
            Remark::new(kind, own_files.file(spot), spot.line, message, suggestion.into())
        };
        found.into_iter().map(advice).collect()
    }
}
