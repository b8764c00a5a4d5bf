//! The breaking of symmetries as MiniZinc source. It picks entries by position, so it fits only the data at hand.
//!
//! Entries are written `array1d(x)[k]`, which is valid whether `x` is indexed by integers or by enums.

use super::names::{Names, Place};
use super::parts::is_path;
use super::pieces::{Piece, join};
use crate::flatzinc::VarId;
use crate::flatzinc::write::commas;
use crate::search::symmetry::Breaker;

/// Items that post the breakers. Each stops before its first variable that has no name, which
/// weakens it and keeps it valid.
pub fn constraints(names: &Names, breakers: &[Breaker]) -> String {
    let is_named = |id: &&VarId| names.place(**id).is_some_and(|place| !is_path(place.name()));
    let named = |variables: &[VarId]| variables.iter().take_while(is_named).count();
    let calls = breakers.iter().filter_map(|breaker| match breaker {
        Breaker::Precedence { values, variables } => {
            let variables = list(names, &variables[..named(variables)])?;
            Some(("value_precede_chain", format!("[{}], {variables}", commas(values.iter()))))
        }
        Breaker::Lex { lesser, greater } => {
            let length = named(lesser).min(named(greater));
            Some(("lex_lesseq", format!("{}, {}", list(names, &lesser[..length])?, list(names, &greater[..length])?)))
        }
    });
    let calls: Vec<_> = calls.collect();
    let mut includes: Vec<_> = calls.iter().map(|(name, _)| format!("include \"{name}.mzn\";\n")).collect();
    includes.dedup();
    let items = calls.iter().map(|(name, args)| format!("constraint symmetry_breaking_constraint({name}({args}));\n"));
    includes.into_iter().chain(items).collect()
}

/// An array expression for those of the variables that have names, in order.
pub fn list(names: &Names, variables: &[VarId]) -> Option<String> {
    let named: Vec<(VarId, Place)> = variables.iter().filter_map(|&id| Some((id, names.place(id)?))).collect();
    let piece = |run: &[(VarId, Place)]| {
        let text = match *run {
            [(_, Place::Scalar(name))] => name.to_owned(),
            [(_, Place::Entry(array, offset))] => format!("array1d({})[{}]", array.name, offset + 1),
            _ => entries(&run.iter().map(|&(_, place)| place).collect::<Vec<_>>())?,
        };
        Some(Piece::new(names, run[0].0, text, run.len() > 1))
    };
    join(&named.chunk_by(|(_, a), (_, b)| a.name() == b.name()).filter_map(piece).collect::<Vec<_>>())
}

/// An expression for several entries of one array.
fn entries(run: &[Place]) -> Option<String> {
    let &Place::Entry(array, _) = run.first()? else { return None };
    let position = |place: &Place| if let Place::Entry(_, offset) = place { Some(offset + 1) } else { None };
    let positions: Vec<usize> = run.iter().filter_map(position).collect();
    let name = &array.name;
    let is_whole = positions.iter().copied().eq(1..=array.value.terms().len());
    // `i` could be the array's own name.
    let index = if **name == *"i" { 'j' } else { 'i' };
    Some(match positions[..] {
        _ if is_whole => format!("array1d({name})"),
        [first, .., last] if positions.iter().copied().eq(first..=last) => {
            format!("[array1d({name})[{index}] | {index} in {first}..{last}]")
        }
        _ => format!("[array1d({name})[{index}] | {index} in [{}]]", commas(positions.iter())),
    })
}
