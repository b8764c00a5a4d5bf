//! The playground's server: the page, and an API that queues runs and streams their events.
//!
//! Each run is a child process, so that a client can neither slow a run nor take the
//! server down with one.

mod access;
mod archive;
mod job;
mod logbook;
mod openapi;
mod page;
mod profiling;
mod queue;
mod refusal;
mod routes;
mod session;
mod submission;

use std::ffi::OsString;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Context;
use sunlit_portfolio::api::ServerInfo;
use sunlit_system::process::{self, Interruption};
use tokio::net::TcpListener;
use tokio::sync::Notify;

use self::access::Access;
use self::archive::Archive;
use self::page::Page;
use self::queue::Queue;

/// How to serve.
pub struct Config {
    /// Where to listen. Any address but loopback needs a token.
    pub address: SocketAddr,
    /// A secret that every API request must carry.
    pub token: Option<String>,
    /// The solvers and limits on offer.
    pub info: ServerInfo,
    /// Where runs are saved.
    pub runs_folder: PathBuf,
    /// A built page to serve in place of the binary's own.
    pub page_folder: Option<PathBuf>,
    /// Arguments that every `sunlit solve` gets.
    pub solve_args: Vec<OsString>,
}

/// Serves until Ctrl-C, SIGTERM or SIGHUP, then stops and saves the runs. Tells `announce` the address that it got.
pub fn serve(config: Config, announce: impl FnOnce(SocketAddr)) -> anyhow::Result<()> {
    let access = Access::new(config.address.ip(), config.token)?;
    let common = crate::flags::child_request(&config.solve_args)?;
    let queue = Arc::new(Queue::new(config.info, Archive::open(config.runs_folder)?, common));
    let router = routes::router(queue.clone(), access, Page::new(config.page_folder));

    let stop = Arc::new(Notify::new());
    let stopping = stop.clone();
    process::on_signals(move |signal| match signal {
        Interruption::Stop => stopping.notify_one(),
        Interruption::Pause => process::pause_self(),
    })?;
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        let listener = TcpListener::bind(config.address)
            .await
            .with_context(|| format!("cannot listen on {}: choose another --port", config.address))?;
        announce(listener.local_addr()?);
        tokio::select! {
            served = axum::serve(listener, router) => served?,
            () = stop.notified() => {}
        }
        queue.close().await;
        Ok(())
    })
}
