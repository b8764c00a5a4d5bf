//! The flat problem as the supervisor holds it.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use anyhow::{Result, anyhow};
use sha2::{Digest, Sha256};
use sunlit_engines::member::{decode_values, encode_values};
use sunlit_engines::solver::{Engine, Solver};
use sunlit_model::check::{self, Coverage, Derivation};
use sunlit_model::flatzinc::write::Shown;
use sunlit_model::flatzinc::{Goal, Model, Value};
use sunlit_model::objective::{Objective, Sense};
use sunlit_model::trust::Demands;
use sunlit_system::files;
use sunlit_system::files::read_flatzinc;

use crate::flatten::bound_objective;
use crate::request::RunOptions;
use crate::source_check::Checker;
use crate::study::names::Names;

/// A solution that has passed its check.
#[derive(Clone, Debug)]
pub struct Solution {
    /// `None` for a satisfaction problem.
    pub objective: Option<Objective>,
    /// One value for every variable of the flat model.
    pub assignment: Vec<Value>,
    /// The reported values, as members exchange them.
    pub values: String,
    /// Whether every constraint could be checked.
    pub checked: bool,
}

/// The neutral model, with what is needed to judge answers to it.
pub struct FlatProblem {
    /// The model.
    pub model: Model,
    /// The file that members read.
    pub path: PathBuf,
    pub(super) demands: Demands,
    as_written: OnceLock<Demands>,
    /// How many values a solution prints.
    pub(super) printed: usize,
    /// What knows the source, if there is one and its names are needed.
    pub(super) source: Option<Arc<Checker>>,
    names: OnceLock<Result<Names>>,
    derivation: OnceLock<Derivation>,
    fingerprint: OnceLock<String>,
}

impl FlatProblem {
    /// Reads the model. With initial bounds, members get a copy in `folder` that has them.
    pub(super) fn load(file: &Path, options: &RunOptions, folder: &Path) -> Result<Self> {
        let mut model = read_flatzinc(file)?;
        let mut path = file.to_path_buf();
        if options.lower_bound.is_some() || options.upper_bound.is_some() || !file.is_file() {
            bound_objective(&mut model, options.lower_bound, options.upper_bound)?;
            path = folder.join("bounded.fzn");
            files::write(&path, model.to_string())?;
            model = read_flatzinc(&path)?;
        }
        Ok(Self {
            demands: Demands::of(&model),
            printed: model.outputs.iter().map(|output| output.value.terms().len()).sum(),
            model,
            path,
            source: None,
            as_written: OnceLock::new(),
            names: OnceLock::new(),
            derivation: OnceLock::new(),
            fingerprint: OnceLock::new(),
        })
    }

    /// A user's own program reads the model itself, so its floats are never scaled.
    pub(super) fn demands_on(&self, solver: &Solver) -> &Demands {
        match solver.engine {
            Engine::Protocol { .. } => self.as_written.get_or_init(|| Demands::as_written(&self.model)),
            _ => &self.demands,
        }
    }

    pub(super) fn derivation(&self) -> &Derivation {
        self.derivation.get_or_init(|| Derivation::new(&self.model))
    }

    /// The first call may have to ask MiniZinc for the members of enums.
    pub(super) fn names(&self) -> Result<&Names> {
        let names = self.names.get_or_init(|| Names::of(&self.model, self.source.clone()));
        names.as_ref().map_err(|error| anyhow!("{error:#}"))
    }

    /// The values that members exchange, from one for each variable.
    pub(super) fn reported(&self, assignment: &[Value]) -> String {
        encode_values(self.derivation().reported().iter().map(|id| &assignment[id.index()]))
    }

    /// The solution with which one of a larger model begins.
    pub(super) fn solution_in(&self, larger: &[Value], checked: bool) -> Solution {
        let assignment = larger[..self.model.variables.len()].to_vec();
        Solution {
            objective: self.model.objective_of(&assignment),
            values: self.reported(&assignment),
            assignment,
            checked,
        }
    }

    /// Completes reported values and checks them against every constraint.
    pub(super) fn check(&self, values: String) -> Result<Solution, String> {
        let reported = decode_values(&values)?;
        let assignment =
            self.derivation().complete(&self.model, &reported).map_err(|violation| violation.to_string())?;
        let coverage = check::verify(&self.model, &assignment).map_err(|violation| violation.to_string())?;
        let objective = self.model.objective_of(&assignment);
        Ok(Solution { objective, assignment, values, checked: matches!(coverage, Coverage::Full) })
    }

    /// A digest of the variables, constraints and objective, but not of the search or the output.
    pub fn fingerprint(&self) -> &str {
        self.fingerprint.get_or_init(|| {
            let (mut digest, mut line) = (Sha256::new(), String::new());
            let mut add = |part: std::fmt::Arguments| {
                line.clear();
                writeln!(line, "{part}").expect("writing to a string cannot fail");
                digest.update(&line);
            };
            self.model.variables.iter().for_each(|variable| add(format_args!("{}", variable.domain)));
            self.model
                .constraints
                .iter()
                .for_each(|constraint| add(format_args!("{}", Shown(&self.model, constraint))));
            if let Goal::Optimize(sense, term) = &self.model.goal {
                add(format_args!("{} {}", *sense == Sense::Minimize, Shown(&self.model, term)));
            }
            digest.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
        })
    }
}
