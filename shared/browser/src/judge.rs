//! Checks what the workers claim, by the rules of the native supervisor.

use sunlit_exchange::protocol::decode_values;
use sunlit_model::check::{self, Coverage, Derivation};
use sunlit_model::flatzinc::{Model, Value};
use sunlit_model::objective::Objective;
use sunlit_model::trust::Demands;
use sunlit_portfolio::event::AttemptId;
use sunlit_portfolio::run::{Ending, Input, ModelSummary};

use crate::portfolio::Entrant;

/// The flat model, with what is needed to judge answers to it.
pub struct Judge {
    pub model: Model,
    demands: Demands,
    derivation: Derivation,
}

/// A solution that has passed its check.
pub struct Checked {
    pub objective: Option<Objective>,
    /// The reported values, as workers exchange them.
    pub values: String,
    pub assignment: Vec<Value>,
}

impl Judge {
    pub fn new(model: Model) -> Self {
        Self { demands: Demands::as_written(&model), derivation: Derivation::new(&model), model }
    }

    /// Whether the compiler has already refuted the model.
    pub fn is_contradiction(&self) -> bool {
        let mut constant = self.model.constraints.iter().filter(|constraint| constraint.variables().next().is_none());
        constant.any(|constraint| check::holds(&self.model, constraint, &[]) == Some(false))
    }

    pub fn summary(&self, solvers: &[&Entrant]) -> ModelSummary {
        let refusal = |solver: &Entrant| Some((solver.id.clone(), self.demands.refusal(&solver.capabilities)?));
        let refusals = solvers.iter().copied().filter_map(refusal).collect();
        ModelSummary { sense: self.model.goal.sense(), ideal: self.model.ideal(), refusals, resumed: None }
    }

    /// What to tell the state machine of a reported solution, with the solution if it beats `best` and passes.
    pub fn vet(
        &self,
        attempt: AttemptId,
        objective: Option<Objective>,
        values: String,
        best: Option<Objective>,
    ) -> (Input, Option<Checked>) {
        if self.model.goal.sense().zip(objective).is_some_and(|(sense, objective)| !sense.improves(objective, best)) {
            return (Input::Superseded { attempt, objective }, None);
        }
        match self.check(objective, &values) {
            Ok((assignment, coverage)) => {
                let checked = matches!(coverage, Coverage::Full);
                (Input::Solution { attempt, objective, checked }, Some(Checked { objective, values, assignment }))
            }
            Err(reason) => (Input::Refuted { attempt, reason }, None),
        }
    }

    fn check(&self, objective: Option<Objective>, values: &str) -> Result<(Vec<Value>, Coverage), String> {
        let assignment =
            self.derivation.complete(&self.model, &decode_values(values)?).map_err(|fault| fault.to_string())?;
        let coverage = check::verify(&self.model, &assignment).map_err(|fault| fault.to_string())?;
        let is_honest = self.model.objective_of(&assignment) == objective;
        if is_honest { Ok((assignment, coverage)) } else { Err("its objective is not what it said".into()) }
    }

    /// Why the solver cannot be trusted that nothing is better than `beyond`.
    pub fn doubt(&self, solver: &Entrant, beyond: Option<Objective>) -> Option<String> {
        self.demands.doubt(&self.model, &solver.capabilities, beyond)
    }

    /// Why it cannot be trusted with this ending.
    pub fn doubt_ending(&self, solver: &Entrant, ending: Ending, is_solved: bool) -> Option<String> {
        let doubt = match ending {
            Ending::Exhausted(beyond) => self.doubt(solver, beyond),
            Ending::Unbounded => self.doubt(solver, None),
            Ending::Stopped => self.demands.obstacle(&self.model),
        };
        let rounding = self.demands.doubt_rounding(&solver.capabilities);
        doubt.or(rounding.filter(|_| ending == Ending::Exhausted(None) && !is_solved))
    }
}
