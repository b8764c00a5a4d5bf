//! The code that drives each kind of solver, inside a member process.
//!
//! Each engine is one function, `run(task: Task, link: &Link) -> anyhow::Result<Ending>`.
