//! `sunlit kb collect`: measures solvers on folders of instances.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use sunlit_engines::solver::Solver;
use sunlit_portfolio::features::STRUCTURAL;
use sunlit_portfolio::kb::{KnowledgeBase, Member};
use sunlit_runner::environment::{Environment, Locations};
use sunlit_runner::solvers::Catalogue;
use sunlit_system::files;

use super::info;
use crate::features::{Extractor, FeatureSet, SetName};
use crate::instances::{InstanceFiles, InstanceFilter, discover};
use crate::job_array::{ArrayTask, Role, SlurmArgs};
use crate::knowledge::collect::{Collection, Entrant, Redo};
use crate::knowledge::{self, Lock};

/// The options of `sunlit kb collect`.
#[derive(clap::Args)]
pub struct Args {
    /// Folders of models and data
    #[arg(required = true)]
    folders: Vec<PathBuf>,
    /// The base to write. If it exists, only the runs that it lacks are made
    #[arg(short, long, value_name = "FILE", default_value = "kb.jsonl")]
    output: PathBuf,
    /// Begin a new base with the shipped one's instances, in place of none
    #[arg(long)]
    extend: bool,
    /// The solvers to measure, each as ID or ID@THREADS; by default all, on one thread
    #[arg(long, value_name = "IDS", value_delimiter = ',')]
    portfolio: Vec<String>,
    /// CPU milliseconds for each thread of a run; by default the base's limit, or 20000 for an empty base
    #[arg(short, long, value_name = "MS")]
    time_limit: Option<NonZeroU64>,
    /// Leave out an instance that takes more CPU milliseconds than this to flatten
    #[arg(long, value_name = "MS", default_value = "60000")]
    flatten_limit: NonZeroU64,
    #[command(flatten)]
    filter: InstanceFilter,
    /// How many problems are worked on at once
    #[arg(short, long, value_name = "N", default_value = "1")]
    jobs: NonZeroUsize,
    /// The features to record [default: structural-1, or one-pass to go on with a base that lacks those]
    #[arg(long, value_enum)]
    features: Option<SetName>,
    /// Extract the features of known instances again, keeping their runs
    #[arg(long)]
    refresh: bool,
    /// Make recorded runs again
    #[arg(long, value_enum, value_name = "WHICH")]
    redo: Option<Redo>,
    /// Keep the flattened instances in this folder, and use them again
    #[arg(long, value_name = "FOLDER")]
    keep_flat: Option<PathBuf>,
    #[command(flatten)]
    environment: Locations,
    #[command(flatten)]
    slurm: SlurmArgs,
}

pub fn run(args: Args) -> Result<()> {
    let machine = Environment::load(&args.environment)?;
    let entrants = entrants(&machine.catalogue()?, &args.portfolio)?;
    let problems = args.filter.candidates(discover(&args.folders)?);
    let role = args.slurm.role(&args.output)?;
    let _lock = Lock::take(if let Role::Task(task) = &role { &task.part } else { &args.output })?;
    let beginning = || if args.extend { KnowledgeBase::embedded().clone() } else { KnowledgeBase::default() };
    let mut base = knowledge::load_earlier(&args.output)?.unwrap_or_else(beginning);
    let usual_limit = Duration::from_secs_f64(if base.members().is_empty() { 20.0 } else { base.limit() });
    let compiler = machine.minizinc().map_or(String::new(), |minizinc| format!(" and MiniZinc {}", minizinc.version));
    base.note_source(format!("Measured by the CPU clock with Sunlit {}{compiler}.", env!("CARGO_PKG_VERSION")));
    if let Some(folder) = &args.keep_flat {
        files::create_folder(folder)?;
    }
    // Features that only the new instances had would set them apart.
    let is_structural = base.instances.is_empty() || base.feature_names.iter().any(|name| name == STRUCTURAL[0].0);
    let usual_set = if is_structural { SetName::Structural } else { SetName::Published(FeatureSet::OnePass) };
    let collection = Collection {
        entrants,
        limit: args.time_limit.map_or(usual_limit, |limit| Duration::from_millis(limit.get())),
        flatten_limit: Duration::from_millis(args.flatten_limit.get()),
        per_problem: args.filter.per_problem,
        jobs: args.jobs.get(),
        extractor: Extractor::named(args.features.unwrap_or(usual_set), None, &machine)?,
        refresh: args.refresh,
        redo: args.redo,
        keep_flat: args.keep_flat,
        environment: args.environment,
        machine: &machine,
    };
    let base = match role {
        Role::Alone => collection.run(base, problems, &args.output)?,
        Role::Task(task) => return run_task(&collection, base, problems, &task),
        Role::Coordinator(array) => {
            let threads = collection.entrants.iter().map(|entrant| entrant.member.threads).max().unwrap_or(1);
            array.run(threads * collection.jobs, |parts| {
                for part in parts {
                    let part = knowledge::load(Some(&part))?.into_owned();
                    knowledge::set_aside_replaced(&base, &part.instances, &args.output)?;
                    base.merge(part);
                }
                knowledge::save(&base, &args.output).map(|()| base)
            })?
        }
    };
    ensure!(!base.instances.is_empty(), "no instance could be measured");
    let (asked, usual) = (collection.limit.as_secs_f64(), base.limit());
    if args.time_limit.is_some() && (asked - usual).abs() >= 0.001 {
        eprintln!("Most runs in this base had {usual} s, so all are judged at that limit and not at {asked} s.");
    }
    let output = args.output.to_string_lossy();
    eprintln!("{output} holds {}. Solve with it by adding --kb {}", info::extent(&base), shlex::try_quote(&output)?);
    Ok(())
}

/// A part holds its own problems only, so that merging it cannot undo another task's work.
fn run_task(
    collection: &Collection,
    mut base: KnowledgeBase,
    problems: Vec<Vec<InstanceFiles>>,
    task: &ArrayTask,
) -> Result<()> {
    let problems = task.share(problems);
    base.instances.retain(|instance| problems.iter().any(|own| own[0].problem == instance.problem));
    if let Some(part) = knowledge::load_earlier(&task.part)? {
        base.merge(part);
    }
    collection.run(base, problems, &task.part).map(drop)
}

fn entrants(catalogue: &Catalogue, portfolio: &[String]) -> Result<Vec<Entrant>> {
    let entrant = |solver: &Solver, threads| Entrant {
        member: Member { solver: solver.id.clone(), threads },
        version: solver.version.clone(),
    };
    if portfolio.is_empty() {
        return Ok(catalogue.usable.iter().map(|solver| entrant(solver, 1)).collect());
    }
    let named = |text: &String| {
        let (id, threads) = text.trim().split_once('@').unwrap_or((text.trim(), "1"));
        let threads =
            threads.parse::<NonZeroUsize>().with_context(|| format!("`{text}` is not ID or ID@THREADS"))?.get();
        let solver = catalogue.get(id)?;
        ensure!(threads == 1 || solver.capabilities.parallel, "{id} cannot use several threads");
        Ok(entrant(solver, threads))
    };
    portfolio.iter().map(named).collect()
}
