//! The check against the source: a solution goes back to the user's model as data.
//!
//! MiniZinc's output model turns the flat values into those of the model's decisions. The model is then compiled
//! with these as parameters, so that its constraints are evaluated and not translated. Where that settles nothing,
//! it is compiled with them as fixed variables. A solution fails only where nothing but a fault can explain it.

mod asking;
mod complaint;
mod declarations;
mod items;
mod locating;
mod residue;
mod shape;
mod steps;
mod text;
mod trial;
mod values;

use std::path::PathBuf;
use std::process::Command;
use std::sync::Arc;

use anyhow::{Result, ensure};
use sunlit_model::flatzinc::{Model, Predicate};
use sunlit_model::objective::Objective;

pub use self::declarations::Declaration;
pub use self::items::{Item, Items, Kind};
use self::shape::Floats;
pub use self::shape::{Scalar, Shape};
pub use self::steps::Steps;
pub use self::text::ModelText;
use self::trial::{Rejection, Trial};
use crate::environment::Environment;
use crate::input::Source;

/// Our addition to a model, which makes MiniZinc keep the decisions that are not printed.
pub const KEEPER: &str = "sunlit_keeper";
/// The flag for a compile without optimisations. Unlike `-O0`, it also keeps MiniZinc from rewriting domains.
pub const UNOPTIMISED: &str = "-g";

/// What a check came to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Finding {
    Passed,
    /// What is wrong with the solution.
    Failed(String),
    /// Why it cannot be told.
    Undecided(String),
}

/// What a second look makes of the compiler's claim that a model with floats has no solution.
#[derive(Debug)]
pub enum Review {
    Stands,
    /// It does not arise without optimisations.
    Vanishes,
    /// Why it is no proof.
    Doubtful(String),
}

/// A solution of the flat model.
pub struct Claimed<'a> {
    pub model: &'a Model,
    /// As a FlatZinc solver prints it.
    pub assignments: String,
    pub objective: Option<Objective>,
}

/// Checks solutions of one compile.
pub struct Checker {
    pub text: Arc<ModelText>,
    pub source: Source,
    /// Compiles the source as that compile did, with only the user's own files.
    pub compiler: Command,
    pub output_model: PathBuf,
    /// The run's temporary folder.
    pub folder: PathBuf,
    pub environment: Environment,
}

impl Checker {
    pub fn check(&self, claimed: &Claimed<'_>, steps: &Steps) -> Finding {
        let finding = self.try_to_check(claimed, steps);
        finding.unwrap_or_else(|error| Finding::Undecided(self.source.restore_paths(&format!("{error:#}"))))
    }

    fn try_to_check(&self, claimed: &Claimed<'_>, steps: &Steps) -> Result<Finding> {
        ensure!(self.text.is_unchanged(), "the model's files cannot be read again as they were");
        let folder = tempfile::tempdir_in(&self.folder)?;
        let values = self.decision_values(&claimed.assignments, folder.path(), steps)?;
        let data = |floats| -> Result<String> {
            values.iter().map(|(decision, value)| decision.shape.assignment(&decision.name, value, floats)).collect()
        };
        let (exact, near) = (data(Floats::Exact)?, data(Floats::Near)?);
        let has_floats = exact != near;
        let trial = Trial { checker: self, folder: folder.path(), steps };
        let decisions: Vec<_> = values.iter().map(|(decision, _)| *decision).collect();
        let is_conclusive = |rejection: &Rejection<'_>| {
            rejection.item.is_some_and(|item| !self.text.may_filter(item))
                && self.excuse(rejection, claimed.model, has_floats).is_none()
        };
        let rejection = match trial.as_parameters(&decisions, &exact, claimed.objective) {
            Ok(None) => None,
            Ok(Some(rejection)) if is_conclusive(&rejection) => Some(rejection),
            _ => trial.as_variables(&near, claimed.objective)?,
        };
        let Some(rejection) = rejection else { return Ok(Finding::Passed) };
        ensure!(self.text.is_unchanged(), "the model's files have changed");
        Ok(match self.excuse(&rejection, claimed.model, has_floats) {
            Some(excuse) => Finding::Undecided(format!("{}, but that may be owed to {excuse}", rejection.reason)),
            None => Finding::Failed(rejection.reason),
        })
    }

    /// What else than a fault could make the model reject a solution, which may have float values.
    fn excuse(&self, rejection: &Rejection<'_>, flat: &Model, has_floats: bool) -> Option<String> {
        let Rejection { item, is_residual, .. } = *rejection;
        // A search has room for rounding. The compiler has none, nor have floats that follow from integers.
        let converts = |predicate| matches!(predicate, Predicate::Int2Float | Predicate::ArrayFloatElement);
        let has_room = is_residual && has_floats && !flat.constraints.iter().any(|row| converts(row.predicate));
        let may_round = self.text.may_round(item) || (has_floats && self.text.has_floats(item));
        let rounding = (may_round && !has_room).then(|| "the rounding of floats".into());
        let call = self.text.unsteady_call(item).or(rejection.reads_absent.then(|| "deopt".into()));
        call.map(|call| format!("the call of `{call}`, which treats data differently")).or(rounding)
    }

    /// Looks again at a model that the compiler has refuted.
    pub fn review(&self, steps: &Steps) -> Review {
        let compiled = tempfile::tempdir_in(&self.folder).map_err(Into::into).and_then(|folder| {
            ensure!(self.text.is_unchanged(), "the model's files cannot be read again as they were");
            Trial { checker: self, folder: folder.path(), steps }.without_solution()
        });
        match compiled {
            Ok(None) => Review::Vanishes,
            Ok(Some(Rejection { item, .. })) if !self.text.may_round(item) => Review::Stands,
            Ok(Some(Rejection { reason, .. })) => {
                Review::Doubtful(format!("MiniZinc says that {reason}, but that may be owed to the rounding of floats"))
            }
            Err(error) => Review::Doubtful(format!(
                "MiniZinc says that there is no solution, which may be owed to the rounding of floats, and {error:#}"
            )),
        }
    }

    fn enlist<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.envs(self.compiler.get_envs().filter_map(|(name, value)| Some((name, value?))))
    }
}
