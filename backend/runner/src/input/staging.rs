//! Makes the input acceptable to MiniZinc, which rejects a byte order mark, UTF-16, `.MZN` and
//! `1e+3` in JSON, and misreads lines that end in CR alone.
//!
//! Where any file needs it, all are copied into a mirror of their own paths, so that includes
//! still resolve, line numbers hold, and messages need only the mirror's prefix removed.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use sunlit_model::source::known_ending;
use sunlit_system::files;

use super::includes::{included_names, resolve};
use super::{FileKind, Inputs, PIPED_NAME, confinement, exponents};

/// A problem, ready to be compiled or read.
#[derive(Clone, Debug)]
pub enum Staged {
    /// It is flat already.
    FlatZinc(PathBuf),
    /// It needs MiniZinc.
    Source(Source),
}

/// A MiniZinc model with its data.
#[derive(Clone, Debug)]
pub struct Source {
    /// The files and options, as arguments for `minizinc`.
    pub arguments: Vec<OsString>,
    /// Where to run MiniZinc if the files were copied, since it warns of namesakes in its own folder.
    pub working_folder: Option<PathBuf>,
    pub(crate) library: Option<OsString>,
    mirror: String,
    piped: Option<String>,
    files: Vec<PathBuf>,
    folders: Vec<PathBuf>,
    pub(crate) assignments: Vec<String>,
}

impl Source {
    /// A message of MiniZinc's with the user's own paths in it.
    pub fn restore_paths(&self, message: &str) -> String {
        let message = message.replace(&self.mirror, "");
        self.piped.iter().fold(message, |message, file| message.replace(file, PIPED_NAME))
    }

    /// The user's files as MiniZinc reads them, included ones too, each once.
    pub(crate) fn own_files(&self) -> Vec<PathBuf> {
        let mut seen = BTreeSet::new();
        let all = self.files.iter().cloned().chain(included_files(&self.files, &self.folders));
        all.filter(|file| seen.insert(file.canonicalize().unwrap_or_else(|_| file.clone()))).collect()
    }
}

impl Inputs {
    /// Prepares the problem, writing what it must into `folder`.
    pub fn stage(&self, folder: &Path) -> Result<Staged> {
        self.stage_confined(folder, false)
    }

    /// The same. If `is_confined`, what an XCSP instance becomes must pass [`confinement::check`].
    pub(crate) fn stage_confined(&self, folder: &Path, is_confined: bool) -> Result<Staged> {
        let kind = self.kind()?;
        let mut files = self.paths().map(std::path::absolute).collect::<Result<Vec<_>, _>>()?;
        let mut folders = self.search_folders.iter().map(std::path::absolute).collect::<Result<Vec<_>, _>>()?;
        let (mirror, mut working_folder) = (folder.join("source"), None);
        if kind == FileKind::FlatZinc {
            return Ok(Staged::FlatZinc(files.remove(0)));
        } else if kind == FileKind::Xcsp {
            let converted = sunlit_model::xcsp::convert(&files::read(&files[0])?).with_context(|| self.title())?;
            if is_confined {
                confinement::check(&converted.minizinc).with_context(|| format!("{} as MiniZinc", self.title()))?;
            }
            files[0] = folder.join("instance.mzn");
            fs::write(&files[0], converted.minizinc).context("cannot write the instance as MiniZinc")?;
        } else {
            let included = included_files(&files, &folders);
            if files.iter().chain(&included).any(|file| needs_cleaning(file))
                || files.iter().any(|file| *file != renamed(file) || has_signed_exponents(file))
            {
                let mirrored =
                    |path: &Path| mirror.join(without_parent_steps(path).components().skip(1).collect::<PathBuf>());
                working_folder = Some(mirror.clone());
                for file in &included {
                    copy_as_utf8(file, &mirrored(file))?;
                }
                for file in &mut files {
                    let copy = mirrored(&renamed(file));
                    copy_as_utf8(file, &copy)?;
                    *file = copy;
                }
                folders = folders
                    .iter()
                    .map(|folder| mirrored(folder))
                    .filter(|copy| copy.is_dir())
                    .chain(folders.clone())
                    .collect();
            }
        }
        let mut arguments: Vec<OsString> = files.iter().map(Into::into).collect();
        arguments.extend(folders.iter().flat_map(|folder| ["-I".into(), folder.into()]));
        arguments.extend(self.assignments.iter().flat_map(|data| ["-D".into(), data.into()]));
        let json_data = self.json_data.iter().map(|json| exponents::without_pluses(json));
        arguments.extend(json_data.flat_map(|json| ["--cmdline-json-data".into(), json.into()]));
        arguments.extend(self.compiler_flags.iter().cloned());
        let (mirror, assignments) =
            (mirror.to_string_lossy().into(), [&self.assignments[..], &self.json_data].concat());
        let library = self.library.clone();
        let piped = self.piped.as_ref().map(|file| file.to_string_lossy().into());
        Ok(Staged::Source(Source { arguments, working_folder, library, mirror, piped, files, folders, assignments }))
    }
}

/// The path with its ending in lower case.
fn renamed(file: &Path) -> PathBuf {
    let name = files::name(file);
    match known_ending(file) {
        Some((ending, _)) if !name.ends_with(ending) => {
            file.with_file_name([&name[..name.len() - ending.len()], ending].concat())
        }
        _ => file.into(),
    }
}

/// Whether its start is not plain UTF-8, or it ends its lines with CR alone, past which a comment would run.
fn needs_cleaning(file: &Path) -> bool {
    let mut start = Vec::new();
    let is_read =
        file.is_file() && File::open(file).and_then(|file| file.take(1 << 16).read_to_end(&mut start)).is_ok();
    let is_encoded = sunlit_model::encoding::decode(&start).as_bytes() != start;
    is_read && (is_encoded || start.windows(2).any(|pair| pair[0] == b'\r' && pair[1] != b'\n'))
}

pub(super) fn is_json(file: &Path) -> bool {
    known_ending(file).is_some_and(|(ending, _)| ending == ".json")
}

fn has_signed_exponents(file: &Path) -> bool {
    is_json(file) && file.is_file() && fs::read(file).is_ok_and(|json| exponents::have_a_plus(&json))
}

fn copy_as_utf8(file: &Path, copy: &Path) -> Result<()> {
    let text = sunlit_system::text::decode(&files::read(file)?);
    let text = if is_json(file) { exponents::without_pluses(&text) } else { text };
    fs::create_dir_all(copy.parent().unwrap_or(copy))
        .and_then(|()| fs::write(copy, text))
        .with_context(|| format!("cannot make a working copy of {}", file.display()))
}

/// The user's own files that the models include, directly or not. MiniZinc reports the missing ones.
fn included_files(files: &[PathBuf], folders: &[PathBuf]) -> Vec<PathBuf> {
    let is_model = |file: &&PathBuf| FileKind::of(file) != Some(FileKind::Data) && file.is_file();
    let mut unread: Vec<PathBuf> = files.iter().filter(is_model).cloned().collect();
    let (mut included, mut seen) = (Vec::new(), BTreeSet::new());
    while let Some(file) = unread.pop() {
        let text = sunlit_system::text::decode(&files::read(&file).unwrap_or_default());
        for name in included_names(&text) {
            if let Some(found) = resolve(name, &file, folders)
                && let Ok(real) = found.canonicalize()
                && seen.insert(real)
            {
                included.push(found.clone());
                unread.push(found);
            }
        }
    }
    included
}

/// Resolves `..` by name alone, so that a mirrored path cannot lead out of the mirror.
fn without_parent_steps(path: &Path) -> PathBuf {
    let mut resolved = PathBuf::new();
    for component in path.components() {
        if component == std::path::Component::ParentDir {
            resolved.pop();
        } else {
            resolved.push(component);
        }
    }
    resolved
}
