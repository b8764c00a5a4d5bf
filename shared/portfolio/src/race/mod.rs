//! Scores a race: several contestants on the same instances, with the same cores and time.

mod bootstrap;
mod borda;
mod gap;

use serde::Serialize;

pub use self::bootstrap::Estimate;
pub use self::gap::{BestKnown, Gaps};
use sunlit_model::objective::{Objective, Sense};

use self::bootstrap::Resamples;
use crate::event::Outcome;
use crate::metrics::{Metrics, Trace, Yardstick, refuted};

/// Every contestant's run on one instance.
#[derive(Clone, Debug)]
pub struct Heat {
    /// The instance's name.
    pub instance: String,
    /// Its problem. Instances of one problem are resampled together.
    pub problem: String,
    /// `None` for a satisfaction problem.
    pub sense: Option<Sense>,
    /// One for each contestant, in order.
    pub traces: Vec<Trace>,
}

/// How one contestant did on one instance.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Mark {
    /// What it claimed.
    pub outcome: Outcome,
    /// Its best objective within the limit.
    pub objective: Option<Objective>,
    /// Those of no answer, if it was refuted.
    #[serde(flatten)]
    pub metrics: Metrics,
    /// The contestant whose solution contradicts its claim.
    pub refuted_by: Option<String>,
}

impl Mark {
    /// Whether it gave a solution or a proof in time, and was not refuted.
    pub fn answered(&self) -> bool {
        self.metrics.score > 0.0
    }
}

/// The marks on one instance.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Row {
    /// The instance's name.
    pub instance: String,
    /// `None` for a satisfaction problem.
    pub sense: Option<Sense>,
    /// One for each contestant, in order.
    pub marks: Vec<Mark>,
}

/// One contestant over all instances.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Standing {
    /// Its name.
    pub contestant: String,
    /// How many instances it settled.
    pub proved: usize,
    /// On how many it gave a solution or a proof.
    pub answered: usize,
    /// The mean score.
    pub score: Estimate,
    /// The mean area.
    pub area: Estimate,
    /// The mean time, in seconds.
    pub time: Estimate,
    /// Its Borda points against all the others.
    pub borda: Estimate,
}

/// One contestant against another.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Duel {
    /// Whose view this is.
    pub contestant: String,
    /// The other.
    pub opponent: String,
    /// Its share of the Borda points that the two took from each other.
    pub borda_share: Estimate,
    /// Its mean score less the opponent's.
    pub score_lead: Estimate,
}

/// The result of a race.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Standings {
    /// In the contestants' order.
    pub standings: Vec<Standing>,
    /// Each pair once, from the view of the one named first.
    pub duels: Vec<Duel>,
    /// The mean of the best score on each instance.
    pub virtual_best_score: f64,
    /// In the heats' order.
    pub instances: Vec<Row>,
}

impl Heat {
    /// The marks for runs of `limit` seconds.
    pub fn marks(&self, contestants: &[String], limit: f64) -> Vec<Mark> {
        let wrong = refuted(self.sense, &self.traces.iter().collect::<Vec<_>>());
        let yardstick = Yardstick::new(self.sense, limit, &self.traces);
        let mark = |(index, trace): (usize, &Trace)| {
            let refuted_by = wrong.iter().find(|pair| pair.0 == index).map(|pair| contestants[pair.1].clone());
            let metrics = if refuted_by.is_some() { yardstick.no_answer() } else { yardstick.measure(trace) };
            Mark { outcome: trace.outcome, objective: trace.objective_at(limit), metrics, refuted_by }
        };
        self.traces.iter().enumerate().map(mark).collect()
    }
}

impl Standings {
    /// Scores the heats, of which there is at least one, for runs of `limit` seconds.
    pub fn new(contestants: &[String], heats: &[Heat], limit: f64) -> Self {
        let row = |heat: &Heat| Row {
            instance: heat.instance.clone(),
            sense: heat.sense,
            marks: heat.marks(contestants, limit),
        };
        let rows: Vec<_> = heats.iter().map(row).collect();
        let resamples = Resamples::new(heats.iter().map(|heat| heat.problem.as_str()));
        let column = |value: &dyn Fn(&Row) -> f64| rows.iter().map(value).collect::<Vec<_>>();
        let points = |row: &Row, own: usize, other: usize| borda::points(row.sense, &row.marks[own], &row.marks[other]);
        let count = contestants.len();

        let standing = |own: usize| {
            let others = || (0..count).filter(|&other| other != own);
            Standing {
                contestant: contestants[own].clone(),
                proved: rows.iter().filter(|row| row.marks[own].metrics.proven).count(),
                answered: rows.iter().filter(|row| row.marks[own].answered()).count(),
                score: resamples.mean(&column(&|row| row.marks[own].metrics.score)),
                area: resamples.mean(&column(&|row| row.marks[own].metrics.area)),
                time: resamples.mean(&column(&|row| row.marks[own].metrics.time)),
                borda: resamples.total(&column(&|row| others().fold(0.0, |sum, other| sum + points(row, own, other)))),
            }
        };
        let duel = |(own, other): (usize, usize)| Duel {
            contestant: contestants[own].clone(),
            opponent: contestants[other].clone(),
            borda_share: resamples
                .share(&column(&|row| points(row, own, other)), &column(&|row| points(row, other, own))),
            score_lead: resamples.mean(&column(&|row| row.marks[own].metrics.score - row.marks[other].metrics.score)),
        };
        let best = column(&|row| row.marks.iter().map(|mark| mark.metrics.score).fold(0.0, f64::max));
        Self {
            standings: (0..count).map(standing).collect(),
            duels: (0..count).flat_map(|own| (own + 1..count).map(move |other| (own, other))).map(duel).collect(),
            virtual_best_score: best.iter().sum::<f64>() / best.len() as f64,
            instances: rows,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn standings(heats: &[[(Outcome, f64, Option<i64>); 2]]) -> Standings {
        let trace = |&(outcome, seconds, value): &(Outcome, f64, Option<i64>)| Trace {
            outcome,
            seconds,
            solutions: Vec::from_iter(value.map(|value| (0.5, Objective::Int(value)))),
        };
        let heat = |(index, runs): (usize, &[_; 2])| Heat {
            instance: index.to_string(),
            problem: index.to_string(),
            sense: Some(Sense::Minimize),
            traces: runs.iter().map(trace).collect(),
        };
        Standings::new(&["a".into(), "b".into()], &heats.iter().enumerate().map(heat).collect::<Vec<_>>(), 10.0)
    }

    #[test]
    fn borda_points_follow_the_challenge() {
        use Outcome::*;
        let cases = [
            ([(Optimal, 1.0, Some(5)), (Optimal, 3.0, Some(5))], [0.75, 0.25]),
            ([(Optimal, 9.0, Some(5)), (Satisfied, 10.0, Some(5))], [1.0, 0.0]),
            ([(Satisfied, 10.0, Some(6)), (Satisfied, 10.0, Some(5))], [0.0, 1.0]),
            ([(Satisfied, 2.0, Some(5)), (Optimal, 11.0, Some(5))], [0.5, 0.5]),
            ([(Unknown, 10.0, None), (Satisfied, 10.0, Some(5))], [0.0, 1.0]),
            ([(Unknown, 10.0, None), (Error, 1.0, None)], [0.0, 0.0]),
            ([(Unsatisfiable, 0.0, None), (Unsatisfiable, 0.0, None)], [0.5, 0.5]),
        ];
        for (runs, expected) in cases {
            let points: Vec<_> = standings(&[runs]).standings.iter().map(|standing| standing.borda.value).collect();
            assert_eq!(points, expected, "{runs:?}");
        }
    }

    #[test]
    fn a_refuted_proof_counts_as_no_answer() {
        let result = standings(&[[(Outcome::Optimal, 1.0, Some(6)), (Outcome::Satisfied, 10.0, Some(5))]]);
        assert_eq!(result.instances[0].marks[0].refuted_by.as_deref(), Some("b"));
        assert_eq!((result.standings[0].proved, result.standings[0].answered), (0, 0));
        assert_eq!((result.duels[0].borda_share.value, result.virtual_best_score), (0.0, 0.75));
    }

    #[test]
    fn more_instances_narrow_the_interval() {
        let (win, loss) = ((Outcome::Optimal, 1.0, Some(5)), (Outcome::Unknown, 10.0, None));
        let share = |copies| {
            standings(&[[win, loss], [win, loss], [win, loss], [loss, win]].repeat(copies)).duels[0].borda_share
        };
        let (few, many) = (share(2), share(25));
        assert_eq!((few.value, many.value), (0.75, 0.75));
        // The normal approximation gives 0.75 +- 0.085 for a hundred.
        assert!(
            few.low <= 0.5 && (many.low - 0.665).abs() < 0.02 && (many.high - 0.835).abs() < 0.02,
            "{few:?} {many:?}"
        );
    }
}
