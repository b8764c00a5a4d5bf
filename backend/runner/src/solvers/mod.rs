//! Which solvers this machine has.

mod catalogue;
mod discovery;
mod known;
mod listed;
mod naming;
mod tryout;

pub use catalogue::{Catalogue, Unusable};
pub(crate) use discovery::{Machine, discover};
pub use known::known_members;
pub use naming::NamedSolver;
pub(crate) use tryout::Tryout;
