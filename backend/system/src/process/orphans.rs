//! Processes that a child leaves behind, which [`become_sunlit`](super::become_sunlit) makes ours.

use nix::sys::signal::{Signal, kill};
use nix::sys::wait::waitpid;
use nix::unistd::Pid;

use super::platform::{family, living_name};

/// Knows the descendants that this process had at some moment. Dropping it kills and reaps all later ones.
pub struct Orphans {
    earlier: Vec<u32>,
}

impl Orphans {
    /// Starts watching.
    pub fn watch() -> Self {
        Self { earlier: family(std::process::id()) }
    }

    fn later(&self) -> impl Iterator<Item = u32> {
        family(std::process::id()).into_iter().filter(|process| !self.earlier.contains(process))
    }

    /// The names of the later descendants that are still alive.
    pub fn alive(&self) -> Vec<String> {
        self.later().filter_map(living_name).collect()
    }
}

impl Drop for Orphans {
    fn drop(&mut self) {
        // Parents come first, so each process is our own child by the time that we wait for it.
        for process in self.later().map(|process| Pid::from_raw(process as i32)) {
            if kill(process, Signal::SIGKILL).is_ok() {
                waitpid(process, None).ok();
            }
        }
    }
}
