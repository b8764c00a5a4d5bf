//! One attempt in one worker. Our own searches pause often, since only then does a worker hear anything.

use anyhow::{Context, Result, bail};
use sunlit_exchange::protocol::{Ending, Report, SPECIALIST, decode_values, encode_values};
use sunlit_improve::LocalSearch;
use sunlit_improve::lns::{Host, NeighbourhoodSearch, Offer, Outset, Terrain};
use sunlit_model::bounds;
use sunlit_model::check::Derivation;
use sunlit_model::flatzinc::{self, Model, Predicate, Value};
use sunlit_model::objective::Objective;
use sunlit_model::structure::Structure;

use crate::messages::{Assignment, Port};
use crate::outside;
use crate::portfolio::Entrant;

/// The seconds of search between two pauses.
const STRETCH: f64 = 0.02;

/// Searches to the end, and reports that too. An error is why the attempt failed.
pub async fn attempt(assignment: &Assignment, flat_zinc: &str, port: &impl Port) -> Result<()> {
    let (conduit, solver) = (Conduit(port), Entrant::named(&assignment.solver).context("there is no such solver")?);
    let began = port.seconds();
    let mut model = flatzinc::read(flat_zinc.as_bytes())?;
    let derivation = Derivation::new(&model);
    bounds::tighten(&mut model);
    let ending = match &solver.minizinc {
        Some(options) => outside::search(model, derivation.reported(), (solver, options), assignment, port).await?,
        None if solver.id == "local" => conduit.move_locally(&model, &derivation, assignment, began).await?,
        None => conduit.search_neighbourhoods(model, &derivation, assignment).await?,
    };
    conduit.tell(Report::End(ending));
    Ok(())
}

/// A port that speaks in reports and solutions.
struct Conduit<'a, P>(&'a P);

impl<P: Port> Host for Conduit<'_, P> {
    fn seconds(&self) -> f64 {
        self.0.seconds()
    }

    fn take_offer(&self) -> Option<Offer> {
        let Report::Solution { objective, values } = self.0.take_offer()?.parse().ok()? else { return None };
        Some(Offer { objective: objective?, values: decode_values(&values).ok()? })
    }

    fn report(&self, objective: Option<Objective>, values: Vec<Value>) {
        self.tell(Report::Solution { objective, values: encode_values(&values) });
    }
}

impl<P: Port> Conduit<'_, P> {
    fn tell(&self, report: Report) {
        self.0.send(&report.to_string());
    }

    /// Takes steps until one says that no more are of use.
    async fn repeat(&self, mut step: impl FnMut() -> bool) -> Ending {
        self.tell(Report::Ready);
        let mut paused = self.seconds();
        while step() {
            if self.seconds() > paused + STRETCH {
                self.0.pause().await;
                paused = self.seconds();
            }
        }
        Ending::Stopped
    }

    async fn search_neighbourhoods(
        &self,
        model: Model,
        derivation: &Derivation,
        assignment: &Assignment,
    ) -> Result<Ending> {
        let (terrain, mut outset) = (Terrain::new(model, derivation.reported().to_vec())?, Outset::default());
        (outset.seed, outset.bound, outset.hint) = (assignment.seed, assignment.bound, hint(assignment));
        let mut search = NeighbourhoodSearch::new(&terrain, self, outset);
        Ok(self.repeat(|| search.advance()).await)
    }

    async fn move_locally(
        &self,
        model: &Model,
        derivation: &Derivation,
        assignment: &Assignment,
        began: f64,
    ) -> Result<Ending> {
        if let Some(unknown) = model.constraints.iter().find(|c| matches!(c.predicate, Predicate::Unknown(_))) {
            bail!("it does not know the constraint `{}`", model.predicate_name(unknown.predicate));
        }
        let structure = Structure::of(model);
        let (mut search, mut hint) = (LocalSearch::new(model, &structure, assignment.seed), hint(assignment));
        let mut is_specialist = false;
        let mut claim = |covers: bool| {
            if std::mem::replace(&mut is_specialist, covers) != covers {
                self.tell(Report::Statistic(SPECIALIST.into(), covers.to_string()));
            }
        };
        claim(search.covers_model());
        let step = || {
            if let Some(values) = self.take_offer().map(|offer| offer.values).or(hint.take())
                && let Ok(solution) = derivation.complete(model, &values)
            {
                search.adopt(&solution);
            }
            if let Some(solution) = search.advance_at(self.seconds() - began, assignment.seconds) {
                let values = derivation.reported().iter().map(|id| solution[id.index()].clone());
                self.report(model.objective_of(&solution), values.collect());
            }
            claim(search.covers_model());
            !search.is_finished()
        };
        Ok(self.repeat(step).await)
    }
}

fn hint(assignment: &Assignment) -> Option<Vec<Value>> {
    decode_values(assignment.hint.as_ref()?).ok()
}
