//! The instance features of Amadini, Gabbrielli and Mauro, "An Enhanced Features Extractor for a
//! Portfolio of Constraint Solvers" (SAC 2014).
//!
//! One pass over the constraints fills a tally, from which each group takes its values.
//!
//! # Where mzn2feat departs from its paper
//!
//! | Features | The program | The paper's sets |
//! |---|---|---|
//! | `*_cv_*`, `o_dom_std`, `o_deg_std` | Cuts the variance to a 32-bit integer, or to 0 if it does not fit | The variance |
//! | `v_min_deg_vars` | 0 as soon as there is a constant or an alias | Over the variables |
//! | `v_ent_deg_vars` | Puts each unused variable in a class of its own | One class |
//! | `v_avg_`, `v_cv_`, `v_ent_domdeg_vars` | Divides by all the variables | By those in a constraint |
//! | `s_*` | Sees the first annotation only, and counts the first step of a `seq_search` five times | Every search, once |
//! | `s_labeled_vars` | Counts a named array as 1 | The different variables |
//! | `gc_*` | Knows a global only under a library's name, such as `fzn_*`; has no classes | Also plain names, in 27 classes |
//! | `d_*_cons`, annotation counts | Include constraints without variables | Leave them out |
//! | Undefined ratios, `o_*` without an objective | 0 | -1 |
//! | Unbounded floats and large sets | `inf` and `nan`. Sunlit prints the greatest finite number for `inf`, and -1 or 0 for `nan`. | Finite sizes |

mod catalogue;
mod constraints;
mod distribution;
mod domains;
mod globals;
mod graphs;
mod objective;
mod solving;
mod structural;
mod tally;
mod variables;

use std::collections::BTreeMap;

pub use catalogue::{CATALOGUE, Feature, Group, MZN2FEAT_ONLY};
use graphs::Scopes;
use serde::{Deserialize, Serialize};
pub use structural::STRUCTURAL;
use sunlit_model::flatzinc::{self, Call, Constraint, Model, ReadError, VarId};
use tally::Tally;

/// The value of a feature that does not apply or could not be computed.
pub const MISSING: f64 = -1.0;

/// Finite values by name, in alphabetical order.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Features(BTreeMap<String, f64>);

impl Features {
    /// The value of one feature.
    pub fn get(&self, name: &str) -> Option<f64> {
        self.0.get(name).copied()
    }

    /// Every name and value.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, f64)> + Clone {
        self.0.iter().map(|(name, &value)| (name.as_str(), value))
    }

    /// Sets a feature. What is not a number becomes [`MISSING`], and an infinity the nearest finite value.
    pub fn set(&mut self, name: impl Into<String>, value: f64) {
        let finite = if value.is_nan() { MISSING } else { value.clamp(f64::MIN, f64::MAX) };
        // Adding zero turns -0 into 0.
        self.0.insert(name.into(), finite + 0.0);
    }
}

impl<Name: Into<String>> FromIterator<(Name, f64)> for Features {
    fn from_iter<I: IntoIterator<Item = (Name, f64)>>(values: I) -> Self {
        let mut features = Self::default();
        for (name, value) in values {
            features.set(name, value);
        }
        features
    }
}

/// Whose definitions to follow where the two differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Convention {
    /// The paper's.
    Paper,
    /// Those of the mzn2feat program, slips included, on which sunny-cp's knowledge bases rest.
    Mzn2feat,
}

impl Convention {
    /// The value of a feature that does not apply.
    fn undefined(self) -> f64 {
        match self {
            Self::Paper => MISSING,
            Self::Mzn2feat => 0.0,
        }
    }

    fn ratio(self, numerator: f64, denominator: f64) -> f64 {
        if denominator == 0.0 { self.undefined() } else { numerator / denominator }
    }
}

/// A choice of static features.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    /// The paper's 120 that need no graph.
    OnePass,
    /// The paper's 144.
    Static,
    /// The 95 of the mzn2feat program, with its conventions.
    Mzn2feat,
}

/// The 120 static features that need no graph.
pub fn one_pass(model: &Model) -> Features {
    of_model(model, Selection::OnePass)
}

/// Those, and Sunlit's own of structure, linearity and size. A solve predicts from these.
pub fn structural(model: &Model) -> Features {
    let mut features = one_pass(model);
    structural::describe(model, &mut features);
    features
}

/// All 144 static features.
pub fn all_static(model: &Model) -> Features {
    of_model(model, Selection::Static)
}

/// The features of a FlatZinc file. Text is streamed, which is faster and smaller than reading its model.
pub fn of_flatzinc(source: &[u8], selection: Selection) -> Result<Features, ReadError> {
    let text = sunlit_model::encoding::decode(source);
    let mut pass = Pass::new(selection);
    match flatzinc::outline(&text, &mut |model, call| pass.add(model, call)) {
        Some(outline) => Ok(pass.finish(&outline?)),
        None => Ok(of_model(&flatzinc::read(source)?, selection)),
    }
}

fn of_model(model: &Model, selection: Selection) -> Features {
    Pass::new(selection).finish(model)
}

/// The one pass over the constraints.
struct Pass<'a> {
    tally: Tally<'a>,
    scopes: Option<Scopes>,
}

impl<'a> Pass<'a> {
    fn new(selection: Selection) -> Self {
        let convention = if selection == Selection::Mzn2feat { Convention::Mzn2feat } else { Convention::Paper };
        Self { tally: Tally::new(convention), scopes: (selection == Selection::Static).then(Scopes::default) }
    }

    fn add(&mut self, model: &Model, call: Call<'a, '_>) {
        self.tally.declare(&model.variables);
        self.tally.add(&call);
        if let Some(scopes) = &mut self.scopes {
            scopes.add(call.variables);
        }
    }

    /// Adds the constraints that `model` holds, and sums up.
    fn finish(mut self, model: &'a Model) -> Features {
        let mut variables = Vec::new();
        for constraint in &model.constraints {
            list_variables(constraint, &mut variables);
            let name = model.predicate_name(constraint.predicate);
            let arity = constraint.args.len() + constraint.control.term().iter().len();
            self.add(model, Call { name, arity, variables: &variables, annotations: &constraint.annotations });
        }
        let mut features = from_tally(model, &self.tally);
        if let Some(scopes) = self.scopes {
            graphs::describe(model, scopes, &mut features);
        }
        features
    }
}

/// Passes over constant arguments, since a large table may be shared by many constraints.
fn list_variables(constraint: &Constraint, variables: &mut Vec<VarId>) {
    variables.clear();
    let parameters = constraint.predicate.parameters();
    for (position, arg) in constraint.args.iter().enumerate() {
        if parameters.get(position).is_none_or(|parameter| !parameter.constant) {
            variables.extend(arg.terms().iter().filter_map(|term| term.var()));
        }
    }
    variables.extend(constraint.control.term().and_then(|term| term.var()));
}

fn from_tally(model: &Model, tally: &Tally) -> Features {
    let mut features = Features::default();
    let spread = variables::describe(model, tally, &mut features);
    domains::describe(model, tally, &mut features);
    constraints::describe(model, tally, &mut features);
    globals::describe(tally, &mut features);
    solving::describe(model, tally.convention, &mut features);
    objective::describe(model, tally, &spread, &mut features);
    features
}

#[cfg(test)]
mod tests;
