//! Solvers that crash.

use super::*;

#[test]
fn a_crash_in_the_search_is_retried_with_another_seed_and_then_without_the_solutions_of_others() {
    let mut trial = Trial::minimizing(default(2, "live b"));
    trial.finds("b", 9).log.clear();
    trial.loads("live").fails("live").check("0 stop live, 0 start live<9+hint");
    assert_ne!(trial.run.seed_offset(trial.attempt("live")), 0);
    trial.loads("live").fails("live").finds("b", 8).check("0 stop live, 0 start live<9");
    assert_eq!(trial.loads("live").fails("live").at(9.0).starts("live").len(), 0);
}

#[test]
fn a_solver_that_crashes_rarely_is_never_given_up() {
    let mut trial = Trial::minimizing(default(1, "a"));
    for hour in 1..=24 {
        assert_eq!(trial.loads("a").at(f64::from(hour) * 3600.0).fails("a").busy_cores(), 1);
    }
}

#[test]
fn further_workers_fail_alone_but_a_liar_takes_the_others_with_it() {
    let mut trial = Trial::minimizing(default(6, "live"));
    trial.at(2.0).log.clear();
    for _ in 0..4 {
        let attempt = *trial.running().last().unwrap();
        trial.feed(Input::Failed { attempt, reason: "no licence".into() });
    }
    assert_eq!((trial.at(9.0).busy_cores(), trial.starts("live").len()), (2, 0));
    trial.feed(Input::Refuted { attempt: trial.attempt("live"), reason: "x > 3".into() });
    assert_eq!((trial.busy_cores(), trial.outcome()), (0, Some(Outcome::Error)));
}

#[test]
fn the_paper_and_a_cap_on_restarts_allow_no_retry() {
    let mut capped = default(1, "a");
    capped.members[0].max_restarts = 0;
    for config in [capped, config(Policy::Sunny, 1, "a")] {
        assert_eq!(Trial::minimizing(config).loads("a").fails("a").outcome(), Some(Outcome::Error));
    }
}

#[test]
fn a_solver_that_leaves_has_a_successor_even_without_probes() {
    let policy = Policy::Cooperative(Mechanisms { probes: false, ..Mechanisms::ALL });
    let mut trial = Trial::planned(config(policy, 1, "a b lns"), "a=10");
    assert_within(trial.finds("a", 9).fails("a").led_by("", 20.0, 0.1).cores_of("b", 0.0), 0.5..=0.8);
}
