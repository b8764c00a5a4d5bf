//! What the search needs from outside: a clock, the other members, and perhaps a second solver.

use sunlit_model::flatzinc::{Model, Term, Value};
use sunlit_model::objective::Objective;

/// A checked solution that some member found.
#[derive(Clone, Debug, PartialEq)]
pub struct Offer {
    /// Its objective.
    pub objective: Objective,
    /// The values of the reported variables.
    pub values: Vec<Value>,
}

/// Whoever runs the search.
pub trait Host {
    /// The processor time used so far, from any origin.
    fn seconds(&self) -> f64;

    /// Takes the solution on offer.
    fn take_offer(&self) -> Option<Offer>;

    /// Hears of a solution, as the values of the reported variables.
    fn report(&self, objective: Option<Objective>, values: Vec<Value>);
}

/// A stronger and slower solver for some of the neighbourhoods, such as CP-SAT.
pub trait SecondSolver {
    /// The processor time that it has used, and that [`Host::seconds`] does not count.
    fn seconds(&self) -> f64;

    /// Optimises from the solution in `hint` for about `seconds`, and gives the values of the `wanted` terms.
    /// `None` if it fails; it is then not asked again.
    fn improve(&mut self, model: Model, hint: Vec<(Term, i64)>, wanted: &[Term], seconds: f64) -> Option<Attempt>;
}

/// What a short search achieved.
pub struct Attempt {
    /// The wanted values in its best solution.
    pub values: Option<Vec<i64>>,
    /// Whether there is no better one.
    pub searched_out: bool,
}
