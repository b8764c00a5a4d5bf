//! Writes given values as MiniZinc, by the types that the model declares.

use std::collections::{BTreeMap, BTreeSet};

use super::grid::{Label, Row};
use super::names::{self, quoted, string};
use super::{Given, Misfit};
use crate::input::tokens::tokens;
use crate::source_check::{Item, Items, Kind, Scalar, Shape};

/// Up to here, a float tells which integer it is.
const EXACT: f64 = (1_u64 << 53) as f64;

pub type Written = Result<String, Misfit>;

pub struct Writer<'a> {
    pub items: &'a Items,
    /// The values of a start may be for other data, so they keep their own indices.
    pub is_start: bool,
    /// The names that were given for each index set of integers, and go by position.
    pub names_of_index: BTreeMap<String, Vec<Label>>,
    pub order_of_names: BTreeMap<BTreeSet<Label>, Vec<Label>>,
}

impl Writer<'_> {
    pub fn value(&mut self, shape: &Shape, given: Given) -> Written {
        match shape {
            Shape::Scalar(scalar) if given == Given::Missing && scalar.is_optional => Ok("<>".into()),
            Shape::Scalar(scalar) if scalar.is_set => self.set(scalar, given),
            Shape::Scalar(scalar) => self.scalar(scalar, &given),
            Shape::Array(indices, element) if self.is_start => self.partial_array(indices, element, given),
            Shape::Array(indices, element) => self.array(indices, element, given),
            Shape::Tuple(shapes) => match unlabelled(given) {
                Given::List(fields) if fields.len() == shapes.len() => {
                    let field = |(place, (shape, field))| {
                        self.value(shape, field).map_err(|misfit| misfit.within(&format!("[{place}]")))
                    };
                    Ok(format!("({},)", joined(shapes.iter().zip(fields).enumerate().map(field))?))
                }
                other => Err(Misfit::expected(&format!("a tuple of {}", shapes.len()), &other)),
            },
            Shape::Record(shapes) => self.record(shapes, given),
        }
    }

    fn record(&mut self, shapes: &[(String, Shape)], given: Given) -> Written {
        if !matches!(given, Given::Table(_) | Given::Column(_)) {
            return Err(Misfit::expected("a record, with its fields by name", &given));
        }
        let Row { labels, items } = Row::of(given)?;
        let mut fields: BTreeMap<_, _> = labels.into_iter().flatten().zip(items).collect();
        let written = joined(shapes.iter().map(|(name, shape)| {
            let label = Label::Text(name.trim_matches('\'').into());
            let field = fields.remove(&label).ok_or_else(|| Misfit::new(format!("it lacks the field {label}")))?;
            let value = self.value(shape, field).map_err(|misfit| misfit.within(&format!("[{label}]")))?;
            Ok(format!("{name}: {value}"))
        }))?;
        match fields.keys().next() {
            Some(extra) => Err(Misfit::new(format!("the record has no field {extra}"))),
            None => Ok(format!("({written},)")),
        }
    }

    fn set(&self, scalar: &Scalar, given: Given) -> Written {
        let element = Scalar { is_optional: false, ..scalar.clone() };
        let is_flag = |member: &Given| matches!(member, Given::Bool(_)) && scalar.domain != "bool";
        match unlabelled(given) {
            Given::List(mask) if mask.iter().any(is_flag) => {
                Err(Misfit::new("give a set's members, not a mask".into()))
            }
            Given::Range(low, high) if low <= high => Ok(format!("{low}..{high}")),
            Given::Range(..) => Ok("{}".into()),
            Given::Set(members) | Given::List(members) => {
                Ok(format!("{{{}}}", joined(members.iter().map(|member| self.scalar(&element, member)))?))
            }
            other => Err(Misfit::expected("a set", &other)),
        }
    }

    /// Where the domain is an expression, MiniZinc has the last word on the type.
    fn scalar(&self, scalar: &Scalar, given: &Given) -> Written {
        match (scalar.domain.as_str(), given) {
            (_, Given::Missing) => Err(Misfit::new("it is None or NaN, and its type is not optional".into())),
            ("string", Given::Text(text)) if text.contains('\0') => Err(Misfit::new("it has a NUL character".into())),
            ("string", Given::Text(text)) => Ok(string(text)),
            ("string", _) => Err(Misfit::expected("a string", given)),
            ("bool", Given::Bool(value)) => Ok(value.to_string()),
            ("bool", Given::Int(value @ (0 | 1))) => Ok((*value == 1).to_string()),
            ("bool", _) => Err(Misfit::expected("a Boolean", given)),
            (_, Given::Bool(value)) => Ok(u8::from(*value).to_string()),
            (_, Given::Int(value)) => Ok(value.to_string()),
            (_, Given::Infinite { is_negative }) => Ok(if *is_negative { "-infinity" } else { "infinity" }.into()),
            // One gap turns a column of integers into floats.
            (domain, Given::Float(value)) if domain != "float" && value.fract() == 0.0 && value.abs() < EXACT => {
                Ok((*value as i64).to_string())
            }
            ("int", _) => Err(Misfit::expected("an integer", given)),
            (_, Given::Float(value)) => Ok(format!("{value:?}")),
            (_, Given::Text(_) | Given::Constructed(..)) if scalar.may_be_enum => self.member(given),
            (domain, _) if scalar.may_be_enum => Err(Misfit::expected(&format!("a value of {domain}"), given)),
            _ => Err(Misfit::expected("a number", given)),
        }
    }

    /// A member of an enum, or an integer.
    pub fn member(&self, given: &Given) -> Written {
        match given {
            Given::Int(number) => Ok(number.to_string()),
            Given::Text(name) => Ok(member_name(self.items, name)),
            Given::Constructed(name, argument) => {
                let is_anonymous = self.items.named(name).any(|item| item.kind == Kind::Enum);
                let (name, argument) = (quoted(name), self.member(argument)?);
                Ok(if is_anonymous { format!("to_enum({name},{argument})") } else { format!("{name}({argument})") })
            }
            other => Err(Misfit::expected("a member of an enum", other)),
        }
    }
}

/// The definition of an enum. `None` if its declaration has these very members already.
pub fn enumeration(items: &Items, declaration: &Item, given: Given) -> Result<Option<String>, Misfit> {
    let (is_ordered, members) = match unlabelled(given) {
        Given::List(members) => (true, members),
        Given::Set(members) => (false, members),
        other => return Err(Misfit::expected("the names of the enum's members", &other)),
    };
    let name = |member| match member {
        Given::Text(name) => Ok(name),
        other => Err(Misfit::expected("a name for each member", &other)),
    };
    let mut names = members.into_iter().map(name).collect::<Result<Vec<_>, _>>()?;
    let mut sorted = names.clone();
    sorted.sort();
    if let Some(pair) = sorted.windows(2).find(|pair| pair[0] == pair[1]) {
        return Err(Misfit::new(format!("the member {:?} occurs twice", pair[0])));
    } else if !is_ordered {
        names = sorted;
    }
    let mut words = tokens(items.text(declaration)).map(|token| token.text).skip_while(|word| *word != "=");
    if words.next().is_none() {
        return Ok(Some(format!("{{{}}}", joined(names.iter().map(|name| Ok(member_name(items, name))))?)));
    }
    let own = words.filter(|word| !["{", ",", "}"].contains(word)).map(|word| word.trim_matches('\''));
    if own.eq(&names) { Ok(None) } else { Err(Misfit::new("the model gives this enum other members".into())) }
}

/// A town may well be called what one of the model's parameters is, and a state `complete`.
fn member_name(items: &Items, text: &str) -> String {
    /// The annotations of MiniZinc's library whose names are words.
    const ANNOTATIONS: [&str; 8] =
        ["bounds", "complete", "domain", "impact", "largest", "occurrence", "random", "smallest"];
    names::member(text, items.named(text).next().is_some() || ANNOTATIONS.contains(&text))
}

fn unlabelled(given: Given) -> Given {
    match given {
        Given::Column(entries) => Given::List(entries.into_iter().map(|(_, value)| value).collect()),
        other => other,
    }
}

pub fn joined(parts: impl Iterator<Item = Written>) -> Written {
    Ok(parts.collect::<Result<Vec<_>, _>>()?.join(","))
}
