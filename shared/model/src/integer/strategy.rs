//! What the model's search annotations ask of a built-in solver.

use crate::flatzinc::{Annotation, Term, VarId};
use fastrand::Rng;

use super::confine::MAX_MAGNITUDE;

/// The calls among some annotations, with sequences opened.
pub fn calls(annotations: &[Annotation]) -> Vec<(&str, &[Annotation])> {
    let opened = annotations.iter().filter_map(Annotation::as_call).flat_map(|call| match call {
        ("seq_search" | "warm_start_array", [parts]) => calls(parts.items()),
        ("priority_search", [_, parts, ..]) => calls(parts.items()),
        call => vec![call],
    });
    opened.collect()
}

/// The variables that the annotations branch on, in their order and with repeats.
pub fn searched_terms(annotations: &[Annotation]) -> impl Iterator<Item = Term> {
    calls(annotations).into_iter().flat_map(|call| match call {
        ("int_search" | "bool_search", [terms, ..]) => terms.terms().collect(),
        _ => Vec::new(),
    })
}

/// The values that the warm starts suggest.
pub fn warm_starts(annotations: &[Annotation]) -> impl Iterator<Item = (VarId, i64)> {
    let pairs = calls(annotations).into_iter().flat_map(|call| match call {
        ("warm_start" | "warm_start_int" | "warm_start_bool", [terms, values]) => {
            terms.terms().zip(values.terms()).collect()
        }
        _ => Vec::new(),
    });
    pairs.filter_map(|(term, value)| {
        term.var().zip(value.int().filter(|value| value.unsigned_abs() <= MAX_MAGNITUDE as u64))
    })
}

/// Which variable to branch on.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "they are MiniZinc's strategies, by name")]
pub enum Selection {
    InputOrder,
    FirstFail,
    AntiFirstFail,
    Smallest,
    Largest,
    SmallestLargest,
    LargestSmallest,
    Random,
}

impl Selection {
    fn named(name: &str) -> Self {
        match name {
            "first_fail" | "dom_w_deg" | "most_constrained" | "impact" => Self::FirstFail,
            "anti_first_fail" => Self::AntiFirstFail,
            "smallest" => Self::Smallest,
            "largest" => Self::Largest,
            "smallest_largest" => Self::SmallestLargest,
            "largest_smallest" => Self::LargestSmallest,
            "random" | "random_order" => Self::Random,
            _ => Self::InputOrder,
        }
    }

    /// The variable with the least score is taken.
    #[inline]
    pub fn score(self, (low, high): (i64, i64), rng: &mut Rng) -> i64 {
        match self {
            Self::InputOrder => 0,
            Self::FirstFail => high - low,
            Self::AntiFirstFail => low - high,
            Self::Smallest => low,
            Self::Largest => -high,
            Self::SmallestLargest => high,
            Self::LargestSmallest => -low,
            Self::Random => rng.i64(..),
        }
    }
}

/// Which of its values to try first.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Choice {
    Min,
    Max,
    NotMin,
    NotMax,
    LowerHalf,
    UpperHalf,
    Middle,
    Random,
}

impl Choice {
    fn named(name: &str) -> Self {
        match name {
            "indomain_max" => Self::Max,
            "outdomain_min" => Self::NotMin,
            "outdomain_max" => Self::NotMax,
            "indomain_split" | "indomain_interval" => Self::LowerHalf,
            "indomain_reverse_split" => Self::UpperHalf,
            "indomain_median" | "indomain_middle" => Self::Middle,
            "indomain_random" | "indomain_split_random" => Self::Random,
            _ => Self::Min,
        }
    }

    /// The first branch on a variable with these bounds.
    #[inline]
    pub fn branch(self, (low, high): (i64, i64), rng: &mut Rng) -> Branch {
        let middle = low + (high - low) / 2;
        match self {
            Self::Min => Branch::AtMost(low),
            Self::Max => Branch::AtLeast(high),
            Self::NotMin => Branch::AtLeast(low + 1),
            Self::NotMax => Branch::AtMost(high - 1),
            Self::LowerHalf => Branch::AtMost(middle),
            Self::UpperHalf => Branch::AtLeast(middle + 1),
            Self::Middle => Branch::Equal(middle),
            Self::Random => Branch::Equal(rng.i64(low..=high)),
        }
    }
}

/// A decision about one variable.
#[allow(missing_docs, reason = "the names say it")]
pub enum Branch {
    AtMost(i64),
    AtLeast(i64),
    Equal(i64),
}

/// The variables and strategy of each `int_search` and `bool_search`, in order.
pub fn phases(annotations: &[Annotation]) -> impl Iterator<Item = (Vec<VarId>, Selection, Choice)> {
    calls(annotations).into_iter().filter_map(|call| {
        let ("int_search" | "bool_search", [terms, selection, choice, ..]) = call else { return None };
        let [selection, choice] = [selection, choice].map(|strategy| strategy.name().unwrap_or_default());
        Some((terms.terms().filter_map(Term::var).collect(), Selection::named(selection), Choice::named(choice)))
    })
}
