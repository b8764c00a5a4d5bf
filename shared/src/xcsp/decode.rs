//! From the bytes of a file to its text.

use std::borrow::Cow;
use std::io::Read;

use lzma_rust2::{LzmaReader, XzReader};

/// Four times the dictionary of `xz -9`.
const MAX_DICTIONARY_KB: u32 = 256 << 10;

/// Decompresses, if the first bytes ask for it, and decodes UTF-8, UTF-16 or Latin-1.
pub fn text(bytes: &[u8], limit: usize) -> Result<Cow<'_, str>, String> {
    let bytes = decompressed(bytes, limit).map_err(|cause| format!("the file cannot be decompressed: {cause}"))?;
    if bytes.len() > limit {
        return Err(format!("the instance is larger than {} MB", limit >> 20));
    }
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect::<Vec<_>>())
    };
    Ok(match &*bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes).into(),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes).into(),
        latin1 if str::from_utf8(latin1).is_err() => latin1.iter().copied().map(char::from).collect(),
        _ => match bytes {
            Cow::Borrowed(bytes) => String::from_utf8_lossy(bytes),
            Cow::Owned(bytes) => String::from_utf8(bytes).unwrap_or_default().into(),
        },
    })
}

/// Stops one byte past the limit.
fn decompressed(bytes: &[u8], limit: usize) -> std::io::Result<Cow<'_, [u8]>> {
    let reader: Box<dyn Read> = match bytes {
        [0x1F, 0x8B, ..] => Box::new(flate2::read::MultiGzDecoder::new(bytes)),
        [b'B', b'Z', b'h', ..] => Box::new(bzip2::read::MultiBzDecoder::new(bytes)),
        [0xFD, b'7', b'z', b'X', b'Z', ..] => Box::new(XzReader::new_mem_limit(bytes, true, MAX_DICTIONARY_KB)),
        [0x5D, 0, ..] => Box::new(LzmaReader::new_mem_limit(bytes, MAX_DICTIONARY_KB, None)?),
        _ => return Ok(bytes.into()),
    };
    let mut plain = Vec::new();
    reader.take(limit as u64 + 1).read_to_end(&mut plain)?;
    Ok(plain.into())
}
