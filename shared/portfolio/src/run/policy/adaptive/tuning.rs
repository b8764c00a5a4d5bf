//! Every constant of the default policy. Times are in seconds.

/// A time that grows with the run, so that switching stays negligible, up to a cap, so that a long run still adapts.
pub struct Span {
    least: f64,
    share_of_run: f64,
    most: f64,
}

impl Span {
    pub fn at(&self, now: f64) -> f64 {
        (now * self.share_of_run).clamp(self.least, self.most)
    }
}

pub struct Tuning {
    pub turn: Span,
    /// How long the best solution stands before the search counts as stalled, and how long there is none.
    pub stall: Span,
    pub first_stall: f64,
    /// Local search may read the model for this long, or as long as compiling took.
    pub reading: f64,
    /// Without an objective, local search and a solver that only propagates first get a try of this length, in which
    /// the run is the compile. Large models are often that easy.
    pub quick_try: Span,
    /// A worker that lists this many new solutions in a turn runs alone: others would only repeat them.
    pub flood: u64,
    /// For this long, only the likely leader runs beside the prediction.
    pub prediction_patience: f64,
    /// On more cores than this the leader has threads, so a start before the prediction would be in vain.
    pub early_start_cores: usize,
    /// Nobody is owed, or owes, more than this many turns and its time to load.
    pub most_credit: f64,
    /// Many models are solved by then, so second workers and the trial of general local search wait for it.
    pub easy_seconds: f64,

    /// The part of the cores that no solver has to itself, with an objective and without.
    pub open_part_optimising: f64,
    pub open_part_satisfying: f64,
    /// With this many open cores, probes do not wait for a stall.
    pub roomy: usize,
    /// A solver has at most one worker for this many open cores, unless cores would idle.
    pub open_cores_per_copy: usize,

    // The weights of the roles, for each open core. The schedule's solvers for a core have 1 together.
    /// Those solvers, where none has a core to itself.
    pub unled: f64,
    pub improver: f64,
    /// On a model with continuous variables, and on one that is linear over integers.
    pub mip_mixed: f64,
    pub mip_integer: f64,
    pub mip_search_mixed: f64,
    pub mip_search_integer: f64,
    /// A MIP solver has at least this part of the specialist's weight, since it may end the run with a proof.
    pub mip_floor: f64,
    pub follower: f64,
    pub variant: f64,
    pub scout: f64,
    pub refuter: f64,
    pub generalist: f64,
    /// Local search with moves made for the model: while it makes progress, while it leads, and otherwise.
    pub specialist_progressing: f64,
    pub specialist_leading: f64,
    pub specialist_trailing: f64,
    /// It makes progress until it has had this many times what its best solution took, within these limits.
    /// Annealing leaves its best solution alone for most of a round.
    pub specialist_patience: (f64, f64, f64),
    /// What a weight is multiplied by for each better member of the same family in the same role.
    pub kin: f64,
    /// The same for MIP solvers, which are much alike.
    pub mip_kin: f64,
    /// The same for a worker that lacks the best solution and cannot be told it.
    pub laggard: f64,
    /// The least weight of a member that has just made progress.
    pub promising: f64,

    /// The merit of the worker that gains fastest, or whose bound would meet the objective in the time that is left.
    pub leading_merit: f64,
    /// The merit of any other that has gained, or whose bound would take no more than `slow_closing` times as long.
    pub useful_merit: f64,
    pub slow_closing: f64,
    /// Merit halves with each fruitless turn, or these seconds if they are more.
    pub merit_half_life: f64,
    /// It falls to this, for a worker that searches and for one that still loads.
    pub least_merit_searching: f64,
    pub least_merit_loading: f64,

    /// A solver with cores of its own lends none of their time before it has run for this long.
    pub tenure_grace: f64,
    /// How long an improver's gain says that the optimum, and so its proof, is still far off.
    pub lately: Span,
    /// The turns in which its time halves while others outpace it.
    pub tenure_turns_halving: f64,
    pub least_tenure: f64,

    /// A worker waits for as long as it takes to load beyond the quickest and this, up to a share of the time limit.
    pub free_loading_optimising: f64,
    pub free_loading_satisfying: f64,
    pub free_loading_listing: f64,
    pub longest_hold: f64,
    /// At first, workers may hold these bytes and this many times what the cheapest does.
    pub first_memory_bytes: f64,
    pub first_memory_factor: f64,
    /// These bytes are added each second for each core, up to this share of the limit.
    pub memory_growth: f64,
    pub usable_memory: f64,

    /// How often in a row a member is tried again. An attempt that lasts for `forgiveness` breaks the row,
    /// and a shortage of memory is remembered for as long.
    pub retries: u32,
    pub forgiveness: f64,
}

pub const TUNING: Tuning = Tuning {
    turn: Span { least: 0.3, share_of_run: 0.04, most: 10.0 },
    stall: Span { least: 1.0, share_of_run: 0.1, most: 30.0 },
    first_stall: 0.5,
    reading: 0.5,
    quick_try: Span { least: 0.05, share_of_run: 0.3, most: 10.0 },
    flood: 20,
    prediction_patience: 0.25,
    early_start_cores: 3,
    most_credit: 2.0,
    easy_seconds: 1.0,

    open_part_optimising: 0.375,
    open_part_satisfying: 0.25,
    roomy: 3,
    open_cores_per_copy: 4,

    unled: 2.0,
    improver: 2.0,
    mip_mixed: 2.0,
    mip_integer: 0.6,
    mip_search_mixed: 8.0,
    mip_search_integer: 0.3,
    mip_floor: 0.25,
    follower: 1.0,
    variant: 0.4,
    scout: 0.25,
    refuter: 0.06,
    generalist: 0.6,
    specialist_progressing: 10.0,
    specialist_leading: 2.0,
    specialist_trailing: 0.7,
    specialist_patience: (8.0, 1.5, 120.0),
    kin: 0.4,
    mip_kin: 0.15,
    laggard: 0.3,
    promising: 0.5,

    leading_merit: 4.0,
    useful_merit: 1.5,
    slow_closing: 5.0,
    merit_half_life: 0.5,
    least_merit_searching: 0.5,
    least_merit_loading: 0.25,

    tenure_grace: 3.0,
    lately: Span { least: 0.3, share_of_run: 0.3, most: 60.0 },
    tenure_turns_halving: 3.0,
    least_tenure: 0.3,

    free_loading_optimising: 1.0,
    free_loading_satisfying: 0.4,
    free_loading_listing: 0.0,
    longest_hold: 0.2,
    first_memory_bytes: 250e6,
    first_memory_factor: 2.0,
    memory_growth: 100e6,
    usable_memory: 0.8,

    retries: 2,
    forgiveness: 60.0,
};
