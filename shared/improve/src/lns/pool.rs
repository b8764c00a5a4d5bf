//! A few good solutions that differ: the best of each descent.

use fastrand::Rng;
use sunlit_model::flatzinc::VarId;

use super::repair::Solution;

/// Solutions that differ in less than this share of the decisions are one, and the better stays.
const LEAST_DIFFERENCE: f64 = 0.02;

/// Best first.
pub struct Pool {
    solutions: Vec<Solution>,
    capacity: usize,
}

impl Pool {
    pub fn new(capacity: usize) -> Self {
        Self { solutions: Vec::new(), capacity }
    }

    pub fn best(&self) -> Option<&Solution> {
        self.solutions.first()
    }

    pub fn add(&mut self, solution: Solution, decisions: &[VarId]) {
        let least = LEAST_DIFFERENCE * decisions.len() as f64;
        let is_twin = |other: &Solution| differences(&solution, other, decisions).count() as f64 <= least;
        if self.solutions.iter().any(|other| other.cost < solution.cost && is_twin(other)) {
            return;
        }
        self.solutions.retain(|other| !is_twin(other));
        self.solutions.insert(self.solutions.partition_point(|other| other.cost < solution.cost), solution);
        self.solutions.truncate(self.capacity);
    }

    /// The better of two that are drawn at random.
    pub fn draw(&self, rng: &mut Rng) -> Option<&Solution> {
        let mut place = || rng.choice(0..self.solutions.len());
        Some(&self.solutions[place().min(place())?])
    }
}

fn differences(one: &Solution, other: &Solution, decisions: &[VarId]) -> impl Iterator<Item = VarId> {
    decisions.iter().copied().filter(|id| one.values[id.index()] != other.values[id.index()])
}
