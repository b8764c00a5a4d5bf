//! One rule for each predicate.

#![deny(clippy::wildcard_enum_match_arm)]

mod arithmetic;
mod boolean;
mod counting;
mod extensional;
mod graphs;
mod ordering;
mod scheduling;
mod sets;

use super::LowerError;
use super::builder::{Builder, Rules, Step};
use super::linear::Linear;
use super::literals::{Lit, clause_literals, literals, relation};
use crate::flatzinc::kind::{Global, Kind, OnBools, OnInts};
use crate::flatzinc::{Arg, Constraint, Control, Predicate, Term};

pub use counting::MAX_VALUE_LITERALS;
pub use scheduling::{MAX_PAIRED_TASKS, MAX_TASK_MOMENTS};

pub const RULES: Rules = Rules { decomposes, restate, decompose };

fn decomposes(predicate: Predicate) -> bool {
    !matches!(predicate, Predicate::Unknown(_)) && !predicate.has_floats()
}

fn restate(b: &mut Builder, c: &Constraint) -> Step<bool> {
    use Predicate::*;
    match (c.predicate, c.control) {
        (BoolClause, Control::Implied(guard)) => b.post_clause(clause_literals(c).chain([!Lit::from(guard)]))?,
        (BoolClause, Control::Reified(truth)) => b.equate_to_any(truth.into(), clause_literals(c).collect())?,
        (ArrayBoolOr, Control::Always) => b.equate_to_any(c.term(1).into(), literals(c.array(0)).collect())?,
        (BoolEq | BoolNot, Control::Reified(truth)) => {
            let differ = if c.predicate == BoolNot { Lit::from(truth) } else { !Lit::from(truth) };
            for clause in boolean::xor_clauses(c.term(0).into(), c.term(1).into(), differ) {
                b.post_clause(clause)?;
            }
        }
        _ => {
            let Some(synonym) = synonym(b, c)? else { return Ok(false) };
            b.post(Constraint { control: c.control, defines: c.defines, ..synonym })?;
        }
    }
    Ok(true)
}

/// One constraint that means the same. Synonyms that could lead back must be accepted as they are.
fn synonym(b: &mut Builder, c: &Constraint) -> Step<Option<Constraint>> {
    use Predicate::*;
    let difference = || Linear::from(c.term(0)) - c.term(1);
    let pair = || [c.term(0), c.term(1)].into_iter().collect::<Arg>();
    let accepted = |b: &Builder, other: Constraint| Some(other.controlled(c.control)).filter(|other| b.accepts(other));
    Ok(match c.predicate.kind() {
        Kind::Int(OnInts::IntEq) => Some(b.compare(IntLinEq, difference())?),
        Kind::Int(OnInts::IntNe) => Some(b.compare(IntLinNe, difference())?),
        Kind::Int(OnInts::IntLe) => Some(b.compare(IntLinLe, difference())?),
        Kind::Int(OnInts::IntLt) => Some(b.compare(IntLinLe, difference() + 1)?),
        Kind::Int(OnInts::IntPlus) => Some(b.compare(IntLinEq, Linear::from(c.term(0)) + c.term(1) - c.term(2))?),
        Kind::Int(OnInts::IntMax) => accepted(b, Constraint::new(ArrayIntMaximum, [c.term(2).into(), pair()])),
        Kind::Int(OnInts::IntMin) => accepted(b, Constraint::new(ArrayIntMinimum, [c.term(2).into(), pair()])),
        Kind::Bool(OnBools::BoolLinEq | OnBools::BoolLinLe) => {
            let mut sum = Linear::default() - c.term(2);
            for (weight, lit) in c.ints(0).zip(literals(c.array(1))) {
                sum = sum + b.indicator(lit)? * weight;
            }
            Some(b.compare(if c.predicate == BoolLinEq { IntLinEq } else { IntLinLe }, sum)?)
        }
        Kind::Bool(OnBools::BoolLe) => {
            Some(Constraint::new(BoolClause, [Arg::from_iter([c.term(1)]), Arg::from_iter([c.term(0)])]))
        }
        Kind::Bool(OnBools::BoolAnd) => Some(Constraint::new(ArrayBoolAnd, [pair(), c.term(2).into()])),
        Kind::Bool(OnBools::BoolOr) => Some(Constraint::new(ArrayBoolOr, [pair(), c.term(2).into()])),
        Kind::Int(OnInts::ArrayIntElement) => accepted(b, Constraint::new(ArrayVarIntElement, c.args.clone())),
        Kind::Bool(OnBools::ArrayBoolElement) => accepted(b, Constraint::new(ArrayVarBoolElement, c.args.clone())),
        Kind::Int(_) | Kind::Bool(_) | Kind::Set(_) | Kind::Float(_) | Kind::Global(_) | Kind::Unknown => None,
    })
}

fn decompose(b: &mut Builder, c: &Constraint) -> Step {
    match c.predicate.kind() {
        Kind::Int(predicate) => decompose_on_ints(b, c, predicate),
        Kind::Bool(predicate) => boolean::decompose(b, c, predicate),
        Kind::Set(predicate) => sets::decompose(b, c, predicate),
        Kind::Global(global) => decompose_global(b, c, global),
        Kind::Float(_) | Kind::Unknown => Err(LowerError::Unsupported(b.culprit())),
    }
}

fn decompose_on_ints(b: &mut Builder, c: &Constraint, predicate: OnInts) -> Step {
    use OnInts::*;
    match predicate {
        IntLinEq | IntLinNe => arithmetic::linear(b, c),
        IntAbs => arithmetic::abs(b, c.term(0), c.term(1)),
        IntTimes => b.product(c.term(0), c.term(1)).and_then(|product| b.require_eq(product, c.term(2))),
        IntDiv => arithmetic::div(b, c.term(0), c.term(1), c.term(2)),
        IntMod => arithmetic::modulo(b, c.term(0), c.term(1), c.term(2)),
        IntPow => arithmetic::pow(b, c.term(0), c.term(1), c.term(2)),
        IntMax => arithmetic::extreme(b, 1, c.term(2), &[c.term(0), c.term(1)]),
        IntMin => arithmetic::extreme(b, -1, c.term(2), &[c.term(0), c.term(1)]),
        ArrayIntMaximum => arithmetic::extreme(b, 1, c.term(0), c.array(1)),
        ArrayIntMinimum => arithmetic::extreme(b, -1, c.term(0), c.array(1)),
        ArrayIntElement | ArrayVarIntElement => extensional::element(b, c.term(0), c.array(1), c.term(2)),
        IntEq | IntNe | IntLe | IntLt | IntPlus | IntLinLe => unreachable!("it has a synonym, or is in the core"),
    }
}

fn decompose_global(b: &mut Builder, c: &Constraint, global: Global) -> Step {
    use Global::*;
    match global {
        AllDifferent => counting::all_different(b, c.array(0), None),
        AllDifferentExcept0 => counting::all_different_except_0(b, c.array(0)),
        AllEqual => {
            c.array(0).windows(2).try_for_each(|pair| b.require(relation(Predicate::IntEq, [pair[0], pair[1]])))
        }
        GlobalCardinality => counting::cardinalities(b, c),
        GlobalCardinalityLowUp => counting::cardinality_limits(b, c),
        BinPackingLoad => counting::bin_packing_load(b, c),
        Count => counting::matches(b, c.array(0), c.term(1))
            .and_then(|matches| b.count(matches))
            .and_then(|count| b.require_eq(count, c.term(2))),
        Member => counting::matches(b, c.array(0), c.term(1)).and_then(|matches| b.require_any(matches)),
        Among => counting::among(b, c.term(0), c.array(1), c.term(2)),
        Nvalue => counting::nvalue(b, c.term(0), c.array(1)),
        Table => extensional::table(b, c.array(0), c.array(1)),
        Regular => extensional::regular(b, c),
        Circuit => graphs::circuit(b, c.array(0), c.int(1)),
        Subcircuit => graphs::subcircuit(b, c.array(0), c.int(1)),
        Inverse => graphs::inverse(b, c.array(0), c.int(1), c.array(2), c.int(3)),
        Cumulative => scheduling::cumulative(b, c),
        CumulativeOpt => scheduling::optional_cumulative(b, c),
        Disjunctive | DisjunctiveStrict | DisjunctiveOpt | DisjunctiveStrictOpt => scheduling::disjunctive(b, c),
        Diffn | DiffnNonstrict => scheduling::diffn(b, c),
        Increasing => c.array(0).windows(2).try_for_each(|pair| b.require_le(pair[0], pair[1])),
        LexLess | LexLesseq => ordering::lex(b, c.array(0), c.array(1), global == LexLess),
        ValuePrecedeChain => ordering::value_precede_chain(b, &c.ints(0).collect::<Vec<_>>(), c.array(1)),
        SeqPrecedeChain => ordering::seq_precede_chain(b, c.array(0)),
    }
}

/// Each unordered pair of positions below `length`.
fn pairs(length: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..length).flat_map(move |i| (i + 1..length).map(move |j| (i, j)))
}

fn array(terms: &[Term]) -> Arg {
    Arg::Array(terms.into())
}
