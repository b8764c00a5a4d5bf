//! Cross-validates selectors on a knowledge base, by simulation.

mod baselines;
mod folds;
mod summary;

use std::collections::BTreeSet;

use serde::Serialize;

use self::baselines::Baselines;
pub use self::folds::Split;
pub use self::summary::Summary;
use self::summary::{Mark, Marks};
use crate::kb::{Instance, KnowledgeBase, Measure};
use crate::run::{Config, Mechanisms, Member, Policy, Survey};
use crate::select::{Query, Selector, Setting, Training};
use crate::simulate::{Forecast, plain_member, simulate_with};

/// Means that differ by less than this differ only in the order of their sums.
const ROUNDING: f64 = 1e-9;

/// A selector, and whether it must do without features.
type Contestant = (Selector, bool);

/// What to measure.
#[derive(Clone, Debug, Serialize)]
pub struct Study {
    /// Who competes.
    pub selectors: Vec<Selector>,
    /// The numbers of cores to plan for.
    pub cores: Vec<usize>,
    /// What is held out together.
    pub split: Split,
    /// The number of folds, unless they are given.
    pub folds: u32,
    /// How often the folds are dealt anew.
    pub repeats: u64,
    /// The number of neighbours, in place of each selector's own choice.
    pub k: Option<usize>,
    /// Whether extracting the features takes its recorded time.
    pub feature_costs: bool,
    /// What is known of the solvers. One that is not listed is sequential, and of one family with all such.
    #[serde(skip)]
    pub known: Vec<Member>,
}

/// The result of a [`Study`].
#[derive(Clone, Debug, Serialize)]
pub struct Evaluation {
    /// What was measured.
    #[serde(flatten)]
    pub study: Study,
    /// What the gap is a gap in.
    pub measure: Measure,
    /// How many instances there are.
    pub instances: usize,
    /// How many problems they are of.
    pub problems: usize,
    /// The time limit in seconds.
    pub limit: f64,
    /// The single best solver; then for each number of cores the selectors and baselines; then the virtual best.
    pub rows: Vec<Row>,
}

/// How one contestant did.
#[derive(Clone, Debug, Serialize)]
pub struct Row {
    /// The selector's or baseline's name.
    pub name: String,
    /// `None` for the virtual best solver, which has no bound.
    pub cores: Option<usize>,
    /// A baseline's solvers; empty for a selector.
    pub solvers: Vec<String>,
    /// Its means.
    #[serde(flatten)]
    pub summary: Summary,
    /// 0 for the single best solver and 1 for the virtual best; it can fall outside. With no gap it is 1 or 0, as the
    /// contestant matches them or not.
    pub gap_closed: f64,
}

/// Why a base cannot be cross-validated.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum StudyError {
    /// There is nothing to choose from.
    #[error("there are no one-thread runs to evaluate on")]
    NoRuns,
    /// There is nothing to hold out.
    #[error("all instances fall into one fold, so nothing is left to train on; try holding out single instances")]
    OneFold,
}

impl Study {
    /// Runs the study on the instances of `base`, all of which have runs.
    pub fn run(mut self, base: &KnowledgeBase) -> Result<Evaluation, StudyError> {
        // Final objectives say nothing about shorter runs, so there features are free.
        self.feature_costs &= base.measure != Measure::Objective;
        let limit = base.limit();
        let baselines = Baselines::new(base, limit);
        let deals: Vec<Vec<u32>> = (0..self.repeats).map(|seed| self.split.deal(base, self.folds, seed)).collect();
        let ((chosen, single), all) = (baselines.single_best(&deals), baselines.best_solvers(usize::MAX));
        if all.is_empty() {
            return Err(StudyError::NoRuns);
        }
        let marks = self.selectors.iter().map(|&selector| self.cross_validate(base, limit, &deals, (selector, false)));
        let marks = marks.collect::<Result<Vec<_>, _>>()?;

        let has_prior = self.selectors.contains(&Selector::Default) && base.measure == Measure::Score;
        let blind =
            has_prior.then(|| self.cross_validate(base, limit, &deals, (Selector::Default, true))).transpose()?;

        let [worst, best] = [&single, &baselines.together(all)].map(|marks| marks.loss(base.measure));
        let row = |name: &str, cores, solvers, marks: &Marks| {
            let loss = marks.loss(base.measure);
            let gap_closed = if worst - best > ROUNDING {
                (worst - loss) / (worst - best)
            } else {
                f64::from(loss - best <= ROUNDING)
            };
            Row { name: name.to_owned(), cores, solvers, summary: marks.summary(), gap_closed }
        };
        let baseline =
            |name, cores, members: &[usize]| row(name, cores, baselines.names(members), &baselines.together(members));
        let mut rows = vec![row("single best", Some(1), baselines.names(&chosen), &single)];
        for (index, &cores) in self.cores.iter().enumerate() {
            let selectors = self.selectors.iter().zip(&marks);
            rows.extend(
                selectors.map(|(selector, marks)| row(&selector.to_string(), Some(cores), Vec::new(), &marks[index])),
            );
            if cores > 1 {
                rows.push(baseline("virtual parallel", Some(cores), baselines.best_solvers(cores)));
                rows.push(baseline("best fixed plan", Some(cores), &baselines.best_fixed_plan(cores)));
            }
            rows.extend(blind.iter().map(|marks| row("fixed prior", Some(cores), Vec::new(), &marks[index])));
        }
        rows.push(baseline("virtual best", None, all));
        let (instances, problems) = (base.instances.len(), base.problems().len());
        Ok(Evaluation { study: self, measure: base.measure, instances, problems, limit, rows })
    }

    /// A selector's marks for each number of cores.
    fn cross_validate(
        &self,
        base: &KnowledgeBase,
        limit: f64,
        deals: &[Vec<u32>],
        contestant: Contestant,
    ) -> Result<Vec<Marks>, StudyError> {
        let mut marks = vec![Marks::default(); self.cores.len()];
        for folds in deals {
            for &fold in folds.iter().collect::<BTreeSet<_>>() {
                let training = Training::new(base, limit, |index| folds[index] != fold);
                if training.instances.is_empty() {
                    return Err(StudyError::OneFold);
                }
                let held_out = base.instances.iter().zip(folds).filter(|(_, own)| **own == fold);
                self.test(
                    contestant,
                    base,
                    &training,
                    &held_out.map(|(instance, _)| instance).collect::<Vec<_>>(),
                    &mut marks,
                );
            }
        }
        Ok(marks)
    }

    fn test(
        &self,
        (selector, is_blind): Contestant,
        base: &KnowledgeBase,
        training: &Training,
        held_out: &[&Instance],
        marks: &mut [Marks],
    ) {
        let columns: Vec<usize> =
            (0..training.members.len()).filter(|&column| training.members[column].threads == 1).collect();
        let member = |&column: &usize| self.member(training, training.solver(column));
        let (improvers, solvers): (Vec<usize>, Vec<usize>) = (training.ranking(&columns, training.rows()).iter())
            .partition(|column| member(column).is_improver() && columns.len() > 1);
        let members: Vec<Member> = solvers.iter().chain(&improvers).map(member).collect();
        let setting = Setting {
            parallel: solvers.iter().copied().filter(|solver| member(solver).capabilities.parallel).collect(),
            improvers,
            solvers,
            features: if is_blind { Vec::new() } else { training.scaled.varying() },
            cores: self.cores.clone(),
            seconds: training.limit,
            k: self.k,
            backup: None,
        };
        // Final objectives say nothing about shorter runs, so there a core cannot be shared.
        let is_timed = training.measure != Measure::Objective;
        // Who probes depends on the solvers' families, so strangers get their planned slots only.
        let probes = members.iter().all(|member| self.known.contains(member));
        let cooperative = Policy::Cooperative(Mechanisms { probes, ..Mechanisms::ALL });
        let policy = if selector == Selector::Default && is_timed { cooperative } else { Policy::Sunny };
        let queries: Vec<Query> = held_out.iter().map(|of| Query { features: &of.features, sense: of.sense }).collect();
        for (instance, advice) in held_out.iter().zip(selector.advise(training, &setting, &queries)) {
            let ranking: Vec<String> =
                advice.ranking.iter().map(|&solver| training.solver(solver).to_owned()).collect();
            let column = |name: &str| base.feature_names.iter().position(|known| known == name);
            let survey =
                Survey::from_features(|name| column(name).map_or(f32::NAN, |column| instance.features[column]));
            let plans = advice.plans.into_iter().zip(setting.one_core_each(training, &advice.ranking));
            for ((((shared, _), unshared), &cores), marks) in plans.zip(&self.cores).zip(&mut *marks) {
                let time_limit = Some(instance.horizon(training.limit));
                let config = Config { time_limit, policy, ..Config::new(cores, members.clone()) };
                let is_charged = self.feature_costs && selector != Selector::Fixed && !is_blind;
                let seconds = if is_charged { instance.feature_seconds } else { 0.0 };
                let forecast =
                    Forecast { schedule: if is_timed { shared } else { unshared }, ranking: ranking.clone(), seconds };
                let trace = simulate_with(config, instance, forecast, (survey.clone(), &advice.prior));
                marks.0.push(Mark::new(instance, training.limit, Some(&trace)));
            }
        }
    }

    fn member(&self, training: &Training, id: &str) -> Member {
        self.known.iter().find(|member| member.id == id).cloned().unwrap_or_else(|| {
            let mut member = plain_member(id);
            member.capabilities.parallel = training.members.iter().any(|other| other.solver == id && other.threads > 1);
            member
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::select::testing::base_of_times;

    const T: f64 = 100.0;

    fn study(selectors: &[Selector], cores: &[usize], split: Split) -> Study {
        let (selectors, cores) = (selectors.to_vec(), cores.to_vec());
        Study { selectors, cores, split, folds: 4, repeats: 1, k: None, feature_costs: false, known: Vec::new() }
    }

    /// Two families far apart: `s1` and `s3` solve the larger, and `s2` the smaller.
    fn families() -> KnowledgeBase {
        let mut base = base_of_times(T, &[vec![[70.0, T, 80.0]; 24], vec![[T, 70.0, T]; 16]].concat());
        base.instances[24..].iter_mut().for_each(|instance| instance.features[0] += 1000.0);
        KnowledgeBase { measure: Measure::Par10, ..base }
    }

    fn gaps(study: Study, base: &KnowledgeBase) -> Vec<(String, f64)> {
        study.run(base).unwrap().rows.into_iter().map(|row| (row.name, row.gap_closed)).collect()
    }

    #[test]
    fn every_selector_that_looks_at_features_learns_two_families() {
        for (name, gap) in gaps(study(&Selector::ALL, &[1], Split::Problems), &families()) {
            assert_eq!(gap, if ["single best", "fixed"].contains(&name.as_str()) { 0.0 } else { 1.0 }, "{name}");
        }
    }

    #[test]
    fn an_svm_takes_more_features_than_instances() {
        let mut base = families();
        base.feature_names = (0..40).map(|number| number.to_string()).collect();
        base.instances.iter_mut().for_each(|instance| instance.features = instance.features.repeat(40));
        assert_eq!(gaps(study(&[Selector::Svm], &[1], Split::Problems), &base)[1].1, 1.0);
    }

    #[test]
    fn the_best_pair_is_not_the_two_best_solvers() {
        let rows = study(&[], &[2], Split::Problems).run(&families()).unwrap().rows;
        let described: Vec<_> = rows.iter().map(|row| (row.solvers.join("+"), row.summary.par10)).collect();
        let expected = [("s1", 442.0), ("s1+s3", 442.0), ("s1+s2", 70.0), ("s1+s3+s2", 70.0)];
        assert_eq!(described, expected.map(|(solvers, par10)| (solvers.to_owned(), par10)));
    }

    #[test]
    fn a_held_out_problem_is_not_trained_on() {
        let mut base = families();
        base.instances[24..].iter_mut().for_each(|instance| instance.problem = "twins".into());
        let gap = |split| gaps(study(&[Selector::Sunny], &[1], split), &base)[1].1;
        assert_eq!((gap(Split::Problems), gap(Split::Instances)), (0.0, 1.0));
        base.instances.drain(..24);
        assert_eq!(study(&[Selector::Sunny], &[1], Split::Problems).run(&base).unwrap_err(), StudyError::OneFold);
    }

    #[test]
    fn known_solvers_get_the_turns_that_a_real_run_gives_them() {
        let mut base = base_of_times(T, &[vec![[10.0, T]; 19], vec![[T, 1.0]]].concat());
        base.instances.iter_mut().for_each(|instance| instance.features[0] = 0.0);
        let proven = |known| {
            Study { known, ..study(&[Selector::Default], &[1], Split::Problems) }.run(&base).unwrap().rows[1]
                .summary
                .proven
        };
        assert_eq!((proven(Vec::new()), proven(vec![plain_member("s1"), plain_member("s2")])), (0.95, 1.0));
    }

    #[test]
    fn features_cost_time_on_request() {
        let mut base = families();
        base.instances.iter_mut().for_each(|instance| instance.feature_seconds = 5.0);
        let time = |feature_costs| {
            Study { feature_costs, ..study(&[Selector::Sunny], &[1], Split::Problems) }.run(&base).unwrap().rows[1]
                .summary
                .time
        };
        assert_eq!((time(false), time(true)), (70.0, 75.0));
    }
}
