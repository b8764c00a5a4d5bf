//! Walks over the graph in which constraints join variables.

use std::collections::VecDeque;

use fastrand::Rng;
use sunlit_model::flatzinc::{Model, VarId};

/// A constraint on more variables than this says little about which of them belong together.
const MAX_FAN_OUT: usize = 12;

pub struct Graph {
    scopes: Vec<Box<[VarId]>>,
    occurrences: Vec<Vec<u32>>,
}

impl Graph {
    /// The objective joins everything to everything, so it is left out.
    pub fn of(model: &Model) -> Self {
        let objective = model.goal.objective().and_then(|term| term.var());
        let scopes = model.constraints.iter().map(|c| c.variables().filter(|&id| Some(id) != objective).collect());
        let scopes: Vec<Box<[VarId]>> = scopes.collect();
        let mut occurrences = vec![Vec::new(); model.variables.len()];
        for (scope, index) in scopes.iter().zip(0..) {
            scope.iter().for_each(|id| occurrences[id.index()].push(index));
        }
        Self { scopes, occurrences }
    }

    /// Meets the variables around `seed`, nearer ones mostly first, while `meet` returns true.
    pub fn explore(&self, seed: VarId, rng: &mut Rng, mut meet: impl FnMut(VarId) -> bool) {
        let mut seen = vec![false; self.occurrences.len()];
        seen[seed.index()] = true;
        let mut frontier = VecDeque::from([seed]);
        while let Some(id) = frontier.swap_remove_front(rng.usize(..=frontier.len() / 2)) {
            if !meet(id) {
                return;
            }
            for &constraint in sample(&self.occurrences[id.index()], 4 * MAX_FAN_OUT, rng.usize(..)) {
                let scope = &self.scopes[constraint as usize];
                let taken = if scope.len() > MAX_FAN_OUT { 1 } else { MAX_FAN_OUT };
                let others = sample(scope, taken, rng.usize(..));
                frontier.extend(others.filter(|other| !std::mem::replace(&mut seen[other.index()], true)));
            }
        }
    }

    /// For each variable, the position of the nearest of `sources`.
    pub fn nearest(&self, sources: &[VarId]) -> Vec<Option<usize>> {
        let mut nearest = vec![None; self.occurrences.len()];
        sources.iter().enumerate().for_each(|(position, id)| nearest[id.index()] = Some(position));
        let mut frontier: VecDeque<VarId> = sources.iter().copied().collect();
        while let Some(id) = frontier.pop_front() {
            let scopes = self.occurrences[id.index()].iter().map(|&constraint| &self.scopes[constraint as usize]);
            for &other in scopes.filter(|scope| scope.len() <= MAX_FAN_OUT).flatten() {
                if nearest[other.index()].is_none() {
                    nearest[other.index()] = nearest[id.index()];
                    frontier.push_back(other);
                }
            }
        }
        nearest
    }
}

/// Up to `count` consecutive items, from a place that `random` picks.
fn sample<T>(items: &[T], count: usize, random: usize) -> impl Iterator<Item = &T> {
    let (before, after) = items.split_at(random % items.len().max(1));
    after.iter().chain(before).take(count)
}
