//! Gets a solution to start from: another member's, or else its own.

use std::ops::ControlFlow;

use sunlit_model::flatzinc::Value;
use sunlit_model::integer::strategy::warm_starts;
use sunlit_repair::{Budget, Guide, Outcome, Search, Values};

use super::guide::Phases;
use super::host::Host;
use super::repair::{Repairer, Solution};

/// One turn of the model's search or of the solver's own. Offers are looked at between turns.
const TURN: Budget = Budget { conflicts: 500, work: 3_000_000 };

/// The search for a solution that is better than the bound, unless it is the hint or was offered.
pub struct Start {
    /// Lowered to the cost of each offer.
    pub bound: i64,
    known: Option<Vec<Value>>,
    annotated: Phases,
    is_warm: bool,
    is_open: bool,
    turn: u64,
}

impl Start {
    pub fn new(repairer: &mut Repairer, hint: Option<Vec<Value>>, bound: i64) -> Self {
        let mut is_warm = false;
        for (id, value) in warm_starts(&repairer.problem.lowered.model.search) {
            repairer.loaded.solver.aim(repairer.loaded.variable(id), value);
            is_warm = true;
        }
        Self { bound, known: hint, annotated: repairer.annotated.clone(), is_warm, is_open: false, turn: 0 }
    }

    /// Takes one turn. It breaks off with a solution, or with none if it finds that there is no such solution.
    pub fn advance(&mut self, repairer: &mut Repairer, host: &dyn Host) -> ControlFlow<Option<Solution>> {
        let (problem, turn) = (repairer.problem, self.turn);
        self.turn += 1;
        if let Some(offer) = host.take_offer() {
            (self.bound, self.known) = (self.bound.min(problem.cost(offer.objective)), Some(offer.values));
        }
        if let Some(values) = self.known.take() {
            self.is_open = false;
            if let Some(solution) = repairer.complete(&problem.sink(&values)) {
                return ControlFlow::Break(Some(solution));
            }
        }
        let solver = &mut repairer.loaded.solver;
        if !std::mem::replace(&mut self.is_open, true) {
            solver.open();
            solver.assume([repairer.loaded.cost.at_most(self.bound - 1)]);
        }
        // The solver's own search, which follows a warm start, then has the first turn.
        let guide = (turn % 2 == u64::from(self.is_warm)).then_some(&mut self.annotated as &mut dyn Guide);
        let mut search = Search { wish: None, guide, values: Values::Saved, seed: repairer.rng.u64(..) };
        // A turn must be long enough for a whole dive.
        let mut budget = Budget { work: TURN.work * (1 + turn / 2), ..TURN };
        match solver.search(&mut search, &mut budget) {
            Outcome::Solution => ControlFlow::Break(Some(repairer.solution())),
            Outcome::Spent => ControlFlow::Continue(()),
            Outcome::Exhausted | Outcome::Denied => ControlFlow::Break(None),
        }
    }
}
