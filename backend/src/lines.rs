//! Reading what child processes print, in bounded memory.

use std::io::{self, BufRead, Read};

/// Far above a solution of ten million variables.
const MAX_LINE: u64 = 1 << 28;
const TAIL_BYTES: usize = 4096;

/// The next whole line, with its newline. A last line that was cut short is not a line.
pub fn whole_line(reader: &mut impl BufRead) -> io::Result<Option<String>> {
    let mut line = Vec::new();
    reader.take(MAX_LINE).read_until(b'\n', &mut line)?;
    if line.ends_with(b"\n") {
        Ok(Some(String::from_utf8(line).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into())))
    } else if line.len() as u64 == MAX_LINE {
        Err(io::Error::other("it printed a line of more than 256 MB"))
    } else {
        Ok(None)
    }
}

/// Reads to the end and keeps the last few kilobytes.
pub fn tail(mut reader: impl Read) -> String {
    let (mut kept, mut buffer) = (Vec::new(), [0; TAIL_BYTES]);
    while let Ok(count @ 1..) = reader.read(&mut buffer) {
        kept.extend_from_slice(&buffer[..count]);
        kept.drain(..kept.len().saturating_sub(TAIL_BYTES));
    }
    String::from_utf8_lossy(&kept).into()
}
