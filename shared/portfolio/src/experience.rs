//! What earlier runs of one model have taught, and what the next run makes of it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::features::Features;
use crate::prior::Prior;
use crate::schedule::{IMPROVERS, Slot};
use crate::select::Prediction;

/// The version of the format that this release writes.
const FORMAT: u32 = 1;
/// Older runs are forgotten, so that new data and new solvers soon count.
const MOST_LESSONS: usize = 20;
/// The knowledge base's prior counts for this much of one run.
const PRIOR_WEIGHT: f64 = 0.2;
/// A lift is at most this, and at least its inverse, so that every worker can still show its worth.
const MOST_LIFT: f64 = 16.0;
/// A worker comes first in the schedule once its credit exceeds its time by this share of the runs.
const CLEAR_LEAD: f64 = 0.2;
/// A solver is spent once its credit for its time is below this, which takes about a whole run on one core of two.
const SPENT: f64 = 0.4;
/// Added to the chance of a proof, so that every solver is tried in the end.
const LEAST_HOPE: f64 = 0.05;
/// The feature by which runs on data of another size count less.
const SIZE: &str = "st1_size";

/// The latest runs of one model.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Experience {
    lessons: Vec<Lesson>,
}

/// Who did the work of one run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lesson {
    pub(crate) size: Option<f64>,
    pub(crate) workers: BTreeMap<String, Contribution>,
}

/// A worker's shares of a run, each from 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Contribution {
    /// Of the cores' time.
    pub time: f64,
    /// Of the better solutions and the proof.
    pub credit: f64,
}

/// Why a file is not an experience that this release can use.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ExperienceError {
    /// It is damaged, or something else altogether.
    #[error("{0}")]
    Malformed(#[from] serde_json::Error),
    /// It has a number that no run can give.
    #[error("run {0} has a share that is not from 0 to 1")]
    OutOfRange(usize),
    /// A later release wrote it.
    #[error("it is in format {0}, and this release reads up to {FORMAT}: upgrade Sunlit")]
    TooNew(u32),
}

#[derive(Serialize, Deserialize)]
struct Header {
    sunlit_learned: u32,
}

impl Experience {
    /// Reads the stored form.
    pub fn from_json(text: &str) -> Result<Self, ExperienceError> {
        let Header { sunlit_learned } = serde_json::from_str(text)?;
        if sunlit_learned > FORMAT {
            return Err(ExperienceError::TooNew(sunlit_learned));
        }
        let experience: Self = serde_json::from_str(text)?;
        let is_sound = |own: &Contribution| [own.time, own.credit].iter().all(|share| (0.0..=1.0).contains(share));
        match experience.lessons.iter().position(|lesson| !lesson.workers.values().all(is_sound)) {
            Some(place) => Err(ExperienceError::OutOfRange(place + 1)),
            None => Ok(experience),
        }
    }

    /// The stored form. The `title` is for whoever looks at the file.
    pub fn to_json(&self, title: &str) -> String {
        format!("{}\n", serde_json::json!({ "sunlit_learned": FORMAT, "title": title, "lessons": self.lessons }))
    }

    /// Adds the lesson of a run on an instance with these features.
    pub fn learn(&mut self, lesson: Lesson, features: &Features) {
        self.lessons.push(Lesson { size: features.get(SIZE), ..lesson });
        self.lessons.drain(..self.lessons.len().saturating_sub(MOST_LESSONS));
    }

    /// Lifts each worker of the `portfolio` by its credit over its time, and puts a solver that clearly leads first.
    ///
    /// Without such a one, a first solver that is spent makes way for the likeliest to prove, so that runs explore.
    pub(crate) fn apply(
        &self,
        features: &Features,
        portfolio: &[String],
        prediction: &mut Prediction,
        prior: &mut Prior,
    ) {
        let mut totals = BTreeMap::<&str, Contribution>::new();
        let mut runs = 0.0;
        for Lesson { size, workers } in &self.lessons {
            let weight = size.zip(features.get(SIZE)).map_or(1.0, |(then, now)| libm::exp2(-(then - now).abs()));
            runs += weight;
            for (solver, own) in workers.iter().filter(|(solver, _)| portfolio.contains(solver)) {
                let total = totals.entry(solver).or_default();
                (total.time, total.credit) = (total.time + weight * own.time, total.credit + weight * own.credit);
            }
        }
        prior.own_runs = self.lessons.len();
        for (solver, total) in &totals {
            prior.set_lift(solver, total.lift(prior.lift(solver)).clamp(1.0 / MOST_LIFT, MOST_LIFT));
        }
        let leads = totals.iter().map(|(solver, total)| (*solver, total.credit - total.time));
        let leader = leads.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|(_, lead)| *lead >= CLEAR_LEAD * runs.max(1.0));
        let is_spent = |solver: &str| totals.get(solver).is_some_and(|total| total.lift(1.0) < SPENT);
        if let Some((solver, _)) = leader.filter(|(solver, _)| !IMPROVERS.contains(solver)) {
            prior.leader = Some(solver.into());
            prediction.reason = format!("In your earlier runs of this model, {solver} did the most for its time.");
            put_first(solver, prediction, is_spent);
        } else if let Some(first) = prediction.schedule.cores.first().and_then(|slots| sole_solver(slots))
            && is_spent(first)
        {
            let hope = |solver: &str| {
                let lift = totals.get(solver).map_or(1.0, |total| total.lift(1.0));
                (LEAST_HOPE + prior.prospect(solver).map_or(0.0, |prospect| prospect.proof)) * lift
            };
            let solvers = portfolio.iter().rev().filter(|solver| !IMPROVERS.contains(&solver.as_str()));
            if let Some(next) = solvers.max_by(|a, b| hope(a).total_cmp(&hope(b))).filter(|next| *next != first) {
                prediction.reason =
                    format!("In your earlier runs of this model {first} did little, so {next} has a try.");
                put_first(next, prediction, is_spent);
            }
        }
    }
}

impl Contribution {
    /// A worker's credit for its time, starting from the lift that the knowledge base gives it.
    fn lift(self, prior: f64) -> f64 {
        (PRIOR_WEIGHT * prior + self.credit) / (PRIOR_WEIGHT + self.time)
    }
}

fn sole_solver(slots: &[Slot]) -> Option<&str> {
    if let [only] = slots { Some(&only.solver) } else { None }
}

/// Gives a solver the first core. Unless it has a core already, it takes that of a spent solver, or else the last.
fn put_first(solver: &str, prediction: &mut Prediction, is_spent: impl Fn(&str) -> bool) {
    prediction.ranking.sort_by_key(|ranked| ranked != solver);
    let cores = &mut prediction.schedule.cores;
    let seconds = cores.first().into_iter().flatten().map(|slot| slot.seconds).sum();
    let own = cores.iter().position(|slots| sole_solver(slots) == Some(solver));
    let spent = cores.iter().position(|slots| sole_solver(slots).is_some_and(&is_spent));
    if let Some(place) = own.or(spent).or(cores.len().checked_sub(1)) {
        cores.remove(place);
        cores.insert(0, vec![Slot::new(solver, seconds)]);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::schedule::Schedule;

    const FORMAT_1: &str = r#"{"sunlit_learned":1,"title":"m.mzn d.dzn","lessons":[{"size":10.0,"workers":{
        "a":{"time":0.6,"credit":0.0},"b":{"time":0.39,"credit":1.0},"c":{"time":0.01,"credit":0.0}}}]}"#;

    fn applied(size: f64, portfolio: &[&str]) -> (Schedule, Prior) {
        let mut prediction = Prediction { schedule: Schedule::one_core_each(["a", "c"], 9.0), ..Prediction::default() };
        let (mut prior, portfolio) = (Prior::default(), portfolio.iter().map(|id| id.to_string()).collect::<Vec<_>>());
        let features = [(SIZE, size)].into_iter().collect();
        Experience::from_json(FORMAT_1).unwrap().apply(&features, &portfolio, &mut prediction, &mut prior);
        (prediction.schedule, prior)
    }

    #[test]
    fn who_did_the_work_comes_first_and_who_was_hardly_tried_keeps_its_chance() {
        let (schedule, prior) = applied(10.0, &["a", "b", "c"]);
        assert_eq!(schedule, Schedule::one_core_each(["b", "c"], 9.0));
        assert!(prior.lift("a") < 0.3 && prior.lift("b") > 2.0 && (0.9..1.0).contains(&prior.lift("c")), "{prior:?}");
    }

    #[test]
    fn runs_on_far_smaller_data_change_no_schedule() {
        assert_eq!(applied(15.0, &["a", "b", "c"]).0, Schedule::one_core_each(["a", "c"], 9.0));
    }

    #[test]
    fn with_no_leader_a_spent_solver_makes_way_for_an_untried_one() {
        assert_eq!(applied(10.0, &["a", "lns", "d", "c", "e"]).0, Schedule::one_core_each(["d", "c"], 9.0));
        assert_eq!(applied(10.0, &["a", "lns"]).0, Schedule::one_core_each(["a", "c"], 9.0));
    }

    #[test]
    fn only_the_latest_runs_are_kept() {
        let mut experience = Experience::from_json(FORMAT_1).unwrap();
        let lesson = experience.lessons[0].clone();
        (0..30).for_each(|size| experience.learn(lesson.clone(), &[(SIZE, size.into())].into_iter().collect()));
        let stored = Experience::from_json(&experience.to_json("")).unwrap();
        assert_eq!((stored.lessons.len(), stored.lessons[0].size), (MOST_LESSONS, Some(10.0)));
    }

    #[test]
    fn faults_are_named() {
        let error = |from, to| Experience::from_json(&FORMAT_1.replace(from, to)).unwrap_err().to_string();
        assert!(error("learned\":1", "learned\":2").ends_with("upgrade Sunlit"));
        assert_eq!(error("0.6", "-0.6"), "run 1 has a share that is not from 0 to 1");
        assert!(error("0.39", "x").contains("line 2"));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn a_damaged_file_is_refused_or_gives_sound_lifts(at in 0..FORMAT_1.len(), character in "[0-9e.\\-\"{}a]") {
            let mut text = FORMAT_1.to_owned();
            text.replace_range(at..=at, &character);
            let (mut prior, features) = (Prior::default(), [(SIZE, 10.0)].into_iter().collect());
            if let Ok(experience) = Experience::from_json(&text) {
                experience.apply(&features, &["a".into(), "b".into()], &mut Prediction::default(), &mut prior);
            }
            prop_assert!(prior.prospects.iter().all(|prospect| (1.0 / MOST_LIFT..=MOST_LIFT).contains(&prospect.lift)));
        }
    }
}
