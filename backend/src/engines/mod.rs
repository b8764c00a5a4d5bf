//! The code that drives each kind of solver, inside a member process.
//!
//! Each engine is one function, `run(task: Task, link: &Link) -> anyhow::Result<Ending>`.

use anyhow::{Result, bail};

use crate::member::{Ending, Link, Task};

/// Runs the task's solver to the end of its search.
pub fn run(task: Task, _link: &Link) -> Result<Ending> {
    bail!("{} is not run by a member process", task.job.solver.id)
}
