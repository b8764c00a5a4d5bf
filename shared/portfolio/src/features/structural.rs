//! Sunlit's own features: what a model is about, how much of it is linear, and its size.
//!
//! Stored bases hold these values, so a change of meaning takes a new number in the prefix `st1`.

use sunlit_model::bounds;
use sunlit_model::flatzinc::{Constraint, Control, Domain, Model, Predicate, Term, VarId};
use sunlit_model::mip::Linearity;
use sunlit_model::structure::Structure;

use super::{Features, MISSING};

/// On a model of more terms, looking for structure would hold up the prediction.
const MOST_TERMS: usize = 400_000;

/// The names and descriptions of what [`structural`](super::structural) adds.
pub const STRUCTURAL: &[(&str, &str)] = &[
    ("st1_size", "Logarithm of the number of variables in all constraints, with repeats"),
    ("st1_stops", "Logarithm of the number of stops on routes"),
    ("st1_tasks", "Logarithm of the number of scheduled tasks"),
    ("st1_assigned", "Share of the decisions that are one assignment or a roster"),
    ("st1_permutation", "1 if that assignment uses each value once"),
    ("st1_roster", "1 if there is a roster"),
    ("st1_known_cost", "1 if the routes or the schedule account for the objective"),
    ("st1_linear", "1 if the model is linear or nearly so"),
    ("st1_weak", "Share of the model of which a linear relaxation keeps little"),
    ("st1_continuous", "1 if there are continuous variables"),
    ("st1_binary", "Share of variables with two values"),
    ("st1_rows", "Share of the size in linear constraints that must hold"),
    ("st1_conditions", "Share of the size in reified constraints"),
    ("st1_clauses", "Share of the size in clauses"),
    ("st1_lookups", "Share of the size in element constraints"),
    ("st1_products", "Share of the size in products, quotients and powers"),
    ("st1_globals", "Share of the size in globals"),
    ("st1_terms", "Logarithm of the number of terms that the objective sums"),
    ("st1_binary_terms", "Share of those terms with two values"),
];

pub(super) fn describe(model: &Model, features: &mut Features) {
    let size = composition(model, features);
    let linearity = Linearity::of(model);
    features.set("st1_linear", linearity.is_nearly_linear().into());
    features.set("st1_weak", linearity.weak_share);
    features.set("st1_continuous", linearity.has_floats.into());
    features.set("st1_binary", binary_share(model, &model.var_ids().collect::<Vec<_>>()));
    let terms = objective_terms(model);
    features.set("st1_terms", if terms.is_empty() { MISSING } else { logarithm(terms.len()) });
    features.set("st1_binary_terms", binary_share(model, &terms));
    let found = (size <= MOST_TERMS).then(|| findings(model));
    let names = ["st1_stops", "st1_tasks", "st1_assigned", "st1_permutation", "st1_roster", "st1_known_cost"];
    names.into_iter().zip(found.unwrap_or([MISSING; 6])).for_each(|(name, value)| features.set(name, value));
}

/// Sets the shares of the kinds of constraint, and returns the size.
fn composition(model: &Model, features: &mut Features) -> usize {
    use Predicate::*;
    let names = ["st1_conditions", "st1_rows", "st1_clauses", "st1_products", "st1_globals", "st1_lookups"];
    let (mut sizes, mut size) = ([0; 6], 0);
    for constraint in &model.constraints {
        let own = constraint.variables().count();
        size += own;
        let kind = match constraint.predicate {
            _ if constraint.control != Control::Always => 0,
            IntLinEq | IntLinLe | IntLe | IntLt | FloatLinEq | FloatLinLe | FloatLe | BoolLinEq | BoolLinLe => 1,
            BoolClause | ArrayBoolAnd | ArrayBoolOr => 2,
            IntTimes | IntDiv | IntMod | IntPow | FloatTimes | FloatDiv | FloatPow => 3,
            other if other.is_global() => 4,
            other if other.name().ends_with("_element") => 5,
            _ => continue,
        };
        sizes[kind] += own;
    }
    names.into_iter().zip(sizes).for_each(|(name, own)| features.set(name, own as f64 / size as f64));
    features.set("st1_size", logarithm(size));
    size
}

fn findings(model: &Model) -> [f64; 6] {
    let mut model = model.clone();
    bounds::tighten(&mut model);
    let structure = Structure::of(&model);
    let Structure { routes, schedules, assignments, grid, network, .. } = &structure;
    let is_objective_known =
        routes.iter().any(|routes| routes.is_objective_known) || schedules.iter().any(|found| found.has_objective);
    [
        logarithm(routes.iter().map(|routes| routes.problem.stops).sum()),
        logarithm(schedules.iter().map(|schedule| schedule.tasks.len()).sum()),
        structure.assigned_decisions() as f64
            / network.as_ref().map_or(0, |network| network.decisions.len()).max(1) as f64,
        assignments.first().is_some_and(|largest| largest.is_distinct()).into(),
        grid.as_ref().is_some_and(|grid| grid.is_roster()).into(),
        is_objective_known.into(),
    ]
}

/// The variables that the objective adds up, through any sums and copies between.
fn objective_terms(model: &Model) -> Vec<VarId> {
    let Some(objective) = model.goal.objective().and_then(Term::var) else { return Vec::new() };
    let is_sum = |constraint: &&Constraint| {
        use Predicate::*;
        constraint.control == Control::Always && matches!(constraint.predicate, IntLinEq | FloatLinEq | Int2Float)
    };
    let mut definitions = vec![None; model.variables.len()];
    for sum in model.constraints.iter().filter(is_sum) {
        if let Some(defined) = sum.defines.or_else(|| sum.variables().find(|&id| id == objective)) {
            definitions[defined.index()].get_or_insert(sum);
        }
    }
    let (mut terms, mut waiting, mut is_seen) = (Vec::new(), vec![objective], vec![false; model.variables.len()]);
    while let Some(id) = waiting.pop() {
        if !std::mem::replace(&mut is_seen[id.index()], true) {
            match definitions[id.index()] {
                Some(sum) => waiting.extend(sum.variables()),
                None => terms.push(id),
            }
        }
    }
    terms
}

fn binary_share(model: &Model, ids: &[VarId]) -> f64 {
    let is_binary = |id: &&VarId| match &model.variable(**id).domain {
        Domain::Bool => true,
        Domain::Int(values) => values.len() <= 2,
        Domain::Float(..) | Domain::Set(_) => false,
    };
    ids.iter().filter(is_binary).count() as f64 / ids.len() as f64
}

fn logarithm(count: usize) -> f64 {
    libm::log2(1.0 + count as f64)
}

#[cfg(test)]
mod tests {
    use sunlit_model::flatzinc::read;

    use super::*;

    fn described(source: &str) -> Features {
        let mut features = Features::default();
        describe(&read(source.as_bytes()).unwrap(), &mut features);
        let mut names: Vec<_> = STRUCTURAL.iter().map(|(name, _)| *name).collect();
        names.sort_unstable();
        assert!(features.iter().map(|(name, _)| name).eq(names), "{source}");
        features
    }

    #[test]
    fn a_sum_of_sums_is_linear_and_has_all_their_terms() {
        let features = described(
            "var 0..1: a; var 0..1: b; var 0..9: c; var 0..9: part; var 0..99: total;
            constraint int_lin_eq([2, 3, -1], [a, b, part], 0) :: defines_var(part);
            constraint int_lin_eq([1, 1, -1], [part, c, total], 0);
            solve minimize total;",
        );
        let values = ["st1_linear", "st1_rows", "st1_terms", "st1_binary_terms", "st1_binary", "st1_tasks"];
        assert_eq!(values.map(|name| features.get(name).unwrap()), [1.0, 1.0, 2.0, 2.0 / 3.0, 0.4, 0.0]);
    }

    #[test]
    fn tasks_on_a_machine_are_found() {
        let features = described(
            "var 0..20: a; var 0..20: b; var 0..20: c; var 0..30: end;
            constraint sunlit_disjunctive([a, b, c], [2, 3, 4]);
            constraint int_lin_le([1, -1], [a, end], -2); constraint int_lin_le([1, -1], [b, end], -3);
            constraint int_lin_le([1, -1], [c, end], -4);
            solve minimize end;",
        );
        assert!(features.get("st1_tasks") >= Some(2.0), "{features:?}");
        assert_eq!(["st1_known_cost", "st1_linear"].map(|name| features.get(name).unwrap()), [1.0, 0.0]);
    }

    #[test]
    fn what_does_not_apply_is_missing() {
        let features = described("solve satisfy;");
        assert_eq!(["st1_terms", "st1_rows"].map(|name| features.get(name).unwrap()), [MISSING; 2]);
    }
}
