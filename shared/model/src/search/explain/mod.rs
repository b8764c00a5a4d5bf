//! The synthesis in the model's own names.

mod annotation;
mod breakers;
mod names;
mod ozn;
mod parts;
mod pieces;

use std::fmt;

pub use ozn::restore_names;
use serde::{Deserialize, Serialize};

use super::plan::{Advice, Plan};
use super::symmetry::Breaker;
use crate::flatzinc::{IntSet, Model};
use names::Names;

/// A synthesised search, explained.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Synthesis {
    /// Every recommendation, best first.
    pub ranking: Vec<Ranked>,
    /// The symmetries that are broken, unless all solutions are wanted.
    pub symmetries: Vec<BrokenSymmetry>,
    /// MiniZinc text to put right after `solve`, whatever the data; empty when there is nothing to branch on.
    pub annotation: String,
    /// MiniZinc items that break the symmetries, for this data only; may be empty.
    pub constraints: String,
    /// What to know before pasting.
    pub notes: Vec<String>,
    /// Whether the model has annotations of its own, which are used by default.
    pub model_has_search: bool,
}

impl Synthesis {
    /// The model's text with [`Self::annotation`] before its own annotations, or `None` if it has no solve item.
    pub fn insert_into(&self, model: &str) -> Option<String> {
        annotation::insert(&self.annotation, model)
    }
}

/// One rule's recommendation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Ranked {
    /// The rule's name.
    pub rule: String,
    /// How well it fits, from 0 to 1.
    pub score: f64,
    /// Settles equal scores; the lower goes first.
    pub priority: u8,
    /// Its variables, such as `boat` or `3 of start`.
    pub variables: String,
    /// How many they are.
    pub count: usize,
    /// MiniZinc's name for the choice of variable.
    pub variable_choice: String,
    /// MiniZinc's name for the choice of value; several when the objective pulls both ways.
    pub value_choice: String,
    /// What the rule saw.
    pub reason: String,
    /// Whether better recommendations left it any variable.
    pub used: bool,
}

/// A symmetry that every constraint and the objective keep.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BrokenSymmetry {
    /// Such as "the values 1..5 of shoot are interchangeable".
    pub description: String,
}

pub(super) fn explain(model: &Model, plan: &Plan, breakers: &[Breaker]) -> Synthesis {
    let names = Names::of(model);
    let (annotation, constraints) = (annotation::of(&names, plan), breakers::constraints(&names, breakers));
    let mut notes = Vec::new();
    if plan.ranking.is_empty() {
        notes.push(
            "The model has no integer, Boolean or set decision, so the solver's own search is left to it.".into(),
        );
    }
    let planned = plan.ranking.iter().flat_map(|advice| &advice.recommendation.variables);
    if planned.copied().any(|id| !names.knows(id)) {
        notes.push(
            "Decisions that have no name in the model are left out of the text; the solver labels them last.".into(),
        );
    }
    if !constraints.is_empty() {
        notes.push("The symmetries were shown for this data only, and breaking them hides solutions from -a.".into());
    }
    Synthesis {
        ranking: plan.ranking.iter().map(|advice| ranked(&names, advice)).collect(),
        symmetries: breakers.iter().map(|breaker| BrokenSymmetry { description: describe(&names, breaker) }).collect(),
        annotation,
        constraints,
        notes,
        model_has_search: !model.search.is_empty(),
    }
}

/// The plan with every variable in its place, which the annotation for any data does not show.
#[cfg(test)]
pub(super) fn in_exact_order(model: &Model, plan: &Plan) -> String {
    let steps = plan.steps.iter().filter_map(|step| {
        let variables = breakers::list(&Names::of(model), &step.variables)?;
        Some(format!("{}({variables}, {}, {})", step.name(), step.variable_choice.name(), step.value_choice.name()))
    });
    annotation::in_sequence(&steps.collect::<Vec<_>>(), plan)
}

fn ranked(names: &Names, Advice { rule, recommendation, used }: &Advice) -> Ranked {
    Ranked {
        rule: rule.name.into(),
        score: recommendation.score,
        priority: rule.priority,
        variables: names.describe(&recommendation.variables),
        count: recommendation.variables.len(),
        variable_choice: recommendation.variable_choice.name().into(),
        value_choice: recommendation.value_choice.map_or("by the objective", |choice| choice.name()).into(),
        reason: recommendation.reason.clone(),
        used: *used,
    }
}

fn describe(names: &Names, breaker: &Breaker) -> String {
    match breaker {
        Breaker::Precedence { values, variables } => {
            let values: IntSet = values.iter().copied().collect();
            format!("the values {values} of {} are interchangeable", names.describe(variables))
        }
        Breaker::Lex { lesser, greater } => {
            format!("{} and {} are interchangeable", names.describe(lesser), names.describe(greater))
        }
    }
}

/// The report that `sunlit search` prints.
impl fmt::Display for Synthesis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.ranking.is_empty() {
            writeln!(f, "Recommendations, best first (* is used):")?;
        }
        for Ranked { rule, score, variables, variable_choice, value_choice, reason, used, .. } in &self.ranking {
            let mark = if *used { '*' } else { ' ' };
            writeln!(
                f,
                "{mark} {score:.2}  {rule} on {variables}: {variable_choice}, {value_choice}\n        {reason}"
            )?;
        }
        if !self.symmetries.is_empty() {
            writeln!(f, "\nSymmetries:")?;
            self.symmetries.iter().try_for_each(|symmetry| writeln!(f, "  {}", symmetry.description))?;
        }
        if !self.annotation.is_empty() {
            let place = if self.model_has_search { ", before the model's own annotations" } else { "" };
            writeln!(f, "\nPaste after `solve`{place}:\n\n{}", self.annotation)?;
        }
        if !self.constraints.is_empty() {
            write!(f, "\nTo break the symmetries, add:\n\n{}", self.constraints)?;
        }
        self.notes.iter().try_for_each(|note| write!(f, "\n{note}"))?;
        if self.notes.is_empty() { Ok(()) } else { writeln!(f) }
    }
}
