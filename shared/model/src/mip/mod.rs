//! A flat model as a mixed integer program.
//!
//! Aliases and sums that are used once are substituted, so a linear model gives the matrix that one would write by
//! hand. A defined variable that the model pushes only one way is tied only that way: `x > 0 -> open` is one row, and
//! a maximum that is minimised needs no binary.
//!
//! | Constraint | Becomes |
//! |---|---|
//! | A comparison under a condition | A big-M row, with M from implied bounds; an indicator row if M is too large |
//! | `x = v` for many `v`, `all_different`, an index | One binary for each value, shared among all constraints |
//! | `element` | A sum over those binaries; for variable items, an equation under each |
//! | `table`, and so `regular` | A binary for each row |
//! | `circuit` | Arcs and ranks (Miller, Tucker and Zemlin, 1960), lifted (Desrochers and Laporte, 1991) |
//! | `max`, `min`, `abs` | A row for each item, and a binary for each only if the other side is needed |
//! | An integer times anything | The envelope of McCormick (1976) for each bit of the integer |
//! | Other constraints on integers and sets | What [`lower`] makes of them |
//! | Other constraints on floats | [Leftovers](Program::leftovers) |

mod encoder;
mod form;
mod linearity;
mod plan;
mod program;
mod recovery;
mod statement;
#[cfg(test)]
mod tests;

pub use linearity::Linearity;
pub use program::{Column, Leftover, LinearRow, MAX_MARGIN, Program, Provenance, Purpose};
pub use recovery::Linearised;

use crate::flatzinc::{Constraint, Control, Model};
use crate::lower::{LowerError, lower};
use statement::{Reading, Statement};

/// Why a model has no linear program.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LineariseError {
    /// A constraint has no decomposition.
    #[error(transparent)]
    Lower(#[from] LowerError),
    /// A variable would need too many binaries.
    #[error("`{0}` has too many values for a linear program to tell apart")]
    TooManyValues(String),
    /// The matrix would not fit in memory.
    #[error("its linear program would have over {} coefficients", encoder::MAX_COEFFICIENTS)]
    TooLarge,
}

/// The program of a model. A row that needs a big-M of `indicators_from` or more gets a
/// [condition](LinearRow::condition) instead, so infinity asks for those only where no M will do.
pub fn linearise(model: Model, indicators_from: f64) -> Result<Linearised, LineariseError> {
    let originals: Vec<_> = model.var_ids().collect();
    let lowered = lower(model, &is_encoded)?;
    let plan = plan::Plan::of(&lowered.model);
    let encoded = encoder::encode(&lowered.model, &plan, &lowered.terms_behind(&originals), indicators_from)?;
    Ok(Linearised::new(lowered, originals, &plan, encoded))
}

fn is_encoded(model: &Model, constraint: &Constraint) -> bool {
    match Reading::of(model, constraint).statement {
        Statement::Comparison(..) | Statement::Membership(..) => true,
        _ if constraint.predicate.has_floats() => true,
        _ if constraint.control != Control::Always => false,
        // Comparing pairs is smaller where the values are many more than the variables.
        Statement::AllDifferent(terms) => terms.iter().all(|&x| model.int_domain(x).len() <= 8 * terms.len() as u64),
        Statement::Other => false,
        Statement::Extreme { .. }
        | Statement::Product { .. }
        | Statement::Element { .. }
        | Statement::Table(..)
        | Statement::Circuit(..) => true,
    }
}
