//! Every rule of the machine, in virtual time.

mod answers;
mod cooperation;
mod faults;
mod invariants;
mod opinions;
mod paper;
mod prior;
mod scale;
mod size;
mod structure;

use sunlit_model::capability::{Capabilities, Family};
use sunlit_model::objective::Sense;

use super::*;
use crate::event::{AttemptId, Event, Outcome};
use crate::schedule::{Schedule, Slot};
use crate::timeline::Timeline;

/// A member's family goes by its name: `cp` propagates, `mip`, `lns` and `local` are what they say, others learn.
/// `a'` is another setting of `a`, and CP-SAT's are as in the catalogue.
fn member(id: &str) -> Member {
    let is_cp_sat = id.starts_with("cp-sat");
    let family = match id {
        "lns" | "local" | "mip-lns" => Family::Local,
        "mip" | "mip2" => Family::Mip,
        "cp" => Family::Propagation,
        _ => Family::Learning,
    };
    let capabilities = Capabilities {
        family,
        max_value: u64::MAX,
        max_exact: u64::MAX,
        floats: false,
        all_solutions: family != Family::Mip,
        parallel: matches!(id, "wide" | "cp-sat"),
        live_bounds: family == Family::Local || id == "live" || is_cp_sat,
    };
    let engine = if is_cp_sat { "cp-sat" } else { id.trim_end_matches('\'') };
    Member { engine: engine.into(), ..Member::new(id, capabilities) }
}

fn config(policy: Policy, cores: usize, members: &str) -> Config {
    Config { policy, ..Config::new(cores, members.split(' ').map(member).collect()) }
}

fn default(cores: usize, members: &str) -> Config {
    config(Policy::default(), cores, members)
}

/// From `a=10 | b=4 c=6`.
fn schedule(plan: &str) -> Schedule {
    Schedule { cores: plan.split('|').map(slots).collect() }
}

/// From `a=10 b=20`.
fn slots(text: &str) -> Vec<Slot> {
    let slot = |word: &str| {
        word.split_once('=').map(|(id, seconds)| Slot { solver: id.into(), seconds: seconds.parse().unwrap() })
    };
    text.split_whitespace().filter_map(slot).collect()
}

/// Drives a run as a runner would, and keeps what it does.
struct Trial {
    run: Run,
    now: f64,
    events: Vec<Event>,
    commands: Vec<Command>,
    /// What has been commanded since it was last looked at, such as `5 start a<10`.
    log: Vec<String>,
}

impl Trial {
    fn new(config: Config) -> Self {
        Self { run: Run::new(config), now: 0.0, events: Vec::new(), commands: Vec::new(), log: Vec::new() }
    }

    fn compiled(config: Config, sense: Option<Sense>) -> Self {
        Self::surveyed(config, sense, Survey::default())
    }

    fn surveyed(config: Config, sense: Option<Sense>, survey: Survey) -> Self {
        let mut trial = Self::new(config);
        trial.run.survey(survey);
        trial.feed(Input::Compiled(ModelSummary { sense, ..ModelSummary::default() }));
        trial
    }

    fn minimizing(config: Config) -> Self {
        Self::compiled(config, Some(Sense::Minimize))
    }

    /// A minimisation that has just been given `plan`, with an empty log.
    fn planned(config: Config, plan: &str) -> Self {
        let mut trial = Self::minimizing(config);
        trial.predict(plan).log.clear();
        trial
    }

    fn feed(&mut self, input: Input) -> &mut Self {
        let step = self.run.step(self.now, input);
        for command in &step.commands {
            let name = |id: &AttemptId| self.name(*id);
            let what = match command {
                Command::Predict { .. } => "predict".into(),
                Command::Start { attempt, threads, bound, hint, .. } => {
                    let threads = if *threads > 1 { format!("*{threads}") } else { String::new() };
                    let bound = bound.map(|bound| format!("<{bound}")).unwrap_or_default();
                    format!("start {}{threads}{bound}{}", name(attempt), if *hint { "+hint" } else { "" })
                }
                Command::Suspend(id) => format!("suspend {}", name(id)),
                Command::Resume(id) => format!("resume {}", name(id)),
                Command::Stop(id) => format!("stop {}", name(id)),
                Command::Share(id) => format!("share {}", name(id)),
                Command::Keep => continue,
            };
            self.log.push(format!("{} {what}", self.now));
        }
        self.commands.extend(step.commands);
        self.events.extend(step.events);
        self
    }

    /// Lets time pass, waking the machine only when it has asked to be woken.
    fn at(&mut self, time: f64) -> &mut Self {
        while let Some(deadline) = self.run.next_deadline().filter(|&deadline| deadline <= time) {
            assert!(deadline > self.now, "the deadline {deadline} is not in the future");
            self.now = deadline;
            self.feed(Input::Tick);
        }
        self.now = time;
        self
    }

    fn predict(&mut self, plan: &str) -> &mut Self {
        self.feed(Input::Predicted { schedule: schedule(plan), ranking: Vec::new() })
    }

    fn name(&self, id: AttemptId) -> &str {
        &self.run.state.config.members[self.run.state.attempts[id.0].worker.member].id
    }

    /// The solver's latest attempt.
    fn attempt(&self, solver: &str) -> AttemptId {
        (0..self.run.state.attempts.len()).map(AttemptId).rfind(|&id| self.name(id) == solver).expect("it has started")
    }

    /// The attempts that hold cores.
    fn running(&self) -> Vec<AttemptId> {
        let mut live = self.run.state.live_attempts();
        live.retain(|id| self.run.state.attempts[id.0].holds_cores());
        live
    }

    fn busy_cores(&self) -> usize {
        self.running().iter().map(|id| self.run.state.attempts[id.0].cores.len()).sum()
    }

    fn loads(&mut self, solver: &str) -> &mut Self {
        self.feed(Input::Ready(self.attempt(solver)))
    }

    /// Lets time pass in steps, in which attempts are ready at once, and each running one of `finder` gains 1.
    fn led_by(&mut self, finder: &str, until: f64, step: f64) -> &mut Self {
        while self.now + step <= until + 1e-9 {
            self.at(self.now + step);
            for attempt in self.running() {
                if !self.run.state.attempts[attempt.0].is_ready() {
                    self.feed(Input::Ready(attempt));
                }
                if self.name(attempt) == finder {
                    let best = self.run.best_objective().map_or(1e9, Objective::as_f64) as i64;
                    self.feed(Input::Solution { attempt, objective: Some(Objective::Int(best - 1)), checked: true });
                }
            }
        }
        self
    }

    fn finds(&mut self, solver: &str, objective: impl Into<Option<i64>>) -> &mut Self {
        let objective = objective.into().map(Objective::Int);
        self.feed(Input::Solution { attempt: self.attempt(solver), objective, checked: true })
    }

    fn bounds(&mut self, solver: &str, bound: i64) -> &mut Self {
        self.feed(Input::Bound(self.attempt(solver), Objective::Int(bound)))
    }

    fn ends(&mut self, solver: &str, ending: Ending) -> &mut Self {
        self.feed(Input::Ended { attempt: self.attempt(solver), ending, doubt: None })
    }

    fn exhausts(&mut self, solver: &str, beyond: impl Into<Option<i64>>) -> &mut Self {
        self.ends(solver, Ending::Exhausted(beyond.into().map(Objective::Int)))
    }

    fn fails(&mut self, solver: &str) -> &mut Self {
        self.feed(Input::Failed { attempt: self.attempt(solver), reason: format!("{solver} broke") })
    }

    #[track_caller]
    fn check(&mut self, expected: &str) -> &mut Self {
        assert_eq!(std::mem::take(&mut self.log).join(", "), expected);
        self
    }

    fn verdict(&self) -> Option<&Verdict> {
        self.events.last().and_then(|event| match &event.kind {
            EventKind::Finished(verdict) => Some(verdict),
            _ => None,
        })
    }

    fn outcome(&self) -> Option<Outcome> {
        self.verdict().map(|verdict| verdict.outcome)
    }

    fn message(&self) -> &str {
        self.verdict().and_then(|verdict| verdict.message.as_deref()).unwrap_or_default()
    }

    fn warnings(&self) -> String {
        let warnings = self.events.iter().filter_map(|event| match &event.kind {
            EventKind::Warning { message } => Some(message.as_str()),
            _ => None,
        });
        warnings.collect()
    }

    /// The cores that a solver has held since `from`, on average.
    fn cores_of(&self, wanted: &str, from: f64) -> f64 {
        let timeline: Timeline = self.events.iter().collect();
        let own = timeline.spans.iter().filter(|span| span.solver == wanted && span.state != AttemptState::Suspended);
        let held =
            own.map(|span| (span.end.unwrap_or(self.now) - span.start.max(from)).max(0.0) * span.cores.len() as f64);
        held.sum::<f64>() / (self.now - from)
    }

    /// The bound of each of a solver's starts since the log was last looked at.
    fn starts(&self, solver: &str) -> Vec<&str> {
        let rests = self.log.iter().filter_map(|line| line.split_once(" start ")?.1.strip_prefix(solver));
        rests.filter(|rest| rest.is_empty() || rest.starts_with(['<', '*'])).collect()
    }
}

#[track_caller]
fn assert_within(value: f64, range: std::ops::RangeInclusive<f64>) {
    assert!((range.start() - 1e-9..=range.end() + 1e-9).contains(&value), "{value} is not in {range:?}");
}
