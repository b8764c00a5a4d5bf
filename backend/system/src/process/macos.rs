//! The items of `linux.rs`, for macOS. It has no parent-death signal and no adoption of orphans, so there the
//! workspace's janitor alone ends the processes of a run that was killed.

use std::ffi::{OsStr, OsString};
use std::process::Command;

use nix::errno::Errno;
use nix::poll::PollFlags;
use nix::sys::event::{EvFlags, EventFilter, FilterFlag, KEvent, Kqueue};
use nix::sys::resource::UsageWho;
use nix::unistd::Pid;
use sysinfo::{Process, ProcessRefreshKind, ProcessStatus, ProcessesToUpdate, System, UpdateKind};

use super::usage::{Usage, cpu_seconds};

/// The variable that names more folders of shared libraries.
pub const LIBRARY_PATH: &str = "DYLD_LIBRARY_PATH";
pub const UNREAD: PollFlags = PollFlags::POLLHUP;

pub fn adopt_orphans() {}

/// On macOS this changes nothing: a child run ends when its output closes, and a solver by its janitor.
pub fn die_with_parent(command: &mut Command) -> &mut Command {
    command
}

pub fn make_expendable(_process: u32) {}

/// Not `waitid`, which here also returns for a child that is only suspended.
pub fn await_exit(child: Pid) {
    let Ok(queue) = Kqueue::new() else { return };
    let exit =
        KEvent::new(child.as_raw() as usize, EventFilter::EVFILT_PROC, EvFlags::EV_ADD, FilterFlag::NOTE_EXIT, 0, 0);
    // A child that has exited already cannot be watched, and that error comes back as the event.
    while queue.kevent(&[exit], &mut [exit], None) == Err(Errno::EINTR) {}
}

/// These facts about these processes, or about all.
fn survey<T>(processes: Option<&[u32]>, facts: ProcessRefreshKind, read: impl Fn(&Process) -> Option<T>) -> Vec<T> {
    let Ok(mut system) = System::new() else { return Vec::new() };
    let chosen: Option<Vec<_>> =
        processes.map(|processes| processes.iter().copied().map(sysinfo::Pid::from_u32).collect());
    system.refresh_processes_specifics(
        chosen.as_deref().map_or(ProcessesToUpdate::All, ProcessesToUpdate::Some),
        true,
        facts,
    );
    system.processes().values().filter_map(read).collect()
}

pub fn family(root: u32) -> Vec<u32> {
    let links = survey(None, ProcessRefreshKind::nothing(), |process| {
        Some((process.parent()?.as_u32(), process.pid().as_u32()))
    });
    let mut family = vec![root];
    let mut next = 0;
    while let Some(&process) = family.get(next) {
        family.extend(links.iter().filter(|(parent, _)| *parent == process).map(|(_, child)| child));
        next += 1;
    }
    family
}

/// Of the processes that have ended, only our own children count.
pub fn family_usage(root: u32) -> Usage {
    let facts = ProcessRefreshKind::nothing().with_memory().with_cpu();
    let used = survey(Some(&family(root)), facts, |process| Some((process.memory(), process.accumulated_cpu_time())));
    let reaped = if root == std::process::id() { cpu_seconds(UsageWho::RUSAGE_CHILDREN) } else { 0.0 };
    let milliseconds: u64 = used.iter().map(|(_, milliseconds)| milliseconds).sum();
    Usage { memory: used.iter().map(|(bytes, _)| bytes).sum(), cpu_seconds: reaped + milliseconds as f64 / 1000.0 }
}

pub fn living_name(process: u32) -> Option<String> {
    let name = |process: &Process| {
        (process.status() != ProcessStatus::Zombie).then(|| process.name().to_string_lossy().into())
    };
    survey(Some(&[process]), ProcessRefreshKind::nothing(), name).pop()
}

pub fn arguments(process: u32) -> Vec<OsString> {
    let facts = ProcessRefreshKind::nothing().with_cmd(UpdateKind::Always);
    survey(Some(&[process]), facts, |process| Some(process.cmd().to_vec())).concat()
}

pub fn started_with(variable: &OsStr) -> Vec<u32> {
    let facts = ProcessRefreshKind::nothing().with_environ(UpdateKind::Always);
    survey(None, facts, |process| {
        process.environ().iter().any(|other| other == variable).then(|| process.pid().as_u32())
    })
}

fn memory() -> Option<System> {
    let mut system = System::new().ok()?;
    system.refresh_memory();
    Some(system)
}

/// The bytes that the machine can still give out without swapping.
pub fn available_memory() -> Option<u64> {
    memory().map(|system| system.available_memory())
}

/// The machine's memory, in bytes.
pub fn memory_limit() -> Option<u64> {
    memory().map(|system| system.total_memory())
}
