//! The items of a MiniZinc model, as far as its tokens show them.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::input::brackets::{Unit, split};
use crate::input::tokens::{Token, tokens};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Of a parameter or a variable.
    Declaration,
    Assignment,
    Enum,
    Alias,
    Function,
    /// A constraint or the solve item.
    Requirement,
    Output,
}

#[derive(Debug)]
pub struct Item {
    pub kind: Kind,
    /// As written, perhaps in quotes. Empty if it has none.
    pub name: String,
    file: usize,
    span: Range<usize>,
}

/// The items of some files.
#[derive(Debug, Default)]
pub struct Items {
    files: Vec<(PathBuf, String)>,
    items: Vec<Item>,
    named: BTreeMap<String, Vec<usize>>,
}

/// A name is the same with quotes and without.
fn unquoted(name: &str) -> &str {
    name.trim_matches('\'')
}

impl Items {
    pub fn new(files: Vec<(PathBuf, String)>) -> Self {
        let (mut items, mut named) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
        for (file, (_, text)) in files.iter().enumerate() {
            let tokens: Vec<_> = tokens(text).collect();
            for item in split(&tokens, &[";"]) {
                let Some((kind, name)) = classify(item) else { continue };
                named.entry(unquoted(name).into()).or_default().push(items.len());
                let span = item[0].start..item[item.len() - 1].span().end;
                items.push(Item { kind, name: name.into(), file, span });
            }
        }
        Self { files, items, named }
    }

    pub fn all(&self) -> impl Iterator<Item = &Item> {
        self.items.iter()
    }

    /// Those that declare, define or assign this name.
    pub fn named(&self, name: &str) -> impl Iterator<Item = &Item> + use<'_> {
        self.named.get(unquoted(name)).into_iter().flatten().map(|&index| &self.items[index])
    }

    pub fn text(&self, item: &Item) -> &str {
        &self.files[item.file].1[item.span.clone()]
    }

    pub fn tokens(&self, item: &Item) -> Vec<Token<'_>> {
        tokens(self.text(item)).collect()
    }

    /// The files, with these tokens of these items replaced by spaces, so that all else keeps its place.
    pub fn blanked<'a>(&'a self, blanks: impl Iterator<Item = (&'a Item, Token<'a>)>) -> Vec<(PathBuf, String)> {
        let mut files = self.files.clone();
        for (item, token) in blanks {
            let start = item.span.start + token.start;
            files[item.file].1.replace_range(start..start + token.text.len(), &" ".repeat(token.text.len()));
        }
        files
    }

    /// The item at a place that MiniZinc names. Lines and columns count from 1.
    pub fn at(&self, path: &Path, line: usize, column: usize) -> Option<&Item> {
        let real = path.canonicalize().ok()?;
        let file = self.files.iter().position(|(known, _)| known.canonicalize().is_ok_and(|known| known == real))?;
        let text = &self.files[file].1;
        let start: usize = text.split_inclusive('\n').take(line.checked_sub(1)?).map(str::len).sum();
        let offset = start + text[start..].char_indices().nth(column.checked_sub(1)?)?.0;
        self.all().find(|item| item.file == file && item.span.contains(&offset))
    }

    /// Whether a domain or an index set, as written, depends on an enum.
    pub fn may_be_enum(&self, written: &str) -> bool {
        let named = tokens(written).flat_map(|token| self.named(token.text)).collect();
        self.reached(named, |_| true).iter().any(|item| item.kind == Kind::Enum)
    }

    /// The roots, and all that they refer to through items that are `followed`.
    pub fn reached<'a>(&'a self, mut unread: Vec<&'a Item>, followed: impl Fn(&Item) -> bool) -> Vec<&'a Item> {
        let (mut reached, mut seen) = (Vec::new(), BTreeSet::new());
        while let Some(item) = unread.pop() {
            for token in tokens(self.text(item)).filter(|token| seen.insert(token.text)) {
                unread.extend(self.named(token.text).filter(|other| followed(other)));
            }
            reached.push(item);
        }
        reached
    }
}

fn classify<'a>(item: Unit<'a>) -> Option<(Kind, &'a str)> {
    let second = item.get(1)?.text;
    Some(match item[0].text {
        "include" | "annotation" => return None,
        "constraint" | "solve" => (Kind::Requirement, ""),
        "output" => (Kind::Output, ""),
        "enum" => (Kind::Enum, second),
        "type" => (Kind::Alias, second),
        "predicate" | "test" => (Kind::Function, second),
        name if second == "=" => (Kind::Assignment, name),
        _ => match split(item, &[":"]).get(1)? {
            [name, next, ..] if next.text == "(" => (Kind::Function, name.text),
            [name, ..] if item[0].text == "function" => (Kind::Function, name.text),
            [name, ..] => (Kind::Declaration, name.text),
            [] => return None,
        },
    })
}

#[cfg(test)]
impl Items {
    pub fn of(text: &str) -> Self {
        Self::new(vec![(PathBuf::new(), text.into())])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_item_is_told_with_its_name() {
        let items = Items::of(
            "include \"a\"; enum E; type T = record(int: a); var T: 'x y' :: no_output; n = [1: 2]; var int: f(int: a) = a;
            function int: g = 1; constraint let { var 1..2: local; } in true; output [\";\"]",
        );
        let found: Vec<_> = items.all().map(|item| format!("{:?} {}", item.kind, item.name)).collect();
        let expected = "Enum E,Alias T,Declaration 'x y',Assignment n,Function f,Function g,Requirement ,Output ";
        assert_eq!(found.join(","), expected);
    }
}
