//! What Linux offers through `/proc` and `prctl`. `macos.rs` has the same items.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use nix::errno::Errno;
use nix::poll::PollFlags;
use nix::sys::prctl;
use nix::sys::signal::Signal;
use nix::sys::wait::{Id, WaitPidFlag, waitid};
use nix::unistd::{Pid, SysconfVar, sysconf};

use super::usage::Usage;

/// The variable that names more folders of shared libraries.
pub const LIBRARY_PATH: &str = "LD_LIBRARY_PATH";
/// What `poll` says of a pipe that nobody reads.
pub const UNREAD: PollFlags = PollFlags::POLLERR;
const OUT_OF_MEMORY_PREFERENCE: &str = "800";

/// Without this, orphans go to init, which reaps them later or, in a container, never.
pub fn adopt_orphans() {
    prctl::set_child_subreaper(true).ok();
}

/// Makes the child die when the thread that starts it does, even by SIGKILL.
#[expect(unsafe_code, reason = "the setting must be made between fork and exec")]
pub fn die_with_parent(command: &mut Command) -> &mut Command {
    // SAFETY: `prctl` is a bare system call, so it is safe in a forked child.
    unsafe { command.pre_exec(|| Ok(prctl::set_pdeathsig(Signal::SIGKILL)?)) }
}

/// Under memory pressure the kernel should take a solver, not the supervisor that holds the answer.
pub fn make_expendable(process: u32) {
    fs::write(format!("/proc/{process}/oom_score_adj"), OUT_OF_MEMORY_PREFERENCE).ok();
}

/// Waits until a child has exited, and does not reap it.
pub fn await_exit(child: Pid) {
    while waitid(Id::Pid(child), WaitPidFlag::WEXITED | WaitPidFlag::WNOWAIT) == Err(Errno::EINTR) {}
}

/// A process and its descendants, parents first.
pub fn family(root: u32) -> Vec<u32> {
    let mut family = vec![root];
    let mut next = 0;
    while let Some(&process) = family.get(next) {
        for thread in fs::read_dir(format!("/proc/{process}/task")).into_iter().flatten().flatten() {
            let children = fs::read_to_string(thread.path().join("children")).unwrap_or_default();
            family.extend(children.split_whitespace().filter_map(|child| child.parse::<u32>().ok()));
        }
        next += 1;
    }
    family
}

pub fn family_usage(root: u32) -> Usage {
    let setting = |name| sysconf(name).ok().flatten().map(|value| value as u64);
    let page = setting(SysconfVar::PAGE_SIZE).unwrap_or(4096);
    let ticks_per_second = setting(SysconfVar::CLK_TCK).unwrap_or(100) as f64;
    let mut usage = Usage::default();
    for stat in family(root).into_iter().filter_map(|process| fs::read_to_string(format!("/proc/{process}/stat")).ok())
    {
        // The fields of proc(5) from the third on; the second is a name that may hold spaces.
        let fields = stat.rsplit(')').next().unwrap_or_default().split_whitespace();
        let fields: Vec<u64> = fields.map(|field| field.parse().unwrap_or(0)).collect();
        usage.cpu_seconds += fields.iter().skip(11).take(4).sum::<u64>() as f64 / ticks_per_second;
        usage.memory += fields.get(21).unwrap_or(&0) * page;
    }
    usage
}

/// The name of a process that has not exited.
pub fn living_name(process: u32) -> Option<String> {
    let stat = fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
    let (name, fields) = stat.split_once('(')?.1.rsplit_once(") ")?;
    (!fields.starts_with('Z')).then(|| name.into())
}

fn strings(process: u32, file: &str) -> Vec<OsString> {
    let bytes = fs::read(format!("/proc/{process}/{file}")).unwrap_or_default();
    bytes.split(|&byte| byte == 0).map(|string| OsStr::from_bytes(string).into()).collect()
}

pub fn arguments(process: u32) -> Vec<OsString> {
    strings(process, "cmdline")
}

/// The processes that were started with this `NAME=value` in their environment.
pub fn started_with(variable: &OsStr) -> Vec<u32> {
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    let processes = entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok());
    processes.filter(|&process| strings(process, "environ").iter().any(|other| other == variable)).collect()
}

fn machine_memory(field: &str) -> Option<u64> {
    let info = fs::read_to_string("/proc/meminfo").ok()?;
    let kilobytes = info.lines().find_map(|line| line.strip_prefix(field))?.trim().trim_end_matches(" kB");
    Some(kilobytes.parse::<u64>().ok()? * 1024)
}

/// The bytes that the machine can still give out without swapping.
pub fn available_memory() -> Option<u64> {
    machine_memory("MemAvailable:")
}

/// The machine's memory or the container's limit, whichever is less, in bytes.
pub fn memory_limit() -> Option<u64> {
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    container_limit(&groups, Path::new("/sys/fs/cgroup")).into_iter().chain(machine_memory("MemTotal:")).min()
}

/// The tightest limit on our control group or one above it, under either version of cgroups.
fn container_limit(groups: &str, mount: &Path) -> Option<u64> {
    let limits_along = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, file) = match controllers {
            "" => (mount.to_path_buf(), "memory.max"),
            "memory" => (mount.join("memory"), "memory.limit_in_bytes"),
            _ => return None,
        };
        let limit = |folder: &Path| fs::read_to_string(root.join(folder).join(file)).ok()?.trim().parse::<u64>().ok();
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(limit).min()
    };
    groups.lines().filter_map(limits_along).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_enclosing_limit_counts() {
        let mount = tempfile::tempdir().unwrap();
        for (file, limit) in
            [("a/b/memory.max", "max"), ("a/memory.max", "900\n"), ("memory/memory.limit_in_bytes", "70")]
        {
            let file = mount.path().join(file);
            fs::create_dir_all(file.parent().unwrap()).unwrap();
            fs::write(file, limit).unwrap();
        }
        assert_eq!(container_limit("0::/a/b", mount.path()), Some(900));
        assert_eq!(container_limit("0::/other", mount.path()), None);
        assert_eq!(container_limit("3:cpu:/x\n2:memory:/docker/x", mount.path()), Some(70));
    }
}
