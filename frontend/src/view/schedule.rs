//! The predicted schedule, and under it what a run really did.

use leptos::prelude::*;
use sunlit_shared::event::AttemptState;
use sunlit_shared::schedule::{Schedule, Slot};
use sunlit_shared::select::Selector;
use sunlit_shared::timeline::Ending;

use super::lanes::{self, Axis, Lanes};
use super::{empty, solver_name};
use crate::format;
use crate::state::{App, Phase, Progress};

#[component]
pub fn Schedules() -> impl IntoView {
    let phase = App::get().watch.phase;
    view! {
        <section class="card schedules" aria-label="Schedule">
            <Predicted />
            <Show when=move || phase.get() != Phase::NoRun><Actual /></Show>
        </section>
    }
}

#[component]
fn Predicted() -> impl IntoView {
    let preview = App::get().preview;
    let plan = Memo::new(move |_| match &*preview.prediction.read() {
        Some(Ok((options, plan))) => {
            // The paper's policy follows its schedule slot by slot. The default one takes from it who gets how much.
            let busy = match options.selector {
                Selector::Sunny => lanes::planned(&plan.prediction.schedule, 0.0),
                _ => lanes::shared(plan, options.seconds),
            };
            Ok((lanes::with_idle(busy, options.cores, options.seconds), options.seconds))
        }
        Some(Err(cause)) => Err(Some(format!("No schedule: {cause}."))),
        None => Err(match preview.progress.get() {
            Progress::Empty => Some("Write a model, open one, or choose an example.".into()),
            Progress::Failed | Progress::NoCompiler => Some("The schedule appears once the model compiles.".into()),
            _ => None,
        }),
    });
    let bars = Signal::derive(move || plan.get().map(|(bars, _)| bars).unwrap_or_default());
    let scale = Memo::new(move |_| plan.with(|plan| plan.as_ref().map_or(1.0, |(_, seconds)| *seconds)));
    let obstacle = Memo::new(move |_| plan.with(|plan| plan.as_ref().err().cloned()));
    let is_stale = move || preview.progress.get() != Progress::Ready;
    let caption = move || match preview.progress.get() {
        Progress::Failed | Progress::NoCompiler if obstacle.get().is_none() => "for the last version that compiled",
        _ => "worked out in your browser; no solver has run",
    };
    view! {
        <div class="predicted" class:stale=is_stale aria-busy=move || (!preview.is_current()).to_string()>
            <h2>"Predicted schedule" <small>{caption}</small></h2>
            {move || match obstacle.get() {
                None => view! {
                    <Lanes bars scale now=0.0 />
                    <Axis scale />
                    <p class="legend turns">"Pale bars take turns. They show shares of the time, which then follow progress."</p>
                }.into_any(),
                Some(Some(cause)) => empty(cause),
                Some(None) => view! { <div class="skeleton" role="img" aria-label="Loading"><i /><i /></div> }.into_any(),
            }}
        </div>
    }
}

#[component]
fn Actual() -> impl IntoView {
    let App { watch, preview, .. } = App::get();
    let timeline = watch.timeline;
    let bars = Memo::new(move |_| timeline.with(lanes::actual));
    let scale = Memo::new(move |_| watch.scale());
    // A saved run, or one from before the controls moved, followed a plan other than the one above.
    let own_plan = Memo::new(move |_| {
        let (offset, schedule) = timeline.with(|timeline| timeline.plan.clone())?;
        let is_on_show = matches!(&*preview.prediction.read(), Some(Ok((_, shown))) if is_same_plan(&shown.prediction.schedule, &schedule));
        (!is_on_show).then(|| lanes::planned(&schedule, offset))
    });
    let failures = Memo::new(move |_| {
        let has_failed = |ending: &&Ending| ending.state == AttemptState::Failed;
        timeline.with(|timeline| timeline.endings.iter().filter(has_failed).cloned().collect::<Vec<_>>())
    });
    let failure = |Ending { solver, time, reason, .. }| {
        let text = format!(" failed at {}: {}", format::seconds(time), reason.unwrap_or_default());
        view! { <li>{solver_name(&solver)} {text}</li> }
    };
    view! {
        <div class="actual">
            <h2>"What really ran" <small>{watch.name}</small></h2>
            <Lanes bars scale now=watch.clock />
            <Axis scale />
            <p class="legend" aria-hidden="true">
                <span><i class="bar compiling neutral" />"compiling"</span>
                <span><i class="bar neutral" />"running"</span>
                <span><i class="bar suspended neutral" />"suspended"</span>
                <span><i class="moment">"↻"</i>"restarted"</span>
                <span><i class="moment good">"✓"</i>"ended its search"</span>
                <span><i class="moment bad">"!"</i>"failed"</span>
            </p>
            <ul class="failures">{move || failures.get().into_iter().map(failure).collect_view()}</ul>
            <details class="own-plan" hidden=move || own_plan.read().is_none()>
                <summary>"This run had a different predicted schedule"</summary>
                <Lanes bars=Signal::derive(move || own_plan.get().unwrap_or_default()) scale now=0.0 />
            </details>
        </div>
    }
}

/// Whether they differ only in length: a run shrinks its plan to the time that compiling has left.
fn is_same_plan(a: &Schedule, b: &Schedule) -> bool {
    let total = |slots: &[Slot]| slots.iter().map(|slot| slot.seconds).sum::<f64>();
    let is_same_lane = |(a, b): (&Vec<Slot>, &Vec<Slot>)| {
        let is_same_share = |x: &Slot, y: &Slot| (x.seconds / total(a) - y.seconds / total(b)).abs() < 1e-6;
        a.len() == b.len() && a.iter().zip(b).all(|(x, y)| x.solver == y.solver && is_same_share(x, y))
    };
    a.cores.len() == b.cores.len() && a.cores.iter().zip(&b.cores).all(is_same_lane)
}
