//! `sunlit batch`.

use std::fs::read_to_string;
use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Folder, Run, sunlit};

fn batch(folder: &Folder) -> Command {
    folder.write("model.mzn", "int: n; var 0..9: x; constraint 2 * x <= n; solve maximize x;");
    let mut command = sunlit();
    command.current_dir(folder.path()).args(["batch", "model.mzn", "data", "-p", "2", "--cores-each", "1"]);
    command
}

#[test]
fn writes_rows_and_solutions_and_repeats_only_what_changed() {
    let folder = Folder::new();
    folder.write("data/=a.dzn", "n = 7;");
    folder.write("data/more/b é.JSON", r#"{"n": -1}"#);
    folder.write("data/c.dzn", "n = ;");
    folder.write("data/notes.txt", "not data");
    let read = |name: &str| read_to_string(folder.path().join("model-results").join(name)).unwrap();

    assert!(batch(&folder).fail().contains("error: c.dzn"));
    let table = read("results.csv");
    assert!(
        table.starts_with("instance,status,objective,bound,gap,seconds,solver,solution,message\n'=a.dzn,optimal,3,")
    );
    assert!(table.contains("\nc.dzn,error,") && table.contains("\nmore/b é.JSON,unsatisfiable,"), "{table}");
    assert!(read("solutions/=a.dzn.txt").contains("x = 3"));

    folder.write("data/c.dzn", "n = 4;");
    folder.write("data/=a.dzn", "n = -7;");
    let again = batch(&folder).args(["--format", "json"]).run();
    assert!(again.success && again.stdout.ends_with("1 optimal, 2 unsatisfiable\n"), "{again:?}");
    assert!(!again.stderr.contains("more/b"), "{again:?}");
    let rows: Value = serde_json::from_str(&read("results.json")).unwrap();
    assert_eq!((&rows[1]["objective"], &rows[1]["solution"]), (&json!(2), &json!("solutions/c.dzn.txt")));
    assert!(!folder.path().join("model-results/solutions/=a.dzn.txt").exists());
}

#[test]
fn a_folder_without_data_is_an_error() {
    let folder = Folder::new();
    assert!(batch(&folder).fail().contains("cannot open data"));
    folder.write("data/notes.txt", "");
    assert!(batch(&folder).fail().contains("no .dzn or .json file in data"));
}
