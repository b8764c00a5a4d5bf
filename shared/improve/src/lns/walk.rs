//! Where the search stands, and how it leaves a solution that no neighbourhood improves.

use fastrand::Rng;

use super::repair::Solution;

/// Steps without a record before it moves to solutions that are no better, and then to worse ones.
const STEPS_BEFORE_SIDEWAYS: u64 = 10;
const STEPS_BEFORE_UPHILL: u64 = 50;
/// It then anneals in rounds, of which the first has this many steps and each next twice as many.
const STEPS_OF_FIRST_ROUND: f64 = 30.0;
/// The mean of what an uphill step may cost as a round begins and ends, in what a record usually gains.
const FIRST_HEAT: f64 = 4.5;
const LAST_HEAT: f64 = 0.08;
/// Budgets and descents grow with the square root of the steps without a best solution, in this unit.
const STEPS_OF_PATIENCE: u64 = 5000;
/// A descent is over after this many steps without a record, or as many as its last one took. Two rounds fit.
const LEAST_STEPS_TO_GIVE_UP: f64 = 200.0;

/// The share of the usual record that a new one leaves.
const RECORD_KEPT: f64 = 0.75;
/// What each gain leaves of the greatest before it.
const GREAT_GAIN_KEPT: f64 = 0.9;

pub struct Walk {
    /// The best of this descent.
    pub best: Solution,
    /// The solution that neighbourhoods are drawn around.
    pub current: Solution,
    /// Steps in this descent, and since its last record.
    steps: u64,
    stall: u64,
    /// The least cost of all descents, and the steps since it was found.
    least: i64,
    drought: u64,
    /// The greatest gain of late, and what a record usually gains.
    great_gain: f64,
    usual_record: Option<f64>,
}

impl Walk {
    pub fn new(first: Solution) -> Self {
        let (steps, stall, drought, great_gain, usual_record) = Default::default();
        Self { least: first.cost, best: first.clone(), current: first, steps, stall, drought, great_gain, usual_record }
    }

    /// Goes on from a new best solution.
    pub fn restart_at(&mut self, best: Solution) {
        if best.cost < self.least {
            (self.least, self.drought) = (best.cost, 0);
        }
        (self.current, self.best, self.stall) = (best.clone(), best, 0);
    }

    pub fn descend_from(&mut self, start: Solution) {
        self.steps = 0;
        self.restart_at(start);
    }

    pub fn is_stuck(&self) -> bool {
        self.stall as f64 > (LEAST_STEPS_TO_GIVE_UP * self.patience()).max((self.steps - self.stall) as f64)
    }

    /// What a step's budget, and the length of a descent, are multiplied by.
    pub fn patience(&self) -> f64 {
        (1 + (self.drought / STEPS_OF_PATIENCE).isqrt()) as f64
    }

    /// How much worse a solution the next step may settle for, if it may settle at all.
    pub fn slack(&self, sideways: f64, rng: &mut Rng) -> Option<i64> {
        let temperature = heat(self.stall) * self.usual_record.unwrap_or(1.0);
        let wanders = self.stall > STEPS_BEFORE_SIDEWAYS && rng.f64() < sideways;
        wanders.then(|| (temperature * -libm::log(1.0 - rng.f64())) as i64)
    }

    /// Moves to what a step has found. The reward is its gain against a great one, so that creeping earns little.
    pub fn step(&mut self, found: Option<Solution>) -> f64 {
        (self.steps, self.stall, self.drought) = (self.steps + 1, self.stall + 1, self.drought + 1);
        let Some(found) = found else { return 0.0 };
        let gain = (self.current.cost - found.cost) as f64;
        if found.cost < self.best.cost {
            let record = (self.best.cost - found.cost) as f64;
            self.usual_record = Some(record + RECORD_KEPT * (self.usual_record.unwrap_or(record) - record));
            self.restart_at(found);
        } else {
            self.current = found;
        }
        if gain <= 0.0 {
            return 0.0;
        }
        self.great_gain = gain.max(self.great_gain * GREAT_GAIN_KEPT);
        gain / self.great_gain
    }
}

/// No one temperature suits every model, so each round passes through a wide range of them.
fn heat(stall: u64) -> f64 {
    let Some(uphill) = stall.checked_sub(STEPS_BEFORE_UPHILL) else { return 0.0 };
    let age = 1.0 + uphill as f64 / STEPS_OF_FIRST_ROUND;
    let elapsed = age / libm::exp2(libm::log2(age).floor()) - 1.0;
    FIRST_HEAT * libm::pow(LAST_HEAT / FIRST_HEAT, elapsed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stalled_walk_is_heated_at_ever_longer_intervals_and_cools_between_them() {
        let heated: Vec<u64> = (1..600).filter(|&stall| heat(stall) > heat(stall - 1)).collect();
        assert_eq!(heated, [50, 80, 140, 260, 500]);
        assert!(heated.iter().all(|&stall| heat(stall) == FIRST_HEAT && heat(stall - 1) < 0.1));
    }
}
