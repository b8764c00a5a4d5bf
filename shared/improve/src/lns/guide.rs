//! Orders in which to take a neighbourhood's first decisions.

use fastrand::Rng;
use sunlit_model::flatzinc::Annotation;
use sunlit_model::integer::strategy::{Branch, Choice, Selection, phases};
use sunlit_repair::{Guide, Lit, Store, Var};

use super::load::Loaded;
use super::shape::Cost;

#[derive(Clone)]
struct Phase {
    variables: Vec<Var>,
    selection: Selection,
    choice: Choice,
}

/// Phases of branching, one after another.
#[derive(Clone)]
pub struct Phases {
    phases: Vec<Phase>,
    /// Everything before this phase, and this position in it, is fixed.
    cursor: (usize, usize),
    rng: Rng,
}

impl Phases {
    /// The model's own search.
    pub fn annotated(loaded: &Loaded, annotations: &[Annotation]) -> Self {
        let phases = phases(annotations).map(|(variables, selection, choice)| Phase {
            variables: variables.into_iter().map(|id| loaded.variable(id)).collect(),
            selection,
            choice,
        });
        Self { phases: phases.collect(), cursor: (0, 0), rng: Rng::with_seed(0) }
    }

    /// The open terms of the objective at their best, those with most at stake tending to come first.
    pub fn greedy(loaded: &Loaded, costs: &[Cost], rng: &mut Rng) -> Self {
        let store = loaded.solver.store();
        let open =
            costs.iter().map(|cost| (cost, loaded.variable(cost.variable))).filter(|&(_, var)| !store.is_fixed(var));
        let noise = rng.f64();
        let staked = open.map(|(cost, var)| {
            let stake = cost.weight * (store.max(var) - store.min(var)) as f64 * (1.0 - noise * rng.f64());
            (stake, if cost.best <= store.min(var) { var } else { -var })
        });
        let mut staked: Vec<_> = staked.collect();
        staked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let variables = staked.into_iter().map(|(_, var)| var).collect();
        let phase = Phase { variables, selection: Selection::InputOrder, choice: Choice::LowerHalf };
        Self { phases: vec![phase], cursor: (0, 0), rng: rng.fork() }
    }

    /// Whether it has nothing to branch on.
    pub fn is_empty(&self) -> bool {
        self.phases.iter().all(|phase| phase.variables.is_empty())
    }

    /// The same over the variables that are open, in an order that breaks ties anew.
    pub fn narrowed(&self, store: &Store, rng: &mut Rng) -> Self {
        let narrow = |phase: &Phase| {
            let mut variables: Vec<_> = phase.variables.iter().copied().filter(|&var| !store.is_fixed(var)).collect();
            if phase.selection != Selection::InputOrder {
                rng.shuffle(&mut variables);
            }
            Phase { variables, ..*phase }
        };
        Self { phases: self.phases.iter().map(narrow).collect(), cursor: (0, 0), rng: rng.fork() }
    }
}

impl Guide for Phases {
    fn decide(&mut self, store: &Store) -> Option<Lit> {
        loop {
            let phase = self.phases.get(self.cursor.0)?;
            self.cursor.1 += phase.variables[self.cursor.1..].iter().take_while(|&&var| store.is_fixed(var)).count();
            let candidates =
                phase.variables[self.cursor.1..].iter().map(|&var| (var, (store.min(var), store.max(var))));
            let mut open = candidates.filter(|(_, (low, high))| low < high);
            let chosen = match phase.selection {
                Selection::InputOrder => open.next(),
                selection => open.min_by_key(|&(_, bounds)| selection.score(bounds, &mut self.rng)),
            };
            let Some((var, bounds)) = chosen else {
                self.cursor = (self.cursor.0 + 1, 0);
                continue;
            };
            return Some(match phase.choice.branch(bounds, &mut self.rng) {
                Branch::AtMost(value) => var.at_most(value),
                Branch::AtLeast(value) => var.at_least(value),
                Branch::Equal(value) => store.toward(var, value),
            });
        }
    }

    fn rewind(&mut self) {
        self.cursor = (0, 0);
    }
}
