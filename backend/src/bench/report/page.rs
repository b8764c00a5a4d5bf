//! The report as one HTML file, with plots and without scripts.

use sunlit_shared::metrics::Yardstick;

use super::Report;
use super::table::{Table, escape_html};

/// Okabe and Ito's colours, which most colour-blind readers can tell apart. Dashes extend them.
const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const DASHES: [&str; 3] = ["none", "7 3", "2 3"];
const SAMPLES: u32 = 400;
const TICKS: u32 = 4;
/// The plotting area within a 520 by 310 picture.
const LEFT: f64 = 44.0;
const BOTTOM: f64 = 266.0;
const WIDTH: f64 = 456.0;
const HEIGHT: f64 = 256.0;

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
        let key = |(index, name): (usize, &String)| {
            let sample = format!("<svg width=\"28\" height=\"10\"><path d=\"M0 5H28\" {}/></svg>", stroke(index));
            format!("<span>{sample} {}</span>", escape_html(name))
        };
        let tables: Vec<_> = self.tables().iter().map(Table::html).collect();
        format!(
            "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width\">\n<title>Sunlit bench</title>\n<style>\n{}</style>\n\
             <h1>Sunlit bench</h1>\n<p>{}</p>\n{}<div class=\"plots\">\n{}{}</div>\n<p class=\"legend\">{}</p>\n{}</html>\n",
            include_str!("page.css"),
            self.caption(),
            tables[0],
            self.plot("Instances proved", rows.len().next_multiple_of(TICKS as usize) as f64, proved),
            self.plot("Mean score", 1.0, score),
            self.contestants.iter().enumerate().map(key).collect::<String>(),
            tables[1..].concat(),
        )
    }

    /// A step line over time for each contestant, from 0 to `top`.
    fn plot(&self, title: &str, top: f64, value: impl Fn(usize, f64) -> f64) -> String {
        let limit = self.conditions.seconds();
        let tick = |tick: u32| {
            let share = f64::from(tick) / f64::from(TICKS);
            let (x, y) = (LEFT + WIDTH * share, BOTTOM - HEIGHT * share);
            format!(
                "<path class=\"grid\" d=\"M{LEFT} {y}h{WIDTH}\"/><text x=\"36\" y=\"{y}\" dy=\"4\" text-anchor=\"end\">{}</text>\
                 <text x=\"{x}\" y=\"284\" text-anchor=\"middle\">{}</text>\n",
                top * share,
                (limit * share * 1000.0).round() / 1000.0,
            )
        };
        let line = |(index, name): (usize, &String)| {
            let step = |sample: u32| {
                let share = f64::from(sample) / f64::from(SAMPLES);
                format!("H{:.1}V{:.1}", LEFT + WIDTH * share, BOTTOM - HEIGHT * value(index, limit * share) / top)
            };
            let steps: String = (0..=SAMPLES).map(step).collect();
            format!(
                "<path d=\"M{LEFT} {BOTTOM}{steps}\" {}><title>{}</title></path>\n",
                stroke(index),
                escape_html(name)
            )
        };
        format!(
            "<div><h2>{title}</h2><svg viewBox=\"0 0 520 310\" role=\"img\" aria-label=\"{title} over time\">\n{}{}\
             <text x=\"272\" y=\"304\" text-anchor=\"middle\">seconds</text></svg></div>\n",
            (0..=TICKS).map(tick).collect::<String>(),
            self.contestants.iter().enumerate().map(line).collect::<String>(),
        )
    }
}

fn stroke(contestant: usize) -> String {
    let (colour, dashes) = (COLOURS[contestant % COLOURS.len()], DASHES[contestant / COLOURS.len() % DASHES.len()]);
    format!("class=\"series\" stroke=\"{colour}\" stroke-dasharray=\"{dashes}\"")
}
