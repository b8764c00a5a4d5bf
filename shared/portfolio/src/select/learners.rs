//! The selectors that rest on smartcore's learners. Each casts votes, and the solvers with the most get the cores.
//! Where a learner has nothing to learn from, the order of the solvers over the whole base stands.

use smartcore::ensemble::random_forest_classifier::{RandomForestClassifier, RandomForestClassifierParameters};
use smartcore::ensemble::random_forest_regressor::{RandomForestRegressor, RandomForestRegressorParameters};
use smartcore::linalg::basic::matrix::DenseMatrix;
use smartcore::svm::Kernels;
use smartcore::svm::svc::{SVC, SVCParameters};

use super::{Advice, Query, Setting, Training, best_first};

/// The trees of a forest that names the best solver.
const TREES: u16 = 100;
/// The trees of each of SATzilla's many forests.
const PAIRWISE_TREES: usize = 32;

pub(super) fn random_forest(training: &Training, setting: &Setting, queries: &[Query]) -> Vec<Advice> {
    let mut poll = Poll::new(training, setting, queries);
    let (rows, winners): (Vec<usize>, Vec<u32>) =
        poll.winners().into_iter().map(|(row, winner)| (row, winner as u32)).unzip();
    let votes = poll.matrices(&rows).and_then(|(known, asked)| {
        let parameters = RandomForestClassifierParameters::default().with_n_trees(TREES);
        RandomForestClassifier::fit(&known, &winners, parameters).ok()?.predict(&asked).ok()
    });
    poll.cast(votes.into_iter().flatten().map(|winner| winner as usize));
    poll.advice("A random forest names the best solver; the others follow by their overall record.")
}

pub(super) fn svm(training: &Training, setting: &Setting, queries: &[Query]) -> Vec<Advice> {
    let mut poll = Poll::new(training, setting, queries);
    let winners = poll.winners();
    for (a, b) in poll.pairs() {
        let won = winners.iter().filter(|(_, winner)| [a, b].contains(winner));
        let (rows, labels): (Vec<usize>, Vec<i32>) =
            won.map(|&(row, winner)| (row, if winner == a { 1 } else { -1 })).unzip();
        let unopposed = labels.first().map_or(1.0, |&label| label as f32);
        // smartcore 0.7 cuts each row to the number of rows. Copies that share their cost pose the same problem.
        let copies = setting.features.len().div_ceil(rows.len().max(1)).max(1);
        let (rows, labels) = (rows.repeat(copies), labels.repeat(copies));
        let leanings = poll.matrices(&rows).and_then(|(known, asked)| {
            let parameters =
                SVCParameters::default().with_c(1.0 / copies as f32).with_kernel(Kernels::linear()).with_seed(Some(0));
            SVC::fit(&known, &labels, &parameters).ok()?.decision_function(&asked).ok()
        });
        poll.cast_between(a, b, leanings.unwrap_or(vec![unopposed; queries.len()]));
    }
    poll.advice("Support vector machines, one for each pair of solvers, vote on the best.")
}

pub(super) fn satzilla(training: &Training, setting: &Setting, queries: &[Query]) -> Vec<Advice> {
    let mut poll = Poll::new(training, setting, queries);
    for (a, b) in poll.pairs() {
        let lead = |row| training.utility(row, a) - training.utility(row, b);
        let rows: Vec<usize> = training.rows().filter(|&row| lead(row) != 0.0).collect();
        let (sides, stakes): (Vec<f32>, Vec<f64>) =
            rows.iter().map(|&row| (lead(row).signum() as f32, lead(row).abs())).unzip();
        let leanings = poll.matrices(&rows).and_then(|(known, asked)| {
            let parameters = RandomForestRegressorParameters::default().with_n_trees(PAIRWISE_TREES);
            RandomForestRegressor::fit_with_weights(&known, &sides, &stakes, parameters).ok()?.predict(&asked).ok()
        });
        poll.cast_between(a, b, leanings.unwrap_or(vec![1.0; queries.len()]));
    }
    poll.advice("Forests, one for each pair of solvers and weighted by what a wrong choice costs, vote on the best.")
}

struct Poll<'a> {
    training: &'a Training<'a>,
    setting: &'a Setting,
    /// The queries' scaled features.
    asked: Vec<Vec<f32>>,
    /// The solvers, best overall first.
    overall: Vec<usize>,
    /// By query, then column.
    votes: Vec<Vec<u32>>,
}

impl<'a> Poll<'a> {
    fn new(training: &'a Training, setting: &'a Setting, queries: &[Query]) -> Self {
        let asked = queries.iter().map(|query| training.scaled.scale(query.features)).collect();
        let votes = vec![vec![0; training.members.len()]; queries.len()];
        Self { training, setting, asked, overall: training.ranking(&setting.solvers, training.rows()), votes }
    }

    /// Each row on which any solver is of use, with the best one.
    fn winners(&self) -> Vec<(usize, usize)> {
        let winners = self.training.rows().map(|row| (row, self.training.ranking(&self.overall, row..row + 1)[0]));
        winners.filter(|&(row, winner)| self.training.utility(row, winner) > 0.0).collect()
    }

    /// Each pair of solvers, the better overall first.
    fn pairs(&self) -> Vec<(usize, usize)> {
        let after = |index: usize| self.overall[index + 1..].iter().map(move |&b| (self.overall[index], b));
        (0..self.overall.len()).flat_map(after).collect()
    }

    /// The features of `rows` and those of the queries, if there is enough to learn from.
    fn matrices(&self, rows: &[usize]) -> Option<(DenseMatrix<f32>, DenseMatrix<f32>)> {
        let features = &self.setting.features;
        if rows.len() < 2 || features.is_empty() {
            return None;
        }
        let matrix = |rows: Vec<&[f32]>| {
            let by_column = features.iter().flat_map(|&feature| rows.iter().map(move |row| row[feature]));
            DenseMatrix::new(rows.len(), features.len(), by_column.collect(), true).ok()
        };
        let known = matrix(rows.iter().map(|&row| self.training.scaled.row(row)).collect())?;
        Some((known, matrix(self.asked.iter().map(Vec::as_slice).collect())?))
    }

    /// One vote for each query.
    fn cast(&mut self, choices: impl Iterator<Item = usize>) {
        self.votes.iter_mut().zip(choices).for_each(|(votes, choice)| votes[choice] += 1);
    }

    fn cast_between(&mut self, a: usize, b: usize, leanings_to_a: Vec<f32>) {
        self.cast(leanings_to_a.into_iter().map(|leaning| if leaning < 0.0 { b } else { a }));
    }

    fn advice(&self, reason: &'static str) -> Vec<Advice> {
        let advise = |votes: &Vec<u32>| {
            let ranking = best_first(&self.overall, |solver| votes[solver].into());
            let plans =
                self.setting.one_core_each(self.training, &ranking).map(|schedule| (schedule, reason)).collect();
            Advice { plans, ranking, ..Advice::default() }
        };
        self.votes.iter().map(advise).collect()
    }
}
