//! The flags that say how to solve.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use sunlit_model::objective::Objective;
use sunlit_portfolio::choices::{Mechanism, PolicyName, SearchChoice};
use sunlit_runner::request::{PortfolioOptions, RunOptions};

/// What to look for. These are MiniZinc's flags, and ours that concern one run only.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Solving")]
pub struct SolveOptions {
    /// Print every solution, or every improving one
    #[arg(short = 'a', long, aliases = ["all", "all-solns"])]
    pub all_solutions: bool,
    /// Print every solution of a satisfaction problem, and only the best when optimising
    #[arg(long)]
    pub all_satisfaction: bool,
    /// Print improving solutions as they are found
    #[arg(short = 'i', long, alias = "intermediate-solutions")]
    pub intermediate: bool,
    /// Stop after this many solutions of a satisfaction problem; 0 for all
    #[arg(short = 'n', long, value_name = "N")]
    pub num_solutions: Option<u64>,
    /// Let every solver depart from the search annotations
    #[arg(short = 'f', long)]
    pub free_search: bool,
    /// Seed the solvers' random choices
    #[arg(short = 'r', long, alias = "seed", value_name = "SEED", allow_negative_numbers = true)]
    pub random_seed: Option<i64>,
    /// Constrain the objective to be at least this
    #[arg(long, value_name = "VALUE", allow_negative_numbers = true)]
    pub lower_bound: Option<Objective>,
    /// Constrain the objective to be at most this
    #[arg(long, value_name = "VALUE", allow_negative_numbers = true)]
    pub upper_bound: Option<Objective>,
    /// Start from this schedule, as `sunlit schedule --json` prints it, instead of predicting one
    #[arg(long, value_name = "FILE")]
    pub plan: Option<PathBuf>,
    /// Keep the run and its best solution in this file as it goes
    #[arg(long, value_name = "FILE")]
    pub save: Option<PathBuf>,
    /// Start from the best solution of a saved run
    #[arg(long, value_name = "FILE")]
    pub resume: Option<PathBuf>,
    /// Count CPU time per core instead of elapsed time, for measuring on a busy machine
    #[arg(long)]
    pub cpu_clock: bool,
    /// The options that the settings file can give defaults for.
    #[command(flatten)]
    pub tuning: Tuning,
}

/// How to run the portfolio. Each is also a key of the settings file's `[run]` table.
#[derive(Clone, Debug, Default, Serialize, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
#[command(next_help_heading = "Portfolio")]
pub struct Tuning {
    /// The number of cores [default: all that this process may use]
    #[arg(short = 'p', long, value_name = "N")]
    pub parallel: Option<usize>,
    /// Stop after this many milliseconds, compiling included; 0 for no limit
    #[arg(short = 't', long, alias = "solver-time-limit", value_name = "MS")]
    pub time_limit: Option<u64>,
    /// The megabytes that the compiler and solvers may hold together [default, or 0: 90% of the machine or container]
    #[arg(long, value_name = "MB")]
    pub memory_limit: Option<u64>,
    /// The solvers to choose from [default: every usable one]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub portfolio: Option<Vec<String>>,
    /// The rules by which cores are given out
    #[arg(long, value_name = "NAME")]
    pub policy: Option<PolicyName>,
    /// Switch off mechanisms of the default policy
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub without: Option<Vec<Mechanism>>,
    /// Which search the solvers are given
    #[arg(long, value_name = "WHICH")]
    pub search: Option<SearchChoice>,
    /// Accept a proof only when a second, different solver gives it too
    #[arg(long)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub confirm: bool,
    /// Stop when the best solution is within this share of a proven bound, such as 0.01
    #[arg(long, value_name = "SHARE")]
    pub gap: Option<f64>,
    /// The knowledge base [default: the built-in one]
    #[arg(long, value_name = "PATH")]
    pub kb: Option<PathBuf>,
    /// The number of neighbours [default: the root of the number of known instances]
    #[arg(long = "neighbours", alias = "k", value_name = "K")]
    pub neighbours: Option<usize>,
    /// The solver that gets the share of the neighbours that nobody solved
    #[arg(long, value_name = "SOLVER")]
    pub backup: Option<String>,
    /// A command that is given the FlatZinc file and prints the features as a JSON object
    #[arg(long, value_name = "COMMAND")]
    pub extractor: Option<String>,
    /// A static schedule to run first, such as gecode=2,chuffed=5 (seconds)
    #[arg(long, value_name = "SOLVER=SECONDS", value_delimiter = ',')]
    pub presolve: Option<Vec<String>>,
    /// Do not end a slot of --presolve or `--policy sunny` within this many seconds of a solution [default: 2]
    #[arg(long, value_name = "SECONDS")]
    pub wait: Option<f64>,
    /// Restart a solver whose bound is obsolete after this many seconds without a solution [default: by
    /// what a restart would lose; 5 under `--policy sunny`]
    #[arg(long, value_name = "SECONDS")]
    pub restart: Option<f64>,
    /// The most restarts of each solver, those after a crash included
    #[arg(long, value_name = "N")]
    pub max_restarts: Option<u32>,
    /// An option for one solver, such as gecode=--decay=0.9; repeat it for more
    #[arg(long, value_name = "SOLVER=OPTION")]
    pub solver_option: Option<Vec<String>>,
}

mirror!(
    SolveOptions,
    RunOptions {
        all_solutions,
        all_satisfaction,
        intermediate,
        num_solutions,
        free_search,
        random_seed,
        lower_bound,
        upper_bound,
        plan,
        save,
        resume,
        cpu_clock,
        tuning
    }
);
mirror!(
    Tuning,
    PortfolioOptions {
        parallel,
        time_limit,
        memory_limit,
        portfolio,
        policy,
        without,
        search,
        confirm,
        gap,
        kb,
        neighbours,
        backup,
        extractor,
        presolve,
        wait,
        restart,
        max_restarts,
        solver_option
    }
);
