//! Races contestants on a set of instances, one run at a time so that each has its cores to itself.

mod best_known;
mod cluster;
mod contestant;
mod hindsight;
mod report;
mod results;
mod run;
mod stream;

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Result, ensure};
use sunlit_portfolio::race::Heat;

pub(crate) use self::best_known::BestKnownTable;
pub use self::contestant::{Contestant, Program};
pub(crate) use self::hindsight::{BetterOf, open_instances};
pub use self::report::{Format, Report};
pub use self::results::{Conditions, Fault, RunResult};
use sunlit_runner::environment::{Environment, Locations};

use crate::instances::InstanceFiles;
use crate::journal::{Journal, fingerprint};

/// What to race.
pub struct Race<'a> {
    /// With distinct names.
    pub contestants: &'a [Contestant],
    /// In the order to run them in.
    pub instances: &'a [InstanceFiles],
    /// What every run is given.
    pub conditions: Conditions,
    /// Where MiniZinc and the solvers are.
    pub environment: &'a Locations,
}

impl Race<'_> {
    /// Makes the runs that the results file lacks, and returns all its results on these instances.
    pub fn run(&self, file: &Path) -> Result<Vec<RunResult>> {
        self.check_contestants()?;
        let (mut journal, mut results) = Journal::<RunResult>::open(file)?;
        for earlier in &results {
            let (name, file) = (&earlier.contestant.name, file.display());
            let (then, now) = (earlier.conditions, self.conditions);
            ensure!(then == now, "{file} holds runs of {then}, not {now}: name another file with --results");
            let changed = |other: &Contestant| other.name == *name && *other != earlier.contestant;
            ensure!(!self.contestants.iter().any(changed), "`{name}` means something else in {file}: use another name");
        }

        // A program may be executable without being readable.
        let builds: Vec<_> = self.contestants.iter().map(|contestant| contestant.program.build().ok()).collect();
        let entrants: Vec<_> = self.contestants.iter().zip(&builds).collect();
        if !self.instances.is_empty() {
            warn_of_other_builds(file, &results, &entrants);
        }
        let mut done: BTreeSet<_> =
            results.iter().map(|run| (run.fingerprint.clone(), run.contestant.name.clone())).collect();
        let fingerprints =
            self.instances.iter().map(|instance| fingerprint(&instance.files)).collect::<Result<Vec<_>>>()?;
        let mut pending = Vec::new();
        for (instance, fingerprint) in self.instances.iter().zip(&fingerprints) {
            let missing = entrants.iter().filter(|(each, _)| done.insert((fingerprint.clone(), each.name.clone())));
            pending.extend(missing.map(|&entrant| (instance, fingerprint, entrant)));
        }
        for (number, &(instance, fingerprint, entrant @ (contestant, _))) in (1..).zip(&pending) {
            let known = results.iter().filter(|run| run.fingerprint == *fingerprint).find_map(|run| run.sense);
            let result = run::run(self, entrant, instance, fingerprint, known)?;
            journal.append(&result)?;
            eprintln!("[{number}/{}] {}  {}  {}", pending.len(), instance.name, contestant.name, summary(&result));
            results.push(result);
        }
        results.retain(|result| fingerprints.contains(&result.fingerprint));
        Ok(results)
    }

    /// A mistake in a contestant would otherwise be recorded as a failure on every instance.
    fn check_contestants(&self) -> Result<()> {
        let mut names = BTreeSet::new();
        for Contestant { name, program } in self.contestants {
            ensure!(names.insert(name), "two contestants are called `{name}`");
            match program {
                Program::Command(words) => {
                    ensure!(!self.conditions.cpu_clock, "--cpu-clock cannot time the outside command `{name}`");
                    ensure!(which::which(&words[0]).is_ok(), "`{name}` runs {}, which is not a program", words[0]);
                }
                Program::Sunlit(words) => {
                    run::request(name, words).map(drop)?;
                    if let Some([_, ids]) = words.windows(2).find(|pair| pair[0] == "--portfolio")
                        && !words.iter().any(|word| word == "--settings")
                    {
                        let ids: Vec<_> = ids.split(',').map(String::from).collect();
                        Environment::load(self.environment)?.catalogue()?.select(&ids)?;
                    }
                }
            }
        }
        Ok(())
    }
}

fn warn_of_other_builds(file: &Path, results: &[RunResult], entrants: &[(&Contestant, &Option<String>)]) {
    for &(contestant, build) in entrants {
        let others = results.iter().filter(|run| run.contestant == *contestant && run.build != *build).count();
        if others > 0 {
            eprintln!(
                "warning: {} holds runs of `{}` by another build ({others}), which are not repeated: to measure this build, use another name or --results",
                file.display(),
                contestant.name
            );
        }
    }
}

fn summary(result: &RunResult) -> String {
    let alone = Heat {
        instance: String::new(),
        problem: String::new(),
        sense: result.sense,
        traces: vec![result.trace.clone()],
    };
    let marks = alone.marks(std::slice::from_ref(&result.contestant.name), result.conditions.seconds());
    let faults = result.faults.iter().map(|fault| format!("  ({})", fault.kind));
    std::iter::once(report::describe(&marks[0])).chain(faults).collect()
}
