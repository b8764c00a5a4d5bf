//! Writes values as MiniZinc, by the types that the model declares.
//!
//! MiniZinc's output model knows the values, but has erased their enums and prints no index sets.

use anyhow::{Context, Result};
use serde_json::Value;

use super::items::{Items, Kind};
use crate::input::brackets::{Unit, inside, split, units};

/// Deeper types can only be aliases of themselves.
const MAX_DEPTH: usize = 32;

/// A declared type.
#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    Scalar(Scalar),
    /// Its index sets as written.
    Array(Vec<String>, Box<Shape>),
    Record(Vec<(String, Shape)>),
    Tuple(Vec<Shape>),
}

/// One value, or one set of them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scalar {
    /// As written, such as `int` or `1..n`.
    pub domain: String,
    pub may_be_enum: bool,
    pub is_optional: bool,
    pub is_set: bool,
}

/// How a float is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Floats {
    Exact,
    /// As a variable that is within [`slack`] of it.
    Near,
}

/// What the text of [`Floats::Near`] needs.
pub const NEAR: &str = "function var float: sunlit_between(float: low, float: high) :: promise_total :: no_cse =
  let { var low..high: value } in value;\n";

/// How far a float may move to make up for rounding. MIP solvers cannot tell less.
pub fn slack(value: f64) -> f64 {
    2e-4 * value.abs().max(1.0)
}

/// Reads the types in one item's text.
pub struct Reader<'a> {
    pub items: &'a Items,
    pub text: &'a str,
}

impl Reader<'_> {
    pub fn shape(&self, ty: Unit<'_>) -> Option<Shape> {
        self.read(ty, MAX_DEPTH)
    }

    fn read(&self, ty: Unit<'_>, depth: usize) -> Option<Shape> {
        let depth = depth.checked_sub(1)?;
        let units: Vec<_> = units(ty).collect();
        let words: Vec<_> = units.iter().map(|unit| unit[0].text).collect();
        let after = |count: usize| &ty[units[..count].iter().map(|unit| unit.len()).sum()..];
        let listed =
            |unit, bracket| Some(split(inside(unit, bracket)?, &[","]).into_iter().filter(|piece| !piece.is_empty()));
        let array = |indices, element| Some(Shape::Array(indices, Box::new(self.read(element, depth)?)));
        match words[..] {
            ["var" | "par", ..] => self.read(after(1), depth),
            ["opt", ..] => Some(self.read(after(1), depth)?.marked(|scalar| scalar.is_optional = true)),
            ["set", "of", ..] => Some(self.read(after(2), depth)?.marked(|scalar| scalar.is_set = true)),
            ["list", "of", ..] => array(vec!["int".into()], after(2)),
            ["array", "[", "of", ..] => {
                array(listed(units[1], "[")?.map(|index| self.written(index)).collect(), after(3))
            }
            _ if words.windows(2).any(|pair| pair == ["+", "+"]) => {
                let parts = split(ty, &["+"]).into_iter().filter(|part| !part.is_empty());
                parts.map(|part| self.read(part, depth)).reduce(joined)?
            }
            ["tuple", "("] => {
                listed(units[1], "(")?.map(|field| self.read(field, depth)).collect::<Option<_>>().map(Shape::Tuple)
            }
            ["record", "("] => {
                let field = |field| match split(field, &[":"])[..] {
                    [ty, [name]] => Some((name.text.into(), self.read(ty, depth)?)),
                    _ => None,
                };
                listed(units[1], "(")?.map(field).collect::<Option<_>>().map(Shape::Record)
            }
            [name] if let Some(alias) = self.items.named(name).find(|item| item.kind == Kind::Alias) => {
                let (reader, tokens) = (Reader { text: self.items.text(alias), ..*self }, self.items.tokens(alias));
                reader.read(split(&tokens, &["="]).get(1)?, depth)
            }
            [] => None,
            _ => {
                let domain = self.written(ty);
                Some(Shape::Scalar(Scalar {
                    may_be_enum: self.items.may_be_enum(&domain),
                    domain,
                    ..Scalar::default()
                }))
            }
        }
    }

    fn written(&self, tokens: Unit<'_>) -> String {
        self.text[tokens[0].start..tokens[tokens.len() - 1].span().end].into()
    }
}

fn joined(left: Option<Shape>, right: Option<Shape>) -> Option<Shape> {
    match (left?, right?) {
        (Shape::Record(left), Shape::Record(right)) => Some(Shape::Record([left, right].concat())),
        (Shape::Tuple(left), Shape::Tuple(right)) => Some(Shape::Tuple([left, right].concat())),
        _ => None,
    }
}

fn is_open(index: &str) -> bool {
    matches!(index, "int" | "_")
}

impl Shape {
    fn marked(mut self, mark: impl FnOnce(&mut Scalar)) -> Self {
        if let Self::Scalar(scalar) = &mut self {
            mark(scalar);
        }
        self
    }

    /// The item that gives a variable of this shape its value, from what `showJSON` printed.
    pub fn assignment(&self, name: &str, value: &Value, floats: Floats) -> Result<String> {
        let item = match self {
            // Only another assignment can have given it its index sets.
            Self::Array(indices, element) if indices.iter().any(|index| is_open(index)) => {
                element.list(indices.len(), value, floats).map(|list| format!("constraint array1d({name}) = {list};\n"))
            }
            _ => self.literal(value, floats).map(|literal| format!("{name} = {literal};\n")),
        };
        item.with_context(|| format!("the value of `{name}` does not fit its type"))
    }

    fn literal(&self, value: &Value, floats: Floats) -> Option<String> {
        let listed = |fields: Option<Vec<String>>| Some(format!("({},)", fields?.join(", ")));
        match (self, value) {
            (_, Value::Null) => Some("<>".into()),
            (Self::Scalar(_), Value::Bool(value)) => Some(value.to_string()),
            (Self::Scalar(_), Value::Number(number)) if number.is_f64() => {
                let value = number.as_f64()?;
                Some(match floats {
                    Floats::Exact => format!("{value:?}"),
                    Floats::Near => format!("sunlit_between({:?}, {:?})", value - slack(value), value + slack(value)),
                })
            }
            (Self::Scalar(Scalar { domain, may_be_enum, .. }), _) => {
                let plain = value.as_i64().map(|value| value.to_string()).or_else(|| set(value))?;
                Some(if *may_be_enum { format!("to_enum(enum_of({domain}), {plain})") } else { plain })
            }
            (Self::Array(indices, element), _) => {
                let list = element.list(indices.len(), value, floats)?;
                let is_declared = !indices.iter().any(|index| is_open(index));
                Some(if is_declared {
                    format!("array{}d({}, {list})", indices.len(), indices.join(", "))
                } else {
                    list
                })
            }
            (Self::Record(fields), _) => {
                let field = |(name, shape): &(String, Self)| {
                    Some(format!("{name}: {}", shape.literal(value.get(name.trim_matches('\''))?, floats)?))
                };
                listed(fields.iter().map(field).collect())
            }
            (Self::Tuple(fields), _) => listed(
                fields.iter().enumerate().map(|(place, shape)| shape.literal(value.get(place)?, floats)).collect(),
            ),
        }
    }

    /// The elements of an array of this shape, row by row.
    fn list(&self, dimensions: usize, value: &Value, floats: Floats) -> Option<String> {
        let mut elements = vec![value];
        for _ in 0..dimensions {
            let rows: Vec<_> = elements.iter().map(|row| row.as_array()).collect::<Option<_>>()?;
            elements = rows.into_iter().flatten().collect();
        }
        let literals: Vec<_> = elements.iter().map(|element| self.literal(element, floats)).collect::<Option<_>>()?;
        Some(format!("[{}]", literals.join(",")))
    }
}

/// From `{"set": [1, [3, 5]]}`.
fn set(value: &Value) -> Option<String> {
    let range = |range: &Value| {
        let end = |place: usize| range.get(place).unwrap_or(range).as_i64();
        Some(format!("({})..({})", end(0)?, end(1)?))
    };
    let ranges: Vec<_> = value.get("set")?.as_array()?.iter().map(range).collect::<Option<_>>()?;
    Some(if ranges.is_empty() { "1..0".into() } else { format!("array_union([{}])", ranges.join(",")) })
}
