//! Knowledge bases on disk.

use std::borrow::Cow;
use std::fs;
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};
use sunlit_shared::kb::KnowledgeBase;

/// The base at `path`, or else the shipped one.
pub fn load(path: Option<&Path>) -> Result<Cow<'static, KnowledgeBase>> {
    let Some(path) = path else { return Ok(Cow::Borrowed(KnowledgeBase::embedded())) };
    let bytes = fs::read(path).with_context(|| format!("cannot read the knowledge base {}", path.display()))?;
    Ok(Cow::Owned(KnowledgeBase::from_bytes(&bytes).with_context(|| path.display().to_string())?))
}

/// Writes `base` to `path`, which holds either the old base or the whole new one whenever we are interrupted.
pub fn save(base: &KnowledgeBase, path: &Path) -> Result<()> {
    let write = || -> Result<()> {
        let mut partial = path.as_os_str().to_owned();
        partial.push(".partial");
        let mut file = fs::File::create(&partial)?;
        file.write_all(base.to_text().as_bytes())?;
        file.sync_all()?;
        Ok(fs::rename(partial, path)?)
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}
