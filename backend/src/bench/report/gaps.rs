//! The part of a report that measures against the best values known.

use std::collections::BTreeMap;

use serde::Serialize;
use sunlit_portfolio::event::Outcome;
use sunlit_portfolio::race::{BestKnown, Gaps, Heat};

use super::{Fault, Flag, Report, figure};
use crate::document::Table;

/// The shares of the limit after which the gap is shown too.
const CHECKPOINTS: [f64; 3] = [0.1, 0.25, 0.5];

/// The gaps on the instances that have a best known value.
#[derive(Serialize)]
pub struct GapReport {
    /// In the order of `heats`.
    instances: Vec<String>,
    /// In the contestants' order.
    gaps: Vec<Gaps>,
    #[serde(skip)]
    heats: Vec<(Heat, BestKnown)>,
}

impl Report {
    /// Adds the gaps to these values, which are by fingerprint, and flags the runs that disagree with them.
    pub(crate) fn measure_against(&mut self, values: &BTreeMap<String, BestKnown>) {
        let mut heats = Vec::new();
        for (fingerprint, heat) in &self.heats {
            let Some(&best) = values.get(fingerprint) else { continue };
            self.flags.extend(disagreements(&self.contestants, heat, best));
            if heat.sense.is_none_or(|sense| sense == best.sense) {
                heats.push((heat.clone(), best));
            }
        }
        self.best_known = (!heats.is_empty()).then(|| GapReport {
            instances: heats.iter().map(|(heat, _)| heat.instance.clone()).collect(),
            gaps: Gaps::of(&self.contestants, &heats, self.conditions.seconds()),
            heats,
        });
    }
}

fn disagreements(contestants: &[String], heat: &Heat, best: BestKnown) -> Vec<Flag> {
    let runs = contestants.iter().zip(&heat.traces).filter_map(|(contestant, trace)| {
        let (value, known) = (trace.objective_at(f64::INFINITY), best.value);
        let detail = match (trace.outcome, value) {
            _ if heat.sense.is_some_and(|sense| sense != best.sense) => "the table has the opposite goal".into(),
            (Outcome::Unsatisfiable, _) => format!("its proof rules out {known}"),
            (Outcome::Optimal, Some(value)) if best.beats(value) => format!("its proof rules out {known}"),
            (_, Some(value)) if best.is_optimal && best.is_beaten_by(value) => {
                format!("{value} is better than the optimum {known}")
            }
            _ => return None,
        };
        let fault = Fault::new("best known", detail);
        Some(Flag { instance: heat.instance.clone(), contestant: contestant.clone(), fault })
    });
    runs.collect()
}

impl GapReport {
    pub fn caption(&self) -> String {
        format!(" With a best known value: {}.", self.heats.len())
    }

    /// A contestant's mean gap after some seconds.
    pub fn mean_at(&self, contestant: usize, seconds: f64) -> f64 {
        let gaps = self.heats.iter().map(|(heat, best)| best.gap_at(&heat.traces[contestant], seconds));
        gaps.sum::<f64>() / self.heats.len() as f64
    }

    pub fn table(&self, limit: f64) -> Table {
        let times = CHECKPOINTS.map(|share| share * limit);
        let row = |(contestant, gaps): (usize, &Gaps)| {
            let earlier = times.iter().map(|&time| format!("{:.3}", self.mean_at(contestant, time)));
            let first = [gaps.contestant.clone(), gaps.at_best_known.to_string()];
            first.into_iter().chain(earlier).chain([figure(gaps.at_end, 3), figure(gaps.over_time, 3)]).collect()
        };
        let earlier = times.iter().map(|time| format!("at {} s", *time as f32));
        let headings = ["contestant".into(), "reached".into()].into_iter().chain(earlier);
        let headings = headings.chain(["at the end".into(), "over time".into()]);
        Table::new("Gap to the best known", headings, self.gaps.iter().enumerate().map(row))
    }
}
