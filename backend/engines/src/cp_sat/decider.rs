//! CP-SAT at work on one satisfaction problem after another, for explanations.

use anyhow::{Result, anyhow, bail, ensure};
use sunlit_model::capability::Capabilities;
use sunlit_model::check::{self, Coverage, Derivation};
use sunlit_model::flatzinc::{IntSet, Model, Term, Type, Value};
use sunlit_model::lower::{Lowered, Size, lower};
use sunlit_model::trust::Demands;

use super::helper::{Call, Helper, Progress, Status};
use super::parameters;
use super::translate::{Question, Translation, supports, translate};
use crate::solver::{Engine, Solver};

/// Domains are cut here, so that sums do not overflow.
const CLAMP: i64 = 1 << 50;
/// The variables and constraints that decompositions may add, at about a kilobyte each.
const MAX_PIECES: f64 = 2e6;

/// Has a short try at each question. An error means that CP-SAT cannot answer it at all.
pub struct Decider {
    helper: Helper,
    capabilities: Capabilities,
}

/// What one search came to.
#[derive(Default)]
struct Reply {
    is_complete: bool,
    solution: Option<Vec<i64>>,
    core: Vec<i64>,
}

impl Decider {
    /// Starts CP-SAT, which ends with the calling thread.
    pub fn start(solver: &Solver) -> Result<Self> {
        let Engine::CpSat { python } = &solver.engine else { bail!("{} is not CP-SAT", solver.id) };
        Ok(Self { helper: Helper::start(python)?, capabilities: solver.capabilities.clone() })
    }

    /// What ends it from another thread.
    pub fn killer(&self) -> impl FnOnce() + Send + use<> {
        self.helper.killer()
    }

    /// `None` if that was not found out. A solution is checked, and a proof counts only where a member's would.
    pub fn is_satisfiable(&mut self, model: &Model) -> Result<Option<bool>> {
        let (lowered, derivation) = (lowered(model.clone())?, Derivation::new(model));
        let terms = lowered.terms_behind(derivation.reported());
        let translation = translation(&lowered, &terms);
        let reply = self.search(&translation)?;
        if let Some(raw) = reply.solution {
            let numbers = translation.reported.iter().zip(raw).map(|(view, raw)| view.as_constant().unwrap_or(raw));
            let values = lowered.raise(derivation.reported(), &numbers.map(Value::Int).collect::<Vec<_>>());
            let coverage = check::verify(model, &derivation.complete(model, &values)?)?;
            return Ok((coverage == Coverage::Full).then_some(true));
        } else if !reply.is_complete {
            return Ok(None);
        }
        let max_exact = if translation.clamped { CLAMP.unsigned_abs() } else { self.capabilities.max_exact };
        let seen = Capabilities { max_exact, ..self.capabilities.clone() };
        Demands::of(&lowered.model)
            .doubt(&lowered.model, &seen, None)
            .map_or(Ok(Some(false)), |doubt| Err(anyhow!(doubt)))
    }

    /// The positions of some Boolean `assumptions` that it finds cannot all be true. This is not vouched for.
    pub fn core(&mut self, model: Model, assumptions: &[Term]) -> Result<Option<Vec<usize>>> {
        let mut translation = translation(&lowered(model)?, assumptions);
        let views = translation.reported.clone();
        if let Some(position) = views.iter().position(|view| view.as_constant() == Some(0)) {
            return Ok(Some(vec![position]));
        }
        let open = views.iter().filter(|view| view.as_constant().is_none());
        translation.text.extend(open.map(|view| format!(" assumptions:{}", view.variable)));
        let Reply { is_complete, solution, mut core } = self.search(&translation)?;
        core.sort_unstable();
        let is_in_core = |&position: &usize| core.binary_search(&views[position].variable.into()).is_ok();
        Ok((is_complete && solution.is_none()).then(|| (0..views.len()).filter(is_in_core).collect()))
    }

    fn search(&mut self, translation: &Translation) -> Result<Reply> {
        let call = Call {
            parameters: &parameters::for_question(translation),
            reported: &translation.reported.iter().map(|view| view.variable).collect::<Vec<_>>(),
            model: &translation.text,
        };
        let mut reply = Reply::default();
        let status = self.helper.solve(&call, |progress| match progress {
            Progress::Solution(values) => reply.solution = Some(values),
            Progress::Core(literals) => reply.core = literals,
            _ => {}
        })?;
        match status {
            Status::Invalid(reason) => bail!("CP-SAT refused the model: {reason}"),
            status => Ok(Reply { is_complete: matches!(status, Status::Complete), ..reply }),
        }
    }
}

fn lowered(model: Model) -> Result<Lowered> {
    let has_floats = model.variables.iter().any(|variable| variable.domain.ty() == Type::Float);
    ensure!(!has_floats, "CP-SAT has no float variables");
    ensure!(
        Size::of(&model, &supports).pieces <= MAX_PIECES,
        "its global constraints would take gigabytes to decompose"
    );
    Ok(lower(model, &supports)?)
}

fn translation(lowered: &Lowered, reported: &[Term]) -> Translation {
    let (model, wanted) = (&lowered.model, IntSet::UNBOUNDED);
    translate(&Question { model, reported, wanted, hint: Vec::new(), all_solutions: false }, CLAMP)
}
