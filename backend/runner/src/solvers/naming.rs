//! What MiniZinc's `--solver` names.

use anyhow::{Context, Result};
use sunlit_engines::solver::Solver;
use sunlit_system::tool;

use super::{Catalogue, discovery};
use crate::minizinc::{Configuration, MiniZinc};

/// One solver, under each of its names.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NamedSolver {
    /// Its id in a portfolio.
    pub member: String,
    /// Its id in MiniZinc, if that lists it.
    pub listed: Option<String>,
}

impl NamedSolver {
    /// The solver with this id of ours, or this id, tag or solver file of MiniZinc's. `None` stands for the portfolio.
    pub fn find(name: &str, catalogue: &Catalogue, minizinc: Option<&MiniZinc>) -> Result<Option<Self>> {
        let unversioned = name.split('@').next().unwrap_or_default().to_lowercase();
        if matches!(unversioned.as_str(), "default" | "sunlit" | "org.sunlit.sunlit") {
            return Ok(None);
        }
        let listings = minizinc.map_or(&[][..], |minizinc| &minizinc.configurations);
        let with_listing = |member: &Solver| {
            let listed = listings.iter().find(|listed| discovery::member_id(listed) == member.id);
            Some(Self { member: member.id.clone(), listed: listed.map(|listed| listed.id.clone()) })
        };
        let chosen = match catalogue.get(name) {
            Ok(member) => return Ok(with_listing(member)),
            Err(error) => minizinc.and_then(|minizinc| chosen_by(minizinc, name)).ok_or(error)?,
        };
        if chosen.short_id() == "sunlit" {
            return Ok(None);
        }
        let is_chosen = |listed: &&Configuration| {
            listed.id == chosen.id && listed.resolved.executable == chosen.resolved.executable
        };
        // For a tag, MiniZinc may choose a solver that it keeps to itself.
        let is_tagged = |listed: &&Configuration| listed.tags.iter().any(|tag| tag == name);
        let listed =
            listings.iter().find(is_chosen).or_else(|| listings.iter().find(is_tagged)).with_context(|| {
                format!("{name} is not among MiniZinc's solvers; add its folder to `solver_folders` in the settings")
            })?;
        Ok(with_listing(catalogue.get(&discovery::member_id(listed))?))
    }
}

fn chosen_by(minizinc: &MiniZinc, name: &str) -> Option<Configuration> {
    serde_json::from_str(&tool::output(minizinc.command().args(["--solver-json", name]), tool::PATIENCE).ok()?).ok()
}
