//! Recovers the names of arrays from MiniZinc's output model.

use super::parts;
use crate::flatzinc::Model;

type IndexSets = Vec<(i64, i64)>;

/// Gives printed arrays the names and shapes that they have in the source model.
///
/// MiniZinc flattens every array that is not a vector indexed from 1 under a made-up name, and only
/// its .ozn file has `array [...] of int: x = array2d(1..3,0..1,X_INTRODUCED_16_);`. The renamed
/// model is for [`synthesize`](crate::search::synthesize): its output no longer fits that file.
///
/// The variables inside optional values, records and tuples become outputs too, with names such as `job[].start`.
pub fn restore_names(model: &mut Model, ozn: &str) {
    for (name, index_sets, flat_name) in ozn.lines().filter_map(reshaping) {
        if let Some(output) = model.outputs.iter_mut().find(|output| *output.name == *flat_name) {
            output.name = name.into();
            output.index_sets = index_sets;
        }
    }
    let parts = parts::outputs(model, ozn);
    model.outputs.extend(parts);
}

/// The name, the index ranges and the flat array in a line that gives a flat array its shape.
fn reshaping(line: &str) -> Option<(&str, IndexSets, &str)> {
    let (declaration, call) = line.strip_prefix("array [")?.trim_end().strip_suffix(");")?.rsplit_once(" = array")?;
    let name = match declaration.strip_suffix('\'') {
        Some(quoted) => &declaration[quoted.rfind('\'')?..],
        None => declaration.rsplit_once(": ")?.1,
    };
    let (ranges, flat_name) = call.split_once('(')?.1.rsplit_once(',')?;
    let range = |text: &str| {
        let (low, high) = text.split_once("..")?;
        Some((low.trim_matches(['(', ')']).parse().ok()?, high.trim_matches(['(', ')']).parse().ok()?))
    };
    Some((name, ranges.split(',').map(range).collect::<Option<_>>()?, flat_name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_only_the_lines_that_shape_an_array() {
        let line = "array [C,-1..1] of int: 'a: b' = array2d(1..3,-1..1,X_INTRODUCED_16_);\r";
        assert_eq!(reshaping(line), Some(("'a: b'", vec![(1, 3), (-1, 1)], "X_INTRODUCED_16_")));
        for other in ["array [1..2] of bool: b;", "array [0..1] of int: c = array1d(0..1,[4,5]);", "array [", ""] {
            assert_eq!(reshaping(other), None);
        }
    }
}
