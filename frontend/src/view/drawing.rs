//! The best solution as pictures, one at a time. `sunlit_picture` has laid them out.

use std::collections::BTreeMap;
use std::fmt::Write;

use leptos::prelude::*;
use serde::Deserialize;
use sunlit_picture::{Block, Drawing, Figure, Gantt, Plot, Series, Table, Tile, Tone, Track};

use crate::format::{figures, round_up};
use crate::state::{App, Phase};

/// A plot's own units each way. The style sheet stretches it to fit.
const SIZE: f64 = 1000.0;
/// With more series, a legend would be longer than the plot.
const MOST_NAMED: usize = 16;

/// The earlier value of each name that a start had otherwise.
type Changes = BTreeMap<String, String>;

#[component]
pub fn Drawings() -> impl IntoView {
    let (watch, chosen) = (App::get().watch, RwSignal::new(0));
    let has_solution =
        Memo::new(move |_| watch.phase.get() != Phase::Replaying && watch.timeline.read().output.is_some());
    let drawings = Memo::new(move |_| {
        let additions = watch.additions.read();
        let is_shown = watch.phase.get().is_live() || has_solution.get();
        additions
            .drawings
            .iter()
            .filter(|_| is_shown)
            .filter_map(|json| Drawing::deserialize(json).ok())
            .collect::<Vec<_>>()
    });
    let changes = Memo::new(move |_| {
        let additions = watch.additions.read();
        let changes = additions.account.iter().flat_map(|account| &account.changes).flat_map(|changes| &changes.values);
        changes.map(|change| (change.name.clone(), change.from.clone())).collect::<Changes>()
    });
    let titles = Memo::new(move |_| drawings.read().iter().map(|drawing| drawing.title.clone()).collect::<Vec<_>>());
    let position = Memo::new(move |_| Some(chosen.get()).filter(|&chosen| chosen < titles.read().len()).unwrap_or(0));
    let switch = move |(own, title): (usize, String)| {
        view! { <button aria-pressed=move || (position.get() == own).to_string() on:click=move |_| chosen.set(own)>{title}</button> }
    };
    let figure = move || {
        let (drawings, changes) = (drawings.read(), changes.read());
        let drawing = drawings.get(position.get())?;
        let figure = match &drawing.figure {
            Figure::Gantt(chart) => Some(gantt(chart, &changes)),
            Figure::Table(table) => Some(grid(&drawing.title, table, &changes)),
            Figure::Plot(plot) => Some(plane(&drawing.title, plot)),
            _ => None,
        };
        Some(view! { {figure} <p class="footnote">{drawing.note.clone()}</p> })
    };
    view! {
        <section class="drawing" aria-label="Drawing of the solution" hidden=move || titles.read().is_empty()>
            <div class="switch" role="group" aria-label="Drawings">{move || titles.get().into_iter().enumerate().map(switch).collect_view()}</div>
            {figure}
        </section>
    }
}

/// Neighbouring groups are far apart in hue, and however many there are, no two are the same.
fn colour(group: usize) -> String {
    format!("--hue:{};", (250 + 137 * (group % 360)) % 360)
}

/// How far along an extent a value lies, in percent.
fn percent(value: f64, [low, high]: [f64; 2]) -> f64 {
    100.0 * (value - low) / (high - low)
}

/// Round values within an extent, which are whole numbers if its ends are.
fn ticks(extent @ [low, high]: [f64; 2]) -> impl Iterator<Item = (f64, String)> {
    let is_whole = low.fract() == 0.0 && high.fract() == 0.0;
    let step = round_up((high - low) / 5.0);
    let step = if is_whole { step.ceil() } else { step };
    let values = (0..=6).map(move |count| ((low / step).ceil() + f64::from(count)) * step);
    values.take_while(move |&value| value <= high).map(move |value| (percent(value, extent), figures(value)))
}

fn ruler(extent: [f64; 2]) -> impl IntoView {
    let tick = |(at, label): (f64, String)| view! { <span style=format!("left:{at:.2}%")>{label}</span> };
    view! { <div class="ruler" aria-hidden="true">{ticks(extent).map(tick).collect_view()}</div> }
}

fn gantt(chart: &Gantt, changes: &Changes) -> AnyView {
    let extent = chart.extent();
    let block = |block: &Block| {
        let ([from, to], [floor, top], was) = (block.along, block.across, changes.get(&block.name));
        let (left, right, bottom, height) =
            (percent(from, extent), percent(to, extent), 100.0 * floor, 100.0 * (top - floor));
        let style = format!(
            "{}left:{left:.2}%;width:{:.2}%;bottom:{bottom:.1}%;height:{height:.1}%",
            colour(block.group),
            right - left
        );
        let title =
            format!("{}: {from} to {to}{}", block.name, was.map(|was| format!(", was {was}")).unwrap_or_default());
        // The indices say more than the array's name, which all share.
        let label = block.name.split_once('[').map_or(&*block.name, |(_, indices)| indices.trim_end_matches(']'));
        view! { <span class="block" class:changed=was.is_some() style=style title=title><span>{label.to_owned()}</span></span> }
    };
    let track = |track: &Track| {
        let thinnest = track.blocks.iter().map(|block| block.across[1] - block.across[0]).fold(1.0, f64::min);
        let style = format!("--layers:{:.1}", thinnest.recip().min(6.0));
        view! { <b title=track.name.clone()>{track.name.clone()}</b><div class="strip" style=style>{track.blocks.iter().map(block).collect_view()}</div> }
    };
    view! { <div class="gantt">{chart.tracks.iter().map(track).collect_view()}<b />{ruler(extent)}</div> }.into_any()
}

fn grid(name: &str, table: &Table, changes: &Changes) -> AnyView {
    let row = |(row, tiles): &(String, Vec<Tile>)| {
        let tile = |(column, tile): (&String, &Tile)| {
            let was = changes.get(&format!("{name}[{row}, {column}]"));
            let style = match tile.tone {
                Tone::Group(group) => colour(group),
                Tone::Level(level) => format!("--level:{level}"),
                _ => String::new(),
            };
            view! { <td style=style class:changed=was.is_some() title=was.map(|was| format!("was {was}"))>{tile.text.clone()}</td> }
        };
        view! { <tr><th scope="row">{row.clone()}</th>{table.columns.iter().zip(tiles).map(tile).collect_view()}</tr> }
    };
    let headings = table.columns.iter().map(|column| view! { <th scope="col">{column.clone()}</th> }).collect_view();
    view! {
        <div class="scroll" tabindex="0">
            <table class="tiles"><thead><tr><td />{headings}</tr></thead><tbody>{table.rows.iter().map(row).collect_view()}</tbody></table>
        </div>
    }
    .into_any()
}

fn plane(title: &str, plot: &Plot) -> AnyView {
    let [across, upwards] = plot.extent();
    let place = |[x, y]: [f64; 2]| [percent(x, across), 100.0 - percent(y, upwards)];
    let tint = |series: &Series| series.group.map(colour).unwrap_or_default();
    let strokes = |series: &Series| {
        let (mut lines, mut dots) = (String::new(), String::new());
        for (position, &point) in series.paths.iter().flat_map(|path| path.iter().enumerate()) {
            let [x, y] = place(point).map(|percent| percent * SIZE / 100.0);
            let _ = write!(lines, "{}{x:.1} {y:.1}", if position == 0 { 'M' } else { 'L' });
            let _ = write!(dots, "M{x:.1} {y:.1}h0");
        }
        view! { <g style=tint(series)><path d=lines /><path class="dots" d=dots /></g> }
    };
    let landmark = |(name, point): &(String, [f64; 2])| {
        let [left, top] = place(*point);
        view! { <span class="landmark" style=format!("left:{left:.2}%;top:{top:.2}%")>{name.clone()}</span> }
    };
    let level =
        |(at, label): (f64, String)| view! { <span class="level" style=format!("bottom:{at:.2}%")>{label}</span> };
    let named = plot.series.iter().filter(|_| (2..=MOST_NAMED).contains(&plot.series.len()));
    let legend = named.map(|series| view! { <span class="solver" style=tint(series)>{series.name.clone()}</span> });
    let axes = plot.axes.clone().map(|[x, y]| {
        let y = Some(y).filter(|y| !y.is_empty()).or_else(|| plot.series.first().filter(|_| plot.series.len() == 1).map(|it| it.name.clone()));
        view! { {ticks(upwards).map(level).collect_view()} {ruler(across)} <small class="upwards">{y}</small> <small class="across">{x}</small> }
    });
    let shape = format!("--aspect:{:.3}", ((across[1] - across[0]) / (upwards[1] - upwards[0])).max(0.05));
    view! {
        <div class="plane" class:map=plot.axes.is_none() style=shape role="img" aria-label=title.to_owned()>
            <svg viewBox=format!("0 0 {SIZE} {SIZE}") preserveAspectRatio="none">{plot.series.iter().map(strokes).collect_view()}</svg>
            {plot.landmarks.iter().map(landmark).collect_view()}
            {axes}
        </div>
        <p class="legend">{legend.collect_view()}</p>
    }
    .into_any()
}
