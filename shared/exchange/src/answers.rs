//! Reads what a FlatZinc solver prints, and passes it on as reports.

use anyhow::{Result, ensure};
use sunlit_model::flatzinc::{Goal, Type, Value};
use sunlit_model::objective::{Objective, Sense};

use super::problem::{Export, OUTPUTS};
use super::protocol::{Ending, Report, encode_values};

/// The statistics that describe a search, as opposed to the compiling before it.
const STATISTICS: [&str; 6] = ["nodes", "failures", "restarts", "propagations", "peakDepth", "nogoods"];
/// The share by which a bound computed in floating point may overshoot.
const BOUND_TOLERANCE: f64 = 1e-6;
/// C and C++ print a float with this many significant digits unless told otherwise, and drop zeros at the end.
const DEFAULT_DIGITS: usize = 6;

/// The longest assignment that is read.
const MAX_ARRAY_BYTES: usize = 1 << 28;

/// The reader of one search's output.
pub struct Answers<'a> {
    problem: &'a Export,
    send: &'a dyn Fn(Report),
    /// The best of the job's bound and the solutions so far.
    best: Option<Objective>,
    /// An assignment whose `;` is yet to come.
    assignment: String,
    arrays: [Vec<Value>; 3],
    has_solution: bool,
    /// A bound that came before any solution. MiniZinc's MIP solvers print theirs just ahead of each.
    early_bound: Option<Objective>,
    /// Whether a solution could not be read, after which a finished search proves nothing.
    has_lost_one: bool,
    /// The word of the last status line; empty for `==========`.
    status: Option<String>,
}

impl<'a> Answers<'a> {
    /// `bound` is what the solver was told to beat.
    pub fn new(problem: &'a Export, send: &'a dyn Fn(Report), bound: Option<Objective>) -> Self {
        let (assignment, arrays) = Default::default();
        Self {
            problem,
            send,
            best: bound,
            assignment,
            arrays,
            has_solution: false,
            early_bound: None,
            has_lost_one: false,
            status: None,
        }
    }

    /// Takes one line, without white space at its ends. Lines that mean nothing are passed over.
    pub fn take(&mut self, line: &str) -> Result<()> {
        if line == "----------" {
            self.solution();
        } else if let Some(word) = line.strip_prefix("=====").and_then(|rest| rest.strip_suffix("=====")) {
            self.status = Some(word.into());
        } else if let Some((name, value)) = line.strip_prefix("%%%mzn-stat:").and_then(|rest| rest.split_once('=')) {
            self.statistic(name.trim(), value.trim());
        } else if line.starts_with("sunlit_") || !(self.assignment.is_empty() || line.starts_with('%')) {
            if line.starts_with("sunlit_") {
                self.assignment.clear();
            }
            self.assignment += line;
            ensure!(self.assignment.len() < MAX_ARRAY_BYTES, "it printed an array without end");
            if line.ends_with(';') {
                if let Some((array, values)) = parse_assignment(&self.assignment) {
                    self.arrays[array] = values;
                }
                self.assignment.clear();
            }
        }
        Ok(())
    }

    fn solution(&mut self) {
        self.assignment.clear();
        let Some((objective, values)) = self.problem.solution(std::mem::take(&mut self.arrays)) else {
            self.has_lost_one = true;
            return;
        };
        self.has_solution = true;
        if let Some(sense) = self.problem.model().goal.sense() {
            self.best = sense.best(self.best.into_iter().chain(objective));
        }
        (self.send)(Report::Solution { objective, values: encode_values(&values) });
        self.early_bound.take().into_iter().for_each(|bound| self.report_bound(bound));
    }

    fn report_bound(&self, bound: Objective) {
        // The solver's bound says nothing of the solutions that the job's bound cut off.
        if let (Some(sense), false) = (self.problem.model().goal.sense(), self.problem.is_narrowed) {
            (self.send)(Report::Bound(sense.best(self.best.into_iter().chain([bound])).unwrap_or(bound)));
        }
    }

    fn statistic(&mut self, name: &str, value: &str) {
        let Some(number) = value.parse().ok().filter(|number: &f64| number.is_finite()) else { return };
        let model = self.problem.model();
        match model.goal {
            // For a bound that they do not have, solvers print a huge number, or zero before any solution.
            Goal::Optimize(sense, objective)
                if name == "objectiveBound"
                    && (self.has_solution || number != 0.0)
                    && self.status.as_deref().is_none_or(str::is_empty)
                    && number.abs() < 1e15 =>
            {
                let bound = safe_bound(number, printing_error(value, number), sense, model.type_of(objective));
                if self.has_solution { self.report_bound(bound) } else { self.early_bound = Some(bound) }
            }
            _ if STATISTICS.contains(&name) => (self.send)(Report::Statistic(name.into(), value.into())),
            _ => {}
        }
    }

    /// Whether any solution was read.
    pub fn has_solution(&self) -> bool {
        self.has_solution
    }

    fn proof(&self) -> Ending {
        if self.problem.is_narrowed { Ending::Stopped } else { Ending::Exhausted(self.best) }
    }

    /// What the solver's word that there is no solution establishes, unless it has printed one.
    pub fn refutation(&self) -> Option<Ending> {
        (!self.has_solution && !self.has_lost_one).then(|| self.proof())
    }

    /// What the search established, given that the solver ended well, or else what is wrong with its output.
    pub fn ending(&self) -> Result<Ending, String> {
        let proof = self.proof();
        let is_bounded = self.problem.objective_is_bounded();
        Ok(match (self.status.as_deref(), self.has_solution) {
            (Some("ERROR"), _) => return Err("it reported an error".into()),
            _ if self.has_lost_one => return Err("it printed an unreadable solution".into()),
            (Some(""), true) | (Some("UNSATISFIABLE"), false) => proof,
            (Some("UNSATorUNBOUNDED"), false) if is_bounded => proof,
            (Some("UNBOUNDED"), _) if !is_bounded => Ending::Unbounded,
            // Under a bound, "or unsatisfiable" may only mean that nothing is better.
            (Some("UNSATorUNBOUNDED"), false) if self.best.is_none() => Ending::Unbounded,
            (Some("UNKNOWN" | "UNBOUNDED" | "UNSATorUNBOUNDED"), _) | (None, true) => Ending::Stopped,
            (None, false) => return Err("it ended without an answer".into()),
            (Some(word), _) => return Err(format!("its `====={word:.30}=====` contradicts its solutions")),
        })
    }
}

/// Reads `name = array1d(1..2, [a, b]);` into the array's place in [`OUTPUTS`] and its values.
fn parse_assignment(text: &str) -> Option<(usize, Vec<Value>)> {
    let (name, value) = text.split_once('=')?;
    let array = OUTPUTS.iter().position(|(output, _)| *output == name.trim())?;
    let items = value.split_once('[')?.1.split_once(']')?.0.split(',').map(str::trim);
    // Gecode appends `.0` even to `9e-09`.
    let float = |text: &str| text.strip_suffix(".0").unwrap_or(text).parse::<f64>().ok();
    let parse = |item: &str| match (OUTPUTS[array].1, item.split_once("..")) {
        // A solver that works with intervals may print one.
        ("float", Some((low, high))) => {
            Some(f64::midpoint(float(low)?, float(high)?)).filter(|middle| middle.is_finite()).map(Value::Float)
        }
        ("float", None) => float(item).filter(|value| value.is_finite()).map(Value::Float),
        _ => Value::parse(item).filter(|value| value.as_int().is_some()),
    };
    Some((array, items.map(parse).collect::<Option<_>>()?))
}

/// How far the number that was printed as `text` may be from `number`, which is what it reads as.
fn printing_error(text: &str, number: f64) -> f64 {
    let mantissa = text.split(['e', 'E']).next().unwrap_or_default();
    let digits = mantissa.chars().filter(char::is_ascii_digit).skip_while(|&digit| digit == '0').count();
    10_f64.powf(number.abs().log10().floor() + 1.0 - digits.max(DEFAULT_DIGITS) as f64) / 2.0
}

/// A bound that still holds if the solver's rounding, in computing and in printing, went against us.
fn safe_bound(bound: f64, printing_error: f64, sense: Sense, ty: Type) -> Objective {
    let margin = printing_error + BOUND_TOLERANCE * bound.abs().max(1.0);
    match (ty, sense) {
        (Type::Float, Sense::Minimize) => Objective::Float(bound - margin),
        (Type::Float, Sense::Maximize) => Objective::Float(bound + margin),
        (_, Sense::Minimize) => Objective::Int((bound - margin).ceil() as i64),
        (_, Sense::Maximize) => Objective::Int((bound + margin).floor() as i64),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, sense: Sense) -> Objective {
        let number = text.parse().unwrap();
        safe_bound(number, printing_error(text, number), sense, Type::Int)
    }

    #[test]
    fn a_bound_printed_with_six_digits_never_passes_the_true_one() {
        for truth in (0..4000).map(|step: i64| 999_000 + step.pow(3)).flat_map(|value| [value, -value]) {
            let printed = format!("{:.5e}", truth as f64);
            let (mantissa, exponent) = printed.split_once('e').unwrap();
            let text = format!("{}e+0{exponent}", mantissa.trim_end_matches('0').trim_end_matches('.'));
            assert!(read(&text, Sense::Minimize) <= Objective::Int(truth), "{text} for {truth}");
            assert!(read(&text, Sense::Maximize) >= Objective::Int(truth), "{text} for {truth}");
        }
    }

    #[test]
    fn a_small_bound_stays_exact() {
        for (text, bound) in [("0", 0), ("958", 958), ("-120000", -120_000), ("41.5", 42)] {
            assert_eq!(read(text, Sense::Minimize), Objective::Int(bound));
        }
    }
}
