//! The end of a run: when the search stops, and what is said last.

use std::collections::BTreeMap;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use sunlit_portfolio::checks::{Check, Checks};
use sunlit_portfolio::event::{Event, EventKind, Outcome, Verdict};
use sunlit_portfolio::run::Input;

use super::Supervisor;
use crate::runner::inbox::Message;
use crate::runner::reporting::Notice;

/// At the end, reports that are already on their way are read for at most this long.
const LAST_CALL: Duration = Duration::from_millis(50);
/// The seconds in which any run ends its processes and removes its files.
const TIDYING: f64 = 0.03;
/// The seconds in which the system takes back a byte from a process that has ended.
const FREEING: f64 = 0.15e-9;
/// The seconds in which MiniZinc reads back a printed value.
const PRINTING: f64 = 3e-6;
/// The most of a time limit that is set aside for ending.
const MAX_SHARE: f64 = 0.15;

impl Supervisor<'_> {
    /// When the verdict must be given, for the run to be over at its limit.
    pub(super) fn end(&self) -> Option<f64> {
        let limit = self.setup.config.time_limit?;
        let printed = self.loaded.as_ref().filter(|_| self.best.is_some()).map_or(0, |(problem, _)| problem.printed);
        Some(limit - (TIDYING + self.memory as f64 * FREEING + printed as f64 * PRINTING).min(limit * MAX_SHARE))
    }

    /// When the search must stop, which leaves time for both checks of its last solution.
    pub(super) fn search_end(&self) -> Option<f64> {
        let limit = self.setup.config.time_limit?;
        let vetting = self.loaded.as_ref().map_or(0.0, |(_, vetter)| vetter.latest.as_secs_f64());
        Some(
            self.end()?
                - vetting.min(limit * MAX_SHARE)
                - self.check_reserve().filter(|_| self.best.is_some()).unwrap_or(0.0),
        )
    }

    pub(super) fn is_past(&mut self, time: Option<f64>) -> bool {
        time.is_some_and(|time| self.clock.now() >= time)
    }

    /// Ends the search early, without losing a solution that has been reported but not yet checked.
    pub(super) fn wind_up(&mut self, inbox: &Receiver<Message>) {
        if self.run.is_finished() {
            return;
        }
        self.members.running().for_each(|group| group.suspend());
        if self.studying.stage.is_none() || self.interrupted.is_some() {
            self.notices.hurry();
        }
        let (began, mut others) = (Instant::now(), Vec::new());
        for message in inbox.try_iter() {
            match message {
                Message::Report(..) => self.take(message),
                Message::Checked(..) | Message::Stop => others.push(message),
                _ => {}
            }
            if began.elapsed() > LAST_CALL {
                break;
            }
        }
        self.vet_waiting();
        self.feed(Input::Interrupted, None);
        others.into_iter().for_each(|message| self.take(message));
    }

    /// Sends the final event, unless there is no verdict yet or it waits for its check.
    pub(super) fn try_to_finish(&mut self) -> bool {
        let Some(verdict) = self.verdict.clone().filter(|verdict| !self.awaits_places(verdict)) else { return false };
        let mut checks = Checks::default();
        checks.second_opinion = self.run.second_opinion().or_else(|| self.studying.opinion.clone());
        if let Some(best) = self.best.clone().filter(|_| verdict.outcome != Outcome::Error) {
            let Some(source) = self.source_check() else { return false };
            let partial = || Check::NotMade("the model has constraints that only its solver knows".into());
            checks.flat_model = Some(if best.checked { Check::Passed } else { partial() });
            checks.source = Some(source);
        }
        self.checks.running = None;
        self.learn(&verdict);
        let account = self.account_for(&verdict);
        self.notices.send(Notice::Account(account, std::mem::take(&mut self.studying.alternatives)));
        self.notices.send(Notice::Statistics(self.statistics_for(&verdict)));
        checks.described().for_each(|(name, words)| self.log(format!("{name}: {words}")));
        self.notices.send(Notice::Checks(checks));
        self.notices.send(Notice::Event(Event { time: self.clock.now(), kind: EventKind::Finished(verdict) }));
        true
    }

    /// Those of the solver that the verdict credits, or of the only solver.
    fn statistics_for(&self, verdict: &Verdict) -> BTreeMap<String, String> {
        let credited = self.setup.solvers.iter().position(|solver| Some(&solver.id) == verdict.solver.as_ref());
        let member = credited.or((self.statistics.len() == 1).then_some(0));
        let mut statistics = member.map(|member| self.statistics[member].clone()).unwrap_or_default();
        let checking = self.loaded.as_ref().map_or(0.0, |(_, vetter)| vetter.spent.as_secs_f64());
        statistics.insert("checkTime".into(), format!("{checking:.6}"));
        statistics
    }
}
