//! The process that runs one attempt.
//!
//! Each attempt is a child process of our own binary. It reads the neutral FlatZinc, translates it
//! for its solver, and reports in one line protocol whatever the solver is. So translating is paid
//! for by the member's own cores, and can be suspended, killed or crash like the search itself.

mod job;
mod link;
mod prepared;

pub use job::Job;
pub use link::{Incumbent, Link};
pub use prepared::PreparedJob;
pub use sunlit_exchange::protocol::{Ending, Report, SPECIALIST, STRUCTURE, decode_values, encode_values};
