//! A child and its descendants, signalled together.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus};
use std::thread;

use nix::errno::Errno;
use nix::sys::signal::{Signal, kill, killpg};
use nix::sys::wait::waitpid;
use nix::unistd::Pid;

use super::platform::{self, family};
use super::usage::Usage;

/// A child that leads a process group. Dropping it kills and reaps the whole group.
///
/// The leader is reaped only then, so its id is never another process's while we may signal it.
pub struct Group {
    /// The leader, for its pipes.
    pub child: Child,
    reaped: bool,
}

impl Group {
    /// Starts `command` in a new process group, to die with the calling thread.
    pub fn spawn(command: &mut Command) -> io::Result<Self> {
        let child = platform::die_with_parent(command).process_group(0).spawn()?;
        platform::make_expendable(child.id());
        Ok(Self { child, reaped: false })
    }

    fn leader(&self) -> Pid {
        Pid::from_raw(self.child.id() as i32)
    }

    /// Calls `exited` from another thread once the leader has exited.
    pub fn on_exit(&self, exited: impl FnOnce() + Send + 'static) {
        let leader = self.leader();
        thread::spawn(move || {
            platform::await_exit(leader);
            exited();
        });
    }

    /// Some solvers' wrappers put their children in groups of their own, so those are signalled singly.
    fn signal(&self, signal: Signal) {
        let descendants = family(self.child.id());
        killpg(self.leader(), signal).ok();
        for process in descendants {
            kill(Pid::from_raw(process as i32), signal).ok();
        }
    }

    /// Stops every process in memory.
    pub fn suspend(&self) {
        self.signal(Signal::SIGSTOP);
    }

    /// Wakes every process.
    pub fn resume(&self) {
        self.signal(Signal::SIGCONT);
    }

    /// Kills every process without waiting. Solvers have nothing to save, so they get no grace.
    pub fn kill(&self) {
        self.signal(Signal::SIGKILL);
    }

    /// What its processes use.
    pub fn usage(&self) -> Usage {
        platform::family_usage(self.child.id())
    }

    /// Waits for the leader to exit by itself, kills the rest, and says how the leader ended.
    pub fn wait(mut self) -> io::Result<ExitStatus> {
        platform::await_exit(self.leader());
        self.reap()
    }

    fn reap(&mut self) -> io::Result<ExitStatus> {
        self.kill();
        self.reaped = true;
        let status = self.child.wait();
        let whole_group = Pid::from_raw(-self.leader().as_raw());
        while matches!(waitpid(whole_group, None), Ok(_) | Err(Errno::EINTR)) {}
        status
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        if !self.reaped {
            self.reap().ok();
        }
    }
}

/// Asks a child that has not been reaped to end in good order.
pub fn terminate(child: &Child) {
    kill(Pid::from_raw(child.id() as i32), Signal::SIGTERM).ok();
}

/// Kills a child that has not been reaped and leads no group, with its descendants.
pub(crate) fn kill_family(child: &Child) {
    for process in family(child.id()) {
        kill(Pid::from_raw(process as i32), Signal::SIGKILL).ok();
    }
}
