//! The kinds of neighbourhood: which variables are freed, and what is kept of the rest.
//!
//! The decisions are the variables of the search annotation, or else those that no constraint defines. Keeping the
//! order of a schedule's tasks, and not their times, follows Godard, Laborie and Nuijten (2005).

use fastrand::Rng;
use sunlit_model::flatzinc::{Model, Term, VarId};

use super::scale::Scale;
use super::shape::{Cost, Resource, Shape, open};

/// How the variables to free are picked.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pick {
    Random,
    /// Those near one variable in the constraint graph.
    Graph,
    /// Those near costly terms of the objective.
    Costly,
    /// Whole rows or columns of the model's arrays, anywhere.
    Slices,
    /// Adjacent rows or columns.
    Band,
    /// Those that have one of a few values, such as the items of some bins.
    Values,
    /// Those whose values are near one value: a window of time.
    Window,
    /// Stretches of the circuit at this position.
    Paths(usize),
    /// What the finding at this position holds to belong together, such as nearby stops.
    Related(usize),
}

/// What is kept of the variables that are not freed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Keep {
    Values,
    /// Only values other than 0, so that a freed choice can move to any empty place.
    Nonzeros,
    /// The order of the tasks and their modes, but not their times.
    Order,
}

/// A solution, by variable.
#[derive(Clone, Copy)]
pub struct Values<'a>(pub &'a [i64]);

impl Values<'_> {
    pub fn of(self, term: impl Into<Term>) -> i64 {
        match term.into() {
            Term::Var(id) => self.0[id.index()],
            constant => constant.int().unwrap_or(0),
        }
    }
}

/// What a neighbourhood keeps of a solution.
#[derive(Default)]
pub struct Kept {
    pub values: Vec<VarId>,
    /// `[start, duration, later]`, in order of time.
    pub precedences: Vec<[Term; 3]>,
    /// The variables that it frees on purpose.
    pub freed: Vec<VarId>,
}

/// One kind of neighbourhood, with the size that it has adapted to.
pub struct Neighbourhood {
    pub pick: Pick,
    pub keep: Keep,
    pub members: Vec<VarId>,
    /// The odds that a member is freed, for a search by the repair solver.
    odds: Scale,
    /// How much greater they are for the second solver, beside its usual reach.
    pub second_reach: Scale,
}

/// The kinds that suit a model, judged on one of its solutions.
pub fn neighbourhoods(model: &Model, shape: &Shape, solution: Values) -> Vec<Neighbourhood> {
    let mut all = Vec::new();
    let mut add = |members: &[VarId], keep, picks: &[Pick]| {
        let suits = |pick: &&Pick| members.len() > 1 && (**pick != Pick::Costly || shape.costs.len() > 1);
        let share = (20.0 / members.len() as f64).clamp(0.05, 0.3);
        let odds = Scale::new(share / (1.0 - share));
        let kind = |&pick| Neighbourhood { pick, keep, members: members.to_vec(), odds, second_reach: Scale::new(1.0) };
        all.extend(picks.iter().filter(suits).map(kind));
    };
    if shape.moments.len() >= 4 {
        add(&shape.moments, Keep::Order, &[Pick::Window, Pick::Random, Pick::Graph, Pick::Costly]);
    }
    for (position, (successors, _)) in shape.tours.iter().enumerate().take(2) {
        add(&open(model, successors.iter().copied()), Keep::Values, &[Pick::Paths(position), Pick::Random]);
    }
    for (position, decisions) in shape.findings.decisions(solution.0).into_iter().enumerate() {
        let is_schedule = decisions.iter().any(|id| shape.moments.first() == Some(id));
        let keep = if is_schedule { Keep::Order } else { Keep::Values };
        add(&open(model, decisions.into_iter().map(Term::Var)), keep, &[Pick::Related(position)]);
    }
    for (position, group) in shape.groups.iter().enumerate() {
        let is_binary = group.iter().all(|&id| (0..=1).contains(&solution.of(id)));
        let is_sparse = group.iter().filter(|&&id| solution.of(id) == 0).count() > group.len() * 2 / 3;
        add(group, Keep::Values, &[Pick::Random, Pick::Band, Pick::Graph]);
        if position == 0 || group.iter().any(|id| shape.coordinates[id.index()].len() > 1) {
            add(group, Keep::Values, &[Pick::Slices]);
        }
        if position < 2 {
            add(group, Keep::Values, &[Pick::Costly]);
        }
        if !is_binary {
            add(group, Keep::Values, &[Pick::Values, Pick::Window]);
        }
        if is_sparse {
            add(group, Keep::Nonzeros, &[Pick::Random, Pick::Slices]);
        }
    }
    all
}

impl Neighbourhood {
    /// Adapts the odds, within those of freeing one member and of keeping one.
    pub fn adapt(&mut self, grow: bool) {
        self.odds.adapt(grow, self.members.len() as f64 * 30.0);
    }

    /// Draws one neighbourhood of this kind around a solution, with the odds multiplied by `boost`.
    pub fn draw(&self, boost: f64, shape: &Shape, solution: Values, rng: &mut Rng) -> Kept {
        let odds = self.odds.value() * boost;
        let share = odds / (1.0 + odds);
        let count = ((share * self.members.len() as f64 + rng.f64()) as usize).clamp(1, self.members.len());
        let ranks = self.ranks(shape, solution, count, rng);
        // What belongs together is freed whole.
        let related = ranks.iter().filter(|&&rank| rank == 0).count();
        let count = if matches!(self.pick, Pick::Related(_)) && related > 0 { related } else { count };
        let mut order: Vec<_> =
            ranks.into_iter().zip(&self.members).map(|(rank, &id)| (rank, rng.u32(..), id)).collect();
        order.select_nth_unstable(count - 1);
        let mut members = order.into_iter().map(|(_, _, id)| id);
        let freed: Vec<VarId> = members.by_ref().take(count).collect();
        match self.keep {
            Keep::Values => Kept { values: members.collect(), freed, ..Kept::default() },
            Keep::Nonzeros => {
                Kept { values: members.filter(|&id| solution.of(id) != 0).collect(), freed, ..Kept::default() }
            }
            Keep::Order => keep_order(shape, solution, freed, share, rng),
        }
    }

    /// A number for each member: the lowest are freed, and ties are broken at random.
    fn ranks(&self, shape: &Shape, solution: Values, count: usize, rng: &mut Rng) -> Vec<u64> {
        let (pivot, salt) = (self.members[rng.usize(..self.members.len())], rng.u64(..));
        let scrambled = |key: u64| Rng::with_seed(key ^ salt).u64(..);
        let each = |rank: &dyn Fn(VarId) -> u64| self.members.iter().map(|&id| rank(id)).collect();
        let axis = rng.choice(&shape.coordinates[pivot.index()]).copied();
        let place = shape.coordinates[pivot.index()].len();
        // Arrays with a dimension of the same extent are most likely indexed by the same things.
        let index = |id: VarId| {
            let along =
                shape.coordinates[id.index()].iter().filter(|other| Some(other.extent) == axis.map(|axis| axis.extent));
            along.clone().cycle().nth(salt as usize % place.max(1)).map(|other| other.index as u64)
        };
        match (self.pick, axis) {
            (Pick::Slices, Some(_)) => each(&|id| scrambled(index(id).unwrap_or(!u64::from(id.0)))),
            (Pick::Band, Some(axis)) => {
                let extent = axis.extent as u64;
                let distance = |index: u64| (index + extent - axis.index as u64) % extent;
                each(&|id| index(id).map_or_else(|| scrambled(id.0.into()) % extent, distance))
            }
            (Pick::Band, None) => each(&|id| id.0.abs_diff(pivot.0).into()),
            (Pick::Random | Pick::Slices, _) => each(&|_| 0),
            (Pick::Values, _) => each(&|id| scrambled(solution.of(id) as u64)),
            (Pick::Window, _) => each(&|id| solution.of(id).abs_diff(solution.of(pivot))),
            (Pick::Graph, _) => self.around(shape, &[pivot], count, rng),
            (Pick::Costly, _) => {
                let seeds: Vec<VarId> = (0..rng.usize(1..=3)).map(|_| costly_term(shape, solution, rng)).collect();
                self.around(shape, &seeds, count, rng)
            }
            (Pick::Related(finding), _) => {
                let mut is_kept = vec![true; solution.0.len()];
                let share = count as f64 / self.members.len() as f64;
                shape
                    .findings
                    .related(finding, solution.0, share, rng)
                    .iter()
                    .for_each(|id| is_kept[id.index()] = false);
                each(&|id| is_kept[id.index()].into())
            }
            (Pick::Paths(tour), _) => self.along(&shape.tours[tour], solution, rng),
        }
    }

    /// Rank 0 for about `count` members, shared among the surroundings of the seeds.
    fn around(&self, shape: &Shape, seeds: &[VarId], count: usize, rng: &mut Rng) -> Vec<u64> {
        let mut is_waiting = vec![false; shape.coordinates.len()];
        self.members.iter().for_each(|id| is_waiting[id.index()] = true);
        for &seed in seeds {
            let mut wanted = count.div_ceil(seeds.len());
            shape.graph.explore(seed, rng, |id| {
                wanted -= usize::from(std::mem::take(&mut is_waiting[id.index()]));
                wanted > 0
            });
        }
        self.members.iter().map(|id| is_waiting[id.index()].into()).collect()
    }

    /// How many steps each member lies after one of a few nodes.
    fn along(&self, (successors, first): &(Vec<Term>, i64), solution: Values, rng: &mut Rng) -> Vec<u64> {
        let mut steps = vec![u64::MAX; solution.0.len()];
        for _ in 0..rng.usize(1..=4) {
            let mut node = rng.usize(..successors.len());
            for step in 0..successors.len() as u64 {
                if let Some(id) = successors[node].var() {
                    steps[id.index()] = steps[id.index()].min(step);
                }
                node = (solution.of(successors[node]) - first) as usize;
            }
        }
        self.members.iter().map(|id| steps[id.index()]).collect()
    }
}

/// A term of the objective, drawn by how much could be saved on it.
fn costly_term(shape: &Shape, solution: Values, rng: &mut Rng) -> VarId {
    let excess = |term: &Cost| term.weight * solution.of(term.variable).abs_diff(term.best) as f64;
    let mut rest = rng.f64() * shape.costs.iter().map(excess).sum::<f64>();
    let drawn = shape.costs.iter().find(|term| {
        rest -= excess(term);
        rest < 0.0
    });
    drawn.unwrap_or(&shape.costs[0]).variable
}

fn keep_order(shape: &Shape, solution: Values, freed: Vec<VarId>, share: f64, rng: &mut Rng) -> Kept {
    let mut is_free = vec![false; solution.0.len()];
    freed.iter().for_each(|id| is_free[id.index()] = true);
    let holding = shape.orderings.iter().filter(|ordering| solution.of(ordering.truth) == 1);
    let orderings = holding.filter(|ordering| ordering.moments.iter().all(|id| !is_free[id.index()]));
    let modes = shape
        .modes
        .iter()
        .filter(|(_, moment)| moment.map_or_else(|| rng.f64() > share, |at| !is_free[shape.moments[at].index()]));
    let values = orderings.map(|ordering| ordering.truth).chain(modes.map(|&(id, _)| id)).collect();
    let mut precedences: Vec<_> =
        shape.resources.iter().flat_map(|resource| chains(resource, solution, &is_free)).collect();
    precedences.sort_by_key(|&[_, _, later]| solution.of(later));
    Kept { values, precedences, freed }
}

/// Few precedences that alone keep the tasks within the capacity: each task takes its units from
/// tasks that have ended (Policella and others, *From precedence constraint posting to partial
/// order schedules*, 2007).
fn chains(resource: &Resource, solution: Values, is_free: &[bool]) -> Vec<[Term; 3]> {
    let counts = |task: &&[Term; 3]| solution.of(task[1]) > 0 && !task[0].var().is_some_and(|id| is_free[id.index()]);
    let mut tasks: Vec<&[Term; 3]> = resource.tasks.iter().filter(counts).collect();
    tasks.sort_by_key(|task| solution.of(task[0]));
    let mut unused = solution.of(resource.capacity);
    // Each with the time at which it ends and the units that it still has to pass on, by that time.
    let mut holders: Vec<(i64, i64, &[Term; 3])> = Vec::new();
    let mut precedences = Vec::new();
    for task in tasks {
        let [start, duration, demand] = task.map(|term| solution.of(term));
        let mut needed = demand - demand.min(unused);
        unused -= demand - needed;
        while let Some((_, units, holder)) = holders.first_mut().filter(|(end, ..)| needed > 0 && *end <= start) {
            precedences.push([holder[0], holder[1], task[0]]);
            let taken = needed.min(*units);
            (needed, *units) = (needed - taken, *units - taken);
            if *units == 0 {
                holders.remove(0);
            }
        }
        if demand > 0 {
            holders.insert(
                holders.partition_point(|&(end, ..)| end <= start + duration),
                (start + duration, demand, task),
            );
        }
    }
    precedences
}
