//! The list of runs, and the comparison of those that are ticked.

use leptos::prelude::*;
use leptos::task::spawn_local;
use sunlit_shared::api::{RunState, RunSummary};
use sunlit_shared::timeline::{Point, Timeline};

use super::chart::{Frame, chart};
use super::{empty, once, table};
use crate::format::{self, seconds};
use crate::state::App;

#[component]
pub fn Runs() -> impl IntoView {
    let app @ App { history, server, .. } = App::get();
    spawn_local(history.recall());
    if server.read_untracked().info().is_some() {
        spawn_local(async move { drop(history.refresh().await) });
    }
    let list = move || match history.runs() {
        runs if runs.is_empty() => empty("No runs yet. Press Run, or open a file that “sunlit solve --save” wrote."),
        runs => {
            table(&["Compare", "Run", "Outcome", "Objective", "Time", ""], runs.into_iter().map(|run| row(app, run)))
        }
    };
    view! { {move || comparison(&history.compared.read())} <div class="runs">{list}</div> }
}

fn outcome(run: &RunSummary) -> impl IntoView + use<> {
    let (text, class) = match (&run.verdict, run.state) {
        _ if run.was_interrupted() => ("Interrupted", "badge caution"),
        (Some(verdict), _) => format::outcome(verdict.outcome),
        (None, RunState::Queued) => ("Waiting", "badge busy"),
        (None, RunState::Running) => ("Running", "badge busy"),
        (None, RunState::Finished) => ("Unfinished", "badge"),
    };
    view! { <span class=class>{text}</span> }
}

fn row(app @ App { history, .. }: App, run: RunSummary) -> impl IntoView {
    let (name, state) = (run.name.clone(), outcome(&run));
    let details = format!("{} · {}", format::moment(run.submitted), format::count(run.cores, "core"));
    let objective = run.verdict.as_ref().and_then(|verdict| Some(verdict.objective?.to_string()));
    let (length, is_live) = (seconds(run.seconds), run.state != RunState::Finished);
    let (compare, delete) = (format!("Compare {name}"), format!("Delete {name}"));
    let run = StoredValue::new(run);
    let id = move || run.read_value().id.clone();
    view! {
        <tr>
            <td>
                <input
                    type="checkbox"
                    aria-label=compare
                    prop:checked=move || history.compared.read().iter().any(|(other, _)| other.id == id())
                    on:change=move |event| history.set_compared(run.get_value(), event_target_checked(&event))
                />
            </td>
            <td><button class="link" on:click=move |_| app.show_run(id())>{name}</button><small>{details}</small></td>
            <td>{state}</td>
            <td>{objective}</td>
            <td>{length}</td>
            <td><button class="quiet" aria-label=delete disabled=is_live on:click=once(move || history.delete(run.get_value()))>"×"</button></td>
        </tr>
    }
}

fn comparison(runs: &[(RunSummary, Timeline)]) -> Option<impl IntoView + use<>> {
    // Between the solvers' own hues, and far from each other.
    let colour = |position: usize| format!("--hue:{};", (280 + 137 * position) % 360);
    let longest = runs.iter().map(|(_, timeline)| timeline.now).reduce(f64::max)?;
    let points = runs.iter().flat_map(|(_, timeline)| &timeline.objectives);
    let curves = Frame::around(points, None, format::axis_length(longest)).map(|frame| {
        let curve = |(position, (_, run)): (usize, &(_, Timeline))| {
            frame.steps(&run.objectives, run.now, "curve", colour(position))
        };
        chart("The objectives of the compared runs over time", frame, runs.iter().enumerate().map(curve).collect())
    });
    let row = |(position, (run, timeline)): (usize, &(RunSummary, Timeline))| {
        let when = |point: Option<&Point>| point.map(|point| seconds(point.time));
        view! {
            <tr>
                <td><span class="solver" style=colour(position)>{run.name.clone()}</span><small>{format::moment(run.submitted)}</small></td>
                <td>{timeline.cores}</td>
                <td>{outcome(run)}</td>
                <td>{timeline.objective().map(|value| value.to_string())}</td>
                <td>{when(timeline.objectives.first())}</td>
                <td>{when(timeline.objectives.last())}</td>
                <td>{seconds(timeline.now)}</td>
            </tr>
        }
    };
    let headings = ["Compared", "Cores", "Outcome", "Objective", "First at", "Best at", "Ended"];
    Some(view! { <div class="comparison">{curves} {table(&headings, runs.iter().enumerate().map(row))}</div> })
}
