//! Knowledge bases on disk: measuring, storing, importing and exporting them.

mod arff;
mod aslib;
pub mod collect;
pub mod export;
mod import;
mod sunny_cp;

use std::borrow::Cow;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use sunlit_shared::kb::KnowledgeBase;

pub use self::import::import;

/// The base at `path`, or else the shipped one.
pub fn load(path: Option<&Path>) -> Result<Cow<'static, KnowledgeBase>> {
    let Some(path) = path else { return Ok(Cow::Borrowed(KnowledgeBase::embedded())) };
    let bytes = fs::read(path).with_context(|| format!("cannot read the knowledge base {}", path.display()))?;
    Ok(Cow::Owned(KnowledgeBase::from_bytes(&bytes).with_context(|| path.display().to_string())?))
}

/// Whatever [`import`] reads at `path`, or else the shipped base.
pub fn open(path: Option<PathBuf>) -> Result<KnowledgeBase> {
    path.map_or_else(|| Ok(KnowledgeBase::embedded().clone()), |path| import(&[path]))
}

/// Writes `base` to `path`.
pub fn save(base: &KnowledgeBase, path: &Path) -> Result<()> {
    write_whole(path, &base.to_text())
}

/// Whenever we are interrupted, `path` holds either what it held or all of `text`.
fn write_whole(path: &Path, text: &str) -> Result<()> {
    let write = || -> Result<()> {
        let partial = path.with_added_extension("partial");
        let mut file = fs::File::create(&partial)?;
        file.write_all(text.as_bytes())?;
        file.sync_all()?;
        Ok(fs::rename(partial, path)?)
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

/// Keeps other Sunlit processes from changing a base, until it is dropped.
pub struct Lock {
    path: PathBuf,
    _file: fs::File,
}

impl Lock {
    /// Locks the base at `base`, which need not exist yet.
    pub fn take(base: &Path) -> Result<Self> {
        let path = base.with_added_extension("lock");
        let file = fs::File::create(&path).with_context(|| format!("cannot write {}", base.display()))?;
        // Some network file systems have no locks, which is no reason to stop.
        if let Err(fs::TryLockError::WouldBlock) = file.try_lock() {
            bail!("another sunlit is writing to {}", base.display());
        }
        Ok(Self { path, _file: file })
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        fs::remove_file(&self.path).ok();
    }
}
