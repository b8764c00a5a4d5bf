//! The dimensions of a model's arrays, such as items and weeks, and the columns at each of their places.
//!
//! Dimensions of one length are taken for one. FlatZinc keeps those of an array only if it is printed; the others
//! show in the strides at which rows run through it.

use std::collections::BTreeMap;

use fastrand::Rng;
use sunlit_model::flatzinc::{Model, Term};
use sunlit_model::mip::{Program, Provenance, Purpose};

const MAX_AXES: usize = 4;
/// A row with no more terms ties its columns to one place.
const SHORT_ROW: usize = 3;

/// The length of a dimension, and a place along it.
type Place = (usize, usize);

pub struct Axis {
    /// The columns at each place.
    members: Vec<Vec<usize>>,
    is_on: Vec<bool>,
    /// How many of its columns are choices.
    pub choices: usize,
    /// Whether the choices that lie on other axes are few enough to be always free.
    frees_others: bool,
}

impl Axis {
    pub fn crosses(&self, other: &Self) -> bool {
        self.is_on.iter().zip(&other.is_on).any(|(&a, &b)| a && b)
    }

    /// Which columns are free if a share of the places is, drawn at random.
    pub fn places(&self, program: &Program, share: f64, rng: &mut Rng) -> Vec<bool> {
        let count = self.count(share, rng);
        self.free(program, rng.choose_multiple(0..self.members.len(), count))
    }

    /// The same for places that follow one another.
    pub fn window(&self, program: &Program, share: f64, rng: &mut Rng) -> Vec<bool> {
        let (count, length) = (self.count(share, rng).max(2), self.members.len());
        let first = rng.usize(..length + count / 2).saturating_sub(count / 2).min(length - count);
        self.free(program, first..first + count)
    }

    fn count(&self, share: f64, rng: &mut Rng) -> usize {
        ((share * self.members.len() as f64 + rng.f64()) as usize).clamp(1, self.members.len())
    }

    fn free(&self, program: &Program, places: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let others = program.columns.iter().zip(&self.is_on);
        let mut free: Vec<_> =
            others.map(|(column, &is_on)| !is_on && (self.frees_others || column.purpose != Purpose::Choice)).collect();
        places.into_iter().flat_map(|place| &self.members[place]).for_each(|&column| free[column] = true);
        free
    }
}

/// The axes that have the most columns.
pub fn of(model: &Model, program: &Program) -> Vec<Axis> {
    let mut by_length = BTreeMap::<usize, Vec<Vec<usize>>>::new();
    for (column, places) in places(model, program).into_iter().enumerate() {
        for (length, place) in places.into_iter().filter(|_| program.columns[column].purpose != Purpose::Consequence) {
            by_length.entry(length).or_insert_with(|| vec![Vec::new(); length])[place].push(column);
        }
    }
    let is_choice = |column: &usize| program.columns[*column].purpose == Purpose::Choice;
    let all_choices = (0..program.columns.len()).filter(is_choice).count();
    let axis = |members: Vec<Vec<usize>>| {
        let mut is_on = vec![false; program.columns.len()];
        members.iter().flatten().for_each(|&column| is_on[column] = true);
        let choices = (0..is_on.len()).filter(|&column| is_on[column]).filter(is_choice).count();
        Axis { members, is_on, choices, frees_others: choices == 0 || 2 * choices >= all_choices }
    };
    let mut largest: Vec<_> = by_length.into_values().filter(|members| members.len() > 2).collect();
    largest.sort_by_key(|members| std::cmp::Reverse(members.iter().map(Vec::len).sum::<usize>()));
    largest.into_iter().take(MAX_AXES).map(axis).collect()
}

/// Where each column lies. The values of a variable are one more dimension.
fn places(model: &Model, program: &Program) -> Vec<Vec<Place>> {
    let mut arrays: Vec<(&[Term], Vec<usize>)> = Vec::new();
    let printed = model.outputs.iter().map(|output| (output.value.terms(), &output.index_sets));
    let named = model.arrays.iter().filter(|array| !array.name.starts_with("X_INTRODUCED"));
    // For each variable: its array, and its position in it.
    let mut homes = vec![None; model.variables.len()];
    for (items, index_sets) in printed.chain(named.map(|array| (&array.items[..], &array.index_sets))) {
        for (position, id) in items.iter().enumerate().filter_map(|(position, item)| Some((position, item.var()?))) {
            homes[id.index()].get_or_insert((arrays.len(), position));
        }
        arrays.push((items, index_sets.iter().map(|&(low, high)| high.abs_diff(low) as usize + 1).collect()));
    }
    let home = |column: usize| match program.columns[column].provenance {
        Provenance::Variable(id) | Provenance::Equals(id, _) => *homes.get(id.index())?,
        _ => None,
    };
    let shapes = shapes(&arrays, program, home);

    let mut places = vec![Vec::new(); program.columns.len()];
    for (column, own) in places.iter_mut().enumerate() {
        let Some((array, mut position)) = home(column) else { continue };
        for &length in shapes[array].iter().rev() {
            own.push((length, position % length));
            position /= length;
        }
        if let Provenance::Equals(id, value) = program.columns[column].provenance
            && let Some((low, high)) = model.int_domain(id.into()).bounds()
            && high.abs_diff(low) < program.columns.len() as u64
        {
            own.push(((high - low) as usize + 1, (value - low) as usize));
        }
    }
    for row in program.rows.iter().filter(|row| row.terms.len() <= SHORT_ROW) {
        let Some(&(placed, _)) = row.terms.iter().find(|&&(column, _)| !places[column].is_empty()) else { continue };
        for &(column, _) in &row.terms {
            if places[column].is_empty() && program.columns[column].purpose == Purpose::Choice {
                places[column] = places[placed].clone();
            }
        }
    }
    places
}

/// The lengths of each array's dimensions: as printed, as its rows show, or as another of its size has them.
fn shapes(
    arrays: &[(&[Term], Vec<usize>)],
    program: &Program,
    home: impl Fn(usize) -> Option<(usize, usize)>,
) -> Vec<Vec<usize>> {
    // For each array and stride, how many terms of rows speak for it.
    let mut votes = vec![BTreeMap::<usize, usize>::new(); arrays.len()];
    for row in program.rows.iter().filter(|row| row.terms.len() > 2) {
        let mut members: Vec<_> = row.terms.iter().filter_map(|&(column, _)| home(column)).collect();
        members.sort_unstable();
        members.dedup();
        for run in members.chunk_by(|a, b| a.0 == b.0).filter(|run| run.len() > 2) {
            let (array, first, step) = (run[0].0, run[0].1, run[1].1 - run[0].1);
            let span = step * run.len();
            if first % span < step && run.windows(2).all(|pair| pair[1].1 - pair[0].1 == step) {
                [step, span].into_iter().for_each(|stride| *votes[array].entry(stride).or_default() += run.len());
            }
        }
    }
    let shape = |((items, printed), votes): (&(&[Term], Vec<usize>), BTreeMap<usize, usize>)| {
        let (mut lengths, mut outer) = (Vec::new(), items.len());
        for (stride, _) in votes.into_iter().rev().filter(|&(stride, terms)| stride > 1 && 2 * terms >= items.len()) {
            if stride < outer && outer % stride == 0 {
                lengths.push(outer / std::mem::replace(&mut outer, stride));
            }
        }
        lengths.push(outer);
        if printed.len() > 1 { printed.clone() } else { lengths }
    };
    let shapes: Vec<Vec<usize>> = arrays.iter().zip(votes).map(shape).collect();
    let matrices: BTreeMap<usize, _> =
        shapes.iter().rev().filter(|shape| shape.len() > 1).map(|shape| (shape.iter().product(), shape)).collect();
    shapes
        .iter()
        .map(|shape| {
            if let [length] = shape[..] { matrices.get(&length).copied().unwrap_or(shape) } else { shape }.clone()
        })
        .collect()
}
