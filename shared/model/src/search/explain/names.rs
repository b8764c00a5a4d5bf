//! What the modeller calls each variable.

use std::collections::BTreeMap;

use crate::flatzinc::{Model, Output, VarId};

/// How many arrays a description names before it counts the rest.
const MAX_NAMED: usize = 4;

/// A variable's place in the model.
#[derive(Clone, Copy)]
pub enum Place<'a> {
    Scalar(&'a str),
    /// At an offset, from 0, into an array read row by row.
    Entry(&'a Output, usize),
}

impl<'a> Place<'a> {
    /// The name of the scalar, or of the whole array.
    pub fn name(self) -> &'a str {
        match self {
            Self::Scalar(name) => name,
            Self::Entry(array, _) => &array.name,
        }
    }
}

/// Whether the modeller gave the name, and not the compiler.
pub fn is_own(name: &str) -> bool {
    !name.starts_with("X_INTRODUCED_") && !name.starts_with('_')
}

pub struct Names<'a> {
    pub model: &'a Model,
    places: Vec<Option<Place<'a>>>,
}

impl<'a> Names<'a> {
    pub fn of(model: &'a Model) -> Self {
        let scalars =
            model.variables.iter().map(|variable| is_own(&variable.name).then_some(Place::Scalar(&variable.name)));
        let mut places: Vec<_> = scalars.collect();
        for output in model.outputs.iter().filter(|output| is_own(&output.name) && output.index_sets.is_empty()) {
            for id in output.value.terms().iter().filter_map(|term| term.var()) {
                places[id.index()].get_or_insert(Place::Scalar(&output.name));
            }
        }
        for output in model.outputs.iter().rev().filter(|output| is_own(&output.name) && !output.index_sets.is_empty())
        {
            for (offset, id) in output.value.terms().iter().enumerate().filter_map(|(at, term)| Some((at, term.var()?)))
            {
                places[id.index()] = Some(Place::Entry(output, offset));
            }
        }
        Self { model, places }
    }

    pub fn place(&self, id: VarId) -> Option<Place<'a>> {
        self.places[id.index()]
    }

    pub fn knows(&self, id: VarId) -> bool {
        self.place(id).is_some()
    }

    /// A short phrase such as `x, y[2,..], 3 of z`.
    pub fn describe(&self, variables: &[VarId]) -> String {
        let mut phrases = Vec::new();
        let mut arrays: BTreeMap<&str, (&Output, Vec<usize>)> = BTreeMap::new();
        for place in variables.iter().filter_map(|&id| self.place(id)) {
            match place {
                Place::Scalar(name) => phrases.push(name.to_owned()),
                Place::Entry(array, offset) => arrays.entry(&array.name).or_insert((array, Vec::new())).1.push(offset),
            }
        }
        phrases.splice(..0, arrays.values().map(|(array, offsets)| describe_part(array, offsets)));
        if phrases.len() > MAX_NAMED + 1 {
            let others = phrases.drain(MAX_NAMED..).len();
            phrases.push(format!("{others} more"));
        }
        match variables.iter().filter(|&&id| !self.knows(id)).count() {
            0 => {}
            unnamed => phrases.push(format!("{unnamed} unnamed")),
        }
        phrases.join(", ")
    }
}

/// `x` for all of it, `x[2,3]` or `x[2,..]` for an entry or a slice, else `5 of x`.
fn describe_part(array: &Output, offsets: &[usize]) -> String {
    let Output { name, index_sets, value } = array;
    let mut stride = value.terms().len();
    if offsets.len() == stride
        || (offsets.len() > 1 && offsets.len() == value.terms().iter().filter_map(|term| term.var()).count())
    {
        return name.to_string();
    }
    let (mut indices, mut slice_size) = (Vec::new(), 1_usize);
    for &(low, high) in index_sets {
        let length = usize::try_from(high.abs_diff(low)).map_or(usize::MAX, |span| span.saturating_add(1));
        stride = (stride / length).max(1);
        let index = |offset: usize| offset / stride % length;
        if offsets.iter().all(|&offset| index(offset) == index(offsets[0])) {
            indices.push(low.saturating_add(index(offsets[0]) as i64).to_string());
        } else {
            indices.push("..".into());
            slice_size = slice_size.saturating_mul(length);
        }
    }
    if slice_size == offsets.len() {
        format!("{name}[{}]", indices.join(","))
    } else {
        format!("{} of {name}", offsets.len())
    }
}
