//! Reads the flat model, off the runner's thread, and hands it to the state machine.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, ensure};
use sunlit_portfolio::record::SavedRun;
use sunlit_portfolio::run::{Input, ModelSummary, Resumed};

use super::Supervisor;
use super::checking::SourceChecks;
use crate::minizinc::Driver;
use crate::runner::inbox::{Message, Remote};
use crate::runner::predicting;
use crate::runner::problem::{FlatProblem, Solution};
use crate::runner::refusals::refusals;
use crate::runner::reporting::{Notice, Notices};
use crate::runner::setup::Setup;
use crate::runner::vetting::Vetter;
use crate::source_check::Checker;
use crate::study::names::Data;
use crate::study::{Start, Study, refusal};

#[derive(Debug, thiserror::Error)]
#[error("the run was saved for another model, other data or other options ({0})")]
pub struct AnotherModel(String);

impl Supervisor<'_> {
    pub(super) fn loader(&self, namer: Option<Arc<Checker>>) -> Loader {
        let (setup, folder, resumes) = (self.setup.clone(), self.workspace.path().into(), !self.has_withdrawn);
        Loader { setup, folder, resumes, namer, remote: self.remote.clone(), notices: self.notices.clone() }
    }

    pub(super) fn take_problem(
        &mut self,
        problem: Arc<FlatProblem>,
        resumed: Option<Solution>,
        study: Option<Box<Study>>,
    ) {
        if let Some(compiler) = &self.compiler {
            self.checks = SourceChecks::new(&problem, self.clock.now() - compiler.began);
        }
        self.start_search_limit();
        let Some(study) = study else { return self.begin_search(problem, resumed) };
        self.loaded = Some((problem.clone(), Vetter::new(problem)));
        (self.studying.waiting, self.progressed) = (Some((study, resumed)), self.clock.now());
    }

    /// From now on it is the time limit, unless that ends earlier.
    fn start_search_limit(&mut self) {
        let Some(end) = self.setup.options.search_seconds().map(|seconds| self.clock.now() + seconds) else { return };
        let setup = Arc::make_mut(&mut self.setup);
        setup.config.time_limit = Some(setup.config.time_limit.map_or(end, |limit| limit.min(end)));
        let step = self.run.start_over_with(setup.config.clone(), setup.wants_opinions());
        self.apply(step, None);
    }

    pub(super) fn begin_search(&mut self, problem: Arc<FlatProblem>, resumed: Option<Solution>) {
        let summary = ModelSummary {
            sense: problem.model.goal.sense(),
            ideal: problem.model.ideal(),
            refusals: refusals(&problem, &self.setup).into_iter().collect(),
            resumed: resumed
                .as_ref()
                .map(|solution| Resumed { objective: solution.objective, checked: solution.checked }),
        };
        let mut survey = predicting::survey(&problem.model, &self.setup);
        let is_same_model = |saved: &&SavedRun| {
            self.studying.stage.is_none() && saved.record.fingerprint.as_deref() == Some(problem.fingerprint())
        };
        let saved = self.setup.resumed.as_ref().filter(is_same_model).filter(|_| !self.has_withdrawn);
        survey.saved_bound = saved.and_then(|saved| saved.additions.bound);
        self.run.survey(survey);
        let mut vetter = Vetter::new(problem.clone());
        if let Some(solution) = &resumed {
            vetter.is_new(solution);
        }
        self.loaded = Some((problem, vetter));
        self.feed(Input::Compiled(summary), resumed.map(|solution| (solution, None)));
    }
}

pub struct Loader {
    setup: Arc<Setup>,
    folder: PathBuf,
    /// Whether the solution of a saved run is still wanted.
    resumes: bool,
    namer: Option<Arc<Checker>>,
    remote: Remote,
    notices: Notices,
}

impl Loader {
    pub fn load(self, file: &Path, driver: Option<Driver>) {
        let loaded = FlatProblem::load(file, &self.setup.options, &self.folder).and_then(|mut problem| {
            problem.source.clone_from(&self.namer);
            let resumed = self.resumed_solution(&problem).context("cannot resume")?;
            let study = Study::of(&problem.model, &self.setup.options, self.start(&problem)?)?;
            Ok((Arc::new(problem), resumed, study.map(Box::new)))
        });
        let problem = loaded.as_ref().ok().map(|(problem, ..)| problem.clone());
        if let Some(problem) = &problem {
            self.notices.send(Notice::Problem(problem.clone(), driver));
        }
        self.remote.send(Message::Loaded(loaded));
        // Solvers need not wait for this, and the first check then need not either.
        if let Some(problem) = problem {
            problem.derivation();
            self.setup.options.save.as_ref().map(|_| problem.names());
        }
    }

    fn start(&self, problem: &FlatProblem) -> Result<Option<Start>> {
        let Some(file) = &self.setup.start else { return Ok(None) };
        let names = problem.names().with_context(|| refusal(&file.path))?;
        let start =
            |values| Start::new(&file.path, values, &self.setup.options.study.keep, &problem.model, names).map(Some);
        let Some(record) = &file.nameless else { return start(&file.values) };
        let solution = record.solution.clone().filter(|_| record.fingerprint.as_deref() == Some(problem.fingerprint()));
        match solution.and_then(|values| problem.check(values).ok()) {
            Some(solution) => start(&Data::of_dzn(&names.write(&solution.assignment))?),
            None if !file.values.is_empty() => start(&file.values),
            None => Err(AnotherModel(record.name.clone())).with_context(|| {
                format!(
                    "{}, which has no names; add them with --resume and --save on its own data",
                    refusal(&file.path)
                )
            }),
        }
    }

    fn resumed_solution(&self, problem: &FlatProblem) -> Result<Option<Solution>> {
        let Some(SavedRun { record, .. }) = self.setup.resumed.as_ref().filter(|_| self.resumes) else {
            return Ok(None);
        };
        let is_same = record.fingerprint.as_ref().is_none_or(|fingerprint| fingerprint == problem.fingerprint());
        ensure!(is_same, AnotherModel(record.name.clone()));
        let solution = record.solution.clone().map(|values| problem.check(values)).transpose();
        solution.map_err(|violation| anyhow!("the saved solution is not one: {violation}"))
    }
}
