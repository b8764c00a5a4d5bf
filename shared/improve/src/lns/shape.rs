//! What the neighbourhoods need to know of a model.

use sunlit_model::flatzinc::{Constraint, Control, Model, Predicate, Term, VarId};
use sunlit_model::integer::strategy::{calls, searched_terms};
use sunlit_model::objective::Sense;

use super::findings::Findings;
use super::graph::Graph;

/// Besides all the decisions together, at most this many parts of them get neighbourhoods.
const MAX_PARTS: usize = 3;
/// And at most this many arrays that hold no decision.
const MAX_VIEWS: usize = 2;

/// A variable with fewer values is not taken for a moment in time.
const MIN_MOMENTS: u64 = 12;

/// How many sums deep the terms of the objective are looked for.
const MAX_DEPTH: usize = 3;

/// A variable's place along one dimension of an array.
#[derive(Clone, Copy)]
pub struct Coordinate {
    pub extent: usize,
    pub index: usize,
}

/// Tasks that share a capacity, as `[start, duration, demand]`.
pub struct Resource {
    pub tasks: Vec<[Term; 3]>,
    pub capacity: Term,
}

/// A Boolean that says one moment comes before another.
pub struct Ordering {
    pub truth: VarId,
    pub moments: [VarId; 2],
}

/// A term of the objective: it costs `weight` for each unit that it is away from `best`.
pub struct Cost {
    pub variable: VarId,
    pub weight: f64,
    pub best: i64,
}

pub struct Shape<'a> {
    /// Sets of variables that each more or less settle a solution. The first has all the decisions.
    pub groups: Vec<Vec<VarId>>,
    /// The successors of each circuit, and the first node's number.
    pub tours: Vec<(Vec<Term>, i64)>,
    pub resources: Vec<Resource>,
    pub orderings: Vec<Ordering>,
    /// The starts of tasks and the variables of orderings.
    pub moments: Vec<VarId>,
    /// The decisions that are not times, each with the position of the moment that it belongs to.
    pub modes: Vec<(VarId, Option<usize>)>,
    pub costs: Vec<Cost>,
    /// By variable.
    pub coordinates: Vec<Vec<Coordinate>>,
    pub graph: Graph,
    pub findings: &'a Findings,
}

fn size(model: &Model, id: VarId) -> u64 {
    model.int_domain(id.into()).len()
}

/// The variables that are not fixed and not the objective, each once, in their order.
pub fn open(model: &Model, terms: impl IntoIterator<Item = Term>) -> Vec<VarId> {
    let mut seen = vec![false; model.variables.len()];
    let variables = terms.into_iter().filter(|&term| Some(term) != model.goal.objective()).filter_map(Term::var);
    variables.filter(|&id| size(model, id) > 1 && !std::mem::replace(&mut seen[id.index()], true)).collect()
}

impl<'a> Shape<'a> {
    /// Studies a lowered model, all of whose variables follow from the `reported` ones.
    pub fn of(model: &Model, reported: &[Term], findings: &'a Findings) -> Self {
        let graph = Graph::of(model);
        let groups = groups(model, reported);
        let unconditional = || model.constraints.iter().filter(|c| c.control == Control::Always);
        let tours = unconditional().filter(|c| matches!(c.predicate, Predicate::Circuit | Predicate::Subcircuit));
        let resources: Vec<_> = unconditional().filter_map(resource).collect();
        let orderings: Vec<_> = model.constraints.iter().filter_map(|c| ordering(model, c)).collect();
        let starts = resources.iter().flat_map(|resource| resource.tasks.iter().map(|task| task[0]));
        let moments = open(model, starts.chain(orderings.iter().flat_map(|ordering| ordering.moments.map(Term::Var))));

        let mut horizons: Vec<u64> = moments.iter().map(|&id| size(model, id)).collect();
        horizons.sort_unstable();
        let horizon = horizons.get(horizons.len() / 2).copied().unwrap_or(0);
        let nearest = graph.nearest(&moments);
        let mut is_order = vec![false; model.variables.len()];
        orderings.iter().for_each(|ordering| is_order[ordering.truth.index()] = true);
        let modes = groups[0].iter().map(|&id| (id, nearest[id.index()])).filter(|&(id, moment)| {
            size(model, id) < horizon / 2 && moment.is_none_or(|moment| moments[moment] != id) && !is_order[id.index()]
        });
        Self {
            modes: modes.collect(),
            tours: tours.map(|c| (c.array(0).to_vec(), c.int(1))).collect(),
            costs: costs(model),
            coordinates: coordinates(model),
            groups,
            resources,
            orderings,
            moments,
            graph,
            findings,
        }
    }
}

/// Fixing two views of the same choice frees nothing, so the larger parts are also groups alone.
fn groups(model: &Model, reported: &[Term]) -> Vec<Vec<VarId>> {
    let free = open(model, reported.iter().copied());
    let stated: Vec<VarId> = free.iter().copied().filter(|&id| !model.variable(id).introduced).collect();
    let searched = open(model, searched_terms(&model.search));
    let decisions = [searched, stated].into_iter().find(|group| group.len() > 1).unwrap_or(free);

    let mut is_decision = vec![false; model.variables.len()];
    decisions.iter().for_each(|id| is_decision[id.index()] = true);
    let among_decisions = |terms: Vec<Term>| -> Vec<VarId> {
        open(model, terms).into_iter().filter(|id| is_decision[id.index()]).collect()
    };
    let phases =
        calls(&model.search).into_iter().filter_map(|(_, arguments)| Some(arguments.first()?.terms().collect()));
    let arrays = model.outputs.iter().map(|output| output.value.terms().to_vec());
    let parts = phases.chain(arrays).filter(|terms: &Vec<Term>| terms.len() >= 4.max(decisions.len() / 50));
    let mut groups = vec![decisions.clone()];
    for part in parts.map(among_decisions).filter(|part| part.len() >= 4) {
        let repeats =
            |group: &Vec<VarId>| group.len().abs_diff(part.len()) <= group.len() / 10 && group.contains(&part[0]);
        if !groups.iter().any(repeats) {
            groups.push(part);
        }
        if groups.len() > MAX_PARTS {
            break;
        }
    }
    groups.extend(views(model, is_decision, decisions.len()));
    groups
}

/// Arrays that state the decisions in another way, as the period of each order does the order of each period.
/// What is far apart in one view may be near in the other.
fn views(model: &Model, mut is_taken: Vec<bool>, decisions: usize) -> impl Iterator<Item = Vec<VarId>> {
    let printed = model.outputs.iter().map(|output| output.value.terms());
    let arrays = printed.chain(model.arrays.iter().map(|array| &array.items[..]));
    let least = 4.max(decisions / 4);
    let large = arrays.filter(move |terms| terms.len() >= least).map(|terms| open(model, terms.iter().copied()));
    let is_new = move |view: &Vec<VarId>| {
        let is_new = view.len() >= least && view.iter().all(|id| !is_taken[id.index()]);
        view.iter().for_each(|id| is_taken[id.index()] |= is_new);
        is_new
    };
    large.filter(is_new).take(MAX_VIEWS)
}

fn resource(c: &Constraint) -> Option<Resource> {
    let tasks = |demand: &dyn Fn(usize) -> Term| {
        (0..c.array(0).len()).map(|i| [c.array(0)[i], c.array(1)[i], demand(i)]).collect()
    };
    match c.predicate {
        Predicate::Cumulative => Some(Resource { tasks: tasks(&|i| c.array(2)[i]), capacity: c.term(3) }),
        Predicate::DisjunctiveStrict => Some(Resource { tasks: tasks(&|_| Term::Int(1)), capacity: Term::Int(1) }),
        _ => None,
    }
}

/// Recognises `before + length <= after` under a Boolean.
fn ordering(model: &Model, c: &Constraint) -> Option<Ordering> {
    let truth = c.control.term()?.var()?;
    let terms: Vec<(i64, Term)> = match c.predicate {
        Predicate::IntLe | Predicate::IntLt => vec![(1, c.term(0)), (-1, c.term(1))],
        Predicate::IntLinLe if c.array(1).len() <= 3 => c.ints(0).zip(c.array(1).iter().copied()).collect(),
        _ => return None,
    };
    let widest = |sign: i64| {
        let side = terms.iter().filter(|&&(weight, _)| weight == sign).filter_map(|(_, term)| term.var());
        side.max_by_key(|&id| size(model, id)).filter(|&id| size(model, id) >= MIN_MOMENTS)
    };
    Some(Ordering { truth, moments: [widest(1)?, widest(-1)?] })
}

fn costs(model: &Model) -> Vec<Cost> {
    let mut sums = vec![None; model.variables.len()];
    for c in model.constraints.iter().filter(|c| c.predicate == Predicate::IntLinEq && c.control == Control::Always) {
        let objective = c.variables().find(|&id| Some(Term::Var(id)) == model.goal.objective());
        if let Some(id) = c.defines.or(objective) {
            sums[id.index()] = Some(c);
        }
    }
    let sign = if model.goal.sense() == Some(Sense::Maximize) { -1.0 } else { 1.0 };
    let mut terms: Vec<(f64, VarId)> =
        model.goal.objective().and_then(Term::var).map(|id| (sign, id)).into_iter().collect();
    for _ in 0..MAX_DEPTH {
        let expanded = terms.into_iter().flat_map(|(weight, id)| {
            let Some(sum) = sums[id.index()].take() else { return vec![(weight, id)] };
            let parts = sum.ints(0).zip(sum.array(1)).filter_map(|(factor, term)| Some((factor as f64, term.var()?)));
            let (own, others): (Vec<_>, Vec<_>) = parts.partition(|&(_, part)| part == id);
            let scale = own.first().map_or(0.0, |&(factor, _)| -weight / factor);
            others.into_iter().map(|(factor, part)| (factor * scale, part)).collect()
        });
        terms = expanded.collect();
    }
    let cost = |(weight, variable): (f64, VarId)| {
        let (low, high) = model.int_domain(variable.into()).bounds().filter(|_| weight.is_normal())?;
        Some(Cost { variable, weight: weight.abs(), best: if weight > 0.0 { low } else { high } })
    };
    terms.into_iter().filter_map(cost).collect()
}

/// From the first array that holds a variable, printed ones first, since only they keep their shape.
fn coordinates(model: &Model) -> Vec<Vec<Coordinate>> {
    let mut coordinates = vec![Vec::new(); model.variables.len()];
    let printed = model.outputs.iter().map(|output| (output.value.terms(), &output.index_sets));
    for (items, index_sets) in printed.chain(model.arrays.iter().map(|array| (&array.items[..], &array.index_sets))) {
        for (mut position, item) in items.iter().enumerate() {
            let Some(own) = item.var().map(|id| &mut coordinates[id.index()]).filter(|own| own.is_empty()) else {
                continue;
            };
            for extent in index_sets.iter().rev().map(|&(low, high)| high.abs_diff(low) as usize + 1) {
                own.push(Coordinate { extent, index: position % extent });
                position /= extent;
            }
        }
    }
    coordinates
}
