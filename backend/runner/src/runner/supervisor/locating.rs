//! When a run fails on a function of floats, its last words say where the model uses that.

use std::collections::BTreeSet;

use sunlit_model::floats::is_nonlinear;
use sunlit_portfolio::event::Verdict;

use super::Supervisor;
use crate::runner::inbox::Message;

/// How far the search for those places has come.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Locating {
    #[default]
    NotBegun,
    Going,
    Over,
}

impl Supervisor<'_> {
    /// Whether the verdict has to wait for the places of the functions that it names.
    pub(super) fn awaits_places(&mut self, verdict: &Verdict) -> bool {
        if self.interrupted.is_some() || self.is_past(self.end()) {
            return false;
        }
        if let (Locating::NotBegun, Some(message), None, Some((problem, _))) =
            (self.checks.locating, &verdict.message, &self.best, &self.loaded)
        {
            let used = problem.model.constraints.iter().filter(|constraint| is_nonlinear(constraint));
            let used: BTreeSet<_> = used.map(|constraint| constraint.predicate).collect();
            let named: Vec<_> = used.into_iter().filter(|function| message.contains(function.name())).collect();
            let is_going = !named.is_empty()
                && self
                    .start_job(None, move |checker, steps| {
                        Message::Located(checker.locate(&named, steps).unwrap_or_default())
                    })
                    .is_ok();
            self.checks.locating = if is_going { Locating::Going } else { Locating::Over };
        }
        self.checks.locating == Locating::Going
    }

    pub(super) fn take_places(&mut self, places: &[String]) {
        self.checks.locating = Locating::Over;
        if let Some(message) = self.verdict.as_mut().and_then(|verdict| verdict.message.as_mut()) {
            message.extend(places.iter().map(|place| format!("\n  {place}")));
        }
    }
}
