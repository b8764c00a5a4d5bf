//! `sunlit features`: the features of one instance, or of many in parallel.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use anyhow::{Result, ensure};
use sunlit_runner::environment::{Environment, Locations};
use sunlit_runner::input::FileKind;
use sunlit_system::{process, text};

use crate::features::{Extractor, Format, Row, SetName};
use crate::flags::ModelArgs;
use crate::{instances, progress_bar};

#[derive(clap::Args)]
#[command(after_help = "\
Each FlatZinc or XCSP file is an instance, and so is each one found in a folder. The other files together are one.

Examples:
  sunlit features model.mzn data.dzn
  sunlit features model.mzn data/*.dzn --each --set static --format csv
  sunlit features benchmarks/ --format arff > feature_values.arff")]
pub struct Args {
    /// Which features
    #[arg(long, value_enum, default_value = "all")]
    set: SetName,
    /// How to print them
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
    /// Take each data file as an instance of the model
    #[arg(long)]
    each: bool,
    /// How many instances to work on at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    parallel: Option<NonZeroUsize>,
    /// Give up on an instance whose flattening takes longer
    #[arg(long, value_name = "SECONDS", default_value_t = 900)]
    flatten_limit: u32,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    environment: Locations,
}

type Instance = (String, ModelArgs);

pub fn run(args: Args) -> Result<ExitCode> {
    let instances = instances(&args.model, args.each)?;
    let environment = Environment::load(&args.environment)?;
    let extractor = Extractor::named(args.set, Some(Duration::from_secs(args.flatten_limit.into())), &environment)?;
    let is_list = args.each || instances.len() > 1 || args.model.files.iter().any(|path| path.is_dir());
    let rows = match &instances[..] {
        [(name, only)] if !is_list => {
            vec![(name.clone(), Some(extractor.extract(only, |warning| eprintln!("warning: {warning}"))?))]
        }
        _ => {
            let workers = args.parallel.map_or_else(process::available_cores, NonZeroUsize::get);
            extract_all(&extractor, &instances, workers)?
        }
    };
    text::print(&args.format.render(&rows, is_list)?)?;
    let failures = rows.iter().filter(|(_, features)| features.is_none()).count();
    ensure!(failures == 0, "{failures} of {} instances failed", rows.len());
    Ok(ExitCode::SUCCESS)
}

fn instances(args: &ModelArgs, each: bool) -> Result<Vec<Instance>> {
    let (folders, files): (Vec<_>, Vec<_>) = args.files.iter().cloned().partition(|path| path.is_dir());
    let is_whole = |file: &PathBuf| matches!(FileKind::of(file), Some(FileKind::FlatZinc | FileKind::Xcsp));
    let (whole, parts): (Vec<_>, Vec<_>) = files.into_iter().partition(is_whole);
    let with_files = |files| ModelArgs { files, ..args.clone() };
    let alone = |file: PathBuf| (file.display().to_string(), with_files(vec![file]));
    let mut instances: Vec<Instance> = whole.into_iter().map(alone).collect();
    if !folders.is_empty() {
        let found = instances::discover(&folders)?;
        instances.extend(found.into_iter().map(|instance| (instance.name, with_files(instance.files))));
    }
    if each {
        let (data, model): (Vec<_>, Vec<_>) =
            parts.into_iter().partition(|file| FileKind::of(file) == Some(FileKind::Data));
        ensure!(!data.is_empty(), "--each needs a model and its data files");
        let with_data = |file: PathBuf| (file.display().to_string(), with_files([&model[..], &[file]].concat()));
        instances.extend(data.into_iter().map(with_data));
    } else if !parts.is_empty() || instances.is_empty() {
        let together = with_files(parts);
        instances.push((together.title(), together));
    }
    Ok(instances)
}

/// The rows keep the order of the instances. A failure is reported at once and stops nothing.
fn extract_all(extractor: &Extractor, instances: &[Instance], workers: usize) -> Result<Vec<Row>> {
    let bar = progress_bar::of_instances(0, instances.len());
    let (next, results) = (AtomicUsize::new(0), vec![OnceLock::new(); instances.len()]);
    let work = || {
        loop {
            let position = next.fetch_add(1, Ordering::Relaxed);
            let Some((name, instance)) = instances.get(position) else { return };
            match extractor.extract(instance, |warning| bar.suspend(|| eprintln!("warning: {name}: {warning}"))) {
                Ok(features) => drop(results[position].set(features)),
                Err(cause) => bar.suspend(|| eprintln!("error: {name}: {cause:#}")),
            }
            bar.inc(1);
        }
    };
    thread::scope(|scope| (0..workers.min(instances.len())).for_each(|_| drop(scope.spawn(work))));
    bar.finish_and_clear();
    Ok(instances.iter().zip(results).map(|((name, _), result)| (name.clone(), result.into_inner())).collect())
}
