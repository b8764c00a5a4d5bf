//! The state machine that decides everything in a run.
//!
//! Feed [`Run::step`] the time and one [`Input`], carry out the [`Command`]s, show the events, and
//! call again no later than [`Run::next_deadline`]. The live runner and the simulator both do only that.

mod answers;
mod attempts;
mod challenge;
mod config;
mod ledger;
mod lesson;
mod messages;
mod opening;
mod opinion;
mod policy;
mod start;
mod state;
mod survey;
#[cfg(test)]
mod tests;
mod worker;

pub use config::{Config, DEFAULT_RESTART, DEFAULT_WAIT, Mechanisms, Member, Policy};
pub use messages::{Command, Ending, Input, ModelSummary, Resumed, Step};
pub(crate) use opening::opening;
pub use policy::{Opening, Placement};
pub use survey::{Cost, Survey};

use challenge::Challenge;
use policy::AnyPolicy;
use state::RunState;
use sunlit_model::objective::Objective;

use crate::event::{AttemptId, AttemptState, EVENT_FORMAT, EventKind, Verdict};
use crate::experience::Lesson;
use crate::prior::Prior;

#[derive(Clone, Copy, Debug)]
enum Phase {
    Compiling,
    Solving,
    Challenging(Challenge),
    Finished,
}

/// One run of a portfolio on one problem.
#[derive(Clone, Debug)]
pub struct Run {
    state: RunState,
    policy: AnyPolicy,
    phase: Phase,
    wants_opinions: bool,
    /// The latest attempt at refuting the proof.
    challenger: Option<AttemptId>,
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
        let (policy, mut state) = (AnyPolicy::new(&config), RunState::new(config));
        state.emit(started);
        Self { state, policy, phase: Phase::Compiling, wants_opinions: false, challenger: None }
    }

    /// Says what is known of the model that the next [`Input::Compiled`] is about.
    pub fn survey(&mut self, survey: Survey) {
        self.state.survey = survey;
    }

    /// Says what to expect of each worker. It comes with [`Input::Predicted`].
    pub fn expect(&mut self, prior: Prior) {
        self.state.prior = prior;
    }

    /// What a finished run teaches about its model, if it got anywhere.
    pub fn lesson(&self) -> Option<Lesson> {
        self.is_finished().then(|| lesson::of(&self.state)).flatten()
    }

    /// Notes whether an attempt of local search has moves made for the model.
    pub fn recognise_specialist(&mut self, attempt: AttemptId, is_specialist: bool) {
        if self.state.config.members[self.state.attempts[attempt.0].worker.member].is_local_search() {
            self.state.survey.has_specialist = is_specialist;
        }
    }

    /// Notes the bytes that attempts hold, which then count instead of the survey's estimates.
    pub fn note_memory(&mut self, usage: &[(AttemptId, u64)]) {
        self.state.note_memory(usage);
    }

    /// Whether the member at this position of the configuration may still run.
    pub fn is_available(&self, member: usize) -> bool {
        self.state.is_available(member)
    }

    /// What to add to the user's seed for an attempt, so that no two workers of a member search alike.
    /// It is 0 for a member's first worker, until that crashes.
    pub fn seed_offset(&self, attempt: AttemptId) -> u64 {
        self.state.attempts[attempt.0].seed_offset
    }

    /// Takes one input at `now` seconds. After the final event, every step is empty.
    pub fn step(&mut self, now: f64, input: Input) -> Step {
        self.step_all(now, [input])
    }

    /// Takes several inputs as one: no verdict is drawn until all have been heard.
    pub fn step_all(&mut self, now: f64, inputs: impl IntoIterator<Item = Input>) -> Step {
        for input in inputs {
            if !self.is_finished() {
                self.state.now = self.state.now.max(now);
                self.take(input);
            }
        }
        if !self.is_finished() {
            self.decide();
        }
        std::mem::take(&mut self.state.output)
    }

    /// Forgets every answer, even a final one, and waits for [`Input::Compiled`] again. Time runs on, and attempts
    /// get new ids. Nothing more may be fed about the earlier ones.
    pub fn start_over(&mut self) -> Step {
        self.stop_attempts();
        let step = std::mem::take(&mut self.state.output);
        self.state.forget();
        (self.policy, self.phase, self.challenger) = (AnyPolicy::new(&self.state.config), Phase::Compiling, None);
        step
    }

    /// The same, to go on under another configuration of the same members, with or without second opinions.
    pub fn start_over_with(&mut self, config: Config, wants_opinions: bool) -> Step {
        (self.state.config, self.wants_opinions) = (config, wants_opinions);
        self.start_over()
    }

    /// The latest time by which [`Input::Tick`] must be sent, if nothing else happens.
    pub fn next_deadline(&self) -> Option<f64> {
        let own = match self.phase {
            Phase::Solving => self.policy.get().next_deadline(&self.state),
            Phase::Challenging(challenge) => Some(challenge.end()),
            Phase::Compiling | Phase::Finished => None,
        };
        let deadlines = own.into_iter().chain(self.state.config.time_limit);
        deadlines.filter(|time| time.is_finite() && !self.is_finished()).reduce(f64::min)
    }

    /// Whether the final event has been given.
    pub fn is_finished(&self) -> bool {
        matches!(self.phase, Phase::Finished)
    }

    /// The objective of the best solution so far.
    pub fn best_objective(&self) -> Option<Objective> {
        self.state.ledger.objective()
    }

    fn take(&mut self, input: Input) {
        let (state, policy) = (&mut self.state, self.policy.get_mut());
        match input {
            Input::Tick => {}
            Input::Compiled(model) => {
                state.begin(model);
                policy.begin(state);
                self.phase = Phase::Solving;
            }
            Input::Predicted { schedule, ranking } => {
                if policy.take_prediction(schedule) {
                    state.rank(&ranking);
                }
            }
            Input::Ready(attempt) => state.mark_ready(attempt),
            Input::Solution { attempt, objective, checked } => state.take_solution(attempt, objective, checked),
            Input::Superseded { attempt, objective } => state.note_activity(attempt, objective),
            Input::Refuted { attempt, reason } => state.take_refutation(attempt, &reason),
            Input::Bound(attempt, value) => state.take_bound(attempt, value),
            Input::Ended { attempt, ending, doubt } => state.take_ending(attempt, ending, doubt),
            // An exit that comes after we ended the attempt is our own doing.
            Input::Failed { attempt, .. } if !state.attempts[attempt.0].is_live() => {}
            Input::Failed { attempt, reason } if self.challenger == Some(attempt) => state.fail(attempt, reason),
            Input::Failed { attempt, reason } => policy.take_failure(state, attempt, reason),
            Input::Unbounded => state.ledger.certify_unbounded(),
            Input::MemoryShort(mut usage) => {
                usage.retain(|(id, _)| state.attempts[id.0].is_live());
                state.note_memory(&usage);
                policy.free_memory(state, &usage);
            }
            Input::Interrupted => {
                let unrefuted = state.ledger.settled(&state.config).filter(|_| self.is_challenging());
                self.finish(unrefuted.unwrap_or_else(|| self.state.verdict_so_far()));
            }
            Input::Concluded(verdict) => self.finish(verdict),
        }
    }

    fn decide(&mut self) {
        if let Some(verdict) = self.state.ledger.settled(&self.state.config) {
            if !self.challenge() {
                self.finish(verdict);
            }
            return;
        }
        if self.state.config.time_limit.is_some_and(|limit| self.state.now >= limit) {
            return self.finish(self.state.verdict_so_far());
        }
        self.end_challenge();
        if matches!(self.phase, Phase::Solving) {
            self.policy.get_mut().serve(&mut self.state);
            if self.policy.get().has_planned() && !self.state.can_progress() {
                self.finish(self.state.verdict_when_spent());
            }
        }
    }

    fn stop_attempts(&mut self) {
        for attempt in self.state.live_attempts() {
            self.state.end_attempt(attempt, AttemptState::Stopped, None);
        }
    }

    fn finish(&mut self, verdict: Verdict) {
        self.stop_attempts();
        self.phase = Phase::Finished;
        self.state.emit(EventKind::Finished(verdict));
    }
}
