//! Where a model's size comes from, by line of its source.

use std::fmt;

use serde::{Deserialize, Serialize};

/// In the text form, the rest are only counted.
const MAX_LINES: usize = 20;

/// The size of a flat model, and the lines that it comes from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Profile {
    /// How many variables the flat model has.
    pub variables: usize,
    /// How many constraints it has.
    pub constraints: usize,
    /// The costliest first, by variables and constraints together.
    pub lines: Vec<LineCost>,
    /// What may make the model slow, in the order of the source.
    pub advice: Vec<Remark>,
}

/// What the items that begin on one line become, with all that they call.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct LineCost {
    /// The path of its file.
    pub file: String,
    /// From 1; 0 for what MiniZinc does not trace to a line.
    pub line: usize,
    /// How many flat variables.
    pub variables: usize,
    /// How many flat constraints.
    pub constraints: usize,
    /// The line itself, shortened.
    pub text: String,
}

/// Something that may make the model slow.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Remark {
    /// What sort of thing.
    pub kind: Concern,
    /// The path of its file.
    pub file: String,
    /// From 1; 0 for the whole model.
    pub line: usize,
    /// What was found.
    pub message: String,
    /// What to try.
    pub suggestion: String,
}

/// The sorts of [`Remark`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
#[serde(rename_all = "snake_case")]
pub enum Concern {
    /// The compiler found that there is no solution, so the flat model says nothing.
    Unsatisfiable,
    /// One line makes most of a large model.
    Dominant,
    /// A global constraint does not reach the solvers whole.
    Decomposed,
    /// A variable lacks a bound.
    Unbounded,
    /// A variable has very many values.
    HugeDomain,
}

impl Profile {
    /// Each argument is the field of its name.
    pub fn new(variables: usize, constraints: usize, lines: Vec<LineCost>, advice: Vec<Remark>) -> Self {
        Self { variables, constraints, lines, advice }
    }
}

impl LineCost {
    /// Each argument is the field of its name.
    pub fn new(file: String, line: usize, variables: usize, constraints: usize, text: String) -> Self {
        Self { file, line, variables, constraints, text }
    }
}

impl Remark {
    /// Each argument is the field of its name.
    pub fn new(kind: Concern, file: String, line: usize, message: String, suggestion: String) -> Self {
        Self { kind, file, line, message, suggestion }
    }
}

fn place(file: &str, line: usize) -> String {
    if line == 0 { file.into() } else { format!("{file}:{line}") }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "variables  constraints")?;
        for LineCost { file, line, variables, constraints, text } in self.lines.iter().take(MAX_LINES) {
            let text = if *line == 0 { "(no line)" } else { text };
            writeln!(f, "{variables:>9}  {constraints:>11}  {}  {text}", place(file, *line))?;
        }
        writeln!(f, "{:>9}  {:>11}  in all, from {} lines", self.variables, self.constraints, self.lines.len())?;
        for Remark { file, line, message, suggestion, .. } in &self.advice {
            writeln!(f, "\n{}: {message}\n  {suggestion}", place(file, *line))?;
        }
        Ok(())
    }
}
