//! Observers, which show a run: its output in each form, and its progress.

mod destination;
mod events;
mod json_stream;
mod last_word;
mod listing;
pub(crate) mod messages;
mod progress;
mod raw;
mod text;
mod xcsp;

use std::collections::BTreeMap;
use std::io::{self, IsTerminal};

use sunlit_portfolio::event::Verdict;
use sunlit_runner::log::Log;
pub use sunlit_runner::observer::{Observer, Summary};
pub use sunlit_runner::request::OutputMode;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use self::destination::Destination;
use self::listing::Listing;
use crate::flags::Layout;
pub use crate::flags::OutputOptions;

/// The observers of the command line: the output that the options ask for, and standard error.
pub fn standard_observers(options: &OutputOptions) -> Vec<Box<dyn Observer>> {
    observers(options, &Layout::default())
}

/// The same, with the output laid out as MiniZinc's flags ask.
pub(crate) fn observers(options: &OutputOptions, layout: &Layout) -> Vec<Box<dyn Observer>> {
    let options = &OutputOptions { statistics: options.statistics || layout.solver_statistics, ..options.clone() };
    let out = Destination::of(layout.output_to_file.as_deref());
    let output: Box<dyn Observer> = if options.events {
        Box::new(events::EventLines { out, checks: None, account: None })
    } else if options.json_stream {
        Box::new(json_stream::JsonStream::new(out, options, layout))
    } else if options.output_mode == OutputMode::Xcsp {
        Box::new(xcsp::CompetitionLines::new(out))
    } else {
        Box::new(text::Text { listing: Listing::new(out, layout), options: options.clone(), layout: layout.clone() })
    };
    let is_live = io::stderr().is_terminal() && !options.verbose && !options.events;
    let mut observers = vec![output, Box::new(progress::Progress::new(options, is_live))];
    if let Some(file) = &layout.output_raw {
        observers.push(Box::new(raw::RawOutput(Destination::of(Some(file)))));
    }
    if io::stderr().is_terminal() && !options.events {
        observers.push(Box::new(last_word::LastWord::default()));
    }
    if options.verbose {
        log_to_standard_error();
        observers.push(Box::new(Log::default()));
    }
    observers
}

/// An application that has its own subscriber keeps it, and gets the log there.
fn log_to_standard_error() {
    let bare = tracing_subscriber::fmt::layer().without_time().with_level(false).with_target(false);
    let ours = Targets::new().with_target("sunlit", tracing::Level::INFO);
    tracing_subscriber::registry()
        .with(bare.with_writer(io::stderr).log_internal_errors(false))
        .with(ours)
        .try_init()
        .ok();
}

/// Tells a reader of the JSON stream of an error that kept a run from starting or ending.
pub fn announce_error(options: &OutputOptions, error: &anyhow::Error) {
    if options.json_stream {
        let verdict = Verdict::bare(sunlit_portfolio::event::Outcome::Error, Some(format!("{error:#}")));
        let summary = Summary { verdict, seconds: 0.0, statistics: BTreeMap::new() };
        json_stream::JsonStream::new(Destination::of(None), options, &Layout::default()).finish(&summary).ok();
    }
}
