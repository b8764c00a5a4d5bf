//! Large neighbourhood search: keep most of the best solution, and solve for the rest.
//!
//! Most neighbourhoods go to our own repair solver and some to a second solver, if there is one. Each kind of
//! neighbourhood adapts its size to what a small budget can search, and gets time by what it earns.

pub(crate) mod bandit;
mod findings;
mod graph;
mod guide;
mod host;
mod improver;
mod load;
mod neighbourhood;
mod pool;
mod repair;
#[cfg(test)]
mod samples;
pub(crate) mod scale;
mod shape;
mod start;
mod subproblem;
#[cfg(test)]
mod tests;
mod walk;

use std::ops::ControlFlow;

use findings::Findings;
pub use host::{Attempt, Host, Offer, SecondSolver};
use improver::Improver;
pub use improver::Tuning;
pub use load::supports;
use repair::Repairer;
use start::Start;
use sunlit_model::flatzinc::{Model, Value, VarId};
use sunlit_model::integer::IntegerModel;
use sunlit_model::integer::confine::Unfit;
use sunlit_model::objective::Objective;

/// A model that is lowered for neighbourhood search.
pub struct Terrain {
    problem: IntegerModel,
    findings: Findings,
}

impl Terrain {
    /// Solutions come and go as the values of the `reported` variables.
    pub fn new(model: Model, reported: Vec<VarId>) -> Result<Self, Unfit> {
        let findings = Findings::of(&model);
        let problem = IntegerModel::new(model, reported, &load::supports)?;
        load::check_size(&problem.lowered.model)?;
        Ok(Self { problem, findings })
    }
}

/// How a search begins.
#[derive(Default)]
#[non_exhaustive]
pub struct Outset<'a> {
    /// What the user may set.
    pub tuning: Tuning,
    /// For its random choices.
    pub seed: u64,
    /// Only solutions strictly better than this are reported.
    pub bound: Option<Objective>,
    /// A solution to start from.
    pub hint: Option<Vec<Value>>,
    /// It gets some of the neighbourhoods.
    pub second: Option<Box<dyn SecondSolver + 'a>>,
}

/// Improves the best solution known, its own or another member's, a step at a time.
pub struct NeighbourhoodSearch<'a> {
    findings: &'a Findings,
    host: &'a dyn Host,
    tuning: Tuning,
    second: Option<Box<dyn SecondSolver + 'a>>,
    stage: Stage<'a>,
}

enum Stage<'a> {
    Starting(Box<(Repairer<'a>, Start)>),
    Improving(Box<Improver<'a>>),
    Over,
}

impl<'a> NeighbourhoodSearch<'a> {
    /// Loads the model into the repair solver.
    pub fn new(terrain: &'a Terrain, host: &'a dyn Host, outset: Outset<'a>) -> Self {
        let (Terrain { problem, findings }, Outset { tuning, seed, bound, hint, second }) = (terrain, outset);
        let mut repairer = Repairer::new(problem, seed);
        let start = Start::new(&mut repairer, hint, bound.map_or(i64::MAX, |bound| problem.cost(bound)));
        Self { findings, host, tuning, second, stage: Stage::Starting(Box::new((repairer, start))) }
    }

    /// Takes one short step, and says whether another is of use.
    pub fn advance(&mut self) -> bool {
        self.stage = match std::mem::replace(&mut self.stage, Stage::Over) {
            Stage::Starting(starting) => self.start(starting),
            Stage::Improving(mut improver) => {
                if improver.advance() {
                    Stage::Improving(improver)
                } else {
                    Stage::Over
                }
            }
            Stage::Over => Stage::Over,
        };
        !matches!(self.stage, Stage::Over)
    }

    fn start(&mut self, mut starting: Box<(Repairer<'a>, Start)>) -> Stage<'a> {
        let (repairer, start) = &mut *starting;
        let first = match start.advance(repairer, self.host) {
            ControlFlow::Continue(()) => return Stage::Starting(starting),
            ControlFlow::Break(None) => return Stage::Over,
            ControlFlow::Break(Some(first)) => first,
        };
        let (repairer, Start { bound, .. }) = *starting;
        if first.cost < bound {
            repairer.report(self.host, &first);
        }
        if repairer.problem.lowered.model.goal.sense().is_none() {
            return Stage::Over;
        }
        let (second, reported) = (self.second.take(), bound.min(first.cost));
        Stage::Improving(Box::new(Improver::new(
            repairer,
            second,
            self.host,
            self.tuning,
            self.findings,
            (first, reported),
        )))
    }
}
