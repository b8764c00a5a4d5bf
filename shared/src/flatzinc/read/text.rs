//! The grammar of FlatZinc text.

use super::builder::{Builder, Marks};
use super::lexer::{Lexer, Parsed};
use crate::flatzinc::{Annotation, Arg, Domain, Goal, IntSet, Model, Term};
use crate::objective::Sense;

/// Real search annotations nest three or four deep.
const MAX_NESTING: usize = 64;
/// The most variables that one array declaration without a literal may create.
const MAX_IMPLICIT_VARIABLES: i64 = 10_000_000;

/// Reads a model, or gives the byte offset and cause of the first mistake.
pub fn read(source: &[u8]) -> Result<Model, (usize, String)> {
    let source = str::from_utf8(source).map_err(|error| (error.valid_up_to(), "the text is not UTF-8".into()))?;
    let mut parser = Parser { lexer: Lexer::new(source), builder: Builder::default(), terms: Vec::new() };
    match parser.items() {
        Ok(()) => Ok(parser.builder.model),
        Err(message) => Err((parser.lexer.position(), message)),
    }
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    builder: Builder<'a>,
    /// Reused for array literals, which are then allocated once at their final size.
    terms: Vec<Term>,
}

impl Parser<'_> {
    fn items(&mut self) -> Parsed<()> {
        let mut solved = false;
        while self.lexer.peek().is_some() {
            let start = self.lexer.position();
            if self.lexer.eat_word("constraint") {
                self.constraint(start)?;
            } else if self.lexer.eat_word("predicate") {
                self.predicate()?;
            } else if !solved && self.lexer.eat_word("solve") {
                self.solve()?;
                solved = true;
            } else {
                self.declaration(start)?;
            }
            if self.lexer.peek().is_some() {
                self.lexer.expect(";")?;
            }
        }
        if solved { Ok(()) } else { Err("the model has no solve item".into()) }
    }

    /// Reports a mistake in the meaning of an item at the item's start.
    fn at<T>(&mut self, start: usize, result: Parsed<T>) -> Parsed<T> {
        result.inspect_err(|_| self.lexer.rewind(start))
    }

    /// Items between commas, up to `close`; a trailing comma is allowed.
    fn list(&mut self, close: &str, mut item: impl FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        while !self.lexer.eat(close) {
            item(self)?;
            if !self.lexer.eat(",") {
                return self.lexer.expect(close);
            }
        }
        Ok(())
    }

    fn predicate(&mut self) -> Parsed<()> {
        self.lexer.identifier()?;
        self.lexer.expect("(")?;
        while !self.lexer.eat(")") {
            let punctuation = ["[", "]", "{", "}", ",", ":", ".."].iter().any(|symbol| self.lexer.eat(symbol));
            if !punctuation && self.lexer.identifier().is_err() {
                self.lexer.number().map_err(|_| self.lexer.unexpected("a parameter"))?;
            }
        }
        Ok(())
    }

    fn declaration(&mut self, start: usize) -> Parsed<()> {
        let length = if self.lexer.eat_word("array") { Some(self.array_length()?) } else { None };
        let is_var = self.lexer.eat_word("var");
        let domain = self.domain()?;
        self.lexer.expect(":")?;
        let name = self.lexer.identifier()?;
        let marks = self.marks()?;
        let value = if self.lexer.eat("=") { Some(self.argument()?) } else { None };
        self.builder.count_assigned(value.as_ref().map_or(&[], Arg::terms), &marks);
        let declared = match (length, value) {
            (_, None) if !is_var => Err(format!("the parameter `{name}` has no value")),
            (None, None) => self.builder.declare_variable(name, domain, marks, None),
            (None, Some(Arg::Term(term))) => self.builder.declare_variable(name, domain, marks, Some(term)),
            (Some(length), Some(Arg::Array(items))) if items.len() as i64 == length => {
                self.builder.declare_array(name, &domain, marks, &items)
            }
            (Some(length @ ..=MAX_IMPLICIT_VARIABLES), None) => {
                let element = |index| self.builder.new_variable(&format!("X_{name}_{index}_"), domain.clone(), &marks);
                let items: Vec<_> = (1..=length).map(element).collect();
                self.builder.declare_array(name, &domain, marks, &items)
            }
            _ => Err(format!("the value of `{name}` does not have its declared size")),
        };
        self.at(start, declared)
    }

    fn array_length(&mut self) -> Parsed<i64> {
        for symbol in ["[", "1", ".."] {
            self.lexer.expect(symbol)?;
        }
        let length = self.lexer.integer()?;
        self.lexer.expect("]")?;
        self.lexer.expect("of")?;
        Ok(length.max(0))
    }

    fn domain(&mut self) -> Parsed<Domain> {
        if self.lexer.eat_word("bool") {
            Ok(Domain::Bool)
        } else if self.lexer.eat_word("float") {
            Ok(Domain::Float(f64::NEG_INFINITY, f64::INFINITY))
        } else if self.lexer.eat_word("set") {
            self.lexer.expect("of")?;
            match self.numeric_domain()? {
                Domain::Int(universe) => Ok(Domain::Set(universe)),
                _ => Err("sets of floats are not supported".into()),
            }
        } else {
            self.numeric_domain()
        }
    }

    fn numeric_domain(&mut self) -> Parsed<Domain> {
        if self.lexer.eat_word("int") {
            return Ok(Domain::Int(IntSet::UNBOUNDED));
        }
        if self.lexer.eat("{") {
            return self.set_elements().map(Domain::Int);
        }
        if !matches!(self.lexer.peek(), Some(b'0'..=b'9' | b'-' | b'+')) {
            return Err(self.lexer.unexpected("a type or a FlatZinc item"));
        }
        let low = self.lexer.number()?;
        self.lexer.expect("..")?;
        match (low, self.lexer.number()?) {
            (Term::Int(low), Term::Int(high)) => Ok(Domain::Int(IntSet::range(low, high))),
            (Term::Float(low), Term::Float(high)) => Ok(Domain::Float(low, high)),
            _ => Err("a range mixes an integer and a float".into()),
        }
    }

    fn set_elements(&mut self) -> Parsed<IntSet> {
        let mut elements = Vec::new();
        self.list("}", |parser| parser.lexer.integer().map(|element| elements.push(element)))?;
        Ok(elements.into_iter().collect())
    }

    fn marks(&mut self) -> Parsed<Marks> {
        let mut marks = Marks::default();
        while self.lexer.eat("::") {
            if self.lexer.eat_word("var_is_introduced") {
                marks.introduced = true;
            } else if self.lexer.eat_word("is_defined_var") {
                marks.defined = true;
            } else if self.lexer.eat_word("output_var") {
                marks.output = Some(Vec::new());
            } else if let Some(("output_array", [ranges])) = self.annotation(0)?.as_call() {
                let bounds = |range| match range {
                    Term::Set(id) => self.builder.model.set(id).bounds().unwrap_or((1, 0)),
                    _ => (1, 0),
                };
                marks.output = Some(ranges.terms().map(bounds).collect());
            }
        }
        Ok(marks)
    }

    fn constraint(&mut self, start: usize) -> Parsed<()> {
        let name = self.lexer.identifier()?;
        self.lexer.expect("(")?;
        let mut args = Vec::with_capacity(3);
        self.list(")", |parser| parser.argument().map(|arg| args.push(arg)))?;
        let (mut defines, mut annotations) = (None, Vec::new());
        while self.lexer.eat("::") {
            if self.lexer.eat_word("defines_var") {
                self.lexer.expect("(")?;
                defines = self.term()?.var();
                self.lexer.expect(")")?;
            } else if self.lexer.eat("ctx_") {
                // The compiler's own bookkeeping, on a great many constraints.
                self.lexer.identifier()?;
            } else {
                annotations.push(self.annotation(0)?);
            }
        }
        let added = self.builder.constraint(name, args, annotations).map(|constraint| constraint.defines = defines);
        self.at(start, added)
    }

    fn solve(&mut self) -> Parsed<()> {
        while self.lexer.eat("::") {
            let annotation = self.annotation(0)?;
            self.builder.model.search.push(annotation);
        }
        let sense = if self.lexer.eat_word("satisfy") {
            return Ok(());
        } else if self.lexer.eat_word("minimize") {
            Sense::Minimize
        } else if self.lexer.eat_word("maximize") {
            Sense::Maximize
        } else {
            return Err(self.lexer.unexpected("`satisfy`, `minimize` or `maximize`"));
        };
        let objective = self.term()?;
        self.builder.model.goal = Goal::Optimize(sense, self.builder.objective(objective)?);
        Ok(())
    }

    fn argument(&mut self) -> Parsed<Arg> {
        if !self.lexer.eat("[") {
            return self.scalar_or_named_array();
        }
        self.terms.clear();
        self.list("]", |parser| parser.term().map(|term| parser.terms.push(term)))?;
        Ok(Arg::Array(self.terms.as_slice().into()))
    }

    #[inline]
    fn term(&mut self) -> Parsed<Term> {
        match self.scalar_or_named_array()? {
            Arg::Term(term) => Ok(term),
            Arg::Array(_) => Err("expected a single value, found an array".into()),
        }
    }

    #[inline]
    fn scalar_or_named_array(&mut self) -> Parsed<Arg> {
        if let Some(term) = self.literal()? {
            return Ok(term.into());
        }
        let start = self.lexer.position();
        let name = self.lexer.identifier()?;
        match self.named(name)? {
            Some(arg) => Ok(arg),
            None => self.at(start, Err(format!("`{name}` is not declared"))),
        }
    }

    /// A number or a set, if one comes next.
    #[inline]
    fn literal(&mut self) -> Parsed<Option<Term>> {
        let set = match self.lexer.peek() {
            Some(b'0'..=b'9' | b'-' | b'+') => match self.lexer.number()? {
                Term::Int(low) if self.lexer.eat("..") => IntSet::range(low, self.lexer.integer()?),
                number => return Ok(Some(number)),
            },
            Some(b'{') if self.lexer.eat("{") => self.set_elements()?,
            _ => return Ok(None),
        };
        Ok(Some(self.builder.model.add_set(set)))
    }

    /// What `name`, or `name[index]`, stands for.
    #[inline]
    fn named(&mut self, name: &str) -> Parsed<Option<Arg>> {
        match self.builder.lookup(name) {
            Some(Arg::Array(items)) if self.lexer.eat("[") => {
                let index = self.lexer.integer()?;
                let item = usize::try_from(index).ok().and_then(|index| items.get(index.checked_sub(1)?));
                let item = *item.ok_or_else(|| format!("`{name}` has no element {index}"))?;
                self.lexer.expect("]").map(|()| Some(item.into()))
            }
            Some(arg) => Ok(Some(arg.clone())),
            None => Ok(name.parse().ok().map(|truth| Term::Bool(truth).into())),
        }
    }

    fn annotation(&mut self, depth: usize) -> Parsed<Annotation> {
        if depth > MAX_NESTING {
            return Err(format!("annotations nest more than {MAX_NESTING} deep"));
        }
        if let Some(term) = self.literal()? {
            return Ok(Annotation::Term(term));
        }
        if self.lexer.peek() == Some(b'"') {
            return Ok(Annotation::Text(self.lexer.string()?.into()));
        }
        if self.lexer.eat("[") {
            return self.annotations("]", depth).map(Annotation::Array);
        }
        let name = self.lexer.identifier()?;
        if self.lexer.eat("(") {
            return Ok(Annotation::call(name, self.annotations(")", depth)?));
        }
        Ok(match self.named(name)? {
            Some(Arg::Term(term)) => Annotation::Term(term),
            Some(Arg::Array(terms)) => Annotation::from_terms(terms.iter().copied()),
            None => Annotation::atom(name),
        })
    }

    fn annotations(&mut self, close: &str, depth: usize) -> Parsed<Vec<Annotation>> {
        let mut items = Vec::new();
        self.list(close, |parser| parser.annotation(depth + 1).map(|item| items.push(item)))?;
        Ok(items)
    }
}
