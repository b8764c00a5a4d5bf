//! A run without a server: our own searches and the solvers inside MiniZinc's wasm, each attempt in a web worker.
//!
//! The [`Conductor`] drives the same state machine as the native supervisor, with the same checker and rules of trust.
//! [`attempt`] is what one worker does. Neither knows of JavaScript, which only carries their messages.

mod conductor;
mod judge;
mod member;
mod messages;
mod outside;
mod portfolio;
#[cfg(test)]
mod tests;

pub use conductor::Conductor;
pub use member::attempt;
pub use messages::{Assignment, News, Order, Port};
