//! A given array as its axes and its cells.

use std::collections::BTreeMap;
use std::fmt;

use super::{Given, Misfit};

/// A range with more values than this is not meant as an array.
const LONGEST_RANGE: u64 = 1 << 26;

/// What a row, a column or a field is called.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Label {
    Int(i64),
    Text(String),
    Constructed(String, Box<Label>),
}

#[derive(Default)]
pub struct Axis {
    /// `None` if no row shows it.
    pub length: Option<usize>,
    /// Those of its first row, to whose order the others are brought.
    pub labels: Option<Vec<Label>>,
}

pub struct Grid {
    pub axes: Vec<Axis>,
    /// Row by row.
    pub cells: Vec<Given>,
}

/// One dimension.
pub struct Row {
    pub labels: Option<Vec<Label>>,
    pub items: Vec<Given>,
}

impl Label {
    fn of(given: Given) -> Result<Self, Misfit> {
        match given {
            Given::Int(number) => Ok(Self::Int(number)),
            Given::Text(text) => Ok(Self::Text(text)),
            Given::Constructed(name, argument) => Ok(Self::Constructed(name, Box::new(Self::of(*argument)?))),
            other => Err(Misfit::expected("an integer or a name as a label", &other)),
        }
    }

    pub fn to_given(&self) -> Given {
        match self {
            Self::Int(number) => Given::Int(*number),
            Self::Text(text) => Given::Text(text.clone()),
            Self::Constructed(name, argument) => Given::Constructed(name.clone(), Box::new(argument.to_given())),
        }
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(number) => number.fmt(f),
            Self::Text(text) => write!(f, "{text:?}"),
            Self::Constructed(name, argument) => write!(f, "{name}({argument})"),
        }
    }
}

impl Row {
    pub fn of(given: Given) -> Result<Self, Misfit> {
        let items = match given {
            Given::List(items) => items,
            Given::Range(low, high) if high < low || high.abs_diff(low) < LONGEST_RANGE => {
                (low..=high).map(Given::Int).collect()
            }
            Given::Table(entries) | Given::Column(entries) => return Self::of_table(entries),
            other => return Err(Misfit::expected("an array", &other)),
        };
        Ok(Self { labels: None, items })
    }

    /// Entries whose labels are lists are gathered under the first of each.
    fn of_table(entries: Vec<(Given, Given)>) -> Result<Self, Misfit> {
        let (mut labels, mut items, mut places) = (Vec::new(), Vec::new(), BTreeMap::new());
        for (label, value) in entries {
            let (label, inner) = match label {
                Given::List(mut parts) if !parts.is_empty() => (Label::of(parts.remove(0))?, parts),
                label => (Label::of(label)?, Vec::new()),
            };
            let place = *places.entry(label.clone()).or_insert(items.len());
            match (items.get_mut(place), inner.is_empty()) {
                (Some(Given::Table(gathered)), false) => gathered.push((Given::List(inner), value)),
                (Some(_), _) => return Err(Misfit::new(format!("the label {label} occurs twice"))),
                (None, is_last) => {
                    labels.push(label);
                    items.push(if is_last { value } else { Given::Table(vec![(Given::List(inner), value)]) });
                }
            }
        }
        Ok(Self { labels: Some(labels).filter(|labels| !labels.is_empty()), items })
    }

    /// Its items in the order of the axis, which the first row sets.
    fn along(self, axis: &mut Axis) -> Result<Vec<Given>, Misfit> {
        let Some(length) = axis.length else {
            *axis = Axis { length: Some(self.items.len()), labels: self.labels };
            return Ok(self.items);
        };
        match (&axis.labels, self.labels) {
            (Some(wanted), Some(own)) if *wanted != own => {
                let mut own: BTreeMap<_, _> = own.into_iter().zip(self.items).collect();
                let take = |label| own.remove(label).ok_or_else(|| Misfit::new(format!("it lacks {label}")));
                let items = wanted.iter().map(take).collect::<Result<_, _>>()?;
                let extra = own.keys().next().map(|label| format!("it has {label}, which the first row lacks"));
                extra.map_or(Ok(items), |cause| Err(Misfit::new(cause)))
            }
            _ if self.items.len() != length => {
                Err(Misfit::new(format!("its length is {}, and that of the first row {length}", self.items.len())))
            }
            (Some(_), None) | (None, Some(_)) => Err(Misfit::new("either every row has labels, or none".into())),
            _ => Ok(self.items),
        }
    }
}

impl Grid {
    pub fn of(given: Given, dimensions: usize) -> Result<Self, Misfit> {
        let mut grid = Self { axes: Vec::new(), cells: vec![given] };
        for _ in 0..dimensions {
            let mut axis = Axis::default();
            for (place, row) in std::mem::take(&mut grid.cells).into_iter().enumerate() {
                let items = Row::of(row).and_then(|row| row.along(&mut axis));
                grid.cells.extend(items.map_err(|misfit| misfit.within(&position(&grid.axes, place)))?);
            }
            grid.axes.push(axis);
        }
        Ok(grid)
    }
}

/// How the giver would reach this cell, such as `["Ann"][0]`.
pub fn position(axes: &[Axis], mut place: usize) -> String {
    let mut path = String::new();
    for Axis { length, labels } in axes.iter().rev() {
        let length = length.unwrap_or(0).max(1);
        let step = labels.as_ref().map_or((place % length).to_string(), |labels| labels[place % length].to_string());
        (path, place) = (format!("[{step}]{path}"), place / length);
    }
    path
}
