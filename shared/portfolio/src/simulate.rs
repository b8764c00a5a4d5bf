//! Drives the real state machine over recorded traces, in virtual time.
//!
//! A recording cannot react: a solver finds what it found alone, whatever the others tell it. So a simulation shows
//! what choosing and scheduling are worth, and leaves out what cooperation adds.

use sunlit_model::capability::{Capabilities, Family, inner_searches};
use sunlit_model::objective::{Objective, Sense};

use crate::event::{AttemptId, Outcome};
use crate::kb::{self, Instance};
use crate::metrics::Trace;
use crate::prior::Prior;
use crate::run::{Command, Config, Ending, Input, Member, ModelSummary, Run, Survey};
use crate::schedule::Schedule;

/// The answer to the machine's request for a prediction.
pub struct Forecast {
    /// The predicted schedule.
    pub schedule: Schedule,
    /// The solvers, best first.
    pub ranking: Vec<String>,
    /// How long predicting takes.
    pub seconds: f64,
}

/// A solver of which nothing is known but its runs.
pub(crate) fn plain_member(id: &str) -> Member {
    let (max_value, max_exact) = (u64::MAX, u64::MAX);
    let (floats, all_solutions, parallel, live_bounds) = (true, true, false, false);
    Member::new(
        id,
        Capabilities { family: Family::Learning, max_value, max_exact, floats, all_solutions, parallel, live_bounds },
    )
}

/// One attempt's place in its recording.
struct Replay {
    /// What is still to come, last first, each at its time in the recording.
    script: Vec<(f64, Input)>,
    /// The run's time less the recording's.
    offset: f64,
    paused_at: Option<f64>,
}

impl Replay {
    fn due(&self) -> Option<f64> {
        self.script.last().filter(|_| self.paused_at.is_none()).map(|(time, _)| time + self.offset)
    }
}

/// What a run under `config` would have found on `instance`.
///
/// A solver on more threads than it was recorded with replays its run on the most threads that it has,
/// together with the runs of the members whose searches those further threads make.
pub fn simulate(config: Config, instance: &Instance, forecast: Forecast) -> Trace {
    simulate_with(config, instance, forecast, (Survey::default(), &Prior::default()))
}

/// The same, with what else the default policy goes by.
pub(crate) fn simulate_with(
    mut config: Config,
    instance: &Instance,
    forecast: Forecast,
    (survey, prior): (Survey, &Prior),
) -> Trace {
    // A restarted recording would only repeat itself.
    config.members.iter_mut().for_each(|member| member.max_restarts = 0);
    let solvers: Vec<String> = config.members.iter().map(|member| member.id.clone()).collect();
    // The run ends with its first input at the limit, which would lose the other solvers' inputs of that moment.
    let last_moment = config.time_limit.map_or(f64::INFINITY, f64::next_down);
    let model = ModelSummary { sense: instance.sense, ideal: ideal(instance, &config), ..ModelSummary::default() };
    let (mut run, mut events) = (Run::new(config), Vec::new());
    run.survey(survey);
    let (mut replays, mut predicted_at) = (Vec::<Replay>::new(), None);
    let mut next = Some((0.0, Input::Compiled(model)));
    while let Some((now, input)) = next.take() {
        let step = run.step(now, input);
        events.extend(step.events);
        for command in step.commands {
            match command {
                Command::Predict { .. } => predicted_at = Some(now + forecast.seconds),
                Command::Start { attempt, member, threads, bound, .. } => {
                    let script = script(instance, &solvers[member], threads, attempt, bound);
                    replays.push(Replay { script, offset: now, paused_at: None });
                }
                Command::Suspend(id) => replays[id.0].paused_at = Some(now),
                Command::Resume(id) => replays[id.0].offset += now - replays[id.0].paused_at.take().unwrap_or(now),
                Command::Stop(id) => replays[id.0].script.clear(),
                Command::Keep | Command::Share(_) => {}
            }
        }
        let dues = replays.iter().filter_map(Replay::due).chain(predicted_at).chain(run.next_deadline());
        let Some(time) = dues.reduce(f64::min).filter(|_| !run.is_finished()) else { break };
        next = if predicted_at.take_if(|due| *due == time).is_some() {
            run.expect(prior.clone());
            Some((time, Input::Predicted { schedule: forecast.schedule.clone(), ranking: forecast.ranking.clone() }))
        } else {
            let scripted =
                replays.iter_mut().find(|replay| replay.due() == Some(time)).and_then(|replay| replay.script.pop());
            Some(scripted.map_or((time, Input::Tick), |(_, input)| (time.min(last_moment), input)))
        };
    }
    Trace::from_events(&events)
}

/// The end of the objective's domain, if an improver reached it, which is the only way for one to settle a problem.
fn ideal(instance: &Instance, config: &Config) -> Option<Objective> {
    let is_improver = |id: &str| config.members.iter().any(|member| member.id == id && member.is_improver());
    let run = instance.runs.iter().find(|run| run.trace.outcome == Outcome::Optimal && is_improver(&run.solver))?;
    run.trace.objective_at(f64::INFINITY)
}

fn script(
    instance: &Instance,
    solver: &str,
    threads: usize,
    attempt: AttemptId,
    bound: Option<Objective>,
) -> Vec<(f64, Input)> {
    let mut script = vec![(0.0, Input::Ready(attempt))];
    let Some(recorded) = instance.nearest_run(&kb::Member { solver: solver.into(), threads }) else { return script };
    let is_inner = |id: &str| inner_searches(solver, threads).any(|inner| inner == id);
    let inner = instance.runs.iter().filter(|run| run.threads == 1 && run.failure.is_none() && is_inner(&run.solver));
    let Trace { outcome, seconds, solutions } =
        &inner.fold(recorded.trace.clone(), |trace, run| side_by_side(trace, &run.trace, instance.sense));
    let solution = |objective| Input::Solution { attempt, objective, checked: true };
    let wanted =
        solutions.iter().filter(|(_, value)| instance.sense.is_some_and(|sense| sense.improves(*value, bound)));
    script.extend(wanted.map(|&(time, value)| (time, solution(Some(value)))));
    let exhausted =
        Input::Ended { attempt, ending: Ending::Exhausted(solutions.last().map(|last| last.1)), doubt: None };
    let ending = match outcome {
        Outcome::Satisfied | Outcome::AllSolutions | Outcome::Optimal if instance.sense.is_none() => {
            Some(solution(None))
        }
        Outcome::Optimal | Outcome::AllSolutions | Outcome::Unsatisfiable => Some(exhausted),
        Outcome::Unbounded => Some(Input::Unbounded),
        Outcome::Error => Some(Input::Failed { attempt, reason: recorded.failure.clone().unwrap_or_default() }),
        Outcome::Satisfied | Outcome::Unknown => None,
    };
    script.extend(ending.map(|input| (*seconds, input)));
    script.reverse();
    script
}

/// One run of two searches, which ends when either settles the problem.
fn side_by_side(mut trace: Trace, other: &Trace, sense: Option<Sense>) -> Trace {
    if other.settled_at(sense).is_some_and(|time| trace.settled_at(sense).is_none_or(|own| time < own)) {
        (trace.outcome, trace.seconds) = (other.outcome, other.seconds);
    }
    trace.solutions.extend(&other.solutions);
    trace.solutions.retain(|&(time, _)| time <= trace.seconds);
    trace.solutions.sort_by(|a, b| a.0.total_cmp(&b.0));
    trace.solutions.dedup_by(|later, kept| sense.is_none_or(|sense| !sense.improves(later.1, Some(kept.1))));
    trace
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::run::Policy;
    use crate::schedule::Slot;
    use crate::select::testing::{base_of_times, optimisation_instance};

    fn one_core(instance: &Instance, slots: &[(&str, f64)], seconds: f64) -> Trace {
        let members = vec![plain_member("s1"), plain_member("s2")];
        let config = Config { time_limit: Some(100.0), policy: Policy::Sunny, ..Config::new(1, members) };
        let schedule =
            Schedule { cores: vec![slots.iter().map(|&(solver, seconds)| Slot::new(solver, seconds)).collect()] };
        simulate(config, instance, Forecast { schedule, ranking: Vec::new(), seconds })
    }

    #[test]
    fn slots_pass_in_order_and_a_suspended_solver_goes_on_where_it_was() {
        let instance = &base_of_times(100.0, &[[30.0, 100.0]]).instances[0];
        let settled = |slots, cost| one_core(instance, slots, cost).settled_at(None);
        assert_eq!(settled(&[("s2", 60.0), ("s1", 40.0)], 0.0), Some(90.0));
        assert_eq!(settled(&[("s2", 80.0), ("s1", 20.0)], 0.0), None);
        assert_eq!(settled(&[("s1", 20.0), ("s2", 10.0), ("s1", 70.0)], 0.0), Some(40.0));
        assert_eq!(settled(&[("s1", 100.0)], 7.0), Some(37.0));
    }

    #[test]
    fn three_threads_of_cp_sat_find_what_its_core_search_found() {
        let mut instance = optimisation_instance("a", 100.0, &[(5.0, 20), (8.0, 10)]);
        instance.runs.iter_mut().zip(["cp-sat", "cp-sat-core"]).for_each(|(run, id)| run.solver = id.into());
        (instance.runs[1].trace.outcome, instance.runs[1].trace.seconds) = (Outcome::Optimal, 9.0);
        let with = |threads| {
            let mut member = plain_member("cp-sat");
            member.capabilities.parallel = true;
            let config = Config { time_limit: Some(100.0), ..Config::new(threads, vec![member]) };
            let schedule = Schedule::one_core_each(vec!["cp-sat"; threads], 100.0);
            let trace = simulate(config, &instance, Forecast { schedule, ranking: Vec::new(), seconds: 0.0 });
            (trace.solutions.len(), trace.settled_at(instance.sense))
        };
        assert_eq!((with(2), with(3)), ((1, None), (2, Some(9.0))));
    }

    #[test]
    fn every_solution_recorded_at_the_limit_counts() {
        let instance = optimisation_instance("a", 100.0, &[(100.0, 20), (100.0, 10)]);
        let members = vec![plain_member("s1"), plain_member("s2")];
        let config = Config { time_limit: Some(100.0), policy: Policy::Sunny, ..Config::new(2, members) };
        let schedule = Schedule::one_core_each(vec!["s1", "s2"], 100.0);
        let trace = simulate(config, &instance, Forecast { schedule, ranking: Vec::new(), seconds: 0.0 });
        assert_eq!(trace.objective_at(100.0), Some(Objective::Int(10)));
    }

    #[test]
    fn only_improvements_count() {
        let instance = optimisation_instance("a", 100.0, &[(5.0, 20), (5.0, 10)]);
        let found = |slots| one_core(&instance, slots, 0.0).solutions;
        assert_eq!(found(&[("s1", 50.0), ("s2", 50.0)]), [(5.0, Objective::Int(20)), (55.0, Objective::Int(10))]);
        assert_eq!(found(&[("s2", 50.0), ("s1", 50.0)]), [(5.0, Objective::Int(10))]);
    }
}
