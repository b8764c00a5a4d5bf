//! Neighbourhoods of a mixed integer program, for a solver to search.
//!
//! They run along the dimensions of the model's arrays (fix-and-optimise: Helber and Sahling, 2010), spread through the rows, or free
//! what differs from the relaxation (RINS: Danna, Rothberg and Le Pape, 2005).

mod axes;
mod paths;
mod spread;
#[cfg(test)]
mod tests;

use fastrand::Rng;
use sunlit_model::mip::{Program, Purpose};

use crate::lns::bandit::Bandit;
use crate::lns::scale::Scale;
use axes::Axis;
pub use paths::FlowPaths;
use spread::Incidence;

/// How many choices a neighbourhood frees at first.
const FIRST_SIZE: f64 = 50.0;
const MAX_FIRST_SHARE: f64 = 0.3;
/// The CPU seconds that a neighbourhood gets while solutions improve.
const SHORTEST_STEP: f64 = 0.15;
/// How much more each gets than the one before, while they do not.
const STEP_GROWTH: f64 = 1.04;

/// Which columns are freed.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Cut {
    /// Those at some places of an axis.
    Places(usize),
    /// Those in a stretch of an axis.
    Window(usize),
    /// Those in a stretch of the first axis, and at some places of the second.
    Block(usize, usize),
    /// Those that the rows connect most closely.
    Neighbours,
    /// Those that the relaxation would have otherwise.
    Disputed,
}

#[derive(Clone, Copy)]
struct Recipe {
    cut: Cut,
    /// Whether the quantities outside the cut are fixed too, which makes the search quicker and its gains smaller.
    holds_quantities: bool,
    scale: Scale,
}

/// Chooses neighbourhoods, and learns which kinds and sizes pay.
pub struct FixAndOptimise<'a> {
    program: &'a Program,
    axes: Vec<Axis>,
    incidence: Incidence,
    relaxation: Vec<f64>,
    recipes: Bandit<Recipe>,
    latest: usize,
    /// Whether the first recipe is still on its way along its axis. A poor solution gains most by that.
    is_opening: bool,
    /// The purpose of the columns that sizes are counted in: choices, if there are any.
    counted: Purpose,
    count: usize,
    seconds: f64,
    usual_gain: f64,
    rng: Rng,
}

impl<'a> FixAndOptimise<'a> {
    /// Studies the program's matrix.
    pub fn new(program: &'a Program, seed: u64) -> Self {
        let total = |purpose| program.columns.iter().filter(|column| column.purpose == purpose).count();
        let (choices, quantities) = (total(Purpose::Choice), total(Purpose::Quantity));
        let axes = axes::of(program);
        let pairs = (0..axes.len()).flat_map(|a| (0..axes.len()).map(move |b| (a, b)));
        let blocks = pairs.filter(|&(a, b)| a > b).map(|(a, b)| Cut::Block(a, b));
        let along = (0..axes.len()).flat_map(|axis| [Cut::Places(axis), Cut::Window(axis)]);
        let cuts = along.chain(blocks).chain([Cut::Neighbours, Cut::Disputed]);
        let is_useful = |&(cut, holds_quantities): &(Cut, bool)| match cut {
            Cut::Disputed => holds_quantities == (choices == 0),
            _ if holds_quantities => quantities > 0,
            Cut::Places(axis) | Cut::Window(axis) => axes[axis].choices > 0,
            Cut::Block(a, b) => axes[a].choices > 0 && axes[b].choices > 0,
            Cut::Neighbours => choices > 0,
        };
        let kinds = cuts.flat_map(|cut| [(cut, true), (cut, false)]).filter(is_useful);
        let mut recipes: Vec<_> =
            kinds.map(|(cut, holds_quantities)| Recipe { cut, holds_quantities, scale: Scale::new(1.0) }).collect();
        let mut rng = Rng::with_seed(seed);
        let opening = recipes.iter().position(|recipe| recipe.cut == Cut::Places(0)).unwrap_or(0);
        recipes.swap(0, opening);
        rng.shuffle(&mut recipes[1..]);
        let (counted, count) = if choices > 0 { (Purpose::Choice, choices) } else { (Purpose::Quantity, quantities) };
        Self {
            program,
            axes,
            incidence: Incidence::of(program),
            relaxation: Vec::new(),
            recipes: Bandit::new(recipes),
            latest: 0,
            is_opening: true,
            counted,
            count,
            seconds: SHORTEST_STEP,
            usual_gain: 0.0,
            rng,
        }
    }

    /// Takes the optimum of the relaxation.
    pub fn set_relaxation(&mut self, values: Vec<f64>) {
        self.relaxation = values;
    }

    /// The CPU seconds that the next neighbourhood may take.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    /// The next neighbourhood of a solution: the value of each column that stays.
    pub fn propose(&mut self, solution: &[f64]) -> Vec<Option<f64>> {
        self.latest = if self.is_opening { 0 } else { self.recipes.choose(&mut self.rng) };
        let (Recipe { cut, holds_quantities, .. }, share) = (self.recipes[self.latest], self.share());
        let (program, rng) = (self.program, &mut self.rng);
        let inside = match cut {
            Cut::Places(axis) => self.axes[axis].places(program, share, rng),
            Cut::Window(axis) => self.axes[axis].window(program, share, rng),
            Cut::Block(a, b) => {
                let side = libm::sqrt(share);
                let (window, places) =
                    (self.axes[a].window(program, side, rng), self.axes[b].places(program, side, rng));
                window.into_iter().zip(places).map(|(a, b)| a && b).collect()
            }
            Cut::Neighbours | Cut::Disputed => self.nearest(solution, share, cut == Cut::Disputed),
        };
        let columns = program.columns.iter().zip(solution).zip(inside);
        let kept = columns.map(|((column, &value), is_inside)| {
            let is_held =
                column.purpose == Purpose::Choice || (holds_quantities && column.purpose == Purpose::Quantity);
            (is_held && !is_inside).then_some(if column.is_integer { value.round() } else { value })
        });
        kept.collect()
    }

    /// Takes what came of the latest neighbourhood: its CPU time, by how much the cost fell, and whether its
    /// search was finished.
    pub fn record(&mut self, seconds: f64, gain: f64, is_finished: bool) {
        self.is_opening &= self.seconds < 1.2 * SHORTEST_STEP && self.axes.first().is_some_and(|axis| !axis.is_swept());
        if gain > 0.0 {
            self.usual_gain = if self.usual_gain == 0.0 { gain } else { 0.8 * self.usual_gain + 0.2 * gain };
        }
        self.recipes.record(self.latest, seconds, if gain > 0.0 { gain / self.usual_gain } else { 0.0 });
        let is_smallest = match self.recipes[self.latest].cut {
            Cut::Places(axis) | Cut::Window(axis) => self.share() * self.axes[axis].length() as f64 <= 1.0,
            _ => self.share() * self.count as f64 <= 4.0,
        };
        let is_misfit = if is_finished { gain == 0.0 && self.share() < 1.0 } else { !is_smallest };
        if is_misfit {
            self.recipes[self.latest].scale.adapt(is_finished, self.count.max(10) as f64);
        }
        self.seconds = (self.seconds * STEP_GROWTH.powi(if gain > 0.0 { -3 } else { 1 })).max(SHORTEST_STEP);
    }

    fn share(&self) -> f64 {
        ((FIRST_SIZE / self.count as f64).min(MAX_FIRST_SHARE) * self.recipes[self.latest].scale.value()).min(1.0)
    }

    /// The columns nearest to a random one, perhaps with those first that the relaxation disputes.
    fn nearest(&mut self, solution: &[f64], share: f64, prefers_disputed: bool) -> Vec<bool> {
        let mut order = self.incidence.spread(self.program, solution, &mut self.rng);
        if prefers_disputed {
            order
                .sort_by_key(|&column| self.relaxation.get(column).is_none_or(|x| (x - solution[column]).abs() < 0.01));
        }
        let (mut inside, mut wanted) = (vec![false; order.len()], (share * self.count as f64).ceil() as usize);
        for column in order {
            let is_counted = self.program.columns[column].purpose == self.counted;
            if is_counted && wanted == 0 {
                break;
            }
            (inside[column], wanted) = (true, wanted - usize::from(is_counted));
        }
        inside
    }
}
