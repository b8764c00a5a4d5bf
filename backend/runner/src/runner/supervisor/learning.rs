//! The prediction's way into the run, and with `--learn` the run's way into later predictions.

use std::thread;

use anyhow::Result;
use sunlit_portfolio::event::{Outcome, Verdict};
use sunlit_portfolio::run::{Input, Policy};

use super::Supervisor;
use crate::runner::inbox::Message;
use crate::runner::notebook::Notebook;
use crate::runner::predicting::{self, Foresight};

impl Supervisor<'_> {
    pub(super) fn start_predicting(&mut self, portfolio: Vec<String>) {
        let Some((problem, _)) = &self.loaded else { return };
        let experience = self.notebook().map(|notebook| notebook.read()).transpose();
        let (problem, setup, remote) = (problem.clone(), self.setup.clone(), self.remote.clone());
        let experience = experience.unwrap_or_else(|error| {
            self.warn(format!("earlier runs are not used: {error:#}"));
            None
        });
        let mut extractor = setup.extractor();
        extractor.as_mut().map(|command| self.workspace.enlist(command));
        thread::spawn(move || {
            let foresight = predicting::predict(&problem, &setup, &portfolio, extractor, experience.as_ref());
            remote.send(Message::Predicted(foresight.map(Box::new)))
        });
    }

    pub(super) fn take_prediction(&mut self, foresight: Result<Box<Foresight>>) {
        let Foresight { features, prediction, prior } = foresight.map(|foresight| *foresight).unwrap_or_else(|error| {
            self.warn(format!("no prediction, so the strongest solvers run: {error:#}"));
            Foresight::default()
        });
        if prior.own_runs > 0 {
            self.log(format!("earlier runs of this model that count: {}", prior.own_runs));
        }
        self.features = features;
        self.run.expect(prior);
        let schedule = self.setup.plan.clone().unwrap_or(prediction.schedule);
        self.feed(Input::Predicted { schedule, ranking: prediction.ranking }, None);
    }

    pub(super) fn learn(&mut self, verdict: &Verdict) {
        // Without a prediction there was no choice of solvers to learn about.
        let is_telling = verdict.outcome != Outcome::Error && self.features.iter().len() > 0;
        let lesson = self.notebook().filter(|_| is_telling).and_then(|notebook| Some((notebook, self.run.lesson()?)));
        let Some((notebook, lesson)) = lesson else { return };
        if let Err(error) = notebook.add(lesson, &self.features, &self.request.model.title()) {
            self.warn(format!("nothing is learned from this run: {error:#}"));
        }
    }

    /// Listing solutions, going on from a saved run and the stages of a study are other work than solving the model.
    fn notebook(&self) -> Option<Notebook> {
        let (setup, text) = (&self.setup, &self.compiler.as_ref()?.text);
        let is_plain = !setup.enumerates(text) && setup.resumed.is_none() && self.studying.stage.is_none();
        (setup.options.tuning.learn == Some(true) && setup.config.policy != Policy::Sunny && is_plain)
            .then(|| Notebook::of(self.environment.home(), text))
    }
}
