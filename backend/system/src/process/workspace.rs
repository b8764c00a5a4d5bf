//! A run's temporary folder, and the janitor that cleans up even after SIGKILL.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::OpenOptionsExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result};
use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::sys::signal::{Signal, kill};
use nix::sys::stat::Mode;
use nix::unistd::{Pid, mkfifo};
use tempfile::TempDir;

use super::platform;

/// Every process of a run inherits this variable, by which the janitor knows it.
const MARK: &str = "SUNLIT_WORKSPACE";
const FOLDER_PREFIX: &str = "sunlit-";
/// A sweep is repeated while it finds processes, since they may have been forking.
const MAX_SWEEPS: usize = 50;

/// A temporary folder and the processes that work in it. Neither outlives this value or this process.
pub struct Workspace {
    folder: TempDir,
    janitor: Option<Child>,
}

impl Workspace {
    /// Makes the folder and starts its janitor.
    pub fn new() -> Result<Self> {
        Self::create(tempfile::Builder::new().prefix(FOLDER_PREFIX))
    }

    /// As [`new`](Self::new), under a name that is unique and that [`remove_named`](Self::remove_named) finds again.
    pub fn named(name: &str) -> Result<Self> {
        Self::create(tempfile::Builder::new().prefix(FOLDER_PREFIX).suffix(name).rand_bytes(0))
    }

    /// Removes what is left of a named workspace whose janitor died with it.
    pub fn remove_named(name: &str) {
        fs::remove_dir_all(std::env::temp_dir().join(format!("{FOLDER_PREFIX}{name}"))).ok();
    }

    fn create(builder: &tempfile::Builder) -> Result<Self> {
        let parent = std::env::temp_dir();
        // MiniZinc's messages give real paths, and macOS reaches its temporary folder through a link.
        let folder = parent.canonicalize().and_then(|real| builder.tempdir_in(real));
        let folder = folder.with_context(|| format!("cannot make a temporary folder in {}", parent.display()))?;
        let janitor = super::own_program().ok().and_then(|program| {
            let mut command = Command::new(program);
            command.arg("janitor").arg(folder.path()).env_remove(MARK).process_group(0);
            command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok()
        });
        Ok(Self { folder, janitor })
    }

    /// The folder.
    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    /// Makes a command's processes, and their temporary files, part of the workspace.
    pub fn enlist<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.env(MARK, self.path()).env("TMPDIR", self.path())
    }
}

impl Drop for Workspace {
    fn drop(&mut self) {
        if let Some(mut janitor) = self.janitor.take() {
            // Waiting closes its input, which is its signal.
            janitor.wait().ok();
        }
    }
}

/// The janitor's whole life: waits for its input to close, then removes the processes and the folder.
pub fn sweep_when_abandoned(folder: &Path) -> Result<()> {
    let is_ours = folder.file_name().is_some_and(|name| name.as_bytes().starts_with(FOLDER_PREFIX.as_bytes()));
    anyhow::ensure!(is_ours, "{} is not a run's temporary folder", folder.display());
    io::copy(&mut io::stdin(), &mut io::sink()).ok();
    let mark = [MARK.as_ref(), folder.as_os_str()].join("=".as_ref());
    for _ in 0..MAX_SWEEPS {
        let processes = platform::started_with(&mark).into_iter().map(|process| Pid::from_raw(process as i32));
        if processes.filter(|&process| kill(process, Signal::SIGKILL).is_ok()).count() == 0 {
            break;
        }
        std::thread::sleep(Duration::from_millis(2));
    }
    Ok(fs::remove_dir_all(folder)?)
}

/// Makes a named pipe and holds both its ends, so that a reader who comes later does not see its end.
pub fn create_pipe(path: &Path) -> io::Result<File> {
    mkfifo(path, Mode::S_IRUSR | Mode::S_IWUSR)?;
    OpenOptions::new().read(true).write(true).open(path)
}

/// Opens one end of a named pipe without waiting for the other, whose owner may have died.
pub fn open_pipe(path: &Path, end: &mut OpenOptions) -> io::Result<File> {
    let pipe = end.custom_flags(OFlag::O_NONBLOCK.bits()).open(path)?;
    fcntl(&pipe, FcntlArg::F_SETFL(OFlag::empty()))?;
    Ok(pipe)
}
