//! The options that choose the form of the output.

use std::ffi::OsString;

use serde::{Deserialize, Serialize};
use sunlit_model::xcsp::COMPETITION_SECTION;

use crate::input::FileKind;

/// The form of one solution.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
pub enum OutputMode {
    /// The model's output item.
    #[default]
    Item,
    /// MiniZinc data
    Dzn,
    /// A JSON object
    Json,
    /// What a solution checker reads
    Checker,
    /// The XCSP competition's s, o and v lines
    Xcsp,
}

/// The form of the output.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PrintOptions {
    /// The form of each solution.
    pub output_mode: OutputMode,
    /// Add the objective to dzn and JSON solutions.
    pub output_objective: bool,
    /// Add the output item to dzn and JSON solutions.
    pub output_output_item: bool,
    /// Add the elapsed time to each solution.
    pub output_time: bool,
    /// Print only these output sections.
    pub only_sections: Option<String>,
    /// Leave out these output sections.
    pub not_sections: Option<String>,
    /// Print a solution even if its text has been printed before.
    pub non_unique: bool,
    /// Print MiniZinc's stream of JSON messages.
    pub json_stream: bool,
    /// Print Sunlit's events as lines of JSON, in place of MiniZinc's output.
    pub events: bool,
    /// Keep drawings of the best solution in the saved run.
    pub drawings: bool,
    /// Print statistics.
    pub statistics: bool,
    /// Log every event to standard error.
    pub verbose: bool,
    /// Silence the compiler's warnings.
    pub disable_warnings: bool,
    /// Also give observers each solution as a FlatZinc solver prints it.
    #[serde(default)]
    pub flat_solutions: bool,
}

impl PrintOptions {
    /// The flags that make MiniZinc print solutions in this form.
    pub(crate) fn minizinc_flags(&self, kind: FileKind) -> Vec<OsString> {
        let mode = match self.output_mode {
            OutputMode::Item | OutputMode::Xcsp => "item",
            OutputMode::Dzn => "dzn",
            OutputMode::Json => "json",
            OutputMode::Checker => "checker",
        };
        let mut flags = vec!["--output-mode", mode];
        let switches = [
            (self.output_objective, "--output-objective"),
            (self.output_output_item, "--output-output-item"),
            (self.json_stream, "--json-stream"),
            (self.statistics, "--compiler-statistics"),
            (self.disable_warnings, "--disable-warnings"),
        ];
        flags.extend(switches.into_iter().filter_map(|(is_on, flag)| is_on.then_some(flag)));
        let is_competition = self.output_mode == OutputMode::Xcsp;
        let only =
            self.only_sections.as_deref().or((kind == FileKind::Xcsp && is_competition).then_some(COMPETITION_SECTION));
        let not =
            self.not_sections.as_deref().or((kind == FileKind::Xcsp && only.is_none()).then_some(COMPETITION_SECTION));
        flags.extend(only.into_iter().flat_map(|sections| ["--only-sections", sections]));
        flags.extend(not.into_iter().flat_map(|sections| ["--not-sections", sections]));
        flags.into_iter().map(Into::into).collect()
    }
}
