//! What a solver takes to load a model, estimated before it starts.
//!
//! The rates were fitted to the CPU time and peak memory of each solver, on one thread and up to its first
//! search, on one generated model for each unit of [`Size`] and on ten real ones. The bytes are mostly
//! within a factor of two, and so are the seconds, except CP-SAT's: its presolve depends on more than size.

use sunlit_exchange::Dialect;
use sunlit_model::capability::Family;
use sunlit_model::flatzinc::{Constraint, Model, Predicate};
use sunlit_model::lower::Size;
use sunlit_portfolio::run::Cost;

use crate::solver::{Engine, Solver};
use crate::{cp_sat, huub};

/// The cost of a process with no model, and of each unit in the order of [`units`].
struct Rates {
    microseconds: [f64; UNITS],
    bytes: [f64; UNITS],
}

const UNITS: usize = 12;
/// The units from here on are those that global and element constraints expand into.
const EXPANSION: usize = 4;

fn units(size: Size) -> [f64; UNITS] {
    [
        1.0,
        size.items,
        size.terms,
        size.small_values,
        size.pieces,
        size.distinct_values,
        size.short_distinct_values,
        size.arcs,
        size.constant_entries,
        size.variable_entries,
        size.cells,
        size.pairs,
    ]
}

const CP_SAT: Rates = Rates {
    microseconds: [100e3, 19.0, 1.2, 0.0, 9.5, 0.1, 35.0, 40.0, 6.0, 33.0, 4.5, 2.0],
    bytes: [58e6, 1900.0, 45.0, 0.0, 950.0, 50.0, 1900.0, 3300.0, 800.0, 2500.0, 130.0, 75.0],
};
const HUUB: Rates = Rates {
    microseconds: [10e3, 3.0, 0.2, 0.0, 1.3, 1.7, 0.0, 1.5, 2.6, 0.5, 0.4, 2.0],
    bytes: [15e6, 1300.0, 45.0, 5.0, 600.0, 950.0, 0.0, 800.0, 1500.0, 400.0, 175.0, 650.0],
};
const LNS: Rates = Rates {
    microseconds: [10e3, 2.3, 0.05, 0.0, 0.75, 0.65, 0.0, 1.2, 0.2, 0.2, 0.3, 0.15],
    bytes: [15e6, 1200.0, 25.0, 0.0, 400.0, 550.0, 200.0, 800.0, 120.0, 450.0, 200.0, 280.0],
};
const LOCAL: Rates = Rates {
    microseconds: [10e3, 1.0, 0.08, 0.0, 1.0, 0.03, 0.0, 0.0, 0.0, 0.1, 0.1, 0.3],
    bytes: [15e6, 550.0, 50.0, 0.0, 400.0, 7.0, 0.0, 30.0, 15.0, 50.0, 0.0, 30.0],
};
const GECODE: Rates = Rates {
    microseconds: [20e3, 4.0, 0.4, 0.0, 3.0, 0.3, 0.0, 0.75, 0.3, 0.65, 0.05, 3.0],
    bytes: [29e6, 1250.0, 85.0, 10.0, 800.0, 20.0, 100.0, 110.0, 150.0, 350.0, 45.0, 400.0],
};
const CHUFFED: Rates = Rates {
    microseconds: [10e3, 7.0, 0.08, 1.4, 4.0, 0.1, 0.0, 2.0, 0.5, 4.5, 0.1, 6.0],
    bytes: [21e6, 800.0, 30.0, 430.0, 570.0, 130.0, 0.0, 500.0, 100.0, 600.0, 70.0, 950.0],
};
/// Through MiniZinc's linear library. Only the first three are fitted.
/// The rest are judged from the rows and columns that each unit becomes.
const MIP: Rates = Rates {
    microseconds: [120e3, 40.0, 0.75, 0.0, 30.0, 10.0, 0.0, 60.0, 10.0, 40.0, 10.0, 0.0],
    bytes: [46e6, 3800.0, 60.0, 0.0, 2500.0, 1500.0, 0.0, 5000.0, 800.0, 3000.0, 300.0, 0.0],
};

/// Through our own linear form, which needs no second compile.
const LIVE_MIP: Rates =
    Rates { microseconds: [20e3, 4.0, 0.1, 0.0, 3.0, 1.0, 0.0, 6.0, 1.0, 4.0, 1.0, 0.0], bytes: MIP.bytes };

/// What one worker of this solver takes on this model, with one thread.
pub fn of(solver: &Solver, model: &Model) -> Cost {
    let (rates, units) = measure(solver, model);
    Cost::new(total(&rates.microseconds, &units) / 1e6, total(&rates.bytes, &units) as u64)
}

/// The part of its bytes that goes into expanding global and element constraints.
pub fn expansion(solver: &Solver, model: &Model) -> u64 {
    let (rates, units) = measure(solver, model);
    total(&rates.bytes[EXPANSION..], &units[EXPANSION..]) as u64
}

fn total(rates: &[f64], units: &[f64]) -> f64 {
    rates.iter().zip(units).map(|(rate, count)| rate * count).sum()
}

fn measure(solver: &Solver, model: &Model) -> (&'static Rates, [f64; UNITS]) {
    let size = |supports: &dyn Fn(&Model, &Constraint) -> bool| units(Size::of(model, supports));
    // A solver that we have no table for is taken to be like the one of its family that we have.
    let like = |id| {
        let dialect = Dialect::native(id, &solver.version).expect("the tables are tested");
        size(&|model, constraint| dialect.spelling(model, constraint).is_some())
    };
    match (&solver.engine, solver.capabilities.family) {
        (Engine::CpSat { .. }, _) => (&CP_SAT, size(&cp_sat::supports)),
        (Engine::Huub, _) => (&HUUB, size(&huub::supports)),
        (_, family) if family == Family::Mip || solver.is_mip_search() => {
            (if solver.capabilities.live_bounds { &LIVE_MIP } else { &MIP }, size(&is_linearised))
        }
        (Engine::Lns, _) if !solver.is_local_search() => (&LNS, size(&sunlit_improve::lns::supports)),
        (_, Family::Local) => (&LOCAL, size(&|_, _| true)),
        (_, Family::Propagation) => (&GECODE, like("gecode")),
        _ => (&CHUFFED, like("chuffed")),
    }
}

fn is_linearised(_: &Model, constraint: &Constraint) -> bool {
    matches!(constraint.predicate, Predicate::AllDifferent | Predicate::Table | Predicate::Circuit)
}
