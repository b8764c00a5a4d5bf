//! A model's profile, from a child `sunlit profile`.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use sunlit_model::source::SourceFile;
use sunlit_portfolio::profile::Profile;
use sunlit_runner::environment::Locations;
use sunlit_system::process::{self, Group, Workspace};
use tokio::sync::{Semaphore, oneshot};

use super::job::Scratch;
use super::refusal::Refusal;

const LONGEST: Duration = Duration::from_secs(60);
const WATCH: Duration = Duration::from_millis(100);

/// A profile does not wait for the runs' cores, so only one is made at a time. It ends if its client leaves.
pub async fn profile(files: Vec<SourceFile>, locations: Locations, seconds: f64) -> Result<Profile, Refusal> {
    static TURN: Semaphore = Semaphore::const_new(1);
    let turn = TURN.acquire().await?;
    let (limit, (client, answer)) = (LONGEST.min(Duration::from_secs_f64(seconds)), oneshot::channel());
    tokio::task::spawn_blocking(move || {
        let made = make(&files, &locations, limit, || client.is_closed());
        client.send(made).ok();
        drop(turn);
    });
    answer.await?
}

fn make(
    files: &[SourceFile],
    locations: &Locations,
    limit: Duration,
    is_abandoned: impl Fn() -> bool,
) -> Result<Profile, Refusal> {
    let workspace = Workspace::new()?;
    let scratch = Scratch::of(&workspace)?;
    scratch.write_sources(files)?;
    let [output, errors] = ["profile.json", "errors.txt"].map(|name| workspace.path().join(name));
    let mut command = Command::new(process::own_program()?);
    command.args(["profile", "--json", "--confined"]).args(locations.to_args()).args(scratch.sources(files));
    command.stdin(Stdio::null()).stdout(File::create(&output)?).stderr(File::create(&errors)?);
    let child = Group::spawn(workspace.enlist(&mut command))?;

    let ((exited, exit), began) = (mpsc::channel(), Instant::now());
    child.on_exit(move || exited.send(()).unwrap_or_default());
    // The runs need the rest.
    let most_memory = process::memory_limit().map_or(u64::MAX, |bytes| bytes / 2);
    while let Err(RecvTimeoutError::Timeout) = exit.recv_timeout(WATCH) {
        if is_abandoned() || began.elapsed() > limit {
            return Err(Refusal::invalid(format!("compiling did not finish in {} s", limit.as_secs())));
        } else if child.usage().memory > most_memory {
            return Err(Refusal::invalid(format!("compiling takes more than {} MB", most_memory >> 20)));
        }
    }
    let read = |file: &Path| fs::read(file).map(|bytes| scratch.hidden_in(&String::from_utf8_lossy(&bytes)));
    if !child.wait()?.success() {
        return Err(Refusal::invalid(read(&errors)?.trim().trim_start_matches("error: ")));
    }
    Ok(serde_json::from_str(&read(&output)?)?)
}
