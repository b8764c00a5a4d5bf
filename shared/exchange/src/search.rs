//! Replaces or drops the search annotations that a solver cannot take.

pub mod guidance;

use serde::{Deserialize, Serialize};
use sunlit_model::flatzinc::{Annotation, Model, Type};

/// The search annotations that a solver takes. Others are replaced or dropped.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AcceptedSearch {
    /// The annotations of the solve item.
    pub annotations: Vec<String>,
    /// The ways of choosing a variable.
    pub variable: Vec<String>,
    /// The ways of choosing a value.
    pub value: Vec<String>,
}

/// What every FlatZinc solver can be expected to take.
impl Default for AcceptedSearch {
    fn default() -> Self {
        let names = |names: &str| names.split(' ').map(String::from).collect();
        Self {
            annotations: names("seq_search int_search bool_search"),
            variable: names("input_order first_fail smallest largest"),
            value: names("indomain_min indomain_max"),
        }
    }
}

/// The nearest search that the solver takes. Restarts go where they would repeat solutions.
pub fn adapt(model: &Model, accepted: &AcceptedSearch, all_solutions: bool) -> Vec<Annotation> {
    let kept = model.search.iter().filter(|annotation| !(all_solutions && is_restart(annotation)));
    kept.filter_map(|annotation| adapt_one(model, annotation, accepted)).collect()
}

fn is_restart(annotation: &Annotation) -> bool {
    annotation.name().is_some_and(|name| name.starts_with("restart_"))
}

fn adapt_one(model: &Model, annotation: &Annotation, accepted: &AcceptedSearch) -> Option<Annotation> {
    let (name, arguments) = annotation.as_call()?;
    let is_taken = accepted.annotations.iter().any(|taken| taken == name);
    let sequence = |steps| Annotation::call("seq_search", vec![Annotation::Array(steps)]);
    let adapt_all = |steps: &Annotation| {
        let steps: Vec<_> = steps.items().iter().filter_map(|step| adapt_one(model, step, accepted)).collect();
        (!steps.is_empty()).then(|| sequence(steps))
    };
    let variable = |choice| nearest(choice, &accepted.variable, |_| &["first_fail"]);
    let value = |choice| nearest(choice, &accepted.value, similar_value_choices);
    let variables = |array: &Annotation| {
        let variables: Vec<_> = array.terms().filter(|term| term.var().is_some()).collect();
        (!variables.is_empty()).then(|| Annotation::from_terms(variables))
    };
    let complete = || Annotation::atom("complete");
    let arguments = match (name, arguments) {
        ("seq_search" | "warm_start_array", [steps]) => return adapt_all(steps),
        ("priority_search", [_, steps, ..]) if !is_taken => return adapt_all(steps),
        _ if !is_taken => return None,
        ("priority_search", [selectors, steps, choice, _]) => {
            let step = |step| adapt_one(model, step, accepted).unwrap_or_else(|| sequence(Vec::new()));
            vec![
                selectors.clone(),
                Annotation::Array(steps.items().iter().map(step).collect()),
                variable(choice),
                complete(),
            ]
        }
        ("int_search" | "bool_search", [array, first, second, ..]) => {
            // MiniZinc leaves Booleans in an `int_search`, where Gecode aborts on them.
            let terms: Vec<_> = variables(array)?.terms().collect();
            let step = |alike: &[_]| {
                let name = if model.type_of(alike[0]) == Type::Bool { "bool_search" } else { "int_search" };
                let array = Annotation::from_terms(alike.iter().copied());
                Annotation::call(name, vec![array, variable(first), value(second), complete()])
            };
            let mut steps: Vec<_> = terms.chunk_by(|&a, &b| model.type_of(a) == model.type_of(b)).map(step).collect();
            return if steps.len() == 1 { steps.pop() } else { Some(sequence(steps)) };
        }
        ("float_search", [array, precision, first, second, ..]) => {
            vec![variables(array)?, precision.clone(), first.clone(), second.clone(), complete()]
        }
        _ => arguments.to_vec(),
    };
    Some(Annotation::call(name, arguments))
}

fn nearest(choice: &Annotation, taken: &[String], similar: fn(&str) -> &'static [&'static str]) -> Annotation {
    let name = choice.name().unwrap_or_default();
    let mut wishes = std::iter::once(name).chain(similar(name).iter().copied());
    let found = wishes.find(|wish| taken.iter().any(|taken| taken == wish));
    Annotation::atom(found.or(taken.first().map(String::as_str)).unwrap_or(name))
}

fn similar_value_choices(name: &str) -> &'static [&'static str] {
    match name {
        "indomain_reverse_split" | "outdomain_min" => &["indomain_max"],
        "indomain_middle" | "indomain_median" => &["indomain_median", "indomain_split", "indomain_min"],
        "indomain_interval" | "indomain_split_random" => &["indomain_split", "indomain_min"],
        _ => &["indomain_min"],
    }
}

#[cfg(test)]
mod tests {
    use sunlit_model::flatzinc::{self, write::Shown};

    use super::*;

    #[test]
    fn the_nearest_accepted_search_is_kept() {
        let plain = "int_search([x],first_fail,indomain_max,complete)";
        let cases = [
            ("int_search([x,3],dom_w_deg,indomain_reverse_split)", format!(":: {plain} ")),
            ("restart_luby(5) :: int_search([3],input_order,indomain_min,complete)", String::new()),
            (&format!("seq_search([warm_start([x],[1]),{plain}])"), format!(":: seq_search([{plain}]) ")),
            (&format!("priority_search([x],[{plain}],smallest,complete)"), format!(":: seq_search([{plain}]) ")),
        ];
        for (search, expected) in cases {
            let mut model = flatzinc::read(format!("var 1..3: x; solve :: {search} satisfy;").as_bytes()).unwrap();
            model.search = adapt(&model, &AcceptedSearch::default(), false);
            assert_eq!(Shown(&model, &model.goal).to_string(), format!("solve {expected}satisfy;"));
        }
    }
}
