//! SUNNY, from "A Multicore Tool for Constraint Solving" by Amadini, Gabbrielli and Mauro.
//!
//! One procedure serves both kinds of problem: on a satisfaction problem the score is 1 when solved and else 0, and
//! the area is the solving time.

use super::scaling::nearest;
use super::{Advice, Query, Setting, Training, best_first};
use crate::schedule::{Schedule, Slot};

const REASON: &str = "SUNNY shares the time among the fewest solvers that do best on the nearest instances.";
/// After this many steps the search for the smallest sub-portfolio settles for the best so far.
const COVER_STEPS: usize = 100_000;

pub(super) fn advise(training: &Training, setting: &Setting, queries: &[Query]) -> Vec<Advice> {
    let known = [None, Some(sunlit_model::objective::Sense::Minimize)].map(|sense| {
        let rows = training.rows_like(sense);
        let backup = setting.backup.unwrap_or_else(|| ranking(training, &setting.solvers, &rows)[0]);
        (rows, backup)
    });
    let advise_one = |query: &Query| {
        let (rows, backup) = &known[usize::from(query.sense.is_some())];
        let k = if setting.features.is_empty() { rows.len() } else { setting.k.unwrap_or(default_k(rows.len())) };
        let distances = training.scaled.distances(query.features, &setting.features);
        let neighbours = nearest(rows.clone(), &distances, k.max(1));
        let sequence = sequence(training, &setting.solvers, &neighbours, *backup);
        let slots: Vec<Slot> = sequence
            .iter()
            .map(|&(solver, share)| Slot::new(training.solver(solver), share * setting.seconds))
            .collect();
        Advice {
            plans: setting.cores.iter().map(|&cores| (Schedule::parallelise(&slots, cores), REASON)).collect(),
            ranking: ranking(training, &setting.solvers, &neighbours),
            neighbours: neighbours.iter().map(|&row| (row, 1.0 / neighbours.len() as f64)).collect(),
            ..Advice::default()
        }
    };
    queries.iter().map(advise_one).collect()
}

/// The whole number nearest to the root of the number of instances.
pub(super) fn default_k(instances: usize) -> usize {
    (instances as f64).sqrt().round() as usize
}

/// The solvers by their score on `rows`, then by their area.
pub(super) fn ranking(training: &Training, solvers: &[usize], rows: &[usize]) -> Vec<usize> {
    let by_area = best_first(solvers, |solver| -total_area(training, rows, solver));
    best_first(&by_area, |solver| total_score(training, rows, solver))
}

/// The sequential schedule: solvers in running order, each with its share of the time.
pub(super) fn sequence(
    training: &Training,
    solvers: &[usize],
    neighbours: &[usize],
    backup: usize,
) -> Vec<(usize, f64)> {
    let mut unreached = 0.0;
    let mut best_on = Vec::new();
    for &row in neighbours {
        let score = |solver: &usize| training.metrics(row, *solver).score;
        let best = solvers.iter().map(score).fold(0.0, f64::max);
        unreached += 1.0 - best;
        if best > 0.0 {
            best_on.push(solvers.iter().copied().filter(|solver| score(solver) == best).collect());
        }
    }
    let time = |column| neighbours.iter().map(|&row| training.metrics(row, column).time).sum();
    let chosen = smallest_cover(best_on, (0..training.members.len()).map(time).collect());
    let mut slots: Vec<(usize, f64)> =
        chosen.into_iter().map(|solver| (solver, total_score(training, neighbours, solver))).collect();
    match slots.iter_mut().find(|(solver, _)| *solver == backup) {
        Some((_, share)) => *share += unreached,
        None if unreached > 0.0 => slots.push((backup, unreached)),
        None => {}
    }
    let area = |solver| total_area(training, neighbours, solver);
    slots.sort_by(|a, b| area(a.0).total_cmp(&area(b.0)).then(a.0.cmp(&b.0)));
    let total: f64 = slots.iter().map(|(_, share)| share).sum();
    slots.into_iter().map(|(solver, share)| (solver, share / total)).collect()
}

fn total_score(training: &Training, rows: &[usize], solver: usize) -> f64 {
    rows.iter().map(|&row| training.metrics(row, solver).score).sum()
}

fn total_area(training: &Training, rows: &[usize], solver: usize) -> f64 {
    rows.iter().map(|&row| training.metrics(row, solver).area).sum()
}

/// The fewest solvers that include one of each group; among those, the ones with the least total time.
fn smallest_cover(mut groups: Vec<Vec<usize>>, times: Vec<f64>) -> Vec<usize> {
    groups.iter_mut().for_each(|group| group.sort_by(|&a, &b| times[a].total_cmp(&times[b])));
    groups.sort_by_key(Vec::len);
    let mut search = CoverSearch { marks: vec![Mark::Open; times.len()], times, best: None, steps: 0 };
    search.extend(&groups, &mut Vec::new(), 0.0);
    search.best.map_or(Vec::new(), |(solvers, _)| solvers)
}

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Open,
    Chosen,
    /// Every cover with this solver was tried in an earlier branch.
    Tried,
}

struct CoverSearch {
    times: Vec<f64>,
    marks: Vec<Mark>,
    best: Option<(Vec<usize>, f64)>,
    steps: usize,
}

impl CoverSearch {
    fn extend(&mut self, groups: &[Vec<usize>], chosen: &mut Vec<usize>, time: f64) {
        self.steps += 1;
        let is_uncovered = |group: &Vec<usize>| group.iter().all(|&solver| self.marks[solver] != Mark::Chosen);
        let Some(next) = groups.iter().position(is_uncovered) else {
            self.best = Some((chosen.clone(), time));
            return;
        };
        let open: Vec<usize> =
            groups[next].iter().copied().filter(|&solver| self.marks[solver] == Mark::Open).collect();
        for &solver in &open {
            let extended = (chosen.len() + 1, time + self.times[solver]);
            let promising =
                |(best, time): &(Vec<usize>, f64)| self.steps < COVER_STEPS && extended < (best.len(), *time);
            if self.best.as_ref().is_none_or(promising) {
                self.marks[solver] = Mark::Chosen;
                chosen.push(solver);
                self.extend(&groups[next + 1..], chosen, extended.1);
                chosen.pop();
            }
            self.marks[solver] = Mark::Tried;
        }
        open.iter().for_each(|&solver| self.marks[solver] = Mark::Open);
    }
}

#[cfg(test)]
mod tests {
    use super::super::Selector;
    use super::super::testing::{Ask, base_of_times, optimisation_instance};
    use super::*;

    const T: f64 = 1800.0;

    /// Table 1 of the paper, with a row for each instance.
    const TABLE_1: [[f64; 4]; 4] = [[T, 593.0, T, T], [3.0, T, 36.0, T], [T, T, 1452.0, 122.0], [278.0, T, T, 60.0]];

    fn sunny(cores: usize, k: usize) -> Ask {
        Ask { selector: Selector::Sunny, cores, k: Some(k), seconds: T, ..Ask::default() }
    }

    #[test]
    fn the_papers_sequential_example() {
        assert_eq!(sunny(1, 4).plan(&base_of_times(T, &TABLE_1)), "s4 720, s1 720, s2 360");
    }

    #[test]
    fn the_papers_parallel_example() {
        assert_eq!(sunny(2, 4).plan(&base_of_times(T, &TABLE_1)), "s4 1800 | s1 1200, s2 600");
        assert_eq!(sunny(3, 4).plan(&base_of_times(T, &TABLE_1)), "s4 1800 | s1 1800 | s2 1800");
    }

    #[test]
    fn the_backup_gets_the_slots_of_the_unsolved() {
        let base = base_of_times(T, &[&TABLE_1[..], &[[T; 4]]].concat());
        assert_eq!(Ask { backup: Some("s3"), ..sunny(1, 5) }.plan(&base), "s4 600, s1 600, s3 300, s2 300");
        assert_eq!(sunny(1, 5).plan(&base), "s4 900, s1 600, s2 300");
    }

    #[test]
    fn only_the_nearest_count() {
        assert_eq!(sunny(1, 1).plan(&base_of_times(T, &TABLE_1)), "s2 1800");
    }

    #[test]
    fn optimisation_shares_by_score_and_orders_by_area() {
        let mut base = base_of_times(T, &[[T; 3]; 0]);
        // Scores: s1 has 0.75 and 0.25, s2 has 0.25 and 0.75, s3 has 0.5 twice; s1 is the backup and gets 0.5 more.
        base.instances.push(optimisation_instance("a", T, &[(900.0, 10), (1.0, 30), (1.0, 20)]));
        base.instances.push(optimisation_instance("b", T, &[(900.0, 30), (1.0, 10), (1.0, 20)]));
        let ask = Ask { sense: base.instances[0].sense, backup: Some("s1"), ..sunny(1, 2) };
        assert_eq!(ask.plan(&base), "s2 720, s1 1080");
    }

    #[test]
    fn the_cover_is_the_one_that_trying_every_subset_finds() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let masks: Vec<u32> = (0..8).map(|_| (rng.u32(..128) & rng.u32(..128)).max(1)).collect();
            let times: Vec<f64> = (0..7).map(|_| rng.f64()).collect();
            let solvers = |mask: u32| (0..7).filter(|bit| mask >> bit & 1 == 1).collect::<Vec<usize>>();
            let cost = |set: u32| (set.count_ones(), solvers(set).iter().map(|&solver| times[solver]).sum::<f64>());
            let covers = (1..128).filter(|set| masks.iter().all(|mask| mask & set != 0));
            let expected = covers.min_by(|&a, &b| cost(a).partial_cmp(&cost(b)).unwrap()).unwrap();
            let mut found = smallest_cover(masks.iter().map(|&mask| solvers(mask)).collect(), times.clone());
            found.sort();
            assert_eq!(found, solvers(expected));
        }
    }
}
