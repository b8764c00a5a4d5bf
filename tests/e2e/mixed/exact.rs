//! The exact answer to a small mixed model: integers are enumerated, and floats eliminated (Fourier and Motzkin).

/// The integers `i`, `j` and `k`.
pub type Integers = [i128; 3];

/// Sums are counted in 1e-7 and weights in tenths, so floats are counted in 1e-6.
pub const ONE: i128 = 10_000_000;

/// A sum over the integers, the floats `x` and `y`, and the product `i * x`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sum {
    pub integers: [i128; 3],
    pub floats: [i128; 2],
    pub product: i128,
    pub constant: i128,
}

impl Sum {
    pub fn plus(self, factor: i128, other: Self) -> Self {
        Self {
            integers: std::array::from_fn(|at| self.integers[at] + factor * other.integers[at]),
            floats: std::array::from_fn(|at| self.floats[at] + factor * other.floats[at]),
            product: self.product + factor * other.product,
            constant: self.constant + factor * other.constant,
        }
    }

    pub fn negated(self) -> Self {
        Self::default().plus(-1, self)
    }

    pub fn shifted(self, by: i128) -> Self {
        Self { constant: self.constant + by, ..self }
    }

    /// The weights of `x`, `y`, the objective and 1.
    fn given(self, at: Integers) -> [i128; 4] {
        let whole: i128 = self.integers.iter().zip(at).map(|(weight, value)| weight * value).sum();
        [self.floats[0] + self.product * at[0], self.floats[1], 0, self.constant + whole * ONE / 10]
    }

    pub fn value(self, at: Integers, [x, y]: [f64; 2]) -> f64 {
        let [of_x, of_y, _, constant] = self.given(at).map(|number| number as f64);
        (of_x * x + of_y * y) / 10.0 + constant / ONE as f64
    }
}

/// The sum is below zero, or at most zero.
#[derive(Clone, Copy, Debug)]
pub struct Inequality {
    pub sum: Sum,
    pub is_strict: bool,
}

/// It holds if all the inequalities of one of its alternatives do.
pub type Condition = Vec<Vec<Inequality>>;

/// The least value of a cost, ordered from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Least {
    Unbounded,
    /// The value, and whether it is only approached.
    Value(f64, bool),
    Infeasible,
}

type Row = ([i128; 4], bool);

pub fn least(cost: Sum, conditions: &[Condition], points: &[Integers]) -> Least {
    let from = |&at: &Integers| {
        let [x, y, _, constant] = cost.given(at);
        branch(&[([x, y, -1, constant], false)], conditions, at)
    };
    points.iter().map(from).fold(Least::Infeasible, better)
}

fn better(one: Least, other: Least) -> Least {
    if other < one { other } else { one }
}

fn branch(rows: &[Row], conditions: &[Condition], at: Integers) -> Least {
    let Some((first, rest)) = conditions.split_first() else { return solve(rows) };
    let with = |more: &Vec<Inequality>| {
        let more = more.iter().map(|inequality| (inequality.sum.given(at), inequality.is_strict));
        branch(&rows.iter().copied().chain(more).collect::<Vec<_>>(), rest, at)
    };
    first.iter().map(with).fold(Least::Infeasible, better)
}

fn solve(rows: &[Row]) -> Least {
    let rows = eliminate(&eliminate(rows, 0), 1);
    if rows.iter().any(|&([.., weight, constant], is_strict)| weight == 0 && constant + i128::from(is_strict) > 0) {
        return Least::Infeasible;
    }
    // The objective has only lower bounds, each a fraction with a positive denominator.
    let bounds = rows.iter().filter(|(row, _)| row[2] != 0).map(|&([.., weight, top], strict)| (top, -weight, strict));
    let highest = bounds.max_by(|a, b| (a.0 * b.1, a.2).cmp(&(b.0 * a.1, b.2)));
    highest.map_or(Least::Unbounded, |(top, bottom, strict)| Least::Value(top as f64 / (bottom * ONE) as f64, strict))
}

fn eliminate(rows: &[Row], column: usize) -> Vec<Row> {
    let with_sign = |sign| rows.iter().filter(move |(row, _)| row[column].signum() == sign);
    let combine = |(upper, one): &Row, (lower, other): &Row| {
        (std::array::from_fn(|at| upper[column] * lower[at] - lower[column] * upper[at]), one | other)
    };
    let combined = with_sign(1).flat_map(|upper| with_sign(-1).map(move |lower| combine(upper, lower)));
    with_sign(0).copied().chain(combined).collect()
}
