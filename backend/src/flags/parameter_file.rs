//! MiniZinc's parameter files (.mpc): flags and their values as a JSON object.

use std::ffi::OsString;
use std::fmt;

use anyhow::{Result, bail};
use serde::Deserializer as _;
use serde::de::{MapAccess, Visitor};
use serde_json::Value;

/// Flags that `false` turns into their opposite.
const OPPOSITES: [(&str, &str); 4] = [
    ("-i", "--no-intermediate"),
    ("--intermediate", "--no-intermediate"),
    ("--intermediate-solutions", "--no-intermediate"),
    ("--all-satisfaction", "--disable-all-satisfaction"),
];

/// The words that the file stands for.
pub fn words(json: &str) -> Result<Vec<OsString>> {
    let mut reader = serde_json::Deserializer::from_str(json);
    let entries = reader.deserialize_map(InOrder)?;
    reader.end()?;
    let words = entries.iter().map(|(key, value)| entry(key, value)).collect::<Result<Vec<_>>>()?;
    Ok(words.into_iter().flatten().map(Into::into).collect())
}

fn entry(key: &str, value: &Value) -> Result<Vec<String>> {
    let flag = if key.starts_with('-') { key.into() } else { format!("--{key}") };
    Ok(match value {
        _ if key.starts_with('_') => Vec::new(),
        Value::Null => bail!("`{key}` is null, which is no value for a flag"),
        Value::Bool(true) => vec![flag],
        Value::Bool(false) => OPPOSITES.iter().filter(|(on, _)| *on == flag).map(|(_, off)| (*off).into()).collect(),
        Value::Number(number) => vec![flag, number.to_string()],
        Value::String(text) => vec![flag, text.clone()],
        Value::Array(values) => values.iter().map(|value| entry(key, value)).collect::<Result<Vec<_>>>()?.concat(),
        // These are flags for the solver, as the IDE writes them.
        Value::Object(flags) => {
            let words = flags.iter().map(|(key, value)| entry(key, value)).collect::<Result<Vec<_>>>()?.concat();
            vec![flag, shlex::try_join(words.iter().map(String::as_str))?]
        }
    })
}

/// A later flag overrides an earlier one, and serde_json's own map would sort them.
struct InOrder;

impl<'de> Visitor<'de> for InOrder {
    type Value = Vec<(String, Value)>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object of flags and their values")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn each_kind_of_value_becomes_its_words_in_order() {
        let json = r#"{"solver": "gecode", "-O": 2, "_note": null, "data": ["a.dzn", "b c.dzn"], "-f": true, "-s": false,
            "intermediate": false, "backend-flags": {"-c-d": 3, "mode": "a b"}}"#;
        let expected =
            "--solver|gecode|-O|2|--data|a.dzn|--data|b c.dzn|-f|--no-intermediate|--backend-flags|-c-d 3 --mode 'a b'";
        assert_eq!(words(json).unwrap().join("|".as_ref()), expected);
        for (json, cause) in [("[1]", "an object"), (r#"{"a": null}"#, "`a` is null"), ("{}\n{}", "line 2")] {
            assert!(words(json).unwrap_err().to_string().contains(cause), "{json}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]
        #[test]
        fn any_text_stays_one_word(text: String) {
            let json = serde_json::json!({ "soln-sep": text }).to_string();
            prop_assert_eq!(words(&json).unwrap(), ["--soln-sep", &text]);
        }
    }
}
