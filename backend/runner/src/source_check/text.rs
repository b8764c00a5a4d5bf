//! What the check needs to know of the user's model, read from its text.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use sunlit_model::source::floats::{INEXACT, float_literals, has_floats};
use sunlit_model::trust::looks_rounded;
use sunlit_system::text;

use super::items::{Item, Items, Kind};
use super::shape::{Reader, Shape};
use crate::input::brackets::{inside, split, units};
use crate::input::tokens::{Token, tokens};
use crate::input::{FileKind, Source};

/// Calls whose result changes once the variables are fixed, or from one compile to the next.
const UNSTEADY: &str = "lb ub lb_array ub_array dom dom_array dom_bounds_array dom_size dom_array_occurring has_bounds
    has_ub_set deopt is_fixed is_same bernoulli binomial cauchy chisquared discrete_distribution exponential fdistribution
    gamma lognormal normal poisson tdistribution uniform weibull";
const ARITHMETIC: &str = "+ - * ^ pow sum product";
/// Without one of these words, MiniZinc prints every decision.
const HIDING: &str = "output no_output add_to_output";

/// A variable to which the model gives no value, or only part of one.
pub struct Decision {
    pub name: String,
    pub shape: Shape,
}

/// The user's own files.
pub struct ModelText {
    pub items: Items,
    pub decisions: Vec<Decision>,
    pub has_checker: bool,
    data_files: Vec<PathBuf>,
    arguments: String,
    /// When each file had last been changed; `None` for a pipe, which can be read only once.
    changed: Vec<(PathBuf, Option<SystemTime>)>,
}

fn last_change(file: &Path) -> Option<SystemTime> {
    file.metadata().ok().filter(|metadata| metadata.is_file())?.modified().ok()
}

fn read(file: &Path) -> String {
    let bytes = file.is_file().then(|| std::fs::read(file).ok()).flatten();
    text::decode(&bytes.unwrap_or_default())
}

fn is_among(words: &str, token: &Token<'_>) -> bool {
    words.split_whitespace().any(|word| word == token.text)
}

impl ModelText {
    /// Files that cannot be read are left for MiniZinc to report.
    pub fn read(source: &Source) -> Self {
        let files = source.own_files();
        let of_kind = |kind| files.iter().filter(move |file| FileKind::of(file).unwrap_or(FileKind::Model) == kind);
        Self {
            has_checker: of_kind(FileKind::Checker).next().is_some(),
            data_files: of_kind(FileKind::Data).cloned().collect(),
            arguments: source.assignments.join(";"),
            changed: files.iter().map(|file| (file.clone(), last_change(file))).collect(),
            ..Self::of(Items::new(of_kind(FileKind::Model).map(|file| (file.clone(), read(file))).collect()))
        }
    }

    fn of(items: Items) -> Self {
        let decisions = items.all().filter_map(|item| decision(&items, item)).collect();
        let (data_files, arguments, changed) = Default::default();
        Self { items, decisions, has_checker: false, data_files, arguments, changed }
    }

    /// Whether MiniZinc would read the same again.
    pub fn is_unchanged(&self) -> bool {
        self.changed.iter().all(|(file, time)| time.is_some() && *time == last_change(file))
    }

    pub fn may_hide_decisions(&self) -> bool {
        let words = || self.items.all().flat_map(|item| tokens(self.items.text(item)));
        !self.decisions.is_empty() && words().any(|token| is_among(HIDING, &token))
    }

    pub fn has_enums(&self) -> bool {
        self.items.all().any(|item| item.kind == Kind::Enum)
    }

    /// What the solve item gives to each of its goal annotations, as written.
    pub fn goals(&self) -> Vec<String> {
        let is_solve_item = |item: &&Item| item.kind == Kind::Requirement && self.items.text(item).starts_with("solve");
        let Some(item) = self.items.all().find(is_solve_item) else { return Vec::new() };
        let (text, tokens) = (self.items.text(item), self.items.tokens(item));
        let calls = (0..tokens.len()).filter(|&place| tokens[place].text.ends_with("_goal"));
        let arguments = calls.filter_map(|place| inside(units(&tokens[place + 1..]).next()?, "("));
        let written = arguments.map(|argument| &text[argument[0].start..argument[argument.len() - 1].span().end]);
        written.map(|goal| goal.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
    }

    pub fn optimizes(&self) -> bool {
        let requirements = self.items.all().filter(|item| item.kind == Kind::Requirement);
        requirements.flat_map(|item| self.items.tokens(item)).any(|token| is_among("minimize maximize", &token))
    }

    /// The model's files, with these decisions declared as parameters unless they have part of a value.
    pub fn with_parameters(&self, decisions: &[&Decision]) -> Vec<(PathBuf, String)> {
        let declarations = decisions.iter().flat_map(|decision| self.items.named(&decision.name));
        let is_bare =
            |item: &&Item| item.kind == Kind::Declaration && split(&self.items.tokens(item), &["="]).len() == 1;
        let types = self.items.reached(declarations.filter(is_bare).collect(), |item| item.kind == Kind::Alias);
        let words =
            types.into_iter().flat_map(|item| self.items.tokens(item).into_iter().map(move |token| (item, token)));
        self.items.blanked(words.filter(|(_, token)| token.text == "var"))
    }

    /// Whether the item may build a list under a condition. A parameter leaves an element out, where a variable
    /// makes it absent.
    pub fn may_filter(&self, item: &Item) -> bool {
        let varies = |item: &Item| item.kind != Kind::Declaration || is_variable(&self.items, item);
        self.items.reached(vec![item], varies).into_iter().any(|item| has_list_generator(&self.items.tokens(item)))
    }

    pub fn item_at(&self, file: &Path, line: usize, column: usize) -> Option<&Item> {
        self.items.at(file, line, column)
    }

    /// The item, or with none, all that restrict the solutions.
    fn roots<'a>(&'a self, item: Option<&'a Item>) -> Vec<&'a Item> {
        let restricts = |item: &&Item| match item.kind {
            Kind::Declaration => is_variable(&self.items, item),
            kind => kind == Kind::Requirement,
        };
        item.map_or_else(|| self.items.all().filter(restricts).collect(), |item| vec![item])
    }

    /// A function on which the item depends, and which makes it mean something else in a second compile.
    pub fn unsteady_call(&self, item: Option<&Item>) -> Option<String> {
        self.items.reached(self.roots(item), |_| true).into_iter().find_map(|item| {
            let tokens = self.items.tokens(item);
            let call = tokens.windows(2).find(|pair| pair[1].text == "(" && is_among(UNSTEADY, &pair[0]))?;
            Some(call[0].text.into())
        })
    }

    /// Whether the compiler may have to round floats in evaluating the item.
    pub fn may_round(&self, item: Option<&Item>) -> bool {
        let texts = self.float_sources(item);
        let data_rounds = || {
            has_rounded_literal(&self.arguments) || self.data_files.iter().any(|file| has_rounded_literal(&read(file)))
        };
        let computes = uses(&texts, ARITHMETIC) && self.has_floats(item);
        uses(&texts, INEXACT) || (computes && (texts.iter().copied().any(has_rounded_literal) || data_rounds()))
    }

    pub fn has_floats(&self, item: Option<&Item>) -> bool {
        self.float_sources(item).into_iter().any(has_floats)
    }

    /// The texts from which floats can get into the item.
    fn float_sources(&self, item: Option<&Item>) -> Vec<&str> {
        // An integer parameter is what it is, however it was computed.
        let is_settled = |item: &Item| {
            let mut declarations = self.items.named(&item.name).filter(|item| item.kind == Kind::Declaration);
            declarations.any(|declaration| {
                let tokens = self.items.tokens(declaration);
                let ty = split(&tokens, &[":"])[0];
                ty.last().is_some_and(|last| is_among("int bool", last)) && !is_variable(&self.items, declaration)
            })
        };
        let reached = self.items.reached(self.roots(item), |item| !is_settled(item));
        reached.iter().map(|item| self.items.text(item)).collect()
    }
}

/// Whether there is a generator other than that of a call which passes over absent elements.
fn has_list_generator(tokens: &[Token<'_>]) -> bool {
    let mut callers = Vec::new();
    let has_other_call = tokens.windows(2).any(|pair| {
        let closed = if pair[0].text == ")" { callers.pop() } else { None };
        callers.extend((pair[1].text == "(").then_some(pair[0]));
        pair[1].text == "(" && closed.is_some_and(|caller| !is_among("forall exists sum", &caller))
    });
    has_other_call || ["|", "in"].iter().all(|word| tokens.iter().any(|token| token.text == *word))
}

fn uses(texts: &[&str], words: &str) -> bool {
    texts.iter().flat_map(|text| tokens(text)).any(|token| is_among(words, &token))
}

/// Whether the type of a declaration has `var` in it.
pub(super) fn is_variable(items: &Items, declaration: &Item) -> bool {
    let tokens = items.tokens(declaration);
    let ty = split(&tokens, &[":"])[0];
    let is_alias = |item: &Item| item.kind == Kind::Alias;
    let aliases = ty.iter().flat_map(|token| items.named(token.text)).filter(|item| is_alias(item)).collect();
    let through_aliases = items.reached(aliases, is_alias).into_iter().flat_map(|alias| items.tokens(alias));
    ty.iter().copied().chain(through_aliases).any(|token| is_among("var any", &token))
}

fn decision(items: &Items, item: &Item) -> Option<Decision> {
    let is_defined = |item: &Item| {
        let tokens = items.tokens(item);
        let is_gap = |pair: &[Token<'_>]| pair[0].text == "_" && is_among(", ] | )", &pair[1]);
        split(&tokens, &["="]).len() > 1 && !tokens.windows(2).any(is_gap)
    };
    if item.kind != Kind::Declaration || !is_variable(items, item) {
        return None;
    }
    let mut definitions = items.named(&item.name).filter(|other| other.kind != Kind::Function);
    let tokens = items.tokens(item);
    if definitions.any(is_defined) || tokens[0].text == "any" {
        return None;
    }
    let shape = Reader { items, text: items.text(item) }.shape(split(&tokens, &[":"])[0])?;
    Some(Decision { name: item.name.clone(), shape })
}

fn has_rounded_literal(text: &str) -> bool {
    float_literals(text).any(looks_rounded)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn read(text: &str) -> ModelText {
        ModelText::of(Items::of(text))
    }

    #[test]
    fn decisions_are_the_variables_without_a_whole_value() {
        let text = read(
            "type Pair = tuple(var 1..2, var bool); int: n; var 1..n: a; var int: b = a; Pair: c; var int: d; d = a;
            array[1..2] of var int: e = [_, 1]; int: f :: output_only = fix(a); array[1..2] of Pair: 'g h';",
        );
        let names: Vec<_> = text.decisions.iter().map(|decision| decision.name.as_str()).collect();
        assert_eq!(names, ["a", "c", "e", "'g h'"]);
    }

    #[test]
    fn rounding_takes_arithmetic_on_floats_that_are_not_exact() {
        let rounds = |constraint: &str| {
            let text = read(&format!(
                "int: n = round(sqrt(2.2)); float: w = 0.1; var 1..n: a; var 0.0..0.3: x; constraint {constraint};"
            ));
            text.may_round(text.items.all().last())
        };
        for constraint in ["w * a <= 3", "x + 2.0 >= 4.0", "a / 3 = 1", "a * 1e-1 > 2"] {
            assert!(rounds(constraint), "{constraint}");
        }
        for constraint in ["a + n <= 3", "x >= 2.1", "0.5 * a <= 1.25", "a in 1..3 /\\ a * a > 2"] {
            assert!(!rounds(constraint), "{constraint}");
        }
    }

    #[test]
    fn a_look_at_bounds_is_found_through_functions_and_parameters() {
        let text = read("var 1..3: a; int: m = ub(a); test f(int: b) = b < m; constraint a > 1; constraint f(2);");
        let calls: Vec<_> = text.items.all().skip(3).map(|item| text.unsteady_call(Some(item))).collect();
        assert_eq!(calls, [None, Some("ub".into())]);
    }

    #[test]
    fn a_list_under_a_condition_is_told_from_a_loop() {
        let filters = |constraint: &str| {
            let text = read(&format!("array[int] of int: w = [i | i in 1..2]; var 1..2: a; constraint {constraint};"));
            text.may_filter(text.items.all().last().unwrap())
        };
        assert!(filters("max(i in 1..a)(w[i]) > 1") && filters("length([i | i in 1..2 where i > a]) = 2"));
        assert!(!filters("forall(i in 1..max(a, 1) where (i > a))(sum(j in 1..2)(w[j]) > abs(a))"));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn any_text_is_read(model in r#"(var |array|of |record|tuple|type |enum |T |x |é|1|\+\+|[()\[\],;:=_.e'"-]){0,30}"#) {
            let text = read(&model);
            text.may_round(None);
            prop_assert!(text.decisions.iter().all(|decision| model.contains(&decision.name)));
        }
    }
}
