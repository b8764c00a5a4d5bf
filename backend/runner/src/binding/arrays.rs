//! Writes given arrays. Only MiniZinc knows the index sets, so it is made to check each length and to sort by label.

use super::grid::{Axis, Grid, Label, Row, position};
use super::names::string;
use super::values::{Writer, Written, joined};
use super::{Given, Misfit};
use crate::input::tokens::tokens;
use crate::source_check::Shape;

/// MiniZinc has no `array7d`.
pub const MOST_DIMENSIONS: usize = 6;

/// One dimension of an array, as expressions.
struct Dimension {
    index_set: String,
    /// The list of its labels, if the cells are to be sorted by them.
    keys: Option<String>,
}

/// An index set as it is declared, or `None` if the value is to give it.
fn declared(index: &str) -> Option<String> {
    let words: Vec<_> = tokens(index).collect();
    let set = if let [_, keyword, set @ ..] = &words[..]
        && keyword.text == "in"
    {
        set
    } else {
        &words[..]
    };
    // Each value has to stay on its line, so comments and line breaks go.
    let mut line = set.first()?.text.to_owned();
    for pair in set.windows(2) {
        line.extend([if pair[0].span().end == pair[1].start { "" } else { " " }, pair[1].text]);
    }
    Some(line).filter(|set| set != "int" && set != "_")
}

fn has_names(labels: &[Label]) -> bool {
    labels.iter().any(|label| !matches!(label, Label::Int(_)))
}

impl Writer<'_> {
    pub fn array(&mut self, indices: &[String], element: &Shape, given: Given) -> Written {
        if indices.len() > MOST_DIMENSIONS {
            return Err(Misfit::new(format!("an array may have at most {MOST_DIMENSIONS} dimensions")));
        }
        let Grid { axes, cells } = Grid::of(given, indices.len())?;
        let cell = |(place, cell)| self.value(element, cell).map_err(|misfit| misfit.within(&position(&axes, place)));
        let cells = joined(cells.into_iter().enumerate().map(cell))?;

        let (mut locals, mut index_sets, mut loops, mut offset) =
            (String::new(), String::new(), vec![], "0".to_owned());
        for (number, (index, axis)) in (1..).zip(indices.iter().zip(&axes)) {
            let (length, local) = (axis.length.unwrap_or(0), format!("sunlit_keys_{number}"));
            let Dimension { index_set, keys } = self.dimension(declared(index).as_deref(), axis, number, &local)?;
            index_sets += &format!("{index_set}, ");
            let order = keys.as_ref().map_or(format!("1..{length}"), |_| format!("arg_sort({local})"));
            locals.extend(keys.map(|keys| format!("any: {local} = [{keys}]; ")));
            loops.push(format!("sunlit_{number} in {order}"));
            offset = format!("({offset}) * {length} + sunlit_{number} - 1");
        }
        let array = format!("array{}d({index_sets}", indices.len());
        if locals.is_empty() {
            return Ok(format!("{array}[{cells}])"));
        } else if cells.is_empty() {
            return Ok(format!("let {{ {locals}}} in {array}[])"));
        }
        let sorted = format!("[sunlit_cells[{offset} + 1] | {}]", loops.join(", "));
        Ok(format!("let {{ {locals}any: sunlit_cells = [{cells}]; }} in {array}{sorted})"))
    }

    /// `local` is what the list of its labels will be called.
    fn dimension(&mut self, index: Option<&str>, axis: &Axis, number: usize, local: &str) -> Result<Dimension, Misfit> {
        let is_enum = index.is_some_and(|index| self.items.may_be_enum(index));
        let mut labels = axis.labels.as_deref();
        if let Some(names) = labels.take_if(|labels| !is_enum && has_names(labels)) {
            self.take_by_position(index, names)?;
        }
        let key = |label: &Label| self.member(&label.to_given());
        let keys = labels.map(|labels| joined(labels.iter().map(key))).transpose()?;
        let length = axis.length.unwrap_or(0);
        let index_set = match (index, labels) {
            (None, None) => format!("1..{length}"),
            (None, Some(_)) => {
                let span = format!("min({local})..max({local})");
                format!("assert(card({span}) = {length}, \"its labels have gaps\", {span})")
            }
            (Some(index), None) if axis.length.is_none() => format!("({index})"),
            (Some(index), None) => {
                let said = string(&format!("dimension {number} has length {length}, but {index} has "));
                format!("assert(card({index}) = {length}, {said} ++ show(card({index})) ++ \" values\", {index})")
            }
            (Some(index), Some(labels)) => {
                let wanted = if has_names(labels) { format!("({index})") } else { format!("enum2int({index})") };
                let own = format!("array2set({local})");
                let said = string(&format!("dimension {number} is not labelled with {index}: it lacks "));
                let (lacking, extra) = (format!("show({wanted} diff {own})"), format!("show({own} diff {wanted})"));
                format!("assert({own} = {wanted}, {said} ++ {lacking} ++ \" and has besides \" ++ {extra}, {index})")
            }
        };
        Ok(Dimension { index_set, keys })
    }

    /// Names for integers go by position. So one index set must have one list of them, and one set of them one order.
    fn take_by_position(&mut self, index: Option<&str>, names: &[Label]) -> Result<(), Misfit> {
        if let Some(index) = index
            && self.names_of_index.entry(index.into()).or_insert_with(|| names.into()) != names
        {
            return Err(Misfit::new(format!("its labels for {index} differ from earlier ones, and go by position")));
        }
        if self.order_of_names.entry(names.iter().cloned().collect()).or_insert_with(|| names.into()) != names {
            return Err(Misfit::new("its labels came in another order before, and go by position".into()));
        }
        Ok(())
    }

    /// The form that a start is read in: nested lists, with whatever labels and lengths they have.
    pub fn partial_array(&mut self, indices: &[String], element: &Shape, given: Given) -> Written {
        let Some((index, inner)) = indices.split_first() else { return self.value(element, given) };
        let Row { labels, items } = Row::of(given)?;
        let labels =
            labels.filter(|labels| !has_names(labels) || declared(index).is_none() || self.items.may_be_enum(index));
        let entry = |(place, item): (usize, _)| {
            let label = labels.as_ref().map(|labels| &labels[place]);
            let step = || format!("[{}]", label.map_or(place.to_string(), Label::to_string));
            let value = self.partial_array(inner, element, item).map_err(|misfit| misfit.within(&step()))?;
            label.map_or(Ok(value.clone()), |label| Ok(format!("{}:{value}", self.member(&label.to_given())?)))
        };
        Ok(format!("[{}]", joined(items.into_iter().enumerate().map(entry))?))
    }
}
