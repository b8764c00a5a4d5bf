//! The enums behind the indices and values of arrays, which a flat model has only as numbers.

use std::collections::BTreeMap;

use sunlit_model::flatzinc::Value;

use crate::tokens::Token::{self, Mark, Text, Word};

/// Longer chains of sets that are declared within each other can only be circles.
const MOST_ALIASES: usize = 8;

/// Types are known by the first name in them: `Early` for `Early..Night`.
#[derive(Default)]
pub struct Legend {
    /// The members of the enums that list them.
    enums: BTreeMap<String, Vec<String>>,
    /// The type that each declared set is a part of.
    sets: BTreeMap<String, Option<String>>,
    /// The type of each index of an array, and then that of its values.
    arrays: BTreeMap<String, Vec<Option<String>>>,
}

impl Legend {
    pub fn read(tokens: &[Token]) -> Self {
        let mut legend = Self::default();
        for item in tokens.split(|token| *token == Mark(';')) {
            let declared = item.iter().position(|token| *token == Mark(':')).map(|colon| item.split_at(colon));
            match (item, declared) {
                ([Word("enum"), Word(name), ..], _) => _ = legend.enums.insert((*name).into(), Vec::new()),
                (_, Some(([Word("set"), Word("of"), ty @ ..], [_, Word(name), ..]))) => {
                    legend.sets.insert((*name).into(), first_name(ty));
                }
                (_, Some(([Word("array"), Mark('['), ty @ ..], [_, Word(name), ..]))) => {
                    let types = ty.split(|token| matches!(token, Mark(',' | ']')));
                    legend.arrays.insert((*name).into(), types.map(first_name).collect());
                }
                _ => {}
            }
        }
        for (position, token) in tokens.iter().enumerate() {
            if let Word(name) | Text(name) = token
                && let Some(members) = legend.enums.get_mut(*name)
                && let Some(listed) = listed_members(&tokens[position + 1..])
            {
                *members = listed;
            }
        }
        legend
    }

    /// The members of the enum at one place of an array's type. The place after its indices is that of its values.
    pub fn members(&self, array: &str, place: usize) -> Option<&[String]> {
        let mut name = self.arrays.get(array.trim_matches('\''))?.get(place)?.as_ref()?;
        for _ in 0..MOST_ALIASES {
            let Some(within) = self.sets.get(name) else { break };
            name = within.as_ref()?;
        }
        let members = self.enums.get(name).or_else(|| self.enums.values().find(|members| members.contains(name)))?;
        Some(members.as_slice()).filter(|members| !members.is_empty())
    }

    /// An index or a value as the model writes it.
    pub fn label(&self, array: &str, place: usize, value: &Value) -> String {
        let member = || self.members(array, place)?.get(usize::try_from(value.as_int()?).ok()?.checked_sub(1)?);
        member().cloned().unwrap_or_else(|| value.to_string())
    }

    /// Such as `start[Ann, 3]`, for an offset into an array that is read row by row.
    pub fn entry(&self, array: &str, index_sets: &[(i64, i64)], mut offset: usize) -> String {
        let mut indices = Vec::new();
        for (place, &range) in index_sets.iter().enumerate().rev() {
            let length = length(range).max(1);
            indices.insert(0, self.label(array, place, &Value::Int(range.0 + (offset % length) as i64)));
            offset /= length;
        }
        format!("{array}[{}]", indices.join(", "))
    }
}

/// How many indices a range has.
pub fn length((low, high): (i64, i64)) -> usize {
    usize::try_from(high.saturating_sub(low).saturating_add(1)).unwrap_or(0)
}

fn first_name(ty: &[Token]) -> Option<String> {
    ty.iter().find_map(|token| match token {
        Word(word) if !["of", "var", "par", "opt"].contains(word) => Some((*word).into()),
        _ => None,
    })
}

/// Reads `= {a, b};`, or JSON's `: ["a", {"e": "b"}]`. An enum that is built from others lists nothing.
fn listed_members(tokens: &[Token]) -> Option<Vec<String>> {
    let (list, close) = match tokens {
        [Mark('='), Mark('{'), list @ ..] => (list, '}'),
        [Mark(':'), Mark('['), list @ ..] | [Mark(':'), Mark('{'), Text("set"), Mark(':'), Mark('['), list @ ..] => {
            (list, ']')
        }
        _ => return None,
    };
    let (list, rest) = list.split_at(list.iter().position(|token| *token == Mark(close))?);
    let member = |part: &[Token]| match part {
        [Word(name) | Text(name)] | [Mark('{'), Text("e"), Mark(':'), Text(name), Mark('}')] => Some((*name).into()),
        _ => None,
    };
    let parts = list.split(|token| *token == Mark(',')).filter(|part| !part.is_empty());
    parts.map(member).collect::<Option<_>>().filter(|_| rest.get(1) != Some(&Mark('+')))
}
