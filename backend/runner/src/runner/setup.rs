//! Turns the options into a portfolio and a configuration for the state machine.

use std::borrow::Cow;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use sunlit_engines::solver::Solver;
use sunlit_portfolio::choices::{Mechanism, PolicyName};
use sunlit_portfolio::kb::KnowledgeBase;
use sunlit_portfolio::record::SavedRun;
use sunlit_portfolio::run::{Config, DEFAULT_WAIT, Mechanisms, Member, Policy};
use sunlit_portfolio::schedule::{Schedule, Slot};
use sunlit_system::{process, text};

use crate::environment::Environment;
use crate::knowledge;
use crate::request::validation::{MAX_CORES, MAX_SECONDS, is_duration};
use crate::request::{PortfolioOptions, RunOptions};
use crate::solvers::Catalogue;
use crate::source_check::ModelText;
use crate::study::{Purpose, StartFile, rounds};

/// How much of the time limit may go to trying solvers that are new, so that one which hangs leaves time to solve.
const TRYOUT_SHARE: f64 = 0.25;

/// Everything about a run that is settled before it starts.
#[derive(Clone)]
pub struct Setup {
    /// With the settings file's defaults filled in.
    pub options: RunOptions,
    /// In the order of the configuration's members.
    pub solvers: Vec<Solver>,
    pub config: Config,
    pub plan: Option<Schedule>,
    pub resumed: Option<SavedRun>,
    pub start: Option<Arc<StartFile>>,
    pub memory_limit: u64,
    /// The user's own. The shipped one is read only if a prediction needs it.
    knowledge: Option<Cow<'static, KnowledgeBase>>,
    /// The program of `--extractor`, and its arguments.
    extractor: Option<(PathBuf, Vec<String>)>,
    /// About solvers that there was no time to try.
    pub warnings: Vec<String>,
}

impl Setup {
    /// `began` is the moment from which the time limit counts, unless nothing is to be solved.
    pub fn new(options: &RunOptions, environment: &Environment, began: Option<Instant>) -> Result<Self> {
        let options = RunOptions { tuning: options.tuning.over(&environment.settings.run)?, ..options.clone() };
        let tuning = &options.tuning;
        options.validate_study()?;
        let time_limit = tuning.time_limit.filter(|&ms| ms > 0).map(|ms| (ms as f64 / 1000.0).min(MAX_SECONDS));
        let tryouts =
            time_limit.filter(|_| !options.cpu_clock).map(|limit| Duration::from_secs_f64(limit * TRYOUT_SHARE));
        let catalogue = environment.catalogue_by(began.zip(tryouts).map(|(began, tryouts)| began + tryouts))?;
        let untried = catalogue.unusable.iter().filter(|solver| solver.is_untried() && tuning.portfolio.is_none());
        let warnings = untried.map(|solver| format!("{} is left out: {}", solver.id, solver.reason)).collect();
        let solvers = portfolio(tuning, &catalogue)?;
        let can_repeat = !options.study.deterministic || solvers.iter().any(rounds::is_repeatable);
        ensure!(can_repeat, "--deterministic needs CP-SAT, Huub or local in the portfolio");
        let require = |id: &str, place: &str| {
            catalogue.get(id).with_context(|| format!("in {place}"))?;
            ensure!(solvers.iter().any(|solver| solver.id == id), "{place} names {id}, which is not in the portfolio");
            Ok(())
        };
        let plan = options.plan.as_deref().map(read_plan).transpose()?;
        let presolve = tuning.presolve.iter().flatten().map(|slot| static_slot(slot)).collect::<Result<Vec<_>>>()?;
        plan.iter()
            .flat_map(|plan| plan.cores.iter().flatten())
            .try_for_each(|slot| require(&slot.solver, "the plan"))?;
        presolve.iter().try_for_each(|slot| require(&slot.solver, "--presolve"))?;
        tuning.backup.iter().try_for_each(|backup| require(backup, "--backup"))?;
        let knowledge = tuning.kb.as_deref().map(|path| knowledge::load(Some(path))).transpose()?;
        let extractor = tuning.extractor.as_deref().map(find_extractor).transpose()?;

        let cores = tuning.parallel.or(plan.as_ref().map(|plan| plan.cores.len())).filter(|&cores| cores > 0);
        let policy = policy(tuning);
        let config = Config {
            time_limit,
            policy,
            presolve,
            // Left to itself, the default would rather give a strong solver threads than run every weak one.
            always_predict: plan.is_some() || (policy != Policy::Sunny && solvers.len() == catalogue.usable.len()),
            solutions: options.wanted_solutions(),
            confirm: tuning.confirm,
            gap: tuning.gap,
            ..Config::new(
                cores.unwrap_or_else(process::available_cores),
                solvers.iter().map(|solver| member(solver, tuning)).collect(),
            )
        };
        let default_memory = || process::memory_limit().map_or(u64::MAX, |bytes| bytes / 10 * 9);
        let memory_limit = tuning
            .memory_limit
            .filter(|&megabytes| megabytes > 0)
            .map_or_else(default_memory, |megabytes| megabytes.saturating_mul(1 << 20));
        let resumed = options.resume.as_deref().map(read_record).transpose()?;
        let start = options.study.start_from.as_deref().map(StartFile::read).transpose()?.map(Arc::new);
        Ok(Self { options, solvers, config, plan, resumed, start, memory_limit, knowledge, extractor, warnings })
    }

    /// The same for one stage of a study, which ends at `end` seconds into the run.
    pub fn for_stage(&self, purpose: Purpose, end: Option<f64>) -> Self {
        let mut stage = self.clone();
        let Self { options, config, .. } = &mut stage;
        // The model has these bounds already, and only the study's result is checked against the source.
        (options.lower_bound, options.upper_bound, options.no_source_check) = (None, None, true);
        options.no_second_opinion |= matches!(purpose, Purpose::Repair | Purpose::Distance);
        let is_own = matches!(purpose, Purpose::Model | Purpose::TieBreak);
        options.study.target = options.study.target.filter(|_| is_own);
        config.gap = config.gap.filter(|_| (is_own || purpose == Purpose::Goal) && options.study.diverse.is_none());
        config.time_limit = end;
        stage
    }

    /// Whether the run lists solutions of the model with this text.
    pub fn enumerates(&self, text: &ModelText) -> bool {
        self.config.solutions > 1 && !text.optimizes()
    }

    pub fn wants_opinions(&self) -> bool {
        !self.options.no_second_opinion && self.config.policy != Policy::Sunny
    }

    pub fn knowledge(&self) -> &KnowledgeBase {
        self.knowledge.as_deref().unwrap_or_else(|| KnowledgeBase::embedded())
    }

    /// The user's extractor, still without the FlatZinc file.
    pub fn extractor(&self) -> Option<Command> {
        let (program, arguments) = self.extractor.as_ref()?;
        let mut command = Command::new(program);
        command.args(arguments);
        Some(command)
    }
}

fn portfolio(tuning: &PortfolioOptions, catalogue: &Catalogue) -> Result<Vec<Solver>> {
    let mut solvers = match &tuning.portfolio {
        Some(ids) => catalogue.select(ids)?,
        None => catalogue.usable.clone(),
    };
    ensure!(!solvers.is_empty(), "the portfolio has no solver");
    for entry in tuning.solver_option.iter().flatten() {
        let (id, option) =
            entry.split_once('=').with_context(|| format!("--solver-option {entry}: expected SOLVER=OPTION"))?;
        catalogue.get(id).context("in --solver-option")?;
        let words = shlex::split(option).with_context(|| format!("--solver-option {entry}: a quote is not closed"))?;
        solvers.iter_mut().filter(|solver| solver.id == id).for_each(|solver| solver.options.extend(words.clone()));
    }
    Ok(solvers)
}

fn policy(tuning: &PortfolioOptions) -> Policy {
    let uses = |mechanism| !tuning.without.iter().flatten().any(|&off| off == mechanism);
    match tuning.policy {
        Some(PolicyName::Sunny) => Policy::Sunny,
        Some(PolicyName::Default) | None => Policy::Cooperative(Mechanisms {
            sharing: uses(Mechanism::Sharing),
            bounds: uses(Mechanism::Bounds),
            lns: uses(Mechanism::Lns),
            probes: uses(Mechanism::Probes),
            adaptation: uses(Mechanism::Adaptation),
        }),
    }
}

fn member(solver: &Solver, tuning: &PortfolioOptions) -> Member {
    Member {
        id: solver.id.clone(),
        engine: format!("{:?}", solver.engine),
        capabilities: solver.capabilities.clone(),
        wait: solver.wait.or(tuning.wait).unwrap_or(DEFAULT_WAIT),
        restart: solver.restart.or(tuning.restart),
        max_restarts: solver.max_restarts.or(tuning.max_restarts).unwrap_or(u32::MAX),
    }
}

fn static_slot(text: &str) -> Result<Slot> {
    let slot = text.split_once('=').and_then(|(solver, seconds)| {
        Some(Slot {
            solver: solver.trim().into(),
            seconds: seconds.trim().parse().ok().filter(|&seconds| is_duration(seconds))?,
        })
    });
    slot.with_context(|| format!("--presolve {text}: expected SOLVER=SECONDS"))
}

fn find_extractor(line: &str) -> Result<(PathBuf, Vec<String>)> {
    let words = shlex::split(line).context("--extractor: a quote is not closed")?;
    let (program, arguments) = words.split_first().context("--extractor names no program")?;
    let program = which::which(program).with_context(|| format!("--extractor: there is no program {program}"))?;
    Ok((program, arguments.to_vec()))
}

fn read_text(path: &Path) -> Result<String> {
    Ok(text::decode(&fs::read(path)?))
}

fn read_plan(path: &Path) -> Result<Schedule> {
    let read = || {
        let plan: Schedule = serde_json::from_str(&read_text(path)?)?;
        ensure!(plan.cores.len() <= MAX_CORES, "it has more than {MAX_CORES} cores");
        ensure!(
            plan.cores.iter().flatten().all(|slot| is_duration(slot.seconds)),
            "a slot must last 0 to {MAX_SECONDS} seconds"
        );
        Ok(plan)
    };
    read().with_context(|| format!("cannot use the plan {}", path.display()))
}

fn read_record(path: &Path) -> Result<SavedRun> {
    read_text(path)
        .and_then(|text| Ok(SavedRun::from_json(&text)?))
        .with_context(|| format!("cannot resume from {}", path.display()))
}
