//! What JavaScript can call. Results are plain objects, shaped like the command line's JSON.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::BTreeMap;

use serde::Serialize;
use sunlit_frontend::analysis::{KnowledgeFacts, MOST_CORES, ModelFacts, Options};
use sunlit_shared::api::OfferedSolver;
use sunlit_shared::features;
use sunlit_shared::preview::{Planner, Subject};
use sunlit_shared::run::{Config, Policy, Survey};
use sunlit_shared::select::{Predictor, Selector};
use sunlit_shared::source::SourceFile;
use sunlit_shared::structure::Structure;
use sunlit_shared::{bounds, flatzinc, kb, library, search, xcsp};
use wasm_bindgen::prelude::*;

use crate::catalogue;

type Answer = Result<JsValue, JsError>;

fn plain(value: &impl Serialize) -> Answer {
    Ok(value.serialize(&serde_wasm_bindgen::Serializer::json_compatible())?)
}

type Base = Cow<'static, kb::KnowledgeBase>;

self_cell::self_cell!(
    struct Prepared {
        owner: Base,
        #[not_covariant]
        dependent: Predictor,
    }
);

/// Measured runs of solvers, ready to predict from.
#[wasm_bindgen]
pub struct KnowledgeBase(Prepared);

#[wasm_bindgen]
impl KnowledgeBase {
    /// Reads a knowledge base file, or else takes the shipped one.
    #[wasm_bindgen(constructor)]
    pub fn new(bytes: Option<Vec<u8>>) -> Result<KnowledgeBase, JsError> {
        let base = match bytes {
            Some(bytes) => Cow::Owned(kb::KnowledgeBase::from_bytes(&bytes)?),
            None => Cow::Borrowed(kb::KnowledgeBase::embedded()),
        };
        Ok(Self(Prepared::new(base, |base| Predictor::new(base))))
    }

    /// `{instances, problems, solvers: [{id, parallel}], portfolio: [{id, parallel}]}`
    pub fn describe(&self) -> Answer {
        let base = self.0.borrow_owner();
        plain(&KnowledgeFacts {
            instances: base.instances.len(),
            problems: base.problems().len(),
            solvers: self.solvers(),
            portfolio: catalogue::portfolio(&self.solvers()),
        })
    }

    fn solvers(&self) -> Vec<OfferedSolver> {
        let mut parallel = BTreeMap::<String, bool>::new();
        for member in self.0.borrow_owner().members() {
            *parallel.entry(member.solver).or_default() |= member.threads > 1;
        }
        parallel.into_iter().map(|(id, parallel)| OfferedSolver { id, parallel }).collect()
    }
}

/// A model that has been read from FlatZinc.
#[wasm_bindgen]
pub struct FlatModel {
    model: flatzinc::Model,
    ozn: String,
    subject: OnceCell<Subject>,
}

#[wasm_bindgen]
impl FlatModel {
    /// Reads FlatZinc. With MiniZinc's .ozn file too, the search is explained in the model's own names.
    #[wasm_bindgen(constructor)]
    pub fn new(flat_zinc: &str, ozn: Option<String>) -> Result<FlatModel, JsError> {
        Ok(Self {
            model: flatzinc::read(flat_zinc.as_bytes())?,
            ozn: ozn.unwrap_or_default(),
            subject: OnceCell::new(),
        })
    }

    /// `{variables, constraints, sense}`
    pub fn describe(&self) -> Answer {
        let model = &self.model;
        plain(&ModelFacts {
            variables: model.variables.len(),
            constraints: model.constraints.len(),
            sense: model.goal.sense(),
        })
    }

    /// The static features, by name.
    pub fn features(&self) -> Answer {
        plain(&features::all_static(&self.model))
    }

    /// The schedule and its reasons, for `{cores, seconds, k?, selector?, solvers?}`.
    pub fn predict(&self, knowledge: &KnowledgeBase, options: JsValue) -> Answer {
        let Options { cores, seconds, k, selector, solvers, is_selection } = serde_wasm_bindgen::from_value(options)?;
        let is_duration = seconds.is_finite() && seconds > 0.0;
        if !(1..=MOST_CORES).contains(&cores) || !is_duration || k == Some(0) {
            return Err(JsError::new(&format!(
                "`cores` must be from 1 to {MOST_CORES}, and `seconds` and `k` above 0"
            )));
        }
        let solvers = solvers.unwrap_or_else(|| catalogue::portfolio(&knowledge.solvers()));
        if solvers.is_empty() {
            return Err(JsError::new("there is no solver to choose from"));
        }
        let policy = if selector == Selector::Sunny { Policy::Sunny } else { Policy::default() };
        let config = Config {
            time_limit: Some(seconds),
            policy,
            always_predict: policy != Policy::Sunny && !is_selection,
            ..Config::new(cores, solvers.iter().map(catalogue::member).collect())
        };
        let preview = knowledge.0.with_dependent(|_, predictor| {
            let mut planner = Planner::new(predictor, &config);
            (planner.k, planner.selector) = (k, selector);
            planner.preview(self.subject())
        });
        plain(&preview.ok_or_else(|| JsError::new("none of these solvers can take this model"))?)
    }

    fn subject(&self) -> &Subject {
        self.subject.get_or_init(|| {
            let mut survey = Survey::of(&self.model);
            survey.has_specialist = sunlit_improve::has_specialist(&self.model);
            Subject::new(&self.model, features::structural(&self.model), survey)
        })
    }

    /// The routes, schedules and assignments that the model is about, a line each.
    pub fn structure(&self) -> Vec<String> {
        let mut model = self.model.clone();
        search::restore_names(&mut model, &self.ozn);
        bounds::tighten(&mut model);
        Structure::of(&model).describe(&model)
    }

    /// The synthesised search and its reasons.
    pub fn search(&self) -> Answer {
        let mut model = self.model.clone();
        search::restore_names(&mut model, &self.ozn);
        plain(&search::synthesize(&model))
    }
}

/// An XCSP instance, which may be compressed, as MiniZinc.
#[wasm_bindgen(js_name = convertXcsp)]
pub fn convert_xcsp(bytes: &[u8]) -> Result<String, JsError> {
    Ok(xcsp::convert(bytes)?.minizinc)
}

/// The MiniZinc library to flatten with, as `[{name, text}]`.
#[wasm_bindgen(js_name = neutralLibrary)]
pub fn neutral_library() -> Answer {
    let files = library::neutral().map(|(name, text)| SourceFile { name: name.into(), text: text.into() });
    plain(&files.collect::<Vec<_>>())
}
