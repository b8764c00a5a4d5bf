//! `sunlit schedule`: the plan that a solve would follow, and why. It runs no solver.

use std::process::ExitCode;

use anyhow::Result;
use console::{Color, Style, style};
use sunlit_portfolio::preview::Preview;
use sunlit_portfolio::prior::{Prior, Prospect};
use sunlit_portfolio::run::Placement;
use sunlit_portfolio::schedule::Slot;
use sunlit_portfolio::select::{Neighbour, Selector};
use sunlit_runner::environment::{Environment, Locations};
use sunlit_runner::request::PortfolioOptions;
use sunlit_system::text::print;

use super::by_name;
use crate::document::Table;
use crate::flags::{Learning, ModelArgs, Tuning};

/// The characters that a whole core's time takes.
const BAR: usize = 64;
const COLOURS: [Color; 6] = [Color::Blue, Color::Green, Color::Magenta, Color::Yellow, Color::Cyan, Color::Red];
/// The neighbours that the picture lists; the JSON has them all.
const LISTED: usize = 12;

/// The options of `sunlit schedule`.
#[derive(clap::Args)]
pub struct Args {
    /// Print a JSON object, which `solve --plan` takes
    #[arg(long)]
    json: bool,
    /// One of default, sunny, fixed, tuned-sunny, 3s, random-forest, svm and satzilla [default: the policy's]
    #[arg(long, value_name = "NAME", value_parser = by_name::<Selector>)]
    selector: Option<Selector>,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    tuning: Tuning,
    #[command(flatten)]
    learning: Learning,
    #[command(flatten)]
    environment: Locations,
}

/// Flattens the model, predicts, and prints the prediction.
pub fn run(args: Args) -> Result<ExitCode> {
    let mut tuning = PortfolioOptions::from(args.tuning);
    tuning.learn = args.learning.choice();
    let preview =
        sunlit_runner::preview(&args.model.into(), tuning, args.selector, &Environment::load(&args.environment)?)?;
    let text = if args.json { serde_json::to_string_pretty(&preview)? + "\n" } else { picture(&preview) };
    print(&text)?;
    Ok(ExitCode::SUCCESS)
}

fn picture(Preview { prediction, prior, placements, idle_cores, .. }: &Preview) -> String {
    let mut text = format!("{}\n", style("Predicted schedule").bold());
    for (slots, core) in prediction.schedule.cores.iter().zip(1..) {
        let listed: Vec<String> =
            slots.iter().map(|slot| format!("{} {} s", slot.solver, rounded(slot.seconds))).collect();
        text += &format!("  core {core:<2} {}  {}\n", bar(slots, &prediction.ranking), listed.join(", "));
    }
    text += &format!("\n{}\n", prediction.reason);
    text += &format!(
        "\n{}",
        Table::new("Workers", ["solver", "workers", "cores", "why"], placements.iter().map(placement)).text()
    );
    if *idle_cores > 0 {
        text += &format!("Idle cores, which these solvers cannot use: {idle_cores}.\n");
    }
    if !prior.prospects.is_empty() {
        text += &format!("\n{}", expectations(prior));
    }
    if !prediction.unmeasured.is_empty() {
        text +=
            &format!("Never measured: {}. `sunlit kb collect` measures solvers.\n", prediction.unmeasured.join(", "));
    }
    if !prediction.neighbours.is_empty() {
        if !prediction.familiar {
            text += "No known instance is really near this one.\n";
        }
        let rows = prediction.neighbours.iter().take(LISTED).map(neighbour);
        text +=
            &format!("\n{}", Table::new("Neighbours", ["instance", "weight", "distance", "solved by"], rows).text());
    }
    text
}

fn bar(slots: &[Slot], ranking: &[String]) -> String {
    let total: f64 = slots.iter().map(|slot| slot.seconds).sum();
    let spare = BAR.saturating_sub(slots.len()) as f64;
    let (mut elapsed, mut drawn) = (0.0, 0);
    let segment = |slot: &Slot| {
        elapsed += slot.seconds;
        let inside = (spare * elapsed / total).round() as usize - drawn;
        drawn += inside;
        let label = if slot.solver.chars().count() <= inside { &slot.solver } else { "" };
        let colour = COLOURS[ranking.iter().position(|id| *id == slot.solver).unwrap_or(0) % COLOURS.len()];
        Style::new().fg(colour).apply_to(format!("|{label:=^inside$}")).to_string()
    };
    slots.iter().map(segment).collect::<String>() + "|"
}

fn placement(Placement { solver, workers, cores, reason, .. }: &Placement) -> Vec<String> {
    vec![solver.clone(), workers.to_string(), rounded(*cores).to_string(), reason.clone()]
}

fn expectations(Prior { confidence, own_runs, prospects, .. }: &Prior) -> String {
    let percent = |share: f64| format!("{:.0}%", 100.0 * share);
    let own = if *own_runs > 0 { format!(", and from {own_runs} of your runs") } else { String::new() };
    let mut prospects: Vec<&Prospect> = prospects.iter().collect();
    prospects.sort_by(|a, b| (b.objective + b.proof).total_cmp(&(a.objective + a.proof)));
    let row = |Prospect { solver, objective, proof, lift, .. }: &Prospect| {
        vec![solver.clone(), percent(*objective), percent(*proof), format!("x {lift:.2}")]
    };
    let table =
        Table::new("Prior", ["solver", "best solution", "quick proof", "weight"], prospects.into_iter().map(row));
    format!("{}From similar instances, with {} confidence{own}.\n", table.text(), percent(*confidence))
}

fn neighbour(neighbour: &Neighbour) -> Vec<String> {
    let solved = neighbour.runs.iter().filter(|run| run.solved).take(3);
    let name = |solver: &str, threads| if threads == 1 { solver.to_owned() } else { format!("{solver}@{threads}") };
    let solved: Vec<String> =
        solved.map(|run| format!("{} {} s", name(&run.solver, run.threads), rounded(run.seconds))).collect();
    let solvers = match neighbour.runs.first() {
        Some(_) if !solved.is_empty() => solved.join(", "),
        Some(best) if best.score > 0.0 => format!("nobody; best solution by {}", name(&best.solver, best.threads)),
        _ => "nobody".into(),
    };
    let distance = format!("{:.2}{}", neighbour.distance, if neighbour.near { " near" } else { "" });
    vec![neighbour.name.clone(), format!("{:.0}%", 100.0 * neighbour.weight), distance, solvers]
}

fn rounded(seconds: f64) -> f64 {
    (seconds * 100.0).round() / 100.0
}
