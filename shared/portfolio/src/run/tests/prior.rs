//! What a run makes of a prior, and what it teaches in turn.

use super::*;
use crate::prior::Prior;

fn expecting(prior: Prior, survey: Survey, members: &str) -> Trial {
    let mut trial = Trial::surveyed(default(2, members), Some(Sense::Minimize), survey);
    trial.run.expect(prior);
    trial.predict("a=20 | b=20");
    trial
}

#[test]
fn a_lift_multiplies_a_workers_weight() {
    let share = |lift| {
        let mut prior = Prior::default();
        prior.set_lift("lns", lift);
        let mut trial = expecting(prior, Survey::default(), "a b c lns");
        trial.finds("a", 9).led_by("", 20.0, 0.1).cores_of("lns", 0.0)
    };
    assert_within(share(0.25), 0.25..=0.4);
    assert_within(share(1.0), 0.55..=0.75);
    assert_within(share(4.0), 0.8..=0.95);
}

#[test]
fn another_mip_solver_leads_if_it_led_earlier_runs() {
    let leads = |leader: &str| {
        let survey = Survey { is_linear: true, has_floats: true, ..Survey::default() };
        let mut trial =
            expecting(Prior { leader: Some(leader.into()), ..Prior::default() }, survey, "mip mip2 mip-lns");
        trial.led_by("", 20.0, 0.1).cores_of("mip2", 1.0) > 0.9
    };
    assert_eq!((leads("mip"), leads("mip2")), (false, true));
}

#[test]
fn a_lesson_credits_the_proof_and_the_last_steps_most() {
    let mut trial = Trial::planned(default(2, "a b c"), "a=20 | b=20");
    trial.finds("a", 2000).at(0.1).finds("a", 1500).finds("b", 1010).finds("b", 1000);
    assert_eq!(trial.run.lesson(), None);
    let credits = |trial: &Trial| {
        let lesson = trial.run.lesson().unwrap();
        assert_eq!(lesson.workers.values().map(|own| own.time).collect::<Vec<_>>(), [0.5, 0.5]);
        ["a", "b"].map(|solver| lesson.workers[solver].credit)
    };
    let mut stopped = Trial { run: trial.run.clone(), now: trial.now, ..Trial::new(default(2, "a b c")) };
    assert_within(credits(stopped.feed(Input::Interrupted))[1], 0.8..=0.85);
    assert_within(credits(trial.exhausts("a", 1000))[0], 0.65..=0.7);
}

#[test]
fn a_run_without_an_answer_teaches_nothing() {
    for sense in [None, Some(Sense::Minimize)] {
        let mut trial = Trial::compiled(default(2, "a b c"), sense);
        assert_eq!(trial.predict("a=20 | b=20").at(5.0).feed(Input::Interrupted).run.lesson(), None);
    }
}

#[test]
fn the_bound_that_meets_the_gap_counts_as_a_proof() {
    let mut trial = Trial::planned(Config { gap: Some(0.1), ..default(2, "a b c") }, "a=20 | b=20");
    let lesson = trial.finds("b", 100).at(0.1).bounds("a", 95).run.lesson().unwrap();
    assert_within(lesson.workers["a"].credit, 0.6..=0.6);
}
