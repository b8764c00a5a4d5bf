//! Tokens in groups, by their brackets.

use super::tokens::Token;

/// A token, or a bracketed group of them with its brackets.
pub type Unit<'a> = &'a [Token<'a>];

/// The units that the tokens make, up to one that is never closed.
pub fn units<'a>(mut rest: Unit<'a>) -> impl Iterator<Item = Unit<'a>> {
    std::iter::from_fn(move || {
        let mut depth = 0;
        let last = rest.iter().position(|token| {
            match token.text {
                "(" | "[" | "{" | "if" => depth += 1,
                ")" | "]" | "}" | "endif" => depth -= 1,
                _ => {}
            }
            depth <= 0
        })?;
        rest.split_off(..=last)
    })
}

/// Splits at the separators that are outside every bracket.
pub fn split<'a>(tokens: Unit<'a>, separators: &[&str]) -> Vec<Unit<'a>> {
    let (mut pieces, mut start, mut end) = (Vec::new(), 0, 0);
    for unit in units(tokens) {
        if separators.contains(&unit[0].text) {
            pieces.push(&tokens[start..end]);
            start = end + 1;
        }
        end += unit.len();
    }
    pieces.push(&tokens[start..]);
    pieces
}

/// What is between the brackets of a group that opens with `bracket`.
pub fn inside<'a>(unit: Unit<'a>, bracket: &str) -> Option<Unit<'a>> {
    (unit.len() > 2 && unit[0].text == bracket && units(unit).count() == 1).then(|| &unit[1..unit.len() - 1])
}
