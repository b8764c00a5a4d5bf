//! What is known about the problem: the best solution, the solvers' claims, and what follows from them.
//! It has no opinion on cores.

use sunlit_model::objective::{Objective, Sense};

use super::{Config, Member};
use crate::event::{Outcome, Verdict};

/// The name under which what a saved run found appears.
const SAVED_RUN: &str = "saved";

/// Who found a solution or made a claim.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Author {
    Member(usize),
    SavedRun,
}

impl Author {
    pub fn member(self, config: &Config) -> Option<&Member> {
        if let Self::Member(member) = self { Some(&config.members[member]) } else { None }
    }

    pub fn name(self, config: &Config) -> String {
        self.member(config).map_or(SAVED_RUN, |member| &member.id).into()
    }

    /// Whether both are known to be different solvers.
    pub fn is_independent_of(self, other: Self, config: &Config) -> bool {
        self.member(config).zip(other.member(config)).is_some_and(|(one, other)| one.engine != other.engine)
    }
}

#[derive(Clone, Debug)]
pub struct Incumbent {
    pub objective: Option<Objective>,
    pub finder: Author,
}

/// What a trusted solver says that it has proved.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Claim {
    /// No solution is strictly better than this.
    NothingBetter(Objective),
    /// There are at most this many solutions.
    AtMost(u64),
    /// If there is a solution, there is no best one.
    Unbounded,
}

#[derive(Clone, Debug, Default)]
pub struct Ledger {
    pub sense: Option<Sense>,
    /// The best value in the objective's domain, which needs no solver's word.
    pub ideal: Option<Objective>,
    pub incumbent: Option<Incumbent>,
    /// How many solutions have been accepted.
    pub solutions: u64,
    /// When the last of them was, or else when the search began.
    pub improved_at: f64,
    /// Each author's strongest claim, oldest first.
    claims: Vec<(Author, Claim)>,
    /// Claims that were not accepted, and why.
    pub doubts: Vec<String>,
    certified_unbounded: bool,
}

impl Ledger {
    pub fn objective(&self) -> Option<Objective> {
        self.incumbent.as_ref()?.objective
    }

    pub fn certify_unbounded(&mut self) {
        self.certified_unbounded = true;
    }

    /// Records a claim, unless its author has already made a stronger one.
    pub fn add_claim(&mut self, author: Author, claim: Claim) {
        let earlier = self.claims.iter().find(|(other, _)| *other == author).map(|&(_, earlier)| earlier);
        if let (Some(sense), Some(Claim::NothingBetter(old)), Claim::NothingBetter(new)) = (self.sense, earlier, claim)
            && sense.is_better(new, old)
        {
            return;
        }
        self.withdraw(author);
        self.claims.push((author, claim));
    }

    pub fn withdraw(&mut self, author: Author) {
        self.claims.retain(|(other, _)| *other != author);
    }

    /// Whether the checked solutions show a claim to be false.
    pub fn refutes(&self, claim: Claim) -> bool {
        match (claim, self.sense, self.objective()) {
            (Claim::NothingBetter(bound), Some(sense), Some(best)) => sense.disproves(best, bound),
            (Claim::AtMost(count), ..) => self.solutions > count,
            _ => false,
        }
    }

    pub fn refuted_claims(&self) -> Vec<(Author, Claim)> {
        self.claims.iter().copied().filter(|&(_, claim)| self.refutes(claim)).collect()
    }

    /// The tightest bound that anyone has proved. One of floats may pass the best solution a little, and is cut there.
    pub fn bound(&self) -> Option<Objective> {
        let sense = self.sense?;
        let claimed = self.claims.iter().filter_map(|(_, claim)| match claim {
            Claim::NothingBetter(bound) => Some(*bound),
            _ => None,
        });
        let tighter = |tightest, bound| if sense.is_better(tightest, bound) { bound } else { tightest };
        sense.best([claimed.chain(self.ideal).reduce(tighter)?].into_iter().chain(self.objective()))
    }

    /// Who proved that bound.
    pub fn bounder(&self) -> Option<Author> {
        let claim = Claim::NothingBetter(self.bound()?);
        self.claims.iter().find(|(_, own)| *own == claim).map(|&(author, _)| author)
    }

    /// What a claim settles, given the solutions so far.
    fn outcome_of(&self, claim: Claim) -> Option<Outcome> {
        match claim {
            Claim::NothingBetter(bound) => self.sense?.meets(self.objective()?, bound).then_some(Outcome::Optimal),
            Claim::AtMost(_) if self.solutions == 0 => Some(Outcome::Unsatisfiable),
            Claim::AtMost(_) => Some(Outcome::AllSolutions),
            Claim::Unbounded => (self.solutions > 0).then_some(Outcome::Unbounded),
        }
    }

    /// Those whose claims would settle the problem, with what each settles.
    pub fn proofs(&self) -> impl Iterator<Item = (Author, Outcome)> + '_ {
        self.claims.iter().filter_map(|&(author, claim)| Some((author, self.outcome_of(claim)?)))
    }

    /// The outcome, if it needs no solver's word.
    pub fn certain(&self) -> Option<Outcome> {
        let is_ideal = self.objective().is_some_and(|best| Some(best) == self.ideal);
        self.certified_unbounded.then_some(Outcome::Unbounded).or(is_ideal.then_some(Outcome::Optimal))
    }

    /// The first of the [`proofs`](Self::proofs) that has all the confirmation that is asked for.
    pub fn accepted_proof(&self, config: &Config) -> Option<(Author, Outcome)> {
        self.proofs().find(|&(author, outcome)| {
            let confirms =
                |(other, same): (Author, Outcome)| same == outcome && other.is_independent_of(author, config);
            !config.confirm || self.proofs().any(confirms)
        })
    }

    /// The verdict, if there is nothing left to look for.
    pub fn settled(&self, config: &Config) -> Option<Verdict> {
        if let Some(outcome) = self.certain() {
            return Some(self.verdict(outcome, config));
        }
        if let Some((author, outcome)) = self.accepted_proof(config) {
            return Some(Verdict { solver: Some(author.name(config)), ..self.verdict(outcome, config) });
        }
        let enough = match (self.sense, self.objective().zip(self.bound()), config.gap) {
            (None, ..) => self.solutions >= config.solutions,
            (_, Some((best, bound)), Some(gap)) => best.gap(bound) <= gap && self.proofs().next().is_none(),
            _ => false,
        };
        enough.then(|| self.verdict(Outcome::Satisfied, config))
    }

    pub fn verdict(&self, outcome: Outcome, config: &Config) -> Verdict {
        let bound = if outcome == Outcome::Optimal { self.objective() } else { self.bound() };
        let solver = self.incumbent.as_ref().map(|incumbent| incumbent.finder.name(config));
        Verdict { outcome, objective: self.objective(), bound, solver, message: None }
    }
}
