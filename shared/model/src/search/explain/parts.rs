//! Finds the variables inside optional values, records and tuples.
//!
//! FlatZinc has these only as loose variables with made-up names, which MiniZinc's output model puts together again.

use std::collections::BTreeMap;

use super::names::is_own;
use crate::flatzinc::{Arg, Model, Output, Term};
use crate::source::brackets::{Unit, inside, split};
use crate::source::tokens::{Token, tokens};

/// In a path, every entry of an array.
const EACH: &str = "[]";
/// No type is nested deeper, and definitions that go in a circle end here.
const DEEPEST: usize = 32;

/// An output for each part of a declaration, named by its path, such as `job[].start` or `occurs(task[])`.
pub fn outputs(model: &Model, ozn: &str) -> Vec<Output> {
    let declarations = ozn.lines().filter(|line| !line.starts_with("output") && !line.starts_with("function"));
    let declarations: Vec<Vec<Token>> = declarations.map(|line| tokens(line).collect()).collect();
    let (own, definitions): (BTreeMap<_, _>, _) =
        declarations.iter().filter_map(|line| definition(line)).partition(|(name, _)| is_own(name));
    let printed = model.outputs.iter().filter(|output| !is_own(&output.name)).map(|output| (&*output.name, output));
    let mut walk = Walk { printed: printed.collect(), definitions, parts: BTreeMap::new() };
    for (name, value) in own {
        walk.visit(name, value, 0);
    }
    let output = |(path, terms): (String, Vec<Term>)| match (path.contains(EACH), &terms[..]) {
        (false, &[term]) => Output { name: path.into(), value: Arg::Term(term), index_sets: Vec::new() },
        _ => Output { name: path.into(), index_sets: vec![(1, terms.len() as i64)], value: Arg::Array(terms.into()) },
    };
    walk.parts.into_iter().filter(|(path, _)| is_path(path)).map(output).collect()
}

/// Whether it names a part of a declaration. Its positions are not those of the source, which has the constants too.
pub fn is_path(name: &str) -> bool {
    tokens(name).nth(1).is_some()
}

/// A MiniZinc expression for a path. It is a list if the path goes through an array.
pub fn expression(path: &str) -> String {
    let steps: Vec<&str> = tokens(path).map(|token| token.text).collect();
    let (is_presence, steps) = match &steps[..] {
        [call, "(", steps @ .., ")"] => (*call == "occurs", steps),
        steps => (false, steps),
    };
    // The entries must not hide the declaration.
    let letter = if path.contains("e1") { 'f' } else { 'e' };
    let (mut value, mut generators) = (String::new(), Vec::new());
    for &step in steps.iter().filter(|&&step| step != "]") {
        if step == "[" {
            let entry = format!("{letter}{}", generators.len() + 1);
            generators.push(format!("{entry} in array1d({value})"));
            value = entry;
        } else {
            value += step;
        }
    }
    // A search takes optional values as they are.
    let value = if is_presence { format!("occurs({value})") } else { value };
    if generators.is_empty() { value } else { format!("[{value} | {}]", generators.join(", ")) }
}

/// The name and the value in `type: name = value;`.
fn definition<'a>(line: Unit<'a>) -> Option<(&'a str, Unit<'a>)> {
    let [declared, value] = split(split(line, &[";"])[0], &["="])[..] else { return None };
    Some((split(declared, &["::"])[0].last()?.text, value))
}

struct Walk<'a> {
    printed: BTreeMap<&'a str, &'a Output>,
    definitions: BTreeMap<&'a str, Unit<'a>>,
    parts: BTreeMap<String, Vec<Term>>,
}

impl<'a> Walk<'a> {
    fn visit(&mut self, path: &str, value: Unit<'a>, depth: usize) {
        let (Some((first, rest)), depth @ ..DEEPEST) = (value.split_first(), depth + 1) else { return };
        if let Some(entries) = inside(value, "[") {
            let path = format!("{path}{EACH}");
            split(entries, &[",", "|"]).into_iter().for_each(|entry| self.visit(&path, entry, depth));
        } else if let Some(fields) = inside(value, "(") {
            for (field, position) in split(fields, &[","]).into_iter().zip(1..) {
                match field {
                    [name, colon, value @ ..] if colon.text == ":" => {
                        self.visit(&format!("{path}.{}", name.text), value, depth);
                    }
                    _ => self.visit(&format!("{path}.{position}"), field, depth),
                }
            }
        } else if let Some(arguments) = inside(rest, "(") {
            match split(arguments, &[","])[..] {
                [occurs, value] if first.text == "reverse_map_var_opt" => {
                    self.visit(&format!("occurs({path})"), occurs, depth);
                    self.visit(&format!("deopt({path})"), value, depth);
                }
                [.., entries] if first.text.starts_with("array") => self.visit(path, entries, depth),
                _ => {}
            }
        } else if let ([], Some(Output { value, index_sets, .. })) = (rest, self.printed.get(first.text)) {
            let path = if index_sets.is_empty() { path.to_owned() } else { format!("{path}{EACH}") };
            self.parts.entry(path).or_default().extend(value.terms());
        } else if let ([], Some(value)) = (rest, self.definitions.get(first.text)) {
            self.visit(path, value, depth);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::flatzinc;

    fn expressions(ozn: &str) -> Vec<String> {
        let flat = "var bool: X_INTRODUCED_0_ :: output_var; var 0..3: X_INTRODUCED_1_ :: output_var; solve satisfy;";
        outputs(&flatzinc::read(flat.as_bytes()).unwrap(), ozn).iter().map(|part| expression(&part.name)).collect()
    }

    #[test]
    fn a_part_is_found_through_arrays_records_and_tuples() {
        let ozn = "array [A,1..1] of record(tuple(int, opt int): 'a[]'): job = [|X_INTRODUCED_2_|];
            record(tuple(int, opt int): 'a[]'): X_INTRODUCED_2_ = ('a[]': (-7,X_INTRODUCED_3_));
            opt int: X_INTRODUCED_3_ = reverse_map_var_opt(X_INTRODUCED_0_,X_INTRODUCED_1_);";
        assert_eq!(
            expressions(ozn),
            ["[e1.'a[]'.2 | e1 in array1d(job)]", "[occurs(e1.'a[]'.2) | e1 in array1d(job)]"]
        );
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn nothing_is_found_where_no_variable_is_named(value in r"([\[\](),|:;=é']|_a|array1d|reverse_map_var_opt){0,12}") {
            let ozn = format!("int: x = {value};\nint: _a = [_a];");
            prop_assert!(expressions(&ozn).is_empty());
        }
    }
}
