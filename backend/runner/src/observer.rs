//! How a run is watched.

use std::collections::BTreeMap;
use std::io;

use sunlit_portfolio::account::Account;
use sunlit_portfolio::checks::Checks;
use sunlit_portfolio::event::{Event, Verdict};

/// Watches a run, from a thread of its own. An error ends the run.
pub trait Observer: Send {
    /// Something happened.
    fn event(&mut self, _event: &Event) -> io::Result<()> {
        Ok(())
    }

    /// A solution is to be printed. `text` is in the form that the output options ask for.
    fn solution(&mut self, _text: &str, _seconds: f64) -> io::Result<()> {
        Ok(())
    }

    /// The solution that is printed next, as a FlatZinc solver would print it, if the output options ask for that.
    fn flat_solution(&mut self, _assignments: &str) -> io::Result<()> {
        Ok(())
    }

    /// MiniZinc printed a line on its standard output that is not part of a solution.
    fn compiler_output(&mut self, _line: &str) -> io::Result<()> {
        Ok(())
    }

    /// Which checks the result has passed. This comes just before the final event.
    fn checks(&mut self, _checks: &Checks) {}

    /// The instance is one that Sunlit does not take. The verdict will be an error that says why.
    fn refusal(&mut self) {}

    /// Why the run ended, and what its study found. This comes after the last solution and before the final event.
    fn account(&mut self, _account: &Account) -> io::Result<()> {
        Ok(())
    }

    /// The run is over, and its last solution has been printed.
    fn finish(&mut self, _summary: &Summary) -> io::Result<()> {
        Ok(())
    }

    /// MiniZinc printed a line on its standard error.
    fn diagnostic(&mut self, _line: &str) {}

    /// Other observers are about to write (`true`), or have done so (`false`).
    fn make_room(&mut self, _writing: bool) {}
}

/// The end of a run.
#[derive(Clone, Debug)]
pub struct Summary {
    /// How it ended. An error has no message if MiniZinc's own has already been passed on.
    pub verdict: Verdict,
    /// How long it took.
    pub seconds: f64,
    /// MiniZinc's standard statistics and the credited solver's own. Strings are in quotes.
    pub statistics: BTreeMap<String, String>,
}
