//! Tasks that share a resource, and boxes that share a plane.

use super::{array, pairs};
use crate::flatzinc::{Arg, Constraint, Predicate, Term};
use crate::lower::builder::{Builder, Step};
use crate::lower::linear::Linear;
use crate::lower::literals::{Lit, literals};

/// The time decomposition propagates better, and is used while it has at most this many pairs of a
/// task and a moment, or no more than the task decomposition would.
pub const MAX_TASK_MOMENTS: i128 = 20_000;
/// A machine with more tasks is only a `cumulative`, if the solver has that.
pub const MAX_PAIRED_TASKS: usize = 100;

#[derive(Clone, Copy)]
struct TaskTerms {
    start: Term,
    duration: Term,
    demand: Term,
}

impl TaskTerms {
    /// What it takes of the resource at `moment`.
    fn usage(self, b: &mut Builder, moment: Term) -> Step<Linear> {
        let started = b.le(self.start, moment)?;
        if started == Lit::FALSE {
            return Ok(Linear::default());
        }
        let ended = ends_by(b, self.start, self.duration, moment)?;
        let running = b.all([started, !ended])?;
        b.only_if(running, self.demand)
    }
}

fn ends_by(b: &mut Builder, start: Term, duration: Term, moment: Term) -> Step<Lit> {
    let duration = b.fixed(duration).map_or(duration, Term::Int);
    b.le(Linear::from(start) + duration, moment)
}

fn require_nonnegative(b: &mut Builder, terms: &[Term]) -> Step {
    terms.iter().try_for_each(|&x| b.require_between(x, (0, i128::MAX)))
}

pub fn cumulative(b: &mut Builder, c: &Constraint) -> Step {
    let (starts, capacity) = (c.array(0), c.term(3));
    if starts.is_empty() {
        return Ok(());
    }
    (1..=3).try_for_each(|position| require_nonnegative(b, c.array(position)))?;
    let tasks =
        (0..starts.len()).map(|i| TaskTerms { start: starts[i], duration: c.array(1)[i], demand: c.array(2)[i] });
    let tasks: Vec<TaskTerms> =
        tasks.filter(|task| b.bounds(task.duration).1 > 0 && b.bounds(task.demand).1 > 0).collect();
    let window =
        |task: &TaskTerms| (b.bounds(task.start).0, b.bounds(task.start).1.saturating_add(b.bounds(task.duration).1));
    let early = tasks.iter().map(|task| window(task).0).min().unwrap_or(0);
    let late = tasks.iter().map(|task| window(task).1).max().unwrap_or(0);
    let count = tasks.len() as i128;
    let moments: Vec<Term> = if late.saturating_sub(early).saturating_mul(count) <= MAX_TASK_MOMENTS.max(count * count)
    {
        (early..late).map(|moment| b.narrow(moment).map(Term::Int)).collect::<Step<_>>()?
    } else {
        tasks.iter().map(|task| task.start).collect()
    };
    for moment in moments {
        let usage = tasks.iter().try_fold(Linear::default(), |sum, task| Ok(sum + task.usage(b, moment)?))?;
        b.require_le(usage, capacity)?;
    }
    Ok(())
}

/// Each amount if its task is present, else 0.
fn if_present(b: &mut Builder, amounts: &[Term], present: &[Term]) -> Step<Arg> {
    let amount = |(&amount, present)| b.only_if(present, amount).and_then(|amount| b.value(amount));
    amounts.iter().zip(literals(present)).map(amount).collect()
}

/// An absent task is one that demands nothing.
pub fn optional_cumulative(b: &mut Builder, c: &Constraint) -> Step {
    let (durations, present) = (c.array(1), c.array(4));
    let may_be_negative = durations.iter().any(|&duration| b.bounds(duration).0 < 0);
    let durations = if may_be_negative { if_present(b, durations, present)? } else { array(durations) };
    let demands = if_present(b, c.array(2), present)?;
    b.require(Constraint::new(Predicate::Cumulative, [c.args[0].clone(), durations, demands, c.args[3].clone()]))
}

pub fn disjunctive(b: &mut Builder, c: &Constraint) -> Step {
    let (starts, durations) = (c.array(0), c.array(1));
    let strict = matches!(c.predicate, Predicate::DisjunctiveStrict | Predicate::DisjunctiveStrictOpt);
    let present =
        c.args.get(2).map_or_else(|| vec![Term::Bool(true); starts.len()], |present| present.terms().to_vec());
    require_nonnegative(b, durations)?;
    let mut exempt = Vec::with_capacity(starts.len());
    for (&duration, present) in durations.iter().zip(literals(&present)) {
        let instant = if strict { Lit::FALSE } else { b.is(duration, 0)? };
        exempt.push(b.any([!present, instant])?);
    }
    if b.asserted() {
        let certain = |terms: &[Term]| {
            terms.iter().zip(&exempt).filter(|(_, lit)| **lit == Lit::FALSE).map(|(&x, _)| x).collect()
        };
        let native = Constraint::new(Predicate::DisjunctiveStrict, [certain(starts), certain(durations)]);
        if exempt.iter().all(|lit| lit.term.var().is_none()) && b.accepts(&native) {
            return b.post(native);
        }
        // Implied, and it sees more than two tasks at a time.
        let ones = vec![Term::Int(1); starts.len()];
        let unary = |demands| {
            Constraint::new(Predicate::Cumulative, [array(starts), array(durations), demands, ones[0].into()])
        };
        if starts.len() > 2 && b.accepts(&unary(array(&ones))) {
            let unary = unary(if_present(b, &ones, &present)?);
            if b.accepts(&unary) {
                b.post(unary)?;
                // It says all, unless a task of no duration must stay outside the others.
                let is_exact = !strict || durations.iter().all(|&duration| b.bounds(duration).0 > 0);
                if is_exact && starts.len() > MAX_PAIRED_TASKS {
                    return Ok(());
                }
            }
        }
    }
    pairs(starts.len()).filter(|&(i, j)| exempt[i] != Lit::TRUE && exempt[j] != Lit::TRUE).try_for_each(|(i, j)| {
        let apart = apart(b, starts, durations, i, j)?;
        b.require_any(apart.into_iter().chain([exempt[i], exempt[j]]))
    })
}

/// The two ways in which intervals `i` and `j` can be disjoint.
fn apart(b: &mut Builder, starts: &[Term], lengths: &[Term], i: usize, j: usize) -> Step<[Lit; 2]> {
    Ok([ends_by(b, starts[i], lengths[i], starts[j])?, ends_by(b, starts[j], lengths[j], starts[i])?])
}

pub fn diffn(b: &mut Builder, c: &Constraint) -> Step {
    let (x, y, widths, heights) = (c.array(0), c.array(1), c.array(2), c.array(3));
    let mut flat = vec![Lit::FALSE; x.len()];
    if c.predicate == Predicate::DiffnNonstrict {
        for (i, flat) in flat.iter_mut().enumerate() {
            let sides = b.each_is(&[widths[i], heights[i]], 0)?;
            *flat = b.any(sides)?;
        }
    }
    pairs(x.len()).try_for_each(|(i, j)| {
        let ways = [apart(b, x, widths, i, j)?, apart(b, y, heights, i, j)?, [flat[i], flat[j]]];
        b.require_any(ways.into_iter().flatten())
    })
}
