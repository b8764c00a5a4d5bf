//! What Sunlit knows about a solver. Solvers are data: nothing else matches on their ids.

mod mip;
mod outside;

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use sunlit_model::capability::Capabilities;

pub use self::mip::MipLibrary;
pub use self::outside::{AcceptedSearch, Outside};

/// A usable member of the portfolio.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Solver {
    /// The name in schedules, knowledge bases and `--portfolio`.
    pub id: String,
    /// As the solver reports it.
    pub version: String,
    /// How it is run.
    pub engine: Engine,
    /// What it can represent and how it behaves.
    pub capabilities: Capabilities,
    /// Whether it searches its own way even without `-f`.
    pub free_search: bool,
    /// Whether it uses the synthesised search even where the model has one.
    pub synthesized_search: bool,
    /// Extra command-line arguments, or `name=value` parameters for a built-in engine.
    pub options: Vec<String>,
    /// The waiting threshold in seconds, where it differs from the run's.
    pub wait: Option<f64>,
    /// The restart threshold in seconds, where it differs from the run's.
    pub restart: Option<f64>,
    /// The cap on restarts, where it differs from the run's.
    pub max_restarts: Option<u32>,
}

impl Solver {
    /// Whether it is our construction and local search, which is a setting of [`Engine::Lns`].
    pub fn is_local_search(&self) -> bool {
        self.engine == Engine::Lns && self.options.iter().any(|option| option == "method=moves")
    }

    /// Whether it lists just one of the solutions that print the same values.
    pub fn lists_each_output_once(&self) -> bool {
        self.engine == Engine::Huub
    }

    /// Whether the user's options set a gap, within which solvers call a solution optimal.
    pub fn may_stop_at_a_gap(&self) -> bool {
        sets_a_gap(&self.options)
    }
}

/// Whether the last number after some name with `gap` in it is not zero. One option may hold a list of parameters.
fn sets_a_gap(options: &[String]) -> bool {
    let text = options.join(" ").to_lowercase();
    let words = text.split(|character: char| character.is_whitespace() || "=:,;'\"".contains(character));
    let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
    let settings = words.windows(2).filter(|pair| pair[0].contains("gap"));
    let gaps: BTreeMap<_, f64> =
        settings.filter_map(|pair| Some((pair[0], pair[1].trim_end_matches('%').parse().ok()?))).collect();
    gaps.values().any(|&gap| gap != 0.0)
}

/// The ways of running a solver.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Engine {
    /// The linked-in Huub.
    Huub,
    /// Our large neighbourhood search or, with the option `method=moves`, our local search.
    /// A solver that has only a [library](Solver::mip_library) is listed under it too.
    Lns,
    /// CP-SAT, through our translation and the `ortools` package of this interpreter.
    CpSat {
        /// The interpreter.
        python: PathBuf,
    },
    /// A solver of the user's MiniZinc.
    Outside(Box<Outside>),
    /// A program that speaks the member protocol itself, and gets the job file as its argument.
    Protocol {
        /// The program.
        program: PathBuf,
    },
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_gap_above_zero_is_one() {
        let sets = |options: &str| sets_a_gap(&options.split('|').map(String::from).collect::<Vec<_>>());
        for loose in ["--relGap|0.1", "--absGap=0|--relGap=1e-4", "--params|num_workers:2,absolute_gap_limit: 5"] {
            assert!(sets(loose), "{loose}");
        }
        for exact in ["--relGap|0", "relative_gap_limit=0.0", "--log=gap.txt", "log_gap=true", "gap=1|gap=0"] {
            assert!(!sets(exact), "{exact}");
        }
    }
}
