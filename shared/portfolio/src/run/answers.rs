//! Weighs what the solvers say: solutions, bounds and proofs.

use sunlit_model::objective::Objective;

use super::ledger::{Author, Claim, Incumbent};
use super::messages::{Command, Ending};
use super::state::{Exit, RunState};
use crate::event::{AttemptId, AttemptState, EventKind, Outcome, Verdict};

fn describe(claim: Claim) -> String {
    match claim {
        Claim::NothingBetter(bound) => format!("no solution is better than {bound}"),
        Claim::AtMost(0) => "there is no solution".into(),
        Claim::AtMost(count) => format!("there are only {count} solutions"),
        Claim::Unbounded => "the objective is unbounded".into(),
    }
}

impl RunState {
    pub fn note_activity(&mut self, id: AttemptId, objective: Option<Objective>) {
        let attempt = &mut self.attempts[id.0];
        attempt.solutions += 1;
        attempt.quiet_since = self.now;
        if let Some(sense) = self.ledger.sense {
            attempt.best = sense.best(attempt.best.into_iter().chain(objective));
            attempt.found = sense.best(attempt.found.into_iter().chain(objective));
        }
    }

    /// A checked solution counts even when its attempt has ended.
    pub fn take_solution(&mut self, id: AttemptId, objective: Option<Objective>, checked: bool) {
        self.note_activity(id, objective);
        let previous = self.ledger.objective();
        if let Some(sense) = self.ledger.sense
            && !objective.is_some_and(|objective| sense.improves(objective, previous))
        {
            return;
        }
        let attempt = &mut self.attempts[id.0];
        attempt.progress.records += 1;
        attempt.progress.gain += objective.zip(previous).map_or(0.0, |(new, old)| (new.as_f64() - old.as_f64()).abs());
        let member = attempt.worker.member;
        self.members[member].improved_at = Some(self.now);
        self.records.extend(objective.map(|value| (member, value.as_f64())));
        self.accept(Author::Member(member), objective, checked);
        for (author, claim) in self.ledger.refuted_claims() {
            self.overrule(author, claim);
        }
        for other in self.live_attempts() {
            self.share_with(other);
        }
    }

    pub fn accept(&mut self, finder: Author, objective: Option<Objective>, checked: bool) {
        self.command(Command::Keep);
        if !checked && self.ledger.solutions == 0 {
            let message = "the answer is unchecked: the model has constraints that only its solver knows".into();
            self.emit(EventKind::Warning { message });
        }
        self.ledger.incumbent = Some(Incumbent { objective, finder });
        self.ledger.solutions += 1;
        self.ledger.improved_at = self.now;
        self.emit(EventKind::Solution { solver: finder.name(&self.config), objective, checked });
    }

    pub fn take_refutation(&mut self, id: AttemptId, violation: &str) {
        self.expel(Author::Member(self.attempts[id.0].worker.member), format!("it gave a wrong solution: {violation}"));
    }

    pub fn take_bound(&mut self, id: AttemptId, value: Objective) {
        let attempt = &self.attempts[id.0];
        let (Some(sense), true) = (self.ledger.sense, self.mechanisms().bounds && attempt.is_live()) else { return };
        // A solver that was told to beat a value bounds only the solutions that do.
        let value = sense.best(attempt.given.into_iter().chain([value])).unwrap_or(value);
        let author = Author::Member(attempt.worker.member);
        self.attempts[id.0].progress.bound = Some(value.as_f64());
        self.take_bound_of(author, value);
    }

    pub fn take_bound_of(&mut self, author: Author, value: Objective) {
        let (claim, before) = (Claim::NothingBetter(value), self.ledger.bound());
        self.take_claim(author, claim);
        if !self.ledger.refutes(claim)
            && let Some(value) = self.ledger.bound().filter(|&after| Some(after) != before)
        {
            self.emit(EventKind::Bound { solver: author.name(&self.config), value });
        }
    }

    pub fn take_ending(&mut self, id: AttemptId, ending: Ending, doubt: Option<String>) {
        let attempt = &self.attempts[id.0];
        if !attempt.is_live() {
            return;
        }
        let member = attempt.worker.member;
        let claim = match ending {
            Ending::Exhausted(beyond) => {
                Some(match beyond.or(attempt.found).or(attempt.given).filter(|_| self.ledger.sense.is_some()) {
                    Some(bound) => Claim::NothingBetter(bound),
                    None => Claim::AtMost(attempt.solutions),
                })
            }
            Ending::Unbounded => Some(Claim::Unbounded),
            Ending::Stopped => None,
        };
        match (claim.filter(|_| self.is_prover(member)), doubt) {
            (Some(claim), None) => self.take_claim(Author::Member(member), claim),
            (Some(claim), Some(doubt)) => {
                let solver = &self.config.members[member].id;
                self.ledger.doubts.push(format!("{solver} says that {}, but {doubt}", describe(claim)));
            }
            (None, Some(obstacle)) if self.is_prover(member) => {
                self.ledger.doubts.push(format!("{} gave no proof: {obstacle}", self.config.members[member].id));
            }
            (None, _) => {}
        }
        if self.is_available(member) {
            self.end_attempt(id, AttemptState::Finished, None);
            self.retire(member, Exit::Done);
        }
    }

    fn take_claim(&mut self, author: Author, claim: Claim) {
        if self.ledger.refutes(claim) {
            self.overrule(author, claim);
        } else if !matches!(author, Author::Member(member) if !self.is_prover(member)) {
            self.ledger.add_claim(author, claim);
        }
    }

    fn overrule(&mut self, author: Author, claim: Claim) {
        self.expel(author, format!("it claimed that {}, which a checked solution disproves", describe(claim)));
    }

    /// Drops a member that was caught being wrong, and forgets what it claimed.
    fn expel(&mut self, author: Author, reason: String) {
        self.ledger.withdraw(author);
        let Author::Member(member) = author else {
            return self.emit(EventKind::Warning { message: format!("the saved run's bound is dropped: {reason}") });
        };
        if !matches!(&self.members[member].exit, Some(Exit::Dropped(earlier)) if *earlier == reason) {
            let message = format!("{} is dropped: {reason}", self.config.members[member].id);
            self.emit(EventKind::Warning { message });
            self.retire(member, Exit::Dropped(reason));
        }
    }

    /// Whether anyone is at work who might still add something.
    pub fn can_progress(&self) -> bool {
        let someone_gave_up = !self.ledger.doubts.is_empty() || self.ledger.proofs().next().is_some();
        let waiting_prover = (0..self.members.len()).any(|member| self.is_available(member) && self.is_prover(member));
        // Local search alone would never end, on a problem that a prover has already been through.
        !self.live_attempts().is_empty() && (waiting_prover || !someone_gave_up) && !self.is_left_to_local_search()
    }

    /// Whether all the others have failed, and no limit would end the search for a solution that may not exist.
    fn is_left_to_local_search(&self) -> bool {
        let is_local = |&member: &usize| self.config.members[member].is_local_search();
        let mut others = (0..self.members.len()).filter(|member| !is_local(member)).peekable();
        self.config.time_limit.is_none() && others.peek().is_some() && others.all(|member| !self.is_available(member))
    }

    /// The verdict of a run that is cut short.
    pub fn verdict_so_far(&self) -> Verdict {
        let outcome = if self.ledger.solutions > 0 { Outcome::Satisfied } else { Outcome::Unknown };
        let unconfirmed = self
            .ledger
            .proofs()
            .map(|(author, _)| format!("no second solver confirmed the proof by {}", author.name(&self.config)));
        let reasons: Vec<_> = self.ledger.doubts.iter().cloned().chain(unconfirmed).collect();
        let message = (!reasons.is_empty()).then(|| format!("no more is claimed: {}", reasons.join("; ")));
        Verdict { message, ..self.ledger.verdict(outcome, &self.config) }
    }

    /// The verdict of a run that has no solver left.
    pub fn verdict_when_spent(&self) -> Verdict {
        let verdict = self.verdict_so_far();
        if self.members.iter().any(|state| matches!(state.exit, Some(Exit::Done))) {
            return verdict;
        }
        let mut message = String::from("every solver failed");
        for (member, state) in self.config.members.iter().zip(&self.members) {
            if let Some(Exit::Dropped(reason)) = &state.exit {
                message += &format!("\n  {}: {reason}", member.id);
            }
        }
        let outcome = if self.ledger.solutions > 0 { Outcome::Satisfied } else { Outcome::Error };
        Verdict { outcome, message: Some(message), ..verdict }
    }
}
