//! Neighbourhood search as a member: it gets a clock, the other members' solutions, and CP-SAT as a second solver.

use std::path::PathBuf;

use sunlit_improve::lns::{Attempt, Host, NeighbourhoodSearch, Offer, Outset, SecondSolver, Terrain};
use sunlit_model::flatzinc::{Model, Term, Value};
use sunlit_model::objective::Objective;
use sunlit_system::process::own_cpu_seconds;

use crate::cp_sat::Subsolver;
use crate::member::{Ending, Incumbent, Link, PreparedJob, Report, decode_values};
use crate::options::Options;

/// Improves the best solution known, its own or another member's, until it is stopped.
pub fn run(task: PreparedJob, link: &Link) -> anyhow::Result<Ending> {
    let PreparedJob { job, model, reported } = task;
    let (mut options, mut outset) = (Options::new(&job.solver.options), Outset::default());
    outset.tuning.conflicts = options.take("conflicts", outset.tuning.conflicts)?.max(1);
    outset.tuning.sideways = options.take("sideways", outset.tuning.sideways)?;
    outset.tuning.iterations = options.take("iterations", outset.tuning.iterations)?;
    outset.tuning.pool = options.take("pool", outset.tuning.pool)?;
    let python = options.take("python", PathBuf::new())?;
    options.finish()?;
    (outset.seed, outset.bound) = (job.seed.unwrap_or(0), job.bound);
    outset.hint = job.hint.as_deref().and_then(|hint| decode_values(hint).ok());
    if !python.as_os_str().is_empty() {
        outset.second = Some(Box::new(CpSat { solver: Subsolver::new(python, outset.seed), link: link.clone() }));
    }

    let terrain = Terrain::new(model, reported)?;
    let mut search = NeighbourhoodSearch::new(&terrain, link, outset);
    link.report(Report::Ready);
    while search.advance() {}
    Ok(Ending::Stopped)
}

impl Host for Link {
    fn seconds(&self) -> f64 {
        own_cpu_seconds()
    }

    fn take_offer(&self) -> Option<Offer> {
        self.take_incumbent().map(|Incumbent { objective, values }| Offer { objective, values })
    }

    fn report(&self, objective: Option<Objective>, values: Vec<Value>) {
        self.solution(objective, &values);
    }
}

/// Its presolve and linear relaxation see further than the repair solver.
struct CpSat {
    solver: Subsolver,
    link: Link,
}

impl SecondSolver for CpSat {
    fn seconds(&self) -> f64 {
        self.solver.cpu_seconds()
    }

    fn improve(&mut self, model: Model, hint: Vec<(Term, i64)>, wanted: &[Term], seconds: f64) -> Option<Attempt> {
        let attempt = self.solver.improve(model, hint, wanted, seconds);
        attempt.map_err(|error| self.link.statistic("cpSatFailure", format!("{:?}", error.to_string()))).ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::member::encode_values;
    use crate::testing::{read, schedule, solve, task, tour};

    fn objectives(model: &Model, solutions: &[Vec<Value>]) -> Vec<Objective> {
        solutions.iter().filter_map(|values| model.objective_of(values)).collect()
    }

    #[test]
    fn it_improves_strictly_up_to_the_optimum_that_complete_search_proves() {
        for model in [schedule(7), tour(7)] {
            let (_, Ending::Exhausted(optimum)) = solve(crate::huub::run, task(model.clone(), &[]), None) else {
                panic!("no proof");
            };
            let (found, ending) = solve(run, task(model.clone(), &["iterations=400", "conflicts=10"]), None);
            let (found, sense) = (objectives(&model, &found), model.goal.sense().unwrap());
            assert!(found.windows(2).all(|pair| sense.is_better(pair[1], pair[0])));
            assert_eq!(found.last().copied(), optimum);
            assert_eq!(ending, Ending::Stopped);
        }
    }

    #[test]
    fn it_reports_only_what_beats_a_hint_or_an_offer() {
        let model = schedule(7);
        let serial: Vec<Value> = (0..8).map(|i| Value::Int(6 * i)).collect();
        let serial = encode_values(&serial);
        let mut hinted = task(model.clone(), &["iterations=5"]);
        (hinted.job.hint, hinted.job.bound) = (Some(serial.clone()), Some(Objective::Int(42)));
        let offered = task(model.clone(), &["iterations=5"]);
        for (found, _) in [solve(run, hinted, None), solve(run, offered, Some((42, &serial)))] {
            assert!(objectives(&model, &found)[0] < Objective::Int(42));
        }
    }

    #[test]
    fn the_first_solution_follows_a_warm_start_and_is_small_where_nothing_bounds_it() {
        let text = "var 1..9: x; var int: y; constraint int_ne(y, 0); solve :: warm_start([x], [6]) satisfy;";
        let (found, _) = solve(run, task(read(text), &[]), None);
        assert_eq!(found, [[Value::Int(6), Value::Int(1)]]);
    }

    #[test]
    fn a_neighbourhood_that_is_searched_out_is_no_proof() {
        let (found, ending) = solve(run, task(schedule(40), &["iterations=12", "conflicts=5"]), None);
        assert!(found.len() > 1);
        assert_eq!(ending, Ending::Stopped);
    }
}
