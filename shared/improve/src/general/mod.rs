//! The search that takes any model: construction, and then weighting and annealing side by side.

mod annealing;
mod construction;
mod tabu;
#[cfg(test)]
mod tests;
mod tightening;

use std::sync::Arc;

use fastrand::Rng;
use sunlit_model::flatzinc::{Model, Value};
use sunlit_model::objective::{Objective, Sense};
use sunlit_model::structure::network::{Cell, Network};
use sunlit_model::structure::{Assignment, Structure};

use crate::engine::{Engine, plain_start};
use crate::moves::Moves;
use crate::search::Search;
use annealing::Annealing;
use construction::Construction;
use tightening::Tightening;

/// The share of the work that goes to the method that suits the model less.
const LESSER_SHARE: f64 = 0.1;
/// It covers a model if this part of the decisions, and at least so many, are items or entries of a roster.
const COVERAGE: (f64, usize) = (0.9, 30);

pub fn searches<'a>(model: &'a Model, structure: &'a Structure, seed: u64) -> Vec<Box<dyn Search + 'a>> {
    let general = |network: &'a Arc<Network>| General {
        model,
        structure,
        network,
        rng: Rng::with_seed(seed),
        waived: structure.assignments.first().map_or(&[], Assignment::orderings),
        stage: Stage::Unbuilt,
        incumbent: Incumbent::NONE,
        confirmed: Incumbent::NONE,
        covers_model: covers(structure, network),
    };
    structure.network.iter().map(|network| Box::new(general(network)) as Box<dyn Search>).collect()
}

fn covers(structure: &Structure, network: &Network) -> bool {
    let known = structure.assigned_decisions();
    let is_alone = structure.routes.is_empty() && structure.schedules.is_empty();
    let has_cost = network.nodes[network.cost].values.len() > 1;
    is_alone && has_cost && known >= COVERAGE.1 && known as f64 >= COVERAGE.0 * network.decisions.len() as f64
}

/// The best solution so far.
#[derive(Clone)]
struct Incumbent {
    cost: f64,
    decisions: Option<Vec<i64>>,
    /// Whether an engine has saved better decisions than these.
    is_stale: bool,
}

impl Incumbent {
    const NONE: Self = Self { cost: f64::INFINITY, decisions: None, is_stale: false };

    /// Has the engine save its solution if that is the best so far, and returns whether it is.
    fn offer(&mut self, engine: &mut Engine) -> bool {
        let is_better = engine.cost() < self.cost;
        if is_better {
            engine.save();
            (self.cost, self.is_stale) = (engine.cost(), true);
        }
        is_better
    }

    /// Copies what the engine has saved. Doing so once a slice keeps an improvement as cheap as its move.
    fn collect(&mut self, engine: &Engine) {
        if std::mem::take(&mut self.is_stale) {
            self.decisions = Some(engine.saved().to_vec());
        }
    }
}

enum Stage {
    Unbuilt,
    Constructing(Box<(Engine, Moves, Construction)>),
    Improving(Box<Methods>),
}

struct Methods {
    moves: Moves,
    tightening: Tightening,
    annealing: Option<Annealing>,
    /// Annealing runs when this reaches 1.
    annealing_due: f64,
    /// Whether the last full cooling ended worse than weighting had got.
    has_annealing_lost: bool,
    coolings: u32,
}

struct General<'a> {
    model: &'a Model,
    structure: &'a Structure,
    network: &'a Arc<Network>,
    rng: Rng,
    /// Requirements that are left to relabelling, until that fails.
    waived: &'a [Cell],
    stage: Stage,
    incumbent: Incumbent,
    /// The best that is known to meet the waived requirements too.
    confirmed: Incumbent,
    covers_model: bool,
}

impl Methods {
    fn advance(&mut self, incumbent: &mut Incumbent, work: u64, spent: f64, rng: &mut Rng) {
        let engine = &self.tightening.engine;
        let is_solved = incumbent.decisions.is_some();
        self.annealing_due += match self.tightening.is_flat {
            _ if !engine.is_movable(engine.network.cost) => 0.0,
            _ if !is_solved => 2.0 * LESSER_SHARE,
            Some(true) => LESSER_SHARE,
            _ if self.has_annealing_lost => 0.5,
            _ => 1.0 - LESSER_SHARE,
        };
        if self.annealing_due < 1.0 {
            return self.tightening.advance(&self.moves, incumbent, work, rng);
        }
        self.annealing_due -= 1.0;
        let annealing = self.annealing.get_or_insert_with(|| {
            let mut engine = engine.clone();
            engine.load(&incumbent.decisions.clone().unwrap_or_else(|| engine.decisions()));
            Annealing::new(engine, &self.moves, spent, rng)
        });
        if annealing.is_over(spent) {
            self.has_annealing_lost = self.coolings > 0 && annealing.least == f64::INFINITY;
            self.coolings += 1;
            annealing.reheat(&self.moves, incumbent, spent, rng);
        }
        annealing.advance(&self.moves, incumbent, work, spent, rng);
    }
}

impl General<'_> {
    fn build(&mut self) -> Stage {
        let start = self.incumbent.decisions.clone().unwrap_or_else(|| plain_start(self.network));
        let mut engine = Engine::new(self.network.clone(), self.waived, &[], &start);
        let moves = Moves::new(&engine, &self.structure.assignments, self.structure.grid.as_ref());
        if self.incumbent.decisions.is_some() {
            return improving(engine, moves);
        }
        let construction = Construction::new(&mut engine, &moves, &self.structure.assignments);
        Stage::Constructing(Box::new((engine, moves, construction)))
    }

    /// The value of every cell, if these decisions meet every requirement at no more than the incumbent's cost.
    fn confirm(&self, decisions: &[i64]) -> Option<Vec<i64>> {
        decisions.iter().zip(&self.network.nodes).all(|(&value, node)| node.values.contains(value)).then_some(())?;
        let cells = self.network.evaluate(decisions);
        let holds = self.network.requirements.iter().all(|requirement| cells[requirement.cell] == 0);
        (holds && self.network.number(self.network.cost, cells[self.network.cost]) <= self.incumbent.cost)
            .then_some(cells)
    }

    fn sign(&self) -> i64 {
        if self.model.goal.sense() == Some(Sense::Maximize) { -1 } else { 1 }
    }
}

fn improving(engine: Engine, moves: Moves) -> Stage {
    let tightening = Tightening::new(engine, &moves);
    Stage::Improving(Box::new(Methods {
        moves,
        tightening,
        annealing: None,
        annealing_due: 0.0,
        has_annealing_lost: false,
        coolings: 0,
    }))
}

impl Search for General<'_> {
    fn name(&self) -> &'static str {
        "general"
    }

    fn advance(&mut self, work: u64, spent: f64) -> bool {
        let before = self.incumbent.cost;
        self.stage = match std::mem::replace(&mut self.stage, Stage::Unbuilt) {
            Stage::Unbuilt => self.build(),
            Stage::Constructing(mut parts) => {
                let (engine, _, construction) = &mut *parts;
                let is_done = construction.advance(engine, engine.work() + work, &mut self.rng);
                if is_done { improving(parts.0, parts.1) } else { Stage::Constructing(parts) }
            }
            Stage::Improving(mut methods) => {
                methods.advance(&mut self.incumbent, work, spent, &mut self.rng);
                Stage::Improving(methods)
            }
        };
        self.incumbent.cost < before
    }

    fn solution(&mut self) -> Option<Vec<Value>> {
        let decisions = self.incumbent.decisions.as_ref()?;
        let family = self.structure.assignments.first().filter(|_| !self.waived.is_empty());
        let relabel = || family?.relabellings(decisions).find_map(|relabelled| self.confirm(&relabelled));
        let Some(cells) = self.confirm(decisions).or_else(relabel) else {
            if family.is_some() {
                (self.waived, self.stage, self.incumbent) = (&[], Stage::Unbuilt, self.confirmed.clone());
            }
            return None;
        };
        let decisions = Some(cells[..decisions.len()].to_vec());
        self.confirmed = Incumbent { decisions, ..self.incumbent };
        Some(self.network.solution(self.model, &cells))
    }

    fn adopt(&mut self, solution: &[Value]) {
        let values = self.network.decisions_in(self.model, solution).into_iter().zip(plain_start(self.network));
        let decisions = Some(values.map(|(known, plain)| known.unwrap_or(plain)).collect());
        let cost = self.model.objective_of(solution).map_or(0.0, |objective| self.sign() as f64 * objective.as_f64());
        self.confirmed = Incumbent { cost, decisions, is_stale: false };
        if cost < self.incumbent.cost {
            self.incumbent = self.confirmed.clone();
        }
    }

    fn bound(&self) -> Option<Objective> {
        let domain = self.model.int_domain(self.model.goal.objective()?);
        let (low, high) = domain.bounds()?;
        let by_domain =
            Some(if self.sign() > 0 { low } else { high.saturating_neg() }).filter(|end| end.unsigned_abs() < 1 << 62);
        Some(Objective::Int(self.sign() * by_domain.max(self.structure.least_cost)?))
    }

    fn covers_model(&self) -> bool {
        self.covers_model
    }

    fn moves(&self) -> u64 {
        let Stage::Improving(methods) = &self.stage else { return 0 };
        methods.tightening.moves_made() + methods.annealing.as_ref().map_or(0, |annealing| annealing.moves_made)
    }
}
