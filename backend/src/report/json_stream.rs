//! MiniZinc's `--json-stream`.

use std::io::{self, Write};

use serde_json::{Map, Value, json};
use sunlit_portfolio::account::Account;
use sunlit_portfolio::conflict::Relaxation;
use sunlit_portfolio::event::{Event, EventKind, Outcome};

use super::listing::Timing;
use super::{Destination, Layout, Listing, Observer, OutputOptions, Summary};

pub struct JsonStream {
    listing: Listing,
    options: OutputOptions,
    tells_completion: bool,
}

/// A message with its type first, as MiniZinc writes it.
fn line(kind: &str, fields: &[(&str, Value)]) -> String {
    let fields: String = fields.iter().map(|(name, value)| format!(", \"{name}\": {value}")).collect();
    format!("{{\"type\": \"{kind}\"{fields}}}\n")
}

impl JsonStream {
    pub fn new(out: Destination, options: &OutputOptions, layout: &Layout) -> Self {
        let tells_completion = layout.search_complete_msg.as_deref() != Some("");
        Self { listing: Listing::new(out, layout), options: options.clone(), tells_completion }
    }

    fn message(&mut self, kind: &str, fields: &[(&str, Value)]) -> io::Result<()> {
        match kind {
            "warning" | "error" => Listing::aside(&line(kind, fields)),
            _ => self.listing.out.write_all(line(kind, fields).as_bytes()),
        }
    }

    fn milliseconds(&self, seconds: f64) -> Option<u64> {
        self.options.output_time.then_some((seconds * 1000.0) as u64)
    }
}

impl Observer for JsonStream {
    fn event(&mut self, event: &Event) -> io::Result<()> {
        match &event.kind {
            EventKind::Warning { message } => self.message("warning", &[("message", json!(message))]),
            EventKind::Conflict(conflict) => self.message(
                "conflict",
                &[("minimal", json!(conflict.minimal)), ("constraints", json!(conflict.constraints))],
            ),
            EventKind::Finished(_) => self.listing.release(),
            _ => Ok(()),
        }
    }

    fn solution(&mut self, text: &str, seconds: f64) -> io::Result<()> {
        // A checker's report is a message of its own, before the solution's.
        let (report, text) = text.split_at(text.trim_end().rfind('\n').map_or(0, |end| end + 1));
        Listing::aside(report)?;
        let timing = self.milliseconds(seconds).zip(text.trim_end().strip_suffix('}')).map(|(time, open)| Timing {
            solution: format!("{open}, \"time\": {time}}}\n"),
            alone: line("time", &[("time", json!(time))]),
        });
        self.listing.add(text, text.into(), timing)
    }

    fn compiler_output(&mut self, line: &str) -> io::Result<()> {
        Listing::aside(line)
    }

    fn account(&mut self, Account { changes, goals, alternatives, relaxed, .. }: &Account) -> io::Result<()> {
        self.listing.release()?;
        if let Some(Relaxation { constraints, weight, minimal, .. }) = relaxed {
            let fields = [("minimal", json!(minimal)), ("weight", json!(weight)), ("constraints", json!(constraints))];
            self.message("relaxed", &fields)?;
        }
        if let Some(changes) = changes {
            let fields = [
                ("compared", json!(changes.compared)),
                ("minimal", json!(changes.minimal)),
                ("values", json!(changes.values)),
            ];
            self.message("changes", &fields)?;
        }
        if !goals.is_empty() {
            self.message("goals", &[("goals", json!(goals))])?;
        }
        let Some(found) = alternatives else { return Ok(()) };
        let sizes = [("count", json!(found.count)), ("distance", json!(found.distance))];
        let claims = [("maximal", json!(found.maximal)), ("exhausted", json!(found.exhausted))];
        self.message("alternatives", &[sizes, claims].concat())
    }

    fn finish(&mut self, Summary { verdict, seconds, statistics }: &Summary) -> io::Result<()> {
        let is_error = verdict.outcome == Outcome::Error;
        match &verdict.message {
            Some(message) if is_error => {
                self.message("error", &[("what", json!("error")), ("message", json!(message))])?
            }
            Some(message) => self.message("warning", &[("message", json!(message))])?,
            None => {}
        }
        if self.options.statistics && !is_error {
            let typed = |value: &String| serde_json::from_str(value).unwrap_or_else(|_| json!(value));
            let statistics: Map<_, _> = statistics.iter().map(|(name, value)| (name.clone(), typed(value))).collect();
            self.message("statistics", &[("statistics", statistics.into())])?;
        }
        let status = match verdict.outcome {
            Outcome::Optimal | Outcome::AllSolutions if !self.tells_completion => return self.listing.out.flush(),
            Outcome::Optimal => "OPTIMAL_SOLUTION",
            Outcome::AllSolutions => "ALL_SOLUTIONS",
            Outcome::Unsatisfiable => "UNSATISFIABLE",
            Outcome::Unbounded => "UNBOUNDED",
            Outcome::Unknown => "UNKNOWN",
            Outcome::Error if verdict.message.is_some() => "ERROR",
            Outcome::Error => return Ok(()),
            Outcome::Satisfied => return self.listing.out.flush(),
        };
        let time = self.milliseconds(*seconds).map(|time| ("time", json!(time)));
        self.message("status", &[("status", json!(status))].into_iter().chain(time).collect::<Vec<_>>())?;
        self.listing.out.flush()
    }
}
