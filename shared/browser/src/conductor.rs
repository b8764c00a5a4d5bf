//! Drives the state machine: news in, orders out. Every solution is checked on the way in.

use std::collections::BTreeMap;

use sunlit_exchange::protocol::{Report, SPECIALIST};
use sunlit_model::flatzinc;
use sunlit_model::trust;
use sunlit_portfolio::account::{Account, Stop};
use sunlit_portfolio::event::{AttemptId, Event, EventKind, EventLine, Outcome, Verdict};
use sunlit_portfolio::run::{Command, Config, Cost, Input, Member, Run, Survey};
use sunlit_portfolio::schedule::Schedule;

use crate::judge::{Checked, Judge};
use crate::messages::{Assignment, News, Order};
use crate::portfolio::{Entrant, PORTFOLIO};

/// One run in a browser.
pub struct Conductor {
    run: Run,
    solvers: Vec<&'static Entrant>,
    seconds: f64,
    /// The seconds since the run began.
    clock: Box<dyn Fn() -> f64>,
    judge: Option<Judge>,
    /// The attempts that have not been ended.
    assignments: BTreeMap<AttemptId, Assignment>,
    best: Option<Checked>,
    solutions: u64,
    is_interrupted: bool,
    orders: Vec<Order>,
}

impl Conductor {
    /// A run whose model is being compiled. The solvers that are `left_out` do not run, unless that is all of them.
    pub fn new(cores: usize, seconds: f64, left_out: &[String], clock: impl Fn() -> f64 + 'static) -> Self {
        let keeps_any = PORTFOLIO.iter().any(|solver| !left_out.contains(&solver.id));
        let solvers: Vec<_> = PORTFOLIO.iter().filter(|solver| !keeps_any || !left_out.contains(&solver.id)).collect();
        let members = solvers.iter().map(|solver| Member::new(&solver.id, solver.capabilities.clone()));
        let mut config = Config::new(cores.max(1), members.collect());
        config.time_limit = Some(seconds);
        Self {
            run: Run::new(config).with_second_opinions(),
            solvers,
            seconds,
            clock: Box::new(clock),
            judge: None,
            assignments: BTreeMap::new(),
            best: None,
            solutions: 0,
            is_interrupted: false,
            orders: Vec::new(),
        }
    }

    /// Takes all that has happened since the last call, which may be nothing but time.
    pub fn hear(&mut self, news: Vec<News>) -> Vec<Order> {
        let is_solution = |line: &str| line.starts_with("solution ");
        let latest = news.iter().enumerate().filter_map(|(position, news)| match news {
            News::Report { attempt, line } if is_solution(line) => Some((*attempt, position)),
            _ => None,
        });
        let latest: BTreeMap<_, _> = latest.collect();
        for (position, news) in news.into_iter().enumerate() {
            match news {
                // A worker's later solution beats its earlier ones, so a flood costs one check.
                News::Report { attempt, line } if is_solution(&line) && latest[&attempt] > position => {}
                News::Report { attempt, line } => self.take_report(attempt, &line),
                News::Compiled { flat_zinc, has_floats } => self.load(&flat_zinc, has_floats),
                News::Broken { message } => self.conclude(Outcome::Error, message),
                News::Failed { attempt, reason } => self.feed(Input::Failed { attempt, reason }, None),
                News::Stop => {
                    self.is_interrupted = true;
                    self.feed(Input::Interrupted, None);
                }
            }
        }
        let step = self.run.step((self.clock)(), Input::Tick);
        self.apply(step.commands, step.events, None);
        std::mem::take(&mut self.orders)
    }

    /// The seconds within which [`hear`](Self::hear) must be called again; `None` once the run is over.
    pub fn patience(&self) -> Option<f64> {
        self.run.next_deadline().map(|deadline| (deadline - (self.clock)()).max(0.0))
    }

    fn conclude(&mut self, outcome: Outcome, message: String) {
        self.feed(Input::Concluded(Verdict::bare(outcome, Some(message))), None);
    }

    fn load(&mut self, flat_zinc: &str, has_floats: bool) {
        let judge = match flatzinc::read(flat_zinc.as_bytes()) {
            Ok(model) => Judge::new(model),
            Err(error) => return self.conclude(Outcome::Error, error.to_string()),
        };
        if has_floats && judge.is_contradiction() {
            let doubt = "no more is claimed: MiniZinc's contradiction may be owed to the rounding of floats";
            return self.conclude(Outcome::Unknown, doubt.into());
        }
        let mut survey = Survey::of(&judge.model);
        // Each of MiniZinc's solvers begins with a compile of its own.
        let outside = self.solvers.iter().filter(|solver| solver.minizinc.is_some());
        survey.costs.extend(outside.map(|solver| (solver.id.clone(), Cost::new((self.clock)(), 0))));
        self.run.survey(survey);
        let summary = self.judge.insert(judge).summary(&self.solvers);
        self.feed(Input::Compiled(summary), None);
    }

    fn take_report(&mut self, attempt: AttemptId, line: &str) {
        let (Some(judge), Some(solver)) = (&self.judge, self.solver_of(attempt)) else { return };
        let input = match line.parse() {
            Err(reason) => Input::Failed { attempt, reason },
            Ok(Report::Ready) => Input::Ready(attempt),
            Ok(Report::Solution { objective, values }) => {
                let (input, solution) = judge.vet(attempt, objective, values, self.run.best_objective());
                return self.feed(input, solution);
            }
            Ok(Report::Bound(value)) if judge.doubt(solver, Some(value)).is_none() => Input::Bound(attempt, value),
            Ok(Report::Statistic(name, value)) if name == SPECIALIST => {
                return self.run.recognise_specialist(attempt, value == "true");
            }
            Ok(Report::Bound(_) | Report::Statistic(..)) => return,
            Ok(Report::End(ending)) => {
                Input::Ended { attempt, ending, doubt: judge.doubt_ending(solver, ending, self.best.is_some()) }
            }
        };
        self.feed(input, None);
    }

    /// Only the tick that ends [`hear`](Self::hear) sees the time limit pass, so that no news is lost to it.
    fn feed(&mut self, input: Input, solution: Option<Checked>) {
        let step = self.run.step((self.clock)().min(self.seconds.next_down()), input);
        self.apply(step.commands, step.events, solution);
    }

    fn apply(&mut self, commands: Vec<Command>, events: Vec<Event>, solution: Option<Checked>) {
        let mut follow_ups = Vec::new();
        if let Some(solution) = solution.filter(|_| commands.contains(&Command::Keep)) {
            self.solutions += 1;
            // The test is dear where the objective has no bound, so it gets rarer as solutions come.
            let judge = self.judge.as_ref().filter(|_| self.solutions.is_power_of_two());
            if judge.is_some_and(|judge| trust::is_unbounded(&judge.model, &solution.assignment)) {
                follow_ups.push(Input::Unbounded);
            }
            self.orders.push(Order::Present { values: solution.values.clone() });
            self.best = Some(solution);
        }
        follow_ups.extend(commands.into_iter().filter_map(|command| self.carry_out(command)));
        let is_plan = |event: &Event| matches!(event.kind, EventKind::Planned { .. });
        events.into_iter().filter(|event| !is_plan(event)).for_each(|event| self.show(event));
        follow_ups.into_iter().for_each(|input| self.feed(input, None));
    }

    /// Returns what the machine must be told next, if anything.
    fn carry_out(&mut self, command: Command) -> Option<Input> {
        // Nothing can hold a solver inside MiniZinc. It is ended, and later starts again under the best bound.
        let can_be_held = |attempt| Some(self.solver_of(attempt)?.minizinc.is_none());
        let order = match command {
            // The knowledge base is mostly about solvers that a browser lacks, so the portfolio's own order stands.
            Command::Predict { portfolio } => {
                return Some(Input::Predicted { schedule: Schedule::default(), ranking: portfolio });
            }
            Command::Start { attempt, member, bound, hint, .. } => {
                let hint = self.best.as_ref().filter(|_| hint).map(|best| best.values.clone());
                let (seed, seconds) = (self.run.seed_offset(attempt), self.seconds - (self.clock)());
                self.start(attempt, Assignment { solver: self.solvers[member].id.clone(), seed, seconds, bound, hint })
            }
            Command::Suspend(attempt) if can_be_held(attempt)? => Order::Hold { attempt, held: true },
            Command::Suspend(attempt) => Order::End { attempt },
            Command::Resume(attempt) if can_be_held(attempt)? => Order::Hold { attempt, held: false },
            Command::Resume(attempt) => {
                let earlier = self.assignments.remove(&attempt)?;
                self.start(attempt, Assignment { bound: self.run.best_objective(), ..earlier })
            }
            Command::Stop(attempt) => self.assignments.remove(&attempt).map(|_| Order::End { attempt })?,
            Command::Share(attempt) => {
                let Checked { objective, values, .. } = self.best.as_ref()?;
                Order::Share {
                    attempt,
                    line: Report::Solution { objective: *objective, values: values.clone() }.to_string(),
                }
            }
            Command::Keep => return None,
        };
        self.orders.push(order);
        None
    }

    fn solver_of(&self, attempt: AttemptId) -> Option<&'static Entrant> {
        Entrant::named(&self.assignments.get(&attempt)?.solver)
    }

    fn start(&mut self, attempt: AttemptId, assignment: Assignment) -> Order {
        let order = Order::Start { attempt, assignment: json(&assignment) };
        self.assignments.insert(attempt, assignment);
        order
    }

    fn show(&mut self, event: Event) {
        let EventKind::Finished(verdict) = &event.kind else {
            self.orders.push(Order::Show { line: json(&event) });
            if let EventKind::Started { portfolio, .. } = event.kind {
                let message = format!(
                    "This is the browser’s smaller portfolio: {}. It checks solutions against the flat model only.",
                    portfolio.join(", ")
                );
                self.show(Event { time: event.time, kind: EventKind::Warning { message } });
            }
            return;
        };
        let mut account = Account::default();
        account.stop = match self.judge.as_ref().map(|judge| judge.model.goal.sense()) {
            Some(sense) if verdict.outcome.is_settled(sense) => Stop::Settled,
            _ if self.is_interrupted => Stop::Interrupted,
            _ if event.time >= self.seconds => Stop::TimeLimit,
            _ => Stop::NoSolverLeft,
        };
        let mut line = EventLine::from(event);
        line.account = Some(account);
        self.orders.push(Order::Finish { line: json(&line) });
    }
}

fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("messages have only text for keys")
}
