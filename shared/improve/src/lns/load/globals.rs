//! The other global and non-linear constraints.

use std::collections::BTreeMap;

use sunlit_model::flatzinc::{Constraint, IntSet, Predicate, Term};
use sunlit_model::integer::confine::bounds;
use sunlit_repair::{Extent, Lit, TaskVars, Var};

use super::{FEW_TASKS, Loaded};

/// Above this many literals, `all_different` looks at bounds alone.
const MAX_VALUE_LITERALS: u64 = 1_000_000;

impl Loaded<'_> {
    pub(super) fn all_different(&mut self, terms: &[Term]) {
        let sizes = terms.iter().map(|&term| self.model.int_domain(term).len());
        let literals = sizes.fold(0, u64::saturating_add);
        // The literal of a variable with two values is the variable, and these are added up.
        let is_summable = terms.iter().all(|&term| i32::try_from(bounds(self.model, term).0).is_ok());
        if !is_summable || literals > MAX_VALUE_LITERALS.min(8 * (terms.len() as u64).pow(2)) {
            let vars = self.terms(terms);
            return self.solver.distinct(vars);
        }
        let mut takers: BTreeMap<i64, Vec<Lit>> = BTreeMap::new();
        for (value, lit) in terms.iter().flat_map(|&term| self.values(term)) {
            takers.entry(value).or_default().push(lit);
        }
        for lits in takers.values() {
            self.solver.at_most_one(lits);
            if takers.len() <= terms.len() {
                self.solver.clause(lits.iter().copied());
            }
        }
    }

    pub(super) fn circuit(&mut self, c: &Constraint) {
        let (nodes, first) = (c.array(0), c.int(1));
        let (successors, numbers) = (self.terms(nodes), IntSet::range(first, first + nodes.len() as i64 - 1));
        successors.iter().for_each(|&next| self.within(Lit::TRUE, next, &numbers));
        let arcs = nodes.iter().map(|&next| numbers.iter().map(|number| self.equals(next, number)).collect());
        let arcs: Vec<Vec<Lit>> = arcs.collect();
        for node in 0..nodes.len() {
            let entering: Vec<Lit> = arcs.iter().map(|arcs| arcs[node]).collect();
            self.solver.at_most_one(&entering);
            self.solver.clause(entering);
            if c.predicate == Predicate::Circuit {
                self.solver.clause([!arcs[node][node]]);
            }
        }
        self.solver.subcircuit(successors, first, arcs);
    }

    fn machine(&mut self, starts: &[Var], durations: &[Var]) {
        if starts.len() > FEW_TASKS {
            let one = self.term(Term::Int(1));
            let tasks =
                starts.iter().zip(durations).map(|(&start, &duration)| TaskVars { start, duration, demand: one });
            return self.solver.cumulative(tasks.collect(), one);
        }
        for (a, b) in (0..starts.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let order = self.solver.variable(0, 1).at_least(1);
            for (guard, before, after) in [(order, a, b), (!order, b, a)] {
                self.solver.at_most(guard, [(1, starts[before]), (1, durations[before]), (-1, starts[after])], 0);
            }
        }
    }

    pub(super) fn over_variables(&mut self, c: &Constraint) {
        use Predicate::*;
        let args: Vec<Vec<Var>> = c.args.iter().map(|arg| self.terms(arg.terms())).collect();
        match (c.predicate, &args[..]) {
            (IntAbs, [x, size]) => {
                self.solver.clause([size[0].at_least(0)]);
                self.solver.maximum(size[0], vec![x[0], -x[0]]);
            }
            (IntTimes, [x, y, product]) => self.solver.product(product[0], [x[0], y[0]]),
            (ArrayIntMaximum, [result, terms]) => self.solver.maximum(result[0], terms.clone()),
            (ArrayIntMinimum, [result, terms]) => self.solver.maximum(-result[0], terms.iter().map(|&x| -x).collect()),
            (Cumulative, [starts, durations, demands, capacity]) => {
                let task = |at: usize| TaskVars { start: starts[at], duration: durations[at], demand: demands[at] };
                self.solver.cumulative((0..starts.len()).map(task).collect(), capacity[0]);
            }
            (Diffn | DiffnNonstrict, [x, y, width, height]) => {
                let extents = |at: usize| {
                    [(x, width), (y, height)].map(|(start, size)| Extent { start: start[at], size: size[at] })
                };
                self.solver.apart((0..x.len()).map(extents).collect());
            }
            (DisjunctiveStrict, [starts, durations]) => self.machine(starts, durations),
            (other, _) => unreachable!("`{}` is lowered before it comes here", other.name()),
        }
    }
}
