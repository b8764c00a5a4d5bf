//! What selectors are compared with. All but the single best solver are chosen with hindsight, on the very
//! instances that they are measured on.

use std::collections::BTreeSet;

use super::summary::{Mark, Marks};
use crate::kb::{KnowledgeBase, Measure, Member};

/// The search for the best fixed plan keeps this many partial plans of each size.
const BEAM: usize = 64;

/// Every member's mark on every instance.
pub(super) struct Baselines {
    measure: Measure,
    members: Vec<Member>,
    marks: Vec<Marks>,
    /// The one-thread members, best first.
    ranking: Vec<usize>,
}

impl Baselines {
    pub fn new(base: &KnowledgeBase, limit: f64) -> Self {
        let members = base.members();
        let marks_of = |member: &Member| {
            Marks(
                base.instances
                    .iter()
                    .map(|of| Mark::new(of, limit, of.nearest_run(member).map(|run| &run.trace)))
                    .collect(),
            )
        };
        let marks: Vec<Marks> = members.iter().map(marks_of).collect();
        let mut ranking: Vec<usize> = (0..members.len()).filter(|&member| members[member].threads == 1).collect();
        ranking.sort_by(|&a, &b| marks[a].loss(base.measure).total_cmp(&marks[b].loss(base.measure)));
        Self { measure: base.measure, members, marks, ranking }
    }

    /// The `cores` best solvers, side by side.
    pub fn best_solvers(&self, cores: usize) -> &[usize] {
        &self.ranking[..cores.min(self.ranking.len())]
    }

    /// The marks, on each fold, of the solver that is best on the other folds; and who was ever chosen.
    pub fn single_best(&self, deals: &[Vec<u32>]) -> (Vec<usize>, Marks) {
        let (mut chosen, mut marks) = (BTreeSet::new(), Marks::default());
        for folds in deals {
            for fold in folds.iter().collect::<BTreeSet<_>>() {
                let part = |member: usize, is_held_out: bool| {
                    let marks = self.marks[member].0.iter().zip(folds);
                    Marks(marks.filter(|(_, own)| (*own == fold) == is_held_out).map(|(mark, _)| *mark).collect())
                };
                let losses = self.ranking.iter().map(|&member| (part(member, false).loss(self.measure), member));
                let Some((_, best)) = losses.min_by(|a, b| a.0.total_cmp(&b.0)) else { continue };
                chosen.insert(best);
                marks.0.extend(part(best, true).0);
            }
        }
        (chosen.into_iter().collect(), marks)
    }

    /// The members that do best side by side on `cores` cores.
    pub fn best_fixed_plan(&self, cores: usize) -> Vec<usize> {
        let threads = |plan: &[usize]| plan.iter().map(|&member| self.members[member].threads).sum::<usize>();
        let mut best = (f64::INFINITY, Vec::<usize>::new());
        let mut beam = vec![best.clone()];
        while !beam.is_empty() {
            let mut plans = BTreeSet::new();
            for (_, plan) in &beam {
                let is_new = |&member: &usize| {
                    plan.iter().all(|&other| self.members[other].solver != self.members[member].solver)
                };
                for member in (0..self.members.len()).filter(is_new) {
                    let mut longer = [plan, &[member][..]].concat();
                    longer.sort_unstable();
                    plans.extend((threads(&longer) <= cores).then_some(longer));
                }
            }
            beam = plans.into_iter().map(|plan| (self.together(&plan).loss(self.measure), plan)).collect();
            beam.sort_by(|a, b| a.0.total_cmp(&b.0));
            beam.truncate(BEAM);
            best = beam.first().filter(|first| first.0 < best.0).cloned().unwrap_or(best);
        }
        best.1
    }

    /// The best of the members' marks on each instance.
    pub fn together(&self, members: &[usize]) -> Marks {
        let mut marks = self.marks[members[0]].clone();
        for &member in &members[1..] {
            marks.0.iter_mut().zip(&self.marks[member].0).for_each(|(best, other)| best.take_best_of(other));
        }
        marks
    }

    pub fn names(&self, members: &[usize]) -> Vec<String> {
        members.iter().map(|&member| self.members[member].to_string()).collect()
    }
}
