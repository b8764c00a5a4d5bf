//! A run's time.

use std::time::{Duration, Instant};

use crate::process;

/// How often the CPU clock is read.
const CPU_RESOLUTION: Duration = Duration::from_millis(20);
/// The CPU clock advances at least this fast, so that a solver that sleeps cannot stop it.
const CPU_FLOOR: f64 = 1.0 / 30.0;

/// Seconds since the run began, not counting pauses by Ctrl-Z.
pub struct Clock {
    began: Instant,
    cpu: Option<CpuTime>,
}

struct CpuTime {
    cores: f64,
    read_at: Instant,
    seconds: f64,
}

impl Clock {
    pub fn elapsed_since(began: Instant) -> Self {
        Self { began, cpu: None }
    }

    pub fn cpu_time_since(began: Instant, cores: usize) -> Self {
        Self { began, cpu: Some(CpuTime { cores: cores as f64, read_at: began, seconds: 0.0 }) }
    }

    pub fn now(&mut self) -> f64 {
        let elapsed = self.began.elapsed().as_secs_f64();
        let Some(cpu) = &mut self.cpu else { return elapsed };
        if cpu.read_at.elapsed() >= CPU_RESOLUTION {
            let used = process::Usage::of_family(std::process::id()).cpu_seconds / cpu.cores;
            (cpu.seconds, cpu.read_at) = (cpu.seconds.max(used).max(elapsed * CPU_FLOOR), Instant::now());
        }
        cpu.seconds
    }

    /// How long to sleep so as not to miss `time`.
    pub fn until(&mut self, time: f64) -> Duration {
        let left = Duration::from_secs_f64((time - self.now()).max(0.0));
        if self.cpu.is_some() && !left.is_zero() { left.max(CPU_RESOLUTION) } else { left }
    }

    pub fn skip(&mut self, pause: Duration) {
        self.began += pause;
    }
}
