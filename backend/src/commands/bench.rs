//! `sunlit bench`: races solvers and policies, and reports.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use sunlit_runner::environment::Locations;
use sunlit_system::text;

use crate::bench::{BestKnownTable, BetterOf, Conditions, Contestant, Format, Race, Report, RunResult, open_instances};
use crate::document;
use crate::instances::{InstanceFiles, InstanceFilter, discover};
use crate::job_array::{Role, SlurmArgs};
use crate::journal::{Journal, fingerprint};

const EXAMPLES: &str = "\
Examples:
  sunlit bench models/ -p 2 -t 20000 --sunlit 'default=-f' --solver cp-sat,huub
  sunlit bench models/ -p 2 -t 20000 --command 'plain=minizinc --solver gecode'
  sunlit bench models/ -p 2 --sunlit default --solver cp-sat,cp-sat@8 --better-of rival=cp-sat,cp-sat@8
  sunlit bench --compare default,cp-sat --page report.html";

/// The options of `sunlit bench`.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Folders of models and data. Without any, the results so far are reported
    folders: Vec<PathBuf>,
    /// The file that every run is added to; runs that it already has are not repeated
    #[arg(long, value_name = "FILE", default_value = "bench.jsonl")]
    results: PathBuf,
    #[command(flatten)]
    filter: InstanceFilter,
    /// Use only the instances that were run for this results file, and that nobody settled there
    #[arg(long, value_name = "FILE")]
    open_in: Option<PathBuf>,

    /// `sunlit solve` with these arguments
    #[arg(long, value_name = "NAME[=ARGUMENTS]", value_parser = Contestant::sunlit, help_heading = "Contestants")]
    sunlit: Vec<Contestant>,
    /// Each of these members alone; ID@N has N threads, whatever the cores
    #[arg(long, value_name = "IDS", value_delimiter = ',', help_heading = "Contestants")]
    solver: Vec<String>,
    /// A program that prints MiniZinc's JSON stream. It is given MiniZinc's flags and the files, unless the
    /// command places {files} itself, with {cores} and {ms} as it needs them
    #[arg(long, value_name = "NAME=COMMAND", value_parser = Contestant::command, help_heading = "Contestants")]
    command: Vec<Contestant>,

    /// Cores for each run
    #[arg(short, long, value_name = "N", default_value = "1", help_heading = "Conditions")]
    parallel: NonZeroUsize,
    /// Milliseconds for each run, compiling included
    #[arg(short, long, value_name = "MS", default_value = "20000", help_heading = "Conditions")]
    time_limit: NonZeroU64,
    /// Count CPU time divided by the cores, for a machine that has other work
    #[arg(long, help_heading = "Conditions")]
    cpu_clock: bool,

    /// Report on these contestants only, in this order
    #[arg(long, value_name = "NAMES", value_delimiter = ',', help_heading = "Report")]
    compare: Vec<String>,
    /// Add a contestant that has, on each instance, the best run of these
    #[arg(long, value_name = "NAME=NAMES", value_parser = BetterOf::parse, help_heading = "Report")]
    better_of: Vec<BetterOf>,
    /// Report the gap to the values of this table; by default best-known.tsv in or above the folders
    #[arg(long, value_name = "FILE", help_heading = "Report")]
    best_known: Option<PathBuf>,
    /// What to print
    #[arg(long, value_enum, default_value = "table", help_heading = "Report")]
    format: Format,
    /// Also write a web page with plots
    #[arg(long, value_name = "FILE", help_heading = "Report")]
    page: Option<PathBuf>,
    #[command(flatten)]
    environment: Locations,
    #[command(flatten)]
    slurm: SlurmArgs,
}

/// Makes the runs that are missing, then prints the report.
pub fn run(args: Args) -> Result<ExitCode> {
    args.page.as_deref().map(document::ensure_replaceable).transpose()?;
    let members = args.solver.iter().map(|id| Contestant::member(id));
    let contestants: Vec<_> = args.sunlit.into_iter().chain(members).chain(args.command).collect();
    let table_file = args.best_known.clone().or_else(|| BestKnownTable::beside(&args.folders));
    let table = table_file.as_deref().map(BestKnownTable::read).transpose()?;
    let earlier = args.open_in.as_deref().map(Journal::<RunResult>::read).transpose()?;
    let open = earlier.as_deref().map(open_instances);

    let (mut results, instances) = if args.folders.is_empty() {
        ensure!(contestants.is_empty(), "name the folders of instances to race on");
        let mut results: Vec<RunResult> =
            Journal::read(&args.results).context("there are no folders to race on, and no results to report")?;
        results.retain(|run| open.as_ref().is_none_or(|open| open.contains(run.fingerprint.as_str())));
        let instances = table_file.map(|file| instances_beside(&file, &results)).transpose()?;
        (results, instances.unwrap_or_default())
    } else {
        ensure!(!contestants.is_empty(), "name some contestants with --sunlit, --solver or --command");
        let conditions =
            Conditions { cores: args.parallel.get(), time_limit: args.time_limit.get(), cpu_clock: args.cpu_clock };
        let mut found = discover(&args.folders)?;
        if let Some(open) = &open {
            found.retain(|each| fingerprint(&each.files).is_ok_and(|own| open.contains(own.as_str())));
            ensure!(!found.is_empty(), "no instance of these folders is open in the file of --open-in");
        }
        let instances = args.filter.apply(found);
        let race =
            Race { contestants: &contestants, instances: &instances, conditions, environment: &args.environment };
        let results = match args.slurm.role(&args.results)? {
            Role::Alone => race.run(&args.results)?,
            Role::Coordinator(array) => race.run_as(&array, &args.results)?,
            Role::Task(task) => return race.run_share(&task, &args.results).map(|()| ExitCode::SUCCESS),
        };
        (results, instances)
    };

    args.better_of.iter().try_for_each(|better| better.add_to(&mut results))?;
    let mut report = Report::new(&results, args.compare)?;
    if let Some(table) = table {
        let values = table.of(&instances)?;
        if values.is_empty() && args.best_known.is_some() {
            eprintln!("warning: the table of --best-known lists none of these instances");
        }
        report.measure_against(&values);
    }
    text::print(&report.render(args.format)?)?;
    if let Some(path) = args.page {
        document::save(&path, &report.page())?;
    }
    Ok(ExitCode::SUCCESS)
}

/// The instances of the results' problems, in the folder of a table. Results do not hold their files' paths.
fn instances_beside(table: &Path, results: &[RunResult]) -> Result<Vec<InstanceFiles>> {
    let folder = std::path::absolute(table)?.with_file_name("");
    let mut found =
        discover(&[folder]).context("without folders to race on, --best-known must lie with its instances")?;
    found.retain(|instance| results.iter().any(|run| run.problem == instance.problem));
    Ok(found)
}
