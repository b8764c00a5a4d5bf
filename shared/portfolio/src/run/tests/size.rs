//! Large models, and too little memory.

use super::*;

const MB: u64 = 1 << 20;

/// Each cost is a member, its seconds and its megabytes.
fn sized(members: &str, costs: &[(&str, f64, u64)], memory_limit: Option<u64>) -> Trial {
    let costs = costs.iter().map(|&(id, seconds, size)| (id.into(), Cost::new(seconds, size * MB))).collect();
    let survey = Survey { costs, memory_limit: memory_limit.map(|size| size * MB), ..Survey::default() };
    let mut trial = Trial::surveyed(default(2, members), Some(Sense::Minimize), survey);
    trial.predict("a=10 | b=10");
    trial
}

impl Trial {
    fn is_short_of_memory(&mut self, usage: &[(&str, u64)]) -> &mut Self {
        self.log.clear();
        self.feed(Input::MemoryShort(usage.iter().map(|&(solver, size)| (self.attempt(solver), size * MB)).collect()))
    }
}

#[test]
fn a_worker_that_is_slow_to_load_or_large_waits_for_the_cheap_ones_to_try() {
    for costly in [("a", 6.0, 50), ("a", 1.0, 1200)] {
        let mut trial = sized("a b cp", &[costly, ("b", 1.0, 50), ("cp", 1.0, 50)], None);
        assert_eq!(trial.at(3.5).starts("a").len(), 0);
        assert_within(trial.cores_of("b", 0.0), 1.0..=1.0);
        assert_within(trial.at(20.0).cores_of("a", 8.0), 1.0..=1.0);
    }
}

#[test]
fn a_probe_starts_only_once_its_share_would_have_paid_for_loading() {
    let mut trial = sized("a b cp", &[("cp", 3.0, 50)], None);
    assert_eq!(trial.finds("b", 9).led_by("", 20.0, 0.1).starts("cp").len(), 0);
    assert_eq!(trial.led_by("", 200.0, 0.1).starts("cp").len(), 1);
}

#[test]
fn what_would_not_fit_does_not_start_unless_nobody_else_is_left() {
    let mut trial = sized("a b cp", &[("a", 0.0, 900), ("b", 0.0, 300), ("cp", 0.0, 300)], Some(1000));
    assert_eq!(trial.at(60.0).starts("a").len(), 0);
    assert_eq!(trial.fails("b").fails("cp").starts("a").len(), 1);
}

#[test]
fn short_of_memory_the_least_useful_worker_goes_and_not_the_leader() {
    let mut trial = sized("a b cp lns", &[], Some(1000));
    trial.at(2.0).finds("lns", 9).at(9.0);
    trial.is_short_of_memory(&[("a", 500), ("b", 200), ("cp", 100), ("lns", 300)]).check("9 stop cp");
    assert_eq!(trial.at(60.0).starts("cp").len(), 0);
    assert_eq!(trial.fails("a").at(120.0).starts("cp").len(), 1);
}

#[test]
fn a_worker_that_exceeds_the_limit_alone_goes_first() {
    let mut trial = sized("a b cp", &[], Some(1000));
    assert!(trial.is_short_of_memory(&[("a", 1100), ("b", 10)]).log[0].ends_with("stop a"));
    assert_eq!(trial.at(60.0).starts("a").len(), 0);
}

#[test]
fn without_an_objective_the_quickest_searches_get_a_try_first() {
    let mut trial = Trial::compiled(default(2, "a b cp local"), None);
    trial.predict("a=9 | b=9").at(0.25).loads("local").at(0.5);
    let starts: Vec<_> = trial.log.iter().filter(|line| line.contains("start")).collect();
    assert_eq!(starts, ["0 start a", "0 start local", "0.3 start cp", "0.35 start b"]);
}

#[test]
fn a_worker_that_lists_solutions_fast_runs_alone_until_they_dry_up() {
    let mut trial = Trial::compiled(Config { solutions: u64::MAX, ..default(2, "a b cp") }, None);
    for step in 1..=400 {
        trial.finds("cp", None).at(f64::from(step) / 1000.0);
    }
    trial.check("0 start cp");
    assert_eq!(trial.at(2.0).predict("a=9 | b=9").busy_cores(), 2);
}

#[test]
fn a_lister_that_repeats_itself_is_followed_at_once_by_one_that_does_not() {
    let survey = Survey { lister_without_repeats: Some("live".into()), ..Survey::default() };
    let mut trial = Trial::surveyed(Config { solutions: 999, ..default(2, "a live cp") }, None, survey);
    trial.at(0.01).ends("cp", Ending::Stopped).check("0 start cp, 0.01 stop cp, 0.01 start live");
}
