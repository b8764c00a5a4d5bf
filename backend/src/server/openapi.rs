//! Routes that describe themselves: each is added to the router and to the OpenAPI document in one step.

use std::sync::Arc;

use axum::Router;
use axum::handler::Handler;
use axum::http::{Method, StatusCode};
use axum::routing::{MethodFilter, get, on};
use schemars::generate::SchemaSettings;
use schemars::transform::RecursiveTransform;
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde_json::{Map, Value, json};
use sunlit_portfolio::api::{API_PATH, ApiError};

/// What the document says of a route, besides its types.
pub struct Operation {
    method: Method,
    path: &'static str,
    /// What a generated client calls it.
    name: &'static str,
    summary: &'static str,
    success: StatusCode,
}

impl Operation {
    pub fn new(method: Method, path: &'static str, name: &'static str, summary: &'static str) -> Self {
        Self { method, path, name, summary, success: StatusCode::OK }
    }

    pub fn answering(self, success: StatusCode) -> Self {
        Self { success, ..self }
    }
}

/// The routes so far, over the state `S`.
pub struct Api<S> {
    router: Router<S>,
    paths: Value,
    schemas: SchemaGenerator,
}

impl<S: Clone + Send + Sync + 'static> Api<S> {
    pub fn new() -> Self {
        let settings = SchemaSettings::draft2020_12()
            .with(|settings| settings.definitions_path = "/components/schemas".into())
            .with_transform(RecursiveTransform(simplify));
        Self { router: Router::new(), paths: json!({}), schemas: settings.into_generator() }
    }

    /// Adds a route that takes a `Body` and gives an `Answer`, where `()` stands for none.
    pub fn route<Body: JsonSchema, Answer: JsonSchema, T: 'static>(
        mut self,
        Operation { method, path, name, summary, success }: Operation,
        handler: impl Handler<T, S>,
    ) -> Self {
        let mut described = json!({"operationId": name, "summary": summary});
        if path.contains("{id}") {
            described["parameters"] =
                json!([{"name": "id", "in": "path", "required": true, "schema": {"type": "string"}}]);
        }
        if let Some(content) = self.content::<Body>() {
            described["requestBody"] = json!({"required": true, "content": content});
        }
        let answer = &mut described["responses"][success.as_str()];
        answer["description"] = json!(success.canonical_reason());
        if let Some(content) = self.content::<Answer>() {
            answer["content"] = content;
        }
        described["responses"]["default"] = json!({"description": "A refusal", "content": self.content::<ApiError>()});
        self.paths[format!("/{API_PATH}{path}")][method.as_str().to_lowercase()] = described;

        let filter = MethodFilter::try_from(method).expect("the method is a standard one");
        self.router = self.router.route(path, on(filter, handler));
        self
    }

    fn content<T: JsonSchema>(&mut self) -> Option<Value> {
        let is_nothing = T::schema_id() == <()>::schema_id();
        (!is_nothing).then(|| json!({"application/json": {"schema": self.schemas.subschema_for::<T>()}}))
    }

    /// The routes, and `/openapi.json`.
    pub fn finish(mut self) -> Router<S> {
        let document = Arc::new(json!({
            "openapi": "3.1.0",
            "info": {"title": "Sunlit", "version": env!("CARGO_PKG_VERSION")},
            "paths": self.paths,
            // A server without a token needs none.
            "security": [{}, {"token": []}],
            "components": {
                "schemas": self.schemas.take_definitions(true),
                "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
            },
        }));
        self.router.route("/openapi.json", get(async || axum::Json(document)))
    }
}

/// Says the same in the forms that generators of clients make good types of.
fn simplify(schema: &mut Schema) {
    if schema.as_bool() == Some(true) {
        schema.ensure_object();
    }
    let Some(fields) = schema.as_object_mut() else { return };
    // A client should leave out what its user did not give.
    fields.remove("default");
    if fields.contains_key("properties")
        && let Some(reference) = fields.remove("$ref")
    {
        *fields = Map::from_iter([("allOf".into(), json!([{"$ref": reference}, fields]))]);
    }
    let Some(Value::Array(mut variants)) = fields.remove("oneOf") else { return };
    if let Some(names) = variants.iter().map(|variant| variant.get("const")).collect::<Option<Vec<_>>>() {
        return fields.extend([("type".into(), json!("string")), ("enum".into(), json!(names))]);
    }
    // What all variants have, such as an event's time, goes into each.
    if let (Some(Value::Object(shared)), required) = (fields.remove("properties"), fields.remove("required")) {
        for variant in &mut variants {
            shared.iter().for_each(|(name, property)| variant["properties"][name] = property.clone());
            let names = variant.get("required").into_iter().chain(&required).filter_map(Value::as_array);
            variant["required"] = names.flatten().cloned().collect();
        }
    }
    fields.insert("oneOf".into(), variants.into());
}
