//! Why a run ended, and what its study found besides the last solution.

use std::fmt;

use serde::{Deserialize, Serialize};
use sunlit_model::objective::{Objective, Sense};

use crate::conflict::Relaxation;

/// More changes than this are only counted in words.
const MAX_LISTED: usize = 100;

/// What there is to say of a run besides its verdict.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
#[serde(default)]
pub struct Account {
    /// Why it ended.
    pub stop: Stop,
    /// Who found the last solution.
    pub finder: Option<String>,
    /// How the last solution differs from the one that the run started from.
    pub changes: Option<Changes>,
    /// The goals of a `goal_hierarchy`, in order.
    pub goals: Vec<GoalValue>,
    /// The solutions that differ as much as they can, if those were asked for.
    pub alternatives: Option<Alternatives>,
    /// The constraints that the solution breaks, if it was allowed to break any.
    pub relaxed: Option<Relaxation>,
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
#[serde(rename_all = "snake_case")]
pub enum Stop {
    /// It has found or proved what was asked.
    #[default]
    Settled,
    /// The solution is as close to a bound as was asked.
    Gap,
    /// The objective is as good as was asked.
    Target,
    /// Nothing has improved for too long.
    Stall,
    /// Its time is up.
    TimeLimit,
    /// Its work is done.
    WorkLimit,
    /// The user has stopped it.
    Interrupted,
    /// No solver has more to say.
    NoSolverLeft,
}

/// The values of a start that a solution does not have.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Changes {
    /// How many of the start's values the model has a variable for.
    pub compared: usize,
    /// Whether no solution changes fewer. `None` unless the fewest were asked for.
    pub minimal: Option<bool>,
    /// In the model's order.
    pub values: Vec<ChangedValue>,
}

/// One value, in the model's own terms.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct ChangedValue {
    /// Such as `shift[Ann, 3]`.
    pub name: String,
    /// In the start.
    pub from: String,
    /// In the solution.
    pub to: String,
}

/// What the last solution makes of one goal.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct GoalValue {
    /// As the model writes it, where that is known.
    pub name: Option<String>,
    /// Which way it is better.
    pub sense: Sense,
    /// A condition is 1 if it holds.
    pub value: Objective,
    /// Whether no solution that is as good in the earlier goals is better in this one.
    pub optimal: bool,
}

/// Solutions that differ.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Alternatives {
    /// How many there are.
    pub count: usize,
    /// The number of values in which the closest two differ.
    pub distance: Option<usize>,
    /// Whether it is proved that no single one can be replaced by one that is further from the rest.
    pub maximal: bool,
    /// Whether fewer than were asked for exist.
    pub exhausted: bool,
    /// Each in the form that was asked for, the best last.
    pub outputs: Vec<String>,
}

impl Account {
    /// Whether it says more than that of any run would.
    pub fn is_notable(&self) -> bool {
        let has_findings = self.changes.is_some() || !self.goals.is_empty() || self.alternatives.is_some();
        has_findings || self.relaxed.is_some() || matches!(self.stop, Stop::Target | Stop::Stall | Stop::WorkLimit)
    }

    /// Whether more time might have given fewer changes, a better goal or more varied solutions.
    pub fn is_open(&self) -> bool {
        self.changes.as_ref().is_some_and(|changes| changes.minimal == Some(false))
            || self.relaxed.as_ref().is_some_and(|relaxed| !relaxed.minimal)
            || self.goals.iter().any(|goal| !goal.optimal)
            || self.alternatives.as_ref().is_some_and(|alternatives| !alternatives.maximal)
    }

    /// What the study found, in lines of words.
    pub fn findings(&self) -> Vec<String> {
        let changes = self.changes.iter().flat_map(Changes::lines);
        let goals = self.goals.iter().zip(1..).map(|(goal, place)| format!("Goal {place}, {goal}."));
        let relaxed = self.relaxed.as_ref().map(Relaxation::to_string).unwrap_or_default();
        relaxed
            .lines()
            .map(String::from)
            .chain(changes)
            .chain(goals)
            .chain(self.alternatives.as_ref().map(Alternatives::to_string))
            .collect()
    }
}

impl Changes {
    fn lines(&self) -> Vec<String> {
        let claim = match self.minimal {
            Some(true) => ", the fewest possible",
            Some(false) => ", not proved to be the fewest",
            None => "",
        };
        let mut lines = vec![format!("{} of {} values changed{claim}.", self.values.len(), self.compared)];
        let listed = self.values.iter().take(MAX_LISTED);
        lines.extend(listed.map(|ChangedValue { name, from, to }| format!("  {name}: {from} -> {to}")));
        if self.values.len() > MAX_LISTED {
            lines.push(format!("  and {} more", self.values.len() - MAX_LISTED));
        }
        lines
    }
}

impl ChangedValue {
    /// A change of the value of this name.
    pub fn new(name: String, from: String, to: String) -> Self {
        Self { name, from, to }
    }
}

impl GoalValue {
    /// A goal with its value.
    pub fn new(name: Option<String>, sense: Sense, value: Objective, optimal: bool) -> Self {
        Self { name, sense, value, optimal }
    }
}

impl fmt::Display for GoalValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.sense == Sense::Minimize { "minimize" } else { "maximize" })?;
        self.name.iter().try_for_each(|name| write!(f, " {name}"))?;
        write!(f, ": {}, {}", self.value, if self.optimal { "optimal" } else { "not proved optimal" })
    }
}

impl fmt::Display for Alternatives {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.distance {
            Some(distance) => {
                write!(f, "{} solutions, any two of which differ in {distance} or more values", self.count)?
            }
            None => f.write_str("1 solution")?,
        }
        f.write_str(match (self.exhausted, self.maximal) {
            (true, _) => ". There is no other.",
            (_, true) => ". Replacing one cannot raise that.",
            _ => ". More time might do better.",
        })
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Settled => "there was nothing left to find",
            Self::Gap => "the gap was small enough",
            Self::Target => "the target was met",
            Self::Stall => "the search had stalled",
            Self::TimeLimit => "the time was up",
            Self::WorkLimit => "the work limit was reached",
            Self::Interrupted => "it was interrupted",
            Self::NoSolverLeft => "no solver could do more",
        })
    }
}
