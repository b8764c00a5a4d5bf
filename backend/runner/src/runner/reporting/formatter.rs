//! Has MiniZinc print solutions, and keeps it supplied with the next ones, so that neither side waits for the other.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use sunlit_model::flatzinc::Model;

use super::flat_output::assignments;
use crate::minizinc::Driver;
use crate::runner::problem::Solution;

/// So many bytes fit into any pipe. Writing more ahead could block, while MiniZinc waits for us to read.
const MAX_BYTES_AHEAD: usize = 8 << 10;
/// What MiniZinc has been given cannot be skipped when time is up, so it is given about this much work at most.
const MAX_WORK_AHEAD: Duration = Duration::from_millis(10);

pub struct Formatter {
    driver: Driver,
    /// The solutions whose texts MiniZinc owes, each with the bytes that it was sent as.
    awaited: VecDeque<(Arc<Solution>, usize)>,
    /// How many texts have been read, and how long they were waited for.
    pace: (u32, Duration),
}

impl Formatter {
    pub fn new(driver: Driver) -> Self {
        Self { driver, awaited: VecDeque::new(), pace: (0, Duration::ZERO) }
    }

    /// As [`Driver::next_text`]. `upcoming` are the solutions that are likely to be asked for next, in order.
    pub fn format<'a>(
        &mut self,
        model: &Model,
        solution: &Arc<Solution>,
        upcoming: impl Iterator<Item = &'a Arc<Solution>>,
    ) -> Result<String, String> {
        while self.awaited.front().is_some_and(|(first, _)| !Arc::ptr_eq(first, solution)) {
            self.next_text()?;
        }
        if self.awaited.is_empty() {
            let text = assignments(model, solution);
            self.driver.send(std::slice::from_ref(&text)).map_err(|_| String::new())?;
            self.awaited.push_back((solution.clone(), text.len()));
        }
        self.send_ahead(model, upcoming);
        self.next_text()
    }

    fn send_ahead<'a>(&mut self, model: &Model, upcoming: impl Iterator<Item = &'a Arc<Solution>>) {
        let (count, waited) = self.pace;
        let most = (MAX_WORK_AHEAD.as_nanos() * u128::from(count) / waited.as_nanos().max(1)) as usize;
        let mut bytes: usize = self.awaited.iter().map(|(_, bytes)| bytes).sum();
        if bytes > MAX_BYTES_AHEAD / 2 || self.awaited.len() > most / 2 {
            return;
        }
        let next = upcoming.take(most).skip(self.awaited.len() - 1).map(|next| (next, assignments(model, next)));
        let fits = |(_, text): &(_, String)| {
            bytes += text.len();
            bytes <= MAX_BYTES_AHEAD
        };
        let (solutions, texts): (Vec<_>, Vec<_>) = next.take_while(fits).unzip();
        // If MiniZinc has ended, that shows when these solutions have their turn.
        if !texts.is_empty() && self.driver.send(&texts).is_ok() {
            self.awaited.extend(solutions.into_iter().cloned().zip(texts.iter().map(String::len)));
        }
    }

    fn next_text(&mut self) -> Result<String, String> {
        self.awaited.pop_front();
        let began = Instant::now();
        let text = self.driver.next_text();
        self.pace = (self.pace.0.saturating_add(1), self.pace.1 + began.elapsed());
        text
    }
}
