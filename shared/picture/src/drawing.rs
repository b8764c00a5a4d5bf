//! What a drawing consists of. As JSON it is the `drawings` field of an `output` event.

use serde::{Deserialize, Serialize};

/// One picture of a solution.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Drawing {
    /// What it shows: "Routes", or the name of an array.
    pub title: String,
    /// What a reader should know of it, such as what was left out.
    pub note: Option<String>,
    /// The picture.
    #[serde(flatten)]
    pub figure: Figure,
}

/// The kinds of picture.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Figure {
    /// Blocks along one axis.
    Gantt(Gantt),
    /// Rows and columns.
    Table(Table),
    /// Points and lines in a plane.
    Plot(Plot),
    /// Nothing: the note says why, or the kind is of a later release.
    #[serde(other)]
    Missing,
}

/// Tasks over time, or the bars of a bar chart.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Gantt {
    /// From the top.
    pub tracks: Vec<Track>,
}

/// A machine, a shared resource or a bar's label.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Track {
    /// What to call it.
    pub name: String,
    /// What is on it.
    pub blocks: Vec<Block>,
}

/// A task on one track.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Block {
    /// Such as `start[2, 3]`.
    pub name: String,
    /// Where it begins and ends.
    pub along: [f64; 2],
    /// The part of the track's height that it takes, between 0 and 1.
    pub across: [f64; 2],
    /// Blocks of one group, such as a job, have one colour.
    pub group: usize,
}

/// A two-dimensional array.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Table {
    /// The indices of the columns.
    pub columns: Vec<String>,
    /// Each row's index and entries.
    pub rows: Vec<(String, Vec<Tile>)>,
}

/// One entry of a [`Table`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tile {
    /// Its value.
    pub text: String,
    /// Its colour.
    pub tone: Tone,
}

/// How a tile is coloured.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Tone {
    /// As one of a few kinds.
    Group(usize),
    /// By its size among the others, in percent.
    Level(u8),
}

/// Routes, a graph or a chart of numbers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plot {
    /// What runs across and upwards. Without axes it is a map, with one scale for both.
    pub axes: Option<[String; 2]>,
    /// The later ones lie on top.
    pub series: Vec<Series>,
    /// Points that stand out, such as depots, with their names.
    pub landmarks: Vec<(String, [f64; 2])>,
}

/// Points of one colour.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Series {
    /// What to call it.
    pub name: String,
    /// Each is joined by a line.
    pub paths: Vec<Vec<[f64; 2]>>,
    /// Its colour; `None` for what is left out of the solution.
    pub group: Option<usize>,
}

impl Gantt {
    /// The stretch of the axis that holds every block. It starts at zero, unless that would leave most of it empty.
    pub fn extent(&self) -> [f64; 2] {
        let ends = self.tracks.iter().flat_map(|track| &track.blocks).flat_map(|block| block.along);
        let [low, high] = extent(ends);
        [if low <= high / 2.0 { low.min(0.0) } else { low }, high]
    }
}

impl Plot {
    /// The stretch of each axis that holds every point.
    pub fn extent(&self) -> [[f64; 2]; 2] {
        let points = self.series.iter().flat_map(|series| &series.paths).flatten();
        let points = points.chain(self.landmarks.iter().map(|(_, point)| point));
        [0, 1].map(|axis| extent(points.clone().map(|point| point[axis])))
    }
}

/// The least and the greatest value, which are made to differ.
pub(crate) fn extent(values: impl Iterator<Item = f64>) -> [f64; 2] {
    let ends = values.map(|value| [value, value]).reduce(|[low, high], [value, _]| [low.min(value), high.max(value)]);
    let [low, high] = ends.unwrap_or_default();
    [low, if low < high { high } else { low + 1.0 }]
}
