//! Holds back solvers that report faster than we can check or print, so that memory and delay stay bounded.

use std::ops::RangeInclusive;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// How many reports may be on their way to the output.
const PLACES: RangeInclusive<usize> = 16..=1024;
/// The queue grows while half of it is dealt with sooner than this, and shrinks while that takes longer.
/// Small solutions then travel in batches, and a run that is cut short still has little left to print.
const WAIT: RangeInclusive<Duration> = Duration::from_millis(5)..=Duration::from_millis(20);

#[derive(Clone)]
pub struct Gate(Arc<(Mutex<Queue>, Condvar)>);

struct Queue {
    places: usize,
    taken: usize,
    is_awaited: bool,
}

/// A place in the queue, given back when dropped.
pub struct Permit(Gate);

impl Gate {
    pub fn new() -> Self {
        Self(Arc::new((Mutex::new(Queue { places: *PLACES.start(), taken: 0, is_awaited: false }), Condvar::new())))
    }

    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.0.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes a place. If there is none, it waits until half are free: to wake for each would cost more than its report.
    pub fn enter(&self) -> Permit {
        let mut queue = self.queue();
        if queue.taken >= queue.places {
            let (began, places) = (Instant::now(), queue.places);
            while queue.taken >= queue.places {
                queue.is_awaited = true;
                queue = self.0.1.wait(queue).unwrap_or_else(PoisonError::into_inner);
            }
            queue.places = resized(places, began.elapsed());
        }
        queue.taken += 1;
        Permit(self.clone())
    }
}

fn resized(places: usize, waited: Duration) -> usize {
    let wanted = match waited {
        _ if waited < *WAIT.start() => places * 2,
        _ if waited > *WAIT.end() => places / 2,
        _ => places,
    };
    wanted.clamp(*PLACES.start(), *PLACES.end())
}

impl Drop for Permit {
    fn drop(&mut self) {
        let mut queue = self.0.queue();
        queue.taken -= 1;
        if queue.taken <= queue.places / 2 && std::mem::take(&mut queue.is_awaited) {
            self.0.0.1.notify_all();
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;
    use std::thread;

    use super::*;

    #[test]
    fn every_sender_gets_through_a_bounded_queue() {
        let (gate, (sender, permits)) = (Gate::new(), mpsc::channel());
        for (gate, sender) in vec![(gate.clone(), sender); 4] {
            thread::spawn(move || (0..5000).for_each(|_| sender.send(gate.enter()).unwrap()));
        }
        let taken: Vec<_> = permits.iter().map(|_permit| gate.queue().taken).collect();
        assert!(taken.len() == 20_000 && taken.iter().all(|taken| taken <= &(PLACES.end() + 4)));
    }
}
