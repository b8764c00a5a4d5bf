//! Steers Gecode's restarts towards its best solution.
//!
//! A guided restart first gives the variables their values in that solution, in random order, until
//! the bound on the objective objects. Backtracking then explores a neighbourhood that is as large as
//! the restart can afford. These are branches and not constraints, so the search stays complete.

use sunlit_model::flatzinc::{
    Annotation, Arg, Constraint, Control, Domain, IntSet, Model, Predicate, Term, Type, VarId,
};
use sunlit_model::search::FOLLOW_BEST;

/// The failures allowed before the first restart. Many small neighbourhoods beat a few large ones.
const RESTART_SCALE: i64 = 50;
/// One restart in this many is left to the plain search, which is the better at proofs.
const UNGUIDED_ONE_IN: i64 = 4;
/// What MiniZinc's `status()` says before the first restart, after an exhausted one, and at most.
const STARTING: i64 = 1;
const EXHAUSTED: i64 = 3;
const LAST_STATUS: i64 = 5;

/// Replaces [`FOLLOW_BEST`] in an adapted search by what it stands for, or else drops it.
pub fn expand(model: &mut Model, is_possible: bool) {
    let is_asked = model.search.extract_if(.., |annotation| annotation.name() == Some(FOLLOW_BEST)).count() > 0;
    let Some(objective) = model.goal.objective().and_then(Term::var).filter(|_| is_asked && is_possible) else {
        return;
    };
    let mut variables = branched_on(&model.search);
    variables.retain(|&id| id != objective && model.int_domain(id.into()).len() > 1);
    if variables.is_empty() {
        return;
    }
    let status = model.introduce(Domain::Int(IntSet::range(STARTING, LAST_STATUS)));
    call(model, "gecode_on_restart_status", &[status.into()]);
    // Gecode takes such restarts for incomplete, and would go on for ever unless told.
    let is_exhausted = truth_of(model, Predicate::IntEq, status, Term::Int(EXHAUSTED));
    call(model, "gecode_on_restart_complete", &[is_exhausted.into()]);

    let is_guided = draw_whether_guided(model, status);
    let keeps: Vec<Term> = variables.into_iter().map(|id| keeps_its_value(model, id, is_guided).into()).collect();
    let choices = ["random", "indomain_max", "complete"].map(Annotation::atom);
    let guide = Annotation::call("bool_search", [Annotation::from_terms(keeps)].into_iter().chain(choices).collect());
    let plain = model.search.drain(..).filter(|annotation| !super::is_restart(annotation));
    model.search = vec![
        Annotation::call("seq_search", vec![Annotation::Array([guide].into_iter().chain(plain).collect())]),
        Annotation::call("restart_luby", vec![Annotation::Term(Term::Int(RESTART_SCALE))]),
    ];
}

fn branched_on(search: &[Annotation]) -> Vec<VarId> {
    let of_step = |step: &Annotation| match step.as_call() {
        Some(("seq_search", [steps])) => branched_on(steps.items()),
        Some(("int_search" | "bool_search", [array, ..])) => array.terms().filter_map(Term::var).collect(),
        _ => Vec::new(),
    };
    search.iter().flat_map(of_step).collect()
}

/// The first dive is never guided, so that the objective's direction chooses its values.
fn draw_whether_guided(model: &mut Model, status: VarId) -> VarId {
    let draw = model.introduce(Domain::Int(IntSet::range(1, UNGUIDED_ONE_IN)));
    call(model, "gecode_on_restart_uniform_int", &[Term::Int(1), Term::Int(UNGUIDED_ONE_IN), draw.into()]);
    let is_drawn = truth_of(model, Predicate::IntNe, draw, Term::Int(1));
    let has_restarted = truth_of(model, Predicate::IntNe, status, Term::Int(STARTING));
    both(model, is_drawn, has_restarted)
}

/// Before there is a solution Gecode offers the lower bound, which in random order varies the search.
fn keeps_its_value(model: &mut Model, id: VarId, is_guided: VarId) -> VarId {
    let (recall, equal) = match model.type_of(id.into()) {
        Type::Bool => ("gecode_on_restart_sol_bool", Predicate::BoolEq),
        _ => ("gecode_on_restart_sol_int", Predicate::IntEq),
    };
    let best = model.introduce(model.variable(id).domain.clone());
    call(model, recall, &[id.into(), best.into()]);
    let is_same = truth_of(model, equal, id, best.into());
    both(model, is_guided, is_same)
}

fn truth_of(model: &mut Model, comparison: Predicate, left: VarId, right: Term) -> VarId {
    let truth = model.introduce(Domain::Bool);
    let constraint = Constraint::new(comparison, [left.into(), right.into()]);
    model.constraints.push(constraint.controlled(Control::Reified(truth.into())));
    truth
}

fn both(model: &mut Model, a: VarId, b: VarId) -> VarId {
    let truth = model.introduce(Domain::Bool);
    model.constraints.push(Constraint::new(Predicate::BoolAnd, [a, b, truth].map(Arg::from)));
    truth
}

/// Posts one of Gecode's own constraints.
fn call(model: &mut Model, name: &str, arguments: &[Term]) {
    let names = &mut model.unknown_predicates;
    let position = names.iter().position(|known| **known == *name).unwrap_or_else(|| {
        names.push(name.into());
        names.len() - 1
    });
    let arguments: Vec<Arg> = arguments.iter().copied().map(Arg::from).collect();
    model.constraints.push(Constraint::new(Predicate::Unknown(position as u16), arguments));
}

#[cfg(test)]
mod tests {
    use sunlit_model::flatzinc::{self, write::Shown};

    use super::*;

    fn expanded(is_possible: bool) -> Model {
        let search = format!("int_search([x,y],dom_w_deg,indomain_min) :: restart_luby(250) :: {FOLLOW_BEST}");
        let text = format!("var 1..3: x; var 1..3: y; solve :: {search} minimize y;");
        let mut model = flatzinc::read(text.as_bytes()).unwrap();
        expand(&mut model, is_possible);
        model
    }

    #[test]
    fn the_best_solution_is_tried_before_the_plain_search() {
        let model = expanded(true);
        let [search, restart] = &model.search[..] else { panic!("{:?}", model.search) };
        let steps: Vec<_> = search.as_call().unwrap().1[0].items().iter().filter_map(Annotation::name).collect();
        assert_eq!(steps, ["bool_search", "int_search"]);
        assert_eq!(Shown(&model, restart).to_string(), "restart_luby(50)");
        let is_recall = |call: &&Constraint| model.predicate_name(call.predicate) == "gecode_on_restart_sol_int";
        let recalled: Vec<_> = model.constraints.iter().filter(is_recall).map(|call| call.term(0)).collect();
        assert_eq!(recalled, [Term::Var(VarId(0))]);
    }

    #[test]
    fn where_it_is_not_possible_only_the_request_goes() {
        let model = expanded(false);
        let names: Vec<_> = model.search.iter().filter_map(Annotation::name).collect();
        assert_eq!((names, model.constraints.len()), (vec!["int_search", "restart_luby"], 0));
    }
}
