//! Second opinions on proofs, and starting over.

use super::*;
use crate::checks::Opinion;

/// A minimisation in which `a` holds the only core, with an empty log.
fn wary(members: &str) -> Trial {
    let mut trial = Trial::new(config(Policy::default(), 1, members));
    trial.run = trial.run.with_second_opinions();
    trial.feed(Input::Compiled(ModelSummary { sense: Some(Sense::Minimize), ..ModelSummary::default() }));
    trial.predict("a=9").log.clear();
    trial
}

impl Trial {
    fn result(&self) -> (Option<Outcome>, String) {
        (self.outcome(), self.run.second_opinion().as_ref().map(Opinion::to_string).unwrap_or_default())
    }
}

#[test]
fn another_family_confirms_a_proof_from_the_best_bound() {
    let mut trial = wary("a b mip cp lns");
    assert_eq!(trial.finds("a", 5).exhausts("a", 5).check("0 stop a, 0 start cp<5+hint").outcome(), None);
    assert_eq!(trial.exhausts("cp", 5).result(), (Some(Outcome::Optimal), "confirmed by cp".into()));
    assert_eq!(trial.verdict().unwrap().solver.as_deref(), Some("a"));
}

#[test]
fn a_refuted_proof_drops_its_author_and_the_search_goes_on() {
    let mut trial = wary("a b cp");
    assert_eq!(trial.exhausts("a", None).finds("cp", 7).at(60.0).outcome(), None);
    assert!(trial.warnings().starts_with("a is dropped: it claimed that there is no solution"));
    assert_eq!(trial.busy_cores(), 1);
    trial.finds("cp", 6).exhausts("cp", 6).exhausts("b", 6);
    assert_eq!(trial.result(), (Some(Outcome::Optimal), "confirmed by b".into()));
}

#[test]
fn the_try_is_short_and_a_proof_that_survives_it_stands() {
    let mut trial = wary("a cp");
    assert_eq!(trial.exhausts("a", None).at(0.5).loads("cp").at(0.69).outcome(), None);
    assert_eq!(trial.at(0.71).result(), (Some(Outcome::Unsatisfiable), "not refuted by cp".into()));
    let slow = wary("a cp").exhausts("a", None).at(1.0).result();
    assert_eq!(slow, (Some(Outcome::Unsatisfiable), "not given: cp did not load the model in time".into()));
    let interrupted = wary("a cp").exhausts("a", None).feed(Input::Interrupted).outcome();
    assert_eq!(interrupted, Some(Outcome::Unsatisfiable));
}

#[test]
fn a_challenger_that_fails_is_replaced_and_kin_or_local_search_is_not_asked() {
    let mut trial = wary("a mip cp");
    trial.exhausts("a", None).fails("cp").check("0 stop a, 0 start cp, 0 stop cp, 0 start mip");
    assert_eq!(trial.fails("mip").result(), (Some(Outcome::Unsatisfiable), "not given: mip failed".into()));
    let alone = wary("a b lns").exhausts("a", None).result();
    assert_eq!(alone, (Some(Outcome::Unsatisfiable), "not given: no solver of another family was left".into()));
}

#[test]
fn starting_over_forgets_every_answer_and_keeps_attempts_apart() {
    let mut trial = Trial::minimizing(config(Policy::default(), 2, "a b"));
    assert_eq!(trial.finds("a", 5).exhausts("a", 5).outcome(), Some(Outcome::Optimal));
    trial.run.start_over();
    trial.log.clear();
    trial.feed(Input::Compiled(ModelSummary { sense: Some(Sense::Minimize), ..ModelSummary::default() }));
    assert_eq!(trial.check("0 start a, 0 start b").attempt("a"), AttemptId(2));
    assert_eq!(trial.finds("b", 8).exhausts("b", 8).verdict().unwrap().objective, Some(Objective::Int(8)));
}
