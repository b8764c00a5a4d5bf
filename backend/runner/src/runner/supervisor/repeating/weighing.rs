//! What the results of a round prove.

use std::sync::Arc;

use sunlit_engines::solver::Solver;
use sunlit_model::objective::Objective;
use sunlit_model::trust;
use sunlit_portfolio::event::{Event, EventKind, Outcome, Verdict};
use sunlit_portfolio::run::Ending;

use super::{Shift, Supervisor, Tally};
use crate::runner::gate::Permit;
use crate::runner::problem::Solution;

impl Supervisor<'_> {
    pub(super) fn weigh(&mut self, shifts: Vec<Shift>, tally: &mut Tally) {
        let given = self.best.as_ref().and_then(|best| best.objective);
        let mut leaving = Vec::new();
        for (place, mut shift) in shifts.into_iter().enumerate() {
            let (id, has_found) = (shift.solver.id.clone(), shift.values.is_some());
            let found = shift.values.take().map(|values| self.consider(&shift.solver, values, None, tally)).transpose();
            let stays = match (found, shift.end.take().transpose()) {
                (Err(reason), _) | (_, Err(reason)) => {
                    tally.doubts.push(format!("{id} failed: {reason}"));
                    false
                }
                _ if shift.solver.is_local_search() => has_found || shift.is_specialist || tally.workers.len() == 1,
                (Ok(found), Ok(ending)) => self.weigh_claims(&shift, ending, (given, found.flatten()), tally),
            };
            // With no limit to reach, local search that has no moves for the model would be started for ever.
            let is_idle = shift.solver.is_local_search() && !has_found && !shift.is_specialist && tally.rounds > 2;
            leaving.extend((!stays || is_idle || tally.enumerates).then_some(place));
        }
        leaving.into_iter().rev().for_each(|place| _ = tally.workers.remove(place));
        tally.rounds += 1;
    }

    /// Returns whether the worker has more to say. It was `given` one objective to beat, and has `found` another.
    fn weigh_claims(
        &mut self,
        Shift { solver, bound, .. }: &Shift,
        ending: Option<Ending>,
        (given, found): (Option<Objective>, Option<Objective>),
        tally: &mut Tally,
    ) -> bool {
        let (problem, id) = (tally.problem.clone(), solver.id.clone());
        let (sense, mut bound) = (problem.model.goal.sense(), *bound);
        let doubt = |beyond| problem.demands.doubt(&problem.model, &solver.capabilities, beyond);
        // A solver that was told to beat a value bounds only the solutions that do.
        bound = bound
            .filter(|&bound| doubt(Some(bound)).is_none())
            .and_then(|bound| sense?.best(given.into_iter().chain([bound])));
        let is_done = matches!(ending, Some(Ending::Exhausted(_)));
        if let Some(ending @ Ending::Exhausted(beyond)) = ending {
            match (self.doubt_about(&problem, solver, ending), beyond.or(found).or(given).filter(|_| sense.is_some())) {
                (Some(doubt), _) => tally.doubts.push(format!("{id} has a proof, but {doubt}")),
                (None, None) => tally.exhausted_by = Some(id.clone()),
                (None, proved) => bound = proved,
            }
        }
        let before = self.tightest_bound(tally);
        tally.bounds.extend(bound.map(|bound| (bound, id.clone())));
        if let Some(value) = bound.filter(|_| self.tightest_bound(tally) != before) {
            self.tell(EventKind::Bound { solver: id, value });
        }
        !is_done
    }

    /// Checks a solution, keeps it if it is better or new, and returns its objective.
    pub(super) fn consider(
        &mut self,
        solver: &Solver,
        values: String,
        permit: Option<Permit>,
        tally: &Tally,
    ) -> Result<Option<Objective>, String> {
        let solution =
            tally.problem.check(values).map_err(|violation| format!("it gave a wrong solution: {violation}"))?;
        let (objective, best) = (solution.objective, self.best.as_ref().and_then(|best| best.objective));
        let is_wanted = match tally.problem.model.goal.sense().zip(objective) {
            Some((sense, objective)) => sense.improves(objective, best),
            None => self.solutions < self.setup.config.solutions,
        };
        if is_wanted {
            self.keep(&solver.id, solution, permit);
        }
        Ok(objective)
    }

    pub(super) fn keep(&mut self, solver: &str, solution: Solution, permit: Option<Permit>) {
        if solution.objective.is_none() && self.loaded.as_mut().is_some_and(|(_, vetter)| !vetter.is_new(&solution)) {
            return;
        }
        let kind =
            EventKind::Solution { solver: solver.into(), objective: solution.objective, checked: solution.checked };
        let (time, solution) = (self.clock.now(), self.best.insert(Arc::new(solution)).clone());
        self.solutions += 1;
        self.announce(Event { time, kind }, Some((solution, permit)));
    }

    /// With who proved it, unless it is the end of the objective's domain.
    fn tightest_bound(&self, tally: &Tally) -> Option<(Objective, Option<String>)> {
        let (sense, best) = (tally.problem.model.goal.sense()?, self.best.as_ref().and_then(|best| best.objective));
        let claimed = tally.bounds.iter().map(|(bound, solver)| (*bound, Some(solver.clone())));
        let all = tally.problem.model.ideal().map(|ideal| (ideal, None)).into_iter().chain(claimed);
        let standing = all.filter(|&(bound, _)| best.is_none_or(|best| !sense.disproves(best, bound)));
        standing.reduce(|tightest, next| if sense.is_better(tightest.0, next.0) { next } else { tightest })
    }

    pub(super) fn is_settled(&self, tally: &Tally) -> bool {
        let Verdict { outcome, objective, bound, .. } = self.verdict_of(tally);
        let is_near = |gap| objective.zip(bound).is_some_and(|(best, bound)| best.gap(bound) <= gap);
        match outcome {
            Outcome::Satisfied if objective.is_none() => self.solutions >= self.setup.config.solutions,
            Outcome::Satisfied => self.setup.config.gap.is_some_and(is_near),
            outcome => outcome != Outcome::Unknown,
        }
    }

    pub(super) fn verdict_of(&self, tally: &Tally) -> Verdict {
        let objective = self.best.as_ref().and_then(|best| best.objective);
        let (bound, prover) = self.tightest_bound(tally).unzip();
        let sense = tally.problem.model.goal.sense();
        let is_met = sense.zip(objective.zip(bound)).is_some_and(|(sense, (best, bound))| sense.meets(best, bound));
        let (outcome, prover) = match (&self.best, &tally.exhausted_by) {
            (None, Some(prover)) => (Outcome::Unsatisfiable, Some(prover.clone())),
            (None, None) => (Outcome::Unknown, None),
            (Some(_), Some(prover)) if tally.enumerates => (Outcome::AllSolutions, Some(prover.clone())),
            (Some(best), _) if trust::is_unbounded(&tally.problem.model, &best.assignment) => {
                (Outcome::Unbounded, None)
            }
            _ if is_met => (Outcome::Optimal, prover.flatten()),
            _ => (Outcome::Satisfied, None),
        };
        let is_open = outcome == Outcome::Unknown || (outcome == Outcome::Satisfied && objective.is_some());
        let message =
            (is_open && !tally.doubts.is_empty()).then(|| format!("no more is claimed: {}", tally.doubts.join("; ")));
        Verdict { outcome, objective, bound, solver: prover.or(self.finder.clone()), message }
    }
}
