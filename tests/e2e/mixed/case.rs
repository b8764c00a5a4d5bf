//! A random model with integers and up to two continuous variables.

use fastrand::Rng;

use super::exact::{Condition, Inequality, Integers, Least, ONE, Sum, least};

const NAMES: [&str; 6] = ["i", "j", "k", "x", "y", "i * x"];
const RANGES: [(i128, i128); 3] = [(0, 3), (-2, 2), (0, 1)];

/// What a model has that solvers are known to get wrong.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Hazard {
    None,
    Product,
    BigM,
    UnboundedFloats,
    TinyWeights,
    /// Two constraints miss each other by this many times 1e-7.
    NearMiss(i128),
}

pub struct Case {
    pub text: String,
    pub hazard: Hazard,
    pub has_continuous: bool,
    /// The objective is the cost times this, which is negative to maximise and zero to satisfy.
    pub scale: f64,
    pub cost: Sum,
    pub conditions: Vec<Condition>,
    /// The exact answer, and the one that the tolerances allow instead.
    pub answers: [Least; 2],
}

struct Maker {
    rng: Rng,
    hazard: Hazard,
    floats: usize,
    text: String,
    conditions: Vec<Condition>,
}

fn decimal(count: i128, unit: i128) -> String {
    format!("{:?}", count as f64 / unit as f64)
}

fn written(sum: Sum) -> String {
    let weights = sum.integers.into_iter().chain(sum.floats).chain([sum.product]).zip(NAMES);
    let terms =
        weights.filter(|(weight, _)| *weight != 0).map(|(weight, name)| format!("{} * {name}", decimal(weight, 10)));
    format!("({})", terms.chain([decimal(sum.constant, ONE)]).collect::<Vec<_>>().join(" + "))
}

fn weak(sum: Sum) -> Inequality {
    Inequality { sum, is_strict: false }
}

fn strict(sum: Sum) -> Inequality {
    Inequality { sum, is_strict: true }
}

fn both(one: &Condition, other: &Condition) -> Condition {
    one.iter().flat_map(|first| other.iter().map(move |second| [&first[..], second].concat())).collect()
}

/// `sum <relation> 0`.
fn compared(sum: Sum, relation: &str) -> Condition {
    match relation {
        "<=" => vec![vec![weak(sum)]],
        "<" => vec![vec![strict(sum)]],
        ">=" => compared(sum.negated(), "<="),
        ">" => compared(sum.negated(), "<"),
        "=" => both(&compared(sum, "<="), &compared(sum, ">=")),
        _ => [compared(sum, "<"), compared(sum, ">")].concat(),
    }
}

fn integer(position: usize) -> Sum {
    Sum { integers: std::array::from_fn(|at| if at == position { 10 } else { 0 }), ..Sum::default() }
}

fn float(position: usize) -> Sum {
    Sum { floats: std::array::from_fn(|at| if at == position { 10 } else { 0 }), ..Sum::default() }
}

impl Maker {
    fn weight(&mut self, is_allowed: bool) -> i128 {
        let size = self.rng.choice([0, 0, 0, 1, 3, 5, 7, 10, 10, 15, 20]).unwrap();
        if is_allowed { size * self.rng.choice([-1, 1]).unwrap() } else { 0 }
    }

    fn sum(&mut self) -> Sum {
        let sum = Sum {
            integers: [(); 3].map(|()| self.weight(true)),
            floats: [0, 1].map(|position| self.weight(position < self.floats)),
            product: self.weight(self.hazard == Hazard::Product),
            constant: self.rng.i128(-20..=20) * ONE / 10,
        };
        if sum.integers == [0; 3] && sum.floats == [0; 2] { self.sum() } else { sum }
    }

    fn comparison(&mut self) -> (String, Condition) {
        let (sum, relation) = (self.sum(), self.rng.choice(["<=", "<=", ">=", ">=", "<", ">", "=", "!="]).unwrap());
        let factor = if self.hazard == Hazard::TinyWeights && self.rng.bool() { "1e-7 * " } else { "" };
        (format!("{factor}{} {relation} 0.0", written(sum)), compared(sum, relation))
    }

    fn constraint(&mut self) -> (String, Condition) {
        let (a, b) = (self.sum(), self.sum());
        let (first, second, k) = (written(a), written(b), integer(2));
        match self.rng.u8(..12) {
            0 | 1 => {
                let (one, other) = (self.comparison(), self.comparison());
                (format!("{} \\/ {}", one.0, other.0), [one.1, other.1].concat())
            }
            2 => {
                let (text, condition) = self.comparison();
                (format!("k = 1 -> {text}"), [compared(k, "<="), condition].concat())
            }
            3 => {
                let sides = [both(&compared(a, "<="), &compared(k, ">")), both(&compared(a, ">"), &compared(k, "<="))];
                (format!("k = 1 <-> {first} <= 0.0"), sides.concat())
            }
            4 => {
                let sides = [compared(a.plus(-1, b), ">="), compared(a.plus(1, b), "<=")];
                (format!("abs({first}) >= {second}"), sides.concat())
            }
            5 => (format!("max({first}, {second}) <= 0.0"), both(&compared(a, "<="), &compared(b, "<="))),
            6 => {
                let sides = [both(&compared(k, ">"), &compared(a, "<=")), both(&compared(k, "<="), &compared(b, "<="))];
                (format!("(if k = 1 then {first} else {second} endif) <= 0.0"), sides.concat())
            }
            // MiniZinc rounds only what is bounded.
            7 if self.hazard != Hazard::UnboundedFloats => {
                let fraction = a.plus(-1, integer(1));
                (format!("floor({first}) = j"), both(&compared(fraction, ">="), &compared(fraction.shifted(-ONE), "<")))
            }
            _ => self.comparison(),
        }
    }

    fn post(&mut self, (text, condition): (String, Condition)) {
        self.text += &format!("constraint {text};\n");
        self.conditions.push(condition);
    }

    fn declare(&mut self) {
        for (name, (low, high)) in NAMES.into_iter().zip(RANGES) {
            self.text += &format!("var {low}..{high}: {name};\n");
        }
        for (position, name) in NAMES[3..][..self.floats].iter().enumerate() {
            let (low, high) = match self.hazard {
                Hazard::UnboundedFloats => {
                    self.text += &format!("var float: {name};\n");
                    continue;
                }
                Hazard::BigM if position == 0 => (0, 1_000_000_000 * ONE),
                _ => (self.rng.i128(-30..=0) * ONE / 10, self.rng.i128(1..=50) * ONE / 10),
            };
            self.text += &format!("var {}..{}: {name};\n", decimal(low, ONE), decimal(high, ONE));
            let own = float(position);
            self.conditions.push(both(&compared(own.shifted(-low), ">="), &compared(own.shifted(-high), "<=")));
        }
    }
}

impl Case {
    pub fn generate(seed: u64) -> Self {
        use Hazard::*;
        let mut rng = Rng::with_seed(seed);
        let hazards =
            [None, None, None, None, Product, BigM, UnboundedFloats, TinyWeights, NearMiss(1), NearMiss(1000)];
        let hazard = rng.choice(hazards).unwrap();
        let floats = rng.usize(usize::from(matches!(hazard, Product | BigM | UnboundedFloats))..=2);
        let mut maker = Maker { rng, hazard, floats, text: String::new(), conditions: Vec::new() };
        maker.declare();
        for _ in 0..maker.rng.usize(2..5) {
            let constraint = maker.constraint();
            maker.post(constraint);
        }
        if hazard == BigM {
            let limit = Sum { integers: [0, 0, -10_000_000_000], ..float(0) };
            maker.post(("x <= 1e9 * k".into(), compared(limit, "<=")));
        }
        let mut tolerated = maker.conditions.clone();
        if let NearMiss(gap) = hazard {
            // The multiple and the alternative keep the compiler from seeing it.
            let (sum, escape) = (maker.sum(), compared(integer(0), ">"));
            let beyond = sum.plus(1, sum).shifted(-2 * gap);
            maker.post((format!("{} <= 0.0", written(sum)), compared(sum, "<=")));
            tolerated = maker.conditions.clone();
            let (text, escape) = if maker.rng.bool() { ("i > 0 \\/ ", escape) } else { ("", Vec::new()) };
            tolerated.push([escape.clone(), compared(if gap == 1 { sum } else { beyond }, ">=")].concat());
            maker.post((format!("{text}{} >= 0.0", written(beyond)), [escape, compared(beyond, ">=")].concat()));
        }
        let size = if hazard == TinyWeights && maker.rng.bool() { 1e-8 } else { 1.0 };
        let scale = size * maker.rng.choice([-1.0, -1.0, 0.0, 1.0, 1.0]).unwrap();
        let cost = if scale == 0.0 { Sum::default() } else { maker.sum() };
        let goal = match scale {
            0.0 => "satisfy".into(),
            _ => format!("{} {scale:?} * {}", if scale > 0.0 { "minimize" } else { "maximize" }, written(cost)),
        };
        let [i, j, k] = RANGES.map(|(low, high)| low..=high);
        let pairs = i.flat_map(|i| j.clone().map(move |j| (i, j)));
        let points: Vec<Integers> = pairs.flat_map(|(i, j)| k.clone().map(move |k| [i, j, k])).collect();
        Self {
            text: format!("{}solve {goal};\n", maker.text),
            answers: [&maker.conditions, &tolerated].map(|conditions| least(cost, conditions, &points)),
            conditions: maker.conditions,
            has_continuous: floats > 0,
            hazard,
            scale,
            cost,
        }
    }
}
