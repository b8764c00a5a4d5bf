//! The start of the search: who can take the model, and what is known of it already.

use super::config::Policy;
use super::ledger::Author;
use super::messages::ModelSummary;
use super::state::{Exit, RunState};
use crate::event::EventKind;

impl RunState {
    pub fn begin(&mut self, model: ModelSummary) {
        self.ledger.sense = model.sense;
        self.ledger.ideal = model.ideal.filter(|_| self.mechanisms().bounds);
        (self.began, self.ledger.improved_at) = (self.now, self.now);
        self.compiled.get_or_insert(self.now);
        self.emit(EventKind::Compiled { sense: model.sense });
        for (solver, reason) in model.refusals {
            if let Some(member) = self.config.position(&solver) {
                self.retire(member, Exit::Dropped(reason));
            }
        }
        self.excuse_unsuited_members();
        if let Some(resumed) = model.resumed {
            self.accept(Author::SavedRun, resumed.objective, resumed.checked);
        }
        if let Some(bound) = self.survey.saved_bound.filter(|_| model.sense.is_some() && self.mechanisms().bounds) {
            self.take_bound_of(Author::SavedRun, bound);
        }
    }

    fn excuse_unsuited_members(&mut self) {
        let has_others = self.schedulable().next().is_some();
        let can_enumerate = |state: &Self, member: usize| state.config.members[member].capabilities.all_solutions;
        let is_enumerating = self.is_enumerating() && self.schedulable().any(|member| can_enumerate(self, member));
        for member in self.available().collect::<Vec<_>>() {
            let described = &self.config.members[member];
            let is_unused = match described.is_local_search() {
                true => self.config.policy == Policy::Sunny,
                false => described.is_improver() && !self.mechanisms().lns,
            };
            if is_unused && has_others {
                self.retire(member, Exit::Dropped("this policy does not use it".into()));
            } else if is_enumerating && !can_enumerate(self, member) {
                self.retire(member, Exit::Dropped("it cannot enumerate solutions".into()));
            }
        }
    }
}
