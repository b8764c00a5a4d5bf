//! The solvers that are loaded as libraries. An option such as `libhighs=FILE` makes a solver one of them;
//! its engine is then MiniZinc's link to the same solver, to fall back on, or else [`Engine::Lns`](super::Engine).

use std::path::Path;

use serde::Deserialize;
use sunlit_model::flatzinc::{Goal, Model};
use sunlit_model::mip::Linearity;

use super::Solver;

const MIP_SEARCH: &str = "method=mip";

/// A solver with a C interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum MipLibrary {
    /// HiGHS 1.12 or later.
    Highs,
    /// SCIP 10.
    Scip,
}

impl MipLibrary {
    /// How its file's name begins, which is also the name of the option that gives the file.
    pub fn stem(self) -> &'static str {
        match self {
            Self::Highs => "libhighs",
            Self::Scip => "libscip",
        }
    }

    fn of_option(option: &str) -> Option<(Self, &Path)> {
        let (name, file) = option.split_once('=')?;
        [Self::Highs, Self::Scip]
            .into_iter()
            .find(|library| library.stem() == name)
            .map(|library| (library, file.as_ref()))
    }
}

impl Solver {
    /// The library that it runs on, and its file.
    pub fn mip_library(&self) -> Option<(MipLibrary, &Path)> {
        self.options.iter().rev().find_map(|option| MipLibrary::of_option(option))
    }

    /// Whether it is our neighbourhood search on mixed integer programs.
    pub fn is_mip_search(&self) -> bool {
        self.options.iter().any(|option| option == MIP_SEARCH)
    }

    /// Why it would be of no use on a model, although it could take its numbers.
    pub fn refusal(&self, model: &Model) -> Option<String> {
        let linearity = self.is_mip_search().then(|| Linearity::of(model))?;
        let reasons = [
            (model.goal == Goal::Satisfy, "the model has no objective"),
            (!linearity.has_integers, "the model has no integers to fix"),
            (!linearity.is_nearly_linear(), "the model is far from linear"),
        ];
        reasons.into_iter().find(|(holds, _)| *holds).map(|(_, reason)| reason.into())
    }

    /// Its options, but for those that choose a library or what to do with it.
    pub(crate) fn own_options(&self) -> Vec<String> {
        let is_ours = |option: &&String| *option == MIP_SEARCH || MipLibrary::of_option(option).is_some();
        self.options.iter().filter(|option| !is_ours(option)).cloned().collect()
    }

    /// The options that MiniZinc's link can take: a library's `NAME=VALUE` parameters are not among them.
    pub(crate) fn flags(&self) -> Vec<String> {
        let is_parameter =
            |option: &&String| self.mip_library().is_some() && !option.starts_with('-') && option.contains('=');
        self.options.iter().filter(|option| !is_parameter(option)).cloned().collect()
    }
}
