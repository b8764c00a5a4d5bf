//! The report as one HTML file, with plots and without scripts.

use sunlit_portfolio::metrics::Yardstick;

use super::{INSTANCE_COLUMNS, INSTANCES, Report};
use crate::document::{self, Plot, Table};

const TERMS: [(&str, &str); 5] = [
    ("gap", "The distance to the best known value, as a share of the larger of the two; 1 with no solution"),
    (
        "Borda",
        "Against each other contestant on each instance, 1 for the better answer; for equal answers, more for the faster",
    ),
    ("Borda share", "A contestant's part of the points that a pair took from each other"),
    ("virtual best", "The best contestant for each instance, chosen with hindsight"),
    ("bold", "The best score on an instance"),
];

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
            self.heats.iter().map(|(_, heat)| Yardstick::new(heat.sense, limit, &heat.traces)).collect();
        let score = |contestant: usize, time| {
            let on = |row: usize| match rows[row].marks[contestant].refuted_by {
                Some(_) => 0.0,
                None if proved_by(row, contestant, time) => 1.0,
                None => yardsticks[row].answer_score(&self.heats[row].1.traces[contestant], time),
            };
            (0..rows.len()).map(on).sum::<f64>() / rows.len() as f64
        };
        let most = (0..self.contestants.len()).map(|contestant| proved(contestant, limit) as usize).fold(1, usize::max);
        let top = most.next_multiple_of(Plot::TICKS as usize) as f64;
        let title = format!("Instances proved, of {}", rows.len());
        let mut plots = vec![
            Plot { title: &title, limit, logarithmic: false, top, value: &proved },
            Plot { title: "Mean score", limit, logarithmic: false, top: 1.0, value: &score },
        ];
        let gap = self.best_known.as_ref().map(|gaps| |contestant, time| gaps.mean_at(contestant, time));
        plots.extend(gap.iter().map(|gap| Plot { title: "Mean gap", limit, logarithmic: false, top: 1.0, value: gap }));
        let is_best = |row: usize, column: usize| {
            let scores = rows[row].marks.iter().map(|mark| mark.metrics.score);
            let own = column.checked_sub(INSTANCE_COLUMNS.len()).and_then(|contestant| scores.clone().nth(contestant));
            own.is_some_and(|own| own > 0.0 && own >= scores.fold(0.0, f64::max))
        };
        let html = |table: &Table| if table.title == INSTANCES { table.html_stressing(is_best) } else { table.html() };
        let mut parts: Vec<_> = self.tables().iter().map(html).collect();
        parts.push(document::glossary(&[&document::MEASURES[..], &TERMS].concat()));
        parts.insert(1, document::plots(&self.contestants, &plots));
        document::page("Sunlit bench", &self.caption(), &parts.concat())
    }
}
