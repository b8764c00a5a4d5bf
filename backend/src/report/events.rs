//! `--events`: every event as a line of JSON.

use std::io::{self, Write};

use sunlit_portfolio::account::Account;
use sunlit_portfolio::checks::Checks;
use sunlit_portfolio::event::{Event, EventKind, EventLine};

use super::Observer;

pub struct EventLines<W> {
    pub out: W,
    pub checks: Option<Checks>,
    pub account: Option<Account>,
}

impl<W: Write + Send> Observer for EventLines<W> {
    fn event(&mut self, event: &Event) -> io::Result<()> {
        let mut line = EventLine::from(event.clone());
        if matches!(event.kind, EventKind::Finished(_)) {
            (line.checks, line.account) = (self.checks.take(), self.account.take());
        }
        self.out.write_all((serde_json::to_string(&line)? + "\n").as_bytes())
    }

    fn account(&mut self, account: &Account) -> io::Result<()> {
        self.account = Some(account.clone());
        Ok(())
    }

    fn checks(&mut self, checks: &Checks) {
        self.checks = Some(checks.clone());
    }
}
