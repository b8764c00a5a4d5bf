//! Any text as a name or a string of MiniZinc.
//!
//! A quoted name has no escapes, so what it cannot hold is moved to a private part of Unicode, and back on the way out.

use std::fmt::Write;

/// Added to the code of a character.
const PRIVATE: u32 = 0x10_FF00;
/// Keeps a name from being empty, or that of an operator or of something in the model.
const NOTHING: char = '\u{10FFF0}';
const OPERATORS: &str = "default diff div in intersect mod not subset superset symdiff union xor ~div";
const SYMBOLS: &str = "!*+-./<=>^~";

/// A quoted name, which [`restored`] turns back into the text.
pub fn quoted(text: &str) -> String {
    member(text, false)
}

/// The same, but different from the plain name if that `is_taken`.
pub fn member(text: &str, is_taken: bool) -> String {
    let is_operator =
        OPERATORS.split(' ').any(|word| word == text) || text.chars().all(|letter| SYMBOLS.contains(letter));
    let moved = text.chars().map(|letter| match letter {
        '\'' | '\\' | '\0'..='\x1f' => char::from_u32(PRIVATE + letter as u32).unwrap_or(letter),
        _ => letter,
    });
    std::iter::once('\'').chain((is_operator || is_taken).then_some(NOTHING)).chain(moved).chain(['\'']).collect()
}

/// JSON with the names in its strings as they were given.
pub fn restored(json: &str) -> String {
    let mut restored = String::with_capacity(json.len());
    for letter in json.chars().filter(|&letter| letter != NOTHING) {
        match (letter as u32).checked_sub(PRIVATE) {
            Some(code @ ..0x80) => write!(restored, "\\u{code:04x}").expect("writing to a string cannot fail"),
            _ => restored.push(letter),
        }
    }
    restored
}

/// A string literal.
pub fn string(text: &str) -> String {
    let escaped = |letter: char| match letter {
        '"' | '\\' => format!("\\{letter}"),
        '\0'..='\x1f' => format!("\\x{:02x}", letter as u32),
        _ => letter.into(),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::input::tokens::tokens;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn any_text_is_one_token_and_comes_back(text in "(in|[a é'\"\\\\(%;/*\n\r\t\0-]){0,6}") {
            let name = quoted(&text);
            prop_assert_eq!((tokens(&name).count(), tokens(&string(&text)).count()), (1, 1));
            let json = serde_json::to_string(&name[1..name.len() - 1]).unwrap();
            prop_assert_eq!(serde_json::from_str::<String>(&restored(&json)).unwrap(), text);
        }
    }
}
