//! Measures solvers on instances, into a knowledge base that is saved after every run.

mod measure;
mod prepare;

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use anyhow::Result;
use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use sunlit_model::objective::Sense;
use sunlit_portfolio::kb::{Instance, KnowledgeBase, Member, Run};
use sunlit_runner::environment::{Environment, Locations};

use crate::features::Extractor;
use crate::instances::InstanceFiles;
use crate::journal::fingerprint;

/// With a cap on instances for each problem, a problem is given up after this many could not be flattened.
const FLATTENING_TRIES: usize = 3;

/// A member to measure.
pub struct Entrant {
    /// The solver and its threads.
    pub member: Member,
    /// The solver's version.
    pub version: String,
}

/// Which recorded runs to make again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Redo {
    /// Those that crashed, were refused or were wrong
    Failed,
    /// Every run of the portfolio
    All,
}

/// What to measure, and how.
pub struct Collection<'a> {
    /// Who runs.
    pub entrants: Vec<Entrant>,
    /// For each run, in CPU time for each thread.
    pub limit: Duration,
    /// An instance that takes more CPU time than this to flatten is left out.
    pub flatten_limit: Duration,
    /// The most instances of one problem.
    pub per_problem: Option<usize>,
    /// How many runs go on at once.
    pub jobs: usize,
    /// Gives the features.
    pub extractor: Extractor<'a>,
    /// Whether the features of known instances are extracted again.
    pub refresh: bool,
    /// Which recorded runs are made again.
    pub redo: Option<Redo>,
    /// An existing folder for the flat files.
    pub keep_flat: Option<PathBuf>,
    /// Where MiniZinc and the solvers are.
    pub environment: Locations,
    /// The same, loaded.
    pub machine: &'a Environment,
}

/// An instance that may be measured.
struct Candidate {
    files: InstanceFiles,
    digest: String,
    /// The base's entry, if it is for these very files.
    known: Option<Instance>,
}

/// The base, its file, and how far the work is.
struct Ledger<'a> {
    base: Mutex<KnowledgeBase>,
    path: &'a Path,
    progress: ProgressBar,
}

impl Collection<'_> {
    /// Makes the runs that `base` lacks on `problems`, each a list of instances in the order to take them in.
    pub fn run(&self, base: KnowledgeBase, problems: Vec<Vec<InstanceFiles>>, path: &Path) -> Result<KnowledgeBase> {
        let problems =
            problems.into_iter().map(|instances| candidates(&base, instances)).collect::<Result<Vec<_>>>()?;
        let planned: usize = problems.iter().map(|candidates| self.planned_runs(candidates)).sum();
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} runs")?;
        let ledger =
            Ledger { base: Mutex::new(base), path, progress: ProgressBar::new(planned as u64).with_style(style) };
        let queue = Mutex::new(problems.iter());
        let work = || {
            let mut taken = std::iter::from_fn(|| lock(&queue).next());
            let result = taken.try_for_each(|candidates| self.collect_problem(candidates, &ledger));
            result.inspect_err(|_| taken.for_each(drop))
        };
        std::thread::scope(|scope| {
            let workers: Vec<_> = (0..self.jobs).map(|_| scope.spawn(work)).collect();
            workers
                .into_iter()
                .try_for_each(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })?;
        ledger.progress.finish_and_clear();
        Ok(ledger.base.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    fn planned_runs(&self, candidates: &[Candidate]) -> usize {
        candidates
            .iter()
            .take(self.per_problem.unwrap_or(usize::MAX))
            .map(|candidate| self.wanted(candidate).len())
            .sum()
    }

    /// The entrants that have no run on `candidate`, or one that should be made again.
    fn wanted(&self, candidate: &Candidate) -> Vec<&Entrant> {
        let is_done = |instance: &Instance, run: &Run| match (self.redo, &run.failure) {
            (Some(Redo::All), _) | (Some(Redo::Failed), Some(_)) => false,
            (None, Some(_)) => true,
            (_, None) => run.trace.settled_at(instance.sense).is_some() || run.limit >= self.limit.as_secs_f64(),
        };
        let known = candidate.known.as_ref();
        let has_run =
            |entrant: &Entrant| known.is_some_and(|of| of.run(&entrant.member).is_some_and(|run| is_done(of, run)));
        self.entrants.iter().filter(|entrant| !has_run(entrant)).collect()
    }

    fn collect_problem(&self, candidates: &[Candidate], ledger: &Ledger) -> Result<()> {
        let (mut taken, mut skipped, mut runs) = (0, 0, 0);
        for candidate in candidates {
            if self.per_problem.is_some_and(|most| taken >= most || skipped >= FLATTENING_TRIES) {
                break;
            }
            let (name, wanted) = (&candidate.files.name, self.wanted(candidate));
            if !wanted.is_empty() || self.refresh {
                let prepared =
                    match prepare::prepare(self, &candidate.files, &candidate.digest, candidate.known.as_ref()) {
                        Ok(prepared) => prepared,
                        Err(error) => {
                            ledger.progress.suspend(|| eprintln!("{name} is left out: {error:#}"));
                            skipped += 1;
                            continue;
                        }
                    };
                ledger.admit(&prepared)?;
                for entrant in wanted {
                    let run = measure::measure(self, entrant, &prepared.path)?;
                    ledger.enter(&prepared, Some(run))?;
                    ledger.announce(name, &entrant.member);
                    runs += 1;
                }
            }
            taken += 1;
        }
        ledger.progress.dec_length(self.planned_runs(candidates).saturating_sub(runs) as u64);
        Ok(())
    }
}

/// The instances of one problem, those that the base knows first.
fn candidates(base: &KnowledgeBase, instances: Vec<InstanceFiles>) -> Result<Vec<Candidate>> {
    let candidate = |mut files: InstanceFiles| {
        let digest = fingerprint(&files.files)?;
        let is_same = |known: &&Instance| known.digest.as_ref() == Some(&digest) && known.problem == files.problem;
        let known = base.instances.iter().filter(is_same).max_by_key(|known| known.name == files.name).cloned();
        files.name = known.as_ref().map_or(files.name, |known| known.name.clone());
        Ok(Candidate { files, digest, known })
    };
    let mut candidates = instances.into_iter().map(candidate).collect::<Result<Vec<_>>>()?;
    let mut digests = std::collections::BTreeSet::new();
    candidates.retain(|candidate| digests.insert(candidate.digest.clone()));
    candidates.sort_by_key(|candidate| candidate.known.is_none());
    Ok(candidates)
}

impl Ledger<'_> {
    /// Records an instance before its runs, and sets aside any other that had its name.
    fn admit(&self, prepared: &prepare::Prepared) -> Result<()> {
        super::set_aside_replaced(&lock(&self.base), std::slice::from_ref(&prepared.instance), self.path)?;
        self.enter(prepared, None)
    }

    /// Records an instance and perhaps a run on it, and saves the base.
    fn enter(&self, prepared: &prepare::Prepared, run: Option<Run>) -> Result<()> {
        let mut base = lock(&self.base);
        let features = base.feature_row(prepared.features.iter());
        base.enter(Instance { features, runs: run.into_iter().collect(), ..prepared.instance.clone() });
        base.drop_unknown_features();
        super::save(&base, self.path)
    }

    /// Prints a run as it was recorded, which is as a failure if an earlier run refutes it.
    fn announce(&self, name: &str, member: &Member) {
        let recorded = |instance: &Instance| Some(summary(instance.run(member)?, instance.sense));
        let summary = lock(&self.base).instances.iter().find(|of| of.name == name).and_then(recorded);
        let summary = format!("{name}  {member}  {}", summary.unwrap_or_default());
        self.progress.inc(1);
        let (done, planned) = (self.progress.position(), self.progress.length().unwrap_or_default());
        let left = HumanDuration(self.progress.elapsed().mul_f64(planned.saturating_sub(done) as f64 / done as f64));
        self.progress.suspend(|| eprintln!("[{done}/{planned}, {left:#} left] {summary}"));
    }
}

fn summary(run: &Run, sense: Option<Sense>) -> String {
    match (&run.failure, run.trace.settled_at(sense), run.trace.objective_at(f64::MAX)) {
        (Some(reason), ..) => format!("failed: {reason}"),
        (None, Some(seconds), _) => format!("settled in {seconds} s"),
        (None, None, Some(objective)) => format!("found {objective}"),
        (None, None, None) => "no answer".into(),
    }
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
