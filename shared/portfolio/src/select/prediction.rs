//! A prediction for one instance, and what it rests on.

use serde::{Deserialize, Serialize};
use sunlit_model::objective::Sense;

use super::{Advice, Query, Selector, Setting, Training, best_first, unmeasured};
use crate::event::Outcome;
use crate::features::Features;
use crate::kb::{KnowledgeBase, narrow};
use crate::prior::Prior;
use crate::schedule::{IMPROVERS, Schedule, Slot};

/// An instance is really near when its distance is at most this share of the median instance's.
const NEAR: f32 = 0.3;

/// What to plan for.
#[derive(Clone, Copy, Debug)]
pub struct PlanningInput<'a> {
    /// The instance's features. Those that the base lacks are ignored, and the reverse.
    pub features: &'a Features,
    /// `None` for a satisfaction problem.
    pub sense: Option<Sense>,
    /// The solvers that may run, the presumably strongest first.
    pub portfolio: &'a [String],
    /// Those that may hold several cores.
    pub parallel: &'a [String],
    /// How many cores to fill.
    pub cores: usize,
    /// The length of the schedule.
    pub seconds: f64,
    /// The number of neighbours; by default the root of the number of known instances.
    pub k: Option<usize>,
    /// Who gets SUNNY's time for the neighbours that nobody solved; by default the best solver of the base.
    pub backup: Option<&'a str>,
    /// How to choose.
    pub selector: Selector,
}

/// A schedule and the reasons for it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Prediction {
    /// It has fewer cores than were asked for only when the portfolio cannot use them.
    #[serde(flatten)]
    pub schedule: Schedule,
    /// The known instances that counted most, in that order.
    pub neighbours: Vec<Neighbour>,
    /// The whole portfolio, best first.
    pub ranking: Vec<String>,
    /// Whether any neighbour is really near.
    pub familiar: bool,
    /// Why this plan, in a sentence.
    pub reason: String,
    /// The solvers of the portfolio that the base has never seen.
    pub unmeasured: Vec<String>,
}

/// A known instance behind a prediction.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Neighbour {
    /// Its name in the base.
    pub name: String,
    /// Its problem's name.
    pub problem: String,
    /// The Euclidean distance between the scaled features.
    pub distance: f64,
    /// Whether it is much nearer than the base's instances typically are.
    pub near: bool,
    /// Its share of the say, from 0 to 1.
    pub weight: f64,
    /// How the portfolio's solvers did on it, best first.
    pub runs: Vec<NeighbourRun>,
}

/// How one solver did on a [`Neighbour`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct NeighbourRun {
    /// The solver's id.
    pub solver: String,
    /// How many threads it had.
    pub threads: usize,
    /// How it ended.
    pub outcome: Outcome,
    /// Whether it settled the instance.
    pub solved: bool,
    /// When it did, or else the limit.
    pub seconds: f64,
    /// 1 for a proof, 0 for no answer, else 0.25 to 0.75.
    pub score: f64,
}

/// Predicts once. To predict often from one base, keep a [`Predictor`].
pub fn predict(base: &KnowledgeBase, request: &PlanningInput) -> Prediction {
    Predictor::new(base).predict(request)
}

/// A knowledge base with its features scaled and its runs scored.
pub struct Predictor<'a> {
    feature_names: &'a [String],
    training: Training<'a>,
}

impl<'a> Predictor<'a> {
    /// Prepares `base`.
    pub fn new(base: &'a KnowledgeBase) -> Self {
        Self { feature_names: &base.feature_names, training: Training::new(base, base.limit(), |_| true) }
    }

    /// The plan for one instance.
    pub fn predict(&self, request: &PlanningInput) -> Prediction {
        self.foresee(request).0
    }

    /// The plan, and what the policy is to expect of each worker.
    pub(crate) fn foresee(&self, request: &PlanningInput) -> (Prediction, Prior) {
        let (cores, seconds) = (request.cores.max(1), request.seconds);
        let everyone = request.portfolio.iter().map(String::as_str);
        let is_improver = |id: &str| IMPROVERS.contains(&id);
        let has_only_improvers = everyone.clone().all(is_improver);
        let solvers: Vec<&str> = everyone.clone().filter(|id| has_only_improvers || !is_improver(id)).collect();
        let is_unmeasured = |solver: &&str| self.training.column(solver).is_none();
        let unmeasured: Vec<&str> = solvers.iter().copied().filter(is_unmeasured).collect();
        // A solver that is listed before every measured one is taken to be stronger than them.
        // The paper has no such rule, and schedules only what it has measured.
        let is_paper = request.selector == Selector::Sunny;
        let ignores_order = is_paper && unmeasured.len() < solvers.len();
        let leading = &solvers[..solvers.iter().copied().take_while(|id| is_unmeasured(id) && !ignores_order).count()];

        let (mut prediction, prior) = if leading.len() == solvers.len() || leading.len() >= cores {
            let parallel = if is_paper { &[] } else { request.parallel };
            let reason = "The base has no runs of the first solvers of the portfolio, so its order decides.".into();
            let schedule = unmeasured::plan(&solvers, parallel, cores, seconds);
            (Prediction { schedule, reason, ..Prediction::default() }, Prior::default())
        } else {
            let (mut prediction, prior) = self.predict_measured(request, &solvers, cores - leading.len());
            prediction.schedule.cores.splice(..0, Schedule::one_core_each(leading.iter().copied(), seconds).cores);
            prediction.ranking.splice(..0, leading.iter().map(|id| id.to_string()));
            if !is_paper {
                unmeasured::add_trials(&mut prediction.schedule, &unmeasured, cores, seconds);
            }
            (prediction, prior)
        };
        for solver in solvers.iter().copied().chain(everyone) {
            if !prediction.ranking.iter().any(|ranked| ranked == solver) {
                prediction.ranking.push(solver.to_owned());
            }
        }
        if is_paper && cores >= solvers.len() {
            prediction.schedule.cores.clear();
            prediction.reason = "Every solver has a core, so there is nothing to predict.".into();
        }
        for solver in prediction.ranking.iter().filter(|solver| solvers.contains(&solver.as_str())) {
            if prediction.schedule.cores.len() < cores && !prediction.schedule.includes(solver) {
                prediction.schedule.cores.push(vec![Slot::new(solver, seconds)]);
            }
        }
        prediction.unmeasured = unmeasured.iter().map(|id| id.to_string()).collect();
        (prediction, prior)
    }

    fn predict_measured(&self, request: &PlanningInput, solvers: &[&str], cores: usize) -> (Prediction, Prior) {
        let training = &self.training;
        let values: Vec<f32> =
            self.feature_names.iter().map(|name| request.features.get(name).map_or(f32::NAN, narrow)).collect();
        let columns: Vec<usize> = solvers.iter().filter_map(|solver| training.column(solver)).collect();
        let improvers = request.portfolio.iter().filter(|id| !solvers.contains(&id.as_str()));
        let setting = Setting {
            improvers: improvers.filter_map(|id| training.column(id)).collect(),
            parallel: request.parallel.iter().filter_map(|solver| training.column(solver)).collect(),
            features: training.scaled.varying().into_iter().filter(|&feature| !values[feature].is_nan()).collect(),
            cores: vec![cores],
            seconds: request.seconds,
            k: request.k,
            backup: request.backup.and_then(|solver| training.column(solver)).filter(|backup| columns.contains(backup)),
            solvers: columns,
        };
        let query = Query { features: &values, sense: request.sense };
        let Advice { mut plans, ranking, neighbours, prior } =
            request.selector.advise(training, &setting, &[query]).remove(0);
        let (schedule, reason) = plans.remove(0);
        let ranking = ranking.into_iter().map(|column| training.solver(column).to_owned()).collect();
        if setting.features.is_empty() {
            let reason =
                "No feature of this instance tells the known ones apart, so the plan is for the whole base.".into();
            return (Prediction { schedule, ranking, reason, ..Prediction::default() }, prior);
        }
        let distances = training.scaled.distances(&values, &setting.features);
        let near = NEAR * *distances.clone().select_nth_unstable_by(distances.len() / 2, f32::total_cmp).1;
        let describe = |(row, weight): (usize, f64)| Neighbour {
            name: training.instances[row].name.clone(),
            problem: training.instances[row].problem.clone(),
            distance: distances[row].into(),
            near: distances[row] <= near,
            weight,
            runs: self.runs_on(row, solvers),
        };
        let neighbours: Vec<Neighbour> = neighbours.into_iter().map(describe).collect();
        let familiar = neighbours.iter().any(|neighbour| neighbour.near);
        (Prediction { schedule, neighbours, ranking, familiar, reason: reason.into(), unmeasured: Vec::new() }, prior)
    }

    fn runs_on(&self, row: usize, solvers: &[&str]) -> Vec<NeighbourRun> {
        let training = &self.training;
        let columns: Vec<usize> =
            (0..training.members.len()).filter(|&column| solvers.contains(&training.solver(column))).collect();
        let describe = |column: usize| {
            let (member, metrics) = (&training.members[column], training.metrics(row, column));
            Some(NeighbourRun {
                solver: member.solver.clone(),
                threads: member.threads,
                outcome: training.instances[row].run(member)?.trace.outcome,
                solved: metrics.proven,
                seconds: metrics.time,
                score: metrics.score,
            })
        };
        best_first(&columns, |column| training.utility(row, column)).into_iter().filter_map(describe).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::{Ask, base_of_times};
    use super::*;

    #[test]
    fn an_empty_base_follows_the_portfolios_order() {
        let ask = |cores| Ask {
            portfolio: &["a", "lns", "b", "c", "d"],
            parallel: &["a"],
            cores,
            seconds: 1.0,
            ..Ask::default()
        };
        let base = KnowledgeBase::default();
        assert_eq!(ask(1).plan(&base), "a 1");
        assert_eq!(ask(2).plan(&base), "a 1 | b 1");
        assert_eq!(ask(6).plan(&base), "a 1 | a 1 | a 1 | a 1 | b 1 | c 1");
        assert_eq!(Ask { selector: Selector::Sunny, ..ask(6) }.plan(&base), "a 1 | b 1 | c 1 | d 1");
        assert_eq!(ask(1).predict(&base).ranking, ["a", "b", "c", "d", "lns"]);
        assert_eq!(Ask { portfolio: &["lns"], ..ask(2) }.plan(&base), "lns 1");
    }

    #[test]
    fn an_unmeasured_solver_gets_a_core_if_listed_first_and_else_a_trial() {
        let base = base_of_times(100.0, &[[1.0, 100.0]; 4]);
        assert_eq!(Ask { portfolio: &["new", "s2", "s1"], cores: 2, ..Ask::default() }.plan(&base), "new 100 | s1 100");
        let ask = Ask { portfolio: &["s2", "s1", "new"], ..Ask::default() };
        assert_eq!(ask.plan(&base), "s1 95, new 5");
        assert_eq!(ask.predict(&base).unmeasured, ["new"]);
    }

    #[test]
    fn it_says_whether_anything_is_really_near() {
        let mut base = base_of_times(100.0, &[[1.0]; 10]);
        base.instances[9].features[0] = 100.0;
        let familiar = |x| Ask { x, selector: Selector::Sunny, ..Ask::default() }.predict(&base).familiar;
        assert!(familiar(2.1) && !familiar(50.0));
    }
}
