//! Small knowledge bases and requests for tests.

use sunlit_model::objective::{Objective, Sense};

use super::{PlanningInput, Prediction, Predictor, Selector};
use crate::event::Outcome;
use crate::features::Features;
use crate::kb::{Instance, KnowledgeBase, Run};
use crate::metrics::Trace;
use crate::prior::Prior;

/// Satisfaction instances with these solving times of `s1`, `s2`..., whose one feature `x` is their position.
pub fn base_of_times<const SOLVERS: usize>(limit: f64, times: &[[f64; SOLVERS]]) -> KnowledgeBase {
    let instance = |(position, times): (usize, &[f64; SOLVERS])| {
        let outcome = |seconds| if seconds < limit { Outcome::Satisfied } else { Outcome::Unknown };
        let traces = times.iter().map(|&seconds| Trace { outcome: outcome(seconds), seconds, solutions: Vec::new() });
        Instance { features: vec![position as f32], ..instance(&format!("p{position}"), limit, traces) }
    };
    let instances = times.iter().enumerate().map(instance).collect();
    KnowledgeBase { feature_names: vec!["x".into()], instances, ..KnowledgeBase::default() }
}

/// An instance to minimise, on which each solver finds one solution and proves nothing.
pub fn optimisation_instance(name: &str, limit: f64, solutions: &[(f64, i64)]) -> Instance {
    let trace = |&(time, value): &(f64, i64)| Trace {
        outcome: Outcome::Satisfied,
        seconds: limit,
        solutions: vec![(time, Objective::Int(value))],
    };
    Instance { sense: Some(Sense::Minimize), ..instance(name, limit, solutions.iter().map(trace)) }
}

fn instance(name: &str, limit: f64, traces: impl Iterator<Item = Trace>) -> Instance {
    let runs = traces.zip(1..).map(|(trace, number)| Run::bare(&format!("s{number}"), limit, trace)).collect();
    Instance { name: name.into(), problem: name.into(), features: vec![0.0], runs, ..Instance::default() }
}

/// A request with defaults. An empty portfolio stands for the base's solvers.
pub struct Ask {
    pub x: f64,
    pub sense: Option<Sense>,
    pub portfolio: &'static [&'static str],
    pub parallel: &'static [&'static str],
    pub cores: usize,
    pub seconds: f64,
    pub k: Option<usize>,
    pub backup: Option<&'static str>,
    pub selector: Selector,
}

impl Default for Ask {
    fn default() -> Self {
        let (sense, k, backup, selector) = (None, None, None, Selector::Default);
        Self { x: 0.0, sense, portfolio: &[], parallel: &[], cores: 1, seconds: 100.0, k, backup, selector }
    }
}

impl Ask {
    pub fn predict(&self, base: &KnowledgeBase) -> Prediction {
        self.foresee(base).0
    }

    pub fn foresee(&self, base: &KnowledgeBase) -> (Prediction, Prior) {
        let owned = |ids: &[&str]| ids.iter().map(|id| id.to_string()).collect::<Vec<_>>();
        let measured = base.members().into_iter().filter(|member| member.threads == 1).map(|member| member.solver);
        let portfolio = if self.portfolio.is_empty() { measured.collect() } else { owned(self.portfolio) };
        let features: Features = [("x".to_owned(), self.x)].into_iter().collect();
        let Self { sense, cores, seconds, k, backup, selector, .. } = *self;
        let (features, portfolio, parallel) = (&features, &portfolio, &owned(self.parallel));
        Predictor::new(base).foresee(&PlanningInput {
            features,
            sense,
            portfolio,
            parallel,
            cores,
            seconds,
            k,
            backup,
            selector,
        })
    }

    /// The schedule as text: `|` between cores and `,` between slots.
    pub fn plan(&self, base: &KnowledgeBase) -> String {
        let core = |slots: &Vec<crate::schedule::Slot>| {
            slots.iter().map(|slot| format!("{} {:.0}", slot.solver, slot.seconds)).collect::<Vec<_>>().join(", ")
        };
        self.predict(base).schedule.cores.iter().map(core).collect::<Vec<_>>().join(" | ")
    }
}
