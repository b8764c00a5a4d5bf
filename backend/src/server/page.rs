//! The files of the built playground.

use std::borrow::Cow;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use axum::body::Body;
use axum::extract::State;
use axum::http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE, ETAG, IF_NONE_MATCH};
use axum::http::header::{REFERRER_POLICY, X_CONTENT_TYPE_OPTIONS};
use axum::http::{HeaderMap, StatusCode, Uri};
use axum::response::{IntoResponse, Response};
use include_dir::Dir;

use super::refusal::Refusal;

/// The build script decides: only a release build that finds the page carries its 20 MB.
#[cfg(embedded_page)]
static EMBEDDED: Option<Dir> = Some(include_dir::include_dir!("$CARGO_MANIFEST_DIR/../dist"));
#[cfg(not(embedded_page))]
static EMBEDDED: Option<Dir> = None;

const INDEX: &str = "index.html";

/// The page runs only its own scripts, talks only to this server, and cannot be framed.
const POLICY: &str = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; worker-src 'self' blob:; \
                      connect-src 'self' blob:; \
                      style-src 'self' 'unsafe-inline'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'";

const HOW_TO_GET_IT: &str = "This build of Sunlit has the API but not the playground's page.\n\n\
                             In a checkout of Sunlit, `cargo xtask serve` builds the page and serves it.\n\
                             Or build it with `cargo xtask web`, and pass its folder to `sunlit serve --page dist`.\n";

/// Where the page's files come from.
pub enum Page {
    /// The binary.
    Embedded(&'static Dir<'static>),
    /// A folder that `cargo xtask web` built.
    Folder(PathBuf),
    /// Nowhere.
    Absent,
}

impl Page {
    /// The page in `folder`, or else the binary's own. A debug build's own is that of its checkout.
    pub fn new(folder: Option<PathBuf>) -> Self {
        let in_checkout = cfg!(debug_assertions).then(|| Path::new(env!("CARGO_MANIFEST_DIR")).join("../dist"));
        match (folder.or(in_checkout), &EMBEDDED) {
            (Some(folder), _) => Self::Folder(folder),
            (None, Some(files)) => Self::Embedded(files),
            (None, None) => Self::Absent,
        }
    }

    /// Something that changes whenever the file does.
    fn version(&self, path: &Path) -> Option<u64> {
        let file = match self {
            Self::Embedded(files) => files.get_file(path).and(std::env::current_exe().ok())?,
            Self::Folder(folder) => folder.join(path),
            Self::Absent => return None,
        };
        let metadata = fs::metadata(file).ok().filter(fs::Metadata::is_file)?;
        let mut hasher = DefaultHasher::new();
        (metadata.len(), metadata.modified().ok()).hash(&mut hasher);
        Some(hasher.finish())
    }

    async fn contents(&self, path: &Path) -> Option<Cow<'static, [u8]>> {
        match self {
            Self::Embedded(files) => Some(files.get_file(path)?.contents().into()),
            Self::Folder(folder) => Some(tokio::fs::read(folder.join(path)).await.ok()?.into()),
            Self::Absent => None,
        }
    }
}

/// Answers a request for one of the page's files.
pub async fn file(State(page): State<Arc<Page>>, uri: Uri, headers: HeaderMap) -> Response {
    let path = Path::new(uri.path().strip_prefix('/').filter(|path| !path.is_empty()).unwrap_or(INDEX));
    let missing = || match path.to_str() {
        Some(INDEX) => (StatusCode::NOT_FOUND, HOW_TO_GET_IT).into_response(),
        _ => Refusal(StatusCode::NOT_FOUND, "the page has no such file".into()).into_response(),
    };
    let stays_inside = path.components().all(|part| matches!(part, Component::Normal(_)));
    let Some(version) = stays_inside.then(|| page.version(path)).flatten() else { return missing() };

    let tag = format!("\"{version:x}\"");
    let response_headers = [
        (CONTENT_TYPE, media_type(path)),
        (ETAG, &tag),
        (CACHE_CONTROL, "no-cache"),
        (CONTENT_SECURITY_POLICY, POLICY),
        (X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (REFERRER_POLICY, "same-origin"),
    ];
    if headers.get(IF_NONE_MATCH).is_some_and(|known| *known == *tag) {
        return (StatusCode::NOT_MODIFIED, response_headers).into_response();
    }
    page.contents(path).await.map_or_else(missing, |contents| (response_headers, Body::from(contents)).into_response())
}

fn media_type(path: &Path) -> &'static str {
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css",
        Some("js") => "text/javascript",
        Some("svg") => "image/svg+xml",
        Some("wasm") => "application/wasm",
        _ => "application/octet-stream",
    }
}
