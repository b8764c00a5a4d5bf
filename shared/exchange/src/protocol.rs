//! The lines that a member process writes to its supervisor.

use std::fmt;
use std::str::FromStr;

use sunlit_model::flatzinc::Value;
use sunlit_model::objective::Objective;
pub use sunlit_portfolio::run::Ending;

/// The statistic in which local search says what it found in the model.
pub const STRUCTURE: &str = "structure";
/// The statistic that is `true` if local search has moves made for the model.
pub const SPECIALIST: &str = "specialist";

/// One line from a member. The supervisor sends `solution` lines back, with better solutions.
#[derive(Clone, Debug, PartialEq)]
pub enum Report {
    /// `ready`: translation is over and the search begins.
    Ready,
    /// `solution OBJECTIVE VALUE...`, with `-` for no objective. The values are those of the
    /// variables that the checker cannot derive, in the model's order.
    Solution {
        /// What the member says that it is worth.
        objective: Option<Objective>,
        /// Left as text, since most solutions are beaten before anyone reads them.
        values: String,
    },
    /// `bound VALUE`: no solution is strictly better.
    Bound(Objective),
    /// `statistic NAME VALUE`.
    Statistic(String, String),
    /// `end exhausted VALUE`, with `-` for no value, `end unbounded` or `end stopped`: the last line.
    End(Ending),
}

/// Joins values for [`Report::Solution`].
pub fn encode_values<'a>(values: impl IntoIterator<Item = &'a Value>) -> String {
    use fmt::Write;
    let mut text = String::new();
    for value in values {
        let space = if text.is_empty() { "" } else { " " };
        write!(text, "{space}{value}").expect("writing to a string cannot fail");
    }
    text
}

/// Splits the values of [`Report::Solution`].
pub fn decode_values(text: &str) -> Result<Vec<Value>, String> {
    let value = |word| Value::parse(word).ok_or_else(|| format!("`{word:.40}` is not a value"));
    text.split_ascii_whitespace().map(value).collect()
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let or_dash = |value: &Option<Objective>| value.map_or("-".into(), |value| value.to_string());
        match self {
            Self::Ready => f.write_str("ready"),
            Self::Solution { objective, values } => write!(f, "solution {} {values}", or_dash(objective)),
            Self::Bound(value) => write!(f, "bound {value}"),
            Self::Statistic(name, value) => write!(f, "statistic {name} {value}"),
            Self::End(Ending::Exhausted(beyond)) => write!(f, "end exhausted {}", or_dash(beyond)),
            Self::End(Ending::Unbounded) => f.write_str("end unbounded"),
            Self::End(Ending::Stopped) => f.write_str("end stopped"),
        }
    }
}

impl FromStr for Report {
    type Err = String;

    fn from_str(line: &str) -> Result<Self, String> {
        fn first_word(text: &str) -> (&str, &str) {
            text.split_once(' ').unwrap_or((text, ""))
        }
        let optional = |word: &str| (word != "-").then(|| word.parse()).transpose();
        let (keyword, rest) = first_word(line.trim_end());
        Ok(match (keyword, first_word(rest)) {
            ("ready", ("", "")) => Self::Ready,
            ("solution", (objective, values)) => {
                Self::Solution { objective: optional(objective)?, values: values.into() }
            }
            ("bound", (value, "")) => Self::Bound(value.parse()?),
            ("statistic", (name, value)) => Self::Statistic(name.into(), value.into()),
            ("end", ("exhausted", beyond)) => Self::End(Ending::Exhausted(optional(beyond)?)),
            ("end", ("unbounded", "")) => Self::End(Ending::Unbounded),
            ("end", ("stopped", "")) => Self::End(Ending::Stopped),
            _ => return Err(format!("unreadable line `{line:.60}`")),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_read_back() {
        let lines =
            ["ready", "solution - 1 true", "solution -3 {1,3}", "bound 2.5", "statistic nodes 4", "end exhausted -"];
        for line in lines {
            assert_eq!(line.parse::<Report>().unwrap().to_string(), line);
        }
        for line in ["", "solution", "bound x", "end exhausted", "ready now"] {
            assert!(line.parse::<Report>().is_err(), "{line}");
        }
    }
}
