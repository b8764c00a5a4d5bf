//! Chores: `cargo xtask COMMAND`.

fn main() {}
