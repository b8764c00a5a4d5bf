use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::pin::pin;
use std::rc::Rc;
use std::task::{Context, Waker};

use serde_json::{Value as Json, json};
use sunlit_model::capability::Capabilities;
use sunlit_model::objective::Objective;
use sunlit_portfolio::event::AttemptId;

use super::*;
use crate::portfolio::PORTFOLIO;

const PAIR: &str = "var 1..9: a :: output_var; var 1..9: b :: output_var; constraint int_lt(a, b); solve maximize a;";

/// A worker's surroundings, in which every look at the clock takes a millisecond. Its search is left at the first pause.
#[derive(Default)]
struct Bench {
    time: Cell<f64>,
    sent: RefCell<Vec<String>>,
    model: RefCell<String>,
    script: RefCell<VecDeque<Json>>,
}

impl Port for Bench {
    fn seconds(&self) -> f64 {
        self.time.replace(self.time.get() + 0.001)
    }

    fn send(&self, line: &str) {
        self.sent.borrow_mut().push(line.into());
    }

    fn take_offer(&self) -> Option<String> {
        None
    }

    async fn pause(&self) {
        std::future::pending().await
    }

    fn start_minizinc(&self, model: &str, _: &str) {
        self.model.replace(model.into());
    }

    async fn hear_minizinc(&self) -> String {
        self.script.borrow_mut().pop_front().unwrap().to_string()
    }
}

impl Bench {
    fn work(&self, solver: &str, bound: Option<Objective>) -> Vec<String> {
        let assignment = Assignment { solver: solver.into(), seed: 1, seconds: 0.02, bound, hint: None };
        let outcome = pin!(attempt(&assignment, PAIR, self)).poll(&mut Context::from_waker(Waker::noop()));
        if let std::task::Poll::Ready(Err(error)) = outcome {
            self.send(&format!("failed: {error}"));
        }
        self.sent.take()
    }
}

#[test]
fn our_own_searches_get_ready_and_find_the_best() {
    for solver in ["lns", "local"] {
        let sent = Bench::default().work(solver, None);
        assert!(sent.contains(&"ready".into()) && sent.contains(&"solution 8 8 9".into()), "{solver}: {sent:?}");
    }
}

#[test]
fn only_a_solver_of_minizinc_that_ends_well_proves_anything() {
    let found = json!({"type": "solution", "output": {"default": "sunlit_ints = [8, 9];\n"}});
    let optimal = json!({"type": "status", "status": "OPTIMAL_SOLUTION"});
    for (code, last) in [(json!(0), "end exhausted 8"), (Json::Null, "failed: it crashed or ran out of memory")] {
        let script = [found.clone(), optimal.clone(), json!({"type": "exit", "code": code})];
        let bench = Bench { script: RefCell::new(script.into()), ..Bench::default() };
        assert_eq!(bench.work("chuffed", Some(Objective::Int(5))), ["ready", "solution 8 8 9", last]);
        assert!(bench.model.take().contains("int_lin_le([-1],[V0_],-6)"));
    }
}

/// A conductor in virtual time, and all that it has ordered.
struct Rehearsal {
    conductor: Conductor,
    time: Rc<Cell<f64>>,
    orders: Vec<Order>,
}

impl Rehearsal {
    /// Goes on until Chuffed has started, and returns its attempt.
    fn begin(flat_zinc: &str) -> (Self, AttemptId) {
        let (time, clock) = (Rc::new(Cell::new(0.0)), |time: Rc<Cell<f64>>| move || time.get());
        let mut run = Self { conductor: Conductor::new(5, 10.0, &[], clock(time.clone())), time, orders: Vec::new() };
        run.hear(vec![News::Compiled { flat_zinc: flat_zinc.into(), has_floats: false }]);
        run.wait(1.0);
        let started = run.orders.iter().find_map(|order| match order {
            Order::Start { attempt, assignment } if assignment.contains("chuffed") => Some(*attempt),
            _ => None,
        });
        (run, started.unwrap())
    }

    fn hear(&mut self, news: Vec<News>) {
        self.orders.extend(self.conductor.hear(news));
    }

    fn say(&mut self, attempt: AttemptId, lines: &[&str]) {
        self.hear(lines.iter().map(|&line| News::Report { attempt, line: line.into() }).collect());
    }

    fn wait(&mut self, until: f64) {
        self.time.set(until);
        self.hear(Vec::new());
    }

    fn presented(&self) -> Vec<&str> {
        let values = self
            .orders
            .iter()
            .filter_map(|order| if let Order::Present { values } = order { Some(&**values) } else { None });
        values.collect()
    }

    /// The outcome, the objective and why it ended.
    fn end(&self) -> Json {
        let Some(Order::Finish { line }) = self.orders.last() else { panic!("{:?}", self.orders) };
        let line: Json = line.parse().unwrap();
        json!([line["outcome"], line["objective"], line["account"]["stop"]])
    }
}

#[test]
fn a_false_solution_is_never_shown_and_its_proof_does_not_count() {
    let (mut run, liar) = Rehearsal::begin(PAIR);
    run.say(liar, &["ready", "solution 9 9 9", "end exhausted 9"]);
    run.wait(10.0);
    assert!(run.presented().is_empty() && run.orders.contains(&Order::End { attempt: liar }));
    assert_eq!(run.end(), json!(["unknown", null, "time_limit"]));
}

#[test]
fn stop_keeps_the_last_of_a_flood_and_ends_every_worker() {
    let (mut run, finder) = Rehearsal::begin(PAIR);
    run.say(finder, &["ready", "solution 1 1 9", "solution 2 2 9", "solution 3 3 9"]);
    run.hear(vec![News::Stop]);
    assert_eq!((run.presented(), run.end()), (vec!["3 9"], json!(["satisfied", 3, "interrupted"])));
    for order in &run.orders {
        if let Order::Start { attempt, .. } = *order {
            assert!(run.orders.contains(&Order::End { attempt }));
        }
    }
    assert_eq!(run.conductor.patience(), None);
}

#[test]
fn a_proof_counts_only_within_the_range_of_its_solver() {
    let wide = "var int: a :: output_var; var int: b :: output_var; constraint int_ne(a, b); solve satisfy;";
    for (model, outcome) in [(PAIR, "unsatisfiable"), (wide, "unknown")] {
        let (mut run, prover) = Rehearsal::begin(model);
        run.say(prover, &["ready", "end exhausted -"]);
        run.wait(10.0);
        assert_eq!(run.end()[0], outcome);
    }
}

#[test]
fn no_solver_is_trusted_further_than_natively() {
    let catalogue: toml::Table = include_str!("../../../backend/runner/src/solvers/catalogue.toml").parse().unwrap();
    for solver in PORTFOLIO.iter() {
        let native =
            catalogue["solver"].as_array().unwrap().iter().find(|native| native["id"].as_str() == Some(&solver.id));
        let native: Capabilities = native.unwrap()["capabilities"].clone().try_into().unwrap();
        let own = &solver.capabilities;
        assert!(
            own.family == native.family && own.max_value <= native.max_value && own.max_exact <= native.max_exact,
            "{}",
            solver.id
        );
    }
}
