//! The search as an annotation that holds for any data: it names whole declarations, and no position.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::names::{Names, Place};
use super::parts;
use super::pieces::{Piece, join};
use crate::flatzinc::Model;
use crate::flatzinc::write::Shown;
use crate::search::plan::Plan;
use crate::source::outline::solve_item;
use crate::source::tokens::tokens;

/// The annotations of the solve item, without the variables that have no name.
pub fn of(names: &Names, plan: &Plan) -> String {
    let mut homes = homes(names, plan);
    let steps = plan.steps.iter().enumerate().filter_map(|(position, step)| {
        let piece = |&id| {
            let place = names.place(id).filter(|place| homes.get(place.name()) == Some(&position))?;
            homes.remove(place.name());
            let text = match place {
                _ if parts::is_path(place.name()) => parts::expression(place.name()),
                Place::Scalar(name) => name.into(),
                Place::Entry(array, _) => format!("array1d({})", array.name),
            };
            Some(Piece::new(names, id, text, matches!(place, Place::Entry(..))))
        };
        let variables = join(&step.variables.iter().filter_map(piece).collect::<Vec<_>>())?;
        Some(format!("{}({variables}, {}, {})", step.name(), step.variable_choice.name(), step.value_choice.name()))
    });
    in_sequence(&steps.collect::<Vec<_>>(), plan)
}

/// The annotations that take the steps in turn, with the plan's restarts.
pub fn in_sequence(steps: &[String], plan: &Plan) -> String {
    let search = match steps {
        [] => return String::new(),
        [only] => format!(":: {only}"),
        several => format!(":: seq_search([\n  {}\n])", several.join(",\n  ")),
    };
    match plan.restart() {
        Some(restart) => format!("{search}\n:: {}", Shown(&Model::default(), &restart)),
        None => search,
    }
}

/// For each declaration, the first of the steps that hold most of it.
fn homes<'a>(names: &Names<'a>, plan: &Plan) -> BTreeMap<&'a str, usize> {
    let mut shares = BTreeMap::<&str, Vec<usize>>::new();
    for (position, step) in plan.steps.iter().enumerate() {
        for place in step.variables.iter().filter_map(|&id| names.place(id)) {
            shares.entry(place.name()).or_default().push(position);
        }
    }
    let home = |steps: &[usize]| Some(steps.chunk_by(|a, b| a == b).min_by_key(|run| Reverse(run.len()))?[0]);
    shares.iter().filter_map(|(&name, steps)| Some((name, home(steps)?))).collect()
}

/// Puts `annotation` before the solve item's own, which all stay.
pub fn insert(annotation: &str, model: &str) -> Option<String> {
    let item = solve_item(model)?;
    let own: Vec<&str> = item.iter().map(|token| token.text).collect();
    // A solver follows one rule for restarts.
    let has_restarts = own.iter().any(|word| word.starts_with("restart_"));
    let annotation =
        annotation.split_once("\n:: restart_").filter(|_| has_restarts).map_or(annotation, |(search, _)| search);
    let new: Vec<&str> = tokens(annotation).map(|token| token.text).collect();
    if own[1..].starts_with(&new) {
        return Some(model.into());
    }
    let (before, after) = model.split_at(item[0].span().end);
    Some(format!("{before}{}{}", format!("\n{annotation}\n").replace('\n', "\n  "), after.trim_start()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_models_own_annotations_stay_and_a_second_insertion_adds_nothing() {
        let search = ":: a(x)\n:: restart_luby(250)";
        let inserted = insert(search, "% solve\nsolve :: warm_start(x, y) :: restart_none satisfy;").unwrap();
        assert_eq!(inserted, "% solve\nsolve\n  :: a(x)\n  :: warm_start(x, y) :: restart_none satisfy;");
        assert_eq!(insert(search, &inserted), Some(inserted));
        assert_eq!(insert(search, "solve satisfy").unwrap(), "solve\n  :: a(x)\n  :: restart_luby(250)\n  satisfy");
        assert_eq!(insert(search, "var bool: solved;"), None);
    }
}
