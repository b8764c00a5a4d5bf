//! A second opinion: before a proof ends the run, a solver of another family gets a short try at refuting it.
//!
//! Only a checked solution refutes, so the challenger needs no trust, and a proof that it leaves alone stands.

use sunlit_model::capability::Family;

use super::challenge::Challenge;
use super::ledger::Author;
use super::worker::Worker;
use super::{Phase, Run};
use crate::checks::Opinion;
use crate::event::{AttemptId, AttemptState, Outcome};

impl Run {
    /// The same run, in which a solver of another family gets a short try at refuting each proof.
    #[must_use]
    pub fn with_second_opinions(self) -> Self {
        Self { wants_opinions: true, ..self }
    }

    /// Whether a proof is waiting for its second opinion.
    pub fn is_challenging(&self) -> bool {
        matches!(self.phase, Phase::Challenging(_))
    }

    /// What another solver made of the proof, if a solver has proved optimality or unsatisfiability.
    pub fn second_opinion(&self) -> Option<Opinion> {
        self.open_proof()?;
        let name = |member: usize| self.state.config.members[member].id.clone();
        let challenger = self.challenger.map(|id| &self.state.attempts[id.0]);
        Some(match (self.seconder(), challenger) {
            (Some(author), _) => Opinion::ConfirmedBy(author.name(&self.state.config)),
            _ if !self.wants_opinions => Opinion::NotGiven("it is switched off".into()),
            (_, Some(attempt)) if attempt.state == AttemptState::Failed => {
                Opinion::NotGiven(format!("{} failed", name(attempt.worker.member)))
            }
            (_, Some(attempt)) if attempt.is_ready() => Opinion::NotRefutedBy(name(attempt.worker.member)),
            (_, Some(attempt)) => {
                Opinion::NotGiven(format!("{} did not load the model in time", name(attempt.worker.member)))
            }
            (None, None) => Opinion::NotGiven("no solver of another family was left".into()),
        })
    }

    /// On whose word the run would end, and what they have proved.
    fn open_proof(&self) -> Option<(Author, Outcome)> {
        let proof =
            self.state.ledger.accepted_proof(&self.state.config).filter(|_| self.state.ledger.certain().is_none());
        proof.filter(|(_, outcome)| matches!(outcome, Outcome::Optimal | Outcome::Unsatisfiable))
    }

    /// A member that has proved the same, and is different enough from the prover.
    fn seconder(&self) -> Option<Author> {
        let ((prover, outcome), config) = (self.open_proof()?, &self.state.config);
        let differs = |other: Author| {
            other.is_independent_of(prover, config)
                && (config.confirm || self.family_of(other) != self.family_of(prover))
        };
        self.state.ledger.proofs().find(|&(other, same)| same == outcome && differs(other)).map(|(other, _)| other)
    }

    fn family_of(&self, author: Author) -> Option<Family> {
        author.member(&self.state.config).map(|member| member.capabilities.family)
    }

    /// Starts or goes on with a challenge to the settled verdict, and says whether the run must wait for it.
    pub(super) fn challenge(&mut self) -> bool {
        let has_time = self.state.config.time_limit.is_none_or(|limit| self.state.now < limit);
        let is_wanted = self.wants_opinions && has_time && self.seconder().is_none();
        let Some((prover, _)) = self.open_proof().filter(|_| is_wanted) else { return false };
        let mut challenge = match self.phase {
            Phase::Challenging(challenge) if self.state.now >= challenge.end() => return false,
            Phase::Challenging(challenge) if self.state.attempts[challenge.attempt.0].state != AttemptState::Failed => {
                challenge
            }
            ref phase => {
                let began = if let Phase::Challenging(failed) = phase { failed.began } else { self.state.now };
                let Some(member) = self.best_challenger(prover) else { return false };
                Challenge { attempt: self.leave_alone_with(member), began, searching_since: None }
            }
        };
        let attempt = &self.state.attempts[challenge.attempt.0];
        challenge.searching_since = challenge.searching_since.or(attempt.is_ready().then_some(self.state.now));
        (self.phase, self.challenger) = (Phase::Challenging(challenge), Some(challenge.attempt));
        attempt.is_live() && self.state.now < challenge.end()
    }

    /// The one that is quickest to start. A MIP solver is the least likely to find anything in so short a time.
    fn best_challenger(&self, prover: Author) -> Option<usize> {
        let state = &self.state;
        let differs = |&member: &usize| state.is_prover(member) && Some(state.family(member)) != self.family_of(prover);
        let slowness = |&member: &usize| (state.family(member) == Family::Mip, state.cost(member).seconds);
        let others = state.schedulable().filter(differs);
        others.reduce(|best, other| if slowness(&other) < slowness(&best) { other } else { best })
    }

    /// Stops every other worker, and has this member look for a solution that the proof rules out.
    fn leave_alone_with(&mut self, member: usize) -> AttemptId {
        let (state, worker) = (&mut self.state, Worker::first(member));
        for id in state.live_attempts() {
            if state.attempts[id.0].worker != worker {
                state.end_attempt(id, AttemptState::Stopped, None);
            } else if state.is_obsolete(id) && !state.attempts[id.0].listens {
                state.end_attempt(id, AttemptState::Restarted, None);
            }
        }
        self.policy.get_mut().vacate();
        let cores = state.attempt_of(worker).map_or(vec![0], |id| state.attempts[id.0].cores.clone());
        state.activate(worker, &cores)
    }

    /// The proof is refuted, so the search goes on.
    pub(super) fn end_challenge(&mut self) {
        if let Phase::Challenging(challenge) = self.phase {
            (self.phase, self.challenger) = (Phase::Solving, None);
            self.state.suspend(challenge.attempt);
        }
    }
}
