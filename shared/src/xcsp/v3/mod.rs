//! XCSP3-core: Boussemart, Lecoutre, Audemard and Piette, arXiv:2009.00514.

mod comparison;
mod connection;
mod constraints;
mod counting;
mod declare;
mod language;
mod objective;
mod packing;
mod reading;

use constraints::Translator;

use super::expression::join;
use super::xml::Element;
use super::{Converted, Result, declarations};

/// The attributes that any element may have.
const COMMON_ATTRIBUTES: [&str; 4] = ["id", "class", "note", "as"];

/// The further attributes that an element may have. Any other, such as `reifiedBy`, would change the meaning.
fn attributes_of(element: &str) -> &'static [&'static str] {
    match element {
        "var" | "minimize" | "maximize" => &["type"],
        "array" => &["type", "size"],
        "domain" => &["for"],
        "objectives" => &["combination"],
        "list" => &["startIndex", "offset", "collect"],
        "matrix" => &["startRowIndex", "startColIndex"],
        "conditions" | "circuit" | "channel" => &["startIndex"],
        "index" | "maximumArg" | "minimumArg" => &["rank"],
        "values" => &["closed", "covered"],
        "supports" | "conflicts" => &["order", "unclean"],
        "slide" => &["circular"],
        "noOverlap" => &["zeroIgnored"],
        "ordered" | "lex" => &["case"],
        _ => &[],
    }
}

fn check_attributes(element: &Element) -> Result<()> {
    let is_known = |name: &str| COMMON_ATTRIBUTES.contains(&name) || attributes_of(&element.name).contains(&name);
    match element.attributes.iter().find(|(name, _)| !is_known(name)) {
        Some((name, _)) => Err(element.unsupported_value(name)),
        None => element.children().iter().try_for_each(check_attributes),
    }
}

pub fn translate(root: &Element) -> Result<Converted> {
    if !matches!(root.required_attribute("type")?, "CSP" | "COP") {
        return Err(root.unsupported_value("type"));
    }
    root.allow_children("variables constraints objectives annotations")?;
    root.children().iter().filter(|child| child.name != "annotations").try_for_each(check_attributes)?;
    let variables = declare::variables(root.required_child("variables")?)?;
    let mut translator = Translator::new(&variables);
    if let Some(constraints) = root.child("constraints") {
        translator.block(constraints)?;
    }
    let solve = objective::solve_item(root, &mut translator)?;
    let names =
        variables.declarations.iter().map(|variable| variable.name.clone() + &"[]".repeat(variable.sizes.len()));
    let competition = format!(
        "  \"v <instantiation type=\\\"solution\\\"> <list> {} </list> <values>\",\n{}  \" </values> </instantiation>\\n\",\n",
        join(names, " "),
        declarations::all_values(&variables),
    );
    Ok(translator.writer.finish(&variables, &solve, &competition))
}
