//! The report on a race.

mod gaps;
mod page;

use std::collections::BTreeSet;

use anyhow::{Result, ensure};
use serde::Serialize;
use sunlit_portfolio::event::Outcome;
use sunlit_portfolio::race::{Estimate, Heat, Mark, Standings};

use self::gaps::GapReport;
use super::results::{Conditions, Fault, RunResult, contestant_names, ensure_known, heats};
use crate::document::Table;

/// The title of the table of instances, and its columns before those of the contestants.
const INSTANCES: &str = "Instances";
const INSTANCE_COLUMNS: [&str; 2] = ["instance", "goal"];

/// The forms of a report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// Aligned text
    Table,
    /// Markdown tables
    Markdown,
    /// One object with every figure
    Json,
}

/// The standings, and whatever went amiss.
#[derive(Serialize)]
pub struct Report {
    conditions: Conditions,
    contestants: Vec<String>,
    /// How many instances are left out because some contestant has not run them.
    incomplete: usize,
    /// The contestants whose runs were not all made by one build.
    mixed_builds: Vec<String>,
    #[serde(flatten)]
    standings: Standings,
    #[serde(skip_serializing_if = "Option::is_none")]
    best_known: Option<GapReport>,
    flags: Vec<Flag>,
    /// With their fingerprints.
    #[serde(skip)]
    heats: Vec<(String, Heat)>,
}

#[derive(Serialize)]
struct Flag {
    instance: String,
    contestant: String,
    #[serde(flatten)]
    fault: Fault,
}

impl Report {
    /// Compares the named contestants, or all if none is named, on the instances that they have all run.
    pub fn new(results: &[RunResult], mut contestants: Vec<String>) -> Result<Self> {
        ensure_known(results, &contestants)?;
        if contestants.is_empty() {
            contestants = contestant_names(results);
        }
        let (heats, incomplete) = heats(results, &contestants);
        ensure!(!heats.is_empty(), "no instance has been run by all of {}", contestants.join(", "));
        let conditions = results[0].conditions;
        let bare: Vec<_> = heats.iter().map(|(_, heat)| heat.clone()).collect();
        let standings = Standings::new(&contestants, &bare, conditions.seconds());

        let mut flags = Vec::new();
        for row in &standings.instances {
            for (mark, contestant) in row.marks.iter().zip(&contestants) {
                let Some(witness) = &mark.refuted_by else { continue };
                let fault = Fault::new("contradiction", format!("{witness} has a solution that its proof rules out"));
                flags.push(Flag { instance: row.instance.clone(), contestant: contestant.clone(), fault });
            }
        }
        for result in results.iter().filter(|result| contestants.contains(&result.contestant.name)) {
            let flag =
                |fault| Flag { instance: result.instance.clone(), contestant: result.contestant.name.clone(), fault };
            flags.extend(result.faults.iter().cloned().map(flag));
        }
        let is_mixed = |name: &&String| {
            let builds = results.iter().filter(|run| run.contestant.name == **name).map(|run| &run.build);
            builds.collect::<BTreeSet<_>>().len() > 1
        };
        let mixed_builds = contestants.iter().filter(is_mixed).cloned().collect();
        Ok(Self { conditions, contestants, incomplete, mixed_builds, standings, best_known: None, flags, heats })
    }

    /// The report as text.
    pub fn render(&self, format: Format) -> Result<String> {
        let form = match format {
            Format::Json => return Ok(serde_json::to_string_pretty(self)? + "\n"),
            Format::Table => Table::text,
            Format::Markdown => Table::markdown,
        };
        Ok(format!("{}\n\n{}", self.caption(), self.tables().iter().map(form).collect::<Vec<_>>().join("\n")))
    }

    fn caption(&self) -> String {
        let left_out = match self.incomplete {
            0 => String::new(),
            count => format!(" Left out, since not everyone has run them: {count}."),
        };
        let mixed = match &self.mixed_builds[..] {
            [] => String::new(),
            names => format!(" Run by more than one build: {}.", names.join(", ")),
        };
        let known = self.best_known.as_ref().map(GapReport::caption).unwrap_or_default();
        format!(
            "Instances: {}, at {}.{known}{left_out}{mixed} The virtual best scores {:.3}. Brackets hold 95% bootstrap intervals.",
            self.heats.len(),
            self.conditions,
            self.standings.virtual_best_score
        )
    }

    /// The standings first; empty tables are left out.
    fn tables(&self) -> Vec<Table> {
        let mut ranked: Vec<_> = self.standings.standings.iter().collect();
        ranked.sort_by(|a, b| b.score.value.total_cmp(&a.score.value).then(b.borda.value.total_cmp(&a.borda.value)));
        let standings = ranked.iter().map(|each| {
            let counts = [each.contestant.clone(), each.proved.to_string(), each.answered.to_string()];
            [
                counts.to_vec(),
                vec![figure(each.score, 3), figure(each.area, 1), figure(each.time, 1), figure(each.borda, 1)],
            ]
            .concat()
        });
        let duels = self.standings.duels.iter().map(|duel| {
            let Estimate { value, low, high } = duel.borda_share;
            let percent = Estimate { value: 100.0 * value, low: 100.0 * low, high: 100.0 * high };
            vec![duel.contestant.clone(), duel.opponent.clone(), figure(percent, 1), figure(duel.score_lead, 3)]
        });
        let flags = self.flags.iter().map(|flag| {
            vec![flag.instance.clone(), flag.contestant.clone(), flag.fault.kind.clone(), flag.fault.detail.clone()]
        });
        let instances = self.standings.instances.iter().map(|row| {
            let goal = row.sense.map_or("-".into(), |sense| format!("{sense:?}").to_lowercase());
            [row.instance.clone(), goal].into_iter().chain(row.marks.iter().map(describe)).collect()
        });
        let mut tables = vec![
            Table::new(
                "Standings",
                ["contestant", "proved", "answered", "score", "area", "time (s)", "Borda"],
                standings,
            ),
            Table::new("Head to head", ["contestant", "against", "Borda share (%)", "lead in score"], duels),
            Table::new("Flags", ["instance", "contestant", "flag", "detail"], flags),
            Table::new(
                INSTANCES,
                INSTANCE_COLUMNS.into_iter().chain(self.contestants.iter().map(String::as_str)),
                instances,
            ),
        ];
        tables.splice(2..2, self.best_known.iter().map(|gaps| gaps.table(self.conditions.seconds())));
        tables.into_iter().filter(|table| table.rows.len() > 1).collect()
    }
}

fn figure(Estimate { value, low, high }: Estimate, decimals: usize) -> String {
    format!("{value:.decimals$} [{low:.decimals$}, {high:.decimals$}]")
}

/// A run in a few words.
pub fn describe(mark: &Mark) -> String {
    let answer = match (mark.objective, mark.outcome) {
        (Some(objective), _) => objective.to_string(),
        (_, Outcome::Error) => "error".into(),
        (_, Outcome::Unsatisfiable) if mark.refuted_by.is_some() || mark.metrics.proven => "unsatisfiable".into(),
        _ if !mark.metrics.proven => "-".into(),
        (_, Outcome::Unbounded) => "unbounded".into(),
        _ => "solved".into(),
    };
    match (mark.refuted_by.is_some(), mark.metrics.proven, mark.outcome) {
        (true, ..) => format!("{answer} WRONG"),
        (_, true, Outcome::Optimal) => format!("{answer} proved in {:.2} s", mark.metrics.time),
        (_, true, _) => format!("{answer} in {:.2} s", mark.metrics.time),
        _ => answer,
    }
}
