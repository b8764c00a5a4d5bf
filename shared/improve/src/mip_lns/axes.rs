//! The dimensions of a model's arrays, such as items and weeks, and the columns at each of their places.
//!
//! FlatZinc keeps few arrays, but their dimensions show in the matrix: without the rows that add up over items,
//! it falls into one part for each item.

use std::collections::BTreeMap;

use fastrand::Rng;
use sunlit_model::mip::{LinearRow, Program, Provenance, Purpose};
use sunlit_model::structure::partition::Partition;

const MAX_AXES: usize = 3;
/// No place has more than this share of the columns.
const LARGEST_PLACE: f64 = 0.34;

pub struct Axis {
    /// The columns at each place, in the order in which the model declares them.
    members: Vec<Vec<usize>>,
    is_on: Vec<bool>,
    /// How many of its columns are choices.
    pub choices: usize,
    /// Whether the choices that lie off it are few enough to be always free.
    frees_others: bool,
    /// The places that have not been drawn since all last were.
    undrawn: Vec<usize>,
}

impl Axis {
    fn new(program: &Program, mut members: Vec<Vec<usize>>) -> Self {
        let declared = |&column: &usize| match program.columns[column].provenance {
            Provenance::Variable(id) => Some((program.columns[column].purpose != Purpose::Choice, id, 0)),
            Provenance::Equals(id, value) => Some((false, id, value)),
            _ => None,
        };
        members.sort_by_cached_key(|place| place.iter().filter_map(declared).min());
        let mut is_on = vec![false; program.columns.len()];
        members.iter().flatten().for_each(|&column| is_on[column] = true);
        let sides = program.columns.iter().zip(&is_on).filter(|(column, _)| column.purpose == Purpose::Choice);
        let (choices, all) = (sides.clone().filter(|&(_, &is_on)| is_on).count(), sides.count());
        Self { members, is_on, choices, frees_others: choices == 0 || 2 * choices >= all, undrawn: Vec::new() }
    }

    pub fn length(&self) -> usize {
        self.members.len()
    }

    /// Whether every place has been drawn as often as the others.
    pub fn is_swept(&self) -> bool {
        self.undrawn.is_empty()
    }

    /// Which columns are free if a share of the places is. They are drawn at random, and each in its turn.
    pub fn places(&mut self, program: &Program, share: f64, rng: &mut Rng) -> Vec<bool> {
        let count = self.count(share, rng);
        if self.undrawn.is_empty() {
            self.undrawn.extend(0..self.members.len());
            rng.shuffle(&mut self.undrawn);
        }
        let mut drawn = self.undrawn.split_off(self.undrawn.len().saturating_sub(count));
        while drawn.len() < count {
            drawn.extend(Some(rng.usize(..self.members.len())).filter(|place| !drawn.contains(place)));
        }
        self.free(program, drawn)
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
        let is_free = |(purpose, &is_on): (Purpose, &bool)| !is_on && (self.frees_others || purpose != Purpose::Choice);
        let mut free: Vec<_> =
            program.columns.iter().map(|column| column.purpose).zip(&self.is_on).map(is_free).collect();
        places.into_iter().flat_map(|place| &self.members[place]).for_each(|&column| free[column] = true);
        free
    }
}

/// Each axis joins columns by as many families of rows as leave the matrix in parts. It takes the
/// short rows first, or those that no earlier axis could take.
pub fn of(program: &Program) -> Vec<Axis> {
    let mut by_look = BTreeMap::<_, Vec<&LinearRow>>::new();
    for row in program.rows.iter().filter(|row| row.terms.len() > 1) {
        let integers = row.terms.iter().filter(|&&(column, _)| program.columns[column].is_integer).count();
        let look = ((row.terms.len() - 1).ilog2(), row.low == row.high, integers > 0, integers < row.terms.len());
        by_look.entry(look).or_default().push(row);
    }
    let mut families: Vec<_> = by_look.into_values().map(|rows| (false, rows)).collect();
    let (mut axes, limit) = (Vec::new(), (LARGEST_PLACE * program.columns.len() as f64) as usize);
    while axes.len() < MAX_AXES {
        families.sort_by_key(|(is_taken, _)| *is_taken);
        let (mut places, mut is_new) = (Vec::new(), false);
        for (is_taken, rows) in &mut families {
            let joined = joined(program.columns.len(), &places, rows);
            if joined.iter().all(|place| place.len() <= limit) {
                (places, is_new, *is_taken) = (joined, is_new || !*is_taken, true);
            }
        }
        if !is_new {
            break;
        }
        axes.extend((places.len() > 2).then(|| Axis::new(program, places)));
    }
    axes
}

/// The groups of several columns that these places and rows tie together.
fn joined(columns: usize, places: &[Vec<usize>], rows: &[&LinearRow]) -> Vec<Vec<usize>> {
    let mut partition = Partition::new(columns);
    places.iter().for_each(|place| partition.join(place.iter().copied()));
    rows.iter().for_each(|row| partition.join(row.terms.iter().map(|&(column, _)| column)));
    partition.groups(2)
}
