//! The report as one HTML file, with plots and without scripts.

use sunlit_shared::metrics::Yardstick;

use super::Report;
use crate::document::{self, Plot, Table};

impl Report {
    /// The page.
    pub fn page(&self) -> String {
        let (rows, limit) = (&self.standings.instances, self.conditions.seconds());
        let proved_by = |row: usize, contestant: usize, time: f64| {
            let metrics = rows[row].marks[contestant].metrics;
            metrics.proven && metrics.time <= time
        };
        let proved = |contestant, time| (0..rows.len()).filter(|&row| proved_by(row, contestant, time)).count() as f64;
        let yardsticks: Vec<_> =
            self.heats.iter().map(|heat| Yardstick::new(heat.sense, limit, &heat.traces)).collect();
        let score = |contestant: usize, time| {
            let on = |row: usize| match rows[row].marks[contestant].refuted_by {
                Some(_) => 0.0,
                None if proved_by(row, contestant, time) => 1.0,
                None => yardsticks[row].answer_score(&self.heats[row].traces[contestant], time),
            };
            (0..rows.len()).map(on).sum::<f64>() / rows.len() as f64
        };
        let top = rows.len().next_multiple_of(Plot::TICKS as usize) as f64;
        let plots = [
            Plot { title: "Instances proved", limit, logarithmic: false, top, value: &proved },
            Plot { title: "Mean score", limit, logarithmic: false, top: 1.0, value: &score },
        ];
        let mut parts: Vec<_> = self.tables().iter().map(Table::html).collect();
        parts.insert(1, document::plots(&self.contestants, &plots));
        document::page("Sunlit bench", &self.caption(), &parts.concat())
    }
}
