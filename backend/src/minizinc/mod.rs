//! MiniZinc: finding it, compiling with it and printing through it.

mod driver;
mod flatten;
mod neutral;
mod program;
mod registration;

pub(crate) use driver::{Compiled, Driver, relay};
pub use flatten::{Flat, FlatFile, flatten, flatten_to_file, flatten_with_names, read_flatzinc};
pub use neutral::Library;
pub use program::{Configuration, MiniZinc, Version};
pub use registration::Registration;
