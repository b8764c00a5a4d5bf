//! The processes of a run's attempts.

use std::collections::BTreeMap;
use std::fs;
use std::io::{BufReader, Read, Write};
use std::process::{ChildStdin, Command, Stdio};
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::thread::{self, JoinHandle};

use anyhow::{Context, Result};
use sunlit_engines::member::{Job, Report};
use sunlit_engines::solver::Engine;
use sunlit_portfolio::event::AttemptId;
use sunlit_system::lines;
use sunlit_system::process::{self, Group, Workspace};

use super::gate::Gate;
use super::inbox::{Message, Remote};
use super::problem::Solution;

struct Process {
    group: Group,
    suspended: bool,
    solutions: Sender<Arc<Solution>>,
    complaint: JoinHandle<String>,
}

pub struct Members {
    processes: BTreeMap<AttemptId, Process>,
    /// Freeing a large process takes a while, which the runner's loop does not wait for.
    reapers: Vec<JoinHandle<()>>,
    gate: Gate,
    remote: Remote,
}

impl Members {
    pub fn new(remote: Remote) -> Self {
        Self { processes: BTreeMap::new(), reapers: Vec::new(), gate: Gate::new(), remote }
    }

    pub fn start(&mut self, attempt: AttemptId, job: &Job, workspace: &Workspace) -> Result<()> {
        let file = workspace.path().join(format!("job-{}.json", attempt.0));
        fs::create_dir_all(&job.scratch)
            .and_then(|()| fs::write(&file, serde_json::to_vec(job)?))
            .context("cannot write its job")?;
        let mut command = match &job.solver.engine {
            Engine::Protocol { program } => Command::new(program),
            _ => {
                let mut command = Command::new(process::own_program()?);
                command.arg("member");
                command
            }
        };
        workspace.enlist(&mut command).arg(file).env("RUST_BACKTRACE", "0");
        let command = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut group = Group::spawn(command).context("it cannot be started")?;
        let child = &mut group.child;
        let pipes = child.stdin.take().zip(child.stdout.take()).zip(child.stderr.take());
        let ((input, output), errors) = pipes.expect("piped above");

        let (gate, remote) = (self.gate.clone(), self.remote.clone());
        thread::spawn(move || {
            remote.send(Message::Closed(attempt, pass_on_reports(attempt, output, &gate, &remote).err()))
        });
        let remote = self.remote.clone();
        group.on_exit(move || remote.send(Message::Exited(attempt)));
        let complaint = thread::spawn(move || lines::tail(errors));
        self.processes.insert(attempt, Process { group, suspended: false, solutions: solution_feed(input), complaint });
        Ok(())
    }

    pub fn set_suspended(&mut self, attempt: AttemptId, suspended: bool) {
        if let Some(process) = self.processes.get_mut(&attempt) {
            process.suspended = suspended;
            if suspended { process.group.suspend() } else { process.group.resume() }
        }
    }

    /// The groups that the policy has running.
    pub fn running(&self) -> impl Iterator<Item = &Group> {
        self.processes.values().filter(|process| !process.suspended).map(|process| &process.group)
    }

    pub fn share(&self, attempt: AttemptId, solution: &Arc<Solution>) {
        if let Some(process) = self.processes.get(&attempt) {
            process.solutions.send(solution.clone()).ok();
        }
    }

    /// Kills what an exited attempt left behind, which may be holding its pipes open.
    pub fn kill(&self, attempt: AttemptId) {
        if let Some(process) = self.processes.get(&attempt) {
            process.group.kill();
        }
    }

    pub fn stop(&mut self, attempt: AttemptId) {
        if let Some(Process { group, .. }) = self.processes.remove(&attempt) {
            group.kill();
            self.reapers.retain(|reaper| !reaper.is_finished());
            self.reapers.push(thread::spawn(move || drop(group)));
        }
    }

    pub fn stop_all(&mut self) {
        self.processes.keys().copied().collect::<Vec<_>>().into_iter().for_each(|attempt| self.stop(attempt));
    }

    /// Ends an attempt whose output closed before its search did, and says why it failed.
    pub fn post_mortem(&mut self, attempt: AttemptId) -> Option<String> {
        let Process { group, complaint, .. } = self.processes.remove(&attempt)?;
        group.kill();
        let exit = group.wait().map_or_else(|error| error.to_string(), process::describe_exit);
        // A stray descendant may hold the pipe open for ever.
        let mut patience = 0..100;
        while !complaint.is_finished() && patience.next().is_some() {
            thread::sleep(std::time::Duration::from_millis(1));
        }
        let complaint = if complaint.is_finished() { complaint.join().unwrap_or_default() } else { String::new() };
        let mut said = complaint.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("note:"));
        Some(match said.next_back() {
            Some(line) => line
                .strip_prefix("error: ")
                .map_or_else(|| format!("{exit}: {line:.300}"), |reason| format!("{reason:.400}")),
            None => format!("{exit} without finishing its search"),
        })
    }

    pub fn memory(&self) -> Vec<(AttemptId, u64)> {
        self.processes.iter().map(|(&attempt, process)| (attempt, process.group.usage().memory)).collect()
    }
}

impl Drop for Members {
    fn drop(&mut self) {
        self.processes.clear();
        self.reapers.drain(..).for_each(|reaper| reaper.join().unwrap_or_default());
    }
}

fn pass_on_reports(attempt: AttemptId, output: impl Read, gate: &Gate, remote: &Remote) -> Result<(), String> {
    let mut output = BufReader::new(output);
    while let Some(line) = lines::whole_line(&mut output).map_err(|error| error.to_string())? {
        let report: Report = line.trim_end().parse().map_err(|cause| format!("it printed garbage: {cause}"))?;
        if remote.sender.send(Message::Report(attempt, report, gate.enter())).is_err() {
            break;
        }
    }
    Ok(())
}

/// Writes the latest solution whenever the member is ready to read, and never blocks the sender.
fn solution_feed(mut input: ChildStdin) -> Sender<Arc<Solution>> {
    let (feed, solutions) = mpsc::channel::<Arc<Solution>>();
    thread::spawn(move || {
        while let Ok(first) = solutions.recv() {
            let latest = solutions.try_iter().last().unwrap_or(first);
            let report = Report::Solution { objective: latest.objective, values: latest.values.clone() };
            if input.write_all(format!("{report}\n").as_bytes()).is_err() {
                break;
            }
        }
    });
    feed
}
