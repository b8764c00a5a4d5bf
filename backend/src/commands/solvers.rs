//! `sunlit solvers`: what is usable here, and why the rest is not.

use std::process::ExitCode;

use anyhow::Result;
use console::style;
use serde_json::json;
use sunlit_engines::solver::{Engine, Solver};
use sunlit_runner::environment::{Environment, Locations};
use sunlit_runner::solvers::Catalogue;
use sunlit_system::text::print;

/// The options of `sunlit solvers`.
#[derive(clap::Args)]
pub struct Args {
    /// Print a JSON array
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    environment: Locations,
}

/// Tries every solver afresh and lists them.
pub fn run(args: Args) -> Result<ExitCode> {
    let catalogue = Environment::load(&args.environment)?.refreshing().catalogue()?;
    let text = if args.json { format!("{:#}\n", as_json(&catalogue)) } else { table(&catalogue) };
    print(&text)?;
    Ok(ExitCode::SUCCESS)
}

fn as_json(catalogue: &Catalogue) -> serde_json::Value {
    let usable = catalogue.usable.iter().map(|solver| {
        json!({
            "id": solver.id,
            "version": solver.version,
            "usable": true,
            "source": source(solver),
            "options": solver.options,
            "capabilities": solver.capabilities,
        })
    });
    let unusable = catalogue.unusable.iter().map(|solver| {
        let version = solver.version.as_deref().unwrap_or_default();
        json!({ "id": solver.id, "version": version, "usable": false, "reason": solver.reason })
    });
    usable.chain(unusable).collect()
}

/// One line for each solver, the usable ones first.
pub fn table(catalogue: &Catalogue) -> String {
    let usable =
        catalogue.usable.iter().map(|solver| (&solver.id, &*solver.version, style("yes").green(), source(solver)));
    let unusable = catalogue.unusable.iter().map(|solver| {
        (&solver.id, solver.version.as_deref().unwrap_or("-"), style("no").yellow(), solver.reason.clone())
    });
    let rows: Vec<_> = usable.chain(unusable).collect();
    let ids = rows.iter().map(|row| row.0.len()).fold("solver".len(), usize::max);
    let versions = rows.iter().map(|row| row.1.len()).fold("version".len(), usize::max);
    let heading = format!("{:ids$}  {:versions$}  usable", "solver", "version");
    let lines =
        rows.iter().map(|(id, version, mark, note)| format!("{id:ids$}  {version:versions$}  {mark:6}  {note}\n"));
    format!("{}\n{}", style(heading).bold(), lines.collect::<String>())
}

fn source(solver: &Solver) -> String {
    let program = match &solver.engine {
        _ if let Some((_, library)) = solver.mip_library() => return library.display().to_string(),
        Engine::Huub | Engine::Lns => return "built in".into(),
        Engine::CpSat { python } => python,
        Engine::Outside(outside) => &outside.program,
        Engine::Protocol { program } => program,
    };
    program.display().to_string()
}
