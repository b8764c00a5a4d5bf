//! Lays out solutions as drawings: routes on a map, schedules as Gantt charts, two-dimensional arrays as grids, and
//! what the model asks for with MiniZinc's `vis_*` calls. Whoever shows a [`Drawing`] only picks sizes and colours.

mod drawing;
mod gantt;
mod legend;
mod map;
mod places;
mod table;
#[cfg(test)]
mod tests;
mod tokens;
mod vis;

pub use drawing::{Block, Drawing, Figure, Gantt, Plot, Series, Table, Tile, Tone, Track};
use legend::Legend;
use places::Places;
use sunlit_model::flatzinc::{Model, Value};
use sunlit_model::structure::Structure;
use sunlit_model::{bounds, search};
pub use vis::Requests;

/// Draws the solutions of one flat model.
pub struct Painter {
    model: Model,
    structure: Structure,
    legend: Legend,
    /// One for each of the structure's routes.
    places: Vec<Option<Places>>,
}

impl Painter {
    /// MiniZinc's output model gives arrays their names and shapes. The texts of the model and its data give enums
    /// their members and stops their coordinates. Either may be empty.
    pub fn new(mut model: Model, ozn: &str, sources: &[impl AsRef<str>]) -> Self {
        search::restore_names(&mut model, ozn);
        bounds::tighten(&mut model);
        let structure = Structure::of(&model);
        let tokens: Vec<_> = sources.iter().flat_map(|text| tokens::of(text.as_ref())).collect();
        let places = structure.routes.iter().map(|routes| Places::find(&routes.problem, &tokens)).collect();
        Self { legend: Legend::read(&tokens), places, structure, model }
    }

    /// All that can be drawn of a solution, which has a value for each variable.
    pub fn draw(&self, solution: &[Value]) -> Vec<Drawing> {
        let Self { model, structure, legend, places } = self;
        let placed =
            structure.routes.iter().zip(places).filter_map(|(routes, places)| Some((routes, places.as_ref()?)));
        let maps = placed.map(|(routes, places)| map::draw(&routes.plan(model, solution), places));
        let charts = structure.schedules.iter().filter_map(|schedule| gantt::draw(schedule, model, legend, solution));
        maps.chain(charts).chain(table::draw_all(model, legend, solution)).collect()
    }
}
