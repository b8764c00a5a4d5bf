//! The state machine that decides everything in a run.
//!
//! Feed [`Run::step`] the time and one [`Input`], carry out the [`Command`]s, show the events, and
//! call again no later than [`Run::next_deadline`]. The live runner and the simulator both do only that.

mod answers;
mod attempts;
mod challenge;
mod config;
mod evidence;
mod lanes;
mod messages;
mod opinion;
mod phases;
mod roles;
mod rotation;
mod specialist;
mod survey;
#[cfg(test)]
mod tests;

pub use config::{Config, DEFAULT_RESTART, DEFAULT_WAIT, Mechanisms, Member, Policy};
pub use messages::{Command, Ending, Input, ModelSummary, Resumed, Step};
pub use survey::{Cost, LinearKind, Survey};

use attempts::{Attempt, MemberState};
use evidence::Evidence;
use lanes::Lane;
use phases::Phase;
use specialist::Specialist;
use sunlit_model::objective::Objective;

use crate::event::{AttemptId, AttemptState, EVENT_FORMAT, Event, EventKind, Verdict};

/// One run of a portfolio on one problem.
#[derive(Clone, Debug)]
pub struct Run {
    config: Config,
    now: f64,
    phase: Phase,
    /// One for each member.
    states: Vec<MemberState>,
    /// The members, best first.
    ranking: Vec<usize>,
    attempts: Vec<Attempt>,
    lanes: Vec<Lane>,
    evidence: Evidence,
    /// When the run last got a better solution, or else began to search.
    last_progress: f64,
    specialist: Option<Specialist>,
    wants_opinions: bool,
    /// The latest attempt at refuting the proof.
    challenger: Option<AttemptId>,
    output: Step,
}

impl Run {
    /// A run at time 0, whose model is being compiled. The first step carries its first event.
    pub fn new(config: Config) -> Self {
        let started = EventKind::Started {
            format: EVENT_FORMAT,
            cores: config.cores,
            time_limit: config.time_limit,
            portfolio: config.members.iter().map(|member| member.id.clone()).collect(),
        };
        Self {
            now: 0.0,
            phase: Phase::Compiling,
            states: vec![MemberState::default(); config.members.len()],
            ranking: (0..config.members.len()).collect(),
            attempts: Vec::new(),
            lanes: (0..config.cores).map(|core| Lane::new(vec![core])).collect(),
            evidence: Evidence::default(),
            last_progress: 0.0,
            specialist: None,
            wants_opinions: false,
            challenger: None,
            output: Step { commands: Vec::new(), events: vec![Event { time: 0.0, kind: started }] },
            config,
        }
    }

    /// Takes one input at `now` seconds. After the final event, every step is empty.
    pub fn step(&mut self, now: f64, input: Input) -> Step {
        self.step_all(now, [input])
    }

    /// Takes several inputs as one: no verdict is drawn until all have been heard.
    pub fn step_all(&mut self, now: f64, inputs: impl IntoIterator<Item = Input>) -> Step {
        for input in inputs {
            if !self.is_finished() {
                self.now = self.now.max(now);
                self.take(input);
            }
        }
        if !self.is_finished() {
            self.decide();
        }
        std::mem::take(&mut self.output)
    }

    /// Forgets every answer, even a final one, and waits for [`Input::Compiled`] again. Time runs on, and attempts
    /// get new ids. Nothing more may be fed about the earlier ones.
    pub fn start_over(&mut self) -> Step {
        self.stop_attempts();
        let (attempts, step) = (std::mem::take(&mut self.attempts), std::mem::take(&mut self.output));
        let (now, wants_opinions) = (self.now, self.wants_opinions);
        *self = Self { now, attempts, wants_opinions, output: Step::default(), ..Self::new(self.config.clone()) };
        step
    }

    /// The same, to go on under another configuration of the same members, with or without second opinions.
    pub fn start_over_with(&mut self, config: Config, wants_opinions: bool) -> Step {
        (self.config, self.wants_opinions) = (config, wants_opinions);
        self.start_over()
    }

    /// The latest time by which [`Input::Tick`] must be sent, if nothing else happens.
    pub fn next_deadline(&self) -> Option<f64> {
        let lanes = self.lanes.iter().flat_map(|lane| [self.turn_end(lane), self.restart_due(lane)]);
        let challenge = if let Phase::Challenging(challenge) = &self.phase { Some(challenge.end()) } else { None };
        let deadlines = lanes.chain([self.config.time_limit, challenge]).flatten();
        deadlines.filter(|time| time.is_finite() && !self.is_finished()).reduce(f64::min)
    }

    /// Whether the final event has been given.
    pub fn is_finished(&self) -> bool {
        matches!(self.phase, Phase::Finished)
    }

    /// The objective of the best solution so far.
    pub fn best_objective(&self) -> Option<Objective> {
        self.evidence.objective()
    }

    fn take(&mut self, input: Input) {
        match input {
            Input::Tick => {}
            Input::Compiled(problem) => self.begin(problem),
            Input::Predicted { schedule, ranking } => self.take_prediction(schedule, &ranking),
            Input::Ready(attempt) => self.mark_ready(attempt),
            Input::Solution { attempt, objective, checked } => self.take_solution(attempt, objective, checked),
            Input::Superseded { attempt, objective } => self.note_activity(attempt, objective),
            Input::Refuted { attempt, reason } => self.take_refutation(attempt, &reason),
            Input::Bound(attempt, value) => self.take_bound(attempt, value),
            Input::Ended { attempt, ending, doubt } => self.take_ending(attempt, ending, doubt),
            Input::Failed { attempt, reason } => self.take_failure(attempt, reason),
            Input::Unbounded => self.evidence.certify_unbounded(),
            Input::MemoryShort(usage) => self.free_memory(&usage),
            Input::Interrupted => {
                let unrefuted = self.evidence.settled(&self.config).filter(|_| self.is_challenging());
                self.finish(unrefuted.unwrap_or_else(|| self.verdict_so_far()));
            }
            Input::Concluded(verdict) => self.finish(verdict),
        }
    }

    fn decide(&mut self) {
        if let Some(verdict) = self.evidence.settled(&self.config) {
            if !self.challenge() {
                self.finish(verdict);
            }
            return;
        }
        if self.config.time_limit.is_some_and(|limit| self.now >= limit) {
            return self.finish(self.verdict_so_far());
        }
        self.end_challenge();
        self.advance_phase();
        if matches!(self.phase, Phase::Solving) && !self.can_progress() {
            self.finish(self.verdict_when_spent());
        }
    }

    fn stop_attempts(&mut self) {
        for attempt in self.live_attempts() {
            self.end_attempt(attempt, AttemptState::Stopped, None);
        }
    }

    fn finish(&mut self, verdict: Verdict) {
        self.stop_attempts();
        self.phase = Phase::Finished;
        self.emit(EventKind::Finished(verdict));
    }

    fn emit(&mut self, kind: EventKind) {
        self.output.events.push(Event { time: self.now, kind });
    }

    fn command(&mut self, command: Command) {
        self.output.commands.push(command);
    }

    fn mechanisms(&self) -> Mechanisms {
        self.config.policy.mechanisms()
    }
}
