//! MiniZinc: finding it, compiling with it and printing through it.

mod program;

pub use program::{Configuration, MiniZinc, Version};
