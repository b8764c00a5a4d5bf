//! The model's decisions by name, index and enum member, which is how values pass from one compile to another.

mod data;
mod json;
mod layout;
mod matching;
mod output_model;
mod selection;

use std::collections::BTreeMap;
use std::fs;
use std::sync::Arc;

use anyhow::{Context, Result};
use sunlit_model::flatzinc::{Model, Type, Value};

pub use self::data::Data;
pub use self::json::best_solution;
use self::layout::{Labels, Layout, quoted};
pub use self::matching::Wish;
use self::output_model::OutputModel;
use crate::source_check::{Checker, Shape};

pub struct Names {
    decisions: Vec<(Arc<str>, Layout)>,
    /// Evaluates the user's expressions, unless the input is FlatZinc.
    source: Option<Arc<Checker>>,
}

impl Names {
    /// Those of the source that `model` was compiled from, or else what it prints.
    pub fn of(model: &Model, source: Option<Arc<Checker>>) -> Result<Self> {
        let Some(checker) = &source else {
            let outputs = OutputModel::new(model, String::new());
            let names = model.outputs.iter().map(|output| output.name.trim_matches('\''));
            let decisions = names.filter_map(|name| Some((name.into(), outputs.layout(name)?))).collect();
            return Ok(Self { decisions, source });
        };
        let text = fs::read_to_string(&checker.output_model).context("MiniZinc wrote no output model")?;
        let outputs = OutputModel::new(model, text);
        let declared =
            checker.text.decisions.iter().map(|decision| (decision.name.trim_matches('\''), &decision.shape));
        let (mut decisions, shapes): (Vec<_>, Vec<_>) =
            declared.filter_map(|(name, shape)| Some(((name.into(), outputs.layout(name)?), shape))).unzip();
        if checker.text.has_enums() {
            let mut each_type = |visit: &mut dyn FnMut(&str, &mut Labels)| {
                for ((_, layout), shape) in decisions.iter_mut().zip(&shapes) {
                    visit_types(model, layout, shape, 0, visit);
                }
            };
            let mut types = BTreeMap::new();
            each_type(&mut |ty, _| _ = types.entry(ty.to_owned()).or_default());
            look_up_enums(&mut types, checker).context("cannot list the members of the model's enums")?;
            each_type(&mut |ty, labels| *labels = types[ty].clone());
        }
        Ok(Self { decisions, source })
    }

    /// A solution as assignments in which every index and member has its name.
    pub fn write(&self, solution: &[Value]) -> String {
        let mut text = String::new();
        for (name, layout) in &self.decisions {
            text.extend([&quoted(name), " = "]);
            layout.write(solution, &mut text).expect("writing to a string cannot fail");
            text.push_str(";\n");
        }
        text
    }

    fn listed(&self) -> String {
        let names: Vec<_> = self.decisions.iter().map(|(name, _)| &**name).collect();
        if names.is_empty() { "none".into() } else { format!("{:.200}", names.join(", ")) }
    }
}

/// Calls `visit` with each index set and domain that may be part of an enum, as the model writes it.
fn visit_types(
    model: &Model,
    layout: &mut Layout,
    shape: &Shape,
    depth: usize,
    visit: &mut dyn FnMut(&str, &mut Labels),
) {
    match (layout, shape) {
        (Layout::Cell(cell), Shape::Scalar(scalar))
            if scalar.may_be_enum && matches!(cell.ty(model), Type::Int | Type::Set) =>
        {
            visit(&scalar.domain, &mut cell.labels);
        }
        (Layout::Row(row), Shape::Array(indices, element)) => {
            let index = indices.get(depth).map(|index| index.split_once(" in ").map_or(&**index, |(_, set)| set));
            index.filter(|index| !matches!(*index, "int" | "_")).inspect(|index| visit(index, &mut row.labels));
            let (shape, depth) = if depth + 1 < indices.len() { (shape, depth + 1) } else { (&**element, 0) };
            row.elements.iter_mut().for_each(|inner| visit_types(model, inner, shape, depth, visit));
        }
        (Layout::Fields(fields), Shape::Tuple(shapes)) => {
            fields.iter_mut().zip(shapes).for_each(|((_, field), shape)| visit_types(model, field, shape, 0, visit));
        }
        (Layout::Fields(fields), Shape::Record(shapes)) => {
            for (name, field) in fields {
                let shape = shapes.iter().find(|(declared, _)| declared.trim_matches('\'') == &**name);
                shape.inspect(|(_, shape)| visit_types(model, field, shape, 0, visit));
            }
        }
        _ => {}
    }
}

fn look_up_enums(types: &mut BTreeMap<String, Labels>, checker: &Checker) -> Result<()> {
    if types.is_empty() {
        return Ok(());
    }
    // The enum behind a set of plain integers is all of them, 0 included.
    let members = |ty: &String| {
        format!(
            "if 0 in enum2int(enum_of({ty})) then \"[]\" \
             else showJSON([show(sunlit_member) | sunlit_member in enum_of({ty})]) endif"
        )
    };
    let lists: Vec<_> = types.keys().map(members).collect();
    let found: Vec<Vec<String>> = checker.ask("", &format!(r#""[" ++ join(",", [{}]) ++ "]""#, lists.join(", ")))?;
    types.values_mut().zip(found).for_each(|(labels, members)| *labels = Labels::new(members));
    Ok(())
}
