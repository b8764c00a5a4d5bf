//! Floats in the text of a model, of which a contradiction that MiniZinc finds leaves no trace.

use super::tokens::tokens;

/// What rounds even when its arguments are exact.
pub const INEXACT: &str = "/ sqrt exp ln log log2 log10 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh";

/// Whether any float can come of the text.
pub fn has_floats(text: &str) -> bool {
    let is_float = |word: &str| word == "float" || INEXACT.split(' ').any(|inexact| inexact == word);
    tokens(text).any(|token| is_float(token.text)) || float_literals(text).next().is_some()
}

/// Their values, in order.
pub fn float_literals(text: &str) -> impl Iterator<Item = f64> {
    let mut end = 0;
    let numbers = tokens(text).filter(|token| token.text.starts_with(|first: char| first.is_ascii_digit()));
    numbers.filter_map(move |token| {
        let rest = text.get(token.start..).filter(|_| token.start >= end)?;
        let mut previous = ' ';
        let length = rest.find(|next: char| {
            let is_sign = "+-".contains(next) && "eE".contains(previous);
            previous = next;
            !(next.is_ascii_digit() || ".eE".contains(next) || is_sign)
        });
        let number = rest[..length.unwrap_or(rest.len())].split("..").next()?.trim_end_matches('.');
        end = token.start + number.len();
        // A field of a tuple, as in `t.1.2`, reads as one too, which only errs towards doubt.
        number.parse().ok().filter(|_| number.contains(['.', 'e', 'E']))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn division_functions_and_literals_are_floats_and_comments_and_ranges_are_not() {
        assert!(["a / 49", "sqrt(n)", "1e-3", "var float: x"].into_iter().all(has_floats));
        assert!(!has_floats("var 1..2: x; % version 1.2\nconstraint x > 1 /\\ x div 2 = 0;"));
    }
}
