//! Nearest-neighbour selectors that tune themselves on the training instances: SUNNY with learned features and k,
//! after Liu, Amadini, Gabbrielli and Mauro's sunny-as2, and Kadioglu et al.'s 3S.

use super::scaling::nearest;
use super::{Advice, Query, Setting, Training, sunny};
use crate::schedule::{Schedule, Slot};

/// How many training instances a setting is tried on.
const TRIALS: usize = 200;
const MOST_FEATURES: usize = 5;
const NEIGHBOURHOODS: [usize; 9] = [1, 2, 3, 5, 8, 12, 20, 30, 50];
/// The share of the time that 3S gives its static schedule.
const STATIC_SHARE: f64 = 0.1;

/// Training instances that stand in for queries, each with its squared distance to every row.
#[derive(Clone)]
struct Trials<'a> {
    training: &'a Training<'a>,
    /// Each one's row, the rows of other problems, and the distances.
    trials: Vec<(usize, Vec<usize>, Vec<f32>)>,
}

impl<'a> Trials<'a> {
    fn new(training: &'a Training) -> Self {
        let count = training.instances.len();
        let trial = |row: usize| {
            let instance = training.instances[row];
            let mut others = training.rows_like(instance.sense);
            others.retain(|&other| training.instances[other].problem != instance.problem);
            (!others.is_empty()).then(|| (row, others, vec![0.0; count]))
        };
        Self { training, trials: training.rows().step_by(count.div_ceil(TRIALS)).filter_map(trial).collect() }
    }

    fn with_feature(mut self, feature: usize) -> Self {
        let values: Vec<f32> = self.training.rows().map(|row| self.training.scaled.row(row)[feature]).collect();
        for (row, _, distances) in &mut self.trials {
            let gaps = values.iter().map(|value| value - values[*row]);
            distances.iter_mut().zip(gaps).for_each(|(distance, gap)| *distance += gap * gap);
        }
        self
    }

    /// The total that `judge` gives the trials and their `k` neighbours.
    fn worth(&self, k: usize, judge: &impl Fn(usize, &[usize]) -> f64) -> f64 {
        self.trials.iter().map(|(row, others, distances)| judge(*row, &nearest(others.clone(), distances, k))).sum()
    }

    fn best_k(&self, judge: &impl Fn(usize, &[usize]) -> f64) -> usize {
        super::best_first(&NEIGHBOURHOODS, |k| self.worth(k, judge))[0]
    }
}

/// `setting` with the few features, added greedily, and then the k under which SUNNY does best.
pub(super) fn sunny_setting(training: &Training, setting: &Setting) -> Setting {
    let backup = setting.backup.unwrap_or_else(|| training.ranking(&setting.solvers, training.rows())[0]);
    let judge = |row: usize, neighbours: &[usize]| {
        let reached = |(solver, share): (usize, f64)| {
            let (metrics, seconds) = (training.metrics(row, solver), share * training.limit);
            let is_proven = metrics.proven && metrics.time <= seconds;
            if is_proven { training.utility(row, solver) } else { training.answer_score(row, solver, seconds) }
        };
        sunny::sequence(training, &setting.solvers, neighbours, backup).into_iter().map(reached).fold(0.0, f64::max)
    };
    let k = setting.k.unwrap_or(sunny::default_k(training.instances.len()));
    let (mut trials, mut features, mut worth) = (Trials::new(training), Vec::new(), f64::MIN);
    while features.len() < MOST_FEATURES {
        let unused = setting.features.iter().filter(|feature| !features.contains(*feature));
        let rated = unused.map(|&feature| (trials.clone().with_feature(feature).worth(k, &judge), feature));
        let Some(best) = rated.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.0 > worth) else { break };
        (worth, trials) = (best.0, trials.with_feature(best.1));
        features.push(best.1);
    }
    Setting { features, k: setting.k.or_else(|| Some(trials.best_k(&judge))), ..setting.clone() }
}

pub(super) fn three_s(training: &Training, setting: &Setting, queries: &[Query]) -> Vec<Advice> {
    let overall = training.ranking(&setting.solvers, training.rows());
    let ranking = |neighbours: &[usize]| training.ranking(&overall, neighbours.iter().copied());
    let k = setting.k.unwrap_or_else(|| {
        let trials = setting.features.iter().copied().fold(Trials::new(training), Trials::with_feature);
        trials.best_k(&|row, neighbours| training.utility(row, ranking(neighbours)[0]))
    });
    let opening = static_schedule(training, &overall);
    let advise = |query: &Query| {
        let distances = training.scaled.distances(query.features, &setting.features);
        let neighbours = nearest(training.rows_like(query.sense), &distances, k.max(1));
        let ranking = ranking(&neighbours);
        let plan = |mut schedule: Schedule| {
            let guests = opening.iter().filter(|(solver, _)| !schedule.includes(training.solver(*solver)));
            let slot = |&(solver, seconds): &(usize, f64)| {
                Slot::new(training.solver(solver), seconds * setting.seconds / training.limit)
            };
            let guests: Vec<Slot> = guests.map(slot).collect();
            if let Some(last) = schedule.cores.last_mut() {
                last[0].seconds -= guests.iter().map(|slot| slot.seconds).sum::<f64>();
                last.splice(..0, guests);
            }
            (schedule, "3S runs a short static schedule, then the solver that does best on the nearest instances.")
        };
        let plans = setting.one_core_each(training, &ranking).map(plan).collect();
        Advice {
            plans,
            ranking,
            neighbours: neighbours.iter().map(|&row| (row, 1.0 / neighbours.len() as f64)).collect(),
            ..Advice::default()
        }
    };
    queries.iter().map(advise).collect()
}

/// Seconds for each solver that settle many instances within the static share, shortest first. 3S finds these by
/// column generation; this takes the most new instances for each further second, greedily.
fn static_schedule(training: &Training, solvers: &[usize]) -> Vec<(usize, f64)> {
    let mut slots: Vec<(usize, f64)> = solvers.iter().map(|&solver| (solver, 0.0)).collect();
    let mut open: Vec<usize> = training.rows().collect();
    let time =
        |row, solver| Some(training.metrics(row, solver)).filter(|metrics| metrics.proven).map(|metrics| metrics.time);
    loop {
        let left = STATIC_SHARE * training.limit - slots.iter().map(|(_, seconds)| seconds).sum::<f64>();
        let mut best = (0.0, None);
        for (index, &(solver, held)) in slots.iter().enumerate() {
            let mut times: Vec<f64> =
                open.iter().filter_map(|&row| time(row, solver)).filter(|time| time - held <= left).collect();
            times.sort_by(f64::total_cmp);
            for (settled, seconds) in (1..).zip(times) {
                let rate = f64::from(settled) / (seconds - held).max(f64::EPSILON);
                if rate > best.0 {
                    best = (rate, Some((index, seconds)));
                }
            }
        }
        let Some((index, seconds)) = best.1 else { break };
        slots[index].1 = seconds;
        open.retain(|&row| time(row, slots[index].0).is_none_or(|time| time > seconds));
    }
    slots.retain(|&(_, seconds)| seconds > 0.0);
    slots.sort_by(|a, b| a.1.total_cmp(&b.1));
    slots
}
