//! CP-SAT at work on one small model after another, for the neighbourhood search.

use std::path::PathBuf;

use anyhow::Result;
use sunlit_improve::lns::Attempt;
use sunlit_model::flatzinc::{IntSet, Model, Term};
use sunlit_model::lower::lower;

use super::helper::{Call, Helper, Progress, Status};
use super::parameters;
use super::translate::{Question, supports, translate};

/// Domains are cut here, so that sums do not overflow. What is found so proves nothing anyway.
const CLAMP: i64 = 1 << 50;

pub struct Subsolver {
    python: PathBuf,
    /// It starts with the first search.
    helper: Option<Helper>,
    searches: u64,
    cpu_seconds: f64,
}

impl Subsolver {
    pub fn new(python: PathBuf, seed: u64) -> Self {
        Self { python, helper: None, searches: seed, cpu_seconds: 0.0 }
    }

    /// What the helper has used so far.
    pub fn cpu_seconds(&self) -> f64 {
        self.cpu_seconds
    }

    /// Optimises from the solution in `hint` for about `seconds`, and gives the values of the `wanted` terms.
    pub fn improve(&mut self, model: Model, hint: Vec<(Term, i64)>, wanted: &[Term], seconds: f64) -> Result<Attempt> {
        let model = &lower(model, &supports)?.model;
        let problem = Question { model, reported: wanted, wanted: IntSet::UNBOUNDED, hint, all_solutions: false };
        let translation = translate(&problem, CLAMP);
        self.searches = self.searches.wrapping_add(1);
        let request = Call {
            parameters: &parameters::for_neighbourhood(seconds, self.searches, &translation),
            reported: &translation.reported.iter().map(|view| view.variable).collect::<Vec<_>>(),
            model: &translation.text,
        };
        let (mut best, before) = (None, self.cpu_seconds);
        let helper = match &mut self.helper {
            Some(helper) => helper,
            absent => absent.insert(Helper::start(&self.python)?),
        };
        let status = helper.solve(&request, |progress| match progress {
            Progress::Solution(values) => best = Some(values),
            Progress::Statistic("cpuTime", seconds) => self.cpu_seconds = seconds.parse().unwrap_or(before),
            _ => {}
        })?;
        let read = |raw: Vec<i64>| {
            translation.reported.iter().zip(raw).map(|(view, raw)| view.as_constant().unwrap_or(raw)).collect()
        };
        Ok(Attempt { values: best.map(read), searched_out: matches!(status, Status::Complete) })
    }
}
