//! Divides the open cores among the members by weight, and each member's part among its workers.

use super::roles::Role;
use super::tuning::TUNING;
use crate::run::state::RunState;
use crate::run::worker::Worker;

/// Less of a core than this is rounding.
const NEGLIGIBLE: f64 = 1e-6;

/// A member's claim on the open cores.
#[derive(Clone, Copy, Debug)]
pub struct Bid {
    pub member: usize,
    pub role: Role,
    /// None for a dedicated member, which bids only for cores that would idle.
    pub weight: f64,
    /// How many of its workers are dedicated, and how many more it could have.
    pub dedicated: usize,
    pub room: usize,
}

/// The part of one core that a worker is to have.
#[derive(Clone, Copy, Debug)]
pub struct Share {
    pub worker: Worker,
    pub role: Role,
    pub part: f64,
}

impl Share {
    pub fn is_whole(self) -> bool {
        self.part > 1.0 - NEGLIGIBLE
    }

    pub fn is_negligible(self) -> bool {
        self.part < NEGLIGIBLE
    }
}

/// The members that take solutions live are our own, whose search depends on the seed. Workers that list solutions
/// would only repeat each other.
pub fn can_have_copies(state: &RunState, member: usize) -> bool {
    state.config.members[member].capabilities.live_bounds && !state.is_enumerating()
}

pub fn shares(state: &RunState, cores: usize, bids: &[Bid]) -> Vec<Share> {
    let wanted = |bid: &Bid| match bid.role {
        Role::Dedicated => 0,
        Role::Improver | Role::MipSearch | Role::Specialist => cores,
        Role::Follower | Role::Scout | Role::Guest => (cores / TUNING.open_cores_per_copy).max(1),
        _ => 1,
    };
    let most = |bid: &Bid| match can_have_copies(state, bid.member) {
        true => bid.room,
        false => bid.room.min(usize::from(bid.dedicated == 0)),
    };
    let first = divide(cores as f64, bids.iter().map(|bid| (bid.weight, wanted(bid).min(most(bid)) as f64)).collect());
    let left = cores as f64 - first.iter().sum::<f64>();
    let spare = divide(left, bids.iter().zip(&first).map(|(bid, has)| (1.0, most(bid) as f64 - has)).collect());

    let mut shares = Vec::new();
    for ((bid, first), spare) in bids.iter().zip(first).zip(spare) {
        let total = first + spare;
        let workers = ((total - NEGLIGIBLE).ceil() as usize).max(usize::from(first > 0.0));
        shares.extend((0..workers).map(|place| Share {
            worker: Worker { member: bid.member, copy: bid.dedicated + place },
            role: if bid.role == Role::Dedicated { Role::Reserve } else { bid.role },
            part: (total - place as f64).min(1.0),
        }));
    }
    shares
}

/// Divides `amount` in proportion to each claim's weight, giving none more than its cap.
fn divide(mut amount: f64, claims: Vec<(f64, f64)>) -> Vec<f64> {
    let mut order: Vec<usize> = (0..claims.len()).filter(|&index| claims[index].0 > 0.0).collect();
    // Those who reach their cap first are served first, and what they leave goes to the rest.
    order.sort_by(|&a, &b| (claims[a].1 / claims[a].0).total_cmp(&(claims[b].1 / claims[b].0)));
    let mut parts = vec![0.0; claims.len()];
    for (place, &index) in order.iter().enumerate() {
        let (weight, cap) = claims[index];
        let weights: f64 = order[place..].iter().map(|&other| claims[other].0).sum();
        parts[index] = (amount * (weight / weights)).min(cap).max(0.0);
        amount -= parts[index];
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_a_capped_claim_leaves_goes_to_the_others_by_weight() {
        assert_eq!(divide(3.0, vec![(1.0, 9.0), (20.0, 1.0), (3.0, 9.0), (0.0, 9.0)]), [0.5, 1.0, 1.5, 0.0]);
        assert_eq!(divide(9.0, vec![(1.0, 1.0), (1e-9, 2.0)]), [1.0, 2.0]);
    }
}
