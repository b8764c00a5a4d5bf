//! A first solution, by tightening the relaxation and rounding it bit by bit.

use anyhow::Result;
use sunlit_improve::mip_lns::FlowPaths;
use sunlit_model::mip::{LinearRow, Program, Purpose};

use super::backend::{Halt, Orders};
use super::highs::{Highs, HighsInstance};

/// The most rounds of cuts before the dive. Each of its steps has one.
const FIRST_ROUNDS: usize = 20;
/// A round that raises the cost by a smaller share is the last.
const PROGRESS: f64 = 1e-3;
/// The share of the fractional columns that one step rounds, at most.
const STRIDE: f64 = 0.35;
/// In a tightened relaxation, a smaller fraction is rounded down.
const ROUNDS_UP: f64 = 0.25;
/// The share of the whole columns that one step freezes, at most.
const FROZEN: f64 = 0.7;
const MAX_STEPS: usize = 300;
const WHOLE: f64 = 1e-6;

pub struct Diver<'a> {
    program: &'a Program,
    relaxation: HighsInstance<'a>,
    paths: FlowPaths<'a>,
    cuts: Vec<LinearRow>,
}

impl<'a> Diver<'a> {
    pub fn new(highs: &'a Highs, program: &'a Program, orders: &Orders) -> Result<Self> {
        Ok(Self {
            program,
            relaxation: highs.relax(program, orders)?,
            paths: FlowPaths::new(program),
            cuts: Vec::new(),
        })
    }

    /// The optimum of the relaxation, and the cuts that it rests on.
    pub fn root(&mut self) -> Option<(Vec<f64>, Vec<LinearRow>)> {
        let (mut values, mut before) = (self.optimum()?, f64::NEG_INFINITY);
        for _ in 0..FIRST_ROUNDS {
            let cost = self.program.cost_of(&values);
            if cost - std::mem::replace(&mut before, cost) <= PROGRESS * cost.abs() {
                break;
            }
            self.drop_slack_cuts(&values);
            values = self.tightened(values)?;
        }
        let cuts = self.cuts.iter().filter(|cut| is_tight(cut, &values)).cloned().collect();
        Some((values, cuts))
    }

    fn optimum(&self) -> Option<Vec<f64>> {
        let (Halt::Optimal, values) = self.relaxation.run() else { return None };
        values
    }

    /// The optimum after one round of cuts.
    fn tightened(&mut self, values: Vec<f64>) -> Option<Vec<f64>> {
        let cuts = self.paths.cuts(&values);
        if cuts.is_empty() {
            return Some(values);
        }
        self.relaxation.add_rows(&cuts);
        self.cuts.extend(cuts);
        self.optimum()
    }

    fn drop_slack_cuts(&mut self, values: &[f64]) {
        let positions = (self.program.rows.len() as i32..).zip(&self.cuts);
        let slack: Vec<_> = positions.filter(|(_, cut)| !is_tight(cut, values)).map(|(position, _)| position).collect();
        self.relaxation.delete_rows(&slack);
        self.cuts.retain(|cut| is_tight(cut, values));
    }

    /// A solution, from the optimum `values`.
    pub fn dive(mut self, values: Vec<f64>, rng: &mut fastrand::Rng) -> Option<Vec<f64>> {
        let bounds = self.program.columns.iter().map(|column| [column.low, column.high]).collect();
        self.descend(values, bounds, false, rng)
    }

    /// Rounds the columns with the largest fractions, and solves again.
    /// A step that leaves no solution is shortened, and a single column is then rounded the other way.
    /// If it can go neither way, the dive fails.
    ///
    /// Where new fractions come as fast as old ones go, a tightened relaxation is tried once with freezing: each step also fixes some of
    /// the columns that are whole.
    fn descend(
        &mut self,
        mut values: Vec<f64>,
        mut bounds: Vec<[f64; 2]>,
        freezes: bool,
        rng: &mut fastrand::Rng,
    ) -> Option<Vec<f64>> {
        // Behind a plain big-M, a small fraction or a zero says little of what a solution needs.
        let (columns, is_tightened) = (&self.program.columns, !self.cuts.is_empty());
        let noise: Vec<_> = columns.iter().map(|_| 1.0 + 0.2 * rng.f64()).collect();
        let (mut boldness, mut count, mut may_freeze) = (1.0_f64, usize::MAX, is_tightened && !freezes);
        for _ in 0..MAX_STEPS {
            let fraction = |column: usize| values[column] - values[column].floor();
            let is_fractional =
                |&column: &usize| columns[column].is_integer && (WHOLE..1.0 - WHOLE).contains(&fraction(column));
            let mut open: Vec<_> = (0..values.len()).filter(is_fractional).collect();
            let is_free = |&column: &usize| columns[column].purpose != Purpose::Consequence;
            if open.is_empty() {
                return Some(values);
            } else if open.iter().any(is_free) {
                open.retain(is_free);
            }
            open.sort_by(|&a, &b| (fraction(b) * noise[b]).total_cmp(&(fraction(a) * noise[a])));
            let is_stalled =
                open.len() as f64 > (1.0 - STRIDE / 3.0) * std::mem::replace(&mut count, open.len()) as f64;
            if is_stalled
                && std::mem::take(&mut may_freeze)
                && let Some(solution) = self.descend(values.clone(), bounds.clone(), true, rng)
            {
                return Some(solution);
            }
            open.truncate((boldness * STRIDE * count as f64).ceil() as usize);
            let is_whole = |column: &usize| columns[*column].purpose == Purpose::Choice && !is_fractional(column);
            let share = if freezes { boldness * FROZEN } else { 0.0 };
            let frozen: Vec<_> = (0..values.len()).filter(is_whole).filter(|_| rng.f64() < share).collect();
            let mut attempt = |is_reversed: bool| {
                let mut bounds = bounds.clone();
                for &column in frozen.iter().filter(|_| !is_reversed) {
                    bounds[column] = [values[column].round(); 2];
                }
                for &column in &open {
                    match (!is_tightened || fraction(column) >= ROUNDS_UP) != is_reversed {
                        true => bounds[column][0] = values[column].ceil(),
                        false => bounds[column][1] = values[column].floor(),
                    }
                }
                self.relaxation.set_bounds(&bounds);
                Some((bounds, self.tightened(self.optimum()?)?))
            };
            match attempt(false) {
                Some(step) => ((bounds, values), boldness) = (step, (2.0 * boldness).min(1.0)),
                None if open.len() > 1 => boldness /= 4.0,
                None => (bounds, values) = attempt(true)?,
            }
        }
        None
    }
}

fn is_tight(cut: &LinearRow, values: &[f64]) -> bool {
    cut.terms.iter().map(|&(column, weight)| weight * values[column]).sum::<f64>() <= cut.low + WHOLE
}
