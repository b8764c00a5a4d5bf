//! MiniZinc's plain output.

use std::io::{self, Write};

use sunlit_portfolio::account::Account;
use sunlit_portfolio::event::{Event, EventKind, Outcome};

use super::listing::Timing;
use super::{Layout, Listing, Observer, OutputOptions, Summary};

pub struct Text {
    pub listing: Listing,
    pub options: OutputOptions,
    pub layout: Layout,
}

impl Text {
    fn elapsed(&self, seconds: f64) -> Option<String> {
        self.options.output_time.then(|| format!("% time elapsed: {seconds:.2} s\n"))
    }

    /// What a study has found must not be lost with the comments.
    fn comment(&mut self, line: &str) -> io::Result<()> {
        if self.layout.no_output_comments {
            writeln!(io::stderr(), "{line}").ok();
            return Ok(());
        }
        writeln!(self.listing.out, "% {line}")
    }
}

/// The report of a solution checker, and the solution that follows it.
fn split_report(text: &str) -> (&str, &str) {
    let has_report = text.starts_with("% Solution checker report:\n");
    let report = text.split_inclusive('\n').take_while(|line| has_report && line.starts_with("% "));
    text.split_at(report.map(str::len).sum())
}

impl Observer for Text {
    fn event(&mut self, event: &Event) -> io::Result<()> {
        match &event.kind {
            EventKind::Conflict(conflict) => conflict.to_string().lines().try_for_each(|line| self.comment(line)),
            EventKind::Finished(_) => self.listing.release(),
            _ => Ok(()),
        }
    }

    fn solution(&mut self, text: &str, seconds: f64) -> io::Result<()> {
        let ((report, text), separator) = (split_report(text), self.layout.separator());
        Listing::aside(report)?;
        let timing = self.elapsed(seconds).map(|alone| Timing { solution: [text, &alone, &separator].concat(), alone });
        self.listing.add(text, [text, &separator].concat(), timing)
    }

    fn compiler_output(&mut self, line: &str) -> io::Result<()> {
        Listing::aside(line)
    }

    fn account(&mut self, account: &Account) -> io::Result<()> {
        self.listing.release()?;
        account.findings().iter().try_for_each(|line| self.comment(line))
    }

    fn finish(&mut self, Summary { verdict, seconds, statistics }: &Summary) -> io::Result<()> {
        if let Some(status) = self.layout.status(verdict) {
            let elapsed = self.elapsed(*seconds).unwrap_or_default();
            write!(self.listing.out, "{status}{elapsed}")?;
        }
        if verdict.outcome == Outcome::Error {
            return io::stdout().flush();
        }
        if self.options.statistics {
            // A solver's statistics are comments. The count of solutions is MiniZinc's own.
            let is_shown = |name: &str| !self.layout.no_output_comments || name == "nSolutions";
            for (name, value) in statistics.iter().filter(|(name, _)| is_shown(name)) {
                writeln!(self.listing.out, "%%%mzn-stat: {name}={value}")?;
            }
            writeln!(self.listing.out, "%%%mzn-stat-end")?;
        }
        self.listing.out.flush()
    }
}
