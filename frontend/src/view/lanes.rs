//! Time on each core, as bars.
//!
//! A bar knows its own seconds, and the style sheet divides them by the `--scale` of its lanes. So
//! the clock and the scale can move without any bar being drawn again.

use leptos::prelude::*;
use sunlit_shared::event::AttemptState;
use sunlit_shared::preview::Preview;
use sunlit_shared::schedule::{Schedule, Slot};
use sunlit_shared::timeline::{Ending, Span, Timeline};

use crate::analysis::MOST_CORES;
use crate::format::{self, seconds, solver_colour};

/// With more cores than this, neighbours that do the same share a lane.
const MOST_SINGLE_LANES: usize = 8;
/// A part of a core that is only rounding.
const CRUMB: f64 = 1e-6;

/// One stretch of one core, or with no length a moment.
#[derive(Clone, PartialEq)]
pub struct Bar {
    class: &'static str,
    style: String,
    label: String,
    description: String,
}

/// The bars of each core.
pub type Bars = Vec<Vec<Bar>>;

fn extent(start: f64, end: Option<f64>) -> String {
    format!("--start:{start};--end:{};", end.map_or("var(--now)".into(), |end| end.to_string()))
}

/// A schedule's slots, one after another from `offset`.
pub fn planned(schedule: &Schedule, offset: f64) -> Bars {
    let lane = |slots: &Vec<Slot>| {
        let mut start = offset;
        let bar = |slot: &Slot| {
            let style = solver_colour(&slot.solver) + &extent(start, Some(start + slot.seconds));
            start += slot.seconds;
            let description = format!("{} for {}", slot.solver, seconds(slot.seconds));
            Bar { class: "bar", style, label: slot.solver.clone(), description }
        };
        slots.iter().map(bar).collect()
    };
    schedule.cores.iter().take(MOST_CORES).map(lane).collect()
}

/// Each member's share of `length` seconds: whole cores first, and then the cores that go by turns.
pub fn shared(Preview { placements, .. }: &Preview, length: f64) -> Bars {
    let bar = |solver: &str, class, start: f64, part: f64, how: &str| Bar {
        class,
        style: solver_colour(solver) + &extent(start * length, Some((start + part) * length)),
        label: solver.into(),
        description: format!("{solver} for {}{how}", seconds(part * length)),
    };
    let (mut whole, mut turns, mut filled): (Bars, Bars, f64) = (Vec::new(), Vec::new(), 1.0);
    for placement in placements {
        let (solver, cores) = (&placement.solver, placement.cores + CRUMB);
        whole.extend(std::iter::repeat_n(vec![bar(solver, "bar", 0.0, 1.0, "")], cores as usize));
        let mut rest = cores.fract() - CRUMB;
        while rest > CRUMB {
            if filled > 1.0 - CRUMB {
                turns.push(Vec::new());
                filled = 0.0;
            }
            let part = rest.min(1.0 - filled);
            turns
                .last_mut()
                .into_iter()
                .for_each(|lane| lane.push(bar(solver, "bar turn", filled, part, ", in turns")));
            (filled, rest) = (filled + part, rest - part);
        }
    }
    [whole, turns].concat()
}

/// The lanes, and an idle one for each of the `cores` that they leave empty.
pub fn with_idle(mut lanes: Bars, cores: usize, length: f64) -> Bars {
    let (style, description) = (extent(0.0, Some(length)), "idle: these solvers cannot use this core".into());
    let idle = Bar { class: "bar idle", style, label: "idle".into(), description };
    lanes.resize(cores, Vec::new());
    lanes.iter_mut().filter(|lane| lane.is_empty()).for_each(|lane| lane.push(idle.clone()));
    lanes
}

/// What really happened.
pub fn actual(timeline: &Timeline) -> Bars {
    let mut lanes: Bars = vec![Vec::new(); timeline.cores.min(MOST_CORES)];
    let mut place = |cores: &[usize], bar: Bar| {
        cores.iter().for_each(|&core| lanes.get_mut(core).into_iter().for_each(|lane| lane.push(bar.clone())));
    };
    let (style, description) = (extent(0.0, timeline.compiled), "MiniZinc compiling the model".into());
    place(&[0], Bar { class: "bar compiling neutral", style, label: "MiniZinc".into(), description });
    for Span { solver, cores, state, start, end } in &timeline.spans {
        let (class, doing) = match state {
            AttemptState::Compiling => ("bar compiling", "compiling"),
            AttemptState::Suspended => ("bar suspended", "suspended"),
            _ => ("bar", "running"),
        };
        let until = end.map(|end| format!(" to {}", seconds(end))).unwrap_or_default();
        let description = format!("{solver} {doing} from {}{until}", seconds(*start));
        place(
            cores,
            Bar { class, style: solver_colour(solver) + &extent(*start, *end), label: solver.clone(), description },
        );
    }
    for Ending { solver, cores, state, time, reason } in &timeline.endings {
        let (class, sign, what) = match state {
            AttemptState::Restarted => ("moment", "↻", "restarted from a better bound"),
            AttemptState::Finished => ("moment good", "✓", "ended its search"),
            AttemptState::Failed => ("moment bad", "!", "failed"),
            _ => continue,
        };
        let why = reason.as_ref().map(|reason| format!(": {reason}")).unwrap_or_default();
        let description = format!("{solver} {what} at {}{why}", seconds(*time));
        place(cores, Bar { class, style: extent(*time, Some(*time)), label: sign.into(), description });
    }
    lanes
}

/// The bars, over an axis from zero to `scale` seconds. An unfinished one reaches to `now`.
#[component]
pub fn Lanes(
    #[prop(into)] bars: Signal<Bars>,
    #[prop(into)] scale: Signal<f64>,
    #[prop(into)] now: Signal<f64>,
) -> impl IntoView {
    let bar = |Bar { class, style, label, description }| {
        view! { <span class=class style=style role="img" aria-label=description.clone() title=description><span>{label}</span></span> }
    };
    let lanes = move || {
        let (bars, mut last) = (bars.get(), 0);
        let lane = |alike: &[Vec<Bar>]| {
            let first = last + 1;
            last += alike.len();
            let name = if first == last { format!("core {first}") } else { format!("{first}–{last}") };
            view! { <div class="lane"><span class="core">{name}</span><div class="track">{alike[0].iter().cloned().map(bar).collect_view()}</div></div> }
        };
        bars.chunk_by(|a, b| bars.len() > MOST_SINGLE_LANES && a == b).map(lane).collect_view()
    };
    view! {
        <div class="lanes" style=move || format!("--scale:{};--now:{}", scale.get(), now.get())>
            {lanes}
        </div>
    }
}

/// The labels of a time axis from zero to `scale` seconds.
#[component]
pub fn Axis(#[prop(into)] scale: Signal<f64>) -> impl IntoView {
    let tick =
        move |quarter: u8| view! { <span>{move || format::seconds(scale.get() * f64::from(quarter) / 4.0)}</span> };
    view! { <div class="axis" aria-hidden="true">{[0, 1, 2, 3, 4].map(tick)}</div> }
}
