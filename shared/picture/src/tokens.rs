//! The words of MiniZinc and JSON, as far as names and lists of numbers need them.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'a> {
    Word(&'a str),
    /// A string, without its quotes.
    Text(&'a str),
    Number(f64),
    Mark(char),
}

/// Never fails: what it does not know is a mark. The last token is a `;`.
pub fn of(mut text: &str) -> impl Iterator<Item = Token<'_>> {
    let tokens = std::iter::from_fn(move || {
        text = without_comments(text);
        let (token, length) = first(text)?;
        text = &text[length..];
        Some(token)
    });
    tokens.chain([Token::Mark(';')])
}

fn without_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(|letter: char| letter.is_whitespace() || letter == '\u{feff}');
        let end = match text.as_bytes() {
            [b'%', ..] => "\n",
            [b'/', b'*', ..] => "*/",
            _ => return text,
        };
        text = text.split_once(end).map_or("", |(_, rest)| rest);
    }
}

/// The first token, and its length in bytes.
fn first(text: &str) -> Option<(Token<'_>, usize)> {
    let letter = text.chars().next()?;
    if let '"' | '\'' = letter {
        let mut is_escaped = false;
        let closes = |next: char| {
            let was_escaped = is_escaped;
            is_escaped = next == '\\' && !was_escaped;
            next == letter && !was_escaped
        };
        let Some(length) = text[1..].find(closes) else { return Some((Token::Mark(letter), text.len())) };
        let inner = &text[1..=length];
        return Some((if letter == '"' { Token::Text(inner) } else { Token::Word(inner) }, length + 2));
    }
    if letter.is_alphabetic() || letter == '_' {
        let length = text.find(|next: char| !next.is_alphanumeric() && next != '_').unwrap_or(text.len());
        return Some((Token::Word(&text[..length]), length));
    }
    Some(number(text).unwrap_or((Token::Mark(letter), letter.len_utf8())))
}

fn number(text: &str) -> Option<(Token<'_>, usize)> {
    let bytes = text.as_bytes();
    let digits = |from: usize| from + bytes.iter().skip(from).take_while(|byte| byte.is_ascii_digit()).count();
    let sign = usize::from(bytes[0] == b'-');
    let mut end = Some(digits(sign)).filter(|&end| end > sign)?;
    for lead in [&["."][..], &["e-", "e+", "e", "E-", "E+", "E"]] {
        let after = lead.iter().find(|lead| text[end..].starts_with(**lead)).map(|lead| end + lead.len());
        end = after.filter(|&after| digits(after) > after).map_or(end, digits);
    }
    Some((Token::Number(text[..end].parse().ok()?), end))
}
