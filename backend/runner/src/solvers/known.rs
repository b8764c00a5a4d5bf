//! The facts in `catalogue.toml`.

use std::sync::LazyLock;

use serde::Deserialize;
use sunlit_engines::solver::{AcceptedSearch, MipLibrary};
use sunlit_model::capability::Capabilities;
use sunlit_portfolio::run::Member;

use crate::minizinc::Configuration;

pub static KNOWN: LazyLock<Known> =
    LazyLock::new(|| toml::from_str(include_str!("catalogue.toml")).expect("the embedded catalogue is valid"));

/// The catalogue's solvers as the state machine sees them, whether or not they are installed.
pub fn known_members() -> Vec<Member> {
    let member = |entry: &Entry| Member {
        engine: entry.base().id.clone(),
        ..Member::new(&entry.id, entry.capabilities.clone())
    };
    KNOWN.solver.iter().map(member).collect()
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Known {
    /// The short ids of MiniZinc "solvers" that are tools, or Sunlit itself.
    pub never: Vec<String>,
    /// Strongest first.
    pub solver: Vec<Entry>,
    /// For a solver that has no entry.
    pub unknown: Entry,
    /// For one that has no entry and is tagged `mip`.
    pub unknown_mip: Entry,
}

/// The engines that need no MiniZinc.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Builtin {
    Huub,
    Lns,
    CpSat,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entry {
    #[serde(default)]
    pub id: String,
    pub builtin: Option<Builtin>,
    /// The library of the `ortools` package that it runs on. MiniZinc's copy is then only a fallback.
    pub library: Option<MipLibrary>,
    /// An earlier entry, of which this is another setting and without which it is not used.
    pub variant_of: Option<String>,
    /// The parameters of a built-in engine, before the user's.
    #[serde(default)]
    pub options: Vec<String>,
    /// The version of a linked-in solver.
    pub version: Option<String>,
    /// The short ids under which MiniZinc lists it.
    #[serde(default)]
    pub listed_as: Vec<String>,
    /// Whether `sunlit setup` installs it, so that its absence is worth a mention.
    #[serde(default)]
    pub from_setup: bool,
    #[serde(default)]
    pub free_search: bool,
    #[serde(default)]
    pub synthesized_search: bool,
    pub capabilities: Capabilities,
    /// The limits of MiniZinc's copy, where ours is built in.
    pub listed_capabilities: Option<Capabilities>,
    #[serde(default)]
    pub arguments: Vec<String>,
    /// The beginnings of the versions that the table of natives under its id fits.
    #[serde(default)]
    pub natives_fit: Vec<String>,
    #[serde(default)]
    pub search: AcceptedSearch,
    #[serde(default)]
    pub refutations: Vec<String>,
}

impl Entry {
    /// The entry of the solver itself, of which this may be a variant.
    pub fn base(&self) -> &Self {
        KNOWN.solver.iter().find(|other| Some(&other.id) == self.variant_of.as_ref()).unwrap_or(self)
    }
}

impl Known {
    /// The entry that describes a solver of MiniZinc's.
    pub fn entry_for(&self, listed: &Configuration) -> &Entry {
        let short_id = listed.short_id();
        let fallback = if listed.tags.iter().any(|tag| tag == "mip") { &self.unknown_mip } else { &self.unknown };
        self.solver.iter().find(|entry| entry.listed_as.contains(&short_id)).unwrap_or(fallback)
    }
}
