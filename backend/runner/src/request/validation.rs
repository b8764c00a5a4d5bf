//! Which options go together.

use anyhow::{Result, bail, ensure};

use super::{Request, RunOptions, StudyOptions};

const MAX_ALTERNATIVES: usize = 1000;
/// About thirty years, which no clock arithmetic overflows on.
const MAX_AMOUNT: f64 = 1e9;

impl Request {
    /// Refuses a study's options that a run would refuse whatever its model.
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
        let StudyOptions { stall, start_from, fewest_changes, keep, diverse, deterministic, work_limit, .. } =
            &self.study;
        for (flag, amount) in [("--stall", stall), ("--work-limit", work_limit)] {
            let is_in_range = amount.is_none_or(|amount| amount > 0.0 && amount <= MAX_AMOUNT);
            ensure!(is_in_range, "{flag} must be above 0 and at most {MAX_AMOUNT}");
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
