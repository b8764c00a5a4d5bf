//! The values of a saved run as JSON.

use anyhow::{Context, Result};
use serde_json::{Value as Json, json};
use sunlit_portfolio::api::BestSolution;
use sunlit_portfolio::record::SavedRun;

use super::data::{ABSENT, Data, Entry};

/// The solution that a saved run has by name, if it has one.
pub fn best_solution(run: &SavedRun) -> Result<Option<BestSolution>> {
    let Some(values) = &run.additions.values else { return Ok(None) };
    let mut best = BestSolution::default();
    best.objective = run.additions.objective;
    for (name, data) in Data::of_dzn(values).context("the saved values are damaged")? {
        let rows = std::iter::successors(as_list(&data), |row| as_list(&row.first()?.1));
        let index_sets: Vec<_> = rows.map(indices).collect();
        best.index_sets.extend((!index_sets.is_empty()).then(|| (name.clone(), index_sets)));
        best.values.insert(name, value(&data));
    }
    Ok(Some(best))
}

fn as_list(data: &Data) -> Option<&[Entry]> {
    if let Data::List(entries) = data { Some(entries) } else { None }
}

/// Of integer indices only the first is written.
fn indices(entries: &[Entry]) -> Vec<Json> {
    let first = entries.first().and_then(|(index, _)| index.as_ref()?.parse().ok()).unwrap_or(1_i64);
    entries.iter().zip(first..).map(|((index, _), counted)| index.as_deref().map_or(json!(counted), word)).collect()
}

fn word(text: &str) -> Json {
    let plain = serde_json::from_str(text).ok().filter(|value: &Json| value.is_number() || value.is_boolean());
    plain.unwrap_or_else(|| if text == ABSENT { Json::Null } else { text.into() })
}

fn value(data: &Data) -> Json {
    match data {
        Data::Word(text) => word(text),
        Data::Set(ranges) => {
            let range =
                |(low, high): &(String, String)| if low == high { word(low) } else { json!([word(low), word(high)]) };
            json!({"set": ranges.iter().map(range).collect::<Json>()})
        }
        // A tuple's fields are numbered.
        Data::Fields(fields) if fields.first().is_some_and(|(name, _)| name.as_deref() != Some("1")) => {
            fields.iter().map(|(name, field)| (name.clone().unwrap_or_default(), value(field))).collect()
        }
        Data::List(entries) | Data::Fields(entries) => entries.iter().map(|(_, entry)| value(entry)).collect(),
        Data::Shaped(_, list) => value(list),
    }
}
