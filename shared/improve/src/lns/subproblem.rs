//! What is left of a model once a neighbourhood has fixed most of it.

use sunlit_model::flatzinc::{Annotation, Arg, Constraint, Control, Domain, Goal, IntSet, Model};
use sunlit_model::flatzinc::{Predicate, Term, VarId, Variable};

/// A small model over the variables that are still open.
pub struct Subproblem {
    pub model: Model,
    /// What stands for each variable of the whole model.
    terms: Vec<Term>,
}

impl Subproblem {
    /// Narrows a lowered model to `bounds`, one pair for each variable, and adds `[start, duration, later]`
    /// precedences. The bounds have been propagated, so a constraint without open variables holds.
    pub fn new(whole: &Model, bounds: &[(i64, i64)], precedences: &[[Term; 3]]) -> Self {
        let mut model = Model::default();
        let narrow = |(variable, &(low, high)): (&Variable, &(i64, i64))| {
            let domain = match &variable.domain {
                Domain::Bool if low == high => return Term::Bool(low == 1),
                Domain::Int(_) if low == high => return Term::Int(low),
                Domain::Int(values) => Domain::Int(values.intersection(&IntSet::range(low, high))),
                other => other.clone(),
            };
            model.add_variable(Variable { name: Box::default(), domain, introduced: false, defined: false }).into()
        };
        let terms = whole.variables.iter().zip(bounds).map(narrow).collect();
        let mut part = Self { model, terms };

        for constraint in &whole.constraints {
            if !part.is_settled(constraint) {
                part.copy(whole, constraint);
            }
        }
        for precedence in precedences {
            let sum = [[1, 1, -1].map(Term::Int), precedence.map(|term| part.term(term))].map(Arg::from_iter);
            let [weights, terms] = sum;
            part.model.constraints.push(Constraint::new(Predicate::IntLinLe, [weights, terms, Term::Int(0).into()]));
        }
        if let Goal::Optimize(sense, objective) = whole.goal {
            part.model.goal = Goal::Optimize(sense, part.term(objective));
        }
        part.model.search = whole.search.iter().map(|annotation| part.annotation(annotation)).collect();
        part
    }

    /// What stands for a term of the whole model.
    pub fn term(&self, term: Term) -> Term {
        term.var().map_or(term, |id| self.terms[id.index()])
    }

    /// Each open variable of the whole model, with the term that stands for it.
    pub fn open(&self) -> impl Iterator<Item = (VarId, Term)> + '_ {
        (0..).map(VarId).zip(self.terms.iter().copied()).filter(|(_, term)| term.var().is_some())
    }

    fn is_settled(&self, c: &Constraint) -> bool {
        let is = |term: Term, truth: bool| self.term(term) == Term::Bool(truth);
        let is_met_clause = || {
            c.predicate == Predicate::BoolClause
                && (c.array(0).iter().any(|&term| is(term, true)) || c.array(1).iter().any(|&term| is(term, false)))
        };
        let is_guard_fixed = c.control.term().is_none_or(|guard| self.term(guard).var().is_none());
        matches!(c.control, Control::Implied(guard) if is(guard, false))
            || is_guard_fixed && is_met_clause()
            || c.variables().all(|id| self.terms[id.index()].var().is_none())
    }

    fn copy(&mut self, whole: &Model, c: &Constraint) {
        let args = c.args.iter().map(|arg| match arg {
            Arg::Term(Term::Set(set)) => self.model.add_set(whole.set(*set).clone()).into(),
            Arg::Term(term) => self.term(*term).into(),
            Arg::Array(terms) if terms.iter().all(|term| term.var().is_none()) => arg.clone(),
            Arg::Array(terms) => terms.iter().map(|&term| self.term(term)).collect(),
        });
        let args: Vec<Arg> = args.collect();
        let control = match c.control {
            Control::Reified(guard) | Control::Implied(guard) if self.term(guard) == Term::Bool(true) => {
                Control::Always
            }
            Control::Reified(truth) => Control::Reified(self.term(truth)),
            Control::Implied(guard) => Control::Implied(self.term(guard)),
            Control::Always => Control::Always,
        };
        self.model.constraints.push(Constraint::new(c.predicate, args).controlled(control));
    }

    fn annotation(&self, annotation: &Annotation) -> Annotation {
        let all = |items: &[Annotation]| items.iter().map(|item| self.annotation(item)).collect();
        match annotation {
            Annotation::Call(name, arguments) => Annotation::Call(name.clone(), all(arguments)),
            Annotation::Array(items) => Annotation::Array(all(items)),
            Annotation::Term(term) => Annotation::Term(self.term(*term)),
            Annotation::Text(_) => annotation.clone(),
        }
    }
}
