//! The HTTP and websocket API, as `docs/api.md` describes it.

use std::sync::Arc;

use axum::extract::rejection::JsonRejection;
use axum::extract::ws::{Message, WebSocket, WebSocketUpgrade};
use axum::extract::{DefaultBodyLimit, Path, Request, State};
use axum::http::{Method, StatusCode};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::Response;
use axum::routing::get;
use axum::{Json, Router};
use sunlit_portfolio::api::{API_PATH, BestSolution, Order, RunSummary, ServerInfo, Sources};
use sunlit_portfolio::event::EventLine;
use sunlit_portfolio::profile::Profile;
use sunlit_portfolio::record::SavedRun;
use tokio::task::spawn_blocking;

use super::access::Access;
use super::openapi::{Api, Operation};
use super::page::{self, Page};
use super::queue::Queue;
use super::refusal::Refusal;
use super::session::Watcher;
use super::{profiling, submission};

/// A watcher has nothing to say, so it needs no more room than a close frame.
const LONGEST_CLIENT_MESSAGE: usize = 1024;

type Runs = State<Arc<Queue>>;
type Sent<T> = Result<Json<T>, JsonRejection>;
type Answer<T> = Result<Json<T>, Refusal>;

/// The API and the page, behind the access rules.
pub fn router(queue: Arc<Queue>, access: Access, page: Page) -> Router {
    let api = described_routes()
        .fallback(async || Refusal(StatusCode::NOT_FOUND, "the API has no such path".into()))
        .layer(DefaultBodyLimit::max(queue.info.limits.upload_bytes))
        .layer(from_fn_with_state(access.clone(), require_token))
        .with_state(queue);
    Router::new()
        .nest(&format!("/{API_PATH}"), api)
        .fallback_service(get(page::file).with_state(Arc::new(page)))
        .layer(from_fn_with_state(access, require_own_source))
}

fn described_routes() -> Router<Arc<Queue>> {
    let get = |path, name, summary| Operation::new(Method::GET, path, name, summary);
    let post = |path, name, summary| Operation::new(Method::POST, path, name, summary);
    let submitting = post("/runs", "submit_run", "Queue a run").answering(StatusCode::CREATED);
    let deleting = Operation::new(Method::DELETE, "/runs/{id}", "delete_run", "Delete a finished run");
    let watching = get("/runs/{id}/events", "watch_run", "A websocket, with one message of this type for each event");
    Api::new()
        .route::<(), ServerInfo, _>(get("/info", "get_info", "The solvers and limits on offer"), info)
        .route::<(), Vec<RunSummary>, _>(get("/runs", "list_runs", "Every run, newest first"), list)
        .route::<Order, RunSummary, _>(submitting, submit)
        .route::<(), RunSummary, _>(get("/runs/{id}", "get_run", "Where a run stands"), summary)
        .route::<(), (), _>(deleting.answering(StatusCode::NO_CONTENT), remove)
        .route::<(), Order, _>(get("/runs/{id}/submission", "get_submission", "What a run was asked"), submitted)
        .route::<(), SavedRun, _>(get("/runs/{id}/record", "get_record", "A run's events and findings"), record)
        .route::<(), BestSolution, _>(get("/runs/{id}/solution", "get_solution", "The best solution so far"), solution)
        .route::<(), EventLine, _>(watching.answering(StatusCode::SWITCHING_PROTOCOLS), events)
        .route::<(), RunSummary, _>(post("/runs/{id}/wait", "wait_for_run", "Wait until a run has ended"), wait)
        .route::<(), RunSummary, _>(post("/runs/{id}/stop", "stop_run", "End a run with its best solution"), stop)
        .route::<Sources, Profile, _>(post("/profile", "profile_model", "Which lines make a model large"), profile)
        .finish()
}

async fn require_own_source(State(access): State<Access>, request: Request, next: Next) -> Result<Response, Refusal> {
    access.check_source(request.headers())?;
    Ok(next.run(request).await)
}

async fn require_token(State(access): State<Access>, request: Request, next: Next) -> Result<Response, Refusal> {
    access.check_token(request.headers(), request.uri())?;
    Ok(next.run(request).await)
}

async fn info(State(queue): Runs) -> Json<ServerInfo> {
    Json(queue.info.clone())
}

async fn list(State(queue): Runs) -> Answer<Vec<RunSummary>> {
    Ok(Json(spawn_blocking(move || queue.list()).await?))
}

async fn submit(State(queue): Runs, body: Sent<Order>) -> Result<(StatusCode, Json<RunSummary>), Refusal> {
    let order = received(body, &queue)?;
    let accept = move || {
        submission::check(&order, &queue.info).map_err(Refusal::invalid)?;
        queue.submit(order)
    };
    Ok((StatusCode::CREATED, Json(spawn_blocking(accept).await??)))
}

async fn profile(State(queue): Runs, body: Sent<Sources>) -> Answer<Profile> {
    let files = received(body, &queue)?.files;
    let files =
        spawn_blocking(move || submission::check_files(&files).map(|()| files)).await?.map_err(Refusal::invalid)?;
    profiling::profile(files, queue.common.1.clone(), queue.info.limits.seconds).await.map(Json)
}

fn received<T>(body: Sent<T>, queue: &Queue) -> Result<T, Refusal> {
    body.map(|Json(body)| body).map_err(|rejection| match rejection.status() {
        status @ StatusCode::PAYLOAD_TOO_LARGE => Refusal(
            status,
            format!("the upload is over this server's limit of {} bytes", queue.info.limits.upload_bytes),
        ),
        status => Refusal(status, rejection.body_text()),
    })
}

async fn summary(State(queue): Runs, Path(id): Path<String>) -> Answer<RunSummary> {
    queue.summary(&id).map(Json)
}

async fn submitted(State(queue): Runs, Path(id): Path<String>) -> Answer<Order> {
    spawn_blocking(move || queue.order(&id).map(Json)).await?
}

async fn record(State(queue): Runs, Path(id): Path<String>) -> Answer<SavedRun> {
    spawn_blocking(move || queue.record(&id).map(Json)).await?
}

async fn solution(State(queue): Runs, Path(id): Path<String>) -> Answer<BestSolution> {
    spawn_blocking(move || queue.solution(&id).map(Json)).await?
}

async fn remove(State(queue): Runs, Path(id): Path<String>) -> Result<StatusCode, Refusal> {
    queue.remove(&id).map(|()| StatusCode::NO_CONTENT)
}

async fn wait(State(queue): Runs, Path(id): Path<String>) -> Answer<RunSummary> {
    let session = spawn_blocking(move || queue.session(&id)).await??;
    session.finished().await;
    Ok(Json(session.summary()))
}

async fn stop(State(queue): Runs, Path(id): Path<String>) -> Answer<RunSummary> {
    let session = spawn_blocking(move || queue.session(&id)).await??;
    session.request_stop();
    session.finished().await;
    Ok(Json(session.summary()))
}

async fn events(State(queue): Runs, Path(id): Path<String>, upgrade: WebSocketUpgrade) -> Result<Response, Refusal> {
    let watcher = spawn_blocking(move || queue.session(&id)).await??.watch();
    let upgrade = upgrade.max_message_size(LONGEST_CLIENT_MESSAGE).max_frame_size(LONGEST_CLIENT_MESSAGE);
    Ok(upgrade.on_upgrade(async |socket| {
        // An error means that the client has gone, and there is nobody to tell.
        let _ = stream(socket, watcher).await;
    }))
}

async fn stream(mut socket: WebSocket, mut watcher: Watcher) -> anyhow::Result<()> {
    loop {
        tokio::select! {
            batch = watcher.next() => {
                let Some(batch) = batch else { break };
                for event in batch {
                    socket.send(Message::text(serde_json::to_string(&event)?)).await?;
                }
            }
            // Reading answers pings, and notices a client that has left.
            received = socket.recv() => if received.transpose()?.is_none() {
                return Ok(());
            },
        }
    }
    Ok(socket.send(Message::Close(None)).await?)
}
