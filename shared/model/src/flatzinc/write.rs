//! Writing FlatZinc text.

use std::fmt::{self, Display, Formatter};

use super::{Annotation, Arg, Constraint, Domain, Goal, IntSet, Model, Output, Term, Value};
use crate::objective::Sense;

/// A larger set with holes is written as a union of ranges, which not every reader takes.
const MAX_LISTED: u64 = 10_000_000;

/// A part of a model, shown in FlatZinc's syntax.
pub struct Shown<'a, T>(pub &'a Model, pub &'a T);

/// Shows `items` with commas between them.
pub fn commas<T: Display>(items: impl Iterator<Item = T> + Clone) -> impl Display {
    fmt::from_fn(move |f| {
        for (position, item) in items.clone().enumerate() {
            if position > 0 {
                f.write_str(",")?;
            }
            item.fmt(f)?;
        }
        Ok(())
    })
}

/// What a solution prints, in the form that the FlatZinc specification asks of a solver.
pub fn assignments(model: &Model, solution: &[Value]) -> String {
    use fmt::Write;
    let mut text = String::new();
    for Output { name, value, index_sets } in &model.outputs {
        let values = commas(value.terms().iter().map(|&term| model.value_of(term, solution)));
        let ranges = index_sets.iter().map(|(low, high)| format!("{low}..{high}, ")).collect::<String>();
        match value {
            Arg::Term(_) => writeln!(text, "{name} = {values};"),
            Arg::Array(_) => writeln!(text, "{name} = array{}d({ranges}[{values}]);", index_sets.len()),
        }
        .expect("writing to a string cannot fail");
    }
    text
}

fn write_set(set: &IntSet, f: &mut Formatter<'_>) -> fmt::Result {
    if set.len() <= MAX_LISTED {
        return set.fmt(f);
    }
    let mut ranges = set.ranges().iter().enumerate();
    ranges.try_for_each(|(position, (low, high))| {
        write!(f, "{}{low}..{high}", if position == 0 { "" } else { " union " })
    })
}

impl Display for Shown<'_, Term> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self.1 {
            Term::Var(id) => f.write_str(&self.0.variable(id).name),
            Term::Set(id) => write_set(self.0.set(id), f),
            Term::Float(f64::INFINITY) => f.write_str("infinity"),
            Term::Float(f64::NEG_INFINITY) => f.write_str("-infinity"),
            constant => self.0.value_of(constant, &[]).fmt(f),
        }
    }
}

impl Display for Shown<'_, Arg> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.1 {
            Arg::Term(term) => Shown(self.0, term).fmt(f),
            Arg::Array(terms) => write!(f, "[{}]", commas(terms.iter().map(|term| Shown(self.0, term)))),
        }
    }
}

impl Display for Shown<'_, Annotation> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let shown = |item| Shown(self.0, item);
        match self.1 {
            Annotation::Call(name, args) if args.is_empty() => f.write_str(name),
            Annotation::Call(name, args) => write!(f, "{name}({})", commas(args.iter().map(shown))),
            Annotation::Term(term) => Shown(self.0, term).fmt(f),
            Annotation::Text(text) => write!(f, "\"{text}\""),
            Annotation::Array(items) => write!(f, "[{}]", commas(items.iter().map(shown))),
        }
    }
}

/// The call alone, without `constraint` or annotations.
impl Display for Shown<'_, Constraint> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self(model, constraint) = *self;
        let args = commas(constraint.args.iter().map(|arg| Shown(model, arg)));
        write!(f, "{}{}({args}", model.predicate_name(constraint.predicate), constraint.control.suffix())?;
        match constraint.control.term() {
            Some(term) => write!(f, ",{})", Shown(model, &term)),
            None => f.write_str(")"),
        }
    }
}

/// The type after `var`. A domain open at one end is written with the widest bound in its place.
impl Display for Domain {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let int_type = |values: &IntSet, f: &mut Formatter<'_>| match values {
            _ if *values == IntSet::UNBOUNDED => f.write_str("int"),
            _ if values.is_empty() => f.write_str("1..0"),
            _ => write_set(values, f),
        };
        match self {
            Self::Bool => f.write_str("bool"),
            Self::Int(values) => int_type(values, f),
            Self::Set(universe) => f.write_str("set of ").and_then(|()| int_type(universe, f)),
            Self::Float(low, high) if low.is_infinite() && high.is_infinite() => f.write_str("float"),
            Self::Float(low, high) => {
                write!(f, "{}..{}", Value::Float(low.max(f64::MIN)), Value::Float(high.min(f64::MAX)))
            }
        }
    }
}

/// The whole solve item.
impl Display for Shown<'_, Goal> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("solve")?;
        for annotation in &self.0.search {
            write!(f, " :: {}", Shown(self.0, annotation))?;
        }
        match self.1 {
            Goal::Satisfy => f.write_str(" satisfy;"),
            Goal::Optimize(Sense::Minimize, term) => write!(f, " minimize {};", Shown(self.0, term)),
            Goal::Optimize(Sense::Maximize, term) => write!(f, " maximize {};", Shown(self.0, term)),
        }
    }
}

/// The whole declaration that prints it.
impl Display for Shown<'_, Output> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self(model, Output { name, value, index_sets }) = *self;
        let ty = match value.terms().first().map(|&term| model.type_of(term)) {
            Some(super::Type::Bool) => "bool",
            Some(super::Type::Float) => "float",
            Some(super::Type::Set) => "set of int",
            Some(super::Type::Int) | None => "int",
        };
        let shown = Shown(model, value);
        match value {
            Arg::Term(_) => write!(f, "var {ty}: {name} :: output_var = {shown};"),
            Arg::Array(items) => {
                let ranges = commas(index_sets.iter().map(|(low, high)| format!("{low}..{high}")));
                write!(f, "array [1..{}] of var {ty}: {name} :: output_array([{ranges}]) = {shown};", items.len())
            }
        }
    }
}

/// The model as a FlatZinc file, without predicate declarations.
impl Display for Model {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let own_variable = |output: &Output| match output.value {
            Arg::Term(Term::Var(id)) if self.variable(id).name == output.name => Some(id),
            _ => None,
        };
        let mut printed = vec![false; self.variables.len()];
        for id in self.outputs.iter().filter_map(own_variable) {
            printed[id.index()] = true;
        }
        for (variable, printed) in self.variables.iter().zip(printed) {
            write!(f, "var {}: {}", variable.domain, variable.name)?;
            let marks = [
                (printed, "output_var"),
                (variable.introduced, "var_is_introduced"),
                (variable.defined, "is_defined_var"),
            ];
            for (_, mark) in marks.iter().filter(|(present, _)| *present) {
                write!(f, " :: {mark}")?;
            }
            f.write_str(";\n")?;
        }
        for output in self.outputs.iter().filter(|output| own_variable(output).is_none()) {
            writeln!(f, "{}", Shown(self, output))?;
        }
        for constraint in &self.constraints {
            write!(f, "constraint {}", Shown(self, constraint))?;
            if let Some(id) = constraint.defines {
                write!(f, " :: defines_var({})", self.variable(id).name)?;
            }
            for annotation in &constraint.annotations {
                write!(f, " :: {}", Shown(self, annotation))?;
            }
            f.write_str(";\n")?;
        }
        writeln!(f, "{}", Shown(self, &self.goal))
    }
}
