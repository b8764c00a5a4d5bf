//! The options of a run that name no file and no program, so that any client may set them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use sunlit_model::objective::Objective;

use crate::choices::{Mechanism, SearchChoice};
use crate::schedule::Slot;

/// How to solve. Each means what the flag of `sunlit solve` with its name does.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
#[serde(default, deny_unknown_fields)]
pub struct Options {
    /// Seeds the solvers' random choices.
    pub seed: Option<i64>,
    /// Stop when the best solution is within this share of a proven bound, such as 0.01.
    pub gap: Option<f64>,
    /// Stop after this many seconds without a better solution or bound.
    pub stall: Option<f64>,
    /// Stop at a solution whose objective is this good.
    pub target: Option<Objective>,
    /// Constrain the objective to be at least this.
    pub lower_bound: Option<Objective>,
    /// Constrain the objective to be at most this.
    pub upper_bound: Option<Objective>,
    /// Stop after this many solutions of a satisfaction problem; 0 for all.
    pub num_solutions: Option<u64>,

    /// If there is no solution, name a small set of constraints that conflict.
    pub explain: Option<bool>,
    /// If there is no solution, give one that breaks as few constraints as it can.
    pub relax: bool,
    /// Relax only these constraints, at these weights. A key is a name, `FILE:LINE`, or `*` for the rest.
    pub may_break: BTreeMap<String, u32>,
    /// Change as few of the start's values as possible. The objective breaks ties.
    pub fewest_changes: bool,
    /// Values, such as `shift[.., 1..7]`, that stay as in the start.
    pub keep: Vec<String>,
    /// Find this many solutions that differ as much as they can, within the gap of the best.
    pub diverse: Option<usize>,
    /// Give the same answer for the same seed and number of cores, whatever the load.
    pub deterministic: bool,
    /// Stop a deterministic run after this much work on each core. A unit takes a few seconds.
    pub work_limit: Option<f64>,

    /// Do not check the final solution against the model itself.
    pub no_source_check: bool,
    /// Do not let a solver of another family try to refute a proof.
    pub no_second_opinion: bool,
    /// Accept a proof only when a second, different solver gives it too.
    pub confirm: bool,

    /// Let every solver depart from the search annotations.
    pub free_search: bool,
    /// Which search the solvers are given.
    pub search: Option<SearchChoice>,
    /// Switch off mechanisms of the default policy.
    pub without: Option<Vec<Mechanism>>,
    /// A static schedule to run first.
    pub presolve: Option<Vec<Slot>>,
    /// The number of known instances that a prediction rests on.
    pub neighbours: Option<usize>,
    /// The solver that gets the share of the neighbours that nobody solved.
    pub backup: Option<String>,
    /// Do not suspend a solver within this many seconds of its last solution.
    pub wait: Option<f64>,
    /// Restart a solver whose bound is obsolete after this many seconds without a solution.
    pub restart: Option<f64>,
    /// The most restarts of each solver.
    pub max_restarts: Option<u32>,

    /// The form of a solution's text.
    pub output_mode: Option<TextForm>,
    /// Add the objective to dzn and JSON solutions.
    pub output_objective: bool,
    /// Print only these output sections.
    pub only_sections: Vec<String>,
    /// Leave out these output sections.
    pub not_sections: Vec<String>,
}

/// The form of a solution's text: the model's output item, data, or the XCSP competition's `v` line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
#[serde(rename_all = "snake_case")]
pub enum TextForm {
    /// The model's output item.
    Item,
    /// MiniZinc data.
    Dzn,
    /// A JSON object.
    Json,
    /// What the XCSP competition asks for.
    Xcsp,
}
