//! The drawings that a model asks for with `ide/vis.mzn`.
//!
//! While MiniZinc compiles, it prints a line of JSON that describes each. The output of every solution then ends in a
//! line of JSON for each, with its values.

use std::f64::consts::TAU;

use serde_json::Value as Json;

use crate::drawing::{Block, Drawing, Figure, Gantt, Plot, Series, Track};

/// The most tasks or bars of one drawing, and the most solutions that a history keeps.
const MOST_TRACKS: usize = 400;
const LONGEST_HISTORY: usize = 1000;

/// The `vis_*` calls of one model.
#[derive(Default)]
pub struct Requests(Vec<Call>);

struct Call {
    settings: Json,
    /// A point of each series for each solution so far.
    history: Vec<Vec<[f64; 2]>>,
}

impl Requests {
    /// Takes a line that the compiler printed. Others than descriptions are passed over.
    pub fn hear(&mut self, line: &str) {
        if let Some(mut description) = serde_json::from_str::<Json>(line).ok().filter(|json| json["url"].is_string()) {
            self.0.push(Call { settings: description["userData"].take(), history: Vec::new() });
        }
    }

    /// The drawings in the output of a solution that was found after `seconds`.
    pub fn draw(&mut self, output: &str, seconds: f64) -> Vec<Drawing> {
        let calls = self.0.iter_mut().rev().zip(output.trim_end().lines().rev());
        let mut drawings: Vec<_> = calls.map(|(call, line)| call.draw(line, seconds)).collect();
        drawings.reverse();
        drawings
    }
}

impl Call {
    fn draw(&mut self, line: &str, seconds: f64) -> Drawing {
        // The first such line may go on from the model's own text.
        let values = line.match_indices(['[', '{']).find_map(|(start, _)| serde_json::from_str(&line[start..]).ok());
        let values: Json = values.unwrap_or_default();
        let kind = self.settings["type"].as_str().unwrap_or_default().to_owned();
        let (title, figure) = match &*kind {
            "gantt" => ("Gantt chart", self.gantt(&values)),
            "bar" | "column" => ("Bar chart", self.bars(&values)),
            "line" | "scatter" => ("Chart", self.curves(&values, kind == "line")),
            "line-time" => ("Over time", self.history(&values, |value| point([&seconds.into(), value]), true)),
            "scatter-cumulative" => ("All solutions", self.history(&values, |it| point([&it["x"], &it["y"]]), false)),
            "graph" | "digraph" => ("Graph", self.graph(&values)),
            _ => ("Visualisation", None),
        };
        let is_cut = matches!(&figure, Some(Figure::Gantt(gantt)) if gantt.tracks.len() == MOST_TRACKS);
        let note = match figure {
            None => Some("This visualisation needs the MiniZinc IDE.".into()),
            Some(_) => is_cut.then(|| format!("At most {MOST_TRACKS} rows are drawn.")),
        };
        Drawing { title: title.into(), note, figure: figure.unwrap_or(Figure::Missing) }
    }

    fn label(&self, list: &str, position: usize) -> String {
        self.settings[list][position].as_str().unwrap_or_default().into()
    }

    fn gantt(&self, values: &Json) -> Option<Figure> {
        let tasks = values["start"].as_array()?.iter().zip(values["dur"].as_array()?);
        let track = |(task, (start, duration)): (usize, (&Json, &Json))| {
            let ([start, duration], name) = (point([start, duration])?, self.label("labels", task));
            let block = Block { name: name.clone(), along: [start, start + duration], across: [0.0, 1.0], group: task };
            Some(Track { name, blocks: vec![block] })
        };
        Some(Figure::Gantt(Gantt { tracks: tasks.enumerate().take(MOST_TRACKS).map(track).collect::<Option<_>>()? }))
    }

    fn bars(&self, values: &Json) -> Option<Figure> {
        let series = values.as_array()?;
        let track = |item: usize| {
            let block = |(group, values): (usize, &Json)| {
                let (value, share) = (values[item].as_f64()?, 1.0 / series.len() as f64);
                let name = format!("{} {value}", self.label("seriesLabels", group)).trim_start().into();
                let across = [1.0 - share * (group + 1) as f64, 1.0 - share * group as f64];
                Some(Block { name, along: [value.min(0.0), value.max(0.0)], across, group })
            };
            let blocks = series.iter().enumerate().map(block).collect::<Option<_>>()?;
            Some(Track { name: self.label("dataLabels", item), blocks })
        };
        let items = series.first()?.as_array()?.len().min(MOST_TRACKS);
        Some(Figure::Gantt(Gantt { tracks: (0..items).map(track).collect::<Option<_>>()? }))
    }

    fn curves(&self, values: &Json, is_joined: bool) -> Option<Figure> {
        let curve = |curve: &Json| {
            curve["x"].as_array()?.iter().zip(curve["y"].as_array()?).map(|(x, y)| point([x, y])).collect()
        };
        Some(self.plot(values.as_array()?.iter().map(curve).collect::<Option<_>>()?, is_joined))
    }

    fn history(&mut self, values: &Json, read: impl Fn(&Json) -> Option<[f64; 2]>, is_joined: bool) -> Option<Figure> {
        let latest: Vec<_> = values.as_array()?.iter().map(read).collect::<Option<_>>()?;
        self.history.resize(latest.len(), Vec::new());
        for (points, point) in self.history.iter_mut().zip(latest) {
            if points.len() == LONGEST_HISTORY {
                *points = points.iter().step_by(2).copied().collect();
            }
            points.push(point);
        }
        Some(self.plot(self.history.clone(), is_joined))
    }

    fn plot(&self, curves: Vec<Vec<[f64; 2]>>, is_joined: bool) -> Figure {
        let series = |(group, points): (usize, Vec<[f64; 2]>)| Series {
            name: self.label("seriesLabels", group),
            paths: if is_joined { vec![points] } else { points.into_iter().map(|point| vec![point]).collect() },
            group: Some(group),
        };
        let axes =
            [("xLabel", "seconds"), ("yLabel", "")].map(|(key, or)| self.settings[key].as_str().unwrap_or(or).into());
        let series = curves.into_iter().enumerate().map(series).collect();
        Figure::Plot(Plot { axes: Some(axes), series, landmarks: Vec::new() })
    }

    /// The nodes lie on a circle.
    fn graph(&self, values: &Json) -> Option<Figure> {
        let nodes = self.settings["nodes"].as_array()?;
        let at = |node: usize| <[f64; 2]>::from(libm::sincos(TAU * node as f64 / nodes.len() as f64));
        let end = |list: &str, edge: usize| nodes.iter().position(|node| *node == self.settings[list][edge]).map(at);
        let mut paths = [Vec::new(), Vec::new()];
        for (edge, is_chosen) in values["es"].as_array()?.iter().enumerate() {
            paths[usize::from(is_chosen.as_bool()?)].push(vec![end("from", edge)?, end("to", edge)?]);
        }
        let [others, chosen] = paths;
        let shows_all = self.settings["highlight"] == true;
        let others = shows_all.then(|| Series { name: "not chosen".into(), paths: others, group: None });
        let series = others.into_iter().chain([Series { name: "chosen".into(), paths: chosen, group: Some(0) }]);
        let shown = (0..nodes.len()).filter(|&node| shows_all || values["ns"][node] == true);
        let landmarks = shown.map(|node| (self.label("nodeLabels", node), at(node))).collect();
        Some(Figure::Plot(Plot { axes: None, series: series.collect(), landmarks }))
    }
}

fn point([x, y]: [&Json; 2]) -> Option<[f64; 2]> {
    Some([x.as_f64()?, y.as_f64()?])
}
