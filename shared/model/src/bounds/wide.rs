//! The loop that narrows the wide variables.

use std::collections::VecDeque;

use super::ranges::{Contradiction, Narrowing, Ranges};
use super::{Interval, rules};
use crate::flatzinc::{Model, Type, VarId};

/// A variable that may be larger than this is worth narrowing.
const WIDE: f64 = 1e6;
/// How many times, on average, each constraint may be visited.
const VISITS: usize = 20;
/// Work that even the smallest model may spend, in terms visited.
const SPARE_WORK: usize = 20_000;

/// The wide variables and the constraints on them.
#[derive(Clone, Debug, Default)]
pub struct WidePart {
    /// For each wide variable, the positions in `constraints` of those that mention it.
    watchers: Vec<Option<Vec<u32>>>,
    /// Positions in [`Model::constraints`], each with its number of variables.
    constraints: Vec<(usize, usize)>,
}

impl WidePart {
    /// `None` for a model with no wide variable, which costs one look at each domain.
    pub fn of(model: &Model) -> Option<Self> {
        let is_wide = |id| {
            let domain = &model.variable(id).domain;
            domain.ty() != Type::Set && Interval::of_domain(domain).magnitude() > WIDE
        };
        model.var_ids().any(is_wide).then(|| Self::over(model, is_wide))
    }

    /// Takes every number for wide, for those who need all the bounds that they can get.
    pub fn whole(model: &Model) -> Self {
        Self::over(model, |id| model.variable(id).domain.ty() != Type::Set)
    }

    fn over(model: &Model, is_wide: impl Fn(VarId) -> bool) -> Self {
        let mut watchers: Vec<_> = model.var_ids().map(|id| is_wide(id).then(Vec::new)).collect();
        let mut constraints = Vec::new();
        for (index, constraint) in model.constraints.iter().enumerate() {
            let (position, mut size, mut is_watched) = (constraints.len() as u32, 0, false);
            for id in constraint.variables() {
                size += 1;
                if let Some(watchers) = &mut watchers[id.index()] {
                    watchers.push(position);
                    is_watched = true;
                }
            }
            constraints.extend(is_watched.then_some((index, size)));
        }
        Self { watchers, constraints }
    }

    pub fn contains(&self, id: VarId) -> bool {
        self.watchers[id.index()].is_some()
    }

    /// Narrows the wide variables until little changes or the work allowed is spent.
    pub fn propagate(&self, model: &Model, ranges: &mut Ranges) -> Result<(), Contradiction> {
        let mut queue: VecDeque<_> = (0..self.constraints.len() as u32).collect();
        let mut is_queued = vec![true; queue.len()];
        let mut work = SPARE_WORK + VISITS * self.constraints.iter().map(|(_, size)| size).sum::<usize>();
        let mut narrowing = Narrowing { model, is_wide: &|id| self.contains(id), ranges, changed: Vec::new() };
        while let Some(position) = queue.pop_front().filter(|_| work > 0) {
            let (index, size) = self.constraints[position as usize];
            is_queued[position as usize] = false;
            work = work.saturating_sub(size);
            rules::apply(&mut narrowing, &model.constraints[index])?;
            for id in narrowing.changed.drain(..) {
                let watchers = self.watchers[id.index()].iter().flatten();
                queue.extend(watchers.filter(|&&other| !std::mem::replace(&mut is_queued[other as usize], true)));
            }
        }
        Ok(())
    }
}
