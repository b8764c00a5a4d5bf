//! Shares cores among solvers so as to do best on a weighted sample of known instances.

use sunlit_model::capability::inner_searches;

use super::{Setting, Training, best_first};
use crate::kb::Measure;
use crate::schedule::{Schedule, Slot};

/// The shares of a core at which runs are valued, in 512ths. A guest slot is one of those up to a half.
const SHARES: [u16; 13] = [1, 2, 4, 8, 16, 32, 64, 96, 128, 176, 256, 384, WHOLE];
const WHOLE: u16 = 512;
/// What a guest slot must gain, to make up for its start-up and for luck in the sample.
const GUEST_COST: f32 = 0.001;
/// What a whole core of guest slots would have to gain besides, to make up for delaying the host.
const DELAY_COST: f32 = 0.01;
/// What a strong parallel solver is taken to gain each time its threads double, beyond those whose searches were
/// measured. Later threads add searches that are ever more alike.
const THREAD_GAIN: f32 = 0.015;
/// A parallel solver is strong when it is worth this share of the best solver.
const STRONG: f32 = 0.85;
/// The part of the shared core that the running policy gives the improver that does best.
const IMPROVER_SHARE: u16 = WHOLE / 2;
/// How many solvers are tried as the host of the shared core.
const HOSTS: usize = 3;

/// Who gets how much of the cores.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Allocation {
    /// Members with cores of their own, and how many each has.
    alone: Vec<(usize, usize)>,
    /// Members whose searches run in the threads of one of those.
    inner: Vec<usize>,
    /// Members that share one more core, and their 512ths of what the improvers leave of it.
    sharing: Vec<(usize, u16)>,
    /// Whether the improvers run, which they do only where there is such a core.
    improves: bool,
}

impl Allocation {
    /// Whether `solver` has a core of its own.
    pub fn dedicates_to(&self, training: &Training, solver: usize) -> bool {
        self.alone.iter().any(|&(member, _)| training.solver(member) == training.solver(solver))
    }
}

/// Weighted instances, with what each share of a core is worth to each member on each of them.
pub(super) struct Sample<'a> {
    training: &'a Training<'a>,
    setting: &'a Setting,
    improvers: &'a [usize],
    weights: Vec<f32>,
    /// By member, then share, then instance.
    values: Vec<f32>,
}

impl<'a> Sample<'a> {
    /// With `improves`, plans count on the setting's improvers.
    pub fn new(training: &'a Training, setting: &'a Setting, rows: &[(usize, f32)], improves: bool) -> Self {
        let mut values = vec![0.0; training.members.len() * SHARES.len() * rows.len()];
        for (place, &(row, _)) in rows.iter().enumerate() {
            let worths = (0..training.members.len()).flat_map(|member| worths(training, row, member, setting.seconds));
            values[place..].iter_mut().step_by(rows.len()).zip(worths).for_each(|(value, worth)| *value = worth);
        }
        let improvers = if improves { &setting.improvers[..] } else { &[] };
        Self { training, setting, improvers, weights: rows.iter().map(|&(_, weight)| weight).collect(), values }
    }

    /// The solvers by what a core of their own is worth.
    pub fn ranking(&self) -> Vec<usize> {
        best_first(&self.setting.solvers, |solver| self.worth_alone(solver).into())
    }

    /// The best allocation that greedy search finds.
    pub fn allocate(&self, cores: usize) -> Allocation {
        let ranking = self.ranking();
        let mut best = self.fill(Allocation::default(), cores);
        let Some(&parallel) = ranking.iter().find(|solver| self.setting.parallel.contains(solver)) else {
            return best.0;
        };
        let is_strong = self.worth_alone(parallel) >= STRONG * self.worth_alone(ranking[0]);
        if cores > ranking.len() {
            best.1 = f32::MIN;
        }
        for others in 0..(cores - 1).min(ranking.len()) {
            let threads = cores - others;
            let member = self.measured_with(parallel, threads);
            let inner = inner_searches(self.training.solver(member), threads);
            let inner: Vec<usize> = inner.filter_map(|solver| self.training.column(solver)).collect();
            let unmeasured = threads.saturating_sub(self.training.members[member].threads + inner.len());
            let unmeasured = if is_strong { unmeasured } else { 0 };
            let (allocation, worth) =
                self.fill(Allocation { alone: vec![(member, threads)], inner, ..Allocation::default() }, others);
            let worth = worth + THREAD_GAIN * libm::log2f(1.0 + unmeasured as f32);
            if worth > best.1 {
                best = (allocation, worth);
            }
        }
        best.0
    }

    /// What `allocation` is worth on each instance.
    pub fn outcomes(&self, allocation: &Allocation) -> Vec<f32> {
        let mut outcomes = vec![0.0f32; self.weights.len()];
        let alone = allocation.alone.iter().map(|(member, _)| member).chain(&allocation.inner);
        let alone = alone.map(|&member| (member, WHOLE));
        let sharing = allocation.sharing.iter().map(|&(member, share)| (member, self.beside_improver(share)));
        let improvers = self.improvers.iter().filter(|_| allocation.improves).map(|&member| (member, IMPROVER_SHARE));
        for (member, share) in alone.chain(sharing).chain(improvers) {
            outcomes.iter_mut().zip(self.values(member, share)).for_each(|(best, value)| *best = best.max(value));
        }
        outcomes
    }

    /// The allocation as slots. On the shared core, whoever adds the most for its time goes first.
    pub fn schedule(&self, allocation: &Allocation) -> Schedule {
        let seconds = self.setting.seconds;
        let alone = allocation.alone.iter().flat_map(|&(member, cores)| vec![self.training.solver(member); cores]);
        let mut schedule = Schedule::one_core_each(alone, seconds);
        let (mut ordered, mut waiting) =
            (Allocation { sharing: Vec::new(), ..allocation.clone() }, allocation.sharing.clone());
        while !waiting.is_empty() {
            let before = self.outcomes(&ordered);
            let rate = |index: usize| {
                let (member, share) = waiting[index];
                f64::from(
                    self.worth(&before, self.shared_values(member, share))
                        - self.worth(&before, before.iter().copied()),
                ) / f64::from(share)
            };
            let next = best_first(&(0..waiting.len()).collect::<Vec<_>>(), rate)[0];
            ordered.sharing.push(waiting.remove(next));
        }
        let slot = |&(member, share): &(usize, u16)| {
            Slot::new(self.training.solver(member), seconds * f64::from(share) / f64::from(WHOLE))
        };
        schedule.cores.extend((!ordered.sharing.is_empty()).then(|| ordered.sharing.iter().map(slot).collect()));
        schedule
    }

    /// Gives out `cores` more cores, each to whoever adds the most, and lets guests onto the last one.
    fn fill(&self, mut allocation: Allocation, cores: usize) -> (Allocation, f32) {
        allocation.improves = cores > 0;
        for left in (0..cores).rev() {
            let before = self.outcomes(&allocation);
            let is_placed =
                |solver| allocation.dedicates_to(self.training, solver) || allocation.inner.contains(&solver);
            let free: Vec<usize> = self.setting.solvers.iter().copied().filter(|&solver| !is_placed(solver)).collect();
            let free = best_first(&free, |solver| self.worth(&before, self.values(solver, WHOLE)).into());
            let Some(&first) = free.first() else { break };
            if left == 0 {
                let shared = free.iter().take(HOSTS).map(|&host| self.share(&before, host, &free));
                let (sharing, worth) =
                    shared.reduce(|best, next| if next.1 > best.1 { next } else { best }).unwrap_or_default();
                return (self.with_first_undisturbed(Allocation { sharing, ..allocation }), worth);
            }
            allocation.alone.push((first, 1));
        }
        let outcomes = self.outcomes(&allocation);
        let worth = self.worth(&outcomes, outcomes.iter().copied());
        (allocation, worth)
    }

    /// The running policy takes its turns on the shared core, so the portfolio's first solver is not made its host.
    fn with_first_undisturbed(&self, mut allocation: Allocation) -> Allocation {
        if let (Some((alone, 1)), Some((host, _))) = (allocation.alone.last_mut(), allocation.sharing.first_mut())
            && *host == self.setting.solvers[0]
        {
            std::mem::swap(alone, host);
        }
        allocation
    }

    /// Gives `host`'s time to guests, the best gain for its time first, while that pays.
    fn share(&self, before: &[f32], host: usize, solvers: &[usize]) -> (Vec<(usize, u16)>, f32) {
        let cost = |guests: usize, left: u16| {
            GUEST_COST * guests as f32 + DELAY_COST * f32::from(WHOLE - left) / f32::from(WHOLE)
        };
        let (mut guests, mut covered, mut left) = (Vec::<(usize, u16)>::new(), before.to_vec(), WHOLE);
        let mut worth = self.worth(before, self.shared_values(host, WHOLE));
        loop {
            let mut best = (0.0, None);
            for &guest in solvers.iter().filter(|&&guest| guest != host) {
                let held = guests.iter().find(|(solver, _)| *solver == guest).map_or(0, |&(_, share)| share);
                for share in SHARES
                    .into_iter()
                    .filter(|&share| share > held && share - held + WHOLE / 8 <= left && share <= WHOLE / 2)
                {
                    let then_left = left - (share - held);
                    let values = self
                        .shared_values(host, then_left)
                        .zip(self.shared_values(guest, share))
                        .map(|(a, b)| a.max(b));
                    let then_worth =
                        self.worth(&covered, values) - cost(guests.len() + usize::from(held == 0), then_left);
                    let rate = (then_worth - worth) / f32::from(share - held);
                    if rate > best.0 {
                        best = (rate, Some((guest, share, then_left, then_worth)));
                    }
                }
            }
            let Some((guest, share, then_left, then_worth)) = best.1 else { break };
            guests.retain(|(solver, _)| *solver != guest);
            guests.push((guest, share));
            covered.iter_mut().zip(self.shared_values(guest, share)).for_each(|(best, value)| *best = best.max(value));
            (left, worth) = (then_left, then_worth);
        }
        guests.insert(0, (host, left));
        (guests, worth)
    }

    /// The member of the same solver with the most threads that fit.
    fn measured_with(&self, solver: usize, threads: usize) -> usize {
        let members = &self.training.members;
        members
            .iter()
            .rposition(|member| member.solver == members[solver].solver && member.threads <= threads)
            .unwrap_or(solver)
    }

    /// What a share of a core is worth to a member on each instance, interpolated between the valued shares.
    fn values(&self, member: usize, share: u16) -> impl Iterator<Item = f32> {
        let above = SHARES.partition_point(|&valued| valued < share).max(1);
        let part = f32::from(share - SHARES[above - 1]) / f32::from(SHARES[above] - SHARES[above - 1]);
        let at =
            |level: usize| &self.values[(member * SHARES.len() + level) * self.weights.len()..][..self.weights.len()];
        at(above - 1).iter().zip(at(above)).map(move |(low, high)| low + part * (high - low))
    }

    /// The same for a share of the shared core.
    fn shared_values(&self, member: usize, share: u16) -> impl Iterator<Item = f32> {
        self.values(member, self.beside_improver(share))
    }

    /// The part of a whole core that a share of the shared one comes to.
    fn beside_improver(&self, share: u16) -> u16 {
        let left = if self.improvers.is_empty() { WHOLE } else { WHOLE - IMPROVER_SHARE };
        (u32::from(share) * u32::from(left)).div_ceil(WHOLE.into()) as u16
    }

    /// The weighted sum of the better of `before` and `values` on each instance.
    fn worth(&self, before: &[f32], values: impl Iterator<Item = f32>) -> f32 {
        values.zip(before).zip(&self.weights).map(|((value, before), weight)| weight * value.max(*before)).sum()
    }

    fn worth_alone(&self, solver: usize) -> f32 {
        self.values(solver, WHOLE).zip(&self.weights).map(|(value, weight)| weight * value).sum()
    }
}

/// What each of the [`SHARES`] of `seconds` is expected to be worth to a member, on an instance like the one in `row`.
fn worths(training: &Training, row: usize, member: usize, seconds: f64) -> [f32; SHARES.len()] {
    let metrics = training.metrics(row, member);
    // A proof's time holds at any limit, so a short recording must not make much of a tenth of a second.
    let horizon = if metrics.proven { training.limit } else { training.horizon(row) };
    let promptness = 1.0 - 0.1 * metrics.area / horizon;
    let has_answers = training.measure != Measure::Par10 && metrics.score > 0.0;
    SHARES.map(|share| {
        // With more time than the row's runs had, a share of ours stands for the same share of theirs.
        let seconds = horizon.min(seconds) * f64::from(share) / f64::from(WHOLE);
        // A similar instance takes a similar time, not the same: the chance of a proof rises smoothly around it.
        let ratio = metrics.time / seconds;
        let chance = if metrics.proven { 1.0 / (1.0 + ratio * ratio) } else { 0.0 };
        let answer = if has_answers { training.answer_score(row, member, seconds) } else { 0.0 };
        ((chance + (1.0 - chance) * answer) * promptness) as f32
    })
}
