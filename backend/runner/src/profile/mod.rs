//! Where a model's size comes from, by line of its source. No solver runs.

mod advice;
mod paths;

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufRead, BufReader};

use anyhow::{Context, Result, bail};
use rustc_hash::FxHashMap;
pub use sunlit_portfolio::profile::{Concern, LineCost, Profile, Remark};
use sunlit_system::files::read_flatzinc;
use sunlit_system::process::Workspace;

use self::advice::Advisor;
use self::paths::{OwnFiles, Spot};
use crate::environment::{Environment, Locations};
use crate::flatten;
use crate::input::Staged;
use crate::request::Request;

impl Request {
    /// Compiles the model with the MiniZinc that `sunlit setup` installed, and says where its size comes from.
    pub fn profile(&self) -> Result<Profile> {
        self.profile_in(&Environment::load(&Locations::default())?)
    }

    /// The same with the MiniZinc and settings of `environment`.
    pub fn profile_in(&self, environment: &Environment) -> Result<Profile> {
        let workspace = Workspace::new()?;
        let (flat, paths) = (workspace.path().join("profile.fzn"), workspace.path().join("profile.paths"));
        let Staged::Source(mut source) = self.model.stage_confined(workspace.path(), self.is_confined)? else {
            bail!("{} is flat already: profile the model that it was compiled from", self.model.title())
        };
        source.arguments.extend(["--output-paths-to-file".into(), paths.clone().into()]);
        flatten::compile(&source, &flat, None, environment, &workspace, None)?;
        let model = read_flatzinc(&flat)?;

        let (mut own_files, mut advisor) = (OwnFiles::new(&self.model, &source)?, Advisor::default());
        let variables: FxHashMap<_, _> = model.variables.iter().map(|variable| (&*variable.name, variable)).collect();
        let mut counts = BTreeMap::<Spot, (usize, usize)>::new();
        // A row has the name of a variable or the position of a constraint, its name in the model, and its path.
        for row in BufReader::new(File::open(paths).context("MiniZinc wrote no paths")?).split(b'\n') {
            let row = row.context("cannot read MiniZinc's paths")?;
            let row = String::from_utf8_lossy(&row);
            let [id, name, path] = row.splitn(3, '\t').collect::<Vec<_>>()[..] else { continue };
            let Some(origin) = own_files.of(path) else { continue };
            if let Some(variable) = variables.get(id) {
                counts.entry(origin.spot).or_default().0 += 1;
                advisor.see_variable(variable, name, origin.spot);
            } else if let Some(constraint) = id.parse().ok().and_then(|index: usize| model.constraints.get(index)) {
                counts.entry(origin.spot).or_default().1 += 1;
                advisor.see_constraint(constraint, origin);
            }
        }
        let (variables, constraints) = (model.variables.len(), model.constraints.len());
        let untraced = counts.values().fold((variables, constraints), |left, traced| {
            (left.0.saturating_sub(traced.0), left.1.saturating_sub(traced.1))
        });
        counts.extend((untraced != (0, 0)).then_some((Spot::default(), untraced)));

        let advice = advisor.advice(&model, &counts, &own_files);
        let cost = |(spot, (variables, constraints)): (Spot, _)| {
            let (file, text) = (own_files.file(spot), own_files.text(spot));
            LineCost::new(file, spot.line, variables, constraints, text)
        };
        let mut lines: Vec<_> = counts.into_iter().map(cost).collect();
        lines.sort_by_key(|line| Reverse(line.variables + line.constraints));
        Ok(Profile::new(variables, constraints, lines, advice))
    }
}
