//! Splits the time of a search into rounds of cooling.

/// Each round of cooling ends this many times later than the one before, so that a good solution comes early
/// and most of the time still goes to the last round.
const ROUND_GROWTH: f64 = 8.0;
const SHORTEST_ROUND: f64 = 1.0;
/// The part of the time after which the last round ends, which leaves time to check its result.
pub const LAST_ROUND_ENDS: f64 = 0.96;

/// How much of the present round has passed, where one round ends at `horizon`.
pub fn part_of_round(seconds: f64, horizon: f64) -> f64 {
    let (mut start, mut end) = (0.0, horizon.max(f64::EPSILON));
    while end / ROUND_GROWTH >= SHORTEST_ROUND {
        end /= ROUND_GROWTH;
    }
    while end <= seconds {
        (start, end) = (end, end * ROUND_GROWTH);
    }
    (seconds - start) / (end - start)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounds_grow_and_one_ends_at_the_horizon() {
        let parts = [1.0, 2.0, 9.0, 16.0, 72.0].map(|seconds| part_of_round(seconds, 16.0));
        assert_eq!(parts, [0.5, 0.0, 0.5, 0.0, 0.5]);
        assert_eq!(part_of_round(0.25, 0.5), 0.5);
    }
}
