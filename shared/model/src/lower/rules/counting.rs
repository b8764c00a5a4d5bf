//! Constraints on how often values occur.

use std::collections::BTreeMap;

use super::{array, pairs, sets};
use crate::flatzinc::{Constraint, IntSet, Predicate, Term};
use crate::lower::MAX_VALUES;
use crate::lower::builder::{Builder, Step};
use crate::lower::linear::Linear;
use crate::lower::literals::{Lit, relation};

/// Up to this many literals, "at most one" is a clause for each pair.
const PAIRWISE: usize = 5;
/// An `all_different_except_0` that needs more becomes an `all_different`, if the solver has that.
pub const MAX_VALUE_LITERALS: u64 = 50_000;

/// For each value, the literals that say a term takes it; `None` if comparing pairs is smaller.
fn takers(b: &mut Builder, terms: &[Term]) -> Step<Option<BTreeMap<i64, Vec<Lit>>>> {
    let size = terms.iter().map(|&x| b.model.int_domain(x).len()).fold(0, u64::saturating_add);
    if size > (2 * (terms.len() as u64).pow(2)).min(MAX_VALUES) {
        return Ok(None);
    }
    let mut takers = BTreeMap::<_, Vec<_>>::new();
    for &x in terms {
        for value in b.model.int_domain(x).iter() {
            takers.entry(value).or_default().push(b.is(x, value)?);
        }
    }
    Ok(Some(takers))
}

pub fn all_different(b: &mut Builder, terms: &[Term], except: Option<i64>) -> Step {
    let Some(takers) = takers(b, terms)? else {
        return pairs(terms.len()).try_for_each(|(i, j)| match except {
            None => b.require(relation(Predicate::IntNe, [terms[i], terms[j]])),
            Some(value) => {
                let ways = [b.is(terms[i], value)?, !b.equal(terms[i], terms[j])?];
                b.require_any(ways)
            }
        });
    };
    let is_permutation = except.is_none() && takers.len() <= terms.len();
    for (_, lits) in takers.into_iter().filter(|&(value, _)| Some(value) != except) {
        if is_permutation {
            b.require_any(lits.iter().copied())?;
        }
        if lits.len() <= PAIRWISE {
            pairs(lits.len()).try_for_each(|(i, j)| b.require_any([!lits[i], !lits[j]]))?;
        } else {
            let count = b.count(lits)?;
            b.require_le(count, 1)?;
        }
    }
    Ok(())
}

pub fn all_different_except_0(b: &mut Builder, terms: &[Term]) -> Step {
    let size: u64 = terms.iter().map(|&x| b.model.int_domain(x).len().min(terms.len() as u64)).sum();
    let (values, whole) = (b.values(terms), Constraint::new(Predicate::AllDifferent, [array(terms)]));
    let is_compact = size > MAX_VALUE_LITERALS && values.is_bounded() && b.asserted() && b.accepts(&whole);
    let Some((_, highest)) = values.bounds().filter(|_| is_compact) else { return all_different(b, terms, Some(0)) };
    let mut apart = Vec::with_capacity(terms.len());
    for (&x, spare) in terms.iter().zip(i128::from(highest) + 1..) {
        let is_zero = b.is(x, 0)?;
        let moved = b.indicator(is_zero)? * b.narrow(spare)? + x;
        apart.push(b.value(moved)?);
    }
    b.require(Constraint::new(Predicate::AllDifferent, [array(&apart)]))
}

pub fn matches(b: &mut Builder, terms: &[Term], value: Term) -> Step<Vec<Lit>> {
    terms.iter().map(|&x| b.equal(x, value)).collect()
}

fn occurrences(b: &mut Builder, terms: &[Term], value: i64) -> Step<Linear> {
    let lits = b.each_is(terms, value)?;
    b.count(lits)
}

pub fn cardinalities(b: &mut Builder, c: &Constraint) -> Step {
    let (terms, counts) = (c.array(0), c.array(2));
    for (value, &count) in c.ints(1).zip(counts) {
        let occurrences = occurrences(b, terms, value)?;
        b.require_eq(occurrences, count)?;
    }
    let cover: IntSet = c.ints(1).collect();
    if !b.asserted() || cover.len() < counts.len() as u64 {
        Ok(())
    } else if b.values(terms).is_subset(&cover) {
        b.require_eq(Linear::sum(counts), terms.len() as i64)
    } else {
        b.require_le(Linear::sum(counts), terms.len() as i64)
    }
}

pub fn cardinality_limits(b: &mut Builder, c: &Constraint) -> Step {
    let terms = c.array(0);
    for (value, (least, most)) in c.ints(1).zip(c.ints(2).zip(c.ints(3))) {
        if least > 0 || most < terms.len() as i64 {
            let occurrences = occurrences(b, terms, value)?;
            b.require_le(least, occurrences.clone())?;
            b.require_le(occurrences, most)?;
        }
    }
    Ok(())
}

pub fn bin_packing_load(b: &mut Builder, c: &Constraint) -> Step {
    let (loads, bins) = (c.array(0), c.array(1));
    let numbers = b.indices(c.int(3), loads.len())?;
    bins.iter().try_for_each(|&bin| b.require_in(bin, &numbers))?;
    for (number, &load) in numbers.iter().zip(loads) {
        let mut packed = Linear::default();
        for (inside, weight) in b.each_is(bins, number)?.into_iter().zip(c.ints(2)) {
            packed = packed + b.indicator(inside)? * weight;
        }
        b.require_eq(packed, load)?;
    }
    b.require_eq(Linear::sum(loads), Linear::sum(c.array(2)))
}

pub fn among(b: &mut Builder, count: Term, terms: &[Term], values: Term) -> Step {
    let inside = terms.iter().map(|&x| sets::in_constant(b, x, values)).collect::<Step<Vec<_>>>()?;
    let inside = b.count(inside)?;
    b.require_eq(inside, count)
}

pub fn nvalue(b: &mut Builder, count: Term, terms: &[Term]) -> Step {
    let used: Vec<Lit> = match takers(b, terms)? {
        Some(takers) => takers.into_values().map(|lits| b.any(lits)).collect::<Step<_>>()?,
        None => {
            let is_new = |b: &mut Builder, i| matches(b, &terms[..i], terms[i]).and_then(|same| Ok(!b.any(same)?));
            (0..terms.len()).map(|i| is_new(b, i)).collect::<Step<_>>()?
        }
    };
    b.require_between(count, (terms.len().min(1) as i128, terms.len() as i128))?;
    let used = b.count(used)?;
    b.require_eq(used, count)
}
