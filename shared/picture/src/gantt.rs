//! A schedule as a Gantt chart: a track for each resource, and a colour for each job.

use std::collections::BTreeMap;

use sunlit_model::flatzinc::{Model, Value, VarId};
use sunlit_model::structure::schedules::Schedule;

use crate::drawing::{Block, Drawing, Figure, Gantt, Track};
use crate::legend::Legend;

const MOST_TRACKS: usize = 100;
const MOST_BLOCKS: usize = 4000;

/// A task's use of one resource.
struct Occupation {
    task: usize,
    from: i64,
    to: i64,
    demand: i64,
}

pub fn draw(schedule: &Schedule, model: &Model, legend: &Legend, solution: &[Value]) -> Option<Drawing> {
    let (starts, modes) = schedule.read(model, solution);
    let mode = |choice: Option<usize>| choice.map_or(0, |choice| modes[choice]);
    let mut occupations: Vec<Vec<Occupation>> = schedule.resources.iter().map(|_| Vec::new()).collect();
    for (index, task) in schedule.tasks.iter().enumerate() {
        for used in task.ways[mode(task.choice)].uses.iter().filter(|used| used.length > 0 && used.demand > 0) {
            let from = starts[index] + used.offset;
            occupations[used.resource].push(Occupation {
                task: index,
                from,
                to: from + used.length,
                demand: used.demand,
            });
        }
    }
    let (names, jobs) = (names(model, legend, schedule), jobs(schedule));
    let (mut tracks, mut counts, mut blocks) = (Vec::new(), [0, 0], 0);
    for (resource, mut occupations) in schedule.resources.iter().zip(occupations) {
        blocks += occupations.len();
        if tracks.len() == MOST_TRACKS || (blocks > MOST_BLOCKS && !tracks.is_empty()) {
            break;
        }
        occupations.sort_by_key(|occupation| (occupation.from, -occupation.to));
        let capacity = resource.capacity.as_ref().map(|capacity| capacity.amounts[mode(capacity.choice)]);
        let floors = stack(&occupations);
        let tops = occupations.iter().zip(&floors).map(|(occupation, floor)| floor + occupation.demand);
        let height = tops.chain(capacity).max().unwrap_or(1) as f64;
        let block = |(occupation, floor): (&Occupation, i64)| Block {
            name: names[occupation.task].clone(),
            along: [occupation.from as f64, occupation.to as f64],
            across: [floor, floor + occupation.demand].map(|level| level as f64 / height),
            group: jobs[occupation.task],
        };
        let count = &mut counts[usize::from(capacity.is_some())];
        *count += 1;
        let name = capacity.map_or(format!("machine {count}"), |amount| format!("resource {count} ({amount})"));
        tracks.push(Track { name, blocks: occupations.iter().zip(floors).map(block).collect() });
    }
    let (shown, all) = (tracks.len(), schedule.resources.len());
    let note = match shown < all {
        true => format!("The first {shown} of {all} resources, in the order of their constraints."),
        false => "Resources are numbered in the order of their constraints.".into(),
    };
    let drawing = Drawing { title: "Schedule".into(), note: Some(note), figure: Figure::Gantt(Gantt { tracks }) };
    (blocks > 0).then_some(drawing)
}

/// The lowest level at which each occupation lies clear of the earlier ones. Rectangles may need more than the capacity.
fn stack(occupations: &[Occupation]) -> Vec<i64> {
    // The floor, the top and the end of those that are under way, lowest first.
    let mut open: Vec<[i64; 3]> = Vec::new();
    let place = |occupation: &Occupation| {
        open.retain(|&[.., end]| end > occupation.from);
        let floor =
            open.iter().fold(0, |floor, &[low, top, _]| if low < floor + occupation.demand { top } else { floor });
        open.insert(open.partition_point(|&[low, ..]| low < floor), [floor, floor + occupation.demand, occupation.to]);
        floor
    };
    occupations.iter().map(place).collect()
}

/// What the model calls each task's start.
fn names(model: &Model, legend: &Legend, schedule: &Schedule) -> Vec<String> {
    let is_own = |name: &str| !name.starts_with("X_INTRODUCED_") && !name.starts_with('_');
    let declared = model.arrays.iter().map(|array| (&array.name, &array.index_sets, &array.items[..]));
    let printed = model.outputs.iter().map(|output| (&output.name, &output.index_sets, output.value.terms()));
    let mut places = BTreeMap::new();
    for (name, index_sets, terms) in declared.chain(printed).filter(|(name, sets, _)| is_own(name) && !sets.is_empty())
    {
        let variables = terms.iter().enumerate().filter_map(|(offset, term)| Some((term.var()?, offset)));
        places.extend(variables.map(|(id, offset)| (id, (name, index_sets, offset))));
    }
    let name = |id: VarId| match places.get(&id) {
        Some((name, index_sets, offset)) => Some(legend.entry(name, index_sets, *offset)),
        None => Some(model.variable(id).name.to_string()).filter(|name| is_own(name)),
    };
    let starts = schedule.tasks.iter().map(|task| task.start.var().and_then(name));
    starts.zip(1..).map(|(name, number)| name.unwrap_or_else(|| format!("task {number}"))).collect()
}

/// A number for each task, which those that precedences join share. Where they join all, each task has its own.
fn jobs(schedule: &Schedule) -> Vec<usize> {
    let count = schedule.tasks.len();
    let works = |task: usize| schedule.tasks[task].ways.iter().any(|way| !way.uses.is_empty());
    let mut neighbours = vec![Vec::new(); count];
    for precedence in schedule.precedences.iter().filter(|it| works(it.from) && works(it.to)) {
        neighbours[precedence.from].push(precedence.to);
        neighbours[precedence.to].push(precedence.from);
    }
    let (mut jobs, mut found) = (vec![None; count], 0);
    for first in (0..count).filter(|&task| works(task)) {
        let (mut reached, job) = (vec![first], found);
        found += usize::from(jobs[first].is_none());
        while let Some(task) = reached.pop() {
            if jobs[task].is_none() {
                jobs[task] = Some(job);
                reached.extend(&neighbours[task]);
            }
        }
    }
    jobs.into_iter().enumerate().map(|(task, job)| job.filter(|_| found > 1).unwrap_or(task)).collect()
}
