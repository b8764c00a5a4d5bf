//! The parameters and variables that a model declares.

use super::items::{Item, Kind};
use super::shape::{Reader, Shape};
use super::text::{ModelText, is_variable};
use crate::input::brackets::split;

/// One whose type is written out, which that of `any` is not.
pub struct Declaration {
    /// As written, perhaps in quotes.
    pub name: String,
    pub shape: Shape,
    pub is_variable: bool,
    /// Whether the model gives it a value.
    pub is_defined: bool,
    /// The first word of each.
    pub annotations: Vec<String>,
}

impl ModelText {
    /// In the model's order.
    pub fn declarations(&self) -> Vec<Declaration> {
        self.items.all().filter(|item| item.kind == Kind::Declaration).filter_map(|item| self.declared(item)).collect()
    }

    fn declared(&self, item: &Item) -> Option<Declaration> {
        let (items, tokens) = (&self.items, self.items.tokens(item));
        let sides = split(&tokens, &["="]);
        let ty = Some(split(sides[0], &[":"])[0]).filter(|ty| ty.iter().all(|token| token.text != "any"))?;
        let annotations = split(sides[0], &["::"]).into_iter().skip(1).filter_map(|annotation| annotation.first());
        Some(Declaration {
            name: item.name.clone(),
            shape: Reader { items, text: items.text(item) }.shape(ty)?,
            is_variable: is_variable(items, item),
            is_defined: sides.len() > 1 || items.named(&item.name).any(|other| other.kind == Kind::Assignment),
            annotations: annotations.map(|word| word.text.into()).collect(),
        })
    }
}
