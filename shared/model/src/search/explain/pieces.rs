//! Joins scalars and lists into one list, in MiniZinc's syntax.

use super::names::Names;
use crate::flatzinc::{Type, VarId};

/// A scalar or a list.
pub struct Piece {
    text: String,
    is_list: bool,
    may_be_enum: bool,
}

impl Piece {
    /// `sample` is one of its variables.
    pub fn new(names: &Names, sample: VarId, text: String, is_list: bool) -> Self {
        // FlatZinc has forgotten the enums, but they count from 1, after a 0 for an absent value.
        let is_optional = names.place(sample).is_some_and(|place| place.name().starts_with("deopt("));
        let may_be_enum = match names.model.type_of(sample.into()) {
            Type::Int => is_optional || names.model.int_domain(sample.into()).bounds().is_some_and(|(low, _)| low > 0),
            ty => ty == Type::Set,
        };
        Self { text, is_list, may_be_enum }
    }
}

/// One list of them all, unless there are none. Two enums can share a list only as integers.
pub fn join(pieces: &[Piece]) -> Option<String> {
    let may_clash = pieces.iter().filter(|piece| piece.may_be_enum).count() > 1;
    let text = |Piece { text, is_list, may_be_enum }: &Piece| match (may_clash && *may_be_enum, is_list) {
        // MiniZinc 2.9 forgets an `enum2int` of a whole array.
        (true, true) => format!("[enum2int(v) | v in {text}]"),
        (true, false) => format!("enum2int({text})"),
        (false, _) => text.clone(),
    };
    let list = |run: &[Piece]| match run {
        [only] if only.is_list => text(only),
        scalars => format!("[{}]", scalars.iter().map(text).collect::<Vec<_>>().join(", ")),
    };
    let lists: Vec<String> = pieces.chunk_by(|a, b| !a.is_list && !b.is_list).map(list).collect();
    (!lists.is_empty()).then(|| lists.join(" ++ "))
}
