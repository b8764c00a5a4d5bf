//! The signals by which a user steers a run.

use std::os::fd::AsFd;
use std::{io, thread};

use nix::errno::Errno;
use nix::libc;
use nix::poll::{PollFd, PollTimeout, poll};
use signal_hook::consts::{SIGHUP, SIGINT, SIGSTOP, SIGTERM, SIGTSTP};
use signal_hook::iterator::Signals;
use signal_hook::low_level;

use super::platform::UNREAD;

/// What a signal asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interruption {
    /// Ctrl-C, SIGTERM or a lost terminal: end with the best answer.
    Stop,
    /// Ctrl-Z.
    Pause,
}

/// Calls `handle` from another thread for each signal. A second Ctrl-C ends the process at once.
pub fn on_signals(handle: impl Fn(Interruption) + Send + 'static) -> io::Result<()> {
    let mut signals =
        Signals::new([SIGINT, SIGTERM, SIGTSTP].into_iter().chain((!ignores_hangup()).then_some(SIGHUP)))?;
    thread::spawn(move || {
        let mut interrupted = false;
        for signal in signals.forever() {
            if signal == SIGINT && std::mem::replace(&mut interrupted, true) {
                low_level::exit(128 + SIGINT);
            }
            handle(if signal == SIGTSTP { Interruption::Pause } else { Interruption::Stop });
        }
    });
    Ok(())
}

/// Whether we were started by `nohup` or the like.
#[expect(unsafe_code, reason = "nix cannot read a signal's action without setting it")]
fn ignores_hangup() -> bool {
    // SAFETY: zeros are a valid `sigaction`, and without a new action the call only fills in the old one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(SIGHUP, std::ptr::null(), &raw mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

/// Stops this process, and returns when it is continued.
pub fn pause_self() {
    low_level::raise(SIGSTOP).ok();
}

/// Calls `closed` from another thread when nobody reads standard output any more.
pub fn on_closed_output(closed: impl FnOnce() + Send + 'static) {
    thread::spawn(|| {
        let output = io::stdout();
        let mut watched = [PollFd::new(output.as_fd(), UNREAD)];
        while poll(&mut watched, PollTimeout::NONE) == Err(Errno::EINTR) {}
        if watched[0].revents().is_some_and(|events| events.contains(UNREAD)) {
            closed();
        }
    });
}
