//! Who did the work of a finished run.

use super::ledger::Author;
use super::state::RunState;
use crate::experience::{Contribution, Lesson};

/// Solutions within this share of the last one count as equally good.
const NEGLIGIBLE_GAP: f64 = 1e-3;
/// What a proof, or the bound that meets `--gap`, counts for, beside all the solutions that led to it.
const PROOF: f64 = 0.6;

pub fn of(state: &RunState) -> Option<Lesson> {
    let mut credits = vec![0.0; state.members.len()];
    let prover = state.ledger.accepted_proof(&state.config).map(|(author, _)| author);
    let is_within_gap = state.config.gap.is_some() && state.ledger.settled(&state.config).is_some();
    let prover = prover.or(state.ledger.bounder().filter(|_| is_within_gap));
    let finder = state.ledger.incumbent.as_ref().map(|incumbent| incumbent.finder);
    let is_settled = prover.is_some() || state.ledger.certain().is_some() || state.ledger.sense.is_none();
    let settling = if is_settled { PROOF } else { 0.0 };
    if let Some(Author::Member(member)) = prover.or(finder) {
        credits[member] += settling;
    }
    progress(&state.records).for_each(|(member, share)| credits[member] += (1.0 - settling) * share);

    let (credit, seconds) =
        (credits.iter().sum::<f64>(), state.members.iter().map(|own| own.core_seconds).sum::<f64>());
    let members = state.config.members.iter().zip(&state.members).zip(credits);
    let workers = members.filter(|((_, own), _)| own.core_seconds > 0.0).map(|((member, own), own_credit)| {
        (member.id.clone(), Contribution { time: own.core_seconds / seconds, credit: own_credit / credit })
    });
    (credit > 0.0 && seconds > 0.0).then(|| Lesson { size: None, workers: workers.collect() })
}

/// Each solution's share of the way to the last one. Every halving of the distance counts alike, so that the small
/// steps at the end weigh as much as the leaps at the start.
fn progress(records: &[(usize, f64)]) -> impl Iterator<Item = (usize, f64)> {
    let last = records.last().map_or(0.0, |&(_, value)| value);
    let negligible = (NEGLIGIBLE_GAP * last.abs()).max(if last == 0.0 { 0.5 } else { 0.0 });
    let distance = move |value: f64| libm::log2(1.0 + (value - last).abs() / negligible);
    // Having any solution is worth one halving, and the way starts no nearer than at twice the last value.
    let whole = 1.0 + records.first().map_or(0.0, |&(_, first)| distance(first)).max(distance(2.0 * last));
    records.iter().scan(whole, move |before, &(member, value)| {
        let left = distance(value);
        Some((member, (std::mem::replace(before, left) - left) / whole))
    })
}
