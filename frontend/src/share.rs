//! Links that hold a project. It is in the fragment, which a browser sends to no server.

use std::io::{Read, Write};

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Names this version of the format: the project as JSON, through zlib, in base 64.
pub const KEY: &str = "model2";
/// The links of release 0.1 hold only a list of files.
pub const RELEASED_KEY: &str = "model1";

/// Browsers cut addresses at about 2 MB.
const LONGEST_LINK: usize = 1 << 20;
const LARGEST_MODEL: u64 = 32 << 20;

/// The fragment, with its `#`, that opens this project.
pub fn fragment(project: &impl Serialize) -> Result<String, String> {
    let pack = || {
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
        encoder.write_all(&serde_json::to_vec(project).ok()?).ok()?;
        Some(URL_SAFE_NO_PAD.encode(encoder.finish().ok()?)).filter(|packed| packed.len() <= LONGEST_LINK)
    };
    let packed = pack().ok_or("The project is too large for a link. Download it instead.")?;
    Ok(format!("#{KEY}={packed}"))
}

/// What a key's value holds.
pub fn unpack<T: DeserializeOwned>(packed: &str) -> Result<T, String> {
    let unpack = || {
        let (bytes, mut json) = (URL_SAFE_NO_PAD.decode(packed).ok()?, Vec::new());
        ZlibDecoder::new(&bytes[..]).take(LARGEST_MODEL).read_to_end(&mut json).ok()?;
        serde_json::from_slice(&json).ok()
    };
    unpack().ok_or_else(|| "The model in this link is damaged or cut short.".into())
}
