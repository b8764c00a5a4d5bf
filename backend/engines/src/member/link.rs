//! An engine's connection to its supervisor.

use std::sync::{Arc, Mutex};

use sunlit_exchange::protocol::{Report, decode_values, encode_values};
use sunlit_model::flatzinc::Value;
use sunlit_model::objective::Objective;

/// A checked solution that some member found.
#[derive(Clone, Debug, PartialEq)]
pub struct Incumbent {
    /// Its objective.
    pub objective: Objective,
    /// The values of the reported variables.
    pub values: Vec<Value>,
}

/// Carries reports out and better solutions in. Clones share one connection.
#[derive(Clone)]
pub struct Link {
    send: Arc<dyn Fn(Report) + Send + Sync>,
    offered: Arc<Mutex<Option<(Objective, String)>>>,
}

impl Link {
    /// A link that hands every report to `send`.
    pub fn new(send: impl Fn(Report) + Send + Sync + 'static) -> Self {
        Self { send: Arc::new(send), offered: Arc::default() }
    }

    /// Sends a report.
    pub fn report(&self, report: Report) {
        (self.send)(report);
    }

    /// Sends a solution: the values of the reported variables.
    pub fn solution(&self, objective: Option<Objective>, values: &[Value]) {
        self.report(Report::Solution { objective, values: encode_values(values) });
    }

    /// Sends a statistic.
    pub fn statistic(&self, name: &str, value: impl ToString) {
        self.report(Report::Statistic(name.into(), value.to_string()));
    }

    /// Offers the engine a solution, in place of any that it has not taken.
    pub fn offer(&self, objective: Objective, values: String) {
        *self.offered.lock().expect("no holder panics") = Some((objective, values));
    }

    /// The objective of the solution on offer; cheap enough to poll during search.
    pub fn offered(&self) -> Option<Objective> {
        self.offered.lock().expect("no holder panics").as_ref().map(|(objective, _)| *objective)
    }

    /// Takes the solution on offer.
    pub fn take_incumbent(&self) -> Option<Incumbent> {
        let (objective, values) = self.offered.lock().expect("no holder panics").take()?;
        Some(Incumbent { objective, values: decode_values(&values).ok()? })
    }
}
