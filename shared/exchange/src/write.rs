//! Writes a problem as FlatZinc or as MiniZinc, which differ only in how a solution is asked for.

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use sunlit_model::flatzinc::write::{Shown, commas};
use sunlit_model::flatzinc::{Arg, Constraint, Goal, Model, Predicate, Term, Type};
use sunlit_model::objective::{Objective, Sense};

use super::problem::{Export, OUTPUTS, Route};

/// The annotations of constraints that we pass on.
const CONSISTENCY: [&str; 2] = ["domain", "bounds"];
/// A shared array longer than this is declared once instead of being written out at each use.
const MAX_INLINE: usize = 8;

/// The text of a problem. `include` is the solver's own file of declarations.
pub fn text<'a>(problem: &'a Export, include: Option<&'a str>) -> impl Display + 'a {
    fmt::from_fn(move |f| {
        let model = problem.model();
        if problem.route != Route::Direct {
            write_includes(f, problem, include)?;
        }
        for variable in &model.variables {
            let mark = if variable.introduced { " :: var_is_introduced" } else { "" };
            writeln!(f, "var {}: {}{mark};", variable.domain, variable.name)?;
        }
        // Readers take a variable as the objective, and not all of them a constant.
        let constant = model.goal.objective().filter(|term| term.var().is_none());
        if let Some(term) = constant {
            writeln!(f, "var {0}..{0}: sunlit_objective;", Shown(model, &term))?;
        }
        let arrays = SharedArrays::declare(f, model)?;
        write_outputs(f, problem)?;
        for constraint in &model.constraints {
            write_constraint(f, problem, &arrays, constraint)?;
        }
        let solve = Shown(model, &model.goal).to_string();
        match (constant, solve.rsplit_once(' ')) {
            (Some(_), Some((start, _))) => writeln!(f, "{start} sunlit_objective;"),
            _ => writeln!(f, "{solve}"),
        }
    })
}

fn write_includes(f: &mut Formatter<'_>, problem: &Export, own: Option<&str>) -> fmt::Result {
    let model = problem.model();
    let needed = model.constraints.iter().filter_map(|constraint| match constraint.predicate {
        Predicate::Unknown(_) => Some("globals.mzn"),
        _ => problem.dialect.spelling(model, constraint)?.include.as_deref(),
    });
    needed.chain(own).collect::<BTreeSet<_>>().iter().try_for_each(|file| writeln!(f, "include \"{file}\";"))
}

fn write_outputs(f: &mut Formatter<'_>, problem: &Export) -> fmt::Result {
    let model = problem.model();
    for (array, (name, ty)) in OUTPUTS.into_iter().enumerate() {
        let terms = problem.output(array);
        let items = commas(terms.iter().map(|term| Shown(model, term)));
        match problem.route {
            _ if terms.is_empty() => {}
            Route::Direct => writeln!(f, "{}", output_array(name, ty, terms.len(), format_args!("[{items}]")))?,
            Route::BuiltIn => writeln!(f, "output [\"{name} = \", show([{items}]), \";\\n\"];")?,
            // The compiler moves what it can out of the solver's output, but keeps a call's arguments.
            Route::Compiled => {
                let number = |term| {
                    let (open, close) = if model.type_of(term) == Type::Bool { ("bool2int(", ")") } else { ("", "") };
                    fmt::from_fn(move |f| write!(f, "{open}{}{close}", Shown(model, &term)))
                };
                let items = commas(terms.iter().copied().map(number));
                writeln!(f, "predicate {name}(array [int] of var {ty}: x);\nconstraint {name}([{items}]);")?;
            }
        }
    }
    if problem.route == Route::Direct { Ok(()) } else { writeln!(f, "output [];") }
}

/// The FlatZinc declaration that prints `items`.
pub fn output_array(name: &str, ty: &str, length: usize, items: impl Display) -> String {
    format!("array [1..{length}] of var {ty}: {name} :: output_array([1..{length}]) = {items};")
}

fn write_constraint(
    f: &mut Formatter<'_>,
    problem: &Export,
    arrays: &SharedArrays,
    constraint: &Constraint,
) -> fmt::Result {
    let model = problem.model();
    let control = constraint.control.term().map(Arg::Term);
    let args = constraint.args.iter().chain(&control).map(|arg| arrays.show(model, arg));
    f.write_str("constraint ")?;
    match problem.dialect.spelling(model, constraint).and_then(|native| native.call.as_ref()) {
        None => write!(
            f,
            "{}{}({})",
            model.predicate_name(constraint.predicate),
            constraint.control.suffix(),
            commas(args)
        )?,
        Some(call) => {
            let mut pieces = call.split('$');
            f.write_str(pieces.next().unwrap_or_default())?;
            for (digit, rest) in pieces.map(|piece| piece.split_at(1)) {
                let arg = digit.parse().ok().and_then(|position: usize| args.clone().nth(position - 1));
                write!(f, "{}{rest}", arg.expect("a dialect names only arguments that exist"))?;
            }
        }
    }
    let names = constraint.annotations.iter().filter_map(|annotation| annotation.name());
    names.filter(|name| CONSISTENCY.contains(name)).try_for_each(|name| write!(f, " :: {name}"))?;
    f.write_str(";\n")
}

/// The numbers of the arrays that were declared, by address.
struct SharedArrays(FxHashMap<*const Term, usize>);

impl SharedArrays {
    fn declare(f: &mut Formatter<'_>, model: &Model) -> Result<Self, fmt::Error> {
        let mut numbers = FxHashMap::default();
        for arg in model.constraints.iter().flat_map(|constraint| &constraint.args) {
            let Arg::Array(terms) = arg else { continue };
            if terms.len() <= MAX_INLINE || Arc::strong_count(terms) == 1 || numbers.contains_key(&terms.as_ptr()) {
                continue;
            }
            let ty = match model.type_of(terms[0]) {
                Type::Bool => "bool",
                Type::Int => "int",
                Type::Float => "float",
                Type::Set => "set of int",
            };
            let var = if terms.iter().any(|term| term.var().is_some()) { "var " } else { "" };
            writeln!(f, "array [1..{}] of {var}{ty}: A{}_ = {};", terms.len(), numbers.len(), Shown(model, arg))?;
            numbers.insert(terms.as_ptr(), numbers.len());
        }
        Ok(Self(numbers))
    }

    fn show<'a>(&'a self, model: &'a Model, arg: &'a Arg) -> impl Display + 'a {
        let number = (arg.terms().len() > MAX_INLINE).then(|| self.0.get(&arg.terms().as_ptr())).flatten();
        fmt::from_fn(move |f| match number {
            Some(number) => write!(f, "A{number}_"),
            None => Shown(model, arg).fmt(f),
        })
    }
}

/// Adds to FlatZinc text that the objective must beat `bound`. A float need only match it.
pub fn insert_bound(flatzinc: &mut String, model: &Model, bound: Objective) {
    let Goal::Optimize(sense, objective) = model.goal else { return };
    let start = flatzinc.rfind("\nsolve").map_or(0, |newline| newline + 1);
    let mut words = flatzinc[start..].trim_end().trim_end_matches(';').rsplit(' ');
    // The compiler writes a satisfaction problem in place of a model that it has refuted.
    let (Some(name), Some("minimize" | "maximize")) = (words.next(), words.next()) else { return };
    let sign: i8 = if sense == Sense::Minimize { 1 } else { -1 };
    let constraint = match (model.type_of(objective), bound) {
        (Type::Float, _) => {
            let limit = Term::Float(f64::from(sign) * bound.as_f64());
            format!("constraint float_lin_le([{sign}.0],[{name}],{});\n", Shown(model, &limit))
        }
        (_, Objective::Int(value)) => {
            format!("constraint int_lin_le([{sign}],[{name}],{});\n", i128::from(sign) * i128::from(value) - 1)
        }
        (_, Objective::Float(value)) => {
            format!("constraint int_lin_le([{sign}],[{name}],{});\n", (f64::from(sign) * value).ceil() as i128 - 1)
        }
    };
    flatzinc.insert_str(start, &constraint);
}
