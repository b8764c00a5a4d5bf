//! Passes the solutions of others on to a search, or restarts it from them.
//!
//! | CP-SAT | Hears at once | Is restarted when it lags |
//! |---|---|---|
//! | The build that `python/internals.py` knows, with neighbourhood search of its own | The bound, and soon the solution | Never |
//! | The same on one thread, where only a hint steers the search | The bound | If it has also stalled |
//! | Any other build, or with `feed=false` | Nothing | Always |

use std::sync::Mutex;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use sunlit_model::flatzinc::Value;
use sunlit_model::objective::{Objective, Sense};

use super::helper::{Hearing, Remote};
use crate::member::Link;

/// How often it looks for an offer.
const TICK: Duration = Duration::from_millis(20);

/// A search is left alone for this long after presolve, and for twice as long as presolve took.
const FIRST_PATIENCE: Duration = Duration::from_secs(1);

/// The best objective that was given, offered or found.
///
/// CP-SAT hears of an objective only after this has it. So what CP-SAT has ruled out is never better than this.
pub struct Best {
    sense: Option<Sense>,
    objective: Mutex<Option<Objective>>,
}

impl Best {
    pub fn new(sense: Option<Sense>, bound: Option<Objective>) -> Self {
        Self { sense, objective: Mutex::new(sense.and(bound)) }
    }

    pub fn get(&self) -> Option<Objective> {
        *self.objective.lock().expect("no holder panics")
    }

    /// Takes the objective if it is better, and says so.
    pub fn improve(&self, objective: Objective) -> bool {
        let mut best = self.objective.lock().expect("no holder panics");
        let improves = self.sense.is_some_and(|sense| sense.improves(objective, *best));
        if improves {
            *best = Some(objective);
        }
        improves
    }
}

/// What the listener learns of the search.
pub enum News {
    /// It can take this now.
    Hears(Hearing),
    /// It has a better solution or bound. The first such news means that presolve is over.
    Advanced,
}

/// Attends the searches of one attempt.
pub struct Listener<'a> {
    link: &'a Link,
    best: &'a Best,
    patience: Duration,
    /// The values of the last solution that it took, or of the job's hint.
    pub values: Option<Vec<Value>>,
}

impl<'a> Listener<'a> {
    pub fn new(link: &'a Link, best: &'a Best, hint: Option<Vec<Value>>) -> Self {
        Self { link, best, patience: FIRST_PATIENCE, values: hint }
    }

    /// Takes the solution on offer if it is the best so far, and returns its objective.
    pub fn take_offer(&mut self) -> Option<Objective> {
        let offer = self.link.take_incumbent().filter(|offer| self.best.improve(offer.objective))?;
        self.values = Some(offer.values);
        Some(offer.objective)
    }

    /// Returns `false` when the news ends, or `true` once it has stopped the search for a restart.
    /// `hint` writes a solution as a field of CP-SAT's model.
    pub fn attend(&mut self, news: Receiver<News>, remote: &Remote, hint: impl Fn(&[Value]) -> String) -> bool {
        let (mut hearing, mut is_hungry) = (None, false);
        // The offer that the search lacks, and the last of which it was told the objective.
        let (mut lacked, mut told) = (None, None);
        let (mut clock, mut began, mut advanced) = (RunningTime::new(), None, Duration::ZERO);
        loop {
            let heard = news.recv_timeout(TICK);
            let now = clock.read();
            match heard {
                Ok(News::Hears(what)) => (hearing, is_hungry) = (Some(what), what == Hearing::Solutions),
                Ok(News::Advanced) => (began, advanced) = (began.or(Some(now)), now),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return false,
            }
            lacked = self.take_offer().or(lacked).filter(|&offered| Some(offered) == self.best.get());
            let (Some(objective), Some(values), Some(began)) = (lacked, &self.values, began) else { continue };
            if let (Some(_), Objective::Int(value)) = (hearing.filter(|_| told != lacked), objective) {
                let value = i128::from(value);
                remote.beat(if self.best.sense == Some(Sense::Maximize) { -value } else { value });
                told = lacked;
            }
            let age = now - began;
            let is_due = age >= self.patience.max(2 * began);
            match hearing {
                Some(Hearing::Solutions) if is_hungry => {
                    remote.adopt(&hint(values));
                    (lacked, is_hungry) = (None, false);
                }
                Some(Hearing::Solutions) => {}
                Some(Hearing::Bounds) if now - advanced < age / 2 => {}
                _ if is_due => {
                    // A search that has the bound gains less from a restart, and loses as much.
                    self.patience = age * if hearing.is_some() { 4 } else { 2 };
                    remote.stop();
                    return true;
                }
                _ => {}
            }
        }
    }
}

/// A clock that is read about every tick, and leaves out the time for which the process was suspended.
struct RunningTime {
    total: Duration,
    last: Instant,
}

impl RunningTime {
    fn new() -> Self {
        Self { total: Duration::ZERO, last: Instant::now() }
    }

    fn read(&mut self) -> Duration {
        let now = Instant::now();
        self.total += (now - std::mem::replace(&mut self.last, now)).min(2 * TICK);
        self.total
    }
}
