//! Many cores and long runs.

use super::*;
use crate::select::Prediction;

fn portfolio(cores: usize) -> Config {
    Config { always_predict: true, ..default(cores, "cp-sat b live cp cp-sat-core cp-sat-lp mip lns local mip-lns") }
}

/// CP-SAT on all cores but one.
fn wide_plan(cores: usize) -> String {
    "cp-sat=9 | ".repeat(cores - 1) + "live=9"
}

fn preview(config: &Config, plan: &str) -> Opening {
    let model = ModelSummary { sense: Some(Sense::Minimize), ..ModelSummary::default() };
    let prediction = Prediction { schedule: schedule(plan), ..Prediction::default() };
    opening(config, &model, &Survey::default(), &prediction, &crate::prior::Prior::default())
}

#[test]
fn threads_come_in_steps_that_add_a_search_and_leave_cores_open() {
    let threads = |cores| Trial::planned(portfolio(cores), &wide_plan(cores)).at(1.0).cores_of("cp-sat", 0.0);
    assert_eq!([2, 3, 4, 5, 8, 16, 64].map(threads), [1.0, 1.0, 1.0, 3.0, 5.0, 10.0, 40.0]);
}

#[test]
fn a_search_that_the_leaders_threads_make_gets_no_core_until_the_leader_fails() {
    let mut trial = Trial::planned(portfolio(8), &wide_plan(8));
    assert_eq!(trial.finds("live", 9).at(20.0).cores_of("cp-sat-core", 0.0), 0.0);
    assert_eq!(trial.fails("cp-sat").busy_cores(), 8);
    assert!(trial.at(40.0).cores_of("cp-sat-core", 20.0) > 0.2);
}

#[test]
fn a_given_plan_keeps_its_threads_and_a_lone_solver_has_them_all() {
    let survey = Survey { is_plan_given: true, ..Survey::default() };
    let mut trial = Trial::surveyed(default(2, "wide a b"), Some(Sense::Minimize), survey);
    assert_eq!(trial.predict("wide=10 | wide=10").starts("wide"), ["", "*2"]);
    Trial::minimizing(default(8, "wide")).check("0 start wide*8");
    Trial::minimizing(default(8, "a wide")).check("0 start a, 0 start wide*7");
}

#[test]
fn a_built_in_solver_without_threads_becomes_workers_with_different_seeds_unless_it_enumerates() {
    let mut trial = Trial::minimizing(default(4, "live"));
    assert_eq!(trial.at(0.9).busy_cores(), 1);
    let seeds: Vec<u64> = trial.at(2.0).running().into_iter().map(|id| trial.run.seed_offset(id)).collect();
    assert_eq!(seeds, [0, 1, 2, 3]);
    assert_eq!(Trial::minimizing(default(4, "a")).at(9.0).busy_cores(), 1);
    assert_eq!(Trial::compiled(Config { solutions: 9, ..default(4, "live") }, None).at(9.0).busy_cores(), 1);
}

#[test]
fn neighbourhood_search_takes_the_cores_that_it_earns_and_gives_them_back_even_after_hours() {
    let mut trial = Trial::planned(portfolio(64), &wide_plan(64));
    trial.finds("live", 1 << 40).led_by("", 7200.0, 5.0);
    assert_within(trial.cores_of("cp-sat", 0.0), 40.0..=40.0);
    assert_within(trial.cores_of("lns", 60.0), 8.0..=16.0);
    assert_within(trial.led_by("lns", 7800.0, 5.0).cores_of("lns", 7500.0), 32.0..=56.0);
    assert_within(trial.led_by("", 8100.0, 5.0).cores_of("cp-sat", 7950.0), 40.0..=40.0);
}

#[test]
fn the_opening_is_what_a_stalled_run_does() {
    for cores in [1, 2, 3, 4, 8, 32] {
        let (config, plan) = (portfolio(cores), if cores == 1 { "cp-sat=9".into() } else { wide_plan(cores) });
        let (opening, mut trial) = (preview(&config, &plan), Trial::planned(config, &plan));
        trial.at(2.0).finds("local", 9).led_by("", 600.0, 0.5);
        assert!(
            trial.events.iter().any(|event| event.kind == EventKind::Planned { schedule: opening.schedule.clone() })
        );
        for Placement { solver, cores: promised, .. } in opening.placements {
            let had = trial.cores_of(&solver, 60.0);
            assert!((had - promised).abs() <= 0.04 + 0.1 * promised, "{solver} on {cores}: {had}, not {promised}");
        }
    }
}

#[test]
fn the_opening_counts_the_cores_that_nobody_can_use() {
    assert_eq!(preview(&default(3, "cp"), "").idle_cores, 2);
    assert_eq!(preview(&portfolio(256), &wide_plan(256)).idle_cores, 0);
    let paper = preview(&config(Policy::Sunny, 2, "a b c"), "a=4 | b=1 c=3").placements;
    let shares: Vec<_> = paper.iter().map(|placement| (placement.solver.as_str(), placement.cores)).collect();
    assert_eq!(shares, [("a", 1.0), ("c", 0.75), ("b", 0.25)]);
}
