//! From a lowered model to CP-SAT's.
//!
//! | FlatZinc | CP-SAT |
//! |---|---|
//! | Comparisons, linear constraints, clauses, `set_in` | `linear`, `bool_or` and `bool_and`, with enforcement literals when reified |
//! | `bool2int` | One variable for both sides |
//! | Product, division, remainder, minimum, maximum, absolute value | `int_prod`, `int_div`, `int_mod`, `lin_max` |
//! | Element | `element`, over the entries that the index can reach |
//! | `all_different`, `table`, `regular`, `inverse` | `all_diff`, `table`, `automaton`, `inverse` |
//! | `circuit`, `subcircuit` | `circuit` |
//! | `cumulative`, `disjunctive`, `diffn` and their optional and strict forms | `cumulative`, `no_overlap` and `no_overlap_2d`, over shared intervals |
//! | `int_search`, `bool_search`, `seq_search` | Decision strategies. A choice that CP-SAT lacks becomes the nearest that it has |
//! | `warm_start`, or another member's solution | A hint. A solution is first extended to every variable |
//! | Set variables, other globals, reified globals | Rewritten into the above |
//! | Floats | Not supported: other members take these models |

use sunlit_model::flatzinc::{Constraint, Control, Goal, IntSet, Model, Term};
use sunlit_model::objective::Sense;

use super::builder::Builder;
use super::builder::relation::{Governed, is_relation};
use super::polarity::{Fragility, directions};
use super::text::Affine;
use super::{globals, intervals, search};
use crate::strategy;

/// Whether the translation takes a constraint as it is.
pub fn supports(model: &Model, constraint: &Constraint) -> bool {
    is_relation(constraint)
        || constraint.control == Control::Always
            && (globals::is_native(constraint) || intervals::is_native(model, constraint))
}

/// What to translate.
pub struct Question<'a> {
    /// It has only constraints that [`supports`] accepts.
    pub model: &'a Model,
    /// The terms whose values make up a solution.
    pub reported: &'a [Term],
    /// The values that the objective may take.
    pub wanted: IntSet,
    /// Values to start from, in place of the model's warm starts.
    pub hint: Vec<(Term, i64)>,
    /// Whether to enumerate, for which every variable must keep its exact meaning.
    pub all_solutions: bool,
}

/// A model for CP-SAT, which always minimises.
pub struct Translation {
    /// The `CpModelProto`.
    pub text: String,
    /// What stands for each reported term.
    pub reported: Vec<Affine>,
    /// Whether it has decision strategies.
    pub has_search: bool,
    /// Whether some values were cut from a domain.
    pub clamped: bool,
    /// Whether some box of a packing may be absent.
    pub has_optional_boxes: bool,
    hint_start: usize,
}

impl Translation {
    /// The field of the model that holds the hint.
    pub fn into_hint(mut self) -> String {
        self.text.split_off(self.hint_start)
    }
}

/// Translates with domains cut at about `limit` in magnitude.
pub fn translate(problem: &Question, limit: i64) -> Translation {
    let model = problem.model;
    let mut builder = Builder::new(model, limit);
    let warm_starts: Vec<_> = strategy::warm_starts(&model.search).map(|(id, value)| (id.into(), value)).collect();
    for &(term, value) in if problem.hint.is_empty() { &warm_starts } else { &problem.hint } {
        builder.suggest(builder.view(term), value);
    }
    let reported: Vec<_> = problem.reported.iter().map(|&term| builder.view(term)).collect();
    let decisions = search::post(&mut builder, &model.search);

    let unused = if problem.all_solutions { Fragility::BOTH } else { Fragility::default() };
    let mut fragility = vec![unused; builder.variable_count()];
    let mut keep_exact = |view: Affine| fragility[view.variable as usize] = Fragility::BOTH;
    reported.iter().chain(&decisions).copied().for_each(&mut keep_exact);
    // A Boolean that `bool2int` has fixed through its integer's domain.
    let views = model.var_ids().map(|id| builder.view(id.into()));
    views.filter(|&view| builder.values(view).len() == 1).for_each(&mut keep_exact);

    if let Goal::Optimize(sense, objective) = model.goal {
        let objective = builder.view(objective);
        keep_exact(objective);
        builder.restrict(objective, &problem.wanted);
        // Presolve replaces this variable by the sum that defines it.
        let Affine { variable, coefficient, .. } = if sense == Sense::Minimize { objective } else { -objective };
        if coefficient != 0 {
            builder.field(format_args!("objective{{vars:{variable} coeffs:{coefficient}}}"));
        }
    }

    let mut relations = Vec::new();
    for constraint in &model.constraints {
        if let Some(governed) = Governed::of(model, constraint, &builder) {
            relations.push(governed);
            continue;
        }
        constraint.variables().for_each(|id| keep_exact(builder.view(id.into())));
        if globals::is_native(constraint) {
            globals::post(&mut builder, model, constraint);
        } else {
            intervals::post(&mut builder, constraint);
        }
    }
    for (governed, needed) in relations.iter().zip(directions(&relations, fragility)) {
        if needed.to_fall {
            governed.relation.post(&mut builder, governed.literal, true);
        }
        if needed.to_rise {
            governed.relation.post(&mut builder, !governed.literal, false);
        }
    }
    let (clamped, has_optional_boxes) = (builder.clamped, builder.has_optional_boxes);
    let (text, hint_start) = builder.finish();
    Translation { text, reported, has_search: !decisions.is_empty(), clamped, has_optional_boxes, hint_start }
}
