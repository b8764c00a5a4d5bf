//! The page's side of the server's API.

use futures::{Stream, StreamExt, future};
use gloo_net::http::{Method, RequestBuilder, Response};
use gloo_net::websocket::Message;
use gloo_net::websocket::futures::WebSocket;
use gloo_storage::{LocalStorage, Storage};
use gloo_timers::future::TimeoutFuture;
use leptos::prelude::document;
use serde::Serialize;
use serde::de::DeserializeOwned;
use sunlit_shared::api::{API_PATH, ApiError};
use sunlit_shared::event::Event;
use web_sys::AbortSignal;

const TOKEN_KEY: &str = "sunlit.token";
/// How long a server may take over a small answer, and over one that may be large or must wait for a run.
const PROMPT_MILLISECONDS: u32 = 8000;
const PATIENT_MILLISECONDS: u32 = 60_000;
/// How often the page makes sure that its server answers.
pub const HEARTBEAT_MILLISECONDS: u32 = 2000;

/// Why a request failed.
#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    /// No Sunlit server answered.
    Unreachable,
    /// It answered with this status and cause.
    Refused(u16, String),
}

impl From<gloo_net::Error> for Failure {
    fn from(_: gloo_net::Error) -> Self {
        Self::Unreachable
    }
}

impl From<Failure> for String {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Unreachable => "The server does not answer.".into(),
            Failure::Refused(_, cause) => format!("The server refused: {cause}"),
        }
    }
}

/// Keeps the token that later requests will carry.
pub fn use_token(token: &str) {
    // Without storage the server refuses, and the page says why.
    let _ = LocalStorage::set(TOKEN_KEY, token);
}

fn token() -> Option<String> {
    LocalStorage::get(TOKEN_KEY).ok()
}

async fn send(method: Method, path: &str, body: Option<String>) -> Result<Response, Failure> {
    send_within(PATIENT_MILLISECONDS, method, path, body).await
}

async fn send_within(milliseconds: u32, method: Method, path: &str, body: Option<String>) -> Result<Response, Failure> {
    let deadline = AbortSignal::timeout_with_u32(milliseconds);
    let mut request = RequestBuilder::new(&format!("{API_PATH}/{path}")).method(method).abort_signal(Some(&deadline));
    if let Some(token) = token() {
        request = request.header("Authorization", &format!("Bearer {token}"));
    }
    let response = match body {
        Some(body) => request.header("Content-Type", "application/json").body(body)?.send().await?,
        None => request.send().await?,
    };
    if response.ok() {
        return Ok(response);
    }
    Err(Failure::Refused(response.status(), response.json::<ApiError>().await?.error))
}

/// Fetches one of the API's resources.
pub async fn get<T: DeserializeOwned>(path: &str) -> Result<T, Failure> {
    Ok(send(Method::GET, path, None).await?.json().await?)
}

/// Fetches a resource that only a hung server would be slow to give.
pub async fn get_promptly<T: DeserializeOwned>(path: &str) -> Result<T, Failure> {
    Ok(send_within(PROMPT_MILLISECONDS, Method::GET, path, None).await?.json().await?)
}

/// Whether the server answers, be it with a refusal.
pub async fn answers() -> bool {
    !matches!(send_within(PROMPT_MILLISECONDS, Method::GET, "info", None).await, Err(Failure::Unreachable))
}

/// Ends when the server no longer answers. A hung one keeps its connections open, so only asking tells.
pub async fn silence() {
    while answers().await {
        TimeoutFuture::new(HEARTBEAT_MILLISECONDS).await;
    }
}

/// Sends a request that has a body, such as a run to queue.
pub async fn post<T: DeserializeOwned>(path: &str, body: &impl Serialize) -> Result<T, Failure> {
    let body = serde_json::to_string(body).expect("the API's types have only text for keys");
    Ok(send(Method::POST, path, Some(body)).await?.json().await?)
}

/// Ends a run with its best solution.
pub async fn stop(id: &str) -> Result<(), Failure> {
    send(Method::POST, &format!("runs/{id}/stop"), None).await.map(drop)
}

/// Deletes a finished run.
pub async fn delete(id: &str) -> Result<(), Failure> {
    send(Method::DELETE, &format!("runs/{id}"), None).await.map(drop)
}

/// A run's events from the first, until the last or until the connection drops.
pub fn events(id: &str) -> Option<impl Stream<Item = Event> + use<>> {
    let query = token().map(|token| format!("?token={token}")).unwrap_or_default();
    let base = document().base_uri().ok()??;
    let url = web_sys::Url::new_with_base(&format!("{API_PATH}/runs/{id}/events{query}"), &base).ok()?;
    let socket = WebSocket::open(&url.href().replacen("http", "ws", 1)).ok()?;
    Some(socket.take_while(|message| future::ready(message.is_ok())).filter_map(|message| {
        future::ready(match message {
            Ok(Message::Text(line)) => serde_json::from_str(&line).ok(),
            _ => None,
        })
    }))
}
