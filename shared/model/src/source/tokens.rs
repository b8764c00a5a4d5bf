//! Enough of MiniZinc's lexical syntax to find items and brackets in a model.

use std::ops::Range;

/// Longer symbols first. Any other character is a token by itself.
const SYMBOLS: [&str; 6] = ["<->", "->", "<-", "/\\", "\\/", "::"];

/// A word, string or symbol. Spaces and comments are not tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<'a> {
    /// As written.
    pub text: &'a str,
    /// Its offset in the model, in bytes.
    pub start: usize,
}

impl Token<'_> {
    /// Its place in the model, in bytes.
    pub fn span(self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    /// Whether it is a string literal.
    pub fn is_string(self) -> bool {
        self.text.starts_with('"')
    }
}

/// The tokens of any text; mistakes are left for MiniZinc to report.
pub fn tokens(model: &str) -> impl Iterator<Item = Token<'_>> {
    let mut start = 0;
    let lexemes = std::iter::from_fn(move || {
        let rest = &model[start..];
        let is_word = |character: char| character.is_alphanumeric() || character == '_';
        let length = match rest.chars().next()? {
            '%' => rest.find('\n').unwrap_or(rest.len()),
            '/' if rest.starts_with("/*") => rest[2..].find("*/").map_or(rest.len(), |end| end + 4),
            '"' => string_length(rest),
            '\'' => rest[1..].find(['\'', '\n']).map_or(rest.len(), |end| end + 2),
            first if is_word(first) => rest.find(|character| !is_word(character)).unwrap_or(rest.len()),
            first => {
                SYMBOLS.iter().find(|&&symbol| rest.starts_with(symbol)).map_or(first.len_utf8(), |symbol| symbol.len())
            }
        };
        let token = Token { text: &rest[..length], start };
        start += length;
        Some(token)
    });
    lexemes.filter(|Token { text, .. }| !(text.trim().is_empty() || text.starts_with('%') || text.starts_with("/*")))
}

/// The length of the string literal that `text` begins with, strings inside `\(...)` included.
fn string_length(text: &str) -> usize {
    // What closes each open string or bracket.
    let mut open = vec![b'"'];
    let mut bytes = text.bytes().enumerate().skip(1);
    while let Some((offset, byte)) = bytes.next() {
        let in_string = open.last() == Some(&b'"');
        match byte {
            b'\n' if in_string => return offset,
            b'\\' if in_string => open.extend(bytes.next().filter(|&(_, next)| next == b'(').map(|_| b')')),
            _ if open.last() == Some(&byte) => drop(open.pop()),
            b'"' => open.push(b'"'),
            b'(' if !in_string => open.push(b')'),
            _ => {}
        }
        if open.is_empty() {
            return offset + 1;
        }
    }
    text.len()
}
