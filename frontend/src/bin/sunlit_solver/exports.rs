//! What the workers call. Messages pass as JSON, in which integers keep all their digits.

use sunlit_exchange::protocol::decode_values;
use sunlit_picture::{Painter, Requests};
use sunlit_shared::check::Derivation;
use sunlit_shared::flatzinc::{self, Model, Value, write};
use sunlit_shared::library;
use sunlit_shared::source::SourceFile;
use wasm_bindgen::prelude::*;

type Json = Result<String, JsError>;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance)]
    fn now() -> f64;

    /// `Surroundings` in `js/solving/member.worker.ts`.
    pub type Surroundings;

    #[wasm_bindgen(method)]
    fn tell(this: &Surroundings, line: &str);

    #[wasm_bindgen(method, js_name = takeOffer)]
    fn offer(this: &Surroundings) -> Option<String>;

    #[wasm_bindgen(method)]
    async fn rest(this: &Surroundings);

    #[wasm_bindgen(method)]
    fn solve(this: &Surroundings, model: &str, options: &str);

    #[wasm_bindgen(method)]
    async fn hear(this: &Surroundings) -> JsValue;
}

fn seconds() -> f64 {
    now() / 1000.0
}

impl sunlit_browser::Port for Surroundings {
    fn seconds(&self) -> f64 {
        seconds()
    }

    fn send(&self, line: &str) {
        self.tell(line);
    }

    fn take_offer(&self) -> Option<String> {
        self.offer()
    }

    async fn pause(&self) {
        self.rest().await;
    }

    fn start_minizinc(&self, model: &str, options: &str) {
        self.solve(model, options);
    }

    async fn hear_minizinc(&self) -> String {
        self.hear().await.as_string().unwrap_or_default()
    }
}

/// Carries out one attempt. It rejects with the reason if that fails.
#[wasm_bindgen]
pub async fn attempt(assignment: String, flat_zinc: String, surroundings: Surroundings) -> Result<(), JsError> {
    let outcome = sunlit_browser::attempt(&serde_json::from_str(&assignment)?, &flat_zinc, &surroundings).await;
    outcome.map_err(|error| JsError::new(&format!("{error:#}")))
}

/// The state machine of a run, whose time begins now.
#[wasm_bindgen]
pub struct Podium(sunlit_browser::Conductor);

#[wasm_bindgen]
impl Podium {
    /// `limit` is in seconds.
    #[wasm_bindgen(constructor)]
    pub fn new(cores: usize, limit: f64, left_out: Vec<String>) -> Self {
        let began = seconds();
        Self(sunlit_browser::Conductor::new(cores, limit, &left_out, move || seconds() - began))
    }

    /// The orders for a list of news.
    pub fn hear(&mut self, news: &str) -> Json {
        Ok(serde_json::to_string(&self.0.hear(serde_json::from_str(news)?))?)
    }

    /// The seconds within which it must hear again.
    pub fn patience(&self) -> Option<f64> {
        self.0.patience()
    }
}

/// Turns the reported values of solutions into drawings, and into data for MiniZinc's output model.
#[wasm_bindgen]
pub struct Presenter {
    model: Model,
    derivation: Derivation,
    painter: Painter,
    requests: Requests,
}

#[wasm_bindgen]
impl Presenter {
    /// `traces` are the lines that the compiler traced.
    #[wasm_bindgen(constructor)]
    pub fn new(flat_zinc: &str, ozn: &str, sources: Vec<String>, traces: Vec<String>) -> Result<Presenter, JsError> {
        let (model, mut requests) = (flatzinc::read(flat_zinc.as_bytes())?, Requests::default());
        traces.iter().for_each(|line| requests.hear(line));
        let (derivation, painter) = (Derivation::new(&model), Painter::new(model.clone(), ozn, &sources));
        Ok(Self { model, derivation, painter, requests })
    }

    fn solution(&self, values: &str) -> Result<Vec<Value>, JsError> {
        Ok(self.derivation.complete(&self.model, &decode_values(values).map_err(|fault| JsError::new(&fault))?)?)
    }

    /// What a solver would print.
    pub fn assignments(&self, values: &str) -> Result<String, JsError> {
        Ok(write::assignments(&self.model, &self.solution(values)?))
    }

    /// The drawings from the model's structure.
    pub fn draw(&self, values: &str) -> Json {
        Ok(serde_json::to_string(&self.painter.draw(&self.solution(values)?))?)
    }

    /// The drawings that the model asks for in its output.
    #[wasm_bindgen(js_name = drawRequested)]
    pub fn draw_requested(&mut self, output: &str, seconds: f64) -> Json {
        Ok(serde_json::to_string(&self.requests.draw(output, seconds))?)
    }
}

/// The MiniZinc library to flatten with, as `[{name, text}]`.
#[wasm_bindgen(js_name = neutralLibrary)]
pub fn neutral_library() -> Json {
    let files = library::neutral().map(|(name, text)| SourceFile { name: name.into(), text: text.into() });
    Ok(serde_json::to_string(&files.collect::<Vec<_>>())?)
}

/// Whether any float can come of a source file.
#[wasm_bindgen(js_name = hasFloats)]
pub fn has_floats(text: &str) -> bool {
    sunlit_shared::source::floats::has_floats(text)
}
