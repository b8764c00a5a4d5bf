//! Runs a solver or a compiler, line by line, and keeps enough of its talk to say why it failed.

use std::io::{BufRead, BufReader, Read};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};

use crate::process::die_with_parent;
use crate::tool;

/// Far above a solution of millions of variables.
pub const MAX_LINE_BYTES: usize = 1 << 28;
const MAX_KEPT_BYTES: usize = 1 << 13;
/// How long to wait for the end of standard error, which a grandchild may hold open.
const LAST_WORDS: Duration = Duration::from_secs(1);

/// How a program ended.
pub struct Exit {
    status: ExitStatus,
    /// The end of its standard error, then that of the remarks on its standard output.
    said: String,
}

impl Exit {
    pub fn success(&self) -> Result<()> {
        if self.status.success() { Ok(()) } else { Err(self.failure(&format!("it ended with {}", self.status))) }
    }

    pub fn mentions(&self, words: &str) -> bool {
        self.said.contains(words)
    }

    /// An error in one line: what happened, and the program's own reason if it gave one.
    pub fn failure(&self, what: &str) -> anyhow::Error {
        anyhow!("{what}{}", tool::complaint(&self.said).map_or(String::new(), |reason| format!(": {reason}")))
    }
}

/// Hands each whole line of standard output to `take`. Half a line at the end is only a remark.
pub fn run(mut command: Command, mut take: impl FnMut(&str) -> Result<()>) -> Result<Exit> {
    die_with_parent(command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()));
    let mut child = command.spawn().with_context(|| format!("cannot start {}", command.get_program().display()))?;
    let (stdout, mut stderr) = child.stdout.take().zip(child.stderr.take()).expect("both are piped");

    let errors = Arc::new(Mutex::new(Vec::new()));
    let (open, closed) = mpsc::channel::<()>();
    let kept = Arc::clone(&errors);
    std::thread::spawn(move || {
        let mut buffer = [0; MAX_KEPT_BYTES];
        while let Ok(length @ 1..) = stderr.read(&mut buffer) {
            keep_tail(&mut kept.lock().expect("no holder panics"), &buffer[..length]);
        }
        drop(open);
    });

    let (mut stdout, mut line, mut remarks) = (BufReader::with_capacity(1 << 16, stdout), Vec::new(), Vec::new());
    let mut read_all = || {
        while (&mut stdout).take(MAX_LINE_BYTES as u64).read_until(b'\n', &mut line)? > 0 {
            ensure!(line.len() < MAX_LINE_BYTES, "it printed a line of more than {MAX_LINE_BYTES} bytes");
            let text = String::from_utf8_lossy(&line);
            let text = text.trim();
            if line.ends_with(b"\n") || text.ends_with("=====") {
                take(text)?;
            }
            if !["sunlit_", "%%%", "-----", "====="].iter().any(|start| text.starts_with(start)) {
                keep_tail(&mut remarks, &line);
            }
            line.clear();
        }
        Ok(())
    };
    let read = read_all();
    if read.is_err() {
        child.kill()?;
    }
    let status = child.wait()?;
    read?;
    closed.recv_timeout(LAST_WORDS).ok();
    let errors = errors.lock().expect("no holder panics");
    Ok(Exit { status, said: format!("{}\n{}", String::from_utf8_lossy(&errors), String::from_utf8_lossy(&remarks)) })
}

fn keep_tail(kept: &mut Vec<u8>, bytes: &[u8]) {
    kept.extend(&bytes[bytes.len().saturating_sub(MAX_KEPT_BYTES)..]);
    kept.drain(..kept.len().saturating_sub(MAX_KEPT_BYTES));
}
