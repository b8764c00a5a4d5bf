//! The process that runs one attempt.
//!
//! Each attempt is a child process of our own binary. It reads the neutral FlatZinc, translates it
//! for its solver, and reports in one line protocol whatever the solver is. So translating is paid
//! for by the member's own cores, and can be suspended, killed or crash like the search itself.

mod job;
mod link;
mod protocol;
mod serve;
mod task;

pub use job::{Job, SearchChoice};
pub use link::{Incumbent, Link};
pub use protocol::{Ending, Report, decode_values, encode_values};
pub use serve::serve;
pub use task::Task;
