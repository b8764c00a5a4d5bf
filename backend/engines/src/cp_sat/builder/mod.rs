//! A CP-SAT model under construction: its variables, and the text of everything else.

pub mod relation;

use std::fmt::{self, Write};

use rustc_hash::FxHashMap;
use sunlit_model::flatzinc::{Constraint, Domain, IntSet, Model, Predicate, Term};

use self::relation::Relation;
use super::text::{Affine, List, Literal, ONE, domain};

/// Every variable that the builder makes up is a function of the model's own. So enumeration
/// meets no solution twice, and a hint extends to them all.
pub struct Builder {
    /// What stands for each of the model's variables.
    views: Vec<Affine>,
    domains: Vec<IntSet>,
    hints: Vec<Option<i64>>,
    text: String,
    constraint_count: usize,
    equalities: FxHashMap<(Affine, i64), Literal>,
    /// The constraint that holds each interval, by start, size and presence.
    pub intervals: FxHashMap<(Affine, Affine, Literal), usize>,
    /// Whether some values were cut from a domain.
    pub clamped: bool,
    /// Whether some box of a packing may be absent.
    pub has_optional_boxes: bool,
}

impl Builder {
    /// Declares the variables of a lowered model, cutting their domains at about `limit` in magnitude.
    pub fn new(model: &Model, limit: i64) -> Self {
        let mut builder = Self {
            views: Vec::with_capacity(model.variables.len()),
            domains: vec![IntSet::range(1, 1)],
            hints: vec![Some(1)],
            text: String::new(),
            constraint_count: 0,
            equalities: FxHashMap::default(),
            intervals: FxHashMap::default(),
            clamped: false,
            has_optional_boxes: false,
        };
        let mut boolean_behind = vec![None; model.variables.len()];
        for constraint in &model.constraints {
            if constraint.predicate == Predicate::Bool2Int
                && constraint.control.term().is_none()
                && let (Term::Var(boolean), Term::Var(integer)) = (constraint.term(0), constraint.term(1))
                && model.variable(boolean).domain == Domain::Bool
                && model.variable(integer).domain != Domain::Bool
            {
                boolean_behind[integer.index()] = Some(boolean);
            }
        }
        for id in model.var_ids() {
            let values = model.int_domain(id.into());
            let view = match values.bounds() {
                _ if boolean_behind[id.index()].is_some() => Affine::constant(0),
                Some((low, high)) if low == high => Affine::constant(low),
                Some((low, high)) => {
                    let kept = IntSet::range(high.min(0).saturating_sub(limit), low.max(0).saturating_add(limit));
                    let clamped = values.intersection(&kept);
                    builder.clamped |= clamped != values;
                    builder.variable(clamped, None)
                }
                None => builder.variable(values, None),
            };
            builder.views.push(view);
        }
        for (id, boolean) in model.var_ids().zip(boolean_behind) {
            if let Some(boolean) = boolean {
                builder.views[id.index()] = builder.views[boolean.index()];
                builder.restrict(builder.view(id.into()), &model.int_domain(id.into()));
            }
        }
        builder
    }

    /// A new variable. An empty domain makes the model infeasible.
    pub fn variable(&mut self, mut values: IntSet, hint: Option<i64>) -> Affine {
        if values.is_empty() {
            self.fail();
            values = IntSet::range(0, 0);
        }
        self.domains.push(values);
        self.hints.push(hint);
        Affine::of(self.domains.len() as u32 - 1)
    }

    pub fn variable_count(&self) -> usize {
        self.domains.len()
    }

    /// What stands for an integer or Boolean term.
    pub fn view(&self, term: Term) -> Affine {
        match term {
            Term::Var(id) => self.views[id.index()],
            constant => Affine::constant(constant.int().expect("only integers and Booleans are supported")),
        }
    }

    /// What stands for each element of a constraint's argument.
    pub fn views(&self, constraint: &Constraint, position: usize) -> Vec<Affine> {
        constraint.array(position).iter().map(|&term| self.view(term)).collect()
    }

    /// What stands for a Boolean term.
    pub fn literal(&self, term: Term) -> Literal {
        let view = self.view(term);
        match view.as_constant() {
            Some(0) => Literal::FALSE,
            Some(_) => Literal::TRUE,
            None => Literal::of(view.variable),
        }
    }

    /// The values of a constant or of a plain variable, which is all that [`view`](Self::view) gives.
    pub fn values(&self, view: Affine) -> IntSet {
        view.as_constant().map_or_else(|| self.domains[view.variable as usize].clone(), |c| IntSet::range(c, c))
    }

    /// The least and the greatest of [`values`](Self::values).
    pub fn bounds(&self, view: Affine) -> (i64, i64) {
        self.values(view).bounds().expect("no domain is left empty")
    }

    /// Removes the other values from a view's domain.
    pub fn restrict(&mut self, view: Affine, allowed: &IntSet) {
        let values = self.values(view).intersection(allowed);
        if values.is_empty() {
            self.fail();
        } else if view.as_constant().is_none() {
            self.domains[view.variable as usize] = values;
        }
    }

    /// Suggests a value for a view.
    pub fn suggest(&mut self, view: Affine, value: i64) {
        if view.as_constant().is_none() {
            self.hints[view.variable as usize] = Some(value);
        }
    }

    /// A view's value under the hint.
    pub fn hint(&self, view: Affine) -> Option<i64> {
        self.hints[view.variable as usize]?.checked_mul(view.coefficient)?.checked_add(view.offset)
    }

    /// A literal's value under the hint.
    pub fn literal_hint(&self, literal: Literal) -> Option<bool> {
        Some((self.hints[literal.variable() as usize]? == 1) == literal.is_positive())
    }

    /// A new literal that is true exactly when the relation holds.
    pub fn reify(&mut self, relation: &Relation, hint: Option<bool>) -> Literal {
        let literal = Literal::of(self.variable(IntSet::range(0, 1), hint.map(i64::from)).variable);
        relation.post(self, literal, true);
        relation.post(self, !literal, false);
        literal
    }

    /// The literal for `view = value`.
    pub fn equals(&mut self, view: Affine, value: i64) -> Literal {
        let values = self.values(view);
        match (values.contains(value), values.len(), self.equalities.get(&(view, value))) {
            (false, ..) => Literal::FALSE,
            (true, 1, _) => Literal::TRUE,
            (true, _, Some(&known)) => known,
            (true, _, None) => {
                let hint = self.hint(view).map(|hinted| hinted == value);
                let literal = self.reify(&Relation::linear([(1, view)], (value, value)), hint);
                self.equalities.insert((view, value), literal);
                literal
            }
        }
    }

    /// Adds a constraint that holds when `condition` does, and returns its index.
    pub fn post_if(&mut self, condition: Literal, body: fmt::Arguments) -> usize {
        match condition {
            Literal::TRUE => self.field(format_args!("constraints{{{body}}}")),
            _ => self.field(format_args!("constraints{{enforcement_literal:{condition} {body}}}")),
        }
        self.constraint_count += 1;
        self.constraint_count - 1
    }

    /// Adds a constraint.
    pub fn post(&mut self, body: fmt::Arguments) {
        self.post_if(Literal::TRUE, body);
    }

    /// Makes the model infeasible.
    pub fn fail(&mut self) {
        self.post(format_args!("bool_or{{}}"));
    }

    /// Adds a field of `CpModelProto`.
    pub fn field(&mut self, field: fmt::Arguments) {
        self.text.write_fmt(field).expect("writing to a string cannot fail");
    }

    /// The whole model, and where in it the hint begins, which comes last.
    pub fn finish(mut self) -> (String, usize) {
        let (domains, hints) = (std::mem::take(&mut self.domains), std::mem::take(&mut self.hints));
        for values in &domains {
            self.field(format_args!("variables{{domain:{}}}", domain(values)));
        }
        let hint_start = self.text.len();
        let hinted = hints.iter().zip(&domains).enumerate().filter_map(|(variable, (hint, values))| {
            hint.filter(|&value| values.contains(value)).map(|value| (variable, value))
        });
        if hinted.clone().any(|(variable, _)| variable != ONE as usize) {
            let (variables, values) = (hinted.clone().map(|pair| pair.0), hinted.map(|pair| pair.1));
            self.field(format_args!("solution_hint{{vars:{} values:{}}}", List(variables), List(values)));
        }
        (self.text, hint_start)
    }
}
