//! `<var>` and `<array>`.

use crate::flatzinc::IntSet;
use crate::xcsp::Result;
use crate::xcsp::variables::{Selection, Variables, integer_set};
use crate::xcsp::xml::Element;

pub fn variables(section: &Element) -> Result<Variables> {
    section.allow_children("var+ array+")?;
    let mut variables = Variables::default();
    for element in section.children() {
        declare(element, &mut variables)?;
    }
    Ok(variables)
}

fn declare(element: &Element, variables: &mut Variables) -> Result<()> {
    let symbolic = match element.attribute("type") {
        Some("symbolic") => true,
        Some("integer") => false,
        // A copy of a symbolic variable need not repeat the type.
        None => element.attribute("as").and_then(|id| variables.get(id)).is_some_and(|original| original.symbolic),
        Some(_) => return Err(element.unsupported_value("type")),
    };
    let sizes = if element.name == "array" { sizes(element)? } else { Vec::new() };
    let mut domains = vec![None; element.locate(variables.room_for(&sizes))?];
    element.allow_children(if sizes.is_empty() { "" } else { "domain+" })?;
    let mut domain_of = |element: &Element| {
        let symbols = element.text().split_whitespace().map(|symbol| variables.add_symbol(symbol));
        element.locate(if symbolic { symbols.collect::<Result<IntSet, _>>() } else { integer_set(element.text()) })
    };
    if element.children().is_empty() {
        domains.fill(Some(domain_of(element)?));
    }
    let mut others = None;
    for part in element.children() {
        let domain = domain_of(part)?;
        for reference in part.required_attribute("for")?.split_whitespace() {
            if reference == "others" {
                others = Some(domain.clone());
                continue;
            }
            let selection = reference.find('[').and_then(|start| Selection::parse(&reference[start..], &sizes));
            for offset in selection.ok_or_else(|| part.error(format!("`{reference}` does not fit the array")))?.offsets
            {
                if domains[offset].replace(domain.clone()).is_some() {
                    return Err(part.error(format!("`{reference}` has a domain already")));
                }
            }
        }
    }
    domains.iter_mut().filter(|domain| domain.is_none()).for_each(|domain| domain.clone_from(&others));
    element.locate(variables.declare(element.required_attribute("id")?, sizes, domains, symbolic))
}

fn sizes(array: &Element) -> Result<Vec<usize>> {
    let parts = array.required_attribute("size")?.split_terminator(']');
    let sizes: Option<Vec<_>> = parts.map(|part| part.trim().strip_prefix('[')?.trim().parse().ok()).collect();
    sizes.filter(|sizes| !sizes.is_empty()).ok_or_else(|| array.unsupported_value("size"))
}
