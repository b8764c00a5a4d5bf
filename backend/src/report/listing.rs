//! The solutions in MiniZinc's output, as they come or sorted.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::{Destination, Layout};

pub struct Listing {
    pub out: Destination,
    /// The line between two solutions, if any.
    comma: String,
    has_printed: bool,
    /// With `--canonicalize`, what is to be printed for each text.
    held: Option<BTreeMap<String, String>>,
    unsorted: Option<Destination>,
}

/// The two ways of printing when a solution came.
pub struct Timing {
    /// The solution with its time.
    pub solution: String,
    /// The time alone, for a solution that is held.
    pub alone: String,
}

impl Listing {
    pub fn new(out: Destination, layout: &Layout) -> Self {
        let comma =
            layout.soln_comma.iter().filter(|comma| !comma.is_empty()).flat_map(|comma| [comma, "\n"]).collect();
        let unsorted = layout.output_non_canonical.as_deref().map(|file| Destination::of(Some(file)));
        Self { out, comma, has_printed: false, held: layout.canonicalize.then(BTreeMap::new), unsorted }
    }

    /// Prints what MiniZinc keeps on standard output even when the solutions go to a file.
    pub fn aside(text: &str) -> io::Result<()> {
        io::stdout().write_all(text.as_bytes())
    }

    /// Takes a solution that is sorted by `text`, and printed as `untimed` unless it has a time.
    pub fn add(&mut self, text: &str, untimed: String, timing: Option<Timing>) -> io::Result<()> {
        let printed = timing.as_ref().map_or(&untimed, |timing| &timing.solution);
        let Some(held) = &mut self.held else { return self.print(printed) };
        if held.contains_key(text) {
            return Ok(());
        }
        self.unsorted.iter_mut().try_for_each(|file| file.write_all(printed.as_bytes()))?;
        held.insert(text.into(), untimed);
        timing.map_or(Ok(()), |timing| self.out.write_all(timing.alone.as_bytes()))
    }

    /// Prints the solutions that have been held.
    pub fn release(&mut self) -> io::Result<()> {
        let Some(held) = self.held.take() else { return Ok(()) };
        self.unsorted.iter_mut().try_for_each(Write::flush)?;
        held.values().try_for_each(|solution| self.print(solution))
    }

    fn print(&mut self, solution: &str) -> io::Result<()> {
        if std::mem::replace(&mut self.has_printed, true) && !self.comma.is_empty() {
            self.out.write_all(self.comma.as_bytes())?;
        }
        self.out.write_all(solution.as_bytes())
    }
}
