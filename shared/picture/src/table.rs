//! The two-dimensional arrays that a model prints, as grids.

use sunlit_model::flatzinc::{Model, Output, Term, Value};

use crate::drawing::{Drawing, Figure, Table, Tile, Tone, extent};
use crate::legend::{Legend, length};

const MOST_TABLES: usize = 4;
const MOST_ROWS: usize = 100;
const MOST_COLUMNS: usize = 60;
/// Integers within a range this short are kinds, not amounts.
const FEW_VALUES: f64 = 8.0;

pub fn draw_all<'a>(model: &'a Model, legend: &'a Legend, solution: &'a [Value]) -> impl Iterator<Item = Drawing> + 'a {
    model.outputs.iter().filter_map(|output| draw(output, model, legend, solution)).take(MOST_TABLES)
}

fn draw(output: &Output, model: &Model, legend: &Legend, solution: &[Value]) -> Option<Drawing> {
    let Output { name, value, index_sets } = output;
    let [rows, columns, ref layers @ ..] = index_sets[..] else { return None };
    let (terms, width) = (value.terms(), length(columns));
    let value_of = |&term: &Term| model.value_of(term, solution);
    let (values, range): (Vec<Option<Value>>, _) = match *layers {
        _ if terms.is_empty() => return None,
        [] => (terms.iter().map(value_of).map(Some).collect(), range_of(terms, model, solution)),
        // Flags along a third index, of which at most one is set, choose that index.
        [layer] => {
            let choices = terms.chunks(length(layer).max(1)).map(|flags| chosen(flags.iter().map(value_of), layer.0));
            (choices.collect::<Option<_>>()?, [layer.0 as f64, layer.1 as f64])
        }
        _ => return None,
    };
    let is_kind = !layers.is_empty() || legend.members(name, 2).is_some();
    let tile = |value: &Option<Value>| match value {
        Some(value) => Tile { text: legend.label(name, 2, value), tone: tone(value, range, is_kind) },
        None => Tile { text: String::new(), tone: Tone::Level(0) },
    };
    let index = |place: usize, index: i64| legend.label(name, place, &Value::Int(index));
    let lines = (rows.0..=rows.1).zip(values.chunks(width.max(1))).take(MOST_ROWS);
    let table = Table {
        columns: (columns.0..=columns.1).take(MOST_COLUMNS).map(|column| index(1, column)).collect(),
        rows: lines.map(|(row, line)| (index(0, row), line.iter().take(MOST_COLUMNS).map(tile).collect())).collect(),
    };
    let (height, shown) = (length(rows), (table.rows.len(), table.columns.len()));
    let note =
        (shown != (height, width)).then(|| format!("The first {} × {} of {height} × {width}.", shown.0, shown.1));
    Some(Drawing { title: name.to_string(), note, figure: Figure::Table(table) })
}

/// The index of the one flag that is set, or that none is. `None` if these are no such flags.
fn chosen(flags: impl Iterator<Item = Value>, first: i64) -> Option<Option<Value>> {
    let mut set = (first..).zip(flags).filter(|(_, flag)| flag.as_int() != Some(0));
    match (set.next(), set.next()) {
        (None, _) => Some(None),
        (Some((index, flag)), None) if flag.as_int() == Some(1) => Some(Some(Value::Int(index))),
        _ => None,
    }
}

fn number(value: &Value) -> f64 {
    match value {
        Value::Float(number) => *number,
        Value::Set(set) => set.len() as f64,
        other => other.as_int().unwrap_or(0) as f64,
    }
}

fn range_of(terms: &[Term], model: &Model, solution: &[Value]) -> [f64; 2] {
    extent(terms.iter().map(|&term| number(&model.value_of(term, solution))))
}

fn tone(value: &Value, [low, high]: [f64; 2], is_kind: bool) -> Tone {
    match *value {
        Value::Int(kind) if is_kind || (kind != 0 && high - low < FEW_VALUES) => {
            Tone::Group(kind.wrapping_sub(1).rem_euclid(1 << 16) as usize)
        }
        Value::Int(0) | Value::Bool(false) if low >= 0.0 => Tone::Level(0),
        Value::Bool(true) => Tone::Group(0),
        _ => Tone::Level((100.0 * (number(value) - low) / (high - low)) as u8),
    }
}
