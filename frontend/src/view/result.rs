//! The run on show: its verdict, its drawings, its objective over time and its output.

use std::collections::BTreeSet;

use leptos::prelude::*;
use sunlit_shared::account::Stop;
use sunlit_shared::event::Outcome;
use sunlit_shared::timeline::Timeline;

use super::chart::{Frame, chart};
use super::drawing::Drawings;
use super::study::{Findings, NextSteps, ServerLink};
use super::{empty, solver_name};
use crate::state::{App, Phase, Server};
use crate::{files, format};

/// More would make the page slow. The saved run has all of it.
const LONGEST_OUTPUT: usize = 200_000;

#[component]
pub fn RunResult() -> impl IntoView {
    let App { watch, server, .. } = App::get();
    let has_run = Memo::new(move |_| watch.phase.get() != Phase::NoRun);
    move || match (has_run.get(), server.get()) {
        (true, _) => view! { <Verdict /> <Figures /> <Findings /> <Drawings /> <Objective /> <Output /> <NextSteps /> }
            .into_any(),
        (_, Server::Absent) => view! { <NoServer /> }.into_any(),
        (_, Server::Locked) => {
            empty("This server needs its token. Open the address that “sunlit serve” printed, which ends in #token=…")
        }
        _ => empty("Press Run, or Ctrl+Enter, to watch the solvers race."),
    }
}

#[component]
fn NoServer() -> impl IntoView {
    view! {
        <div class="prose">
            <h3>"Run solves in your browser"</h3>
            <p>"It uses the browser’s smaller portfolio: Sunlit’s local and neighbourhood search, with Chuffed, Gecode and HiGHS."</p>
            <p>"The whole portfolio, explanations, starting from an earlier run and the profile need a server on a machine of yours:"</p>
            <pre>"sunlit setup\nsunlit serve"</pre>
            <p>"In a checkout, " <code>"cargo xtask serve"</code> " does both. " <ServerLink /></p>
        </div>
    }
}

#[component]
fn Verdict() -> impl IntoView {
    let App { watch, workspace, notices, .. } = App::get();
    let verdict = Memo::new(move |_| watch.timeline.read().verdict.clone());
    let state = move || match (verdict.get(), watch.phase.get()) {
        (Some(verdict), _) => format::outcome(verdict.outcome),
        (None, Phase::Queued) => ("Waiting for cores", "badge busy"),
        (None, Phase::Reconnecting) => ("Reconnecting", "badge caution busy"),
        (None, Phase::Replaying) => ("Replaying", "badge busy"),
        (None, Phase::Over) => ("Unfinished", "badge"),
        (None, _) => ("Running", "badge busy"),
    };
    let credit = move || verdict.get()?.solver.map(|solver| view! { <span>"by " {solver_name(&solver)}</span> });
    let why = move || {
        let (outcome, stop) = (verdict.get()?.outcome, watch.additions.read().account.as_ref()?.stop);
        let says_more = outcome != Outcome::Error && stop != Stop::Settled;
        says_more.then(|| view! { <span class="why">{format!("It ended because {stop}.")}</span> })
    };
    let save = move |_| {
        let json = serde_json::to_string(&watch.saved()).map_err(|error| error.to_string());
        notices.report(json.map(|json| files::download("run.json", &*json)));
    };
    let notes = Memo::new(move |_| {
        let timeline = watch.timeline.read();
        let conflict = timeline.conflict.as_ref().map(|conflict| {
            let size = if conflict.minimal {
                "Without any one of them, the rest can."
            } else {
                "A smaller conflict may exist."
            };
            format!("The constraints marked in the editor cannot all hold. {size}")
        });
        let last = timeline.verdict.as_ref().and_then(|verdict| verdict.message.clone());
        last.into_iter().chain(conflict).chain(timeline.warnings.iter().take(20).cloned()).collect::<Vec<_>>()
    });
    let is_error = move || verdict.get().is_some_and(|verdict| verdict.outcome == Outcome::Error);
    let is_in_editor = move || watch.files.read().is_empty() || *watch.files.read() == *workspace.files.read();
    view! {
        <div class="verdict">
            <span class=move || state().1 role="status">{move || state().0}</span>
            {credit}
            {why}
            <span class="actions" hidden=move || watch.phase.get() != Phase::Over>
                <button hidden=is_in_editor on:click=move |_| notices.report(workspace.open_problem(watch.files.get()))>"Open its model"</button>
                <button on:click=move |_| watch.replay()>"Replay"</button>
                <button on:click=save>"Save"</button>
            </span>
        </div>
        {move || notes.get().into_iter().enumerate().map(|(position, note)| view! { <p class="note" class:bad=position == 0 && is_error()>{note}</p> }).collect_view()}
    }
}

#[component]
fn Figures() -> impl IntoView {
    let watch = App::get().watch;
    let figure = move |name: &'static str, value: fn(&Timeline) -> Option<String>| {
        let value = Memo::new(move |_| watch.timeline.with(value));
        view! { <div hidden=move || value.read().is_none()><dt>{name}</dt><dd>{move || value.get()}</dd></div> }
    };
    view! {
        <dl class="figures">
            {figure("Objective", |run| Some(run.objective()?.to_string()))}
            {figure("Best bound", |run| Some(run.bound()?.to_string()))}
            {figure("Gap", |run| Some(format!("{}%", format::figures(100.0 * run.objective()?.gap(run.bound()?)))))}
            {figure("Solutions", |run| Some(run.solutions.to_string()))}
            <div><dt>"Time"</dt><dd>{move || format!("{:.1} s", watch.clock.get())}</dd></div>
        </dl>
    }
}

#[component]
fn Objective() -> impl IntoView {
    let watch = App::get().watch;
    move || {
        let (timeline, now) = (watch.timeline.read(), watch.clock.get());
        let frame = Frame::around(&timeline.objectives, timeline.bound().map(|bound| bound.as_f64()), watch.scale())?;
        let mut strokes = vec![
            frame.steps(&timeline.bounds, now, "bound", String::new()),
            frame.steps(&timeline.objectives, now, "best", String::new()),
        ];
        strokes.extend(frame.dots(&timeline.objectives));
        let finders: BTreeSet<&str> = timeline.objectives.iter().map(|point| point.solver.as_str()).collect();
        Some(view! {
            {chart("The objective and its bound over time", frame, strokes)}
            <p class="legend">
                <span>"Found by"</span>
                {finders.into_iter().map(solver_name).collect_view()}
                <span hidden=timeline.bounds.is_empty()><i class="dashes" />"best bound"</span>
            </p>
        })
    }
}

#[component]
fn Output() -> impl IntoView {
    let timeline = App::get().watch.timeline;
    let output = Memo::new(move |_| {
        let timeline = timeline.read();
        let text = timeline.output.as_deref()?;
        let (shown, rest) = text.split_at(text.floor_char_boundary(LONGEST_OUTPUT));
        Some(if rest.is_empty() { shown.to_owned() } else { format!("{shown}\n… Save the run for the rest.") })
    });
    view! { <pre class="output" aria-label="The model’s output" tabindex="0" hidden=move || output.read().is_none()>{move || output.get()}</pre> }
}
