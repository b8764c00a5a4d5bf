//! Which options go together.

use anyhow::{Result, bail, ensure};

use super::{PortfolioOptions, Request, RunOptions, StudyOptions};

pub const MAX_CORES: usize = 4096;
const MAX_ALTERNATIVES: usize = 1000;
/// About thirty years, which no clock arithmetic overflows on.
pub const MAX_SECONDS: f64 = 1e9;

impl Request {
    /// Refuses options that a run would refuse whatever its model.
    pub fn validate_study(&self) -> Result<()> {
        ensure!(
            !self.explain || self.options.study.keep.is_empty(),
            "--explain cannot be used with --keep: it names constraints of the model only"
        );
        self.options.validate_study()
    }
}

impl RunOptions {
    /// Whether the run needs to know the model's decisions by name.
    pub(crate) fn needs_names(&self) -> bool {
        self.save.is_some() || self.study.start_from.is_some()
    }

    /// Refuses values that are out of range, and options that contradict each other.
    pub(crate) fn validate_study(&self) -> Result<()> {
        validate(&self.tuning)?;
        let StudyOptions { stall, start_from, fewest_changes, keep, diverse, deterministic, work_limit, .. } =
            &self.study;
        for (flag, amount) in [("--stall", stall), ("--work-limit", work_limit)] {
            let is_in_range = amount.is_none_or(|amount| amount > 0.0 && amount <= MAX_SECONDS);
            ensure!(is_in_range, "{flag} must be above 0 and at most {MAX_SECONDS}");
        }
        ensure!(
            diverse.is_none_or(|count| (1..=MAX_ALTERNATIVES).contains(&count)),
            "--diverse must be 1 to {MAX_ALTERNATIVES}"
        );
        let start = ("--start-from", start_from.is_some());
        let fewest = ("--fewest-changes", *fewest_changes);
        let varied = ("--diverse", diverse.is_some());
        let repeatable = ("--deterministic", *deterministic);
        let needs = [
            (fewest, start),
            (("--keep", !keep.is_empty()), start),
            (("--work-limit", work_limit.is_some()), repeatable),
        ];
        if let Some(((flag, _), (needed, _))) = needs.iter().find(|(flag, needed)| flag.1 && !needed.1) {
            bail!("{flag} needs {needed}");
        }
        let contradictions = [
            (start, ("--resume", self.resume.is_some()), "each names a solution to start from"),
            (varied, fewest, "one asks for many differences and the other for few"),
            (varied, ("-a or -n", self.wanted_solutions() > 1), "each says which solutions to print"),
            (repeatable, ("--stall", stall.is_some()), "seconds depend on the load; use --work-limit"),
            (repeatable, ("--plan", self.plan.is_some()), "a schedule is in seconds"),
            (repeatable, ("--confirm", self.tuning.confirm), "a deterministic run ends at its first proof"),
        ];
        match contradictions.iter().find(|(one, other, _)| one.1 && other.1) {
            Some(((one, _), (other, _), reason)) => bail!("{one} cannot be used with {other}: {reason}"),
            None => Ok(()),
        }
    }
}

fn validate(tuning: &PortfolioOptions) -> Result<()> {
    ensure!(tuning.parallel.is_none_or(|cores| cores <= MAX_CORES), "--parallel must be at most {MAX_CORES}");
    ensure!(tuning.neighbours != Some(0), "--neighbours must be at least 1");
    ensure!(tuning.gap.is_none_or(|gap| (0.0..=1.0).contains(&gap)), "--gap is a share from 0 to 1, such as 0.01");
    for (name, seconds) in [("--wait", tuning.wait), ("--restart", tuning.restart)] {
        ensure!(seconds.is_none_or(is_duration), "{name} must be 0 to {MAX_SECONDS} seconds");
    }
    Ok(())
}

pub fn is_duration(seconds: f64) -> bool {
    (0.0..=MAX_SECONDS).contains(&seconds)
}
