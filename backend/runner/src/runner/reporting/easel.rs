//! Draws the best solution for the playground.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use sunlit_picture::{Drawing, Painter, Requests};
use sunlit_system::text;

use crate::input::Inputs;
use crate::runner::problem::{FlatProblem, Solution};

/// A painter holds a copy of the model, which for a larger one is not worth the memory.
const MOST_CONSTRAINTS: usize = 1_000_000;

#[derive(Default)]
pub struct Easel {
    pub requests: Requests,
    pub problem: Option<Arc<FlatProblem>>,
    pub best: Option<Arc<Solution>>,
    sources: Vec<PathBuf>,
    painter: Option<Painter>,
    /// What the model's `vis_*` calls made of the latest output.
    requested: Vec<Drawing>,
}

impl Easel {
    pub fn new(inputs: &Inputs) -> Self {
        Self { sources: [&inputs.files[..], &inputs.models, &inputs.data].concat(), ..Self::default() }
    }

    /// Forgets the flat problem and its solutions.
    pub fn clear(&mut self) {
        *self = Self { sources: std::mem::take(&mut self.sources), ..Self::default() };
    }

    pub fn take_output(&mut self, text: &str, seconds: f64) {
        self.requested = self.requests.draw(text, seconds);
    }

    /// Finds the model's structure, once there is a solution to draw. A file that cannot be read only costs labels.
    pub fn prepare(&mut self) {
        let (Some(problem), Some(_), None) = (&self.problem, &self.best, &self.painter) else { return };
        if problem.model.constraints.len() <= MOST_CONSTRAINTS {
            let read = |path: &Path| text::decode(&fs::read(path).unwrap_or_default());
            let ozn = problem.source.as_ref().map(|source| read(&source.output_model)).unwrap_or_default();
            let sources: Vec<_> = self.sources.iter().map(|path| read(path)).collect();
            self.painter = Some(Painter::new(problem.model.clone(), &ozn, &sources));
        }
    }

    pub fn drawings(&self) -> Vec<serde_json::Value> {
        let found = self.painter.as_ref().zip(self.best.as_ref()).map(|(painter, best)| painter.draw(&best.assignment));
        self.requested.iter().chain(found.iter().flatten()).map(|drawing| serde_json::json!(drawing)).collect()
    }
}
