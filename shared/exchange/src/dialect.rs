//! Which constraints a reader takes, and how each is spelled for it. The facts are in `dialects/`.

use anyhow::{Context, Result};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;
use sunlit_model::flatzinc::{Arg, Constraint, Control, IntSet, Model, Predicate, Term, Type};
use sunlit_model::lower::is_core;

const STANDARD: &str = include_str!("dialects/standard.toml");
const NATIVE: [(&str, &str); 2] =
    [("chuffed", include_str!("dialects/chuffed.toml")), ("gecode", include_str!("dialects/gecode.toml"))];

/// The most values that we list one by one, or let a propagator do so.
const MAX_LISTED: u64 = 1_000_000;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Table {
    /// The FlatZinc predicates that it takes as they are, separated by white space.
    unchanged: String,
    /// Of several for one predicate, the first that fits is used.
    natives: Vec<Native>,
    /// For a solver that backtracks by copying its state: the flag for the number of decisions between copies.
    copy_distance: Option<String>,
}

/// One spelling of a predicate. The lists name the arguments, from 1, that a condition is put on.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Native {
    /// Our name for it, with `_reif` or `_imp` if it has one.
    #[serde(rename = "for")]
    name: String,
    /// The call, with `$1` for our first argument. Nothing stands for our own spelling.
    pub call: Option<String>,
    /// The MiniZinc file that declares it.
    pub include: Option<String>,
    /// The beginnings of the solver's versions that take it, if not all do.
    versions: Vec<String>,
    /// Constants only.
    fixed: Vec<usize>,
    non_negative: Vec<usize>,
    positive: Vec<usize>,
    /// No variable or constant twice.
    distinct: Vec<usize>,
    /// Domains that may be listed value by value.
    narrow: Vec<usize>,
    /// At least two elements.
    several: Vec<usize>,
    equally_long: Vec<usize>,
    /// No variable twice among all its arguments, which the propagator would take for two.
    unshared: bool,
    /// Its Boolean is a variable.
    open_control: bool,
}

/// The constraints that one reader takes.
pub struct Dialect {
    /// By predicate and the suffix of its control.
    natives: FxHashMap<(Predicate, &'static str), Vec<Native>>,
    /// How a float or unknown constraint is passed on, for a reader that may know it.
    otherwise: Option<Native>,
    pub(crate) copy_distance: Option<String>,
}

impl Dialect {
    /// MiniZinc's standard library.
    pub fn standard() -> Result<Self> {
        Self::parse(STANDARD, "", Some(Native::default()))
    }

    /// The FlatZinc of the solver with this id and version.
    pub fn native(id: &str, version: &str) -> Result<Self> {
        let table = NATIVE.iter().find(|(name, _)| *name == id);
        Self::parse(table.with_context(|| format!("there is no table of natives for {id}"))?.1, version, None)
    }

    fn parse(text: &str, version: &str, otherwise: Option<Native>) -> Result<Self> {
        let table: Table = basic_toml::from_str(text)?;
        let unchanged =
            table.unchanged.split_whitespace().map(|name| Native { name: name.into(), ..Native::default() });
        let mut natives = FxHashMap::<_, Vec<_>>::default();
        let is_taken = |native: &Native| {
            native.versions.is_empty() || native.versions.iter().any(|start| version.starts_with(start))
        };
        for native in unchanged.chain(table.natives).filter(is_taken) {
            let split = |suffix| Some((Predicate::from_name(native.name.strip_suffix(suffix)?)?, suffix));
            let key = ["", "_reif", "_imp"].into_iter().find_map(split);
            natives
                .entry(key.with_context(|| format!("`{}` is not a predicate", native.name))?)
                .or_default()
                .push(native);
        }
        Ok(Self { natives, otherwise, copy_distance: table.copy_distance })
    }

    /// How to write this constraint, unless it has to be decomposed.
    pub fn spelling(&self, model: &Model, constraint: &Constraint) -> Option<&Native> {
        let Some(natives) = self.natives.get(&(constraint.predicate, constraint.control.suffix())) else {
            let passes = needs_library(constraint) && !matches!(constraint.control, Control::Implied(_));
            return self.otherwise.as_ref().filter(|_| passes);
        };
        let is_writable = |arg: &Arg| match *arg {
            Arg::Term(Term::Set(id)) => is_listable(model.set(id)),
            Arg::Term(term) => model.type_of(term) != Type::Set,
            Arg::Array(ref terms) => !terms.is_empty() || is_core(constraint),
        };
        natives.iter().find(|native| constraint.args.iter().all(is_writable) && native.fits(model, constraint))
    }
}

impl Native {
    fn fits(&self, model: &Model, constraint: &Constraint) -> bool {
        let terms = |position: &usize| constraint.array(position - 1);
        let bounds = |positions: &[usize], test: fn(i64, i64) -> bool| {
            let holds = |&term| model.int_domain(term).bounds().is_some_and(|(low, high)| test(low, high));
            positions.iter().flat_map(terms).all(holds)
        };
        let are_distinct = |terms: &[Term]| {
            let mut seen = FxHashSet::default();
            terms.iter().all(|term| seen.insert((term.var(), term.int())))
        };
        self.fixed.iter().flat_map(terms).all(|term| term.var().is_none())
            && bounds(&self.non_negative, |low, _| low >= 0)
            && bounds(&self.positive, |low, _| low > 0)
            && bounds(&self.narrow, |low, high| high.abs_diff(low) <= MAX_LISTED)
            && self.distinct.iter().map(terms).all(are_distinct)
            && (!self.unshared || are_distinct(&constraint.variables().map(Term::Var).collect::<Vec<_>>()))
            && self.several.iter().all(|position| terms(position).len() > 1)
            && !(self.open_control && constraint.control.term().and_then(Term::var).is_none())
            && self.equally_long.windows(2).all(|pair| terms(&pair[0]).len() == terms(&pair[1]).len())
    }
}

/// Whether only a solver's own MiniZinc library can say what to do with it.
pub fn needs_library(constraint: &Constraint) -> bool {
    matches!(constraint.predicate, Predicate::Unknown(_))
        || constraint.predicate.parameters().iter().any(|parameter| parameter.ty == Type::Float)
}

/// Whether FlatZinc, which knows only one range or a list of values, can spell this set.
pub fn is_listable(set: &IntSet) -> bool {
    set.is_empty() || set.is_bounded() && (set.ranges().len() == 1 || set.len() <= MAX_LISTED)
}
