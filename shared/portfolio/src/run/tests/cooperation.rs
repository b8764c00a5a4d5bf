//! What the default policy adds to the paper.

use super::*;

#[test]
fn no_core_idles_during_prediction_and_an_early_start_is_kept() {
    let mut trial = Trial::minimizing(default(2, "a b c"));
    trial.check("0 predict, 0 start a").at(1.0).predict("a=10 | c=10").check("1 start c");
}

#[test]
fn a_running_solver_that_can_take_a_solution_gets_it_and_dedicated_learners_are_not_restarted() {
    let mut trial = Trial::minimizing(default(4, "a b live cp"));
    trial.log.clear();
    trial.finds("a", 9).check("0 share live").at(60.0);
    assert_eq!(["a", "b", "live", "cp"].map(|solver| trial.starts(solver)), [vec![], vec![], vec![], vec!["<9+hint"]]);
}

#[test]
fn the_run_ends_when_a_bound_meets_the_incumbent_whoever_found_each() {
    let mut trial = Trial::minimizing(default(2, "a b"));
    assert_eq!(trial.finds("a", 9).bounds("b", 8).outcome(), None);
    assert_eq!(trial.finds("a", 8).outcome(), Some(Outcome::Optimal));
}

#[test]
fn the_end_of_the_objectives_domain_is_a_bound() {
    let mut trial = Trial::new(default(1, "a"));
    trial.feed(Input::Compiled(ModelSummary {
        sense: Some(Sense::Minimize),
        ideal: Some(Objective::Int(0)),
        ..ModelSummary::default()
    }));
    assert_eq!(trial.finds("a", 1).outcome(), None);
    assert_eq!(trial.finds("a", 0).outcome(), Some(Outcome::Optimal));
}

#[test]
fn a_gap_stops_the_run_without_claiming_optimality() {
    let mut trial = Trial::minimizing(Config { gap: Some(0.1), ..default(2, "a b") });
    assert_eq!(trial.finds("a", 100).bounds("b", 89).outcome(), None);
    assert_eq!(trial.bounds("b", 90).outcome(), Some(Outcome::Satisfied));
}

#[test]
fn neighbourhood_search_has_little_time_before_a_solution_and_proves_nothing() {
    let mut trial = Trial::planned(default(2, "a b lns"), "a=10 | b=10");
    assert_within(trial.at(5.0).cores_of("lns", 0.0), 0.02..=0.3);
    assert_within(trial.finds("a", 9).at(10.0).cores_of("lns", 5.0), 0.3..=1.0);
    assert_eq!(trial.exhausts("lns", 9).outcome(), None);
    assert_within(trial.cores_of("a", 0.0), 1.0..=1.0);
}

#[test]
fn the_open_cores_follow_progress() {
    let share_of_lns = |policy, finder| {
        let mut trial = Trial::planned(config(policy, 2, "a b lns"), "a=10 | b=10");
        trial.finds("a", 1000).led_by(finder, 22.0, 0.1).cores_of("lns", 2.0)
    };
    assert_within(share_of_lns(Policy::default(), "lns"), 0.75..=2.0);
    assert_within(share_of_lns(Policy::default(), "b"), 0.05..=0.25);
    assert_within(
        share_of_lns(Policy::Cooperative(Mechanisms { adaptation: false, ..Mechanisms::ALL }), "lns"),
        0.6..=0.9,
    );
}

#[test]
fn a_bound_earns_time_only_if_it_would_meet_the_objective_in_time() {
    let share_of_b = |pace: i64| {
        let mut trial = Trial::planned(Config { time_limit: Some(40.0), ..default(2, "a b lns") }, "a=10 | b=10");
        let mut bound = 0;
        trial.finds("b", 100_000);
        while trial.led_by("", trial.now + 0.1, 0.1).now < 20.0 {
            if trial.running().contains(&trial.attempt("b")) {
                bound += pace;
                trial.bounds("b", bound);
            }
        }
        trial.cores_of("b", 0.0)
    };
    assert_within(share_of_b(400), 0.7..=0.9);
    assert_within(share_of_b(1), 0.25..=0.45);
}

#[test]
fn a_dedicated_solver_lends_time_only_while_improvers_outpace_it() {
    let mut trial = Trial::planned(default(2, "a b lns"), "a=10 | b=10");
    assert_within(trial.finds("a", 10_000).led_by("lns", 3.0, 0.1).cores_of("a", 0.0), 1.0..=1.0);
    assert_within(trial.led_by("lns", 40.0, 0.1).cores_of("a", 20.0), 0.2..=0.4);
    assert_within(trial.cores_of("lns", 20.0), 1.3..=1.8);
    assert_within(trial.led_by("", 90.0, 0.1).cores_of("a", 70.0), 1.0..=1.0);
}

#[test]
fn a_stall_brings_a_short_probe_by_another_kind_of_solver() {
    let mut trial = Trial::planned(default(2, "a b cp"), "a=10 | b=10");
    assert_eq!(trial.finds("b", 100).led_by("b", 5.0, 0.25).cores_of("cp", 0.0), 0.0);
    assert_within(trial.at(20.0).cores_of("cp", 0.0), 0.01..=0.1);
    assert_eq!(trial.exhausts("cp", None).outcome(), Some(Outcome::Optimal));
}

#[test]
fn while_there_is_no_solution_every_family_looks_for_one_and_its_best_members_most() {
    let mut trial = Trial::planned(default(2, "a b c d cp"), "a=10 | b=10");
    let [b, c, d, cp] = ["b", "c", "d", "cp"].map(|member| trial.led_by("", 20.0, 0.1).cores_of(member, 0.0));
    assert!(b > c && c > d && d > 0.0 && cp > d, "{b} {c} {d} {cp}");
}

#[test]
fn a_stall_brings_in_other_settings_of_the_leader() {
    let mut trial = Trial::planned(default(2, "a b a' b' live"), "a=10 | b=10");
    assert_eq!(trial.finds("b", 9).at(0.9).cores_of("a'", 0.0), 0.0);
    trial.led_by("", 20.0, 0.1);
    assert_within(trial.cores_of("a'", 0.0), 0.1..=0.3);
    assert_within(trial.cores_of("live", 0.0), 0.3..=0.5);
    assert_within(trial.cores_of("b'", 0.0), 0.0..=0.06);
}

#[test]
fn a_learner_that_cannot_be_told_the_best_solution_yields_and_is_restarted_once_that_has_stood() {
    let mut trial = Trial::planned(default(2, "a b live"), "a=10 | b=10");
    assert_within(trial.led_by("a", 20.0, 0.1).cores_of("b", 0.0), 0.2..=0.4);
    assert_eq!(trial.starts("b").len(), 0);
    assert_eq!(trial.led_by("", 60.0, 0.1).starts("b").len(), 1);
}

#[test]
fn a_member_that_is_slow_to_load_loses_time() {
    let mut trial = Trial::planned(default(1, "a b"), "a=10 b=10");
    trial.loads("a").at(30.0);
    assert!(trial.cores_of("a", 0.0) > 1.5 * trial.cores_of("b", 0.0));
}

#[test]
fn every_solution_that_stalls_is_probed() {
    let mut trial = Trial::planned(default(2, "a b cp"), "a=10 | b=10");
    assert_eq!(trial.finds("b", 9).at(4.0).finds("b", 8).at(6.5).starts("cp"), ["<9+hint", "<8+hint"]);
}

#[test]
fn static_slots_come_first() {
    let mut trial = Trial::minimizing(Config { presolve: slots("c=2 b=1"), ..default(1, "a b c") });
    trial.at(3.0).check("0 start c, 2 suspend c, 2 start b, 3 predict, 3 suspend b");
    trial.predict("a=9").check("3 start a");
}

#[test]
fn a_saved_bound_counts_until_a_solution_disproves_it() {
    let resumed = || {
        let survey = Survey { saved_bound: Some(Objective::Int(8)), ..Survey::default() };
        Trial::surveyed(default(2, "a b"), Some(Sense::Minimize), survey)
    };
    assert_eq!(resumed().finds("a", 9).outcome(), None);
    assert_eq!(resumed().finds("a", 8).verdict().unwrap().solver.as_deref(), Some("saved"));
    assert!(resumed().finds("a", 7).warnings().starts_with("the saved run's bound is dropped"));
}

#[test]
fn a_proof_that_needs_confirming_gives_the_cores_to_those_who_can() {
    let mut trial = Trial::planned(Config { confirm: true, ..default(1, "a a' cp lns") }, "a=10");
    assert_within(trial.finds("a", 9).exhausts("a", 9).at(9.0).cores_of("cp", 0.0), 1.0..=1.0);
}
