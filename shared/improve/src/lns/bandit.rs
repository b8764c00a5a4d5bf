//! Shares time among options by what each has lately earned with it.

use std::ops::{Index, IndexMut};

use fastrand::Rng;

/// What happened this many seconds of search ago counts half.
const HALF_LIFE: f64 = 2.0;

/// The share of time that is spread evenly, so that no option is forgotten.
const EXPLORATION: f64 = 0.3;

/// Added to an option's time, so that one lucky call does not look infinitely good.
const PRIOR_SECONDS: f64 = 0.02;

/// Without it, bandits that share the same steps fall into step, and an option is judged by its partners.
const JITTER: f64 = 0.5;

struct Arm<T> {
    option: T,
    seconds: f64,
    reward: f64,
}

impl<T> Arm<T> {
    fn rate(&self) -> f64 {
        self.reward / (self.seconds + PRIOR_SECONDS)
    }
}

/// Options, by position.
pub struct Bandit<T>(Vec<Arm<T>>);

impl<T> Bandit<T> {
    pub fn new(options: impl IntoIterator<Item = T>) -> Self {
        Self(options.into_iter().map(|option| Arm { option, seconds: 0.0, reward: 0.0 }).collect())
    }

    /// The option that is furthest behind its share of the time, give or take.
    pub fn choose(&self, rng: &mut Rng) -> usize {
        // Old rewards fade against this, and then the shares are even again.
        let total = self.0.iter().map(Arm::rate).sum::<f64>() + 0.1;
        let share = |arm: &Arm<T>| EXPLORATION / self.0.len() as f64 + (1.0 - EXPLORATION) * arm.rate() / total;
        let served = self.0.iter().map(|arm| arm.seconds / share(arm) * (1.0 + JITTER * rng.f64())).enumerate();
        served.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(position, _)| position)
    }

    pub fn any(&self, rng: &mut Rng) -> &T {
        &self.0[rng.usize(..self.0.len())].option
    }

    pub fn record(&mut self, position: usize, seconds: f64, reward: f64) {
        let fading = libm::exp2(-seconds / HALF_LIFE);
        for arm in &mut self.0 {
            (arm.seconds, arm.reward) = (arm.seconds * fading, arm.reward * fading);
        }
        self.0[position].seconds += seconds;
        self.0[position].reward += reward;
    }

    pub fn retain(&mut self, is_kept: impl Fn(&T) -> bool) {
        self.0.retain(|arm| is_kept(&arm.option));
    }
}

impl<T> Index<usize> for Bandit<T> {
    type Output = T;

    fn index(&self, position: usize) -> &T {
        &self.0[position].option
    }
}

impl<T> IndexMut<usize> for Bandit<T> {
    fn index_mut(&mut self, position: usize) -> &mut T {
        &mut self.0[position].option
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_follows_reward_and_no_option_starves() {
        let (mut bandit, mut rng) = (Bandit::new([(); 3]), Rng::with_seed(1));
        for paying in [0, 2] {
            let mut calls = [0; 3];
            for _ in 0..3000 {
                let option = bandit.choose(&mut rng);
                bandit.record(option, 0.01, f64::from(option == paying));
                calls[option] += 1;
            }
            assert!(calls[paying] > 1800 && calls.iter().all(|&count| count > 200), "{calls:?}");
        }
    }
}
