//! How large a model will be once it is lowered, found without lowering it.

#![deny(clippy::wildcard_enum_match_arm)]

use super::rules::{MAX_PAIRED_TASKS, MAX_TASK_MOMENTS, MAX_VALUE_LITERALS};
use crate::flatzinc::kind::{Global, Kind};
use crate::flatzinc::{Constraint, Control, Domain, Model, Predicate, Term};

/// Learning solvers make a Boolean for each value of a domain up to this size.
const EAGER_DOMAIN: u64 = 1000;
/// CP-SAT states an `all_different` of up to this many variables value by value.
const SHORT_DISTINCT: usize = 256;
/// The variables and constraints that say `x = v` as a number, and that say two things of a pair.
const LITERAL: f64 = 4.0;
const EITHER: f64 = 5.0;

/// What a solver has to hold, in the units that its cost goes by. Each is an estimate.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Size {
    /// The model's own variables and constraints.
    pub items: f64,
    /// Their arguments.
    pub terms: f64,
    /// The values of its small domains.
    pub small_values: f64,
    /// The variables and constraints that decompositions add.
    pub pieces: f64,
    /// The values that the variables of each `all_different` may take.
    pub distinct_values: f64,
    /// The part of those where it has few variables.
    pub short_distinct_values: f64,
    /// The possible arcs of circuits and inverses.
    pub arcs: f64,
    /// The entries that the indices of element constraints can reach, in arrays of constants.
    pub constant_entries: f64,
    /// The same in arrays of variables.
    pub variable_entries: f64,
    /// The cells of tables and of unrolled automata.
    pub cells: f64,
    /// The pairs of tasks or boxes that must not overlap.
    pub pairs: f64,
}

struct Tally<'a> {
    model: &'a Model,
    supports: &'a dyn Fn(&Model, &Constraint) -> bool,
    size: Size,
    /// Uses of `x = v`. Decompositions share these literals.
    literals: f64,
}

impl Size {
    /// The size of what [`lower`](super::lower) would make. `supports` is asked about global constraints only.
    pub fn of(model: &Model, supports: &dyn Fn(&Model, &Constraint) -> bool) -> Self {
        let items = (model.variables.len() + model.constraints.len()) as f64;
        let mut tally = Tally { model, supports, size: Self { items, ..Self::default() }, literals: 0.0 };
        let mut all_values = 0.0;
        for variable in &model.variables {
            match &variable.domain {
                Domain::Int(values) => {
                    let count = values.len();
                    all_values += count as f64;
                    tally.size.small_values += if (3..=EAGER_DOMAIN).contains(&count) { count as f64 } else { 0.0 };
                }
                Domain::Set(universe) => tally.size.pieces += universe.len() as f64,
                Domain::Bool | Domain::Float(..) => {}
            }
        }
        model.constraints.iter().for_each(|constraint| tally.constraint(constraint));
        let made = tally.literals.min(all_values);
        // A literal that is used again is only a term of a sum.
        tally.size.pieces += LITERAL * made;
        tally.size.terms += 2.0 * (tally.literals - made);
        tally.size
    }
}

impl Tally<'_> {
    fn constraint(&mut self, c: &Constraint) {
        use Predicate::*;
        let entries = |tally: &Self| tally.values(c.array(0), c.array(1).len());
        if [ArrayIntElement, ArrayBoolElement, ArrayFloatElement].contains(&c.predicate) {
            return self.size.constant_entries += entries(self);
        } else if [ArrayVarIntElement, ArrayVarBoolElement, ArrayVarFloatElement].contains(&c.predicate) {
            return self.size.variable_entries += entries(self);
        }
        self.size.terms += c.args.iter().map(|arg| arg.terms().len()).sum::<usize>() as f64;
        match c.predicate.kind() {
            Kind::Global(global) if (self.supports)(self.model, c) => self.kept(c, global),
            Kind::Global(global) => self.decomposed(c, global),
            Kind::Set(_) => self.size.pieces += c.variables().map(|id| self.universe(id.into())).sum::<f64>(),
            Kind::Int(_) | Kind::Bool(_) | Kind::Float(_) | Kind::Unknown => {}
        }
    }

    /// How many values the variables among the terms have together, counting at most `most` for each.
    fn values(&self, terms: &[Term], most: usize) -> f64 {
        let variables = terms.iter().filter(|term| term.var().is_some());
        variables.map(|&term| self.model.int_domain(term).len().min(most as u64) as f64).sum()
    }

    fn universe(&self, term: Term) -> f64 {
        let domain = term.var().map(|id| &self.model.variable(id).domain);
        if let Some(Domain::Set(universe)) = domain { universe.len() as f64 } else { 0.0 }
    }

    fn kept(&mut self, c: &Constraint, global: Global) {
        use Global::*;
        let first = c.array(0);
        match global {
            AllDifferent | AllDifferentExcept0 => {
                let values = self.values(first, 2 * first.len());
                self.size.distinct_values += values;
                self.size.short_distinct_values += if first.len() <= SHORT_DISTINCT { values } else { 0.0 };
            }
            GlobalCardinality | GlobalCardinalityLowUp => {
                self.size.distinct_values += self.values(first, c.array(1).len());
            }
            BinPackingLoad => self.size.distinct_values += self.values(c.array(1), first.len()),
            Circuit | Subcircuit | Inverse => self.size.arcs += self.values(first, first.len()),
            Table => self.size.cells += c.array(1).len() as f64,
            Regular => self.size.cells += self.transitions(c),
            Disjunctive | DisjunctiveStrict | DisjunctiveOpt | DisjunctiveStrictOpt | Diffn | DiffnNonstrict => {
                self.size.pairs += pairs(first);
            }
            AllEqual | Cumulative | CumulativeOpt | Count | Among | Nvalue | Member | Increasing | LexLess
            | LexLesseq | ValuePrecedeChain | SeqPrecedeChain => {}
        }
    }

    /// The cells of an automaton's tables: a state, a letter and a state for each edge at each position.
    fn transitions(&self, c: &Constraint) -> f64 {
        let (edges, letters) = (c.ints(3).filter(|&state| state != 0).count(), c.int(2).max(1));
        3.0 * edges as f64 / letters as f64 * self.values(c.array(0), letters.try_into().unwrap_or(usize::MAX))
    }

    /// Follows the rules, as far as their leading term.
    fn decomposed(&mut self, c: &Constraint, global: Global) {
        use Global::*;
        let (first, is_asserted) = (c.array(0), c.control == Control::Always);
        let count = first.len() as f64;
        let pieces = match global {
            AllDifferentExcept0 if is_asserted && self.values(first, first.len()) > MAX_VALUE_LITERALS as f64 => {
                self.distinct(first) + 2.0 * LITERAL * count
            }
            AllDifferent | AllDifferentExcept0 => self.by_values_or_pairs(first),
            Nvalue => self.by_values_or_pairs(c.array(1)),
            GlobalCardinality | GlobalCardinalityLowUp => self.counted(first, c.array(1).len()),
            BinPackingLoad => self.counted(c.array(1), first.len()),
            Count | Member if c.term(1).var().is_none() => self.counted(first, 1),
            Count | Member => LITERAL * count,
            Among => LITERAL * c.array(1).len() as f64,
            Table => 2.0 * c.array(1).len() as f64 / count.max(1.0),
            Regular => {
                self.size.cells += self.transitions(c);
                2.0 * count
            }
            Circuit | Subcircuit => {
                self.size.variable_entries += self.values(first, first.len());
                2.0 * self.distinct(first) + LITERAL * count
            }
            Inverse => 6.0 * self.values(first, first.len()),
            Cumulative | CumulativeOpt => 2.0 * LITERAL * self.task_moments(c),
            Disjunctive | DisjunctiveStrict | DisjunctiveOpt | DisjunctiveStrictOpt => self.machine(c),
            Diffn | DiffnNonstrict => (2.0 * EITHER - 1.0) * pairs(first),
            AllEqual | Increasing => count,
            LexLess | LexLesseq => (EITHER + 2.0) * count,
            ValuePrecedeChain => EITHER * count * c.array(1).len() as f64,
            SeqPrecedeChain => 3.0 * count,
        };
        self.size.pieces += pieces;
    }

    /// A sum for each of `sums` values.
    fn counted(&mut self, terms: &[Term], sums: usize) -> f64 {
        self.literals += self.values(terms, sums);
        sums as f64
    }

    fn by_values_or_pairs(&mut self, terms: &[Term]) -> f64 {
        let values = self.values(terms, usize::MAX);
        if values > (4.0 * pairs(terms)).min(super::MAX_VALUES as f64) {
            return 2.0 * pairs(terms);
        }
        self.literals += values;
        0.0
    }

    /// The pieces of an `all_different` that a decomposition states.
    fn distinct(&mut self, terms: &[Term]) -> f64 {
        let inner = Constraint::new(Predicate::AllDifferent, [terms.iter().copied().collect()]);
        if !(self.supports)(self.model, &inner) {
            return self.by_values_or_pairs(terms);
        }
        self.kept(&inner, Global::AllDifferent);
        0.0
    }

    fn task_moments(&self, c: &Constraint) -> f64 {
        let (count, windows) = (c.array(0).len() as f64, self.values(c.array(0), usize::MAX));
        if windows <= (MAX_TASK_MOMENTS as f64).max(count * count) { windows } else { count * count }
    }

    fn machine(&self, c: &Constraint) -> f64 {
        let (starts, durations) = (c.args[0].clone(), c.args[1].clone());
        let ones = c.array(0).iter().map(|_| Term::Int(1)).collect();
        let unary = Constraint::new(Predicate::Cumulative, [starts, durations, ones, Term::Int(1).into()]);
        let is_large = c.control == Control::Always && c.array(0).len() > MAX_PAIRED_TASKS;
        let is_compact = is_large && (self.supports)(self.model, &unary);
        EITHER * if is_compact { c.array(0).len() as f64 } else { pairs(c.array(0)) }
    }
}

fn pairs(terms: &[Term]) -> f64 {
    terms.len() as f64 * terms.len().saturating_sub(1) as f64 / 2.0
}
