//! What HiGHS and SCIP have in common.

use std::ops::ControlFlow;

use anyhow::Result;
use sunlit_model::mip::Program;

use crate::member::Job;

/// The tightest tolerance that both solvers take.
pub const FINEST_TOLERANCE: f64 = 1e-9;
/// A tenth of what the checker allows.
const COARSEST_TOLERANCE: f64 = 1e-7;

/// A solver of mixed integer programs.
pub trait Backend: Sync {
    /// Searches until the program is solved or the listener has had enough.
    fn solve(&self, program: &Program, orders: &Orders, listener: &mut dyn Listener) -> Result<Finish>;
}

/// Follows a search.
pub trait Listener {
    /// Takes the solver's new best solution.
    fn solution(&mut self, _values: &[f64]) {}

    /// A solution for the solver, which asks before its search and now and then during it.
    fn offer(&mut self) -> Option<Vec<f64>> {
        None
    }

    /// Takes the least cost that is still possible, and says whether to go on.
    fn progress(&mut self, _bound: f64) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

/// How to search.
#[derive(Clone)]
pub struct Orders {
    /// Only what costs less is of interest.
    pub cutoff: Option<f64>,
    /// By how much a row or an integer may be missed.
    pub tolerance: f64,
    pub seed: u32,
    pub threads: usize,
    /// In the solver's own words. They count more than all the above.
    pub parameters: Vec<(String, String)>,
}

impl Orders {
    pub fn new(job: &Job, program: &Program, parameters: Vec<(String, String)>) -> Self {
        // A binary that is nearly zero must not let much through a big-M.
        let tolerance = (1e-2 / program.largest_coefficient()).clamp(FINEST_TOLERANCE, COARSEST_TOLERANCE);
        let seed = (job.seed.unwrap_or(0) % (1 << 30)) as u32;
        Self { cutoff: None, tolerance, seed, threads: job.threads, parameters }
    }

    /// The same with none of the user's parameters, for the small solves on the side.
    pub fn plain(&self) -> Self {
        Self { cutoff: None, parameters: Vec::new(), ..*self }
    }
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    Optimal,
    /// Nothing is below the cutoff.
    Infeasible,
    /// The relaxation is unbounded, which does not say that there is a solution.
    Unbounded,
    Interrupted,
}

/// What a search came to.
pub struct Finish {
    pub halt: Halt,
    pub best: Option<Vec<f64>>,
    /// The least cost that is still possible.
    pub bound: f64,
    pub nodes: i64,
}

/// Declares a struct of C functions, and `load`, which finds them in a library.
macro_rules! c_functions {
    ($name:ident { $(fn $function:ident($($argument:ty),* $(,)?) $(-> $result:ty)?;)* }) => {
        #[expect(non_snake_case, reason = "the fields are named as in C")]
        struct $name {
            $($function: unsafe extern "C" fn($($argument),*) $(-> $result)?,)*
            _library: libloading::Library,
        }

        impl $name {
            fn load(file: &std::path::Path) -> anyhow::Result<Self> {
                let load = || -> Result<Self, libloading::Error> {
                    // SAFETY: the library is the solver that the user installed, the types are those of its
                    // header, and the functions live as long as the library beside them.
                    unsafe {
                        let library = libloading::Library::new(file)?;
                        Ok(Self { $($function: *library.get(stringify!($function))?,)* _library: library })
                    }
                };
                load().map_err(|error| {
                    anyhow::anyhow!("cannot load {}: {:#}; run `sunlit setup`", file.display(), anyhow::Error::new(error))
                })
            }
        }
    };
}
pub(super) use c_functions;
