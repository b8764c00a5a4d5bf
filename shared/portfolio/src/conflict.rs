//! Why a model has no solution, and what must be given up for it to have one.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The text form lists no more entries than this, and no more iterations in one.
const MAX_LISTED: usize = 100;
/// More iterations of one constraint than this make one entry.
const MAX_APART: usize = 3;

/// Constraints that cannot all hold, given the declared domains.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Conflict {
    /// In the order of the source.
    pub constraints: Vec<Culprit>,
    /// Whether leaving out any one of them is known to resolve the conflict.
    pub minimal: bool,
}

/// The constraints that a solution breaks.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Relaxation {
    /// In the order of the source.
    pub constraints: Vec<Culprit>,
    /// The sum of their weights, which is their number unless the user gave weights.
    pub weight: u64,
    /// Whether it is known that no solution breaks less weight.
    pub minimal: bool,
}

impl Relaxation {
    /// Each argument is the field of its name.
    pub fn new(constraints: Vec<Culprit>, weight: u64, minimal: bool) -> Self {
        Self { constraints, weight, minimal }
    }
}

/// One constraint of the model, or one iteration of a loop in it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Culprit {
    /// The path of its file.
    pub file: String,
    /// Where it begins, from 1; 0 if that is not known.
    pub line: usize,
    /// From 1.
    pub column: usize,
    /// Where it ends.
    pub end_line: usize,
    /// Inclusive.
    pub end_column: usize,
    /// The name that the model gives it.
    pub name: Option<String>,
    /// The values of the enclosing loops' variables, outermost first, such as `day=3`.
    pub indices: Vec<String>,
    /// Its source on one line, shortened.
    pub text: String,
}

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = if self.minimal { "the set is minimal" } else { "a smaller set may exist" };
        match self.constraints.len() {
            0 => write!(f, "The declarations alone have no solution."),
            1 => write!(f, "This constraint cannot hold:"),
            count => write!(f, "These {count} constraints cannot all hold ({size}):"),
        }?;
        list(&self.constraints, f)
    }
}

impl fmt::Display for Relaxation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.constraints.len() {
            0 => return write!(f, "The solution breaks no constraint."),
            1 => write!(f, "The solution breaks this constraint"),
            count => write!(f, "The solution breaks these {count} constraints"),
        }?;
        if self.weight != self.constraints.len() as u64 {
            write!(f, ", of weight {}", self.weight)?;
        }
        write!(f, " ({}):", if self.minimal { "that is the least possible" } else { "less may be possible" })?;
        list(&self.constraints, f)
    }
}

/// One entry for each constraint, or for its many iterations together.
fn list(culprits: &[Culprit], f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let is_alike = |one: &Culprit, other: &Culprit| {
        let key = |culprit: &Culprit| (culprit.line, culprit.column, culprit.indices.len());
        key(one) == key(other) && one.file == other.file && one.name == other.name
    };
    let mut entries = culprits
        .chunk_by(is_alike)
        .flat_map(|alike| alike.chunks(if alike.len() > MAX_APART { alike.len() } else { 1 }));
    for entry in entries.by_ref().take(MAX_LISTED) {
        let first = &entry[0];
        let is_shared = |at: &usize| entry.iter().all(|culprit| culprit.indices[*at] == first.indices[*at]);
        let (shared, varying): (Vec<_>, Vec<_>) = (0..first.indices.len()).partition(is_shared);
        write!(
            f,
            "\n  {}",
            Culprit { indices: shared.iter().map(|&at| first.indices[at].clone()).collect(), ..first.clone() }
        )?;
        if entry.len() > 1 {
            write!(f, "\n    {} times{}", entry.len(), iterations(entry, &varying))?;
        }
    }
    match entries.map(<[_]>::len).sum() {
        0_usize => Ok(()),
        more => write!(f, "\n  and {more} more"),
    }
}

/// The values of the loop variables at these positions, such as `, for (n, d) = (Ann, 1), (Bob, 2)`.
fn iterations(culprits: &[Culprit], positions: &[usize]) -> String {
    let tuple = |culprit: &Culprit, side: usize| {
        let words = positions.iter().map(|&at| culprit.indices[at].splitn(2, '=').nth(side).unwrap_or_default());
        let words = words.collect::<Vec<_>>().join(", ");
        if positions.len() == 1 { words } else { format!("({words})") }
    };
    if positions.is_empty() {
        return String::new();
    }
    let values: Vec<_> = culprits.iter().take(MAX_LISTED).map(|culprit| tuple(culprit, 1)).collect();
    let rest = if culprits.len() > MAX_LISTED { ", ..." } else { "" };
    format!(", for {} = {}{rest}", tuple(&culprits[0], 0), values.join(", "))
}

impl fmt::Display for Culprit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        if self.line > 0 {
            write!(f, ":{}", self.line)?;
        }
        if let Some(name) = &self.name {
            write!(f, " \"{name}\"")?;
        }
        if !self.indices.is_empty() {
            write!(f, " ({})", self.indices.join(", "))?;
        }
        write!(f, ": {}", self.text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn culprit(line: usize, indices: &str) -> Culprit {
        let indices = indices.split(' ').map(String::from).collect();
        Culprit { file: "m.mzn".into(), line, indices, text: "c".into(), ..Culprit::default() }
    }

    #[test]
    fn many_iterations_of_a_constraint_are_listed_together() {
        let mut constraints = vec![culprit(1, "d=4"), culprit(1, "d=5")];
        constraints.extend(["n=Ann d=4", "n=Bob d=4", "n=Cem d=4", "n=Dee d=4"].map(|indices| culprit(2, indices)));
        constraints.extend(["i=1 j=1", "i=1 j=2", "i=2 j=1", "i=2 j=3"].map(|indices| culprit(3, indices)));
        let expected = "The solution breaks these 10 constraints, of weight 12 (less may be possible):
  m.mzn:1 (d=4): c
  m.mzn:1 (d=5): c
  m.mzn:2 (d=4): c
    4 times, for n = Ann, Bob, Cem, Dee
  m.mzn:3: c
    4 times, for (i, j) = (1, 1), (1, 2), (2, 1), (2, 3)";
        assert_eq!(Relaxation::new(constraints, 12, false).to_string(), expected);
    }
}
