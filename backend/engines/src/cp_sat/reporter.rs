//! Turns what CP-SAT says into what a member may claim.

use sunlit_model::capability::Capabilities;
use sunlit_model::flatzinc::{Domain, Value, VarId};
use sunlit_model::lower::Lowered;
use sunlit_model::objective::{Objective, Sense};
use sunlit_model::trust::Demands;

use super::helper::Progress;
use super::listener::Best;
use super::text::Affine;
use crate::member::{Ending, Job, Link, Report};

/// Bounds reach us scaled in floating point. Below this magnitude, rounding recovers the integer.
const EXACT_BOUND: f64 = (1_u64 << 40) as f64;

/// Follows one search.
pub struct Reporter<'a> {
    lowered: &'a Lowered,
    reported: &'a [VarId],
    /// The terms behind `reported`, then the objective if there is one.
    views: &'a [Affine],
    is_boolean: Vec<bool>,
    link: &'a Link,
    /// With cut domains, what the model demands and what CP-SAT was left able to see.
    clamp: Option<(Demands, Capabilities)>,
    all_solutions: bool,
    best: &'a Best,
    found: bool,
    /// Whether `ready` has been sent.
    pub announced: bool,
}

impl<'a> Reporter<'a> {
    pub fn new(
        job: &Job,
        lowered: &'a Lowered,
        reported: &'a [VarId],
        views: &'a [Affine],
        clamp: Option<i64>,
        best: &'a Best,
        link: &'a Link,
    ) -> Self {
        let model = &lowered.model;
        let behind = lowered.terms_behind(reported).into_iter();
        let is_boolean =
            behind.map(|term| term.var().is_some_and(|id| model.variable(id).domain == Domain::Bool)).collect();
        let clamp = clamp.map(|limit| {
            (Demands::of(model), Capabilities { max_exact: limit.unsigned_abs(), ..job.solver.capabilities.clone() })
        });
        let all_solutions = job.all_solutions;
        Self { lowered, reported, views, is_boolean, link, clamp, all_solutions, best, found: false, announced: false }
    }

    pub fn watch(&mut self, progress: Progress) {
        match progress {
            Progress::Core(_) | Progress::Hears(_) => {}
            Progress::Ready if self.announced => {}
            Progress::Ready => self.link.report(Report::Ready),
            Progress::Solution(values) => self.solution(&values),
            Progress::Bound(bound) => self.bound(bound),
            Progress::Statistic(name, value) => self.link.statistic(name, value),
        }
    }

    /// The ending of a search that CP-SAT calls complete.
    pub fn completed(&self) -> Ending {
        let wanted_one = self.lowered.model.goal.sense().is_none() && !self.all_solutions;
        let best = self.best.get();
        if wanted_one && self.found || !self.sees_all_beyond(best) { Ending::Stopped } else { Ending::Exhausted(best) }
    }

    fn solution(&mut self, raw: &[i64]) {
        let mut numbers = self.views.iter().zip(raw).map(|(view, &raw)| view.as_constant().unwrap_or(raw));
        let typed = |(&is_boolean, number)| if is_boolean { Value::Bool(number == 1) } else { Value::Int(number) };
        let values: Vec<_> = self.is_boolean.iter().zip(&mut numbers).map(typed).collect();
        let objective = numbers.next().map(Objective::Int);
        if objective.is_some_and(|objective| !self.best.improve(objective)) {
            return;
        }
        self.found = true;
        self.link.solution(objective, &self.lowered.raise(self.reported, &values));
    }

    fn bound(&self, minimised: f64) {
        let Some(sense) = self.lowered.model.goal.sense() else { return };
        let constant = self.views.last().is_some_and(|objective| objective.as_constant().is_some());
        if constant || minimised.is_nan() || minimised.abs() > EXACT_BOUND {
            return;
        }
        let value = minimised.round() as i64;
        let bound = Objective::Int(if sense == Sense::Minimize { value } else { -value });
        // CP-SAT has not looked at what is worse than the best.
        let bound = sense.best([bound].into_iter().chain(self.best.get()));
        if let Some(bound) = bound.filter(|_| self.sees_all_beyond(bound)) {
            self.link.report(Report::Bound(bound));
        }
    }

    /// Whether no solution better than `beyond` can lie among the values that were cut.
    fn sees_all_beyond(&self, beyond: Option<Objective>) -> bool {
        self.clamp.as_ref().is_none_or(|(demands, seen)| demands.doubt(&self.lowered.model, seen, beyond).is_none())
    }
}
