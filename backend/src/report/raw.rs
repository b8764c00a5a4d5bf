//! `--output-raw`: what a FlatZinc solver would have printed.

use std::io::{self, Write};

use super::{Destination, Layout, Observer, Summary};

pub struct RawOutput(pub Destination);

impl Observer for RawOutput {
    fn flat_solution(&mut self, assignments: &str) -> io::Result<()> {
        self.0.write_all([assignments, &Layout::default().separator()].concat().as_bytes())
    }

    fn finish(&mut self, summary: &Summary) -> io::Result<()> {
        let status = Layout::default().status(&summary.verdict);
        status.map_or(Ok(()), |status| self.0.write_all(status.as_bytes()))
    }
}
