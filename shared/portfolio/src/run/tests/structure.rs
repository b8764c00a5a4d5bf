//! What the model's structure changes: local search with moves made for it, and MIP solvers.

use super::*;

/// A run whose local search has read the model at 0.1 s.
fn opened(members: &str, is_specialist: bool) -> Trial {
    let mut trial = Trial::minimizing(default(2, members));
    let local = trial.predict("a=20 | b=20").at(0.1).attempt("local");
    trial.run.recognise_specialist(local, is_specialist);
    trial.loads("local");
    trial
}

#[test]
fn local_search_reads_the_model_first_but_not_for_long() {
    opened("a b c local", false).check("0 predict, 0 start a, 0 start local, 0.1 suspend local, 0.1 start b");
    let mut trial = Trial::minimizing(default(2, "a b c local"));
    trial.predict("a=20 | b=20").at(0.6).check("0 predict, 0 start a, 0 start local, 0.5 suspend local, 0.5 start b");
}

#[test]
fn the_papers_policy_has_no_local_search() {
    let mut trial = Trial::minimizing(config(Policy::Sunny, 2, "a b c local"));
    trial.predict("a=20 | b=20").at(30.0).check("0 predict, 0 start a, 0 start b");
}

#[test]
fn a_specialist_has_most_of_the_open_core_while_it_makes_progress() {
    let share = |is_specialist, last_solution| {
        let mut trial = opened("a b c lns local", is_specialist);
        trial.finds("local", 1000).led_by("local", last_solution, 0.1).led_by("", 20.0, 0.1).cores_of("local", 0.0)
    };
    assert_within(share(true, 3.0), 0.8..=1.0);
    assert_within(share(true, 0.2), 0.3..=0.7);
    assert_within(share(false, 0.2), 0.1..=0.2);
}

#[test]
fn general_local_search_has_a_turn_however_well_the_others_do() {
    let mut trial = opened("a b c lns local", false);
    trial.finds("a", 1000).led_by("lns", 3.0, 0.1);
    assert_within(trial.cores_of("local", 1.0) * 2.0, 0.25..=0.7);
}

#[test]
fn local_search_goes_on_alone_only_up_to_a_limit() {
    for (time_limit, outcome) in [(None, Some(Outcome::Error)), (Some(9.0), None)] {
        let mut trial = Trial::minimizing(Config { time_limit, ..default(2, "a local") });
        assert_eq!(trial.loads("local").fails("a").outcome(), outcome);
    }
}

fn surveyed((is_linear, has_floats): (bool, bool), members: &str, plan: &str) -> Trial {
    let survey = Survey { is_linear, has_floats, ..Survey::default() };
    let mut trial = Trial::surveyed(default(2, members), Some(Sense::Minimize), survey);
    trial.predict(plan);
    trial
}

#[test]
fn a_model_with_continuous_variables_goes_to_mip_workers_whatever_is_predicted() {
    assert_eq!(surveyed((true, true), "a b mip", "a=20 | b=20").log[1], "0 start mip");
    assert_eq!(surveyed((false, true), "a b mip", "a=20 | b=20").log[1], "0 start a");
    let mut trial = surveyed((false, true), "cp mip mip2 mip-lns", "cp=20 | cp=20");
    trial.check("0 predict, 0 start mip, 0 start mip-lns").finds("mip", 9).led_by("", 20.0, 0.1);
    assert_within(trial.cores_of("mip", 0.0), 1.0..=1.0);
    assert_within(trial.cores_of("mip-lns", 0.0), 0.85..=1.0);
    assert_within(trial.cores_of("cp", 0.0), 0.0..=0.0);
}

#[test]
fn a_linear_integer_model_brings_in_mip_workers_beside_the_leader() {
    let share = |is_linear, members| {
        let mut trial = surveyed((is_linear, false), members, "a=20 | b=20");
        trial.finds("b", 9).led_by("", 20.0, 0.1).cores_of("mip", 0.0) + trial.cores_of("mip-lns", 0.0)
    };
    assert_within(share(true, "a b mip lns mip-lns"), 0.15..=0.35);
    assert_within(share(false, "a b mip lns"), 0.0..=0.06);
}
