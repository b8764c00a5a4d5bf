//! A member process from start to end.

use std::io::{self, Write};
use std::path::Path;
use std::{fs, thread};

use anyhow::{Context, Result};
use sunlit_shared::bounds;
use sunlit_shared::check::Derivation;

use super::{Job, Link, Report, SearchChoice, Task};
use crate::{engines, lines, minizinc};

/// Runs the job in `file`, reporting on standard output and taking solutions from standard input.
pub fn serve(file: &Path) -> Result<()> {
    let job: Job = serde_json::from_slice(&fs::read(file)?).context("the job is unreadable")?;
    let link = Link::new(|report| {
        if io::stdout().write_all(format!("{report}\n").as_bytes()).is_err() {
            // Nobody is left to search for.
            std::process::exit(0);
        }
    });
    let inbound = link.clone();
    thread::spawn(move || {
        while let Ok(Some(line)) = lines::whole_line(&mut io::stdin().lock()) {
            if let Ok(Report::Solution { objective: Some(objective), values }) = line.parse() {
                inbound.offer(objective, values);
            }
        }
    });
    let ending = engines::run(prepare(job)?, &link)?;
    link.report(Report::End(ending));
    Ok(())
}

fn prepare(job: Job) -> Result<Task> {
    let mut model = minizinc::read_flatzinc(&job.model)?;
    let reported = Derivation::new(&model).reported().to_vec();
    bounds::tighten(&mut model);
    if job.search == Some(SearchChoice::None) {
        model.search.clear();
    }
    Ok(Task { job, model, reported })
}
