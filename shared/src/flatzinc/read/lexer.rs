//! The words and numbers of FlatZinc text.

use crate::flatzinc::Term;

/// The cause of a mistake. The lexer's position says where it is.
pub type Parsed<T> = Result<T, String>;

/// A cursor that always rests on the first byte of a token.
pub struct Lexer<'a> {
    source: &'a str,
    position: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(source: &'a str) -> Self {
        let mut lexer = Self { source, position: 0 };
        lexer.advance(0);
        lexer
    }

    pub fn position(&self) -> usize {
        self.position
    }

    /// Goes back, so that an error points at the start of what it is about.
    pub fn rewind(&mut self, position: usize) {
        self.position = position;
    }

    fn rest(&self) -> &'a [u8] {
        &self.source.as_bytes()[self.position..]
    }

    pub fn peek(&self) -> Option<u8> {
        self.rest().first().copied()
    }

    /// Consumes `length` bytes, then spaces and comments.
    #[inline]
    fn advance(&mut self, length: usize) {
        self.position += length;
        loop {
            match self.rest() {
                [b' ' | b'\n' | b'\r' | b'\t', ..] => self.position += 1,
                rest @ [b'%', ..] => self.position += memchr::memchr(b'\n', rest).unwrap_or(rest.len()),
                rest @ [b'/', b'*', ..] => {
                    self.position += memchr::memmem::find(rest, b"*/").map_or(rest.len(), |end| end + 2);
                }
                _ => return,
            }
        }
    }

    #[inline]
    fn take(&mut self, length: usize) -> &'a str {
        let token = &self.source[self.position..self.position + length];
        self.advance(length);
        token
    }

    /// Consumes the punctuation `symbol` if it comes next.
    #[inline]
    pub fn eat(&mut self, symbol: &str) -> bool {
        let found = self.rest().starts_with(symbol.as_bytes());
        if found {
            self.advance(symbol.len());
        }
        found
    }

    #[inline]
    pub fn expect(&mut self, symbol: &str) -> Parsed<()> {
        if self.eat(symbol) { Ok(()) } else { Err(self.unexpected(&format!("`{symbol}`"))) }
    }

    #[inline]
    fn word_length(&self) -> usize {
        let rest = self.rest();
        rest.iter().position(|&byte| !(byte.is_ascii_alphanumeric() || byte == b'_')).unwrap_or(rest.len())
    }

    /// Consumes the keyword `word` if it comes next.
    pub fn eat_word(&mut self, word: &str) -> bool {
        self.rest().starts_with(word.as_bytes()) && self.word_length() == word.len() && self.eat(word)
    }

    #[cold]
    pub fn unexpected(&self, wanted: &str) -> String {
        let found: String = self.source[self.position..].chars().take(20).take_while(|c| !c.is_whitespace()).collect();
        if found.is_empty() {
            format!("syntax error: expected {wanted}, found the end of the file")
        } else {
            format!("syntax error: expected {wanted}, found `{found}`")
        }
    }

    #[inline]
    pub fn identifier(&mut self) -> Parsed<&'a str> {
        match self.rest() {
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => Ok(self.take(self.word_length())),
            [b'\'', rest @ ..] => {
                let length = memchr::memchr(b'\'', rest).ok_or("a quoted name has no end")?;
                Ok(self.take(length + 2))
            }
            _ => Err(self.unexpected("a name")),
        }
    }

    /// The contents of a string literal, with its escapes left as written.
    pub fn string(&mut self) -> Parsed<&'a str> {
        let rest = self.rest();
        let mut end = 1;
        loop {
            match rest.get(end) {
                Some(b'"') => return Ok(&self.take(end + 1)[1..end]),
                Some(b'\\') => end += 2,
                Some(_) => end += 1,
                None => return Err("a string has no end".into()),
            }
        }
    }

    /// An integer or float constant.
    #[inline]
    pub fn number(&mut self) -> Parsed<Term> {
        let rest = self.rest();
        let digits_from = |start: usize| start + rest[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        let sign = usize::from(matches!(rest.first(), Some(b'-' | b'+')));
        let whole = digits_from(sign);
        if whole == sign {
            return Err(self.unexpected("a number"));
        }
        if let [b'0', base @ (b'x' | b'o'), digits @ ..] = &rest[sign..] {
            let length = digits.iter().take_while(|byte| byte.is_ascii_hexdigit()).count();
            let text = self.take(sign + 2 + length);
            let signed = [&text[..sign], &text[sign + 2..]].concat();
            let value = i64::from_str_radix(&signed, if *base == b'x' { 16 } else { 8 });
            return value.map(Term::Int).map_err(|_| format!("`{text}` is not a 64-bit integer"));
        }
        let mut end = whole;
        if let [b'.', b'0'..=b'9', ..] = rest[end..] {
            end = digits_from(end + 1);
        }
        if let [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'-' | b'+', b'0'..=b'9', ..] = rest[end..] {
            end = digits_from(end + 2);
        }
        let text = &self.source[self.position..self.position + end];
        let number = if end == whole { text.parse().ok().map(Term::Int) } else { text.parse().ok().map(Term::Float) };
        let number = number.ok_or_else(|| format!("`{text:.40}` is not a 64-bit integer"))?;
        self.advance(end);
        Ok(number)
    }

    pub fn integer(&mut self) -> Parsed<i64> {
        self.number()?.int().ok_or_else(|| "expected an integer, found a float".into())
    }
}
