//! Routes that describe themselves: each is added to the router and to the OpenAPI document in one step.

use std::sync::Arc;

use axum::Router;
use axum::handler::Handler;
use axum::http::{Method, StatusCode};
use axum::routing::{MethodFilter, get, on};
use schemars::generate::SchemaSettings;
use schemars::transform::{RecursiveTransform, Transform};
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
        let settings =
            SchemaSettings::draft2020_12().with(|settings| settings.definitions_path = "/components/schemas".into());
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
        let definitions = self.schemas.definitions().clone();
        let mut simplified = RecursiveTransform(move |schema: &mut Schema| simplify(schema, &definitions));
        let mut schemas = self.schemas.take_definitions(false);
        schemas.values_mut().flat_map(<&mut Schema>::try_from).for_each(|schema| simplified.transform(schema));
        let document = Arc::new(json!({
            "openapi": "3.1.0",
            "info": {"title": "Sunlit", "version": env!("CARGO_PKG_VERSION")},
            "paths": self.paths,
            // A server without a token needs none.
            "security": [{}, {"token": []}],
            "components": {
                "schemas": schemas,
                "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
            },
        }));
        self.router.route("/openapi.json", get(async || axum::Json(document)))
    }
}

/// Says the same in the forms that generators of clients make good types of.
fn simplify(schema: &mut Schema, definitions: &Map<String, Value>) {
    if schema.as_bool() == Some(false) {
        return;
    }
    let fields = schema.ensure_object();
    // A client should leave out what its user did not give.
    fields.remove("default");
    if fields.contains_key("properties")
        && let Some(Value::String(reference)) = fields.remove("$ref")
    {
        add_fields(fields, &definitions[reference.rsplit('/').next().unwrap_or_default()]);
    }
    let Some(Value::Array(mut variants)) = fields.remove("oneOf") else { return };
    if let Some(names) = variants.iter().map(|variant| variant.get("const")).collect::<Option<Vec<_>>>() {
        return fields.extend([("type".into(), json!("string")), ("enum".into(), json!(names))]);
    }
    // What all variants have, such as an event's time, goes into each.
    if let Some(properties) = fields.remove("properties") {
        let shared = json!({"properties": properties, "required": fields.remove("required")});
        variants.iter_mut().filter_map(Value::as_object_mut).for_each(|variant| add_fields(variant, &shared));
    }
    fields.insert("oneOf".into(), variants.into());
}

/// Gives the schema of an object the fields of another.
fn add_fields(schema: &mut Map<String, Value>, other: &Value) {
    for (name, field) in other["properties"].as_object().into_iter().flatten() {
        schema.entry("properties").or_insert(Value::Null)[name] = field.clone();
    }
    let required = schema.get("required").into_iter().chain(other.get("required")).filter_map(Value::as_array);
    schema.insert("required".into(), required.flatten().cloned().collect());
}
