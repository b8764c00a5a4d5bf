//! Passes values between a model and another language, by the types that the model declares.
//!
//! No MiniZinc is started for this: the types come from the model's text, and the run's own compile does the rest.

mod arrays;
mod given;
mod grid;
mod names;
mod output;
mod values;

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use anyhow::Result;
use sunlit_system::tool;

pub use self::given::Given;
pub use self::names::restored;
use self::values::{Writer, enumeration};
use crate::input::{FileKind, Inputs, Source, Staged};
use crate::minizinc::MiniZinc;
use crate::source_check::{Declaration, Kind, ModelText};

/// The output section that [`Binding::output_item`] prints.
pub const SECTION: &str = "sunlit_values";
const CHECK_PATIENCE: Duration = Duration::from_secs(30);

/// A given value that the model has no place for.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("{path}: {cause}")]
pub struct Misfit {
    path: String,
    cause: String,
}

/// What a model declares.
pub struct Binding {
    text: ModelText,
    declarations: Vec<Declaration>,
    source: Source,
}

impl Binding {
    /// `None` for FlatZinc and XCSP. Working copies go into `folder`.
    pub fn of(model: &Inputs, folder: &Path) -> Result<Option<Self>> {
        if model.kind()? != FileKind::Model {
            return Ok(None);
        }
        let Staged::Source(source) = model.stage(folder)? else { return Ok(None) };
        let text = ModelText::read(&source);
        Ok(Some(Self { declarations: text.declarations(), text, source }))
    }

    /// Whether MiniZinc finds a mistake in the model, which may hide its declarations.
    pub fn has_mistake(&self, minizinc: &MiniZinc) -> bool {
        let flags = ["--solver", "org.minizinc.mzn-fzn", "--model-check-only"];
        tool::output(minizinc.command().args(flags).args(&self.source.arguments), CHECK_PATIENCE).is_err()
    }

    /// A data file with one line for each value, in their order.
    pub fn data(&self, values: Vec<(String, Given)>) -> Result<String, Misfit> {
        let mut writer = self.writer(false);
        let line = |(name, given): (String, Given)| {
            let items = &self.text.items;
            let value = match items.named(&name).find(|item| item.kind == Kind::Enum) {
                Some(item) => enumeration(items, item, given),
                None => self.declaration(&name).and_then(|declared| match declared.is_defined {
                    true => Err(Misfit::new("the model gives it a value already".into())),
                    false => writer.value(&declared.shape, given).map(Some),
                }),
            };
            Ok(assignment(&name, value.map_err(|misfit| misfit.within(&name))?))
        };
        values.into_iter().map(line).collect()
    }

    /// The text of a file to start from. What follows from the decisions is left out.
    pub fn start(&self, values: Vec<(String, Given)>) -> Result<String, Misfit> {
        let mut writer = self.writer(true);
        let line = |(name, given): (String, Given)| {
            let decision = self.text.decisions.iter().find(|decision| decision.name.trim_matches('\'') == name);
            let value = match decision {
                Some(decision) => writer.value(&decision.shape, given).map(Some),
                None => self.declaration(&name).map(|_| None),
            };
            Ok(assignment(&name, value.map_err(|misfit| misfit.within(&name))?))
        };
        values.into_iter().map(line).collect()
    }

    /// A model file that prints each solution's values in the section [`SECTION`].
    pub fn output_item(&self) -> String {
        output::item(&self.text, &self.declarations)
    }

    fn writer(&self, is_start: bool) -> Writer<'_> {
        Writer { items: &self.text.items, is_start, names_of_index: BTreeMap::new(), order_of_names: BTreeMap::new() }
    }

    fn declaration(&self, name: &str) -> Result<&Declaration, Misfit> {
        self.declarations.iter().find(|declared| declared.name.trim_matches('\'') == name).ok_or_else(|| {
            let open = self.declarations.iter().filter(|declared| !declared.is_defined);
            let names = open.map(|declared| declared.name.as_str()).collect::<Vec<_>>().join(", ");
            Misfit::new(format!("the model does not declare it; it leaves open: {names:.400}"))
        })
    }
}

fn assignment(name: &str, value: Option<String>) -> String {
    value.map_or("\n".into(), |value| format!("{} = {value};\n", names::quoted(name)))
}

impl Misfit {
    fn new(cause: String) -> Self {
        Self { path: String::new(), cause }
    }

    fn expected(wanted: &str, given: &Given) -> Self {
        let found = match given {
            Given::Missing => "None or NaN".into(),
            Given::Bool(_) => "a Boolean".into(),
            Given::Int(number) => number.to_string(),
            Given::Float(number) => format!("{number:?}"),
            Given::Infinite { .. } => "infinity".into(),
            Given::Text(text) => format!("{:?}", format!("{text:.40}")),
            Given::Constructed(name, _) => format!("{name}(...)"),
            Given::Range(low, high) => format!("the range {low}..{high}"),
            Given::List(items) => format!("a list of {}", items.len()),
            Given::Set(_) => "a set, which has no order".into(),
            Given::Table(_) | Given::Column(_) => "values with labels".into(),
        };
        Self::new(format!("expected {wanted}, found {found}"))
    }

    fn within(self, outer: &str) -> Self {
        Self { path: format!("{outer}{}", self.path), ..self }
    }
}
