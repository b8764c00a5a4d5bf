//! Studies of small random models, against a list of all their solutions.

use fastrand::Rng;
use serde_json::{Value, json};

use super::{Stream, solve};
use crate::support::Folder;

const SIZE: usize = 5;
const VALUES: i64 = 4;
const SEEDS: u64 = 12;

type Point = Vec<i64>;

fn dot(weights: &[i64], x: &[i64]) -> i64 {
    weights.iter().zip(x).map(|(weight, value)| weight * value).sum()
}

fn sum(weights: &[i64]) -> String {
    format!("sum(i in 1..{SIZE})({weights:?}[i] * x[i])")
}

fn distance(one: &[i64], other: &[i64]) -> usize {
    one.iter().zip(other).filter(|(one, other)| one != other).count()
}

fn point(solution: &Value) -> Point {
    serde_json::from_value(solution["x"].clone()).unwrap()
}

struct Case {
    seed: u64,
    random: Rng,
    folder: Folder,
    constraints: String,
    solutions: Vec<Point>,
}

impl Case {
    fn new(seed: u64) -> Self {
        let mut case = Self {
            seed,
            random: Rng::with_seed(seed),
            folder: Folder::new(),
            constraints: String::new(),
            solutions: Vec::new(),
        };
        let digits = |number: i64| (0..SIZE as u32).map(|place| number / VALUES.pow(place) % VALUES).collect();
        case.solutions = (0..VALUES.pow(SIZE as u32)).map(digits).collect();
        let planted = case.numbers(0, VALUES - 1);
        for (relation, room) in [("<=", 1), ("<=", 3), ("=", 0), ("!=", 1)] {
            let weights = case.numbers(-3, 3);
            let limit = dot(&weights, &planted) + room;
            case.constraints += &format!("constraint {} {relation} {limit};\n", sum(&weights));
            case.solutions.retain(|x| match relation {
                "<=" => dot(&weights, x) <= limit,
                "=" => dot(&weights, x) == limit,
                _ => dot(&weights, x) != limit,
            });
        }
        case
    }

    fn numbers(&mut self, low: i64, high: i64) -> Point {
        (0..SIZE).map(|_| self.random.i64(low..=high)).collect()
    }

    /// The seeds take turns at the ways of running, most of them cheap.
    fn solve(&self, solve_item: &str, flags: &str) -> Stream {
        let model = format!("include \"experimental.mzn\";\narray[1..{SIZE}] of var 0..{}: x;\n", VALUES - 1);
        self.folder.write("m.mzn", format!("{model}{}{solve_item};", self.constraints));
        let way = match self.seed % 6 {
            0 => "-p 2 --portfolio cp-sat,gecode",
            1 | 4 => "--deterministic --no-source-check",
            3 => "--no-source-check",
            5 => "--portfolio huub --no-source-check",
            _ => "--portfolio gecode --no-source-check",
        };
        Stream::of(&mut solve(&self.folder, &format!("m.mzn {way} {flags}")))
    }

    /// Asserts that the run proves a solution that is least by `key` among the `allowed`, and returns it.
    #[track_caller]
    fn least<K: Ord + std::fmt::Debug>(
        &self,
        run: &Stream,
        allowed: impl Fn(&Point) -> bool,
        key: impl Fn(&Point) -> K,
    ) -> Option<Point> {
        let found = run.solutions().last().map(|solution| point(solution));
        let best = self.solutions.iter().filter(|x| allowed(x)).map(&key).min();
        let context = format!("seed {}: {run:?}", self.seed);
        assert_eq!(
            run.last("status")["status"],
            if best.is_some() { "OPTIMAL_SOLUTION" } else { "UNSATISFIABLE" },
            "{context}"
        );
        assert_eq!(found.as_ref().map(key), best, "{context}");
        assert!(found.iter().all(|x| self.solutions.contains(x) && allowed(x)), "{context}");
        found
    }
}

#[test]
fn the_changes_are_the_fewest_and_the_objective_breaks_ties() {
    let mut changed = 0;
    for mut case in (0..SEEDS).map(Case::new) {
        // The start may have values that the domain has lost.
        let (start, cost, kept) = (case.numbers(0, VALUES), case.numbers(-2, 2), case.seed as usize % 4 / 2);
        case.folder.write("start.json", json!({ "x": start }).to_string());
        let flags = format!("--start-from start.json --fewest-changes {}", ["", "--keep x[1]"][kept]);
        let run = case.solve(&format!("solve minimize {}", sum(&cost)), &flags);
        let keeps = |x: &Point| x[..kept] == start[..kept];
        let Some(found) = case.least(&run, keeps, |x| (distance(x, &start), dot(&cost, x))) else { continue };
        let differing = (0..SIZE).filter(|&i| found[i] != start[i]);
        let listed = differing.map(
            |i| json!({"name": format!("x[{}]", i + 1), "from": start[i].to_string(), "to": found[i].to_string()}),
        );
        let expected =
            json!({"type": "changes", "compared": SIZE, "minimal": true, "values": listed.collect::<Vec<_>>()});
        assert_eq!(*run.last("changes"), expected);
        changed += u64::from(found != start);
    }
    assert!(changed >= SEEDS / 3, "only {changed} starts needed a change");
}

#[test]
fn goals_are_optimised_in_order() {
    for mut case in (100..100 + SEEDS).map(Case::new) {
        let [low, high, tie] = [(); 3].map(|()| case.numbers(-1, 1));
        let goals = format!("[min_goal({}), sat_goal(x[1] > x[2]), int_max_goal({})]", sum(&low), sum(&high));
        let has_objective = case.random.bool();
        let end = if has_objective { format!("minimize {}", sum(&tie)) } else { "satisfy".into() };
        let run = case.solve(&format!("solve :: goal_hierarchy({goals}) {end}"), "");
        let key = |x: &Point| (dot(&low, x), x[0] <= x[1], -dot(&high, x), has_objective.then(|| dot(&tie, x)));
        let x = case.least(&run, |_| true, key).expect("a solution is planted");
        let reported =
            run.last("goals")["goals"].as_array().unwrap().iter().map(|goal| json!([goal["value"], goal["optimal"]]));
        let values = [dot(&low, &x), i64::from(x[0] > x[1]), dot(&high, &x)];
        assert_eq!(reported.collect::<Vec<_>>(), values.map(|value| json!([value, true])));
    }
}

#[test]
fn alternatives_are_good_enough_and_none_can_be_moved_further_away() {
    let mut full = 0;
    for mut case in (200..200 + SEEDS / 2 + 2).map(Case::new) {
        let (cost, is_ranked) = (case.numbers(0, 3), case.seed % 2 == 0);
        let value = |x: &Point| if is_ranked { dot(&cost, x) + 8 } else { 0 };
        let item = if is_ranked { format!("solve minimize 8 + {}", sum(&cost)) } else { "solve satisfy".into() };
        let run = case.solve(&item, "--diverse 3 --gap 0.25");
        let found: Vec<_> = run.solutions().into_iter().map(point).collect();
        let best = case.solutions.iter().map(value).min();
        let good: Vec<_> =
            case.solutions.iter().filter(|x| Some(value(x)) <= best.map(|best| best + best / 4)).collect();
        let context = format!("seed {}: {run:?}", case.seed);
        assert!(found.len() == good.len().min(3) && found.iter().all(|x| good.contains(&x)), "{context}");
        assert_eq!(found.last().map(value), best, "{context}");
        let [a, b, c] = &found[..] else { continue };
        let spread = |x: &Point, y: &Point, z: &Point| distance(x, y).min(distance(x, z)).min(distance(y, z));
        let expected = json!({"type": "alternatives", "count": 3, "distance": spread(a, b, c), "maximal": true, "exhausted": false});
        assert_eq!(*run.last("alternatives"), expected, "{context}");
        for (one, other) in [(b, c), (a, c), (a, b)].into_iter().take(if is_ranked { 2 } else { 3 }) {
            assert_eq!(good.iter().map(|x| spread(x, one, other)).max(), Some(spread(a, b, c)), "{context}");
        }
        full += 1;
    }
    assert!(full >= 3, "only {full} models had three good solutions");
}
