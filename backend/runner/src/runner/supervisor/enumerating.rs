//! Listing solutions of a model that does not print all its decisions.
//!
//! Most solvers list every completion of what is printed, and there may be no end to those.

use sunlit_portfolio::event::AttemptId;
use sunlit_portfolio::run::{Ending, Input};

use super::Supervisor;

/// An attempt is lost in repeats once it has reported this many solutions, and so many more for each that differs.
const REPEATS: (u64, u64) = (500, 10);

impl Supervisor<'_> {
    /// Counts a solution of a satisfaction problem, and ends an attempt that only repeats itself.
    pub(super) fn watch_repeats(&mut self, attempt: AttemptId, member: usize) {
        let listed = self.listed.entry(attempt).or_default();
        *listed += 1;
        if *listed != REPEATS.0 + REPEATS.1 * self.solutions {
            return;
        }
        let mut solvers = self.setup.solvers.iter().enumerate();
        let has_heir = solvers.any(|(heir, solver)| solver.lists_each_output_once() && self.run.is_available(heir));
        if has_heir && !self.setup.config.confirm {
            self.log(format!("{} only repeats what it has printed", self.setup.solvers[member].id));
            let doubt = Some("it only repeated what it had printed".into());
            self.feed(Input::Ended { attempt, ending: Ending::Stopped, doubt }, None);
        } else if !std::mem::replace(&mut self.has_warned_of_repeats, true) {
            let solver = &self.setup.solvers[member].id;
            self.warn(format!(
                "{solver} is listing solutions that differ only in what is not printed; huub skips these"
            ));
        }
    }
}
