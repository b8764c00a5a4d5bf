//! What holds whatever happens.

use std::collections::BTreeMap;
use std::ops::Range;

use super::*;

/// A run of at most `cores` cores, in which about 60 things happen.
fn random_run(seed: u64, cores: usize, seconds: f64) -> Trial {
    let mut random = fastrand::Rng::with_seed(seed);
    let policy = if random.bool() { Policy::Sunny } else { Policy::default() };
    let presolve = slots(["", "b=1", "cp=0.5 a=2 cp=1"][random.usize(..3)]);
    let config = config(policy, random.usize(1..=cores), "wide a b live cp mip lns local mip-lns");
    let config = Config { presolve, time_limit: Some(seconds), confirm: random.bool(), ..config };
    let is_sized = random.bool();
    let mut cost = |member: &Member| (member.id.clone(), Cost::new(random.f64() * 5.0, random.u64(..1 << 30)));
    let survey = Survey {
        costs: config.members.iter().filter(|_| is_sized).map(&mut cost).collect(),
        is_linear: random.bool(),
        has_floats: random.bool(),
        memory_limit: is_sized.then_some(1 << 31),
        is_plan_given: random.bool(),
        ..Survey::default()
    };
    let mut trial = Trial::surveyed(config, Some(Sense::Minimize), survey);
    if random.bool() {
        trial.run = trial.run.with_second_opinions();
    }
    let wide = "wide=9 | ".repeat(cores / 2) + "a=3 cp=6";
    let plans = [&wide, "a=2 b=2 a=2 | a=1 live=5", "unheard-of=3", "cp=0 | cp=0 | mip=1 b=0"];
    let (mut is_asked, mut best) = (false, 1000);
    while !trial.run.is_finished() {
        trial.at(trial.now + random.f64() * seconds / 30.0);
        if !is_asked && trial.commands.iter().any(|command| matches!(command, Command::Predict { .. })) {
            is_asked = true;
            trial.predict(plans[random.usize(..plans.len())]);
        }
        let Some(attempt) = random.choice(0..trial.run.state.attempts.len()).map(AttemptId) else { continue };
        if random.u8(..4) == 0 {
            trial.run.recognise_specialist(attempt, random.bool());
        }
        best -= random.i64(0..3);
        let value = Objective::Int(best + random.i64(-20..4));
        trial.feed(match random.u8(..24) {
            0 => Input::Failed { attempt, reason: "crash".into() },
            1 => Input::Refuted { attempt, reason: "lie".into() },
            2 => {
                Input::Ended { attempt, ending: Ending::Exhausted(Some(value)), doubt: random.bool().then(String::new) }
            }
            3 => Input::MemoryShort(vec![(attempt, 1)]),
            4..7 => Input::Bound(attempt, value),
            7..14 => Input::Ready(attempt),
            _ => Input::Solution { attempt, objective: Some(Objective::Int(best)), checked: true },
        });
        let state = &trial.run.state;
        let has_idle_prover = state
            .schedulable()
            .any(|member| trial.running().iter().all(|id| state.attempts[id.0].worker.member != member));
        let has_all_memory = !is_sized && !trial.events.iter().any(is_out_of_memory);
        if matches!(trial.run.phase, Phase::Solving) && trial.run.policy.get().has_planned() {
            assert!(trial.busy_cores() > 0, "seed {seed}: nobody runs");
            let is_full = trial.busy_cores() == state.config.cores;
            assert!(is_full || !has_idle_prover || !has_all_memory, "seed {seed}: a core idles");
        }
    }
    trial
}

fn is_out_of_memory(event: &Event) -> bool {
    matches!(&event.kind, EventKind::Attempt { reason: Some(reason), .. } if reason.contains("memory"))
}

#[test]
fn on_few_cores_for_seconds() {
    cores_are_never_shared_and_every_attempt_ends_once(0..400, 4, 30.0);
}

#[test]
fn on_hundreds_of_cores_for_minutes() {
    cores_are_never_shared_and_every_attempt_ends_once(400..440, 256, 120.0);
}

#[test]
fn on_many_cores_for_a_day() {
    cores_are_never_shared_and_every_attempt_ends_once(440..446, 32, 86_400.0);
}

fn cores_are_never_shared_and_every_attempt_ends_once(seeds: Range<u64>, cores: usize, seconds: f64) {
    for seed in seeds {
        let trial = random_run(seed, cores, seconds);
        let mut holders: BTreeMap<usize, AttemptId> = BTreeMap::new();
        for event in &trial.events {
            if let EventKind::Attempt { attempt, cores, state, .. } = &event.kind {
                holders.retain(|_, holder| holder != attempt);
                if matches!(state, AttemptState::Compiling | AttemptState::Running) {
                    for &core in cores {
                        assert!(
                            core < trial.run.state.config.cores && holders.insert(core, *attempt).is_none(),
                            "seed {seed}"
                        );
                    }
                }
            }
        }
        let stop = |command: &Command| if let Command::Stop(id) = command { Some(id.0) } else { None };
        let mut stopped: Vec<usize> = trial.commands.iter().filter_map(stop).collect();
        stopped.sort_unstable();
        assert!(stopped.into_iter().eq(0..trial.run.state.attempts.len()), "seed {seed}");
        let finals = trial.events.iter().filter(|event| matches!(event.kind, EventKind::Finished(_)));
        assert!(finals.count() == 1 && trial.verdict().is_some(), "seed {seed}");
        assert!(trial.events.is_sorted_by(|a, b| a.time <= b.time), "seed {seed}");
    }
}
