//! The solvers that a browser has. The facts are in `portfolio.toml`.

use std::sync::LazyLock;

use serde::Deserialize;
use sunlit_exchange::AcceptedSearch;
use sunlit_model::capability::Capabilities;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entrant {
    pub id: String,
    pub capabilities: Capabilities,
    /// `None` for our own searches.
    pub minizinc: Option<serde_json::Value>,
    #[serde(default)]
    pub search: AcceptedSearch,
}

impl Entrant {
    pub fn named(id: &str) -> Option<&'static Self> {
        PORTFOLIO.iter().find(|entrant| entrant.id == id)
    }
}

pub static PORTFOLIO: LazyLock<Vec<Entrant>> = LazyLock::new(|| {
    #[derive(Deserialize)]
    struct File {
        solver: Vec<Entrant>,
    }
    basic_toml::from_str::<File>(include_str!("portfolio.toml")).expect("a test reads it").solver
});
