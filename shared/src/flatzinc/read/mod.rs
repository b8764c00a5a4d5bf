//! Reading FlatZinc.
//!
//! The reader is our own because features need it to be fast, and because files in the wild use
//! forms that the FlatZinc grammar has since dropped.

mod builder;
mod lexer;
mod signature;
mod text;

use super::Model;

/// Why a file is not FlatZinc, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {message}")]
pub struct ReadError {
    /// From 1.
    pub line: usize,
    /// From 1, in bytes.
    pub column: usize,
    /// The cause.
    pub message: String,
}

/// Reads a FlatZinc model, with or without a byte order mark.
pub fn read(source: &[u8]) -> Result<Model, ReadError> {
    let source = source.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(source);
    text::read(source).map_err(|(offset, message)| {
        let before = &source[..offset.min(source.len())];
        let line_start = memchr::memrchr(b'\n', before).map_or(0, |newline| newline + 1);
        let line = memchr::memchr_iter(b'\n', before).count() + 1;
        ReadError { line, column: before.len() - line_start + 1, message }
    })
}
