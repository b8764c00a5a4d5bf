//! The ways of searching one neighbourhood.

use fastrand::Rng;
use sunlit_model::flatzinc::{Term, VarId};
use sunlit_model::integer::IntegerModel;
use sunlit_repair::{Budget, Guide, Lit, Outcome, Search, Values as FirstValues};

use super::guide::Phases;
use super::host::{Host, SecondSolver};
use super::load::Loaded;
use super::neighbourhood::{Kept, Values};
use super::shape::Cost;
use super::subproblem::Subproblem;

/// The reported values leave little to search for, only what lowering added.
const REPLAY_CONFLICTS: u64 = 1000;

/// A solution of the lowered model.
#[derive(Clone)]
pub struct Solution {
    pub cost: i64,
    /// By variable of the model.
    pub values: Vec<i64>,
    /// As the solver has it.
    state: Vec<i64>,
}

/// What the repair solver decides first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tactic {
    /// The values of the current solution.
    Near,
    /// The same, but times as early as can be.
    Early,
    /// The model's search.
    Annotated,
    /// The terms of the objective, at their best.
    Greedy,
}

/// What came of searching a neighbourhood.
#[derive(Default)]
pub struct Repair {
    pub found: Option<Solution>,
    /// Whether nothing better is in it.
    pub searched_out: bool,
}

/// A problem in the repair solver.
pub struct Repairer<'a> {
    pub problem: &'a IntegerModel,
    pub loaded: Loaded<'a>,
    pub annotated: Phases,
    pub rng: Rng,
}

impl<'a> Repairer<'a> {
    pub fn new(problem: &'a IntegerModel, seed: u64) -> Self {
        let loaded = Loaded::new(&problem.lowered.model);
        let annotated = Phases::annotated(&loaded, &problem.lowered.model.search);
        Self { problem, loaded, annotated, rng: Rng::with_seed(seed) }
    }

    /// The solution that the solver has just found.
    pub fn solution(&self) -> Solution {
        let values = self.problem.lowered.model.var_ids().map(|id| self.loaded.value(id.into())).collect();
        Solution {
            cost: self.loaded.solver.store().min(self.loaded.cost),
            values,
            state: self.loaded.solver.solution(),
        }
    }

    /// Sends the supervisor a solution.
    pub fn report(&self, host: &dyn Host, solution: &Solution) {
        let values = self.problem.terms.iter().map(|&term| Values(&solution.values).of(term));
        let (objective, values) = self.problem.raise(solution.cost, values);
        host.report(objective, values);
    }

    /// Opens a neighbourhood in which these variables have these values. False if it is empty.
    fn open(&mut self, values: impl Iterator<Item = (VarId, i64)>) -> bool {
        let values = values.map(|(id, value)| (self.loaded.variable(id), value));
        let bounds: Vec<Lit> = values.flat_map(|(var, value)| [var.at_least(value), var.at_most(value)]).collect();
        self.loaded.solver.open();
        self.loaded.solver.assume(bounds)
    }

    /// The whole solution that has these values for the problem's reported terms.
    pub fn complete(&mut self, values: &[i64]) -> Option<Solution> {
        self.open(self.problem.terms.iter().zip(values).filter_map(|(term, &value)| Some((term.var()?, value))));
        let mut budget = Budget { conflicts: REPLAY_CONFLICTS, ..Budget::UNLIMITED };
        (self.loaded.solver.search(&mut Search::default(), &mut budget) == Outcome::Solution).then(|| self.solution())
    }

    /// Opens the neighbourhood that keeps this of a solution, and admits no cost above `ceiling`.
    pub fn enter(&mut self, kept: &Kept, around: &Solution, ceiling: i64) {
        self.open(kept.values.iter().map(|&id| (id, around.values[id.index()])));
        self.loaded.solver.aim_at(&around.state);
        for precedence in &kept.precedences {
            let terms = [1, 1, -1].into_iter().zip(*precedence);
            let constant: i64 = terms.clone().filter_map(|(weight, term)| Some(weight * term.int()?)).sum();
            let sum: Vec<_> =
                terms.filter_map(|(weight, term)| Some((weight, self.loaded.variable(term.var()?)))).collect();
            self.loaded.solver.at_most(Lit::TRUE, sum, -constant);
        }
        self.loaded.solver.assume([self.loaded.cost.at_most(ceiling)]);
    }

    /// Rules out the value that one of the open `candidates` has in a solution. False if none is open.
    pub fn dislodge(&mut self, candidates: &[VarId], from: &Solution) -> bool {
        self.loaded.solver.assume([]);
        let is_open = |id: &&VarId| !self.loaded.solver.store().is_fixed(self.loaded.variable(**id));
        let Some(&id) = self.rng.choice(candidates.iter().filter(is_open).collect::<Vec<_>>()) else { return false };
        let (var, value) = (self.loaded.variable(id), from.values[id.index()]);
        self.loaded.solver.clause([var.at_most(value - 1), var.at_least(value + 1)]);
        true
    }

    /// Any other solution that keeps this much of `from`, whatever it costs, and is else as like `mate` as can be.
    pub fn cross(&mut self, kept: &Kept, from: &Solution, mate: &Solution, mut budget: Budget) -> Option<Solution> {
        self.enter(kept, from, i64::MAX / 2);
        self.loaded.solver.aim_at(&mate.state);
        self.dislodge(&kept.freed, from);
        let mut search = Search { values: FirstValues::Aimed, seed: self.rng.u64(..), ..Search::default() };
        (self.loaded.solver.search(&mut search, &mut budget) == Outcome::Solution).then(|| self.solution())
    }

    /// Searches the open neighbourhood for better and better solutions, all cheaper than `limit`.
    ///
    /// After each it wishes for twice the gain, until that is denied.
    pub fn descend(&mut self, mut limit: i64, tactic: Tactic, costs: &[Cost], budget: &mut Budget) -> Repair {
        let mut guide = match tactic {
            Tactic::Annotated => Some(self.annotated.narrowed(self.loaded.solver.store(), &mut self.rng)),
            Tactic::Greedy => Some(Phases::greedy(&self.loaded, costs, &mut self.rng)),
            Tactic::Near | Tactic::Early => None,
        };
        let mut search = Search {
            wish: None,
            guide: guide.as_mut().map(|guide| guide as &mut dyn Guide),
            values: if tactic == Tactic::Near { FirstValues::Aimed } else { FirstValues::Earliest },
            seed: self.rng.u64(..),
        };
        let (cost, mut found, mut leap, mut overreached) = (self.loaded.cost, None, 0_i64, false);
        loop {
            let reach = leap.min((limit - self.loaded.solver.store().min(cost)) / 2).max(0);
            search.wish = Some(cost.at_most(limit - 1 - reach));
            // A leap may use only part of what is left.
            let allowed = if reach > 0 { budget.conflicts.div_ceil(3) } else { budget.conflicts };
            let mut part = Budget { conflicts: allowed, work: budget.work };
            let outcome = self.loaded.solver.search(&mut search, &mut part);
            *budget = Budget { conflicts: budget.conflicts - (allowed - part.conflicts), work: part.work };
            match outcome {
                Outcome::Solution => {
                    let solution = self.solution();
                    leap = if overreached { leap / 2 } else { (limit - solution.cost).saturating_mul(2) };
                    limit = solution.cost;
                    self.loaded.solver.aim_at(&solution.state);
                    self.loaded.solver.assume([cost.at_most(limit - 1)]);
                    found = Some(solution);
                }
                Outcome::Denied | Outcome::Spent if reach > 0 => (leap, overreached) = (reach / 4, true),
                outcome => return Repair { found, searched_out: outcome != Outcome::Spent },
            }
        }
    }

    /// Hands what is open in the neighbourhood to the second solver. `None` if that fails.
    pub fn hand_over(
        &mut self,
        second: &mut dyn SecondSolver,
        kept: &Kept,
        around: &Solution,
        seconds: f64,
    ) -> Option<Repair> {
        let (model, store) = (&self.problem.lowered.model, self.loaded.solver.store());
        let variables = model.var_ids().map(|id| self.loaded.variable(id));
        let bounds: Vec<_> = variables.map(|var| (store.min(var), store.max(var))).collect();
        let part = Subproblem::new(model, &bounds, &kept.precedences);
        if part.model.goal.objective().and_then(Term::var).is_none() {
            return Some(Repair { found: None, searched_out: true });
        }
        let hint = part.open().map(|(id, term)| (term, around.values[id.index()])).collect();
        let wanted: Vec<_> = self.problem.terms.iter().map(|&term| part.term(term)).collect();
        let attempt = second.improve(part.model, hint, &wanted, seconds)?;
        let found = attempt.values.and_then(|values| self.complete(&values));
        Some(Repair { found, searched_out: attempt.searched_out })
    }
}
