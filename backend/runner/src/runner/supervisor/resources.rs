//! Gives the machine back when it is needed: under memory pressure, and on Ctrl-Z.

use std::time::{Duration, Instant};

use sunlit_portfolio::event::{Outcome, Verdict};
use sunlit_portfolio::run::Input;
use sunlit_system::process::{self, Group};

use super::Supervisor;

pub const MEMORY_INTERVAL: Duration = Duration::from_millis(250);
/// Below this much free memory on the machine, whoever uses it, we give some up.
const MEMORY_RESERVE: u64 = 128 << 20;

/// What this process and all its children hold.
pub fn own_memory() -> u64 {
    process::Usage::of_family(std::process::id()).memory
}

impl Supervisor<'_> {
    pub(super) fn watch_memory(&mut self) {
        if self.memory_checked.elapsed() < MEMORY_INTERVAL {
            return;
        }
        self.memory_checked = Instant::now();
        let attempts = self.members.memory();
        self.run.note_memory(&attempts);
        let compiler = self.compiler.as_ref().map_or(0, |compiler| compiler.group.usage().memory);
        if let (Some(running), None) = (&mut self.compiler, &self.loaded) {
            running.end_if_listing_a_domain(self.workspace.path(), compiler);
        }
        let check = self.checks.running.as_ref().and_then(|check| check.steps.with_running(Group::usage));
        let check = check.map(|usage| usage.memory);
        let total = compiler + check.unwrap_or(0) + attempts.iter().map(|(_, bytes)| bytes).sum::<u64>();
        self.memory = own_memory().saturating_sub(self.memory_before);
        let starves_machine =
            total > MEMORY_RESERVE && process::available_memory().is_some_and(|free| free < MEMORY_RESERVE);
        if total <= self.setup.memory_limit && !starves_machine {
            return;
        }
        if self.loaded.is_some() && check.is_some() {
            self.give_up_check("memory was short");
        } else if self.loaded.is_some() {
            self.vet_waiting();
            self.feed(Input::MemoryShort(attempts), None);
        } else {
            let message = format!("out of memory: MiniZinc held {} MB while compiling the model", compiler >> 20);
            self.compiler = None;
            self.feed(Input::Concluded(Verdict::bare(Outcome::Error, Some(message))), None);
        }
    }

    pub(super) fn pause(&mut self) {
        let groups = || self.members.running().chain(self.compiler.iter().map(|compiler| &compiler.group));
        let paused = Instant::now();
        let signal = |signal: fn(&Group)| {
            groups().for_each(signal);
            self.checks.running.as_ref().map(|check| check.steps.with_running(signal))
        };
        signal(Group::suspend);
        process::pause_self();
        signal(Group::resume);
        self.clock.skip(paused.elapsed());
    }
}
