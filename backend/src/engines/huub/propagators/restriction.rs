//! Constraints that hold for one call of the solver.
//!
//! As assumptions, a thousand fixed values would be a thousand decision levels, each propagated on
//! its own and named in what is learned. Here they all follow from one literal, and once that is
//! made false for good the solver drops every clause that depended on them.

use std::cell::RefCell;
use std::rc::Rc;

use huub::actions::{BoolInitActions, BoolInspectionActions, InitActions, ReasoningEngine};
use huub::actions::{IntInitActions, IntInspectionActions, IntPropCond, IntPropagationActions};
use huub::constraints::{BoolSolverActions, IntSolverActions, Propagator};
use huub::solver::View;

/// What a call of the solver must keep.
#[derive(Clone, Debug, Default)]
pub struct Restriction {
    /// Variables and their values.
    pub values: Vec<(View<i64>, i64)>,
    /// `[start, duration, later]` for `start + duration <= later`, best given in order of time.
    pub precedences: Vec<[View<i64>; 3]>,
}

/// The restriction in force, and the literal from which it follows.
pub type InForce = Rc<RefCell<Option<(View<bool>, Restriction)>>>;

/// When [`Enforcer`] runs.
#[derive(Clone, Debug)]
pub enum Trigger {
    /// Once, when this literal is assumed.
    Switch(View<bool>),
    /// Whenever one of these, which precedences may mention, changes.
    Times(Vec<View<i64>>),
}

/// Propagates the restriction in force.
#[derive(Clone, Debug)]
pub struct Enforcer {
    pub in_force: InForce,
    pub trigger: Trigger,
}

impl<E> Propagator<E> for Enforcer
where
    E: ReasoningEngine<Atom = View<bool>>,
    View<i64>: IntSolverActions<E>,
    View<bool>: BoolSolverActions<E>,
{
    fn initialize(&mut self, ctx: &mut E::InitializationContext<'_>) {
        match &self.trigger {
            Trigger::Switch(switch) => switch.enqueue_when_fixed(ctx),
            Trigger::Times(times) => times.iter().for_each(|time| time.enqueue_when(ctx, IntPropCond::Bounds)),
        }
        ctx.enqueue_now(false);
    }

    fn propagate(&mut self, ctx: &mut E::PropagationContext<'_>) -> Result<(), E::Conflict> {
        let in_force = self.in_force.borrow();
        let Some((switch, restriction)) = in_force.as_ref().filter(|(switch, _)| switch.val(ctx) == Some(true)) else {
            return Ok(());
        };
        if matches!(self.trigger, Trigger::Switch(_)) {
            for &(view, value) in &restriction.values {
                view.tighten_min(ctx, value, [*switch])?;
                view.tighten_max(ctx, value, [*switch])?;
            }
        }
        for [start, duration, later] in &restriction.precedences {
            let end = start.min(ctx) + duration.min(ctx);
            if end > later.min(ctx) {
                later.tighten_min(ctx, end, [start.min_lit(ctx), duration.min_lit(ctx), *switch])?;
            }
        }
        for [start, duration, later] in restriction.precedences.iter().rev() {
            let latest = later.max(ctx) - duration.min(ctx);
            if latest < start.max(ctx) {
                start.tighten_max(ctx, latest, [later.max_lit(ctx), duration.min_lit(ctx), *switch])?;
            }
        }
        Ok(())
    }
}
