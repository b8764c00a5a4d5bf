//! An output item that prints the model's variables as JSON, with what MiniZinc's own JSON leaves out.
//!
//! An array is `{"index_sets": [SET, ...], "cells": [...]}`, a record `{"record": {...}}`,
//! and a tuple `{"tuple": [...]}`.

use super::SECTION;
use super::arrays::MOST_DIMENSIONS;
use super::names::string;
use crate::source_check::{Declaration, ModelText, Shape};

/// It has every variable that is not `no_output`, or only what is marked `add_to_output`, and `_objective`.
pub fn item(text: &ModelText, declarations: &[Declaration]) -> String {
    let has = |declaration: &Declaration, word: &str| declaration.annotations.iter().any(|own| own == word);
    let is_chosen = declarations.iter().any(|declaration| has(declaration, "add_to_output"));
    let is_shown = |declaration: &&Declaration| {
        let by_default = declaration.is_variable && !is_chosen && !has(declaration, "no_output");
        by_default || has(declaration, "add_to_output") || has(declaration, "output")
    };
    let fields = declarations.iter().filter(is_shown).map(|own| (own.name.as_str(), shown(&own.name, &own.shape, 0)));
    let objective = text.optimizes().then(|| ("_objective", "showJSON(_objective)".into()));
    format!("output :: \"{SECTION}\" [{}];\n", object(fields.chain(objective)))
}

/// A string expression for the JSON of `value`.
fn shown(value: &str, shape: &Shape, depth: usize) -> String {
    match shape {
        Shape::Array(indices, element) if indices.len() <= MOST_DIMENSIONS => {
            let index_sets = (1..=indices.len()).map(|number| match indices.len() {
                1 => format!("showJSON(index_set({value}))"),
                all => format!("showJSON(index_set_{number}of{all}({value}))"),
            });
            let cell = format!("sunlit_cell_{depth}");
            let cells = match **element {
                Shape::Scalar(_) => format!("showJSON(array1d({value}))"),
                _ => enclosed('[', &format!("{} | {cell} in array1d({value})", shown(&cell, element, depth + 1)), ']'),
            };
            object([("index_sets", list(index_sets)), ("cells", cells)])
        }
        Shape::Record(fields) => {
            let fields =
                fields.iter().map(|(name, shape)| (&**name, shown(&format!("({value}).{name}"), shape, depth)));
            object([("record", object(fields))])
        }
        Shape::Tuple(fields) => {
            let fields = (1..).zip(fields).map(|(place, shape)| shown(&format!("({value}).{place}"), shape, depth));
            object([("tuple", list(fields))])
        }
        Shape::Scalar(_) | Shape::Array(..) => format!("showJSON({value})"),
    }
}

fn object<'a>(fields: impl IntoIterator<Item = (&'a str, String)>) -> String {
    let field = |(name, value): (&str, _)| {
        format!("{} ++ {value}", string(&format!("{}:", serde_json::Value::from(name.trim_matches('\'')))))
    };
    enclosed('{', &fields.into_iter().map(field).collect::<Vec<_>>().join(",\n"), '}')
}

fn list(items: impl Iterator<Item = String>) -> String {
    enclosed('[', &items.collect::<Vec<_>>().join(", "), ']')
}

fn enclosed(open: char, strings: &str, close: char) -> String {
    format!("\"{open}\" ++ join(\",\", [{strings}]) ++ \"{close}\"")
}
