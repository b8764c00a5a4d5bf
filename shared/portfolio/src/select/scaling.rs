//! Features scaled to [-1, 1], and the distances between instances.

/// Independent partial sums, which the compiler keeps in vector registers.
const LANES: usize = 8;

/// The training instances' features, scaled by their own range.
pub(crate) struct Scaled {
    low: Vec<f32>,
    high: Vec<f32>,
    /// The number of features, padded to whole lanes.
    width: usize,
    values: Vec<f32>,
}

impl Scaled {
    pub fn new<'a>(features: usize, rows: impl ExactSizeIterator<Item = &'a [f32]> + Clone) -> Self {
        let (mut low, mut high) = (vec![f32::INFINITY; features], vec![f32::NEG_INFINITY; features]);
        for row in rows.clone() {
            for ((low, high), &value) in low.iter_mut().zip(&mut high).zip(row) {
                *low = if value < *low { value } else { *low };
                *high = if value > *high { value } else { *high };
            }
        }
        let width = features.next_multiple_of(LANES).max(LANES);
        let mut scaled = Self { low, high, width, values: Vec::new() };
        let mut values = vec![0.0; width * rows.len()];
        rows.zip(values.chunks_exact_mut(width)).for_each(|(row, target)| scaled.scale_into(row, target));
        scaled.values = values;
        scaled
    }

    /// The features that are not constant.
    pub fn varying(&self) -> Vec<usize> {
        (0..self.low.len()).filter(|&feature| self.low[feature] < self.high[feature]).collect()
    }

    /// A training row's scaled features.
    pub fn row(&self, row: usize) -> &[f32] {
        &self.values[row * self.width..][..self.width]
    }

    /// A row's features, scaled. What is unknown becomes -1, and what is out of range the nearer end.
    pub fn scale(&self, row: &[f32]) -> Vec<f32> {
        let mut scaled = vec![0.0; self.width];
        self.scale_into(row, &mut scaled);
        scaled
    }

    fn scale_into(&self, row: &[f32], target: &mut [f32]) {
        for (((target, value), low), high) in target.iter_mut().zip(row).zip(&self.low).zip(&self.high) {
            let share = (value - low) / (high - low);
            *target = if share > 0.0 { 2.0 * share.min(1.0) - 1.0 } else { -1.0 };
        }
    }

    /// The Euclidean distance from unscaled `query` to each row, over `features`.
    pub fn distances(&self, query: &[f32], features: &[usize]) -> Vec<f32> {
        self.distances_to(0..self.values.len() / self.width, query, features)
    }

    /// The same to some rows.
    pub fn distances_to(&self, rows: impl Iterator<Item = usize>, query: &[f32], features: &[usize]) -> Vec<f32> {
        let (query, mut mask) = (self.scale(query), vec![0.0; self.width]);
        features.iter().for_each(|&feature| mask[feature] = 1.0);
        let (query, mask) = (query.as_chunks::<LANES>().0, mask.as_chunks::<LANES>().0);
        let distance = |row: &[f32]| {
            let mut sums = [0.0; LANES];
            for ((row, query), mask) in row.as_chunks::<LANES>().0.iter().zip(query).zip(mask) {
                for lane in 0..LANES {
                    let difference = row[lane] - query[lane];
                    sums[lane] += mask[lane] * difference * difference;
                }
            }
            sums.iter().sum::<f32>().sqrt()
        };
        rows.map(|row| distance(self.row(row))).collect()
    }
}

/// The `k` of `rows` at the smallest distances, nearest first; ties go to the earlier row.
pub(super) fn nearest(mut rows: Vec<usize>, distances: &[f32], k: usize) -> Vec<usize> {
    let order = |a: &usize, b: &usize| distances[*a].total_cmp(&distances[*b]).then(a.cmp(b));
    if k < rows.len() {
        rows.select_nth_unstable_by(k, order);
        rows.truncate(k);
    }
    rows.sort_unstable_by(order);
    rows
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn constant_features_are_dropped_and_the_rest_span_minus_one_to_one() {
        let rows = [[0.0, 7.0, 100.0], [10.0, 7.0, f32::NAN], [5.0, 7.0, 300.0]];
        let scaled = Scaled::new(3, rows.iter().map(|row| &row[..]));
        assert_eq!(scaled.varying(), [0, 2]);
        assert_eq!(scaled.scale(&[7.5, 7.0, 900.0])[..3], [0.5, -1.0, 1.0]);
        let distances = scaled.distances(&[10.0, 99.0, 100.0], &scaled.varying());
        assert_eq!(distances, [2.0, 0.0, 5f32.sqrt()]);
        assert_eq!(nearest(vec![0, 1, 2], &distances, 2), [1, 0]);
    }
}
