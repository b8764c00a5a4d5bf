//! `sunlit evaluate`: cross-validates selectors on recorded runs.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::builder::RangedU64ValueParser;
use clap::value_parser;
use serde_json::json;
use sunlit_portfolio::evaluate::{Evaluation, Row, Split, Study};
use sunlit_portfolio::kb::{Instance, KnowledgeBase, Measure};
use sunlit_portfolio::select::Selector;
use sunlit_runner::solvers;
use sunlit_system::text::print;

use super::by_name;
use crate::document::{self, Plot, Table};
use crate::knowledge;

const TERMS: [(&str, &str); 7] = [
    ("PAR10", "The time, with ten times the limit for an instance that is not proven"),
    ("gap closed", "How far a contestant gets from the single best (0) towards the virtual best (1)"),
    ("single best", "The solver that did best on the training folds; several are listed if the folds differ"),
    ("virtual best", "The best solver for each instance, chosen with hindsight"),
    ("virtual parallel", "The solvers that are best alone, one on each core"),
    ("best fixed plan", "The best one set of solvers for all instances, chosen with hindsight"),
    ("fixed prior", "The default policy with one prediction for all instances, which still heeds a model's structure"),
];

/// The options of `sunlit evaluate`.
#[derive(clap::Args)]
pub struct Args {
    /// A knowledge base, an ASlib scenario's folder or a sunny-cp base's; by default the shipped base
    path: Option<PathBuf>,
    /// Any of default, sunny, fixed, tuned-sunny, 3s, random-forest, svm and satzilla, or all
    #[arg(long, value_name = "NAMES", value_delimiter = ',', default_value = "default")]
    selector: Vec<String>,
    /// The numbers of cores to plan for
    #[arg(short = 'p', long, value_name = "NUMBERS", value_delimiter = ',', default_value = "1,2,4,8")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=256))]
    cores: Vec<usize>,
    /// Hold out whole `problems`, single `instances`, or the folds `given` with the data [default: given, else problems]
    #[arg(long, value_name = "WHAT", value_parser = by_name::<Split>)]
    split: Option<Split>,
    /// The number of folds, unless they are given
    #[arg(long, value_name = "N", default_value = "10", value_parser = value_parser!(u32).range(2..))]
    folds: u32,
    /// How often to deal the folds anew, unless they are given
    #[arg(long, value_name = "N", default_value = "1", value_parser = value_parser!(u64).range(1..=1000))]
    repeats: u64,
    /// The number of neighbours, in place of each selector's own choice
    #[arg(long, alias = "k", value_name = "K", value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    neighbours: Option<usize>,
    /// Charge the recorded time of extracting the features
    #[arg(long)]
    feature_costs: bool,
    /// Use only the instances of one kind
    #[arg(long, value_enum, value_name = "KIND")]
    only: Option<Kind>,
    /// What the gap is a gap in: score, par10 or objective [default: the base's own measure]
    #[arg(long, value_name = "NAME", value_parser = by_name::<Measure>)]
    measure: Option<Measure>,
    /// Print a JSON object
    #[arg(long)]
    json: bool,
    /// Print the table in Markdown
    #[arg(long, conflicts_with = "json")]
    markdown: bool,
    /// Also write a web page with plots
    #[arg(long, value_name = "FILE")]
    page: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Kind {
    Satisfaction,
    #[value(alias = "optimization")]
    Optimisation,
}

/// Runs the study and reports it.
pub fn run(args: Args) -> Result<ExitCode> {
    args.page.as_deref().map(document::ensure_replaceable).transpose()?;
    let mut base = knowledge::open(args.path.clone())?;
    let is_wanted = |is_satisfaction| args.only.is_none_or(|kind| is_satisfaction == (kind == Kind::Satisfaction));
    base.instances.retain(|instance| !instance.runs.is_empty() && is_wanted(instance.sense.is_none()));
    ensure!(args.only.is_none() || !base.instances.is_empty(), "no instance is of the kind that --only names");
    if let Some(measure) = args.measure {
        ensure_measurable(&base, measure)?;
        base.measure = measure;
    }
    let evaluation = study(&args, &base)?.run(&base)?;
    let text = if args.json {
        let mut object = json!({ "simulation": true });
        if let [selector] = evaluation.study.selectors[..] {
            let row = evaluation.rows.iter().find(|row| row.name == selector.to_string());
            object["gap_closed"] = json!(row.map(|row| row.gap_closed.clamp(0.0, 1.0)));
        }
        json!(evaluation).as_object().into_iter().flatten().for_each(|(key, value)| object[key] = value.clone());
        format!("{object:#}\n")
    } else {
        let table = table(&evaluation);
        format!("{}\n\n{}", caption(&evaluation), if args.markdown { table.markdown() } else { table.text() })
    };
    print(&text)?;
    if let Some(path) = args.page {
        document::save(&path, &page(&evaluation))?;
    }
    Ok(ExitCode::SUCCESS)
}

/// By a measure that nothing was recorded for, every contestant would tie.
fn ensure_measurable(base: &KnowledgeBase, measure: Measure) -> Result<()> {
    let is_settled = |of: &Instance| of.runs.iter().any(|run| run.trace.settled_at(of.sense).is_some());
    match measure {
        Measure::Score => {}
        Measure::Par10 => ensure!(base.instances.iter().any(is_settled), "--measure par10: no run settles an instance"),
        Measure::Objective => ensure!(
            base.instances.iter().any(|of| of.sense.is_some()),
            "--measure objective: no instance has an objective"
        ),
    }
    Ok(())
}

fn study(args: &Args, base: &KnowledgeBase) -> Result<Study> {
    let selectors = match &args.selector[..] {
        [name] if name == "all" => Selector::ALL.to_vec(),
        names => names.iter().map(|name| by_name(name)).collect::<Result<_, _>>().context("in --selector")?,
    };
    let split = args.split.unwrap_or(Split::natural(base));
    ensure!(split != Split::Given || Split::natural(base) == split, "these instances come with no folds");
    let given_folds: BTreeSet<u32> = base.instances.iter().filter_map(|instance| instance.fold).collect();
    Ok(Study {
        selectors,
        cores: args.cores.clone(),
        split,
        folds: if split == Split::Given { given_folds.len() as u32 } else { args.folds },
        repeats: if split == Split::Given { 1 } else { args.repeats },
        k: args.neighbours,
        feature_costs: args.feature_costs,
        known: solvers::known_members(),
    })
}

fn caption(Evaluation { study, measure, instances, problems, limit, .. }: &Evaluation) -> String {
    let folds = match study.split {
        Split::Given => "the data's own folds".into(),
        Split::Problems => format!("{} x {} folds of whole problems ({problems})", study.repeats, study.folds),
        Split::Instances => format!("{} x {} folds of single instances", study.repeats, study.folds),
    };
    let measure = match measure {
        Measure::Score => "score",
        Measure::Par10 => "PAR10",
        Measure::Objective => "the objective",
    };
    format!(
        "A simulation over recorded runs, in which solvers do not help each other.\n\
         {instances} instances, at most {limit} s each, {folds}. Features are {}. The gap is in {measure}.",
        if study.feature_costs { "charged" } else { "free" },
    )
}

fn table(evaluation: &Evaluation) -> Table {
    let cells = |Row { name, cores, solvers, summary, gap_closed }: &Row| {
        let is_listed = cores.is_some() && (1..=4).contains(&solvers.len());
        vec![
            cores.map_or("-".into(), |cores| cores.to_string()),
            if is_listed { format!("{name} ({})", solvers.join(", ")) } else { name.clone() },
            format!("{:.2}", 100.0 * summary.proven),
            format!("{:.2}", summary.time),
            format!("{:.4}", summary.score),
            format!("{:.2}", summary.area),
            format!("{:.1}", summary.par10),
            format!("{gap_closed:.3}"),
        ]
    };
    let headings = ["cores", "contestant", "proven %", "time", "score", "area", "PAR10", "gap closed"];
    Table::new("Means over the instances", headings, evaluation.rows.iter().map(cells))
}

fn page(evaluation: &Evaluation) -> String {
    let plot = |&cores: &usize| {
        let is_shown = |row: &&Row| row.cores.is_none_or(|own| own == cores) || row.name == evaluation.rows[0].name;
        let mut rows: Vec<&Row> = evaluation.rows.iter().filter(is_shown).collect();
        // The virtual best is in every plot, and keeps its colour by coming before those that are not.
        rows.sort_by_key(|row| row.cores.is_some());
        let title = &format!("Percent proven on {cores} core{}", if cores == 1 { "" } else { "s" });
        let value = &|row: usize, seconds| 100.0 * rows[row].summary.proven_by(seconds);
        let names: Vec<String> = rows.iter().map(|row| row.name.clone()).collect();
        let plots =
            [false, true].map(|logarithmic| Plot { title, limit: evaluation.limit, logarithmic, top: 100.0, value });
        document::plots(&names, &plots)
    };
    let plots: String = evaluation.study.cores.iter().map(plot).collect();
    let glossary = document::glossary(&[&document::MEASURES[..], &TERMS].concat());
    document::page("Sunlit evaluate", &caption(evaluation), &(table(evaluation).html() + &plots + &glossary))
}
