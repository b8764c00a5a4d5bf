//! The controls of the plan, and the button that runs it.

use leptos::prelude::*;
use sunlit_shared::api::OfferedSolver;
use sunlit_shared::select::Selector;

use super::once;
use crate::analysis::MOST_CORES;
use crate::format::{self, count};
use crate::state::{App, Progress, TIME_LIMITS};

const MOST_NEIGHBOURS: usize = 60;
/// How far the slider goes on a small machine. More can be typed.
const SLIDER_CORES: usize = 32;

#[component]
pub fn ControlBar() -> impl IntoView {
    let App { controls, preview, server, .. } = App::get();
    let (choices, options, limits) = (controls.choices, controls.options, controls.limits);
    let stop_of = |seconds: f64| TIME_LIMITS.iter().filter(|&&stop| stop < seconds).count().min(TIME_LIMITS.len() - 1);

    let set_cores = move |cores: usize| choices.write().cores = Some(cores.clamp(1, MOST_CORES));
    let typed_cores = view! {
        <input
            type="number"
            aria-label="Number of cores"
            min=1
            max=MOST_CORES
            prop:value=move || choices.with(|_| options.read().cores)
            on:input=move |event| event_target_value(&event).parse().into_iter().for_each(set_cores)
            on:blur=move |_| choices.notify()
        />
    };
    let most_cores = move || server.read().info().map_or(0, |info| info.limits.cores).max(SLIDER_CORES);
    let cores = slider(
        "Cores",
        move || (1, options.read().cores.min(most_cores()), most_cores()),
        move || options.read().cores.to_string(),
        set_cores,
        Some(typed_cores.into_any()),
    );
    let beyond_server = move || {
        let most = limits.get().0;
        (options.read().cores > most)
            .then(|| view! { <p class="footnote">{format!("This server has {}, so Run plans again for that.", count(most, "core"))}</p> })
    };
    let time = slider(
        "Time limit",
        move || (0, stop_of(options.read().seconds), stop_of(limits.get().1)),
        move || format::seconds(options.read().seconds),
        move |stop| choices.write().seconds = TIME_LIMITS[stop],
        None,
    );
    let neighbours = slider(
        "Neighbours",
        move || (0, options.read().k.unwrap_or(0), preview.knowledge.read().instances.min(MOST_NEIGHBOURS)),
        move || options.read().k.map_or("auto".into(), |k| format!("k = {k}")),
        move |k| choices.write().k = Some(k).filter(|&k| k > 0),
        None,
    );
    let chip = move |OfferedSolver { id, .. }| {
        let (colour, label, pressed) = (format::solver_colour(&id), id.clone(), id.clone());
        view! {
            <button class="chip" style=colour aria-pressed=move || controls.is_chosen(&pressed).to_string() on:click=move |_| controls.toggle(&id)>
                {label}
            </button>
        }
    };
    let method = move |(selector, label, hint): (Selector, &'static str, &'static str)| {
        view! {
            <button title=hint aria-pressed=move || (options.read().selector == selector).to_string() on:click=move |_| choices.write().selector = selector>
                {label}
            </button>
        }
    };
    let methods = [
        (Selector::Default, "Default", "A forest weighs every known instance; k is how many are listed"),
        (Selector::Sunny, "SUNNY", "The paper’s method: the k nearest instances decide"),
    ];
    view! {
        <section class="card controls" aria-label="Plan">
            <div class="sliders">{cores} {time} {neighbours} <RunButton /></div>
            <div class="choices">
                <div class="chips" role="group" aria-label="Portfolio">{move || controls.offered.get().into_iter().map(chip).collect_view()}</div>
                <div class="switch" role="group" aria-label="Method">{methods.map(method)}</div>
            </div>
            {beyond_server}
        </section>
    }
}

/// `range` gives the least, the current and the greatest position. `field` stands in for the text.
fn slider(
    label: &'static str,
    range: impl Fn() -> (usize, usize, usize) + Copy + Send + 'static,
    text: impl Fn() -> String + Copy + Send + 'static,
    set: impl Fn(usize) + 'static,
    field: Option<AnyView>,
) -> AnyView {
    let filled = move || {
        let (least, current, greatest) = range();
        format!("--filled:{}", current.saturating_sub(least) as f64 / (greatest - least).max(1) as f64)
    };
    view! {
        <div class="slider">
            <span>{label} {field.unwrap_or_else(|| view! { <b>{text}</b> }.into_any())}</span>
            <input
                type="range"
                aria-label=label
                aria-valuetext=text
                style=filled
                min=move || range().0
                max=move || range().2
                prop:value=move || range().1
                on:input=move |event| event_target_value(&event).parse().into_iter().for_each(&set)
            />
        </div>
    }
    .into_any()
}

#[component]
fn RunButton() -> impl IntoView {
    let app @ App { watch, preview, .. } = App::get();
    let is_live = move || watch.phase.get().is_live();
    view! {
        <button
            class="primary"
            class:stop=is_live
            title=move || if is_live() { "End the run and keep its best solution" } else { "Ctrl+Enter" }
            disabled=move || !is_live() && preview.progress.get() == Progress::Empty
            on:click=once(move || if is_live() { watch.stop() } else { app.run() })
        >
            {move || if is_live() { "Stop" } else { "Run" }}
        </button>
    }
}
