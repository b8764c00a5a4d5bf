//! Moves the floats of a near-solution until every constraint holds, and leaves all else as it is.
//!
//! It projects on each broken condition in turn (Kaczmarz; Agmon, Motzkin and Schoenberg), on the tangent where that is
//! not linear. It aims far inside our tolerances, so that it cannot use them to pass a strict comparison.

use crate::bounds::Interval;
use crate::check::{float_function, float_tolerance};
use crate::flatzinc::kind::{Kind, OnFloats};
use crate::flatzinc::{Constraint, Control, Model, Predicate, Term, Value, VarId};
use crate::linear::{Relation, Row, number};

/// The share of a condition's tolerance within which it is made to hold.
const ACCURACY: f64 = 1e-4;
/// The share of it by which a strict comparison is made to hold.
const MARGIN: f64 = 1e-2;
/// It gives up when the worst violation has not halved in this many rounds.
const PATIENCE: usize = 2000;
/// How many terms may be visited in all.
const MAX_WORK: usize = 50_000_000;
/// How much more readily a variable moves that only one condition cares about, such as a total cost.
const FREE_MOBILITY: f64 = 1e12;

/// `sum + function(arguments) + constant` is zero, or at most zero.
struct Condition {
    sum: Vec<(f64, VarId)>,
    function: Option<(OnFloats, [Term; 2])>,
    constant: f64,
    is_equation: bool,
    accuracy: f64,
}

struct Point {
    values: Vec<f64>,
    /// A variable that must stay has a range of one value.
    ranges: Vec<Interval>,
}

/// The same values with other floats, if some are found that should pass the check.
pub fn repair(model: &Model, values: &[Value]) -> Option<Vec<Value>> {
    let mut point = Point::new(model, values);
    let mut conditions = Vec::new();
    for constraint in model.constraints.iter().filter(|constraint| constraint.predicate.has_floats()) {
        match constraint.control {
            Control::Implied(control) if point.get(control) == 0.0 => {}
            Control::Reified(control) => conditions.push(point.condition(constraint, point.get(control) != 0.0)?),
            _ => conditions.push(point.condition(constraint, true)?),
        }
    }
    point.settle(&conditions)?;
    let moved = |(old, &new): (&Value, &f64)| if let Value::Float(_) = old { Value::Float(new) } else { old.clone() };
    Some(values.iter().zip(&point.values).map(moved).collect())
}

impl Point {
    fn new(model: &Model, values: &[Value]) -> Self {
        let ranges = model.variables.iter().zip(values).map(|(variable, value)| match value {
            Value::Float(_) => Interval::of_domain(&variable.domain),
            other => Interval::of_int(other.as_int().unwrap_or(0)),
        });
        let start = |value: &Value| if let Value::Float(value) = *value { value } else { 0.0 };
        let mut point = Self { values: values.iter().map(start).collect(), ranges: ranges.collect() };
        model.var_ids().for_each(|id| point.shift(id, 0.0));
        for constraint in &model.constraints {
            if (constraint.predicate, constraint.control) == (Predicate::Int2Float, Control::Always)
                && let Term::Var(id) = constraint.term(1)
            {
                let whole = point.get(constraint.term(0));
                (point.values[id.index()], point.ranges[id.index()]) = (whole, Interval::new(whole, whole));
            }
        }
        point
    }

    fn get(&self, term: Term) -> f64 {
        term.var().map_or_else(|| number(term), |id| self.values[id.index()])
    }

    fn shift(&mut self, id: VarId, step: f64) {
        let range = self.ranges[id.index()];
        self.values[id.index()] = (self.values[id.index()] + step).max(range.low).min(range.high);
    }

    /// `None` where nothing can be done.
    fn condition(&self, constraint: &Constraint, wanted: bool) -> Option<Condition> {
        let Some(row) = Row::of(constraint) else { return self.definition(constraint).filter(|_| wanted) };
        let terms = row.terms().map(|(weight, term)| (number(weight), term));
        let (sign, is_strict) = match (row.relation, wanted) {
            (Relation::Equal, true) | (Relation::NotEqual, false) => return Some(self.linear(terms, true, false)),
            (Relation::Equal, false) | (Relation::NotEqual, true) => (self.nearer_side(terms.clone()), true),
            (relation, true) => (1.0, relation == Relation::Below),
            (relation, false) => (-1.0, relation == Relation::AtMost),
        };
        Some(self.linear(terms.map(move |(weight, term)| (sign * weight, term)), false, is_strict))
    }

    /// 1 if a sum that must not be zero should be negative, and -1 if it should be positive.
    fn nearer_side(&self, terms: impl Iterator<Item = (f64, Term)> + Clone) -> f64 {
        let sum: f64 = terms.clone().map(|(weight, term)| weight * self.get(term)).sum();
        let least = |(weight, term): (f64, Term)| match term {
            Term::Var(id) => self.ranges[id.index()].times(Interval::new(weight, weight)).low,
            constant => weight * number(constant),
        };
        if sum <= 0.0 && terms.map(least).sum::<f64>() < 0.0 { 1.0 } else { -1.0 }
    }

    fn linear(
        &self,
        terms: impl Iterator<Item = (f64, Term)> + Clone,
        is_equation: bool,
        is_strict: bool,
    ) -> Condition {
        let tolerance = float_tolerance(terms.clone().map(|(weight, term)| (weight, self.get(term))));
        let moves = |term: Term| term.var().filter(|id| self.ranges[id.index()].low < self.ranges[id.index()].high);
        let fixed = terms.clone().filter(|&(_, term)| moves(term).is_none());
        let constant: f64 = fixed.map(|(weight, term)| weight * self.get(term)).sum();
        Condition {
            sum: terms.filter_map(|(weight, term)| Some((weight, moves(term)?))).collect(),
            function: None,
            constant: constant + if is_strict { MARGIN * tolerance } else { 0.0 },
            is_equation,
            accuracy: ACCURACY * tolerance,
        }
    }

    fn definition(&self, constraint: &Constraint) -> Option<Condition> {
        let Kind::Float(predicate) = constraint.predicate.kind() else { return None };
        let result = (-1.0, constraint.term(constraint.args.len() - 1));
        if let OnFloats::ArrayFloatElement | OnFloats::ArrayVarFloatElement = predicate {
            let chosen = *constraint.array(1).get((self.get(constraint.term(0)) as usize).checked_sub(1)?)?;
            return Some(self.linear([(1.0, chosen), result].into_iter(), true, false));
        }
        let second = if constraint.args.len() > 2 { constraint.term(1) } else { Term::Float(0.0) };
        let function = Some((predicate, [constraint.term(0), second]));
        Some(Condition { function, ..self.linear([result].into_iter(), true, false) })
    }

    /// The condition's value, with its slope in each variable.
    fn measure(&self, condition: &Condition, slopes: &mut Vec<(f64, VarId)>) -> f64 {
        slopes.clone_from(&condition.sum);
        let sum: f64 = slopes.iter().map(|&(weight, id)| weight * self.values[id.index()]).sum();
        let Some((predicate, arguments)) = condition.function else { return sum + condition.constant };
        let at = |moved: Option<VarId>, step: f64| {
            let [x, y] = arguments.map(|term| self.get(term) + if term.var() == moved { step } else { 0.0 });
            float_function(predicate, || x, || y).unwrap_or(f64::NAN)
        };
        let value = at(None, 0.0);
        let distinct = if arguments[0] == arguments[1] { &arguments[..1] } else { &arguments[..] };
        for id in distinct.iter().filter_map(|term| term.var()) {
            let step = 1e-7 * self.values[id.index()].abs().max(1e-3);
            let slope =
                [step, -step].map(|step| (at(Some(id), step) - value) / step).into_iter().find(|s| s.is_finite());
            slopes.extend(slope.map(|slope| (slope, id)));
        }
        sum + value + condition.constant
    }

    /// How readily each variable moves: the less, the more it would upset.
    fn mobilities(&self, conditions: &[Condition]) -> Vec<f64> {
        let (mut columns, mut slopes) = (vec![(0, 0.0); self.values.len()], Vec::new());
        for condition in conditions {
            self.measure(condition, &mut slopes);
            for &(slope, id) in &slopes {
                let (count, squares) = &mut columns[id.index()];
                (*count, *squares) = (*count + 1, *squares + slope * slope);
            }
        }
        let mobility = |(count, squares): (u32, f64)| {
            if count == 1 { FREE_MOBILITY / squares.max(1e-6) } else { squares.max(1e-6).recip() }
        };
        columns.into_iter().map(mobility).collect()
    }

    fn settle(&mut self, conditions: &[Condition]) -> Option<()> {
        let (mobilities, mut slopes) = (self.mobilities(conditions), Vec::new());
        let (mut work, mut record, mut stalled) = (MAX_WORK, f64::INFINITY, 0);
        while stalled < PATIENCE {
            let mut worst = 0.0_f64;
            for condition in conditions {
                let value = self.measure(condition, &mut slopes);
                work = work.checked_sub(slopes.len() + 1).filter(|_| !value.is_nan())?;
                let violation = if condition.is_equation { value.abs() } else { value };
                if violation <= condition.accuracy {
                    continue;
                }
                worst = worst.max(violation / condition.accuracy);
                // A variable that the step would push against its bound takes no share of it.
                slopes.retain(|&(slope, id)| {
                    let (now, range) = (self.values[id.index()], self.ranges[id.index()]);
                    if slope * value > 0.0 { now > range.low } else { now < range.high }
                });
                let norm: f64 = slopes.iter().map(|&(slope, id)| mobilities[id.index()] * slope * slope).sum();
                let length = Some(-value / norm).filter(|length| length.is_finite())?;
                slopes.iter().for_each(|&(slope, id)| self.shift(id, length * mobilities[id.index()] * slope));
            }
            if worst == 0.0 {
                return Some(());
            }
            (record, stalled) = if worst < record / 2.0 { (worst, 0) } else { (record, stalled + 1) };
        }
        None
    }
}
