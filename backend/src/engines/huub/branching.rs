//! The model's search annotations, as a Huub brancher.
//!
//! Huub's own branchers know few of MiniZinc's strategies, and cannot be switched off and on.

use fastrand::Rng;
use huub::actions::{ConstructionActions, DecisionActions, IntDecisionActions, IntInspectionActions};
use huub::actions::{ReasoningContext, Trailed};
use huub::solver::branchers::{Brancher, Directive};
use huub::solver::{IntLitMeaning, View};
use sunlit_shared::flatzinc::{Annotation, Term};

use super::instance::Instance;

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

#[derive(Clone, Copy, Debug, PartialEq)]
enum Selection {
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
    fn score(self, (low, high): (i64, i64), rng: &mut Rng) -> i64 {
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

#[derive(Clone, Copy, Debug)]
enum Choice {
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

    fn branch(self, (low, high): (i64, i64), rng: &mut Rng) -> IntLitMeaning {
        let middle = low + (high - low) / 2;
        match self {
            Self::Min => IntLitMeaning::Less(low + 1),
            Self::Max => IntLitMeaning::GreaterEq(high),
            Self::NotMin => IntLitMeaning::GreaterEq(low + 1),
            Self::NotMax => IntLitMeaning::Less(high),
            Self::LowerHalf => IntLitMeaning::Less(middle + 1),
            Self::UpperHalf => IntLitMeaning::GreaterEq(middle + 1),
            Self::Middle => IntLitMeaning::Eq(middle),
            Self::Random => IntLitMeaning::Eq(rng.i64(low..=high)),
        }
    }
}

/// One `int_search` or `bool_search`.
#[derive(Clone, Debug)]
struct Phase {
    views: Vec<View<i64>>,
    selection: Selection,
    choice: Choice,
    /// The views before this are fixed.
    first_open: Trailed<usize>,
}

/// The phases of the model's search, one after another.
#[derive(Clone, Debug)]
pub struct Annotated {
    phases: Vec<Phase>,
    rng: Rng,
}

impl Annotated {
    /// The search that the annotations describe. What is not a search is ignored.
    pub fn new(instance: &mut Instance, annotations: &[Annotation], seed: u64) -> Self {
        let phases = calls(annotations).into_iter().filter_map(|call| {
            let ("int_search" | "bool_search", [terms, selection, choice, ..]) = call else { return None };
            Some(Phase {
                views: terms.terms().filter_map(Term::var).map(|id| instance.branchable(id)).collect(),
                selection: Selection::named(selection.name().unwrap_or_default()),
                choice: Choice::named(choice.name().unwrap_or_default()),
                first_open: instance.solver.new_trailed(0),
            })
        });
        Self { phases: phases.collect(), rng: Rng::with_seed(seed) }
    }

    /// Whether it has nothing to branch on.
    pub fn is_empty(&self) -> bool {
        self.phases.iter().all(|phase| phase.views.is_empty())
    }
}

impl<D> Brancher<D> for Annotated
where
    D: DecisionActions + ReasoningContext<Atom = View<bool>>,
    View<i64>: IntDecisionActions<D>,
{
    fn decide(&mut self, ctx: &mut D) -> Directive {
        for phase in &self.phases {
            let start = ctx.trailed(phase.first_open);
            let fixed = phase.views[start..].iter().take_while(|view| view.val(ctx).is_some()).count();
            if fixed > 0 {
                ctx.set_trailed(phase.first_open, start + fixed);
            }
            let candidates = phase.views[start + fixed..].iter().map(|view| (view, view.bounds(ctx)));
            let mut open = candidates.filter(|(_, (low, high))| low < high);
            let chosen = match phase.selection {
                Selection::InputOrder => open.next(),
                selection => open.min_by_key(|&(_, bounds)| selection.score(bounds, &mut self.rng)),
            };
            if let Some((view, bounds)) = chosen {
                let branch = match phase.choice.branch(bounds, &mut self.rng) {
                    IntLitMeaning::Eq(hole) if !view.in_domain(ctx, hole) => IntLitMeaning::Less(hole),
                    branch => branch,
                };
                return Directive::Select(view.lit(ctx, branch));
            }
        }
        Directive::Exhausted
    }
}
