//! The features of instances on disk: flattening them, probing them with Gecode and writing the values.

mod dynamic;
mod formats;

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use clap::ValueEnum;
use clap::builder::PossibleValue;
pub use formats::{Format, Row};
use sunlit_engines::solver::Solver;
use sunlit_portfolio::features::{self, Features, Selection};
use sunlit_runner::environment::Environment;
use sunlit_runner::flatten;
use sunlit_runner::input::{FileKind, Inputs};
use sunlit_system::files;

use crate::flags::ModelArgs;

/// Which features to compute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum FeatureSet {
    /// The paper's 155: the static ones, and 11 from a 2 s run of Gecode
    All,
    /// The paper's 144 that need no solver
    Static,
    /// The 120 static ones that need no graph
    OnePass,
    /// The 95 of the mzn2feat program, with its conventions
    Mzn2feat,
}

/// A set as the command line names it: one of the papers', or our own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SetName {
    Published(FeatureSet),
    Structural,
}

impl ValueEnum for SetName {
    fn value_variants<'a>() -> &'a [Self] {
        use {FeatureSet::*, SetName::*};
        &[Published(All), Published(Static), Published(OnePass), Published(Mzn2feat), Structural]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let help = "The one-pass ones, and 19 of structure, linearity and size: what a solve uses";
        match self {
            Self::Published(set) => set.to_possible_value(),
            Self::Structural => Some(PossibleValue::new("structural-1").help(help)),
        }
    }
}

/// Computes one set of features for any number of instances.
pub struct Extractor<'a> {
    environment: &'a Environment,
    /// `None` for our own set.
    selection: Option<Selection>,
    flatten_limit: Option<Duration>,
    /// Present if the dynamic features are wanted.
    gecode: Option<Solver>,
}

impl<'a> Extractor<'a> {
    /// Fails if the set needs Gecode and there is none.
    pub fn new(set: FeatureSet, flatten_limit: Option<Duration>, environment: &'a Environment) -> Result<Self> {
        let selection = match set {
            FeatureSet::All | FeatureSet::Static => Selection::Static,
            FeatureSet::OnePass => Selection::OnePass,
            FeatureSet::Mzn2feat => Selection::Mzn2feat,
        };
        let gecode = (set == FeatureSet::All).then(|| environment.catalogue()?.get("gecode").cloned());
        let gecode = gecode.transpose().context("the dynamic features need Gecode; `--set static` leaves them out")?;
        Ok(Self { environment, selection: Some(selection), flatten_limit, gecode })
    }

    pub(crate) fn named(set: SetName, flatten_limit: Option<Duration>, environment: &'a Environment) -> Result<Self> {
        match set {
            SetName::Published(set) => Self::new(set, flatten_limit, environment),
            SetName::Structural => Ok(Self { environment, selection: None, flatten_limit, gecode: None }),
        }
    }

    /// The features of one instance. `warn` hears why the dynamic ones are missing, if they are.
    pub fn extract(&self, instance: &ModelArgs, warn: impl FnOnce(String)) -> Result<Features> {
        let instance = &Inputs::from(instance.clone());
        if let ([file], FileKind::FlatZinc) = (&instance.files[..], instance.kind()?) {
            return self.of_flatzinc(file, 0.0, warn);
        }
        let flat = flatten::flatten_to_file(instance, self.environment, self.flatten_limit)?;
        self.of_flatzinc(&flat.path, flat.seconds, warn)
    }

    /// The same for an instance that was flattened to `file` in `flatten_seconds`.
    pub fn of_flatzinc(&self, file: &Path, flatten_seconds: f64, warn: impl FnOnce(String)) -> Result<Features> {
        let Some(selection) = self.selection else { return Ok(features::structural(&files::read_flatzinc(file)?)) };
        let (started, shown) = (Instant::now(), file.display());
        let bytes = files::read(file)?;
        let mut features = features::of_flatzinc(&bytes, selection).with_context(|| shown.to_string())?;
        drop(bytes);
        if let Some(gecode) = &self.gecode {
            features.set("dy_fzn_time", flatten_seconds);
            features.set("dy_static_time", started.elapsed().as_secs_f64());
            let search = dynamic::probe(gecode, file);
            let search = search.inspect_err(|cause| warn(format!("Gecode gave no statistics: {cause:#}")));
            dynamic::describe(search.ok(), &mut features);
            features.set("dy_tot_time", flatten_seconds + started.elapsed().as_secs_f64());
        }
        Ok(features)
    }
}
