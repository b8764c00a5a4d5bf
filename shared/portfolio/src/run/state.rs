//! All that a policy reads and acts on: the ledger, the members and their workers.

use std::collections::BTreeMap;

use sunlit_model::capability::Family;

use super::config::{Config, Mechanisms};
use super::ledger::Ledger;
use super::messages::{Command, Step};
use super::survey::{Cost, Survey};
use super::worker::{Attempt, Worker};
use crate::event::{AttemptId, Event, EventKind};
use crate::prior::Prior;

/// A member's place in the run.
#[derive(Clone, Debug, Default)]
pub struct MemberState {
    /// Set once it will not run again.
    pub exit: Option<Exit>,
    pub restarts: u32,
    /// How many of its attempts have crashed and been replaced.
    pub crashes: u64,
    /// Whether the solutions of others are kept from it, in case they are what it crashes on.
    pub is_isolated: bool,
    /// When it last found the best solution.
    pub improved_at: Option<f64>,
    /// The most that one of its attempts has been seen to hold.
    pub peak_bytes: u64,
    /// The seconds for which its ended attempts held each of their cores.
    pub core_seconds: f64,
}

/// Why a member will not run again.
#[derive(Clone, Debug)]
pub enum Exit {
    /// It has said all that it has to say.
    Done,
    /// It cannot take the model, crashed or was wrong.
    Dropped(String),
}

#[derive(Clone, Debug)]
pub struct RunState {
    pub config: Config,
    pub survey: Survey,
    pub prior: Prior,
    pub now: f64,
    /// When the model was flat.
    pub began: f64,
    /// When it first was, which tells how large it is.
    pub compiled: Option<f64>,
    pub ledger: Ledger,
    /// One for each of the configuration's.
    pub members: Vec<MemberState>,
    /// The members, best first.
    pub ranking: Vec<usize>,
    /// The objective of each of their solutions that was the best so far, and who found it.
    pub records: Vec<(usize, f64)>,
    pub attempts: Vec<Attempt>,
    pub live: BTreeMap<Worker, AttemptId>,
    pub output: Step,
}

impl RunState {
    pub fn new(config: Config) -> Self {
        Self {
            survey: Survey::default(),
            prior: Prior::default(),
            now: 0.0,
            began: 0.0,
            compiled: None,
            ledger: Ledger::default(),
            members: vec![MemberState::default(); config.members.len()],
            ranking: (0..config.members.len()).collect(),
            records: Vec::new(),
            attempts: Vec::new(),
            live: BTreeMap::new(),
            output: Step::default(),
            config,
        }
    }

    /// Keeps only the times and the past attempts, whose ids are not to be used again.
    pub fn forget(&mut self) {
        let (now, compiled, attempts) = (self.now, self.compiled, std::mem::take(&mut self.attempts));
        *self = Self { now, compiled, attempts, ..Self::new(self.config.clone()) };
    }

    pub fn compile_seconds(&self) -> f64 {
        self.compiled.unwrap_or(0.0)
    }

    pub fn rank(&mut self, best_first: &[String]) {
        let place = |member: usize| best_first.iter().position(|id| *id == self.config.members[member].id);
        self.ranking.sort_by_key(|&member| place(member).unwrap_or(usize::MAX));
    }

    pub fn live_attempts(&self) -> Vec<AttemptId> {
        self.live.values().copied().collect()
    }

    pub fn attempt_of(&self, worker: Worker) -> Option<AttemptId> {
        self.live.get(&worker).copied()
    }

    pub fn is_available(&self, member: usize) -> bool {
        self.members[member].exit.is_none()
    }

    /// The members that may still run, best first.
    pub fn available(&self) -> impl Iterator<Item = usize> + '_ {
        self.ranking.iter().copied().filter(|&member| self.is_available(member))
    }

    /// Those of them that a prediction may name.
    pub fn schedulable(&self) -> impl Iterator<Item = usize> + '_ {
        self.available().filter(|&member| !self.config.members[member].is_improver())
    }

    /// What the prior multiplies a member's weight by.
    pub fn lift(&self, member: usize) -> f64 {
        self.prior.lift(&self.config.members[member].id)
    }

    pub fn family(&self, member: usize) -> Family {
        self.config.members[member].capabilities.family
    }

    /// An incomplete search proves nothing.
    pub fn is_prover(&self, member: usize) -> bool {
        self.family(member) != Family::Local
    }

    pub fn takes_solutions_live(&self, member: usize) -> bool {
        self.is_told_solutions(member) && self.config.members[member].capabilities.live_bounds
    }

    pub fn is_told_solutions(&self, member: usize) -> bool {
        self.mechanisms().sharing && !self.members[member].is_isolated
    }

    pub fn is_enumerating(&self) -> bool {
        self.ledger.sense.is_none() && self.config.solutions > 1
    }

    /// What one more worker of a member is expected to take.
    pub fn cost(&self, member: usize) -> Cost {
        let estimate = self.survey.costs.get(&self.config.members[member].id).copied().unwrap_or_default();
        Cost::new(estimate.seconds, estimate.bytes.max(self.members[member].peak_bytes))
    }

    pub fn note_memory(&mut self, usage: &[(AttemptId, u64)]) {
        for &(id, bytes) in usage {
            let attempt = &mut self.attempts[id.0];
            let peak = &mut self.members[attempt.worker.member].peak_bytes;
            (attempt.bytes, *peak) = (Some(bytes), bytes.max(*peak));
        }
    }

    pub fn mechanisms(&self) -> Mechanisms {
        self.config.policy.mechanisms()
    }

    pub fn emit(&mut self, kind: EventKind) {
        self.output.events.push(Event { time: self.now, kind });
    }

    pub fn command(&mut self, command: Command) {
        self.output.commands.push(command);
    }
}
