//! Where the stops of routes lie. Two columns of numbers in the data are their coordinates if the distances between
//! them agree with the travel costs. Without such columns, the costs alone may place the stops.

use fastrand::Rng;
use sunlit_model::structure::routes::{FAR, Matrix, RoutingProblem};

use crate::tokens::Token::{self, Mark, Number};

type Point = [f64; 2];

/// The correlation from which distances agree. Distances by road, or along a grid of streets, reach it.
const AGREEMENT: f64 = 0.9;
/// How many arcs are compared. With fewer than the least, anything might agree.
const ARCS: (usize, usize) = (10, 200);
/// The most numbers in a row of a table, and the most columns that are tried in pairs.
const WIDEST_ROW: usize = 8;
const MOST_COLUMNS: usize = 64;
/// The most depots that may be listed before the stops, if others come after them.
const MOST_LEADING: usize = 2;

pub struct Places {
    pub stops: Vec<Point>,
    /// Where each vehicle starts and ends, if it does so anywhere.
    pub depots: Vec<[Option<Point>; 2]>,
    /// Whether these are coordinates of the data.
    pub are_given: bool,
}

/// The length of the arc between two stops.
type Sample = (usize, usize, f64);

impl Places {
    pub fn find(problem: &RoutingProblem, tokens: &[Token]) -> Option<Self> {
        let (count, lengths) = (problem.stops, &problem.matrices[problem.vehicles.first()?.lengths]);
        let arcs = sample(lengths, count)?;
        let (stops, others, are_given) = match given(&columns(tokens, count), &arcs, count) {
            Some((stops, others)) => (stops, others, true),
            None => (Vec::new(), Vec::new(), false),
        };
        let frame = Baseline::of(lengths, count).filter(|_| !are_given);
        let stops = match &frame {
            Some(frame) => {
                (0..count).map(|stop| frame.locate(|to| between(lengths, stop, to))).collect::<Option<_>>()?
            }
            None => stops,
        };
        if stops.is_empty() || fit(&arcs, |stop| stops[stop]) < AGREEMENT {
            return None;
        }
        let depot = |length: &dyn Fn(usize) -> Option<f64>| match &frame {
            Some(frame) => frame.locate(length),
            None => likeliest(others.iter().chain(&stops), &stops, length),
        };
        let depots = problem.vehicles.iter().zip(count..).map(|(vehicle, own)| {
            let lengths = &problem.matrices[vehicle.lengths];
            [depot(&|stop| known(lengths.at(own, stop))), depot(&|stop| known(lengths.at(stop, own)))]
        });
        Some(Self { depots: depots.collect(), stops, are_given })
    }
}

/// A length, unless the arc is forbidden.
fn known(length: f64) -> Option<f64> {
    (length.abs() < FAR).then_some(length)
}

fn between(lengths: &Matrix, a: usize, b: usize) -> Option<f64> {
    if a == b { Some(0.0) } else { known(lengths.at(a, b)).or(known(lengths.at(b, a))) }
}

fn sample(lengths: &Matrix, stops: usize) -> Option<Vec<Sample>> {
    let (mut rng, last) = (Rng::with_seed(1), u32::try_from(stops).ok()?.checked_sub(1)?);
    let pairs = (0..8 * ARCS.1).map(|_| (rng.u32(..=last) as usize, rng.u32(..=last) as usize));
    let arcs = pairs.filter(|(a, b)| a < b).filter_map(|(a, b)| Some((a, b, between(lengths, a, b)?)));
    let mut arcs: Vec<_> = arcs.take(ARCS.1).collect();
    arcs.sort_by_key(|&(a, b, _)| (a, b));
    arcs.dedup();
    (arcs.len() >= ARCS.0).then_some(arcs)
}

fn distance(a: Point, b: Point) -> f64 {
    libm::hypot(a[0] - b[0], a[1] - b[1])
}

/// Pearson's coefficient; zero where either side is constant.
fn correlation(pairs: impl Iterator<Item = (f64, f64)>) -> f64 {
    let mut sums = [0.0; 6];
    for (a, b) in pairs {
        sums.iter_mut().zip([1.0, a, b, a * a, b * b, a * b]).for_each(|(sum, term)| *sum += term);
    }
    let [count, a, b, aa, bb, ab] = sums;
    let coefficient = (count * ab - a * b) / libm::sqrt((count * aa - a * a) * (count * bb - b * b));
    if coefficient.is_finite() { coefficient } else { 0.0 }
}

fn fit(arcs: &[Sample], place: impl Fn(usize) -> Point) -> f64 {
    correlation(arcs.iter().map(|&(a, b, length)| (distance(place(a), place(b)), length)))
}

/// Every way to read a bracketed list as rows with one for each stop, and perhaps some for depots.
fn columns(tokens: &[Token], stops: usize) -> Vec<Vec<f64>> {
    let (mut columns, mut list, mut depth) = (Vec::new(), Vec::new(), 0_usize);
    for (position, token) in tokens.iter().enumerate() {
        match token {
            // A number before a colon is an index.
            Number(number) if depth > 0 && tokens.get(position + 1) != Some(&Mark(':')) => list.push(*number),
            Mark('[') => depth += 1,
            Mark(']') if depth > 1 => depth -= 1,
            Mark(']' | ';') => {
                let fits =
                    |width: &usize| list.len() % width == 0 && (stops..=3 * stops).contains(&(list.len() / width));
                for width in (1..=WIDEST_ROW).filter(fits) {
                    columns.extend(
                        (0..width).map(|first| list[first..].iter().step_by(width).copied().collect::<Vec<_>>()),
                    );
                }
                (list, depth) = (Vec::new(), 0);
            }
            _ => {}
        }
    }
    columns.sort_by_key(Vec::len);
    columns.truncate(MOST_COLUMNS);
    columns
}

/// The stops and the other points of the two columns that agree best, if any agree.
fn given(columns: &[Vec<f64>], arcs: &[Sample], stops: usize) -> Option<(Vec<Point>, Vec<Point>)> {
    let pairs = columns.iter().enumerate().flat_map(|(at, x)| columns[at + 1..].iter().map(move |y| (x, y)));
    let readings = pairs.filter(|(x, y)| x.len() == y.len()).flat_map(|(x, y)| {
        let spare = x.len() - stops;
        let fit = move |first: usize| fit(arcs, |stop| [x[first + stop], y[first + stop]]);
        (0..spare.min(MOST_LEADING + 1)).chain([spare]).map(move |first| (fit(first), x, y, first))
    });
    let (_, x, y, first) = readings.filter(|reading| reading.0 >= AGREEMENT).max_by(|a, b| a.0.total_cmp(&b.0))?;
    let mut others: Vec<Point> = x.iter().zip(y).map(|(&x, &y)| [x, y]).collect();
    Some((others.drain(first..first + stops).collect(), others))
}

/// The candidate whose distances to the stops agree best with the lengths, if any agree.
fn likeliest<'a>(
    candidates: impl Iterator<Item = &'a Point>,
    stops: &[Point],
    length: &dyn Fn(usize) -> Option<f64>,
) -> Option<Point> {
    let arcs = stops.iter().enumerate().filter_map(|(stop, &point)| Some((point, length(stop)?)));
    let arcs: Vec<_> = arcs.take(ARCS.1).collect();
    let fits =
        candidates.map(|&from| (correlation(arcs.iter().map(|&(to, length)| (distance(from, to), length))), from));
    fits.filter(|fit| fit.0 >= AGREEMENT).max_by(|a, b| a.0.total_cmp(&b.0)).map(|fit| fit.1)
}

/// Three stops far apart, from which the distances of any other place it.
struct Baseline {
    anchors: [usize; 3],
    /// The first lies at the origin, and the second this far along the first axis.
    base: f64,
    third: Point,
}

impl Baseline {
    fn of(lengths: &Matrix, stops: usize) -> Option<Self> {
        let furthest = |measure: &dyn Fn(usize) -> Option<f64>| {
            (0..stops).filter_map(|stop| Some((stop, measure(stop)?))).max_by(|a, b| a.1.total_cmp(&b.1))
        };
        let (first, _) = furthest(&|stop| between(lengths, 0, stop))?;
        let (second, base) = furthest(&|stop| between(lengths, first, stop)).filter(|found| found.1 > 0.0)?;
        let above = |stop: usize| {
            let to_first = between(lengths, first, stop)?;
            let along = along(base, to_first, between(lengths, second, stop)?);
            Some([along, libm::sqrt((to_first * to_first - along * along).max(0.0))])
        };
        let (third, _) = furthest(&|stop| Some(above(stop)?[1]))?;
        Some(Self { anchors: [first, second, third], base, third: above(third)? })
    }

    /// `None` also for a place that is as far from everywhere, such as the end of an open route.
    fn locate(&self, length: impl Fn(usize) -> Option<f64>) -> Option<Point> {
        let [first, second, third] = self.anchors.map(length);
        let (first, second, third, [x, y]) = (first?, second?, third?, self.third);
        let along = along(self.base, first, second);
        let above = (first * first - third * third + x * x + y * y - 2.0 * x * along) / (2.0 * y);
        (first + second >= self.base / 2.0).then_some([along, if y > 0.0 { above } else { 0.0 }])
    }
}

/// How far along a base the point lies that has these distances from its ends.
fn along(base: f64, to_first: f64, to_second: f64) -> f64 {
    (to_first * to_first - to_second * to_second + base * base) / (2.0 * base)
}
