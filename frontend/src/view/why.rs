//! The reasons for the predicted schedule.

use leptos::prelude::*;
use leptos::task::spawn_local;
use sunlit_shared::event::Outcome;
use sunlit_shared::kb::Member;
use sunlit_shared::preview::Preview;
use sunlit_shared::prior::Prospect;
use sunlit_shared::run::Placement;
use sunlit_shared::select::{Neighbour, NeighbourRun, Prediction};

use super::{empty, solver_name, table};
use crate::format::{self, count};
use crate::state::App;

#[component]
pub fn Why() -> impl IntoView {
    let App { preview, notices, .. } = App::get();
    let reasons = move || match &*preview.prediction.read() {
        Some(Ok((_, plan))) => (workers(plan), evidence(&plan.prediction)).into_any(),
        _ => empty("The reasons appear with the schedule."),
    };
    let source = move || {
        let (name, base) = (preview.own_knowledge.get(), preview.knowledge.read());
        let name = name.unwrap_or_else(|| "The built-in knowledge base".into());
        format!("{name} has {} of {}. ", count(base.instances, "instance"), count(base.problems, "problem"))
    };
    let is_own = move || preview.own_knowledge.read().is_some();
    let reset = move |_| spawn_local(async move { notices.report(preview.use_knowledge(None).await) });
    view! {
        {reasons}
        <p class="footnote">
            {source}
            <span hidden=is_own>"To use your own, drop its .jsonl file on the page."</span>
            <button class="link" hidden=move || !is_own() on:click=reset>"Use the built-in one"</button>
        </p>
    }
}

fn workers(Preview { prior, placements, idle_cores, .. }: &Preview) -> AnyView {
    let row = |Placement { solver, workers, threads, cores, reason, .. }: &Placement| {
        let share =
            if *cores < 0.995 { format!("{}% of a core", (100.0 * cores).round().max(1.0)) } else { cores_of(*cores) };
        let ways =
            [(*workers > 1).then(|| count(*workers, "worker")), (*threads > 1).then(|| count(*threads, "thread"))];
        view! {
            <tr>
                <th scope="row">{solver_name(solver)}</th>
                <td>{share} <small>{ways.into_iter().flatten().collect::<Vec<_>>().join(", ")}</small></td>
                <td>{reason.clone()} <small>{prior.prospect(solver).and_then(track_record)}</small></td>
            </tr>
        }
        .into_any()
    };
    let idle = (*idle_cores > 0).then(|| {
        let why = "These solvers cannot use more cores on this model.";
        view! { <tr class="unused"><th scope="row">"idle"</th><td>{count(*idle_cores, "core")}</td><td>{why}</td></tr> }
            .into_any()
    });
    let confidence = format!(
        "Similar instances count with {} confidence. The model's structure decides the rest.",
        percent(prior.confidence)
    );
    view! {
        <div class="workers">{table(&["Worker", "Gets", "Why"], placements.iter().map(row).chain(idle))}</div>
        <p class="footnote confidence" hidden=prior.prospects.is_empty()>{confidence}</p>
    }
    .into_any()
}

fn cores_of(cores: f64) -> String {
    let number = format::figures((cores * 10.0).round() / 10.0);
    format!("{number} core{}", if number == "1" { "" } else { "s" })
}

/// How a solver did on similar instances, unless that is next to nothing.
fn track_record(Prospect { objective, proof, .. }: &Prospect) -> Option<String> {
    let parts = [
        (*objective >= 0.005).then(|| format!("held the best solution {} of the time", percent(*objective))),
        (*proof >= 0.005).then(|| format!("settled them at {} of the best speed", percent(*proof))),
    ];
    let parts: Vec<String> = parts.into_iter().flatten().collect();
    (!parts.is_empty()).then(|| format!("On similar instances it {}.", parts.join(", and ")))
}

fn percent(share: f64) -> String {
    format!("{:.0}%", 100.0 * share)
}

fn evidence(Prediction { neighbours, familiar, unmeasured, .. }: &Prediction) -> AnyView {
    let nothing_near = "Nothing in the knowledge base is near this model, so take the prediction as a guess.";
    let never_seen = format!("The knowledge base has no runs of {}.", unmeasured.join(", "));
    let member = |run: &NeighbourRun| Member { solver: run.solver.clone(), threads: run.threads };
    let mut members: Vec<Member> = neighbours.iter().flat_map(|neighbour| &neighbour.runs).map(member).collect();
    members.sort();
    members.dedup();
    let heading = |member: &Member| {
        let threads = (member.threads > 1).then(|| format!(" ×{}", member.threads));
        view! { <th scope="col">{solver_name(&member.solver)} {threads}</th> }
    };
    let row = |neighbour: &Neighbour| {
        let cell = |wanted: &Member| outcome(neighbour.runs.iter().find(|run| member(run) == *wanted));
        view! {
            <tr>
                <th scope="row" title=neighbour.name.clone()>{neighbour.name.clone()}</th>
                <td>{format!("{:.1} ", neighbour.distance)} <span class="near" class:yes=neighbour.near>{if neighbour.near { "near" } else { "far" }}</span></td>
                {members.iter().map(cell).collect_view()}
            </tr>
        }
    };
    view! {
        <p class="note" hidden={*familiar || neighbours.is_empty()}>{nothing_near}</p>
        <p class="note" hidden=unmeasured.is_empty()>{never_seen}</p>
        <div class="scroll" hidden=neighbours.is_empty()>
            <table class="neighbours">
                <caption>"The most similar known instances. A time is how long the solver took to settle one."</caption>
                <thead><tr><th scope="col">"Instance"</th><th scope="col">"Distance"</th>{members.iter().map(heading).collect_view()}</tr></thead>
                <tbody>{neighbours.iter().map(row).collect_view()}</tbody>
            </table>
        </div>
    }
    .into_any()
}

fn outcome(run: Option<&NeighbourRun>) -> impl IntoView + use<> {
    let (class, text, meaning) = match run {
        None => ("", String::new(), "It was not run"),
        Some(run) if run.solved => {
            ("solved", format::seconds((run.seconds * 10.0).ceil().max(1.0) / 10.0), "It settled the instance")
        }
        Some(run) if run.score > 0.0 => ("partly", "found".into(), "It found solutions, but no proof"),
        Some(run) if run.outcome == Outcome::Error => {
            ("none", "failed".into(), "It failed, or could not take the instance")
        }
        Some(_) => ("none", "–".into(), "It gave no answer in time"),
    };
    view! { <td class=class title=meaning style=run.map(|run| format::solver_colour(&run.solver))>{text}</td> }
}
