//! Routes on a map.

use sunlit_model::structure::routes::Plan;

use crate::drawing::{Drawing, Figure, Plot, Series};
use crate::places::Places;

pub fn draw(plan: &Plan, places: &Places) -> Drawing {
    let mut is_visited = vec![false; places.stops.len()];
    let (mut series, mut landmarks) = (Vec::new(), Vec::new());
    for (vehicle, route) in plan.iter().enumerate().filter(|(_, route)| !route.is_empty()) {
        route.iter().for_each(|&stop| is_visited[stop] = true);
        let [start, end] = places.depots[vehicle];
        let path = start.into_iter().chain(route.iter().map(|&stop| places.stops[stop])).chain(end).collect();
        let name = if plan.len() > 1 { format!("vehicle {}", vehicle + 1) } else { "tour".into() };
        series.push(Series { name, paths: vec![path], group: Some(vehicle) });
        for depot in [start, end].into_iter().flatten().map(|point| (String::new(), point)) {
            if !landmarks.contains(&depot) {
                landmarks.push(depot);
            }
        }
    }
    let left_out = places.stops.iter().zip(is_visited).filter(|(_, is_visited)| !is_visited);
    let paths: Vec<_> = left_out.map(|(&point, _)| vec![point]).collect();
    if !paths.is_empty() {
        series.insert(0, Series { name: "not visited".into(), paths, group: None });
    }
    let note =
        (!places.are_given).then(|| "No coordinates were found, so the stops are placed by their distances.".into());
    Drawing { title: "Routes".into(), note, figure: Figure::Plot(Plot { axes: None, series, landmarks }) }
}
