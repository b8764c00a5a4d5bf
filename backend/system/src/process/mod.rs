//! Child processes, signals and memory. All that differs between Linux and macOS is in their two files.

mod group;
#[cfg(target_os = "linux")]
mod linux;
#[cfg(target_os = "macos")]
mod macos;
mod orphans;
mod signals;
mod usage;
mod workspace;

use std::ffi::OsString;
pub use std::os::unix::fs::symlink;
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::ExitStatus;
use std::sync::OnceLock;

use anyhow::{Context, Result};
use nix::sys::signal::Signal;

pub(crate) use group::kill_family;
pub use group::{Group, terminate};
#[cfg(target_os = "linux")]
use linux as platform;
#[cfg(target_os = "macos")]
use macos as platform;
pub use orphans::Orphans;
pub use platform::{LIBRARY_PATH, available_memory, die_with_parent, memory_limit};
pub use signals::{Interruption, on_closed_output, on_signals, pause_self};
pub use usage::{Usage, available_cores, own_cpu_seconds};
pub use workspace::{Workspace, create_pipe, open_pipe, sweep_when_abandoned};

static OWN_PROGRAM: OnceLock<PathBuf> = OnceLock::new();

/// Declares that this process is the `sunlit` program, which then collects its own orphans.
pub fn become_sunlit() {
    if let Ok(program) = std::env::current_exe() {
        OWN_PROGRAM.get_or_init(|| program);
    }
    platform::adopt_orphans();
}

/// Names the `sunlit` program for an application that uses Sunlit as a library.
pub fn set_own_program(program: PathBuf) {
    OWN_PROGRAM.get_or_init(|| program);
}

/// The `sunlit` program, whose hidden subcommands are a run's child processes.
pub fn own_program() -> Result<PathBuf> {
    match OWN_PROGRAM.get() {
        Some(program) => Ok(program.clone()),
        None => which::which("sunlit").context("the `sunlit` program is not on PATH"),
    }
}

/// The command line of the process that started this one.
pub fn parent_arguments() -> Vec<OsString> {
    platform::arguments(std::os::unix::process::parent_id())
}

impl Usage {
    /// The usage of `root` and all its descendants.
    pub fn of_family(root: u32) -> Self {
        platform::family_usage(root)
    }
}

/// How a process ended, for a message.
pub fn describe_exit(status: ExitStatus) -> String {
    match status.signal().and_then(|signal| Signal::try_from(signal).ok()) {
        Some(signal) => format!("it was ended by {signal}"),
        None => format!("it exited with code {}", status.code().unwrap_or(-1)),
    }
}

/// Whether a process ended by a fault of its own, such as a failed assertion.
pub fn crashed(status: ExitStatus) -> bool {
    [Signal::SIGABRT, Signal::SIGSEGV, Signal::SIGBUS, Signal::SIGFPE]
        .map(|signal| Some(signal as i32))
        .contains(&status.signal())
}
