//! What `sunlit call` prints: the run's events, and between them MiniZinc's messages, each solution and the result.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Value, json};
use sunlit_portfolio::account::Account;
use sunlit_portfolio::checks::Checks;
use sunlit_portfolio::event::{Event, EventKind};
use sunlit_runner::binding::{self, SECTION};

use super::Observer;

/// Writes lines of JSON to standard output.
#[derive(Clone)]
pub struct Messages {
    /// That of the files that were written for the caller, who knows them by name alone.
    folder: String,
}

/// A line of MiniZinc's JSON stream.
#[derive(Deserialize)]
struct Streamed<'a> {
    #[serde(borrow)]
    output: BTreeMap<String, &'a RawValue>,
}

#[derive(Serialize)]
#[serde(tag = "type", rename = "values")]
struct Values<'a> {
    time: f64,
    /// In the model's order.
    values: &'a RawValue,
    /// What the model's own output items print.
    text: String,
}

impl Messages {
    pub fn new(folder: &Path) -> Self {
        Self { folder: format!("{}/", folder.display()) }
    }

    pub fn send(&self, message: &impl Serialize) -> io::Result<()> {
        let line = binding::restored(&serde_json::to_string(message)?).replace(&self.folder, "");
        io::stdout().write_all((line + "\n").as_bytes())
    }

    fn send_values(&self, Streamed { output }: &Streamed<'_>, time: f64) -> io::Result<()> {
        let section = |name| output.get(name).and_then(|text| serde_json::from_str::<String>(text.get()).ok());
        if let Some(ours) = section(SECTION) {
            let text = section("raw").unwrap_or_default().replacen(&ours, "", 1);
            return self.send(&Values { time, values: serde_json::from_str(&without_controls(&ours))?, text });
        }
        let values = output.get("json").ok_or_else(|| io::Error::other("MiniZinc printed no values"))?;
        self.send(&Values { time, values, text: String::new() })
    }
}

impl Observer for Messages {
    fn event(&mut self, event: &Event) -> io::Result<()> {
        match &event.kind {
            EventKind::Output { .. } | EventKind::Attempt { .. } => Ok(()),
            EventKind::Conflict(conflict) => {
                self.send(&json!({"type": "conflict", "conflict": conflict, "text": conflict.to_string()}))
            }
            _ => self.send(event),
        }
    }

    fn solution(&mut self, text: &str, seconds: f64) -> io::Result<()> {
        // A checker's report and traces come first.
        for line in text.lines() {
            match line.starts_with(r#"{"type": "solution""#) {
                true => self.send_values(&serde_json::from_str(&without_controls(line))?, seconds)?,
                false => self.compiler_output(line)?,
            }
        }
        Ok(())
    }

    fn compiler_output(&mut self, line: &str) -> io::Result<()> {
        let Ok(message) = serde_json::from_str::<Value>(&without_controls(line.trim_end())) else { return Ok(()) };
        self.send(&json!({"type": "minizinc", "message": message}))
    }

    fn checks(&mut self, checks: &Checks) {
        let words = [&checks.flat_model, &checks.source].map(|check| check.as_ref().map(ToString::to_string));
        let opinion = checks.second_opinion.as_ref().map(ToString::to_string);
        let checks = json!({"flat_model": words[0], "source": words[1], "second_opinion": opinion});
        // The final event cannot be written either, and that ends the run.
        self.send(&json!({"type": "checks", "checks": checks})).ok();
    }

    fn account(&mut self, account: &Account) -> io::Result<()> {
        let mut account = account.clone();
        // Each has been sent as values.
        account.alternatives.iter_mut().for_each(|alternatives| alternatives.outputs.clear());
        self.send(&json!({"type": "account", "findings": account.findings(), "account": account}))
    }
}

/// MiniZinc leaves most control characters in its JSON strings as they are.
fn without_controls(json: &str) -> Cow<'_, str> {
    let is_raw = |letter: char| letter < ' ';
    let escaped = |letter: char| if is_raw(letter) { format!("\\u{:04x}", letter as u32) } else { letter.into() };
    if json.contains(is_raw) { json.chars().map(escaped).collect() } else { json.into() }
}
