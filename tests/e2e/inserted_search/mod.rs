//! The search that is inserted for one set of data holds for another.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use sunlit_shared::search::Synthesis;

use crate::support::{Folder, Run, minizinc, sunlit};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

/// A model and its data.
type Instance = (String, String);

/// Inserts the search for `first` into `second`, and gives the search and what Gecode then prints up to its first solution.
fn solve_other(includes: &Path, first: Instance, second: Instance) -> (String, String) {
    let folder = Folder::new();
    let given = |command: &mut Command, (model, data): Instance| {
        command
            .arg("-I")
            .arg(includes)
            .args([folder.write("model.mzn", model), folder.write("data.dzn", data)])
            .succeed()
    };
    let synthesis: Synthesis = serde_json::from_str(&given(sunlit().args(["search", "--json"]), first)).unwrap();
    assert!(synthesis.annotation.contains("_search("), "{}", second.0);
    let model = synthesis.insert_into(&second.0).unwrap();
    let flags = ["--solver", "gecode", "--fzn-flags", "-n 1"];
    (synthesis.annotation, given(Command::new(minizinc()).args(flags), (model, second.1)))
}

fn data(heading: &str, size: usize) -> Option<String> {
    let mut sections = include_str!("sizes.txt").split("\n# ").filter_map(|section| section.split_once('\n'));
    let (_, data) = sections.find(|(names, _)| names.split(' ').any(|name| name == heading))?;
    let words = data.split_inclusive(|letter: char| !letter.is_alphabetic());
    let sized = |word: &str| match word.trim_end_matches(|letter: char| !letter.is_alphabetic()) {
        "N" => word.replace('N', &size.to_string()),
        _ => word.into(),
    };
    Some(words.map(sized).collect())
}

fn entries(folder: impl AsRef<Path>) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path())
}

/// The names and texts of the folder's models that have a solve item.
fn models(folder: &Path) -> impl Iterator<Item = (String, String)> {
    let paths = entries(folder).filter(|path| path.extension().is_some_and(|ending| ending == "mzn"));
    let read = |path: PathBuf| (path.file_name().unwrap().display().to_string(), fs::read_to_string(path).unwrap());
    paths.map(read).filter(|(_, text)| text.contains("\nsolve"))
}

#[test]
fn every_everyday_model_solves_with_less_data() {
    let mut count = 0;
    // The portfolio's decisions are all continuous, and no search is written for those.
    for folder in entries(Path::new(ROOT).join("benchmarks/everyday")).filter(|folder| !folder.ends_with("portfolio")) {
        for (name, model) in models(&folder) {
            let sized = |size| (model.clone(), data(folder.file_name().unwrap().to_str().unwrap(), size).unwrap());
            let (search, printed) = solve_other(&folder, sized(8), sized(6));
            assert!(printed.contains("----------"), "{} {name}\n{search}\n{printed}", folder.display());
            count += 1;
        }
    }
    assert!(count >= 38, "{count}");
}

#[test]
fn every_example_solves_with_other_data() {
    // The examples that hold their own data.
    let changes = [
        ("colouring.mzn", "exams = 60", "exams = 9"),
        ("golomb.mzn", "marks = 13", "marks = 5"),
        ("magic-square.mzn", "n = 6", "n = 3"),
        ("jobshop.mzn", "[| 21, 34,", "[| 2, 90,"),
        ("infeasible.mzn", "Posters, Awards};", "Awards};"),
    ];
    let folder = Path::new(ROOT).join("static/examples");
    assert!(models(&folder).count() >= 9);
    for (name, model) in models(&folder) {
        let own_data = fs::read_to_string(folder.join(&name).with_extension("dzn")).unwrap_or_default();
        let other = data(&name, 6).map(|data| (model.clone(), data)).unwrap_or_else(|| {
            let (_, old, new) = changes.iter().find(|(other, old, _)| *other == name && model.contains(old)).unwrap();
            (model.replace(old, new).replace("hour[Panel] <= 12", "true"), String::new())
        });
        let (search, printed) = solve_other(&folder, (model, own_data), other);
        assert!(printed.contains("----------"), "{name}\n{search}\n{printed}");
    }
}

#[test]
fn two_enums_optional_values_and_records_are_searched() {
    let model = r#"int: n; enum A = {A1, A2, A3}; enum B = {B1, B2};
        array [1..n] of var A: a; array [1..n] of var B: b; var A: one; var B: other;
        array [0..n] of var opt 0..3: maybe; var opt B: perhaps;
        array [1..n, B] of record(var 0..9: start, tuple(var bool, var opt A): 'and so'): job;
        record(var 1..3: size, array [1..2] of var set of B: sets): plan; var set of A: chosen;
        constraint forall (i in 2..n) (job[i - 1, B1].start < job[i, B1].start);
        solve :: warm_start([one], [A2]) satisfy; output ["none of them"];"#;
    let sized = |size: usize| (model.to_owned(), format!("n = {size};"));
    let (search, printed) = solve_other(Path::new(ROOT), sized(4), sized(2));
    for name in
        ["array1d(a)", "array1d(b)", "array1d(maybe)", "perhaps", ".start", ".'and so'.2", "plan.size", "plan.sets"]
    {
        assert!(search.contains(name), "{name} is not in {search}");
    }
    assert!(printed.contains("----------"), "{search}\n{printed}");
}
