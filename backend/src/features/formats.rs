//! Features as a table, JSON, CSV or ARFF.

use std::collections::BTreeMap;
use std::fmt::Write;

use anyhow::Result;
use console::style;
use sunlit_portfolio::features::{CATALOGUE, Features, MZN2FEAT_ONLY, STRUCTURAL};
use sunlit_system::text::{arff_quoted, inert};

/// How to write features.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// For people, with descriptions
    Table,
    /// An object from name to value; for several instances, one such object under each one's name
    Json,
    /// A row for each instance
    Csv,
    /// ASlib's feature_values.arff
    Arff,
}

/// An instance's name, and its features unless it failed.
pub type Row = (String, Option<Features>);

impl Format {
    /// The text for these rows. `is_list` says that there could have been several.
    pub fn render(self, rows: &[Row], is_list: bool) -> Result<String> {
        let done = rows.iter().filter_map(|(instance, features)| Some((instance.as_str(), features.as_ref()?)));
        let Some((_, first)) = done.clone().next() else { return Ok(String::new()) };
        let names = first.iter().map(|(name, _)| name);
        let mut text = String::new();
        match self {
            Self::Table => {
                for (instance, features) in done {
                    if is_list {
                        writeln!(text, "{}\n", style(instance.escape_debug()).bold().underlined())?;
                    }
                    table(features, &mut text)?;
                }
            }
            Self::Json if is_list => text = serde_json::to_string_pretty(&BTreeMap::from_iter(done))? + "\n",
            Self::Json => text = serde_json::to_string_pretty(first)? + "\n",
            Self::Csv => {
                let mut csv = csv::Writer::from_writer(Vec::new());
                csv.write_record(["instance"].into_iter().chain(names))?;
                for (instance, features) in done {
                    csv.write_record([inert(instance)].into_iter().chain(cells(features)))?;
                }
                text = String::from_utf8(csv.into_inner()?)?;
            }
            Self::Arff => {
                text += "@RELATION FEATURE_VALUES\n\n@ATTRIBUTE instance_id STRING\n@ATTRIBUTE repetition NUMERIC\n";
                text.extend(names.clone().map(|name| format!("@ATTRIBUTE {name} NUMERIC\n")));
                text += "\n@DATA\n";
                for (instance, features) in rows {
                    let cells = features.as_ref().map_or_else(|| vec!["?".into(); names.len()], cells);
                    writeln!(text, "{},1,{}", arff_quoted(instance), cells.join(","))?;
                }
            }
        }
        Ok(text)
    }
}

fn is_moderate(value: f64) -> bool {
    value == 0.0 || (1e-4..1e15).contains(&value.abs())
}

/// The values, in a form that reads back exactly.
fn cells(features: &Features) -> Vec<String> {
    features
        .iter()
        .map(|(_, value)| if is_moderate(value) { value.to_string() } else { format!("{value:e}") })
        .collect()
}

fn table(features: &Features, text: &mut String) -> std::fmt::Result {
    for entries in CATALOGUE.chunk_by(|a, b| a.group == b.group) {
        let group = entries[0].group;
        let entries = entries.iter().chain(MZN2FEAT_ONLY.iter().filter(|entry| entry.group == group));
        section(&group.to_string(), entries.map(|entry| (entry.name, entry.description)), features, text)?;
    }
    section("Structure", STRUCTURAL.iter().copied(), features, text)
}

/// Those of the names and descriptions that have a value, under a heading.
fn section<'a>(
    heading: &str,
    entries: impl Iterator<Item = (&'a str, &'a str)>,
    features: &Features,
    text: &mut String,
) -> std::fmt::Result {
    let present: Vec<_> = entries.filter_map(|entry| Some((entry, features.get(entry.0)?))).collect();
    if present.is_empty() {
        return Ok(());
    }
    writeln!(text, "{}", style(heading).bold())?;
    for ((name, description), value) in present {
        let decimals = if value.fract() == 0.0 { 0 } else { 4 };
        let value = if is_moderate(value) { format!("{value:.decimals$}") } else { format!("{value:.4e}") };
        writeln!(text, "  {name:<19}{value:>16}  {description}")?;
    }
    writeln!(text)
}
