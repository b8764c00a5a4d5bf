//! The flags of a solve, and the plain [`Request`] that they stand for.
//!
//! The public structs are released with all their fields, so they cannot grow: a new flag goes into [`SolveLine`].

/// Converts between flags and the plain options with the same fields. A flag that is left out does not compile.
macro_rules! mirror {
    ($flags:ident, $plain:ident { $($field:ident),* }) => {
        impl From<$flags> for $plain {
            fn from($flags { $($field),* }: $flags) -> Self {
                let mut plain = Self::default();
                $(plain.$field = $field.into();)*
                plain
            }
        }

        impl From<$plain> for $flags {
            fn from(plain: $plain) -> Self {
                Self { $($field: plain.$field.into()),* }
            }
        }
    };
}

mod call;
mod layout;
mod learning;
mod model;
mod output;
mod parameter_file;
mod passed;
mod roles;
mod solving;
mod study;
mod words;

use std::ffi::OsString;

use anyhow::{Result, anyhow};
use clap::{CommandFactory, Parser};
use sunlit_runner::Request;
use sunlit_runner::environment::Locations;
use sunlit_runner::request::Breakable;

pub use self::call::Call;
pub use self::layout::Layout;
pub(crate) use self::learning::Learning;
pub use self::model::ModelArgs;
pub use self::output::OutputOptions;
pub use self::solving::{SolveOptions, Tuning};
pub use self::words::{IDE_FLAG, without_locations};

/// What to solve and how, as flags.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct SolveFlags {
    /// The problem.
    #[command(flatten)]
    pub model: ModelArgs,
    /// How to solve it.
    #[command(flatten)]
    pub options: SolveOptions,
    /// The form in which solutions are printed.
    #[command(flatten)]
    pub output: OutputOptions,
}

mirror!(SolveFlags, Request { model, options, output });

#[derive(Parser)]
#[command(name = "sunlit solve", args_override_self = true)]
// These were other names of `--time-limit` and `-s`, and here mean what they mean to MiniZinc.
#[command(mut_arg("time_limit", |arg| arg.alias(None)), mut_arg("statistics", |arg| arg.alias(None)))]
pub struct SolveLine {
    #[command(flatten)]
    flags: SolveFlags,
    /// If there is no solution, name a small set of constraints that conflict
    #[arg(long, help_heading = "Solving")]
    explain: bool,
    /// If there is no solution, give one that breaks as few constraints as it can, and list them
    #[arg(long, help_heading = "Solving")]
    relax: bool,
    /// Relax only the constraints with this name, at FILE:LINE, or * for the rest; repeat it for more
    #[arg(long, help_heading = "Solving", value_name = "NAME[=WEIGHT]")]
    may_break: Vec<Breakable>,
    /// Do not check the final solution against the model itself, which takes one more compile
    #[arg(long, help_heading = "Solving")]
    no_source_check: bool,
    /// Do not let a solver of another family try to refute a proof
    #[arg(long, help_heading = "Solving")]
    no_second_opinion: bool,
    /// Stop this many milliseconds after compiling; 0 for no limit
    #[arg(long, alias = "fzn-time-limit", help_heading = "Solving", value_name = "MS")]
    solver_time_limit: Option<u64>,
    /// Use this solver alone, named as MiniZinc names it
    #[arg(long, help_heading = "Portfolio", value_name = "NAME")]
    solver: Option<String>,
    /// Hold converted XCSP to the server's check of submitted text
    #[arg(long, hide = true)]
    confined: bool,
    #[command(flatten)]
    learning: Learning,
    #[command(flatten)]
    study: study::StudyFlags,
    #[command(flatten)]
    layout: Layout,
    #[command(flatten)]
    passed: passed::Passed,
    #[command(flatten)]
    locations: Locations,
}

impl SolveLine {
    /// MiniZinc's spellings and parameter files as words that clap reads.
    pub fn plain_words(typed: Vec<OsString>) -> Result<Vec<OsString>> {
        words::plain(typed, &Self::command())
    }

    /// What the flags ask for.
    pub fn into_call(self) -> Call {
        let mut request = Request::from(self.flags);
        (request.explain, request.is_confined) = (self.explain, self.confined);
        (request.relax, request.breakable) = (self.relax, self.may_break);
        request.options.no_source_check = self.no_source_check;
        request.options.no_second_opinion = self.no_second_opinion;
        request.options.tuning.learn = self.learning.choice();
        request.options.study = self.study.into();
        request.options.search_limit = self.solver_time_limit.unwrap_or(0);
        Call::new(request, self.locations, self.layout, self.passed, self.solver)
    }
}

/// Reads arguments that a user gave for the runs of a batch, a race or a server, which all print events.
pub fn child_request(words: &[impl Into<OsString> + Clone]) -> Result<(Request, Locations)> {
    let words = SolveLine::plain_words(words.iter().cloned().map(Into::into).collect())?;
    let line = ["solve", "--events"].map(OsString::from).into_iter().chain(words);
    let refusal = |error: clap::Error| anyhow!("{}", error.to_string().trim_start_matches("error: ").trim_end());
    SolveLine::try_parse_from(line).map_err(refusal)?.into_call().into_child_request()
}
