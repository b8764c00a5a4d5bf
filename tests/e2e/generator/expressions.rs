//! Random MiniZinc expressions, each with its meaning as a closure. Nothing here uses Sunlit's checker.

use std::rc::Rc;

use fastrand::Rng;

/// Keeps every value inside the integers of MiniZinc and of the 64-bit solvers.
const LARGEST: i128 = 1 << 56;

type Meaning<T> = Rc<dyn Fn(&[i128]) -> T>;

/// An integer expression; its value is `None` where it is undefined.
#[derive(Clone)]
pub struct Int {
    pub text: String,
    pub value: Meaning<Option<i128>>,
    magnitude: i128,
}

/// A Boolean expression. An undefined integer makes the comparison around it false.
pub struct Bool {
    pub text: String,
    pub holds: Meaning<bool>,
}

impl Int {
    pub fn constant(value: i128) -> Self {
        Self { text: format!("({value})"), value: Rc::new(move |_| Some(value)), magnitude: value.abs() }
    }

    fn combine(self, other: Self, text: String, magnitude: i128, operate: fn(i128, i128) -> Option<i128>) -> Self {
        if magnitude > LARGEST {
            return self;
        }
        Self { text, magnitude, value: Rc::new(move |at| operate((self.value)(at)?, (other.value)(at)?)) }
    }

    fn plus(self, other: Self) -> Self {
        let (text, magnitude) = (format!("({} + {})", self.text, other.text), self.magnitude + other.magnitude);
        self.combine(other, text, magnitude, i128::checked_add)
    }

    fn times(self, other: Self) -> Self {
        let (text, magnitude) = (format!("({} * {})", self.text, other.text), self.magnitude * other.magnitude);
        self.combine(other, text, magnitude, i128::checked_mul)
    }
}

/// Makes expressions over the variables `x0`, `x1`, ...
pub struct Maker<'a> {
    pub rng: &'a mut Rng,
    /// The values of each variable.
    pub domains: &'a [Vec<i128>],
    /// The size of this model's coefficients.
    pub scale: i128,
}

impl Maker<'_> {
    pub fn variable(&self, index: usize) -> Int {
        let magnitude = self.domains[index].iter().map(|value| value.abs()).max().unwrap();
        Int { text: format!("x{index}"), value: Rc::new(move |at| Some(at[index])), magnitude }
    }

    fn any_variable(&mut self) -> Int {
        let index = self.rng.usize(..self.domains.len());
        self.variable(index)
    }

    pub fn linear(&mut self, depth: u8) -> Int {
        let terms = (0..self.rng.usize(1..4)).map(|_| {
            let coefficient = self.rng.i128(-3..=3) * self.scale + self.rng.i128(-2..=2);
            // MiniZinc drops a term with a zero coefficient, even an undefined one.
            self.int(depth).times(Int::constant(if coefficient == 0 { 1 } else { coefficient }))
        });
        terms.reduce(Int::plus).unwrap()
    }

    fn int(&mut self, depth: u8) -> Int {
        if depth == 0 || self.rng.bool() {
            return self.any_variable();
        }
        let (a, b) = (self.int(depth - 1), self.int(depth - 1));
        let (left, right, magnitude) = (a.text.clone(), b.text.clone(), a.magnitude.max(b.magnitude));
        match self.rng.u8(..9) {
            0 => a.times(b),
            1 => a.combine(b, format!("({left} div {right})"), magnitude, i128::checked_div),
            2 => a.combine(b, format!("({left} mod {right})"), magnitude, i128::checked_rem),
            3 => a.combine(b, format!("max({left}, {right})"), magnitude, |a, b| Some(a.max(b))),
            4 => a.combine(b, format!("min([{left}, {right}, 2])"), magnitude.max(2), |a, b| Some(a.min(b).min(2))),
            5 => a.combine(b, format!("abs({left} - {right})"), 2 * magnitude, |a, b| Some((a - b).abs())),
            6 => {
                let item = self.any_variable();
                let (text, magnitude) = (format!("[4, {}, -1][{left}]", item.text), item.magnitude.max(4));
                a.combine(item, text, magnitude, |index, item| {
                    (1..=3).contains(&index).then(|| [4, item, -1][index as usize - 1])
                })
            }
            7 => {
                let Bool { text, holds } = self.bool(depth - 1);
                Int {
                    text: format!("bool2int({text})"),
                    value: Rc::new(move |at| Some(holds(at).into())),
                    magnitude: 1,
                }
            }
            _ => {
                let (Bool { text, holds }, a, b) = (self.bool(0), self.any_variable(), self.any_variable());
                let text = format!("(if {text} then {} else {} endif)", a.text, b.text);
                let magnitude = a.magnitude.max(b.magnitude);
                Int { text, magnitude, value: Rc::new(move |at| if holds(at) { (a.value)(at) } else { (b.value)(at) }) }
            }
        }
    }

    /// Compares with a value that the expression takes, or just misses: that is where tolerances fail.
    fn comparison(&mut self, depth: u8) -> Bool {
        let sum = self.linear(depth);
        let sample: Vec<_> = self.domains.iter().map(|values| values[self.rng.usize(..values.len())]).collect();
        let limit = (sum.value)(&sample).unwrap_or(0) + self.rng.i128(-1..=1) * self.rng.i128(0..=1);
        let relations =
            [("<=", i128::le as fn(&i128, &i128) -> bool), (">", i128::gt), ("=", i128::eq), ("!=", i128::ne)];
        let (symbol, compare) = relations[self.rng.usize(..4)];
        let text = format!("({} {symbol} {limit})", sum.text);
        Bool { text, holds: Rc::new(move |at| (sum.value)(at).is_some_and(|value| compare(&value, &limit))) }
    }

    pub fn bool(&mut self, depth: u8) -> Bool {
        if depth == 0 || self.rng.bool() {
            return self.comparison(depth);
        }
        let (a, b) = (self.bool(depth - 1), self.bool(depth - 1));
        self.connect(a, b)
    }

    pub fn connect(&mut self, a: Bool, b: Bool) -> Bool {
        let connectives = [
            ("\\/", (|a, b| a || b) as fn(bool, bool) -> bool),
            ("->", |a, b| !a || b),
            ("<->", |a, b| a == b),
            ("xor", |a, b| a != b),
        ];
        let (symbol, connect) = connectives[self.rng.usize(..4)];
        Bool {
            text: format!("({} {symbol} {})", a.text, b.text),
            holds: Rc::new(move |at| connect((a.holds)(at), (b.holds)(at))),
        }
    }
}
