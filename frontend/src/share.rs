//! Links that hold a model. It is in the fragment, which a browser sends to no server.

use std::io::{Read, Write};

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;
use sunlit_shared::source::SourceFile;

/// Names this version of the format: the files as JSON, through zlib, in base 64.
pub const KEY: &str = "model1";

/// Browsers cut addresses at about 2 MB.
const LONGEST_LINK: usize = 1 << 20;
const LARGEST_MODEL: u64 = 32 << 20;

/// The fragment, with its `#`, that opens these files.
pub fn fragment(files: &[SourceFile]) -> Result<String, String> {
    let pack = || {
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
        encoder.write_all(&serde_json::to_vec(files).ok()?).ok()?;
        Some(URL_SAFE_NO_PAD.encode(encoder.finish().ok()?)).filter(|packed| packed.len() <= LONGEST_LINK)
    };
    let packed = pack().ok_or("The model is too large for a link. Download its files instead.")?;
    Ok(format!("#{KEY}={packed}"))
}

/// The files in the value of [`KEY`].
pub fn unpack(packed: &str) -> Result<Vec<SourceFile>, String> {
    let unpack = || {
        let (bytes, mut json) = (URL_SAFE_NO_PAD.decode(packed).ok()?, Vec::new());
        ZlibDecoder::new(&bytes[..]).take(LARGEST_MODEL).read_to_end(&mut json).ok()?;
        serde_json::from_slice(&json).ok()
    };
    unpack().ok_or_else(|| "The model in this link is damaged or cut short.".into())
}
