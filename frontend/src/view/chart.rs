//! Values over time, as steps.

use std::fmt::Write;

use leptos::prelude::*;
use sunlit_shared::objective::Objective;
use sunlit_shared::timeline::Point;

use super::lanes::Axis;
use crate::format;

/// The chart's own units each way. The style sheet stretches it to fit.
const SIZE: f64 = 1000.0;

/// One path of a chart.
#[derive(Clone, PartialEq)]
pub struct Stroke {
    class: &'static str,
    colour: String,
    path: String,
}

/// Where times and values fall.
#[derive(Clone, Copy, PartialEq)]
pub struct Frame {
    seconds: f64,
    low: f64,
    high: f64,
}

impl Frame {
    /// Takes in every value, and the bound unless it is so far off that it would flatten them.
    pub fn around<'a>(points: impl IntoIterator<Item = &'a Point>, bound: Option<f64>, seconds: f64) -> Option<Self> {
        let mut points = points.into_iter().peekable();
        let is_whole = matches!(points.peek()?.value, Objective::Int(_));
        let values = points.map(|point| (point.value.as_f64(), point.value.as_f64()));
        let (mut low, mut high) = values.reduce(|(low, high), (value, _)| (low.min(value), high.max(value)))?;
        let reach = (3.0 * (high - low)).max(low.abs() / 2.0);
        if let Some(bound) = bound.filter(|bound| (low - reach..=high + reach).contains(bound)) {
            (low, high) = (low.min(bound), high.max(bound));
        }
        let span = if low == high { 8.0 } else { high - low };
        let step = format::round_up((span / 8.0).max(low.abs() * 1e-9));
        let step = if is_whole { step.ceil() } else { step };
        let (mut low, mut high) = ((low / step).floor() * step, (high / step).ceil() * step);
        if low == high {
            (low, high) = (low - step, high + step);
        } else if is_whole && (high - low) % 2.0 != 0.0 {
            // The middle has a label too.
            high += step;
        }
        Some(Self { seconds, low, high })
    }

    fn x(self, time: f64) -> i32 {
        (time / self.seconds * SIZE) as i32
    }

    /// At most one point for each unit across, the last, however many there are.
    fn thin(self, points: &[Point]) -> impl Iterator<Item = (i32, i32, &str)> {
        points.chunk_by(move |a, b| self.x(a.time) == self.x(b.time)).filter_map(<[Point]>::last).map(move |point| {
            let down = (self.high - point.value.as_f64()) / (self.high - self.low);
            (self.x(point.time), (down.clamp(-1.0, 2.0) * SIZE) as i32, point.solver.as_str())
        })
    }

    /// A line that holds each value until the next, and the last until `end`.
    pub fn steps(self, points: &[Point], end: f64, class: &'static str, colour: String) -> Stroke {
        let mut path = String::new();
        for (x, y, _) in self.thin(points) {
            let _ = if path.is_empty() { write!(path, "M{x} {y}") } else { write!(path, "H{x}V{y}") };
        }
        if !path.is_empty() {
            let _ = write!(path, "H{}", self.x(end));
        }
        Stroke { class, colour, path }
    }

    /// A dot for each point, in the colour of its solver.
    pub fn dots(self, points: &[Point]) -> Vec<Stroke> {
        let mut paths = std::collections::BTreeMap::<&str, String>::new();
        for (x, y, solver) in self.thin(points) {
            let _ = write!(paths.entry(solver).or_default(), "M{x} {y}h0");
        }
        paths
            .into_iter()
            .map(|(solver, path)| Stroke { class: "dots", colour: format::solver_colour(solver), path })
            .collect()
    }
}

/// Draws the strokes, which the frame has laid out.
pub fn chart(description: &'static str, frame: Frame, strokes: Vec<Stroke>) -> impl IntoView {
    let stroke = |Stroke { class, colour, path }| view! { <path class=class style=colour d=path /> };
    // Enough decimals to tell the labels apart.
    let decimals = (1.0 - (frame.high - frame.low).log10()).clamp(0.0, 12.0).ceil() as usize;
    let label = |value: f64| view! { <span>{format!("{value:.*}", if value.fract() == 0.0 { 0 } else { decimals.max(1) })}</span> };
    view! {
        <div class="chart" role="img" aria-label=description>
            <div class="values">{[frame.high, frame.high.midpoint(frame.low), frame.low].map(label)}</div>
            <div class="plot">
                <svg viewBox=format!("0 0 {SIZE} {SIZE}") preserveAspectRatio="none">{strokes.into_iter().map(stroke).collect_view()}</svg>
            </div>
        </div>
        <Axis scale=frame.seconds />
    }
}
