//! Prints a solution of a flat model without MiniZinc.

use serde_json::json;
use sunlit_model::flatzinc::{Model, Output, Term, Value, write};

use crate::request::{OutputMode, PrintOptions};
use crate::runner::problem::Solution;

/// The form that the FlatZinc specification asks of a solver.
pub fn assignments(model: &Model, solution: &Solution) -> String {
    write::assignments(model, &solution.assignment)
}

/// What MiniZinc's driver would return for the solution: its text, or its line of the JSON stream.
pub fn format(model: &Model, solution: &Solution, options: &PrintOptions) -> String {
    let objective = solution.objective.filter(|_| options.output_objective);
    if options.output_mode == OutputMode::Json {
        let field = |output: &Output| {
            format!("  {} : {}", json!(output.name), nested(model, solution, output.value.terms(), &output.index_sets))
        };
        let fields =
            model.outputs.iter().map(field).chain(objective.map(|value| format!("  \"_objective\" : {value}")));
        let object = format!("{{\n{}\n}}", fields.collect::<Vec<_>>().join(",\n"));
        return if options.json_stream { stream_line("json", &object.replace('\n', "")) } else { object + "\n" };
    }
    let text =
        assignments(model, solution) + &objective.map(|value| format!("_objective = {value};\n")).unwrap_or_default();
    if options.json_stream { stream_line("dzn", &json!(text).to_string()) } else { text }
}

fn stream_line(section: &str, content: &str) -> String {
    format!("{{\"type\": \"solution\", \"output\": {{\"{section}\": {content}}}, \"sections\": [\"{section}\"]}}\n")
}

fn nested(model: &Model, solution: &Solution, terms: &[Term], index_sets: &[(i64, i64)]) -> serde_json::Value {
    match (index_sets, terms) {
        ([], [term]) => match model.value_of(*term, &solution.assignment) {
            Value::Bool(value) => json!(value),
            Value::Int(value) => json!(value),
            Value::Float(value) => json!(value),
            Value::Set(set) => json!({ "set": set.ranges() }),
        },
        ([(low, high), inner @ ..], [_, ..]) => {
            let row_length = terms.len() / (high.abs_diff(*low) as usize + 1);
            terms.chunks(row_length).map(|row| nested(model, solution, row, inner)).collect()
        }
        _ => json!([]),
    }
}
