//! MiniZinc's flags for what stands around the solutions, and where they go.

use std::path::{Path, PathBuf};

use sunlit_portfolio::event::{Outcome, Verdict};

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Output")]
pub struct Layout {
    /// Write the solutions to this file
    #[arg(short = 'o', long, value_name = "FILE")]
    pub output_to_file: Option<PathBuf>,
    /// The line after each solution [default: ----------]
    #[arg(long, aliases = ["soln-separator", "solution-separator"], value_name = "TEXT", allow_hyphen_values = true)]
    soln_sep: Option<String>,
    /// The line between two solutions
    #[arg(long, alias = "solution-comma", value_name = "TEXT", allow_hyphen_values = true)]
    pub soln_comma: Option<String>,
    /// The line after a complete search; also --unsat-msg, --unbounded-msg, --unknown-msg and --error-msg
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub search_complete_msg: Option<String>,
    #[arg(long, alias = "unsatisfiable-msg", hide = true, allow_hyphen_values = true)]
    unsat_msg: Option<String>,
    #[arg(long, hide = true, allow_hyphen_values = true)]
    unbounded_msg: Option<String>,
    #[arg(long, hide = true, allow_hyphen_values = true)]
    unknown_msg: Option<String>,
    #[arg(long, hide = true, allow_hyphen_values = true)]
    error_msg: Option<String>,
    /// Print the solutions at the end, sorted by their text
    #[arg(long, conflicts_with = "events")]
    pub canonicalize: bool,
    /// With --canonicalize, also write the solutions to this file as they come
    #[arg(long, alias = "output-non-canon", value_name = "FILE")]
    pub output_non_canonical: Option<PathBuf>,
    /// Also write the solutions to this file as a FlatZinc solver prints them
    #[arg(long, value_name = "FILE")]
    pub output_raw: Option<PathBuf>,
    /// Print no comments among the solutions
    #[arg(long)]
    pub no_output_comments: bool,
    /// Print the statistics of the search, but not of the compile
    #[arg(long)]
    pub solver_statistics: bool,
}

/// An empty text stands for no line at all.
fn line(text: Option<&str>, default: &str) -> String {
    match text.unwrap_or(default) {
        "" => String::new(),
        text => format!("{text}\n"),
    }
}

impl Layout {
    pub fn separator(&self) -> String {
        line(self.soln_sep.as_deref(), "----------")
    }

    /// The line for a verdict that has a status.
    pub fn status(&self, verdict: &Verdict) -> Option<String> {
        let (text, default) = match verdict.outcome {
            Outcome::Optimal | Outcome::AllSolutions => (&self.search_complete_msg, "=========="),
            Outcome::Unsatisfiable => (&self.unsat_msg, "=====UNSATISFIABLE====="),
            Outcome::Unbounded => (&self.unbounded_msg, "=====UNBOUNDED====="),
            Outcome::Unknown => (&self.unknown_msg, "=====UNKNOWN====="),
            Outcome::Error if verdict.message.is_some() => (&self.error_msg, "=====ERROR====="),
            Outcome::Error | Outcome::Satisfied => return None,
        };
        Some(line(text.as_deref(), default))
    }

    /// The files that are written.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        let unsorted = self.output_non_canonical.as_ref().filter(|_| self.canonicalize);
        [self.output_to_file.as_ref(), unsorted, self.output_raw.as_ref()].into_iter().flatten().map(PathBuf::as_path)
    }
}
