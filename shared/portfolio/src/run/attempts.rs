//! The life of an attempt: started once, suspended and resumed at will, ended once.

use super::messages::Command;
use super::state::{Exit, RunState};
use super::worker::{Attempt, Progress, Worker};
use crate::event::{AttemptId, AttemptState, EventKind};

/// A seed offset is a worker's copy, and this much for each crash of its member. No run has as many cores.
const SEEDS_PER_CRASH: u64 = 1 << 16;

impl RunState {
    /// Whether the run has a better solution than this attempt knows of.
    pub fn is_obsolete(&self, id: AttemptId) -> bool {
        let best = self.ledger.sense.zip(self.ledger.objective());
        best.is_some_and(|(sense, best)| sense.improves(best, self.attempts[id.0].best))
    }

    /// Whether a restart is the only way to bring an attempt up to date, and is still allowed.
    pub fn could_restart(&self, id: AttemptId) -> bool {
        let attempt = &self.attempts[id.0];
        attempt.is_live() && self.is_obsolete(id) && !attempt.listens && self.has_restarts_left(attempt.worker.member)
    }

    /// When a slot that was to end at `ends` does: not while the attempt keeps finding solutions.
    pub fn extended_while_productive(&self, id: AttemptId, ends: f64) -> f64 {
        let attempt = &self.attempts[id.0];
        let wait = self.config.members[attempt.worker.member].wait;
        if attempt.solutions > 0 { ends.max(attempt.quiet_since + wait) } else { ends }
    }

    pub fn has_restarts_left(&self, member: usize) -> bool {
        self.members[member].restarts < self.config.members[member].max_restarts
    }

    /// Puts a worker to work on `cores`, going on with its live attempt if that has as many threads.
    pub fn activate(&mut self, worker: Worker, cores: &[usize]) -> AttemptId {
        match self.attempt_of(worker) {
            Some(id) if self.attempts[id.0].cores.len() == cores.len() => {
                self.carry_on(id, cores);
                id
            }
            other => {
                if let Some(id) = other {
                    self.end_attempt(id, AttemptState::Restarted, None);
                }
                self.start(worker, cores)
            }
        }
    }

    fn start(&mut self, worker: Worker, cores: &[usize]) -> AttemptId {
        let (id, member, bound) = (AttemptId(self.attempts.len()), worker.member, self.ledger.objective());
        self.attempts.push(Attempt {
            worker,
            seed_offset: worker.copy as u64 + self.members[member].crashes * SEEDS_PER_CRASH,
            state: AttemptState::Compiling,
            cores: cores.to_vec(),
            ready_at: None,
            listens: self.takes_solutions_live(member),
            best: bound,
            given: bound,
            found: None,
            solutions: 0,
            progress: Progress::default(),
            bytes: None,
            quiet_since: self.now,
            running_since: self.now,
            suspended_at: self.now,
        });
        self.live.insert(worker, id);
        let hint = bound.is_some() && self.is_told_solutions(member);
        self.command(Command::Start { attempt: id, member, threads: cores.len(), bound, hint });
        self.announce(id, AttemptState::Compiling, None);
        id
    }

    fn carry_on(&mut self, id: AttemptId, cores: &[usize]) {
        let attempt = &mut self.attempts[id.0];
        let was_suspended = attempt.state == AttemptState::Suspended;
        if !was_suspended && attempt.cores == cores {
            return;
        }
        attempt.cores = cores.to_vec();
        let state = if attempt.is_ready() { AttemptState::Running } else { AttemptState::Compiling };
        if was_suspended {
            let away = self.now - attempt.suspended_at;
            attempt.quiet_since = (attempt.quiet_since + away).min(self.now);
            attempt.running_since += away;
            self.command(Command::Resume(id));
        }
        self.announce(id, state, None);
        self.share_with(id);
    }

    /// Sends the best solution to an attempt that is running, can take it and lacks it.
    pub fn share_with(&mut self, id: AttemptId) {
        let attempt = &self.attempts[id.0];
        if attempt.state != AttemptState::Suspended && attempt.listens && self.is_obsolete(id) {
            self.attempts[id.0].best = self.ledger.objective();
            self.command(Command::Share(id));
        }
    }

    pub fn suspend(&mut self, id: AttemptId) {
        let attempt = &mut self.attempts[id.0];
        if attempt.holds_cores() {
            attempt.suspended_at = self.now;
            self.command(Command::Suspend(id));
            self.announce(id, AttemptState::Suspended, None);
        }
    }

    /// Ends an attempt so that its worker's next one starts from the best bound.
    pub fn end_for_restart(&mut self, id: AttemptId) {
        self.members[self.attempts[id.0].worker.member].restarts += 1;
        self.end_attempt(id, AttemptState::Restarted, None);
    }

    pub fn end_attempt(&mut self, id: AttemptId, state: AttemptState, reason: Option<String>) {
        let attempt = &self.attempts[id.0];
        self.members[attempt.worker.member].core_seconds += attempt.seconds_run(self.now) * attempt.cores.len() as f64;
        self.live.remove(&attempt.worker);
        self.command(Command::Stop(id));
        self.announce(id, state, reason);
    }

    /// Drops the member of an attempt that has failed.
    pub fn fail(&mut self, id: AttemptId, reason: String) {
        self.retire(self.attempts[id.0].worker.member, Exit::Dropped(reason));
    }

    /// Ends all of a member's workers for good.
    pub fn retire(&mut self, member: usize, exit: Exit) {
        for id in self.live_attempts() {
            match &exit {
                _ if self.attempts[id.0].worker.member != member => {}
                Exit::Done => self.end_attempt(id, AttemptState::Stopped, None),
                Exit::Dropped(reason) => self.end_attempt(id, AttemptState::Failed, Some(reason.clone())),
            }
        }
        self.members[member].exit = Some(exit);
    }

    pub fn mark_ready(&mut self, id: AttemptId) {
        self.attempts[id.0].ready_at.get_or_insert(self.now);
        if self.attempts[id.0].state == AttemptState::Compiling {
            self.announce(id, AttemptState::Running, None);
        }
    }

    fn announce(&mut self, id: AttemptId, state: AttemptState, reason: Option<String>) {
        let attempt = &mut self.attempts[id.0];
        attempt.state = state;
        let (solver, cores) = (self.config.members[attempt.worker.member].id.clone(), attempt.cores.clone());
        self.emit(EventKind::Attempt { attempt: id, solver, cores, state, reason });
    }
}
