//! Weighs known instances by how often they share a leaf with the query, in randomised regression trees that
//! separate instances on which different solvers do well.
//!
//! Only the branches that a query falls into are grown, so there is no model to store and one query costs about as
//! much as a few passes over the table. Library forests cannot do that, nor say who is in a leaf.

use fastrand::Rng;

use super::{Query, Setting, Training};

const TREES: u64 = 128;
/// Each tree sees at most this many instances, which bounds the time on a large base.
const MOST_ROWS: usize = 512;
/// A node with fewer instances than this is a leaf.
const SMALLEST_SPLIT: usize = 9;
/// A split is judged on at most this many of a node's instances.
const MOST_JUDGES: usize = 96;
/// The number of random splits tried at each node.
const TRIALS: usize = 4;

/// For each query, the weight of each row. A query's weights add up to 1.
pub(super) fn weights(training: &Training, setting: &Setting, queries: &[Query]) -> Vec<Vec<f32>> {
    let mut grower = Grower::new(training, setting, queries);
    for tree in 0..TREES {
        let mut rng = Rng::with_seed(tree);
        let count = training.instances.len();
        let mut rows: Vec<usize> = if count <= MOST_ROWS {
            training.rows().collect()
        } else {
            (0..MOST_ROWS).map(|_| below(&mut rng, count)).collect()
        };
        grower.grow(&mut rows, &mut (0..queries.len()).collect::<Vec<_>>(), rng);
    }
    grower.weights
}

/// A number below `end` that is the same on 32-bit and 64-bit machines.
fn below(rng: &mut Rng, end: usize) -> usize {
    rng.u32(..end as u32) as usize
}

struct Grower<'a> {
    rows: Vec<&'a [f32]>,
    queries: &'a [Query<'a>],
    features: &'a [usize],
    training: &'a Training<'a>,
    /// The columns whose differences the splits are to explain.
    workers: Vec<usize>,
    weights: Vec<Vec<f32>>,
}

#[derive(Clone, Copy)]
struct Split {
    feature: usize,
    threshold: f32,
}

impl Split {
    /// An unknown value goes with the low ones.
    fn is_high(self, features: &[f32]) -> bool {
        features[self.feature] > self.threshold
    }
}

impl<'a> Grower<'a> {
    fn new(training: &'a Training<'a>, setting: &'a Setting, queries: &'a [Query]) -> Self {
        let workers = setting.workers();
        let rows: Vec<&[f32]> = training.instances.iter().map(|instance| &instance.features[..]).collect();
        let weights = vec![vec![0.0; rows.len()]; queries.len()];
        Self { rows, queries, features: &setting.features, training, workers, weights }
    }

    fn grow(&mut self, rows: &mut [usize], queries: &mut [usize], mut rng: Rng) {
        if queries.is_empty() {
            return;
        }
        let Some(split) = self.best_split(rows, &mut rng) else {
            let share = 1.0 / (TREES as f32 * rows.len() as f32);
            for &query in queries.iter() {
                rows.iter().for_each(|&row| self.weights[query][row] += share);
            }
            return;
        };
        let (high_rows, low_rows) = partition(rows, |row| split.is_high(self.rows[row]));
        let (high_queries, low_queries) = partition(queries, |query| split.is_high(self.queries[query].features));
        // Each child has its own generator, so that it grows the same whether or not its sibling does.
        self.grow(high_rows, high_queries, rng.fork());
        self.grow(low_rows, low_queries, rng.fork());
    }

    fn best_split(&self, rows: &[usize], rng: &mut Rng) -> Option<Split> {
        if rows.len() < SMALLEST_SPLIT || self.features.is_empty() {
            return None;
        }
        let judges: Vec<usize>;
        let rows = if rows.len() <= MOST_JUDGES {
            rows
        } else {
            judges = (0..MOST_JUDGES).map(|_| rows[below(rng, rows.len())]).collect();
            &judges
        };
        let splits: Vec<Split> = (0..8 * TRIALS).filter_map(|_| self.random_split(rows, rng)).take(TRIALS).collect();
        let rated = self.explained(rows, &splits).into_iter().zip(splits);
        rated
            .fold(
                (0.0, None),
                |best, (explained, split)| if explained > best.0 { (explained, Some(split)) } else { best },
            )
            .1
    }

    /// How much of the rows' differences each split explains.
    ///
    /// A row's side is a coin toss to the processor, so all splits are summed side by side, with no branch.
    fn explained(&self, rows: &[usize], splits: &[Split]) -> [f32; TRIALS] {
        let (mut sums, mut high_counts) = (vec![(0.0, [0.0; TRIALS]); self.workers.len()], [0.0; TRIALS]);
        for &row in rows {
            let mut is_high = [0.0; TRIALS];
            is_high.iter_mut().zip(splits).for_each(|(side, split)| *side = f32::from(split.is_high(self.rows[row])));
            add(&mut high_counts, &is_high, 1.0);
            let profile = self.training.profile(row);
            for ((total, high), &worker) in sums.iter_mut().zip(&self.workers) {
                *total += profile[worker];
                add(high, &is_high, profile[worker]);
            }
        }
        std::array::from_fn(|trial| {
            let (high_count, low_count) = (high_counts[trial], rows.len() as f32 - high_counts[trial]);
            let gaps = sums.iter().map(|(total, high)| high[trial] / high_count - (total - high[trial]) / low_count);
            // That one side is easier for everyone says nothing about whom to choose.
            let mean = gaps.clone().sum::<f32>() / sums.len() as f32;
            high_count * low_count * gaps.map(|gap| (gap - mean) * (gap - mean)).sum::<f32>()
        })
    }

    /// Splits between the values of two random rows, which makes the scale of a feature matter little.
    fn random_split(&self, rows: &[usize], rng: &mut Rng) -> Option<Split> {
        let feature = self.features[below(rng, self.features.len())];
        let [a, b] = [(); 2].map(|()| self.rows[rows[below(rng, rows.len())]][feature].max(f32::MIN));
        let threshold = a.min(b) + rng.f32() * (a - b).abs();
        (threshold < a.max(b)).then_some(Split { feature, threshold })
    }
}

fn add(sums: &mut [f32; TRIALS], values: &[f32; TRIALS], factor: f32) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}

/// Moves the items that pass `test` to the front, and splits there.
fn partition(items: &mut [usize], test: impl Fn(usize) -> bool) -> (&mut [usize], &mut [usize]) {
    let mut passed = 0;
    for index in 0..items.len() {
        // With no branch to wait for, the next rows are fetched while this one is.
        let passes = test(items[index]);
        items.swap(std::hint::select_unpredictable(passes, passed, index), index);
        passed += usize::from(passes);
    }
    items.split_at_mut(passed)
}
