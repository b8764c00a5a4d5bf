//! A task, rewritten into what one solver's reader takes.

use anyhow::Result;
use sunlit_model::flatzinc::{Arg, Constraint, Domain, Goal, IntSet, Model, Predicate, Term, Type, Value, VarId};
use sunlit_model::lower::{Lowered, lower};
use sunlit_model::objective::Objective;

use super::dialect::{Dialect, is_listable, needs_library};
use super::intervals;
use super::search::{self, AcceptedSearch};

/// The arrays in which a solver prints a solution, with the type of their elements.
pub const OUTPUTS: [(&str, &str); 3] = [("sunlit_ints", "int"), ("sunlit_bools", "bool"), ("sunlit_floats", "float")];

const VALUES_PER_RARE_HOLE: u64 = 256;

/// The ways from our model to a solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    /// We write it ourselves, in milliseconds.
    Direct,
    /// We write MiniZinc, which is compiled with the solver's own library.
    Compiled,
    /// The same, but one MiniZinc compiles and solves. Given FlatZinc, a solver inside it would
    /// keep its intermediate solutions to itself.
    BuiltIn,
}

/// What an export must know of its solver.
pub struct Reader<'a> {
    /// The table of its native constraints, if one fits its version.
    pub natives: Option<&'a str>,
    /// That version.
    pub version: &'a str,
    /// Whether it lives inside MiniZinc.
    pub is_built_in: bool,
    /// The search annotations that it takes.
    pub search: &'a AcceptedSearch,
    /// The largest magnitude of a bound that it accepts.
    pub max_value: u64,
    /// Whether the user has given it options.
    pub has_options: bool,
}

/// A model as one solver takes it.
pub struct Export {
    /// How it gets there.
    pub route: Route,
    pub(crate) dialect: Dialect,
    /// Whether the rewriting made a variable too wide for the solver, which voids its proofs.
    pub is_narrowed: bool,
    lowered: Lowered,
    reported: Vec<VarId>,
    /// The terms behind the reported variables.
    printed: Vec<Term>,
    /// Where the objective is among the reported variables.
    objective_position: Option<usize>,
}

impl Export {
    /// The solver is to print the `reported` variables.
    pub fn new(mut model: Model, reported: Vec<VarId>, solver: &Reader, all_solutions: bool) -> Result<Self> {
        let has_floats = model.variables.iter().any(|variable| variable.domain.ty() == Type::Float);
        let (route, dialect) = match solver.natives {
            Some(id) if !has_floats && !model.constraints.iter().any(needs_library) => {
                (Route::Direct, Dialect::native(id, solver.version)?)
            }
            _ if solver.is_built_in => (Route::BuiltIn, Dialect::standard()?),
            _ => (Route::Compiled, Dialect::standard()?),
        };
        let objective = model.goal.objective().and_then(Term::var);
        let objective_position = reported.iter().position(|&variable| Some(variable) == objective);
        constrain_unlistable_domains(&mut model);
        let halves_floats = solver.search.annotations.iter().any(|name| name == "float_search");
        let has_lost_floats = has_floats && halves_floats && intervals::prepare(&mut model);
        let originals = model.variables.len();
        let mut lowered = lower(model, &|model, constraint| dialect.spelling(model, constraint).is_some())?;
        let model = &mut lowered.model;
        model.search = search::adapt(model, solver.search, all_solutions);
        let limit = solver.max_value;
        let is_narrowed = has_lost_floats || model.variables[originals..].iter().any(
            |variable| matches!(&variable.domain, Domain::Int(values) if values.is_bounded() && exceeds(values, limit)),
        );
        open_wide_domains(model, limit);
        constrain_rare_holes(model);
        model.constraints.iter_mut().for_each(drop_zero_weights);
        // An option such as `-nogoods` would carry one restart's guesses into the next as facts.
        search::guidance::expand(model, route == Route::Direct && !solver.has_options);
        name_variables(model);
        let printed = lowered.terms_behind(&reported);
        Ok(Self { route, dialect, is_narrowed, lowered, reported, printed, objective_position })
    }

    /// The model that the solver sees.
    pub fn model(&self) -> &Model {
        &self.lowered.model
    }

    /// The terms that the solver prints in one of [`OUTPUTS`].
    pub fn output(&self, array: usize) -> Vec<Term> {
        self.printed.iter().copied().filter(|&term| self.array_of(term) == array).collect()
    }

    fn array_of(&self, term: Term) -> usize {
        match (self.model().type_of(term), self.route) {
            (Type::Float, _) => 2,
            // A MIP solver has no Booleans to print.
            (Type::Bool, Route::Direct) => 1,
            _ => 0,
        }
    }

    /// The objective and the reported variables' values, if the printed arrays have the right lengths.
    pub fn solution(&self, arrays: [Vec<Value>; 3]) -> Option<(Option<Objective>, Vec<Value>)> {
        let mut arrays = arrays.map(Vec::into_iter);
        let values: Vec<Value> =
            self.printed.iter().map(|&term| arrays[self.array_of(term)].next()).collect::<Option<_>>()?;
        if arrays.iter().any(|rest| rest.len() > 0) {
            return None;
        }
        let values = self.lowered.raise(&self.reported, &values);
        let objective = match (self.model().goal.objective(), self.objective_position) {
            (None, _) => None,
            (_, Some(position)) => Objective::from_value(&values[position]),
            (Some(Term::Var(_)), None) => return None,
            (Some(constant), None) => Objective::from_value(&self.model().value_of(constant, &[])),
        };
        Some((objective, values))
    }

    /// Whether the objective's domain ends in the direction in which it improves.
    pub fn objective_is_bounded(&self) -> bool {
        let Goal::Optimize(_, Term::Var(objective)) = self.model().goal else { return true };
        match &self.model().variable(objective).domain {
            Domain::Int(values) => values.is_bounded(),
            Domain::Float(low, high) => low.is_finite() && high.is_finite(),
            Domain::Bool | Domain::Set(_) => true,
        }
    }
}

fn exceeds(values: &IntSet, limit: u64) -> bool {
    values.bounds().is_some_and(|(low, high)| low.unsigned_abs().max(high.unsigned_abs()) > limit)
}

/// Moves the holes of a vast domain into a constraint.
fn constrain_unlistable_domains(model: &mut Model) {
    for id in model.var_ids() {
        let Domain::Int(values) = &mut model.variables[id.index()].domain else { continue };
        if let (true, Some((low, high))) = (values.ranges().len() > 1 && !is_listable(values), values.bounds()) {
            let values = std::mem::replace(values, IntSet::range(low, high));
            let values = model.add_set(values);
            model.constraints.push(Constraint::new(Predicate::SetIn, [id.into(), values.into()]));
        }
    }
}

/// FlatZinc lists every value of a domain that has a hole. Where holes are rare, it is shorter to list those.
fn constrain_rare_holes(model: &mut Model) {
    for id in model.var_ids() {
        let Domain::Int(values) = &mut model.variables[id.index()].domain else { continue };
        let Some((low, high)) = values.bounds().filter(|_| values.ranges().len() > 1 && is_listable(values)) else {
            continue;
        };
        let holes = IntSet::range(low, high).difference(values);
        if holes.len() <= values.len() / VALUES_PER_RARE_HOLE {
            *values = IntSet::range(low, high);
            let differs = |hole| Constraint::new(Predicate::IntNe, [id.into(), Term::Int(hole).into()]);
            model.constraints.extend(holes.iter().map(differs));
        }
    }
}

/// Leaves a bound that is infinite or beyond `limit` to the solver, and states the other as a constraint.
fn open_wide_domains(model: &mut Model, limit: u64) {
    for id in model.var_ids() {
        let variable = Term::Var(id);
        let domain = &mut model.variables[id.index()].domain;
        let (predicate, low, high) = match domain {
            Domain::Int(values) if !values.is_bounded() || exceeds(values, limit) => {
                let Some((low, high)) = values.bounds() else { continue };
                let (is_range, window) = (values.ranges().len() == 1, limit.min(i64::MAX as u64 - 1) as i64);
                if !is_range && is_listable(values) {
                    *values = values.intersection(&IntSet::range(-window, window));
                    continue;
                }
                *values = IntSet::UNBOUNDED;
                (
                    Predicate::IntLe,
                    (low >= -window).then_some(Term::Int(low)),
                    (high <= window).then_some(Term::Int(high)),
                )
            }
            &mut Domain::Float(low, high) if low.is_infinite() || high.is_infinite() => {
                *domain = Domain::Float(f64::NEG_INFINITY, f64::INFINITY);
                let finite = |bound: f64| bound.is_finite().then_some(Term::Float(bound));
                (Predicate::FloatLe, finite(low), finite(high))
            }
            _ => continue,
        };
        let pairs = [low.map(|low| [low, variable]), high.map(|high| [variable, high])];
        model
            .constraints
            .extend(pairs.into_iter().flatten().map(|pair| Constraint::new(predicate, pair.map(Arg::from))));
    }
}

/// Chuffed aborts on a weight of zero and takes an empty sum for true. MiniZinc writes neither.
fn drop_zero_weights(constraint: &mut Constraint) {
    let is_linear = matches!(constraint.predicate, Predicate::IntLinEq | Predicate::IntLinLe | Predicate::IntLinNe);
    if !is_linear || !constraint.array(0).is_empty() && constraint.ints(0).all(|weight| weight != 0) {
        return;
    }
    let pairs = constraint.ints(0).zip(constraint.array(1).iter().copied());
    let mut pairs: Vec<_> = pairs.filter(|&(weight, _)| weight != 0).collect();
    if pairs.is_empty() {
        pairs.push((1, Term::Int(0)));
    }
    constraint.args[0] = pairs.iter().map(|&(weight, _)| Term::Int(weight)).collect();
    constraint.args[1] = pairs.iter().map(|&(_, term)| term).collect();
}

/// Gives names that clash with nothing in a library. Gecode enumerates only what is not `introduced`.
fn name_variables(model: &mut Model) {
    for (index, variable) in model.variables.iter_mut().enumerate() {
        variable.name = format!("V{index}_").into();
    }
    for id in model.outputs.iter().flat_map(|output| output.value.terms()).filter_map(|term| term.var()) {
        model.variables[id.index()].introduced = false;
    }
}
