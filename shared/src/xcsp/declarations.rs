//! Declaring and printing the variables in MiniZinc, under the instance's own names.

use std::fmt::Write;
use std::rc::Rc;

use super::expression::{SetLiteral, join};
use super::variables::{Cell, Declaration, Variables};
use crate::flatzinc::IntSet;

const KEYWORDS: &str = "ann annotation any array bool case constraint default diff div else elseif endif enum false \
    float function if in include infinity int intersect let list maximize minimize mod not of op opt output par \
    predicate record satisfy set solve string subset superset symdiff test then true tuple type union var \
    variant_record where xor";

/// What MiniZinc's libraries declare, which no model can declare again even in quotes.
const TAKEN: &str = "add_to_output annotated_expression anti_first_fail array_check_form bounds bounds_propagation \
    cache_result complete computed_domain debug_mode discard_explanations dom_w_deg domain domain_change_constraint \
    domain_propagation empty_annotation first_fail impact input_order is_defined_var is_reverse_map largest \
    largest_smallest max_regret maybe_partial most_constrained no_cse no_output occurrence output_only output_var \
    random random_order restart_none smallest smallest_largest store_explanations value_propagation \
    var_is_introduced NEURON_TYPE _objective _output _checker";
const TAKEN_PREFIXES: &str =
    "xcsp_ mzn_ X_INTRODUCED_ X_SUNLIT_ NT_ ctx_ promise_ indomain outdomain_ action_ afc_ explain_";

fn is_taken(name: &str) -> bool {
    TAKEN.split(' ').any(|taken| taken == name) || TAKEN_PREFIXES.split(' ').any(|prefix| name.starts_with(prefix))
}

/// The identifier of a variable. One whose name would need quotes, which FlatZinc solvers do not all
/// read, gets a plain one and is printed through a second declaration.
pub fn identifier(name: &str, symbolic: bool, position: usize) -> String {
    let is_plain = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && !KEYWORDS.split(' ').any(|keyword| keyword == name);
    if is_plain && !symbolic && !is_taken(name) { name.into() } else { format!("xcsp_var_{position}") }
}

pub fn declare(variables: &Variables) -> String {
    let mut text = String::new();
    if !variables.symbols.is_empty() {
        let symbols = join(variables.symbols.iter().map(|symbol| format!("\"{symbol}\"")), ", ");
        let _ = writeln!(text, "array [int] of string: xcsp_symbols = [{symbols}];");
    }
    for declaration in &variables.declarations {
        let _ = write_declaration(declaration, variables, &mut text);
    }
    text
}

fn write_declaration(declaration: &Rc<Declaration>, variables: &Variables, text: &mut String) -> std::fmt::Result {
    let Declaration { name, identifier, sizes, domains, symbolic } = &**declaration;
    let distinct = domains.chunk_by(PartialEq::eq).filter_map(|run| run[0].as_ref());
    let mut all = IntSet::from_ranges(distinct.flat_map(IntSet::ranges).copied());
    if domains.iter().all(Option::is_none) {
        all = IntSet::range(1, 1);
    }
    if !sizes.is_empty() {
        write!(text, "array [{}] of ", join(sizes.iter().map(|size| format!("0..{}", size - 1)), ", "))?;
    }
    let ty = if all.is_bounded() { SetLiteral(&all).to_string() } else { "int".into() };
    if identifier == name {
        writeln!(text, "var {ty}: {identifier} :: add_to_output;")?;
    } else {
        let mut shown = name.clone() + if is_taken(name) { "_" } else { "" };
        while shown != *name && variables.contains(&shown) {
            shown.push('_');
        }
        let value = match (symbolic, sizes.is_empty()) {
            (false, _) => format!("fix({identifier})"),
            (true, true) => format!("xcsp_symbols[fix({identifier})]"),
            (true, false) => format!("arrayXd({identifier}, [xcsp_symbols[fix(xcsp_v)] | xcsp_v in {identifier}])"),
        };
        writeln!(text, "var {ty}: {identifier};\nany: '{shown}' :: output_only :: add_to_output = {value};")?;
    }
    // A hole is fixed, so that it does not multiply the solutions.
    let filler = all.ranges().first().map_or(0, |&(low, high)| if low == i64::MIN { high.min(0) } else { low });
    for (offset, domain) in domains.iter().enumerate() {
        let cell = Cell { declaration: declaration.clone(), offset };
        match domain {
            None => writeln!(text, "constraint {cell} = {filler};")?,
            Some(domain) if domain.is_bounded() && *domain == all => {}
            Some(domain) if *domain == IntSet::UNBOUNDED => {}
            Some(domain) => writeln!(text, "constraint {};", SetLiteral(domain).contains(&cell))?,
        }
    }
    Ok(())
}

/// An expression for the values of a declaration, row by row, with `*` for a hole.
fn values(declaration: &Declaration, separator: &str) -> String {
    let shown = |value: &str| {
        if declaration.symbolic { format!("xcsp_symbols[fix({value})]") } else { format!("show({value})") }
    };
    let identifier = &declaration.identifier;
    if declaration.sizes.is_empty() {
        return shown(identifier);
    }
    let positions = (1..).zip(&declaration.domains);
    let holes: IntSet = positions.filter(|(_, domain)| domain.is_none()).map(|(position, _)| position).collect();
    if holes.is_empty() {
        return format!("join(\"{separator}\", [{} | xcsp_v in {identifier}])", shown("xcsp_v"));
    }
    format!(
        "join(\"{separator}\", let {{ any: xcsp_all = array1d({identifier}); set of int: xcsp_holes = {}; }} in \
         [if xcsp_i in xcsp_holes then \"*\" else {} endif | xcsp_i in index_set(xcsp_all)])",
        SetLiteral(&holes),
        shown("xcsp_all[xcsp_i]")
    )
}

/// The strings that print `name = value;` for each declaration.
pub fn assignments(variables: &Variables) -> String {
    let line = |declaration: &Rc<Declaration>| {
        let (open, close) = if declaration.sizes.is_empty() { ("", "") } else { ("[", "]") };
        format!("  \"{} = {open}\", {}, \"{close};\\n\",\n", declaration.name, values(declaration, ", "))
    };
    variables.declarations.iter().map(line).collect()
}

/// The strings that print every value, each after a space.
pub fn all_values(variables: &Variables) -> String {
    variables.declarations.iter().map(|declaration| format!("  \" \", {},\n", values(declaration, " "))).collect()
}
