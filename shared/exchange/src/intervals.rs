//! Readies a model with floats for a solver that searches by halving intervals, as Gecode does.

use sunlit_model::flatzinc::{Annotation, Domain, Goal, Model, Term, Type};
use sunlit_model::floats;
use sunlit_model::objective::Sense;

/// How far an unbounded float is searched. The solver would begin at 1e308, where every sum overflows.
const REACH: f64 = 1e9;

/// Says whether that may have cost solutions.
pub fn prepare(model: &mut Model) -> bool {
    let is_narrowed = bound_decisions(model);
    floats::reduce_functions(model);
    floats::add_margins(model);
    bisect_objective(model);
    is_narrowed
}

fn bound_decisions(model: &mut Model) -> bool {
    let mut is_narrowed = false;
    for variable in model.variables.iter_mut().filter(|variable| !variable.defined) {
        if let Domain::Float(low, high) = &mut variable.domain {
            is_narrowed |= low.is_infinite() || high.is_infinite();
            *low = if low.is_finite() { *low } else { high.min(0.0) - REACH };
            *high = if high.is_finite() { *high } else { low.max(0.0) + REACH };
        }
    }
    is_narrowed
}

/// After the model's own search, halves a float objective towards the better end. Left to itself, a solver improves
/// it by the least step that a float can take.
fn bisect_objective(model: &mut Model) {
    let Goal::Optimize(sense, objective) = model.goal else { return };
    if model.type_of(objective) == Type::Float {
        let half = if sense == Sense::Minimize { "indomain_split" } else { "indomain_reverse_split" };
        let arguments = [Annotation::from_terms([objective]), Annotation::Term(Term::Float(1e-9))];
        let choices = ["input_order", half, "complete"].map(Annotation::atom);
        let (mut steps, others): (Vec<_>, _) =
            model.search.drain(..).partition(|step| step.name().is_some_and(|name| name.ends_with("_search")));
        steps.push(Annotation::call("float_search", arguments.into_iter().chain(choices).collect()));
        model.search = [others, vec![Annotation::call("seq_search", vec![Annotation::Array(steps)])]].concat();
    }
}
